"""A seed gives the replications that it gave in the first release.

The figures were printed by that release. They pin which substream serves each place that draws.
"""

import pytest

import gpss
from support import MODELS

# Draws in a procedure, a function, a variable, a block, a table and a command.
EVERY_PLACE = """
PROCEDURE Work(Mean) RETURN Exponential(3,0,Mean);
Size    FUNCTION  RN2,D3
0.2,1/0.7,2/1,5
Pause   FVARIABLE Uniform(4,0,2)
Noise   TABLE     (M1+Normal(5,0,1)),0,5,4
Shift   EQU       (Uniform(6,0,1))
        GENERATE  10,5
        QUEUE     Line
        SEIZE     Clerk
        DEPART    Line
        ADVANCE   (Work(FN$Size)+Shift)
        ADVANCE   V$Pause
        TRANSFER  0.3,,Done
        ADVANCE   V$Pause,0
        ADVANCE   FN$Size
Done    RELEASE   Clerk
        TABULATE  Noise
        TERMINATE 1
        START     30
"""
STUDIES = {
    "every place": (None, "TB$Noise", {}),
    "another seed": (None, "QT$Line", {"seed": 2**40 + 7}),
    "antithetic": (None, "AC1", {"antithetic": True}),
    "warm-up": (None, "FR$Clerk", {"warmup": 50}),
    "batches": (None, "QA$Line", {"method": "batches"}),
    "independent": ("two_machines", "AC1", {"vary": {"Longest": [1, 0]}, "independent": True}),
    "h": ("barber_schriber", "FR$Joe", {"dialect": "h"}),
    "classic": ("barber_schriber", "FR$Joe", {"dialect": "classic"}),
}
RELEASED = {
    "every place": (8.780211398604559, 3.2993871301518327),
    "another seed": (1.6215878649418647, 1.4698243568765286),
    "antithetic": (309.6171828563614, 3.2734090727585703),
    "warm-up": (683.305232511062, 101.38396366589693),
    "batches": (0.009566505905265867, 0.022555856381960438),
    "independent": (5.5642630306396565, 2.2218882680062317),
    "h": (841.0219721014965, 55.71617299431133),
    "classic": (842.0138888888889, 62.46411006567127),
}


def mean_and_deviation(name):
    example, measure, options = STUDIES[name]
    options = dict(options)
    dialect = options.pop("dialect", None)
    path = MODELS / f"{example}.gps"
    model = gpss.load(path, dialect=dialect) if example else gpss.parse(EVERY_PLACE)
    experiment = gpss.experiment(model, measures=[measure], n=6, jobs=1, **options)
    estimate = experiment.scenarios[-1].measures[measure]
    return estimate.mean, estimate.stdev


@pytest.mark.parametrize("name", STUDIES)
def test_the_seed_gives_the_released_replications(name):
    assert mean_and_deviation(name) == pytest.approx(RELEASED[name], rel=1e-12)
