"""Runs the hand-traced models of cases/, and sees that they use the whole language."""

import re
from pathlib import Path

import pytest
from engine.world.cases import CASES

import gpss
from gpss.language import language
from support import failure, run

PASSING = [case for case in CASES if not case.fault]
FAILING = [case for case in CASES if case.fault]
WORLD = language("world")
# The SHOW lets a model of definitions alone be run.
OPTIONS = {"commands": ["SHOW 0"], "folder": Path(__file__).with_name("cases")}


@pytest.mark.parametrize("case", PASSING, ids=lambda case: case.title)
def test_result(case):
    assert case.values or case.journal
    results = run(case.model, **OPTIONS)
    for expression, expected in case.values:
        close = pytest.approx(expected, abs=1e-6) if isinstance(expected, float) else expected
        assert results.value(expression) == close, expression
    journal = " ".join(" ".join(results.journal).split())
    for words in case.journal:
        assert words in journal


@pytest.mark.parametrize("case", FAILING, ids=lambda case: case.title)
def test_fault(case):
    line, time, transaction, words = case.fault
    error = failure(case.model, limits=gpss.Limits(steps=20_000), **OPTIONS)
    assert words in error.message
    assert error.line == line
    if time:
        who = f"transaction {transaction}, " if transaction != "0" else ""
        assert error.notes[0].startswith(f"at time {time}, {who}block ")


def _code(cases):
    return re.sub(r"^;> .*|;! .*", "", "\n".join(case.model for case in cases), flags=re.M).upper()


def _statements():
    """The verb, the operator and the operands of each line, with brackets and strings emptied."""
    for line in _code(PASSING).splitlines():
        line = re.sub(r'"[^"]*"', "_", line).partition(";")[0]
        while re.search(r"\([^()]*\)", line):
            line = re.sub(r"\([^()]*\)", "_", line)
        words = line.split()
        words = words if words[:1] and words[0] in WORLD.verbs else words[1:]
        if words and (verb := WORLD.verbs.get(words[0])):
            operator = words.pop(1) if words[2:] and words[1] in verb.operators else ""
            yield verb, operator, "".join(words[1:]).split(",")


def test_each_block_and_command_is_used_with_each_operand_and_keyword():
    synonyms = {"BUFFER", "YIELD"}
    wanted, used = set(), set()
    for verb in WORLD.verbs.values():
        wanted.add((verb.name,))
        for letter, operand in zip("ABCDEFGH", verb.operands, strict=False):
            if operand.meaning != "ignored":
                words = set(operand.keywords) - synonyms - {operand.default}
                wanted |= {(verb.name, letter), *((verb.name, letter, word) for word in words)}
    for verb, _, operands in _statements():
        used.add((verb.name,))
        for letter, text in zip("ABCDEFGH", operands, strict=False):
            used |= {(verb.name, letter), (verb.name, letter, text)} if text else set()
    assert sorted(wanted - used) == []


def test_each_sna_is_used():
    code = _code(PASSING)
    patterns = {
        name: rf"\b{name}\b" if row.is_atomic else rf"\b{name}([$*]|\d+\b)"
        for name, row in WORLD.attributes.items()
    }
    assert [name for name, pattern in patterns.items() if not re.search(pattern, code)] == []


def test_each_procedure_is_used():
    """Refused ones count in a case that fails. tests/randomness covers the distributions."""
    code = {True: _code(FAILING), False: _code(PASSING)}
    unused = [
        name
        for name, row in WORLD.procedures.items()
        if row.group != "distribution"
        and not re.search(rf"\b{name}\(", code[row.group == "external"])
    ]
    assert unused == []
