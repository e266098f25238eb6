"""The package build: mypyc compiles the engine wherever there is a C compiler.

GPSS_COMPILE=0 skips the compilation, and GPSS_COMPILE=1 makes its failure an error.
"""

import os
import sys
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

CHOICE = os.environ.get("GPSS_COMPILE", "")
# The code that runs for every block entry. The rest runs once a model, and is left as it is.
COMPILED = ["gpss/engine/core", "gpss/engine/expressions", "gpss/engine/blocks", "gpss/randomness"]


class AllOrNothing(build_ext):
    """Compiled modules call each other directly, so a part of them is of no use."""

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "unix":
            for extension in self.extensions:
                # Hidden symbols can be inlined; fused multiply-adds would change last digits.
                extension.extra_compile_args += ["-fvisibility=hidden", "-ffp-contract=off"]
        try:
            super().build_extensions()
        except (BaseError, CCompilerError, OSError) as error:
            if CHOICE == "1":
                raise
            print(f"gpss: installing uncompiled, which is slower ({error})", file=sys.stderr)
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = []


def extensions() -> list[Extension]:
    # In an editable install, compiled modules would hide later edits to their source.
    if CHOICE == "0" or "editable_wheel" in sys.argv or sys.implementation.name != "cpython":
        return []
    from mypyc.build import mypycify

    sources = [
        path.as_posix()
        for folder in COMPILED
        for path in sorted(Path(folder).glob("*.py"))
        if path.name != "__init__.py"
    ]
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    return mypycify([*options, *sources], opt_level="3", debug_level="0", group_name="gpss.native")


setup(
    packages=[*find_packages(include=["gpss", "gpss.*"]), "gpss.grammar", "gpss.models"],
    package_dir={"gpss.grammar": "grammar", "gpss.models": "models"},
    ext_modules=extensions(),
    cmdclass={"build_ext": AllOrNothing},
)
