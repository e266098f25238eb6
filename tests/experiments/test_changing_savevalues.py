"""Which savevalues an experiment takes for constants, and which for totals that a run changes."""

import pytest

import gpss
from gpss.experiments.measures import measures_for
from gpss.loading import program_of


@pytest.mark.parametrize(
    ("block", "is_changing"),
    [
        ("SAVEVALUE 2+,1", False),
        ("SAVEVALUE 1+,1", True),
        ("SAVEVALUE (XN1@3+1)+,1", True),  # A computed operand may be any savevalue.
    ],
)
def test_a_savevalue_is_changing_if_a_block_may_set_it(block, is_changing):
    model = gpss.parse(f" INITIAL X1,5\n GENERATE 1\n {block}\n TERMINATE 1\n START 3")
    (measure,) = measures_for(program_of(model), ["X1"])
    assert measure.reads_savevalue is is_changing
