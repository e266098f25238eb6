"""The run and the experiment, through their real processes, but with no browser."""

import asyncio
import json
import os
import signal

import pytest

from gpss.results.live import Stop
from gpss.studio.documents import Document, Shelf
from gpss.studio.messages import Export, Go, Step
from gpss.studio.workspace import Workspace
from support import cli

# Customers come at 10, 20, 30 and 40, and wait 0, 5, 10 and 15.
SHOP = """\
        GENERATE  10,,,4
        QUEUE     Line
        SEIZE     Clerk
        DEPART    Line
        ADVANCE   15
        RELEASE   Clerk
        TERMINATE 1
        START     4
"""
ENDLESS = " GENERATE 1\n TERMINATE\n GENERATE 1000000000000\n TERMINATE 1\n START 1\n"
# Each turn is slow, so that the pause comes long before the limit on steps.
ENDLESS_PROCEDURE = """\
PROCEDURE Spin() BEGIN
  TEMPORARY Turns; Turns = 0;
  WHILE (1) DO Turns = Length(Copies("x",2));
END;
 GENERATE 1
 ADVANCE (Spin())
 TERMINATE 1
 START 1
"""


class User:
    """Stands in for the page. Each method that acts runs the event loop until the act is over."""

    def __init__(self, folder):
        self.folder = folder
        self.runner = asyncio.Runner()
        self.workspace = Workspace(Shelf(folder), Document("model.gps"))
        self.workspace.show_in(self)
        self.news = asyncio.Event()
        self.complaints, self.downloads = [], []
        self.complain, self.download = self.complaints.append, self.downloads.append
        self.do(self.workspace.begin, until=lambda: self.workspace.steering.is_listening)

    def refresh(self):
        self.news.set()

    @property
    def frame(self):
        return self.workspace.steering.frame

    def is_at_rest(self):
        return not (self.workspace.steering.is_waiting or self.frame.is_going)

    def do(self, action, *arguments, until=None):
        async def act():
            if asyncio.iscoroutine(outcome := action(*arguments)):
                await outcome
            async with asyncio.timeout(60):
                while not (until or self.is_at_rest)():
                    self.news.clear()
                    await self.news.wait()

        self.runner.run(act())
        return self.frame

    def open(self, text):
        (self.folder / "model.gps").write_text(text)
        self.complaints.clear()
        self.do(self.workspace.open, self.workspace.shelf.read("model.gps"))

    def run(self, text=None, until=None):
        if text:
            self.open(text)
        return self.do(self.workspace.move, Go(), until=until)

    def printed(self):
        return cli("run", self.folder / "model.gps").stdout


@pytest.fixture(scope="module")
def user(tmp_path_factory):
    user = User(tmp_path_factory.mktemp("workspace"))
    yield user
    user.do(user.workspace.close, until=lambda: True)
    user.runner.close()


def test_stops_and_steps_leave_the_report_as_it_is(user):
    user.open(SHOP)
    for stop in (Stop(time=33.0), Stop(condition="Q$Line=2")):
        user.do(user.workspace.add_stop, stop)
    assert user.do(user.workspace.move, Step()).status.moves == 1
    assert user.run().status.clock == 33
    assert [block.current for block in user.frame.blocks] == [0, 1, 0, 0, 1, 0, 0]
    user.do(user.workspace.remove_stop, Stop(condition="Q$Line=2"))
    assert user.run().status.clock == 70
    assert user.frame.report == user.printed()


def test_several_reports_and_written_lines_are_those_of_gpss_run(user):
    frame = user.run(
        "         SIMULATE\n         INTEGER    &I\n         GENERATE   10,5\n"
        "         TERMINATE  1\n         DO         &I=1,3\n         CLEAR\n"
        "         START      5\n         PUTSTRING  ('again')\n         ENDDO\n         END\n"
    )
    assert frame.report.count("again") == 3
    assert frame.report == user.printed()


def test_a_plot_holds_the_values_of_its_times(user):
    plot = user.run(SHOP).plots[0]
    line = plot.chart.layers[0]
    waiting = [(20, 25), (30, 40), (40, 55)]
    assert plot.title == "Q$Line"
    assert list(line.y) == [sum(start <= x < end for start, end in waiting) for x in line.x]
    assert 200 < len(line.x) <= 601
    assert line.x[-1] == 70


def test_a_bad_watch_or_stop_is_dropped_and_the_run_goes_on(user):
    user.open(SHOP)
    user.do(user.workspace.watch, "RN1")
    user.do(user.workspace.add_stop, Stop(condition="Q$Line>"))
    assert user.run().status.reason == "finished"
    assert len(user.complaints) == 2
    assert "RN1" not in user.workspace.wishes.watches
    assert user.workspace.wishes.stops == ()


