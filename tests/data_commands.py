"""Fixtures that run `gpss fit` and `gpss random` in an empty folder."""

import shlex

import pytest

from support import cli


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a `gpss` command line in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        result = cli(*shlex.split(line))
        assert result.exit_code == status, result.output
        return result

    return run


@pytest.fixture
def fit(command, tmp_path):
    """Runs `gpss fit` on a file of this text, or of these times."""

    def run(data, options="", status=0):
        text = data if isinstance(data, str) else "\n".join(map(str, data))
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return command(f"fit data.csv {options}", status)

    return run
