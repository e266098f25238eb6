"""Arguments and standard streams, which need the most care on Windows."""

import codecs
import errno
import os
import subprocess
import sys

import pytest

from gpss.cli import terminal
from gpss.engine.core import machine
from support import cli, process

MODEL = " GENERATE 1\n SAVEVALUE Temp,7\n QUEUE Очередь\n TERMINATE 1\n START 1\n"


@pytest.fixture
def model(tmp_path):
    (path := tmp_path / "model.gps").write_text(MODEL, encoding="utf-8")
    return path


def test_arguments_are_not_expanded(model):
    # Click would expand them only on Windows, so elsewhere it is told that it is there.
    program = (
        "import click.core, os, types; from gpss.cli import main\n"
        "click.core.os = types.SimpleNamespace(**{**vars(os), 'name': 'nt'}); main()"
    )
    command = [sys.executable, "-P", "-c", program, "run", model, "-c", "SHOW X$Temp+1000"]
    environment = {**os.environ, "Temp": "elsewhere"}
    done = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert b"1007" in done.stdout + done.stderr


@pytest.mark.parametrize("format", ["text", "csv"])
def test_redirected_output_is_utf8_whatever_the_locale(model, format):
    ascii_locale = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = process("run", model, "--format", format, text=False, env=os.environ | ascii_locale)
    assert "ОЧЕРЕДЬ".encode() in done.stdout
    assert b"\r\r" not in done.stdout
    assert done.stdout.startswith(codecs.BOM_UTF8) == (os.name == "nt" and format == "csv")


def test_csv_is_marked_on_windows_only_if_excel_would_misread_it(monkeypatch, tmp_path):
    monkeypatch.setattr(terminal, "_ON_WINDOWS", True)
    with (tmp_path / "out.csv").open("w", encoding="utf-8") as file:
        monkeypatch.setattr(sys, "stdout", file)
        assert terminal.for_excel("касса,1\n") == "\ufeffкасса,1\n"
        assert terminal.for_excel("till,1\n") == "till,1\n"


@pytest.mark.parametrize("arguments", [["run", "model.gps"], ["--version"]])
def test_a_closed_pipe_ends_the_command_quietly(model, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"capture_output": False, "stdout": writer, "stderr": subprocess.PIPE}
    done = process(*arguments, cwd=model.parent, **streams)
    os.close(writer)
    assert done.returncode == 141
    assert "Error" not in done.stderr


def test_a_bad_file_name_on_windows_is_not_taken_for_a_closed_pipe(monkeypatch):
    monkeypatch.setattr(terminal, "_ON_WINDOWS", True)
    assert terminal.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not terminal.is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "a?.txt"))


@pytest.mark.skipif(os.name != "nt", reason="only Windows has such a console")
def test_ansi_codes_are_turned_on_in_a_classic_console():
    program = """if True:
        import ctypes, msvcrt, sys
        from gpss.cli.terminal import prepare_streams
        sys.stdout = open("CONOUT$", "w")
        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdout.fileno())), ctypes.c_ulong()
        assert ctypes.windll.kernel32.SetConsoleMode(handle, 3)
        prepare_streams()
        ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode))
        sys.exit(mode.value)
    """
    command = [sys.executable, "-P", "-c", program]
    done = subprocess.run(command, creationflags=subprocess.CREATE_NO_WINDOW, capture_output=True)
    assert done.returncode == 3 | 4, done.stderr


def test_the_version_says_whether_the_engine_is_compiled():
    state = "not compiled" if machine.__file__.endswith(".py") else "compiled"
    assert cli("--version").stdout.splitlines()[0].endswith(f" ({state})")


def test_the_help_lists_subcommands_and_no_other_modules():
    listed = {line.split()[0] for line in cli("--help").stdout.splitlines() if line[:2] == "  "}
    assert {"run", "shell", "fit"} <= listed
    assert listed.isdisjoint({"root", "options", "terminal"})
    assert cli("terminal").exit_code == cli("a.b").exit_code == 2


@pytest.mark.parametrize(
    ("piped", "printed"), [(codecs.BOM_UTF8 + b"7 Joe\n", "7 Joe"), (b"7 Jo\xe9\n", "7 Jo\ufffd")]
)
def test_a_model_reads_piped_input_with_a_byte_order_mark_or_a_stray_byte(tmp_path, piped, printed):
    statements = ["INTEGER &N", "VCHAR*9 &WHO", "GETLIST &N,&WHO", "PUTPIC &N,&WHO"]
    text = "".join(f"         {statement}\n" for statement in statements) + "* *\n         END\n"
    (tmp_path / "asks.gps").write_text(text)
    result = cli("run", tmp_path / "asks.gps", "--dialect", "h", stdin=piped)
    assert (result.exit_code, result.stdout.strip()) == (0, printed)
