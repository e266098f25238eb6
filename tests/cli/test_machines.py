"""The flags and notes that students' machines need: encodings, protected files and slowness."""

import subprocess

import pytest

from gpss.cli import progress
from support import COMMAND, MODELS, cli

BARBER = MODELS / "barber.gps"


@pytest.mark.parametrize("command", [("run",), ("shell", "-c", "RUN"), ("text",)])
def test_a_named_encoding_outranks_the_guess(tmp_path, command):
    model = tmp_path / "model.gps"
    model.write_bytes(' GENERATE 1\n TERMINATE 1\n START 1\n SHOW "caf\xe9"\n'.encode("latin-1"))
    assert "café" in cli(*command, model).output
    assert "cafй" in cli(*command, model, "--encoding", "1251").output
    assert cli(*command, model, "--encoding", "klingon").exit_code == 2


def test_a_flag_lets_a_model_write_a_protected_file(tmp_path):
    model = tmp_path / "model.gps"
    model.write_text('GENERATE 1\nOPEN ("made.py")\nWRITE 7\nCLOSE\nTERMINATE 1\nSTART 1')
    assert "--allow-protected" in cli("run", model).stderr
    assert not (tmp_path / "made.py").exists()
    assert cli("run", model, "--allow-protected").stderr == ""
    assert (tmp_path / "made.py").read_text() == "7\n"


@pytest.mark.parametrize(
    ("seconds", "is_compiled", "flags", "notes"),
    [
        (0.0, False, (), 1),
        (60.0, False, (), 0),
        (0.0, True, (), 0),
        (0.0, False, ("--ignore", "not-compiled"), 0),
    ],
)
def test_a_long_uncompiled_run_is_noted_once(monkeypatch, seconds, is_compiled, flags, notes):
    monkeypatch.setattr(progress, "_SECONDS_UNCOMPILED", seconds)
    monkeypatch.setattr(progress, "is_compiled", lambda: is_compiled)
    # The low limit makes the engine poll often.
    result = cli("run", BARBER, "--max-steps", "50", *flags)
    assert (result.exit_code, result.stderr.count("explain not-compiled")) == (0, notes)


def test_samples_and_records_load_no_heavy_library(tmp_path):
    flags = ["--every", "50", "--measure", "Percentile(Line,90)", "--records", tmp_path / "r.csv"]
    command = [COMMAND[0], "-X", "importtime", *COMMAND[1:], "run", BARBER, *flags]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}
    assert "gpss" in loaded
    assert loaded.isdisjoint({"numpy", "scipy", "matplotlib", "pandas"})
