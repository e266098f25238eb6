"""`gpss run` and `gpss shell` on a real terminal."""

import os
import re
import select
import subprocess
import sys

import pytest

from support import COMMAND, cli

termios = pytest.importorskip("termios", reason="needs a POSIX terminal")

PATIENCE = 120
ESCAPES = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]")
# A session leader takes the terminal as its own, and so gets the signal of Ctrl-C.
LOG_IN = "import os, sys; os.login_tty(0); os.execv(sys.argv[1], sys.argv[1:])"
MODEL = """\
Waits QTABLE Line,0,5,4
      GENERATE 10
      QUEUE Line
      SEIZE Barber
      DEPART Line
      ADVANCE 6
      RELEASE Barber
      TERMINATE 1
"""


class Terminal:
    def __init__(self, arguments, environment):
        self.keyboard, screen = os.openpty()
        termios.tcsetwinsize(screen, (40, 120))
        command = [sys.executable, "-S", "-c", LOG_IN, *COMMAND, *map(str, arguments)]
        self.process = subprocess.Popen(command, stdin=screen, env=environment)
        os.close(screen)
        self.shown = b""
        self.seen = 0

    def type(self, keys):
        os.write(self.keyboard, keys.encode())

    def _read(self):
        assert select.select([self.keyboard], [], [], PATIENCE)[0], self.shown[-2000:]
        try:
            more = os.read(self.keyboard, 1 << 16)
        except OSError:
            more = b""
        self.shown += more
        return more

    def expect(self, pattern):
        """The next match in what is shown, colours aside."""
        while True:
            text = ESCAPES.sub("", self.shown.decode(errors="replace"))
            if found := re.compile(pattern).search(text, self.seen):
                self.seen = found.end()
                return found
            assert self._read(), f"no {pattern!r} in {text[-2000:]!r}"

    def enter(self, line):
        self.expect(r"gpss>")
        self.type(line + "\r")
        self.expect(r"\r\n")

    def finish(self):
        while self._read():
            pass
        return self.process.wait(PATIENCE), self.shown.decode()


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model.gps").write_text(MODEL)
    return tmp_path / "model.gps"


@pytest.fixture
def terminal(tmp_path):
    opened = []

    def open_terminal(*arguments, **variables):
        environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        environment |= {"TERM": "xterm", "PYTHONUTF8": "1", "PROMPT_TOOLKIT_NO_CPR": "1"}
        environment |= {"XDG_CONFIG_HOME": str(tmp_path), "HOME": str(tmp_path), **variables}
        opened.append(Terminal(arguments, environment))
        return opened[-1]

    yield open_terminal
    for each in opened:
        each.process.kill()
        each.process.wait()
        os.close(each.keyboard)


@pytest.mark.parametrize("dialect", ["world", "h"])
def test_a_terminal_adds_colour_and_bars_to_the_plain_report(terminal, model, dialect):
    arguments = ("run", model, "--dialect", dialect, "-c", "START 3")
    status, shown = terminal(*arguments).finish()
    piped = cli(*arguments).stdout
    assert status == 0
    assert "\x1b[1m" in shown
    assert "█" * 20 in shown
    assert piped.isascii()
    assert "\x1b" not in piped
    assert re.sub(" *█*\r", "", ESCAPES.sub("", shown)) == piped


def test_no_color_gives_the_plain_report(terminal, model):
    arguments = ("run", model, "-c", "START 3")
    status, shown = terminal(*arguments, NO_COLOR="1").finish()
    assert (status, shown.replace("\r", "")) == (0, cli(*arguments).stdout)


def test_progress_shows_and_ctrl_c_prints_the_report_so_far(terminal, model):
    run = terminal("run", model, "-c", "START 1000000000000", "-c", 'SHOW "went on"')
    run.expect(r"% +clock [0-9.]+, [0-9,]+ block entries")
    run.type("\x03")
    run.expect(r"(?s)INTERRUPTED.*BARBER")
    status, shown = run.finish()
    assert status == 130
    assert "\r\x1b[K" in shown
    assert "went on" not in shown


def test_ctrl_c_ends_a_trace_and_json_says_so(terminal, model):
    run = terminal("run", model, "-c", "START 1000000000000", "--trace", "--format", "json")
    run.expect("enters")
    run.type("\x03")
    status, shown = run.finish()
    assert status == 130
    assert '"interrupted": true' in shown


def test_the_shell_completes_remembers_and_survives(terminal, model):
    shell = terminal("shell", model)
    shell.enter("START 2,NP")
    shell.expect("gpss>")
    shell.type("sho\t")
    shell.expect("SHOW")
    shell.type(" 1000#FC$bar\t")
    shell.expect("BARBER")
    shell.type("\r")
    shell.expect(r"\n2000\r")
    shell.enter("SHOW 1/0")
    shell.expect("division by zero")
    shell.enter("PROCEDURE Triple(Amount) BEGIN")
    shell.expect(r"\.\.\.")
    shell.type("RETURN 3#Amount; END;\r")
    shell.enter("PROCEDURE Abandoned(Amount) BEGIN")
    shell.expect(r"\.\.\.")
    shell.type("\x03")
    shell.enter("SHOW Triple(14)")
    shell.expect(r"42\r")
    shell.enter("SHOW 6#9")
    shell.expect(r"(?s)54\r.*gpss>")
    shell.type("\x04")
    assert shell.finish()[0] == 0

    again = terminal("shell")
    again.expect("gpss>")
    again.type("\x1b[A")
    again.expect("SHOW 6#9")
    again.type("\r")
    again.expect(r"54\r")
    again.enter("EXIT")
    assert again.finish()[0] == 0


IN_A_PROCEDURE = """\
PROCEDURE Slow(Time) BEGIN
  TEMPORARY Turn;
  Turn = 0;
  WHILE (Turn < 500) DO Turn = Turn + 1;
  RETURN Time;
END;
""" + MODEL.replace("ADVANCE 6", "ADVANCE (Slow(6))")


@pytest.mark.parametrize(
    ("dialect", "text"), [("world", IN_A_PROCEDURE), ("h", MODEL)], ids=["world", "h"]
)
def test_ctrl_c_stops_a_run_in_the_shell_and_continue_resumes_it(terminal, model, dialect, text):
    model.write_text(text)
    shell = terminal("shell", model, "--dialect", dialect)
    shell.enter("START 1000000000000")
    shell.expect("block entries")
    shell.type("\x03")
    clock = int(shell.expect(r"Interrupted at time ([0-9]+)\. CONTINUE")[1])
    # Transaction n arrives at 10 n and leaves at 10 n + 6, unless one has been lost on the way.
    later = clock // 10 + 5
    shell.enter(f"STOP {later},7")
    shell.enter("CONTINUE")
    shell.expect(f"Stopped at time {10 * later + 6}: transaction {later} ")
    shell.enter("SHOW N7")
    assert int(shell.expect(r"(?m)^\r*([0-9]+)\r")[1]) == later - 1
