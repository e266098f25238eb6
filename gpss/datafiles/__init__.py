"""A model's inputs: files of numbers, generators and their tests, and fitted distributions.

Only what needs neither NumPy nor SciPy is named here, since `gpss run` imports this package.
"""

from gpss.datafiles.sequences import read_uniforms

__all__ = ["read_uniforms"]
