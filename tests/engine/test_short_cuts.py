"""The short cuts of long lines are really taken, so that the work grows only with the length.

Work is counted in the machine's steps. A variable that uses V$ZERO costs one at each evaluation.
"""

import pytest
from engine.meddling import Reports, program_from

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
    run = Reports(program_from(steps, dialect), 8)
    assert run.simulation.clock == count + 1
    # Trying everyone would take count * count / 2 = 80,000 evaluations.
    assert count <= run.simulation.machine.supervisor.steps < 30 * count


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("key", ["P2", "0-P2", "P2*P2@13"])
def test_a_long_user_chain_is_kept_in_order_without_reading_every_key(dialect, key):
    count = 300
    program = program_from(
        f"ZERO: VARIABLE 0; KEY: VARIABLE V$ZERO+({key}); STIR: VARIABLE (X$TRAIL*31+P2)@99991;"
        f" GENERATE 1,,,{count}; ASSIGN 2,AC1; LINK 1,V$KEY;"
        f" GENERATE ,,999,1; UNLINK 1,OUT,ALL; TERMINATE; OUT: NOTE; TERMINATE 1; START {count}",
        dialect,
    )
    run = Reports(program, 2)
    keys = {"P2": lambda n: n, "0-P2": lambda n: -n, "P2*P2@13": lambda n: n * n % 13}
    sign = -1 if dialect == "world" else 1  # GPSS World puts the greatest first
    trail = 0
    for number in sorted(range(1, count + 1), key=lambda n: sign * keys[key](n)):
        trail = (31 * trail + number) % 99991
    assert [row.value for row in run.snapshots[0].savevalues] == [trail]
    # A search for each newcomer would take up to count * count / 2 = 45,000 evaluations.
    assert count <= run.simulation.machine.supervisor.steps < 5 * count


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("order", ["FIFO", "P1"])
def test_members_are_unlinked_by_value_without_reading_every_member(dialect, order):
    # Member n comes at n. They are asked for from the last to the first, one at each time.
    count = 300
    program = program_from(
        f"ZERO: VARIABLE 0; KEY: VARIABLE V$ZERO+2; WANTED: VARIABLE {2 * count + 1}-AC1;"
        f" GENERATE 1,,,{count}; ASSIGN 1,1; ASSIGN 2,AC1; LINK 1,{order};"
        f" GENERATE 1,,{count + 1}; UNLINK 1,OUT,1,V$KEY,V$WANTED; TERMINATE;"
        f" OUT: TEST E P2,V$WANTED; TERMINATE 1; START {count}",
        dialect,
    )
    run = Reports(program, 2)
    assert run.simulation.clock == 2 * count
    assert count <= run.simulation.machine.supervisor.steps < 8 * count


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize(
    "door", ["SEIZE 1", "PREEMPT 1", "ENTER ROOM,2", "ENTER ROOM,P1", "TEST E P1,X1"]
)
@pytest.mark.parametrize("choice", ["BOTH,ONE,TWO", "BOTH,,TWO", "ALL,ONE,TWO,2"])
def test_one_refusal_at_every_door_answers_for_all(dialect, door, choice):
    count = 100
    program = program_from(
        "ROOM: STORAGE 2; ZERO: VARIABLE 0; KEY: VARIABLE V$ZERO+X2;"
        " GENERATE ,,,1; FUNAVAIL 1; ENTER ROOM; ADVANCE 999; TERMINATE;"
        f" GENERATE ,,1,{count}; ASSIGN 1,2; TRANSFER {choice}; ONE: {door}; TERMINATE;"
        " TWO: TEST L V$KEY,0; TERMINATE;"
        f" GENERATE 2; SAVEVALUE 2+,1; TERMINATE 1; START {count}",
        dialect,
    )
    steps = Reports(program, 2).simulation.machine.supervisor.steps
    assert count <= steps < 8 * count
