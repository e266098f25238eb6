"""Long lines are searched in bulk, which must give just what trying everyone would give."""

import os

import pytest
from engine.generated import CHOICES, STAGES, generated_model

import gpss
from gpss.engine import Observer, Simulation
from gpss.engine.inspect.capture import capture
from gpss.loading import program_of

SCALE = int(os.environ.get("GPSS_TEST_MODELS", "1"))
NEVER = 10**9
# Stages for the short cuts that the usual ones seldom reach. Each is mixed with its usual subject.
MORE_STAGES = {
    "conditions": [
        "TEST GE MX$GRID(P1@2+1,2),1; NOTE; MSAVEVALUE GRID,{cell},2,0",
        "MSAVEVALUE GRID,{cell},2,{number}; ADVANCE {time}",
        "GATE LR P1; LOGIC S P1; NOTE; ADVANCE {time}; LOGIC R P1",
        "SPLIT 1,{c},4; GATE M {b}; NOTE; {a}: MATCH {b}; TRANSFER ,{d}; {c}: ADVANCE V$SPELL;"
        " {b}: MATCH {a}; TERMINATE; {d}: NOTE",
        "TEST GE AC1,9; NOTE",
    ],
    "alternatives": [
        "TRANSFER BOTH,{a},{b}; {a}: PREEMPT {desk},PR; ADVANCE {time}; RETURN {desk};"
        " TRANSFER ,{c}; {b}: GATE LS {door}; {c}: NOTE",
        "TRANSFER BOTH,{a},{b}; {a}: PREEMPT {desk}; ADVANCE {time}; RETURN {desk}; TRANSFER ,{c};"
        " {b}: TEST G P1,X$LEVEL1; {c}: NOTE",
    ],
    "storages": [
        "SAVEVALUE UNITS,2; ENTER {room},X$UNITS; NOTE; ADVANCE {time}; LEAVE {room},2",
        "ENTER {room},V$NEED; NOTE; ADVANCE {time}; LEAVE {room},V$NEED",
    ],
    "chains": [
        "LINK {list},V$SPELL",
        "LINK {list},{order}",
        "ADVANCE V$SPELL; UNLINK {list},AWAY,{count},1,P1",
        "ADVANCE V$SPELL; UNLINK {list},AWAY,1,2,X$LEVEL1",
    ],
}


class Reports(Observer):
    """Runs a model, and keeps the snapshot of each report, with its chains."""

    def __init__(self, text, dialect, long_line):
        self.snapshots = []
        self.simulation = Simulation(program_of(gpss.parse(text, dialect=dialect)), self)
        self.simulation.machine.long_line = long_line
        self.simulation.run()

    def report(self, chains):
        self.snapshots.append(capture(self.simulation))


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("subject", ["conditions", "alternatives", "storages", "chains"])
def test_generated_models_give_the_same_reports_either_way(dialect, subject, monkeypatch):
    more = MORE_STAGES.get(subject, [])
    if dialect == "world":  # which wants brackets round an expression
        more = [stage.replace("P1@2+1", "(P1@2+1)") for stage in more]
    monkeypatch.setitem(STAGES, subject, STAGES[subject] + 2 * more)
    monkeypatch.setitem(CHOICES, "cell", ["1", "2"])
    for seed in range(12 * SCALE):
        other = ["groups", "priorities", "preemption", "availability"][seed % 4]
        text = generated_model(seed, dialect, subjects=[subject] * 4 + [other], crowd=40)
        plainly, in_bulk = (Reports(text, dialect, length) for length in (NEVER, seed % 3))
        assert in_bulk.snapshots == plainly.snapshots, text


@pytest.mark.parametrize("long_line", [0, 3, NEVER])
def test_those_who_lose_patience_leave_a_crowd(long_line):
    # Customer n comes at n. The gate opens at 20, and the odd ones are fetched away at n + 5.5.
    text = """
                GENERATE  1,,,19
                SAVEVALUE AC1,XN1
                GATE LS   Door
                SAVEVALUE Order,(X$Order#3+AC1-M1)
        Gone    TERMINATE
                GENERATE  2,,6.5,7
                ASSIGN    Who,(AC1-5.5)
                DISPLACE  X*Who,Gone
                TERMINATE
                GENERATE  ,,20,1
                LOGIC S   Door
                ADVANCE   1
                TERMINATE 1
                START     1
    """
    order = 0
    for customer in (2, 4, 6, 8, 10, 12, 14, 15, 16, 17, 18, 19):
        order = 3 * order + customer
    [snapshot] = Reports(text, "world", long_line).snapshots
    assert [row.value for row in snapshot.savevalues if row.name == "ORDER"] == [order]


# Each evaluation of V$TRIED counts as a step of the machine, since it uses another definition.
IDIOMS = {
    "TEST": "TEST E V$TRIED,F1; SEIZE 1; ADVANCE 1; RELEASE 1",
    "two tests": "TEST E V$PARITY,0,ODD; TEST E V$TRIED,F1; TRANSFER ,ON; ODD: TEST GE V$TRIED,F1;"
    " ON: SEIZE 1; ADVANCE 1; RELEASE 1",
    "BOTH": "TRANSFER BOTH,ONE,TWO; ONE: GATE LS 1; TWO: TEST E V$TRIED,F1; SEIZE 1; ADVANCE 1;"
    " RELEASE 1",
    "element": "MSAVEVALUE 1,1,1,1; TEST G MX1(P1,1),V$TRIED; ADVANCE 1; ASSIGN 1+,1;"
    " MSAVEVALUE 1,P1,1,1",
    "few values": "ASSIGN 2,V$PARITY; TEST LE V$LOAD,P2; SEIZE 1; ADVANCE 1; RELEASE 1",
    "demand": "ENTER 1,V$PAIR; ADVANCE 1; LEAVE 1,2",
}


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("idiom", IDIOMS)
def test_a_waiter_is_tried_a_bounded_number_of_times(dialect, idiom):
    count = 400
    steps = (
        f"1: MATRIX {'MX' * (dialect == 'h')},{count + 1},1; 1: STORAGE 3; ZERO: VARIABLE 0;"
        " TRIED: VARIABLE V$ZERO; PAIR: VARIABLE V$ZERO+2; PARITY: VARIABLE P1@2;"
        " LOAD: VARIABLE V$ZERO+F1+F1;"
        f" GENERATE ,,1,{count}; SAVEVALUE 1+,1; ASSIGN 1,X1; {IDIOMS[idiom]}; TERMINATE 1;"
        f" START {count}"
    )
    if dialect == "world":  # in which a number is no label
        steps = "FIRST: EQU 1; " + steps.replace("1: ", "FIRST: ")
    lines = (step.rpartition(": ") for step in steps.split("; "))
    text = "".join(f"{label:8}{statement}\n" for label, _, statement in lines)
    run = Reports(text, dialect, 8)
    assert run.simulation.clock == count + 1
    # Trying everyone would take count * count / 2 = 80,000 evaluations.
    assert count <= run.simulation.machine.supervisor.steps < 30 * count
