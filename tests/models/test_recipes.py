"""Each recipe's model gives the answer that theory gives, and the page shows that very model."""

import math
import re

import numpy as np
import pytest

import gpss
from support import MODELS, ROOT

PAGE = (ROOT / "docs" / "recipes.md").read_text("utf-8")


def stay_with_breakdowns(arrival, service, failure, repair):
    """The mean stay at an M/M/1 server that fails whether it is busy or not."""
    up = repair / (failure + repair)
    return (1 + service * failure / (failure + repair) ** 2) / (service * up - arrival)


def erlang_b(lines, load):
    terms = [load**busy / math.factorial(busy) for busy in range(lines + 1)]
    return terms[-1] / sum(terms)


def stay_at_the_shorter_queue(arrival, service, longest=26):
    """The mean stay by Little's law, from the Markov chain of the two lengths."""
    states = [(first, second) for first in range(longest) for second in range(longest)]
    place = {state: number for number, state in enumerate(states)}
    rates = np.zeros((len(states), len(states)))
    for first, second in states:
        joined = (first + 1, second) if first <= second else (first, second + 1)
        moves = [(joined, arrival), ((first - 1, second), service), ((first, second - 1), service)]
        for target, rate in moves:
            if target in place:
                rates[place[first, second], place[target]] += rate
    balance = (rates - np.diag(rates.sum(axis=1))).T
    balance[0] = 1  # One equation is redundant, and gives way to the sum of the probabilities.
    chances = np.linalg.solve(balance, np.eye(len(states))[0])
    return chances @ np.sum(states, axis=1) / arrival


def share_that_gives_up(arrival, service, patience):
    """Barrer's formula, for an M/M/1 queue with a fixed limit on the wait."""
    load, decay = arrival / service, math.exp(-(service - arrival) * patience)
    return (1 - load) * load * decay / (1 - load**2 * decay)


# The model, the warm-up, the measure, the truth, and the figure that the model and the page give.
ANSWERS = [
    ("breakdowns", 500, "QT$Shop", stay_with_breakdowns(1 / 5, 1 / 2, 1 / 90, 1 / 10), "5.8"),
    ("busy_lines", 50, "N$Lost/N$Call", erlang_b(3, 4 / 2), "0.2105"),
    ("shortest_queue", 200, "QT$Shop", stay_at_the_shorter_queue(1 / 2, 1 / 3), "7.34"),
    ("giving_up", 100, "N$GaveUp/N$Come", share_that_gives_up(1 / 5, 1 / 4, 10), "0.1586"),
    ("batches", 0, "QT$Tray", 2 * (6 - 1) / 2, "5"),
    ("assembly", 0, "QT$Order", 6 + 3 - 1 / (1 / 6 + 1 / 3) + 2, "9"),
    ("shifts", 0, "QT$Letterbox", 16 / 24 * 16 / 2, "5.33"),
    ("arrivals_by_hour", 0, "MX$Came(2,1)", 30, "30"),
    ("arrivals_by_hour", 0, "MX$Came(3,1)", 12, "12"),
    ("time_in_system", 100, "TB$Stay", 1 / (1 / 2 - 1 / 4), "4"),
    ("time_in_system", 100, "Percentile(Stay,95)", 4 * math.log(20), "11.98"),
]


@pytest.mark.parametrize(("name", "warmup", "measure", "truth", "stated"), ANSWERS)
def test_the_model_gives_the_known_answer(name, warmup, measure, truth, stated):
    path = MODELS / f"{name}.gps"
    study = gpss.experiment(path, measures=measure, warmup=warmup, confidence=0.999, jobs=1)
    estimate = study.scenarios[0].measures[measure]
    assert estimate.low < truth < estimate.high
    assert estimate.mean == pytest.approx(truth, rel=0.15)
    assert round(truth, len(stated.partition(".")[2])) == float(stated)
    assert stated in path.read_text("utf-8")
    assert stated in PAGE


@pytest.mark.parametrize("name", sorted({answer[0] for answer in ANSWERS}))
def test_the_page_shows_the_model(name):
    statements = re.sub(r"\A(;.*\n)+\n", "", (MODELS / f"{name}.gps").read_text("utf-8"))
    assert f"```gpss\n; {name}.gps\n{statements}```" in PAGE
