"""The contents over time that the page draws."""

import pytest

import gpss
from gpss.engine import Simulation
from gpss.engine.inspect.capture import capture
from gpss.engine.inspect.history import MOST_ENTITIES, MOST_POINTS, History
from gpss.loading import program_of

SERVER = """\
         GENERATE  {}
         QUEUE     LINE
         SEIZE     JOE
         DEPART    LINE
         ADVANCE   {}
         RELEASE   JOE
         TERMINATE 1
"""


def watched(text, dialect="world"):
    simulation = Simulation(program_of(gpss.parse(text, dialect=dialect)))
    history = History(simulation)
    ring, rings = history.alarm.ring, []
    history.alarm.ring = lambda: (rings.append(simulation.clock), ring())
    simulation.run()
    return simulation, history.series(), len(rings)


def steps(series, measure):
    """Each content, with the time up to which it lasted."""
    column = [row[series.measures.index(measure)] for row in series.rows]
    pairs = zip(series.times, column, [*column[1:], None], strict=True)
    return [(time, value) for time, value, following in pairs if value != following]


@pytest.mark.parametrize("dialect", ["world", "h", "classic"])
@pytest.mark.parametrize(
    "commands",
    [
        " START 2\n",
        " START 1\n RESET\n START 1\n",
        " START 5\n CLEAR\n START 2\n",
        " START 2\n CLEAR\n",
    ],
)
def test_a_short_run_is_kept_exactly(dialect, commands):
    _, series, _ = watched(SERVER.format(4, 9) + commands, dialect)
    assert steps(series, "Q$LINE") == [(8, 0), (12, 1), (13, 2), (16, 1), (20, 2), (22, 3)]


def test_storages_and_user_chains_are_kept():
    text = "Bays STORAGE 9\n GENERATE 2,,,2\n ENTER Bays,3\n LINK Yard,FIFO\n"
    _, series, _ = watched(text + " GENERATE 5\n TERMINATE 1\n START 1\n")
    assert steps(series, "S$BAYS") == [(2, 0), (4, 3), (5, 6)]
    assert steps(series, "CH$YARD") == [(2, 0), (4, 1), (5, 2)]


@pytest.mark.parametrize("scale", [1e-12, 1.0, 1e15])
def test_a_long_run_of_any_scale_is_read_seldom_and_keeps_its_mean(scale):
    times = (f"(Exponential(1,0,{mean * scale}))" for mean in (1.0, 0.8))
    simulation, series, rings = watched(SERVER.format(*times) + " START 8000\n")
    assert MOST_POINTS / 4 < len(series.times) <= MOST_POINTS
    assert rings < 2000  # of 16,000 events
    spans = zip([0.0, *series.times], series.times, series.rows, strict=False)
    area = sum((end - start) * row[0] for start, end, row in spans)
    assert area / simulation.clock == pytest.approx(capture(simulation).queues[0].mean_content)


def test_many_short_runs_are_read_seldom():
    loop = "  INTEGER &I\n  DO &I=1,60\n  CLEAR\n  START 150,NP\n  ENDDO\n"
    _, series, rings = watched(SERVER.format(4, 3) + loop, "h")
    assert series.times[-1] == 603
    assert rings < 20 * 302 + 40 * 53


def test_only_so_many_entities_are_kept():
    _, series, _ = watched(" GENERATE 1\n QUEUE XN1\n TERMINATE 1\n START 500\n")
    assert len(series.measures) == MOST_ENTITIES


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        *((each, SERVER.format("4,3", "3,2")) for each in ("world", "h", "classic")),
        ("world", "Level EQU 1\nLevel INTEGRATE (-Level/90)\n" + SERVER.format("4,3", "3,2")),
    ],
    ids=["world", "h", "classic", "integrated"],
)
def test_watching_does_not_change_the_results(dialect, text):
    text += " START 40\n RESET\n START 260\n"
    alone = Simulation(program_of(gpss.parse(text, dialect=dialect)))
    alone.run()
    assert capture(watched(text, dialect)[0]) == capture(alone)
