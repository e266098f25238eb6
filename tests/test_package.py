"""The installed package: compiled where it can be, and the same either way."""

import os
import shutil
import subprocess
import sys

import pytest

from benchmarks.twins import blocked, hold, job_shop, mixed, mm1
from gpss.engine.core import machine
from support import COMMAND, MODELS, ROOT, process

IS_COMPILED = not machine.__file__.endswith(".py")
BARBER = (MODELS / "barber.gps").read_text()
CASES = {
    "barber": (BARBER, "world"),
    "barber in H": (BARBER.replace("        ", " "), "h"),
    "barber in classic": (BARBER.replace("        ", " "), "classic"),
    "mm1": (mm1.model(3000), "world"),
    "job shop": (job_shop.model(1000), "world"),
    "hold": (hold.model(1000), "world"),
    "mixed": (mixed.model(1000), "world"),
    "blocked": (blocked.model(100, "h"), "h"),
}


@pytest.fixture(scope="module")
def uncompiled(tmp_path_factory):
    """A folder from which Python runs the checkout's source."""
    folder = tmp_path_factory.mktemp("uncompiled")
    for part in ("gpss", "grammar"):
        shutil.copytree(ROOT / part, folder / part, ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    return folder


@pytest.mark.skipif(os.environ.get("GPSS_COMPILE") != "1", reason="compiling was not demanded")
def test_the_engine_under_test_is_compiled():
    assert IS_COMPILED


@pytest.mark.skipif(not IS_COMPILED, reason="there is no compiled engine to compare with")
@pytest.mark.parametrize("name", CASES)
def test_the_uncompiled_engine_gives_the_same_digits(name, uncompiled, tmp_path):
    text, dialect = CASES[name]
    path = tmp_path / "model.gps"
    path.write_text(text.replace(",NP", ""))
    for command in (["run"], ["run", "--format=json"], ["experiment", "-n2", "--format=json"]):
        arguments = [*command, str(path), "--dialect", dialect]
        source = [sys.executable, "-m", "gpss", *arguments]
        slow = subprocess.run(source, cwd=uncompiled, capture_output=True, text=True, check=True)
        assert process(*arguments).stdout == slow.stdout != ""


def test_a_run_loads_no_heavy_library():
    command = [COMMAND[0], "-X", "importtime", *COMMAND[1:], "run", MODELS / "barber.gps"]
    subprocess.run(command, capture_output=True, check=True)  # The first run of all needs Lark.
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "click" in loaded
    assert loaded.isdisjoint({"lark", "numpy", "scipy", "matplotlib", "jinja2", "prompt_toolkit"})
