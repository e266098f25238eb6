"""The sentences that sum an experiment up."""

from dataclasses import replace

import gpss
from gpss.reports.experiment_text import verdict


def test_a_rival_that_gave_no_value_is_not_called_close():
    # With a service of 1 nobody waits, so there is no mean of the waits that are not 0.
    text = "Service EQU 1\n GENERATE 2,,,3\n QUEUE Line\n SEIZE Joe\n DEPART Line\n"
    model = gpss.parse(text + " ADVANCE Service\n RELEASE Joe\n TERMINATE 1\n START 3")
    sweep = gpss.experiment(model, vary={"Service": [3, 1]}, minimise="QX$Line", n=2, jobs=1)
    sweep = replace(sweep, best=replace(sweep.best, contenders=(1,)))
    assert verdict(sweep)[1:] == ["These gave no value of QX$Line to compare: Service=1."]
