"""The engine's scan gives what a plain, slow scanner gives, on generated models.

The environment variable GPSS_TEST_MODELS multiplies the number of models, for a longer search.
"""

import os
from functools import cache

import pytest
from engine.generated import STAGES, generated_model
from engine.plain_scanner import PlainScanner
from engine.tracing import traced_run

from support import run

SCALE = int(os.environ.get("GPSS_TEST_MODELS", "1"))

# A mutation run makes each comparison many times, and need not repeat the slow half of it.
plainly_run = cache(PlainScanner)


def _assert_same_moves(text, dialect, plain):
    moves = [(move.time, move.transaction, move.block) for move in traced_run(text, dialect)[0]]
    for at, (move, expected) in enumerate(zip(moves, plain.moves, strict=False)):
        before = plain.moves[max(0, at - 12) : at]
        assert move == expected, f"(time, transaction, block) after {before} in\n{_listed(plain)}"
    assert len(moves) == len(plain.moves)


def _listed(plain):
    return "\n".join(
        f"{number:3} {line.label:8}{line.verb} {line.word} {','.join(line.operands).rstrip(',')}"
        for number, line in plain.blocks.items()
    )


def _assert_same_results(results, plain):
    assert results.clock == plain.clock
    for name, value in results.savevalues.items():
        assert value == plain.values[f"X${name}"], name
    for row in results.blocks:
        assert (row.entries, row.current) == (plain.entries[row.number], plain.contents[row.number])
    period = plain.clock - plain.period_start
    for name, row in results.facilities.items():
        entity = plain.entities[name]
        assert row.entries == entity.entries
        assert row.utilisation * period == pytest.approx(entity.area, abs=1e-9)
        assert row.owner == (entity.owner.number if entity.owner else 0)
        assert row.interrupted == len(entity.claims)
    for name, row in (results.storages | results.queues | results.user_chains).items():
        entity = plain.entities[name]
        assert (row.content, row.entries) == (entity.content, entity.entries), name
        assert row.maximum == entity.maximum, name
        assert row.mean_content * period == pytest.approx(entity.area, abs=1e-9), name
    for name, row in results.queues.items():
        assert row.zero_entries == plain.entities[name].zero_entries
    table = results.tables["STAYS"]
    assert table.entries == len(plain.stays)
    assert table.mean * table.entries == pytest.approx(sum(plain.stays))


def _compare(text, dialect):
    """An untraced run comes first, since tracing may turn the engine's short cuts off."""
    plain = plainly_run(text)
    try:
        _assert_same_results(run(text, dialect), plain)
    except AssertionError:
        _assert_same_moves(text, dialect, plain)  # which shows where the two part
        raise


@pytest.mark.parametrize("seed", range(120 * SCALE))
def test_mixed_subjects(seed):
    dialect = "classic" if seed % 8 == 7 else "h"
    _compare(generated_model(seed, dialect), dialect)


@pytest.mark.parametrize("seed", range(3 * SCALE))
@pytest.mark.parametrize("subject", STAGES)
def test_long_lines(subject, seed):
    subjects = [subject, ["facilities", "storages", "groups"][seed % 3]]
    _compare(generated_model(seed, "h", subjects=subjects, crowd=40, period=30), "h")


@pytest.mark.parametrize("seed", range(1000, 1000 + 10 * SCALE))
def test_a_trace_shows_the_same_moves(seed):
    text = generated_model(seed, "h")
    _assert_same_moves(text, "h", plainly_run(text))
