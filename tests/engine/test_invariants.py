"""Generated models keep their transactions, their clock, their capacities and their integrals."""

from collections import Counter

import pytest
from engine.tracing import traced_run
from hypothesis import given, settings
from hypothesis import strategies as st

CAPACITY = 3
END = 60.5
# Each holds only what it gives back, so that no model can fail. `{0}` is a time, `{1}` an entity's
# number, `{2}` a count of units and `{3}` a label.
STAGES = [
    "ADVANCE {0}",
    "QUEUE {1},{2}; ADVANCE {0}; DEPART {1},{2}",
    "QUEUE {1}; SEIZE {1}; DEPART {1}; ADVANCE {0}; RELEASE {1}",
    "QUEUE {1}; ENTER {1},{2}; DEPART {1}; ADVANCE {0}; LEAVE {1},{2}",
    "ENTER {1},{2}; SEIZE {1}; ADVANCE {0}; RELEASE {1}; LEAVE {1},{2}",
    "PREEMPT {1}; ADVANCE {0}; RETURN {1}",
    "PREEMPT {1},PR; ADVANCE {0}; RETURN {1}",
    "SEIZE 1; ADVANCE 1; PREEMPT 2,PR; ADVANCE {0}; RETURN 2; RELEASE 1",
    "FUNAVAIL {1}; ADVANCE {0}; FAVAIL {1}",
    "SUNAVAIL {1}; ADVANCE {0}; SAVAIL {1}",
    "GATE SNF {1}; ENTER {1}; ADVANCE {0}; LEAVE {1}",
    "TEST L Q{1},{2}; LOGIC I {1}",
    "PRIORITY {2}; BUFFER",
    "TRANSFER .5,,{3}; ADVANCE {0}; {3} BUFFER",
    "SPLIT {2},{3}; ADVANCE {0}; {3} BUFFER",
    "SPLIT 1,{3}; ADVANCE {0}; {3} GATHER 2",
    "LINK {1},FIFO,{3}; {3} ADVANCE {0}; UNLINK {1},{3},1",
]
stages = st.tuples(
    st.sampled_from(STAGES),
    st.sampled_from(["0", "1", "4", "3,2"]),
    st.integers(1, 2),
    st.integers(1, CAPACITY),
)
segments = st.tuples(
    st.sampled_from(["3", "5", "4,3", "7,6"]), st.integers(0, 2), st.lists(stages, max_size=4)
)


def _model(parts):
    lines = []
    for arrivals, priority, chosen in parts:
        lines.append(f"GENERATE {arrivals},,8,{priority}")
        for stage, *operands in chosen:
            lines += stage.format(*operands, f"AT{len(lines)}").split("; ")
        lines.append("TERMINATE")
    lines += [f"GENERATE {END}", "TERMINATE 1"]
    head = [f"{name} EQU {number}" for number, name in enumerate(("ONE", "TWO"), 1)]
    tail = [f"ONE STORAGE {CAPACITY}", f"TWO STORAGE {CAPACITY}", "START 1"]
    return "\n".join(
        line if line.startswith(("AT", "ONE", "TWO")) else f" {line}"
        for line in (*head, *lines, *tail)
    )


def _stays(moves, blocks):
    """The sum of the stays in each entity, and its greatest content, from the block entries."""
    kinds = {"QUEUE": "DEPART", "ENTER": "LEAVE", "SEIZE": "RELEASE"}
    joined, total, content, greatest = {}, Counter(), Counter(), Counter()
    for move in moves:
        block = blocks[move.block - 1]
        for joining, leaving in kinds.items():
            if block.verb in (joining, leaving):
                number, units = map(int, (block.operands + ",1").split(",")[:2])
                entity = (joining, number)
                if block.verb == joining:
                    joined[entity, move.transaction] = (move.time, units)
                    content[entity] += units
                    greatest[entity] = max(greatest[entity], content[entity])
                else:
                    total[entity] += units * (move.time - joined.pop((entity, move.transaction))[0])
                    content[entity] -= units
    for (entity, _), (since, units) in joined.items():
        total[entity] += units * (END - since)
    return total, greatest


@pytest.mark.parametrize("dialect", ["world", "h"])
@settings(max_examples=80, derandomize=True, database=None, deadline=None)
@given(parts=st.lists(segments, min_size=1, max_size=3))
def test_invariants(dialect, parts):
    text = _model(parts)
    if dialect == "h":
        text = text.replace("EQU 1", "EQU 1,S").replace("EQU 2", "EQU 2,S")
    moves, end = traced_run(text, dialect)
    blocks = end.blocks

    clocks = [move.time for move in moves]
    assert clocks == sorted(clocks)
    assert end.clock == END

    balance = 0
    for move in moves:
        block = blocks[move.block - 1]
        copies = int(block.operands.split(",")[0]) if block.verb == "SPLIT" else 0
        balance += copies + (block.verb == "GENERATE") - (block.verb == "TERMINATE")
    assert sum(block.current for block in blocks) == balance
    assert all(block.current >= 0 for block in blocks)

    total, greatest = _stays(moves, blocks)
    for verb, rows in (("QUEUE", end.queues), ("ENTER", end.storages)):
        for row in rows.values():
            assert row.mean_content * END == pytest.approx(total[verb, row.number], abs=1e-9)
            assert row.maximum == greatest[verb, row.number]
    # Block entries do not show when an owner is ousted.
    for row in () if "PREEMPT" in text or "FUNAVAIL" in text else end.facilities.values():
        assert row.utilisation * END == pytest.approx(total["SEIZE", row.number], abs=1e-9)
        assert greatest["SEIZE", row.number] <= 1
    assert all(0 <= row.content <= row.maximum <= CAPACITY for row in end.storages.values())
    assert all(0 <= row.utilisation <= 1 + 1e-12 for row in end.facilities.values())
