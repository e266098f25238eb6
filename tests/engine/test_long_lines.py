"""Long lines are searched in bulk, which must give just what trying everyone would give."""

import os

import pytest
from engine.generated import CHOICES, STAGES, generated_model
from engine.meddling import FAMILIES, NEVER, Reports, meddled_model, program_from

import gpss
from gpss.loading import program_of

SCALE = int(os.environ.get("GPSS_TEST_MODELS", "1"))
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


def assert_same_either_way(text, dialect, long_line):
    program = program_of(gpss.parse(text, dialect=dialect))
    assert Reports(program, long_line).snapshots == Reports(program, NEVER).snapshots, text


@pytest.mark.parametrize("seed", range(12 * SCALE))
@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("family", FAMILIES)
def test_models_with_meddlers_give_the_same_reports_either_way(family, dialect, seed):
    assert_same_either_way(meddled_model(family, seed, dialect), dialect, seed % 3)


@pytest.mark.parametrize("seed", range(8 * SCALE))
@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("subject", ["conditions", "alternatives", "storages", "chains"])
def test_generated_models_give_the_same_reports_either_way(dialect, subject, seed, monkeypatch):
    more = MORE_STAGES.get(subject, [])
    if dialect == "world":  # which wants brackets round an expression
        more = [stage.replace("P1@2+1", "(P1@2+1)") for stage in more]
    monkeypatch.setitem(STAGES, subject, STAGES[subject] + 2 * more)
    monkeypatch.setitem(CHOICES, "cell", ["1", "2"])
    other = ["groups", "priorities", "preemption", "availability"][seed % 4]
    text = generated_model(seed, dialect, subjects=[subject] * 4 + [other], crowd=40)
    assert_same_either_way(text, dialect, seed % 3)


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
    [snapshot] = Reports(program_of(gpss.parse(text)), long_line).snapshots
    assert [row.value for row in snapshot.savevalues if row.name == "ORDER"] == [order]


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("traces_all", [True, False])
def test_a_trace_shows_every_refusal(dialect, traces_all):
    # Five wait, and the savevalue changes three times without letting them pass.
    program = program_from(
        f"GENERATE ,,1,5; {'BUFFER' if traces_all else 'TRACE'}; TEST E X1,9; TERMINATE;"
        " GENERATE 2,,,3; SAVEVALUE 1+,1; LOGIC I 1; TERMINATE; GENERATE 9; TERMINATE 1; START 1",
        dialect,
    )
    assert sum(not move.entered for move in Reports(program, 0, traces_all).moves) == 5 + 3 * 5


@pytest.mark.parametrize("dialect", ["world", "h"])
@pytest.mark.parametrize("long_line", [0, NEVER])
def test_a_demand_that_outgrows_the_storage_is_a_fault_as_soon_as_it_is_searched(
    dialect, long_line
):
    # A unit is freed at 2, 4 and so on, which is never enough. The demand grows at 11.
    program = program_from(
        "ROOM: STORAGE 40; INITIAL X1,40; GENERATE ,,,1; ENTER ROOM,40; BACK: ADVANCE 2;"
        " LEAVE ROOM; TRANSFER ,BACK; GENERATE ,,1,5; ENTER ROOM,X1; TERMINATE;"
        " GENERATE 11; SAVEVALUE 1,41; TERMINATE 1; START 2",
        dialect,
    )
    with pytest.raises(gpss.GpssError) as raised:
        Reports(program, long_line)
    [fault] = raised.value.diagnostics
    assert (fault.code, fault.notes[0].partition(",")[0]) == ("bad-demand", "at time 12")


def test_a_string_among_the_members_hides_none_of_them_from_unlink():
    # Members 1 to 12 hold their numbers, but 6 holds a word. Each number is asked for once.
    program = program_from(
        'GENERATE 1,,,12; ASSIGN 1,AC1; TEST E P1,6,ON; ASSIGN 1,"six"; ON: LINK 1,FIFO;'
        " GENERATE 1,,27,12; UNLINK 1,OUT,1,1,((AC1*5)@13); TERMINATE 1;"
        " OUT: SAVEVALUE 1+,P1; TERMINATE; GENERATE 99; TERMINATE 1; START 13",
        "world",
    )
    [snapshot] = Reports(program, 0).snapshots
    assert [row.value for row in snapshot.savevalues] == [12 * 13 / 2 - 6]
