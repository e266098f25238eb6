"""The package build: mypyc compiles the engine wherever there is a C compiler.

GPSS_COMPILE=0 skips the compilation, and GPSS_COMPILE=1 makes its failure an error.
"""

import os
import sys
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext

CHOICE = os.environ.get("GPSS_COMPILE", "")
# The code that runs for every block entry. The rest runs once a model, and is left as it is.
COMPILED = ["gpss/engine/core", "gpss/engine/expressions", "gpss/engine/blocks", "gpss/randomness"]


class BuildEngine(build_ext):
    """Translate the engine to C and compile it, or else leave all of it as Python.

    An installer runs this file several times, to ask for requirements and metadata. mypyc is
    slow, so it runs only here, when the extensions are really wanted.
    """

    def run(self) -> None:
        self.extensions = []
        try:
            # A missing compiler shows in a moment, and so spares the wait for mypyc.
            self._build([compiler_probe(Path(self.build_temp))], self.build_temp)
            self.extensions = translated_engine()
            self._build(self.extensions, self.build_lib)
        except (Exception, SystemExit) as error:  # mypyc ends with SystemExit when it fails.
            if CHOICE == "1":
                raise
            print(f"gpss: installing uncompiled, which is slower ({error})", file=sys.stderr)
            self.extensions = []
            # Compiled modules call each other directly, so a part of them is of no use.
            for pattern in ("*.so", "*.pyd"):
                for library in Path(self.build_lib, "gpss").rglob(pattern):
                    library.unlink()

    def _build(self, extensions: list[Extension], folder: str) -> None:
        """Compile with a command of its own, since a command takes its extensions only once."""
        self.distribution.ext_modules = extensions
        command = CompileC(self.distribution)
        command.build_lib, command.build_temp = folder, self.build_temp
        command.inplace = self.inplace and folder == self.build_lib
        command.ensure_finalized()
        command.run()


class CompileC(build_ext):
    """Compile C so that it gives the same digits as Python."""

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "unix":
            for extension in self.extensions:
                # Hidden symbols can be inlined; fused multiply-adds would change last digits.
                extension.extra_compile_args += ["-fvisibility=hidden", "-ffp-contract=off"]
        super().build_extensions()


def compiler_probe(folder: Path) -> Extension:
    """An empty extension, which builds only if there are a C compiler and Python's headers."""
    folder.mkdir(parents=True, exist_ok=True)
    source = folder / "probe.c"
    source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
    return Extension("probe", [str(source)])


def translated_engine() -> list[Extension]:
    """Run mypyc, which writes the engine as C."""
    from mypyc.build import mypycify

    sources = [
        path.as_posix()
        for folder in COMPILED
        for path in sorted(Path(folder).glob("*.py"))
        if path.name != "__init__.py"
    ]
    options = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    return mypycify([*options, *sources], opt_level="3", debug_level="0", group_name="gpss.native")


def is_compilation_wanted() -> bool:
    # In an editable install, compiled modules would hide later edits to their source.
    is_editable = "editable_wheel" in sys.argv
    return CHOICE != "0" and not is_editable and sys.implementation.name == "cpython"


setup(
    packages=[*find_packages(include=["gpss", "gpss.*"]), "gpss.grammar", "gpss.models"],
    package_dir={"gpss.grammar": "grammar", "gpss.models": "models"},
    # This stands for the real extensions until BuildEngine makes them.
    ext_modules=[Extension("gpss.native__mypyc", [])] if is_compilation_wanted() else [],
    cmdclass={"build_ext": BuildEngine},
)
