"""A studio that is started as a user starts it, on a folder of its own."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from support import COMMAND


class Served(NamedTuple):
    address: str
    folder: Path
    process: subprocess.Popen


@pytest.fixture(autouse=True)
def _drafts_apart(tmp_path, monkeypatch):
    """Keep the drafts of these tests out of the user's cache."""
    for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    home = tmp_path_factory.mktemp("studio")
    folder, cache = home / "models", str(home / "cache")
    folder.mkdir()
    (home / "secret.gps").write_text("; outside the folder\n")
    with (home / "errors.txt").open("w+") as errors:
        process = subprocess.Popen(
            [*COMMAND, "studio", folder, "--no-browser"],
            stdout=subprocess.PIPE,
            stderr=errors,
            text=True,
            env={**os.environ, "XDG_CACHE_HOME": cache, "LOCALAPPDATA": cache},
        )
        with process:
            try:
                yield Served(process.stdout.readline().strip(), folder, process)
                process.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
                process.wait(60)
            finally:
                process.kill()
        errors.seek(0)
        logged = errors.read().splitlines()[1:]
        assert [line for line in logged if not line.endswith("not found")] == []