def test_a_model_without_start_is_started_from_the_command_box(user):
    assert user.run(SHOP.replace("START     4", "")).faults[0].severity == "warning"
    frame = user.do(user.workspace.command, "START 2")
    assert (frame.status.clock, frame.faults) == (40, [])
    assert user.do(user.workspace.command, "SHOW 6#7").journal.split()[-1].startswith("42")
    assert "error" in user.do(user.workspace.command, "SHOW 6#").journal
    assert user.do(user.workspace.command, "START 2").status.clock == 70


def test_a_fault_in_the_run_has_its_line_and_leaves_the_state(user):
    frame = user.run(SHOP.replace("ADVANCE   15", "ADVANCE   (25-AC1)"))
    assert (frame.status.reason, frame.status.clock, frame.faults[0].line) == ("failed", 30, 5)
    assert frame.entities[0].rows[0][:2] == ["CLERK", "3"]


def test_a_fault_before_the_start_is_not_taken_for_a_finished_run(user):
    frame = user.run("None EQU 0\nShare EQU 1/None\n" + SHOP)
    assert (frame.status.reason, frame.faults[0].line) == ("failed", 2)


def test_the_model_reads_its_input_from_the_command_box(user):
    user.run(
        "         SIMULATE\n         INTEGER    &N\n         GENERATE   10\n"
        "         TERMINATE  1\n         GETLIST    &N\n         START      &N\n         END\n",
        until=lambda: user.frame.wants_input,
    )
    assert user.do(user.workspace.command, "7").status.clock == 70


def test_the_files_of_a_finished_run_are_written(user):
    user.run(' GENERATE 1\n OPEN ("out.txt"),1\n WRITE "seen",1\n TERMINATE 1\n START 1\n')
    assert (user.folder / "out.txt").read_text() == "seen\n"


def test_matrices_switches_and_parameters_are_listed(user):
    frame = user.run(
        "Grid MATRIX ,2,3\n GENERATE 5\n MSAVEVALUE Grid,2,1,7\n LOGIC S Door\n ASSIGN Size,9\n"
        " ADVANCE 100\n TERMINATE\n GENERATE 6\n TERMINATE 1\n START 1\n"
    )
    assert [listing.rows for listing in frame.entities] == [
        [["DOOR", "set"]],
        [["1", "0", "0", "0"], ["2", "7", "0", "0"]],
    ]
    shown = user.do(lambda: user.workspace.choose(transaction=1)).transactions[0]
    assert {("Due at", "105"), ("Parameter SIZE", "9")} <= set(shown.rows)


@pytest.mark.parametrize(
    ("name", "start"), [("Line", b"report"), ("Очередь", b"\xef\xbb\xbfreport")]
)
def test_a_saved_csv_is_marked_for_excel_only_if_it_is_not_ascii(user, name, start):
    user.run(f" GENERATE 1\n QUEUE {name}\n DEPART {name}\n TERMINATE 1\n START 1")
    user.do(user.workspace.export, Export("report", "csv"))
    assert user.downloads[-1].content.startswith(start)


def test_the_saved_json_is_that_of_gpss_run(user):
    user.run(SHOP)
    user.do(user.workspace.export, Export("report", "json"))
    wanted = json.loads(cli("run", user.folder / "model.gps", "--format", "json").stdout)
    (report,) = json.loads(user.downloads[-1].content)["reports"]
    assert report["queues"] == wanted["reports"][0]["queues"]
    assert report["queues"][0]["mean_time"] == 7.5


def test_an_endless_procedure_can_be_paused(user):
    user.open(ENDLESS_PROCEDURE)
    user.run(until=lambda: user.frame.status and user.frame.status.moves)
    assert user.do(user.workspace.run_or_pause).status.reason == "interrupted"


def test_a_crash_of_the_runner_loses_no_text(user):
    user.run(ENDLESS, until=lambda: user.frame.is_going)
    user.do(user.workspace.type, SHOP, [], until=lambda: True)
    user.do(user.workspace.steering.child.process.kill, until=lambda: user.frame.faults)
    assert user.run().status.clock == 70
    user.workspace.editing.revert()


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot freeze a process by a signal")
def test_a_runner_that_will_not_pause_is_ended_by_a_reset(user):
    user.run(ENDLESS, until=lambda: user.frame.is_going)
    os.kill(user.workspace.steering.child.process.pid, signal.SIGSTOP)
    user.do(user.workspace.run_or_pause, until=lambda: True)
    assert user.do(user.workspace.reset).status is None
    assert user.run(SHOP).status.clock == 70


def test_an_endless_experiment_can_be_stopped(user):
    user.open(ENDLESS)
    asking = user.workspace.asking
    asking.form.measures = ["AC1"]
    model = user.workspace.editing.model_text
    user.do(asking.ask, model, until=lambda: "of" in asking.headway.text)
    user.do(asking.stop, until=lambda: asking.answer)
    assert asking.child is None
    assert asking.answer.problems[0].severity == "warning"
