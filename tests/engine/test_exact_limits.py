"""A model may use all that a limit allows, and no more."""

import pytest

import gpss
from gpss.engine.core.faults import Fault
from gpss.engine.core.hooks import Hooks
from gpss.engine.core.supervisor import Supervisor
from support import failure, run

END = "\n TERMINATE\n GENERATE ,,100,1\n TERMINATE 1\n START 1,NP"
# Each model needs exactly 6 of what its limit counts.
MODELS = {
    "transactions": " GENERATE ,,1,1\n SPLIT 4" + END,
    "transactions, used again": " GENERATE 1,,,9\n SPLIT 3" + END,
    "entities": " GENERATE 1,,,6\n QUEUE AC1" + END,
    "entities, in a numeric group": " GENERATE 1,,,6\n JOIN 1,AC1" + END,
    "cells": "Grid MATRIX ,2,2\nMore MATRIX ,1,2\n GENERATE 1" + END,
    "cells, defined again": "Grid MATRIX ,2,2\nGrid MATRIX ,3,2\n GENERATE 1" + END,
}


@pytest.mark.parametrize("title", MODELS)
def test_the_limit_can_be_reached_but_not_passed(title):
    limit = title.split(",")[0]
    assert run(MODELS[title], limits=gpss.Limits(**{limit: 6})).clock == 100
    error = failure(MODELS[title], limits=gpss.Limits(**{limit: 5}))
    assert f"--max-{limit}" in error.help


def test_steps_are_counted_afresh_whenever_the_clock_moves():
    model = " GENERATE 1\n ASSIGN 1,40\nAgain LOOP 1,Again" + END
    assert run(model, limits=gpss.Limits(steps=100)).clock == 100
    assert "--max-steps" in failure(model.replace("40", "400"), limits=gpss.Limits(steps=100)).help


def test_steps_are_counted_afresh_after_a_clear():
    model = " GENERATE ,,,1\n ASSIGN 1,40\nAgain LOOP 1,Again\n TERMINATE 1\n"
    results = run(model + " START 1,NP\n CLEAR\n" * 20 + " START 1", limits=gpss.Limits(steps=100))
    assert results.value("N$Again") == 40


@pytest.mark.parametrize(
    "work", ["COUNT E 1,1,500,0,X", "PLUS Spin()"], ids=["entities searched", "PLUS statements"]
)
def test_work_inside_a_block_counts_as_steps(work):
    spin = "PROCEDURE Spin() BEGIN Turns = 0; WHILE (Turns < 500) DO Turns = Turns + 1; END;"
    model = f"{spin}\n GENERATE ,,1,1\n {work}{END}"
    assert run(model, limits=gpss.Limits(steps=2000)).clock == 100
    assert "--max-steps" in failure(model, limits=gpss.Limits(steps=100)).help


@pytest.mark.parametrize("since", ["the start", "the clock moved", "it was forgiven"])
def test_the_clock_may_stand_still_for_exactly_the_most_steps(since):
    supervisor, moves, clock = Supervisor(gpss.Limits(steps=100), Hooks()), 0, 0.0
    if since == "the clock moved":
        supervisor.steps, moves, clock = 7, 500, 1.0
        supervisor.visit(moves, clock)
    elif since == "it was forgiven":
        supervisor.steps, moves = 7, 500
        supervisor.forgive(moves)
    supervisor.steps += 40
    supervisor.visit(moves + 60, clock)
    with pytest.raises(Fault):
        supervisor.visit(moves + 61, clock)
