"""Runs the hand-traced models of the case files, which cases.py reads."""

import pytest
from engine.cases import CASES, log_of

import gpss
from support import failure, run

PASSING = [case for case in CASES if not case.fault]
FAILING = [case for case in CASES if case.fault]


def _options(case):
    # The last command lets a model of definitions alone be run.
    commands = ["SHOW 0"] if case.dialect == "world" else []
    return {"dialect": case.dialect, "commands": commands, "folder": case.folder}


def _is_meant(diagnostic, words):
    """Whether the words are the diagnostic's code or a part of its message."""
    return words in diagnostic.message or words == diagnostic.code


@pytest.mark.parametrize("case", PASSING, ids=lambda case: case.title)
def test_result(case):
    assert case.values or case.journal or case.warnings, "the case expects nothing"
    results = run(case.model, **_options(case))
    for expression, expected in case.values:
        value = log_of(results, case.dialect) if expression == "Log" else results.value(expression)
        close = pytest.approx(expected, abs=1e-6) if isinstance(expected, float) else expected
        assert value == close, expression
    printed = " ".join(" ".join([*results.journal, results.output]).split())
    for words in case.journal:
        assert words in printed
    for words in case.warnings:
        model = gpss.parse(case.model, **_options(case))
        assert any(_is_meant(each, words) for each in (*model.warnings, *results.warnings))


@pytest.mark.parametrize("case", FAILING, ids=lambda case: case.title)
def test_fault(case):
    line, time, transaction, words = case.fault
    error = failure(case.model, limits=gpss.Limits(steps=20_000), **_options(case))
    assert _is_meant(error, words), error.message
    assert error.line == line
    if time:
        who = f"transaction {transaction}, " if transaction != "0" else ""
        assert error.notes[0].startswith(f"at time {time}, {who}block ")
