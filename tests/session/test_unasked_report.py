"""A model that asks for no report still has one, whose events chains are read only on demand."""

import json
import pickle

import pytest

import gpss

MODEL = "GENERATE 5\nTERMINATE 1\nSTART 2,NP"


@pytest.mark.parametrize("is_pickled", [False, True])
def test_it_lists_the_next_arrival(is_pickled):
    results = gpss.run(gpss.parse(MODEL))
    if is_pickled:
        results = pickle.loads(pickle.dumps(results))
    [arrival] = results.snapshots[0].future_events
    assert (arrival.number, arrival.due) == (3, 15)


def test_its_json_is_that_of_a_report_that_was_asked_for():
    texts = (MODEL, MODEL.removesuffix(",NP"))
    unasked, asked = (json.loads(gpss.run(gpss.parse(text)).to_json()) for text in texts)
    assert unasked["reports"] == asked["reports"]
