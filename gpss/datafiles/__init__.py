"""Data files as people save them: text tables, workbooks, and files of random numbers.

Only what is quick to load is named here, since `gpss run` imports this package.
"""

from gpss.datafiles.sequences import read_uniforms

__all__ = ["read_uniforms"]
