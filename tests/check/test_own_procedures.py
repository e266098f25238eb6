"""A model's own procedure is not taken for the library's procedure of the same name."""

import pytest

import gpss


@pytest.mark.parametrize(
    ("procedure", "gap", "clock"),
    [
        ("Fix() RETURN 5.5;", "(Fix())", 5.5),
        ("Fix(Cost) RETURN -Cost;", "(Fix(2-7))", 5),
        ("Normal(Size) RETURN Size;", "(Normal(5))", 5),
        ("Normal(Low,More) RETURN Low+More;", "(Normal(5,5))", 10),
        ("Log(Any) RETURN 4;", "(Log(RN1))", 4),
        ("Exponential(Size) RETURN 0;", "3,(Exponential(1))", 3),
    ],
)
def test_it_runs_with_no_warning(procedure, gap, clock):
    model = gpss.parse(f"PROCEDURE {procedure}\n GENERATE {gap}\n TERMINATE 1\n START 1")
    assert (gpss.run(model).clock, model.warnings) == (clock, ())
