"""What the editor and the experiment's form make of what is typed."""

from pathlib import Path

import pytest

from gpss.studio.asking import Form
from gpss.studio.live_run import Tail
from gpss.studio.messages import ModelText
from gpss.studio.reviewing import help_for, review


def reviewed(text):
    return review(ModelText(text, "model.gps", Path()))


def test_a_mistake_has_its_place_and_its_fix():
    found = reviewed(" GENERATE 5\n SIEZE Clerk\n TERMINATE 1\n")
    problem = found.problems[0]
    assert (problem.line, problem.start, problem.end, found.outline) == (2, 1, 6, None)
    assert "SEIZE" in problem.advice
    assert (1, 1, 9, "verb") in found.colours


def test_a_fault_of_our_own_is_shown_as_a_problem(monkeypatch):
    monkeypatch.setattr("gpss.studio.reviewing.diagram_columns", None)
    found = reviewed(" GENERATE 5\n TERMINATE 1\n")
    assert ([problem.severity for problem in found.problems], found.outline) == (["error"], None)


@pytest.mark.parametrize("head", ["", "         SIMULATE\n"])
def test_what_is_named_outright_is_offered_in_each_dialect(head):
    blocks = ["GENERATE 5", "SEIZE CLERK", "QUEUE 3", "QUEUE P1", "SAVEVALUE SOLD+,1", "TERMINATE"]
    outline = reviewed(head + "".join(f"         {block}\n" for block in blocks)).outline
    assert outline.watches[:2] == ["Q3", "FR$CLERK"]
    assert outline.watches[2:] in (["X$SOLD"], ["XF$SOLD"])
    assert "QT3" in outline.measures


@pytest.mark.parametrize(
    ("line", "form"),
    [
        ("   seize  Clerk", "SEIZE A"),
        ("Again SEIZE", "SEIZE A"),
        ("Queue SEIZE Clerk", "SEIZE A"),
        ("  SEIZE Queue", "SEIZE A"),
        ("; SEIZE takes it", None),
        ("* SEIZE takes it", None),
        ("", None),
    ],
)
def test_help_is_for_the_verb_of_the_line(line, form):
    found = help_for(line, "world")
    assert (found and found.form) == form


def test_the_form_gives_the_command():
    form = Form(["AC1"], ["Pumps", "Gap"], ["1..4", "2, 2.5"], "10", "Auto")
    assert form.command("a.gps").replace("'", "") == (
        "gpss experiment a.gps --measure AC1 -n 10 --vary Pumps=1..4 --vary Gap=2,2.5 --warmup auto"
    )


@pytest.mark.parametrize(
    "fields",
    [
        {"names": ["A", ""]},
        {"names": ["A", ""], "values": ["1,x", ""]},
        {"names": ["A", ""], "values": ["inf", ""]},
        {"names": ["A", "A"], "values": ["1", "2"]},
        {"replications": "1"},
        {"replications": "many"},
        {"warmup": "-1"},
    ],
)
def test_a_form_that_makes_no_sense_is_refused(fields):
    with pytest.raises(ValueError, match=r"\w"):
        Form(**fields).plan()


def test_a_tail_keeps_only_the_end_and_says_so():
    tail = Tail(10)
    for number in range(1000):
        tail.add(f"{number}\n")
    assert str(tail).splitlines()[1:] == ["998", "999"]
