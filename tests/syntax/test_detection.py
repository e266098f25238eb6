"""Telling the dialect from the text."""

import pytest

import gpss
from gpss.language import language
from gpss.source import Source
from gpss.syntax import detect_dialect
from support import failure

PLAIN = " GENERATE 5\n TERMINATE 1\n START 1\n"


def dialect_of(text):
    return detect_dialect(Source("model", text))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        f" SIMULATE\n{PLAIN}",
        f"{PLAIN} END",
        f" SIMULATE\n ADVANCE (Exponential(1,0,5))\n{PLAIN} END",
        f" SIMULATE\n ADVANCE (2#3)\n{PLAIN} END",
        f" SIMULATE\nA_LONG_LABEL ADVANCE 1\n{PLAIN} END",
        "10 SIMULATE\n20 GENERATE 5\n30 TERMINATE 1\n40 END",
        "SIMULATE\nGENERATE 5\nTERMINATE 1\nEND",
        f"* LET &N=Q(LINE)\n; PUTPIC\n{PLAIN}",
        f"PROCEDURE Half(X) BEGIN\n IF (X>1) THEN RETURN X/2;\n END;\n{PLAIN}",
        f"OK BVARIABLE (Q$A>1)&F$B\n{PLAIN}",
        f"OK BVARIABLE Q$A>1 &F$B\n{PLAIN}",
        f' SAVEVALUE 1,"a &b Q(x)"\n{PLAIN}',
        f"10 DESK STORAGE 2\n{PLAIN}",
        f" SIMULATE\nT MATRIX ,2,2\n{PLAIN} END",
        f" SIMULATE\nMEAN EQU 2.5\n{PLAIN} END",
        f' SIMULATE\n INCLUDE "more.txt"\n{PLAIN} END',
        f" SIMULATE\n SAVEVALUE 1,XN1\n{PLAIN} END",
        f"{PLAIN} List of results follows",
        f"Pop INTEGRATE (Pop/10)\n{PLAIN}Pop INTEGRATE (Pop/20)\n START 1",
    ],
)
def test_world(text):
    assert dialect_of(text) == "world"


@pytest.mark.parametrize(
    "text",
    [
        f" SIMULATE\n{PLAIN} END",
        " SIMULATE\n GENERATE 5 customers come\n TERMINATE 1",
        f" INTEGER &I\n{PLAIN}",
        f"INTEGER &I\n{PLAIN}",
        f" VCHAR*8 &S\n{PLAIN}",
        f" ADVANCE RVEXPO(1,5)\n{PLAIN}",
        f" TEST L Q(LINE),5\n{PLAIN}",
        f" STORAGE S1,2/S2,3\n{PLAIN}",
        f" GENERATE 5,,,,,2PH\n{PLAIN}",
        f" GENERATE 5,,,,,2,F\n{PLAIN}",
        f" SAVEVALUE 1,2,XL\n{PLAIN}",
        f" INITIAL X1,2/X2,3\n{PLAIN}",
        f"T MATRIX MH,2,2\n{PLAIN}",
        f"LINE EQU 2,Q\n{PLAIN}",
        f"1 FUNCTION RN1,D2\n.5,1/1,2\n{PLAIN}",
        f"{PLAIN} PUTPIC LINES=2\n 10 GENERATE Normal(1)\nPROCEDURE A(",
        f"KEY ADVANCE 1\n{PLAIN}KEY ADVANCE 2\n START 1",
        f"//RUN JOB 1\n{PLAIN}",
        f"M STARTMACRO\n SEIZE DESK#A1\n ENDMACRO\n{PLAIN}",
    ],
)
def test_h(text):
    assert dialect_of(text) == "h"


@pytest.mark.parametrize(
    ("dialect", "line", "other"),
    [
        ("world", " ADVANCE Q(LINE)", "h"),
        ("world", " ADVANCE (2*3)", "h"),
        ("h", " ADVANCE (Uniform(1,2,3))", "world"),
        ("classic", " PRIORITY 200", "h"),
    ],
)
def test_an_error_names_the_dialect_that_has_none(dialect, line, other):
    error = failure(f" GENERATE 5\n{line}\n TERMINATE 1", dialect)
    assert f"`--dialect {other}`" in error.notes[-1]


@pytest.mark.parametrize("line", [" TRANSFER ,NOWHERE", " ADVANCE COST\nCOST VARIABLE 3"])
def test_no_other_dialect_is_offered_for_a_plain_mistake(line):
    assert not failure(f" GENERATE 5\n{line}\n TERMINATE 1").notes


def test_the_title_names_the_dialect():
    assert "(GPSS/H dialect)" in gpss.run(gpss.parse(f" SIMULATE\n{PLAIN} END")).report


@pytest.mark.parametrize("name", language("h").classes)
def test_any_sna_in_brackets_marks_h(name):
    assert dialect_of(f" GENERATE 1\n SAVEVALUE 1,{name}(POOL)\n TERMINATE 1\n START 1") == "h"
