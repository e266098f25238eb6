"""A simulation that is restarted for each replication gives what a new one for each gives."""

import pytest
from engine.generated import generated_model

import gpss
from gpss.experiments import trials


@pytest.mark.parametrize("dialect", ["world", "h", "classic"])
@pytest.mark.parametrize("seed", range(4))
def test_nothing_leaks_between_replications(dialect, seed, monkeypatch):
    model = gpss.parse(generated_model(seed, dialect, crowd=15, period=60), dialect=dialect)
    options = {"n": 4, "jobs": 1, "warmup": 10 * (seed % 2), "antithetic": seed > 1}
    reused = gpss.experiment(model, **options).to_json()
    monkeypatch.setattr(trials._Trial, "is_worth_keeping", lambda self: False)
    assert gpss.experiment(model, **options).to_json() == reused


def test_service_levels_start_afresh_in_each_replication(queue, monkeypatch):
    flags = "-n 4 --set Length=60 --measure Percentile(Line,90) --measure Within(Line,1)"
    reused = queue.json(flags)
    monkeypatch.setattr(trials._Trial, "is_worth_keeping", lambda self: False)
    assert queue.json(flags) == reused


def test_a_model_is_linked_once_for_each_scenario(queue, monkeypatch):
    links, link = [], trials._Trial.__init__
    monkeypatch.setattr(trials._Trial, "__init__", lambda *given: links.append(link(*given)))
    queue.json("-n 5 --set Length=20 --vary Desks=1,2")
    assert len(links) == 2
