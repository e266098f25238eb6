import shlex

import pytest
from click.testing import CliRunner

from gpss.cli.root import root


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a `gpss` command line in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        result = CliRunner().invoke(root, shlex.split(line), catch_exceptions=False)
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
