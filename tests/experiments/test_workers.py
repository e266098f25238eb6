"""Other processes: sharing work, losing a worker, Ctrl-C and progress.

With GPSS_START_METHOD=spawn, these tests start workers as Windows and macOS do.
"""

import json
import os
import re
import select
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from support import COMMAND

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and uses a pty")
PATIENCE = 60.0  # seconds; only a failing test waits this long
ENDLESS = ("-n", "1000000")
PROGRESS = r"[1-9][\d,]+ of 1,000,000 replications"


def started(model, *flags, stderr=subprocess.PIPE):
    return in_its_own_group(
        [*COMMAND, "experiment", model.path, *flags, "--format", "json"], stderr
    )


@contextmanager
def in_its_own_group(command, stderr=subprocess.PIPE):
    """As a shell would start it."""
    options = {"env": {**os.environ, "TERM": "xterm"}, "text": True, "start_new_session": True}
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stderr, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@contextmanager
def on_a_terminal(model, *flags):
    """The process, and a way to wait until its terminal shows something."""
    screen, terminal = os.openpty()

    def wait_for(pattern):
        shown = ""
        while not re.search(pattern, shown):
            assert select.select([screen], [], [], PATIENCE)[0], shown
            shown += os.read(screen, 4096).decode()
        return shown

    try:
        with started(model, *flags, stderr=terminal) as process:
            yield process, wait_for
    finally:
        os.close(screen)
        os.close(terminal)


def workers_of(process):
    """The other living processes of its group that have done some work."""
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, _, group, *rest = path.read_text().rpartition(")")[2].split()
            # A process that is exiting loses its command line a moment before it becomes a zombie.
            command = path.with_name("cmdline").read_bytes()
            is_worker = state != "Z" and command and b"resource_tracker" not in command
            if int(group) == process.pid and int(rest[8]) and is_worker:
                found.append(int(path.parent.name))
    return sorted({*found} - {process.pid})


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


@pytest.mark.parametrize(
    "flags",
    [
        "--vary Desks=1,2 --antithetic --control N$Arrive=100",
        "--measure QT$Line --precision 10% --warmup auto",
        "--vary Desks=1,2 --method batches",
    ],
)
def test_results_do_not_depend_on_the_number_of_jobs(queue, flags):
    flags += " --set Length=200"
    assert queue.json(f"{flags} --jobs 1") == queue.json(f"{flags} --jobs 3")


@needs_linux
def test_a_killed_worker_costs_only_a_retry(queue):
    flags = "--set Length=100 -n 500 --average runs"
    with started(queue, *flags.split(), "--jobs", "2") as process:
        os.kill(eventually(lambda: workers_of(process))[-1], signal.SIGKILL)
        output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (0, "")
    assert json.loads(output) == queue.json(flags)


@needs_linux
def test_a_replication_that_keeps_losing_its_worker_is_given_up(queue):
    with started(queue, "--set", "Length=1e12", "-n", "2", "--jobs", "2") as process:

        def kill_workers():
            for worker in workers_of(process):
                with suppress(ProcessLookupError):
                    os.kill(worker, signal.SIGKILL)
            return process.poll() is not None

        eventually(kill_workers)
        assert (process.returncode, "worker died 3 times" in process.stderr.read()) == (1, True)


@needs_linux
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_progress_shows_and_ctrl_c_reports_those_that_finished(queue, jobs):
    flags = ("--set", "Length=50", "--measure", "QT$Line", "--jobs", jobs)
    with on_a_terminal(queue, *ENDLESS, *flags) as (process, wait_for):
        assert "\r" in wait_for(PROGRESS)
        os.killpg(process.pid, signal.SIGINT)
        wait_for(r"\r\x1b\[K")  # the line is erased
        document = json.loads(process.communicate(timeout=PATIENCE)[0])
        assert (process.returncode, document["interrupted"]) == (130, True)
        assert 10 <= document["scenarios"][0]["measures"]["QT$Line"]["n"] < 1_000_000
        assert workers_of(process) == []


@needs_linux
@pytest.mark.parametrize("flags", [("--control", "N$Arrive=1"), ("--method", "batches")])
def test_ctrl_c_before_any_run_has_finished(queue, flags):
    endless = ("--set", "Length=1e12", "--vary", "Desks=1,2", "--minimise", "QT$Line")
    with started(queue, *endless, *flags, "--jobs", "2") as process:
        eventually(lambda: len(workers_of(process)) >= 2)
        os.killpg(process.pid, signal.SIGINT)
        output, errors = process.communicate(timeout=PATIENCE)
        assert (process.returncode, errors, json.loads(output)["best"]) == (130, "", None)
        assert workers_of(process) == []


@needs_linux
def test_workers_do_not_outlive_a_killed_experiment(queue):
    with started(queue, "--set", "Length=1e12", "--jobs", "2") as process:
        eventually(lambda: workers_of(process))
        process.kill()
        assert eventually(lambda: not workers_of(process))


@needs_linux
def test_ctrl_c_while_spawned_workers_are_still_starting(queue, monkeypatch):
    monkeypatch.setenv("GPSS_START_METHOD", "spawn")
    with started(queue, "--set", "Length=1e12", "--jobs", "2") as process:
        eventually(lambda: workers_of(process))
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (130, "")


SCRIPT = """
import multiprocessing, sys
import gpss
print("the script runs", flush=True)
multiprocessing.set_start_method(sys.argv[1])
length = {"Length": float(sys.argv[3])}
found = gpss.experiment(sys.argv[2], measures=["N$Arrive"], set=length, jobs=2)
print(found.scenarios[0].measures["N$Arrive"].n)
"""


@pytest.fixture
def script(tmp_path, monkeypatch):
    """The command that runs a script with no `__main__` guard."""
    monkeypatch.delenv("GPSS_START_METHOD", raising=False)
    (tmp_path / "script.py").write_text(SCRIPT)
    return [sys.executable, tmp_path / "script.py"]


def test_a_script_needs_no_guard(queue, script):
    command = [*script, "spawn", queue.path, "10"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert (done.stdout, done.stderr) == ("the script runs\n20\n", "")


@needs_linux
@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_workers_do_not_outlive_a_killed_script(queue, script, method):
    with in_its_own_group([*script, method, queue.path, "1e12"]) as process:
        eventually(lambda: len(workers_of(process)) >= 2)
        process.kill()
        assert eventually(lambda: not workers_of(process))
