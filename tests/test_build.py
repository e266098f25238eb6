"""The build runs mypyc once, and falls back to pure Python if mypyc or the compiler fails.

It is tried on a small package with a stand-in for mypyc, since the real build takes minutes.
"""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")

STAND_IN = """
from setuptools import Extension

def mypycify(*arguments, **options):
    with open("calls", "a") as calls:
        calls.write("+")
    {}
"""
WORKS = "return [Extension('gpss.first', ['good.c'])]"
FAILS = "raise SystemExit(1)"
WRITES_BAD_C = "return [Extension('gpss.first', ['good.c']), Extension('gpss.second', ['bad.c'])]"
# What an installer asks of a build.
INSTALLER = """
from setuptools import build_meta
build_meta.get_requires_for_build_wheel()
build_meta.prepare_metadata_for_build_wheel(".")
build_meta.build_wheel("dist")
"""


def build(folder, mypyc, **variables):
    """How often mypyc ran, and how many compiled modules the wheel has (None for no wheel)."""
    for name in ("setup.py", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    for package in ("gpss", "grammar", "models", "mypyc"):
        (folder / package).mkdir()
        (folder / package / "__init__.py").touch()
    (folder / "mypyc" / "build.py").write_text(STAND_IN.format(mypyc))
    (folder / "good.c").write_text("int good;")
    (folder / "bad.c").write_text("not C")
    (folder / "calls").touch()
    environment = os.environ | {"GPSS_COMPILE": ""} | variables
    subprocess.run([sys.executable, "-c", INSTALLER], cwd=folder, env=environment, check=False)
    modules = None
    for path in folder.glob("dist/*.whl"):
        with zipfile.ZipFile(path) as wheel:
            modules = sum(name.endswith(".so") for name in wheel.namelist())
    return len((folder / "calls").read_text()), modules


@pytest.mark.parametrize(
    ("mypyc", "variables", "calls", "modules"),
    [
        pytest.param(WORKS, {}, 1, 1, id="all is well"),
        pytest.param(FAILS, {}, 1, 0, id="mypyc fails"),
        pytest.param(WRITES_BAD_C, {}, 1, 0, id="the compiler fails half way"),
        pytest.param(WORKS, {"CC": "no-such-compiler"}, 0, 0, id="there is no compiler"),
        pytest.param(FAILS, {"GPSS_COMPILE": "1"}, 1, None, id="compiling is demanded"),
    ],
)
@pytest.mark.skipif(os.name == "nt", reason="the stand-in's C is not a Windows extension")
def test_a_build_in_which(mypyc, variables, calls, modules, tmp_path):
    assert build(tmp_path, mypyc, **variables) == (calls, modules)
