"""What the core tells its hooks, and keeps for the diagnosis of a run, on hand-traced models."""

import pytest

import gpss
from gpss.engine import Simulation
from gpss.engine.core.faults import Halted
from gpss.engine.core.hooks import TraceFilter
from gpss.engine.core.queue import Queue
from gpss.loading import program_of
from gpss.randomness import PcgSource

# Customers come at 1, 2 and 7, and each takes 2 units for 2. The last splits before it ends.
SHOP = """
      GENERATE ,,1,1
      TRANSFER ,WAIT
      GENERATE 5,,2,2
WAIT  QUEUE    1,2
      ADVANCE  2
      DEPART   1,2
      TEST E   AC1,9,DONE
      SPLIT    1,DONE
DONE  TERMINATE 1
      START    4,NP
"""


def simulation_of(text, dialect="world", **limits):
    model = gpss.parse(text, dialect=dialect, limits=gpss.Limits(**limits))
    return Simulation(program_of(model), restarts=True)


@pytest.mark.parametrize("dialect", ["world", "h"])
def test_the_beginning_and_the_end_of_each_stay_are_told(dialect):
    simulation, stays = simulation_of(SHOP, dialect), {}

    def note(x, entity, units):
        stays.setdefault(entity and entity.kind, []).append((simulation.clock, x.number, units))

    simulation.machine.hooks.on_stay = note
    simulation.run()
    queue = [(1, 1, 2), (2, 2, 2), (3, 1, -2), (4, 2, -2), (7, 3, 2), (9, 3, -2)]
    model = [(time, number, units / 2) for time, number, units in queue]
    assert stays == {"queue": queue, None: [*model[:-1], (9, 4, 1), (9, 3, -1), (9, 4, -1)]}


def test_arrivals_at_an_empty_model_are_told():
    simulation, times = simulation_of(SHOP), []
    simulation.on_arrival_when_empty(lambda: times.append(simulation.clock))
    simulation.run()
    assert times == [1, 7]


@pytest.mark.parametrize(
    ("commands", "expected"),
    [("START 2", (1, 2, 4)), ("START 4", (7, 2, 4)), ("START 1\nRESET\nSTART 3", (7, 3, 2))],
)
def test_a_line_knows_since_when_it_is_held_and_when_it_first_peaked(commands, expected):
    simulation = simulation_of(SHOP.replace("START    4,NP", commands))
    simulation.run()
    [queue] = simulation.entities.all("queue", Queue)
    assert (queue.held_since, queue.peak_at, queue.maximum) == expected


def test_the_census_counts_those_held_up_ever_more_rarely_until_a_clear():
    simulation = simulation_of("GENERATE 1\nGATE LS 1\nGENERATE ,,99.5,1\nTERMINATE 1\nSTART 1")
    simulation.run()
    population = simulation.machine.population
    # Arrival t makes transaction t + 2, which is counted with the t who have come. From number 32
    # on every second one is noted, and from 64 on every third.
    numbers = [*range(3, 32), *range(32, 64, 2), *range(64, 98, 3), 101]
    assert population.census[2:] == [(number - 2, number - 1) for number in numbers]
    simulation.restart(PcgSource(1, (0,)))
    population.skip_census()
    simulation.run()
    assert population.census == []


@pytest.mark.parametrize(
    ("operands", "is_open"),
    [("1", True), ("0.5,,,3", True), ("X1,,,3", True), (",,,3", False), ("0,,5,3", False)],
)
def test_a_generate_is_open_unless_it_makes_a_fixed_number_at_once(operands, is_open):
    simulation = simulation_of(f"GENERATE {operands}\nTERMINATE 1\nSTART 1")
    assert simulation.entities.registry("block").find(1).is_open() is is_open


@pytest.mark.parametrize(
    ("transactions", "blocks", "expected"),
    [
        ([], [], [(2, 3), (2, 4), (2, 5), (1, 6), (1, 7), (1, 9)]),
        ([2, 3], [], [(2, 3), (2, 4), (2, 5)]),
        ([], [5, 6], [(2, 5), (1, 6)]),
    ],
)
def test_a_trace_shows_the_moves_that_pass_its_filter(transactions, blocks, expected):
    simulation, moves = simulation_of(SHOP), []
    simulation.trace_all(only=TraceFilter(set(transactions), set(blocks), 2.0, 3.0))
    simulation.machine.hooks.trace = lambda x, block, _: moves.append((x.number, block.number))
    simulation.run()
    assert moves == expected


def test_each_replication_has_the_whole_of_each_limit():
    text = (
        "Grid MATRIX ,2,3\nGENERATE ,,,1\nASSIGN 1,30\nAgain COUNT E 2,1,1,0,X\nLOOP 1,Again\n"
        "TERMINATE 1\nSTART 1"
    )
    simulation = simulation_of(text, cells=6, steps=120, transactions=1)
    for replication in range(5):
        simulation.restart(PcgSource(1, (replication,)))
        simulation.run()
        assert simulation.machine.moves == 63
    endless = simulation_of(text.replace("1,30", "1,200"), steps=120)
    for replication in range(3):
        endless.restart(PcgSource(1, (replication,)))
        with pytest.raises(gpss.GpssError):
            endless.run()
        assert 60 < endless.machine.moves < 200


def test_each_entity_that_a_block_searches_is_one_step():
    steps = []
    for last in (1, 21):
        simulation = simulation_of(f"GENERATE 1\nCOUNT E 1,1,{last},0,X\nTERMINATE 1\nSTART 3")
        simulation.run()
        steps.append(simulation.machine.supervisor.steps)
    assert steps[1] - steps[0] == 3 * 20


@pytest.mark.parametrize("commands", ["", "\nCLEAR\nSTART 3,NP"])
def test_the_population_counts_and_finds_those_that_exist(commands):
    # When the third ends, at 9, only its copy is left.
    simulation = simulation_of(SHOP.replace("4,NP", "3,NP" + commands))
    population = simulation.machine.population
    assert population.numbered(1) is None
    simulation.run()
    [copy] = population.alive()
    assert population.count() == 1
    assert [population.numbered(number) for number in (1, 2, 3, 4)] == [None, None, None, copy]
    assert list(population.family_of(copy)) == [copy]


def test_a_hook_that_is_set_after_a_halt_is_heard_at_once():
    def halt():
        raise Halted

    simulation = simulation_of(SHOP)
    machine, heard = simulation.machine, []
    machine.hooks.on_arrival = halt
    simulation.run()
    assert (simulation.interrupted, machine.moves, machine.is_running()) == (True, 1, False)
    machine.hooks.after_move = lambda: heard.append((machine.moves, machine.is_running()))
    machine.horizon = 1.5
    machine.run()
    assert heard[0] == (1, True)
