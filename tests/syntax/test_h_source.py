"""The source format of GPSS/H, and macros."""

import pytest

import gpss
from gpss.language import language
from gpss.source import Source
from gpss.syntax.cards import Field, card_at
from gpss.syntax.parsers import parse
from support import failure, run


@pytest.mark.parametrize(
    "line",
    [
        "       ADVANCE    5         takes 5, or so",
        "       ADVANCE    5;a comment",
        "\tADVANCE\t5\tit's short",
        "  advance 5",
        " WORK  ADVANCE    5",
        "QUEUE  ADVANCE    5",
        "       ADVANCE    2+_       the sum goes on\n          3",
        "       ADVANCE    5\n       ADVANCE                9 is a comment here",
        "       OPERCOL    40\n       ADVANCE                5",
        "       ADVANCE    5\n       BUFFER     let others go",
        "       ADVANCE    5\n       TERMINATE  1    start again\n       GENERATE   9",
        "       ADVANCE    5\n       SEIZE      LINK\n       RELEASE    LINK",
        "       ADVANCE    5\n QUEUE TEST1\n DEPART TEST1",
        "       ADVANCE    5\n SEIZE PRINTER\n RELEASE PRINTER",
        "       ADVANCE    5\nSEIZE PRINTER\nRELEASE PRINTER",
        "       ADVANCE    5\n QUEUE ORDERS\n SAVEVALUE NOTES,Q(ORDERS)\n DEPART ORDERS",
    ],
)
def test_lines(line):
    assert run(f"  GENERATE ,,,1\n{line}\n  TERMINATE 1\n  START 1", "h").clock == 5


def test_a_blank_after_a_comma_is_pointed_out():
    model = gpss.parse(" GENERATE 18, 6\n TERMINATE 1\n START 1", dialect="h")
    assert "GENERATE 18,6" in model.warnings[0].help
    assert gpss.run(model).clock == 18


def test_an_operand_too_far_right_is_pointed_out():
    model = gpss.parse(f" GENERATE 1\n ADVANCE{' ' * 30}5,2\n TERMINATE 1", dialect="h")
    assert "OPERCOL" in model.warnings[0].help


def test_four_letters_decide_a_long_operation():
    model = gpss.parse(" GENERATE 1\n ADVANSE 2\n TERMINATE 1\n START 1", dialect="h")
    assert model.warnings[0].message == "`ADVANSE` is read as ADVANCE"
    assert gpss.run(model).clock == 3


def test_nothing_after_end_is_read():
    assert run(" GENERATE 1\n TERMINATE 1\n START 1\n END\n START 1\n?", "h").clock == 1


def test_the_report_editor_is_skipped():
    text = " GENERATE 1\n TERMINATE 1\n START 1\n REPORT\nFAC TITLE ,Machines\n OUTPUT\n END"
    model = gpss.parse(text, dialect="classic")
    assert "report editor" in model.warnings[0].message
    assert gpss.run(model).clock == 1


USE = """
USE    STARTMACRO
#C     SEIZE      #A
       ADVANCE    #B         a comment
       RELEASE    #A
       ENDMACRO
"""


@pytest.mark.parametrize("dialect", ["h", "classic", None])
def test_macros(dialect):
    text = f"""{USE}
TWICE  STARTMACRO
USE    MACRO      #A,#B
USE    MACRO      #A,#B*2
       ENDMACRO
1      MATRIX     MX,1,2
       INITIAL    MX1(1,2),4
       GENERATE   1,,,1
       TRANSFER   ,THERE
       ADVANCE    100
USE    MACRO      SAW,MX1(1,2),THERE    a comment, too
TWICE  MACRO      DRILL,10
       TERMINATE  1
       START      1
"""
    results = run(text, dialect)
    assert (results.clock, results.facilities["DRILL"].entries) == (35, 2)


def test_a_macro_fills_in_pictures_and_may_be_named_like_an_operation():
    text = "PRINT STARTMACRO\n PUTPIC (#B)\n#A is *\n ENDMACRO\nPRINT MACRO Width,2+3"
    assert run(text, "h").output == "Width is 5\n"


def test_a_fault_in_a_macro_shows_the_line_that_it_became():
    error = failure(f"{USE} GENERATE 1\nUSE MACRO SAW,&T\n TERMINATE 1", "h")
    assert error.line == 8
    assert "ADVANCE    &T" in str(error)
    assert "the macro `USE` makes this line" in str(error)


def test_advice_on_a_macro_names_its_entities():
    text = "HOLD STARTMACRO\n SEIZE #A\n ENDMACRO\n GENERATE 1\nHOLD MACRO SAW\n TERMINATE 1"
    assert gpss.parse(text).warnings[0].message == "the facility `SAW` is seized but never released"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{USE}USES MACRO A,1", "no macro is named `USES`"),
        ("A STARTMACRO\n ADVANCE 1", "has no ENDMACRO"),
        ("A STARTMACRO\nB STARTMACRO\n ENDMACRO", "has no ENDMACRO"),
        ("A STARTMACRO\nA MACRO\n ENDMACRO\nA MACRO", "more than 20 deep"),
        (" ENDMACRO", "no STARTMACRO"),
        (f"{USE} MACRO A,1", "name of a macro"),
    ],
)
def test_faults_of_macros(text, message):
    assert message in failure(text, "h").message


@pytest.mark.parametrize("family", ["world", "h"])
def test_the_grammar_takes_every_class_of_sna_before_a_star(family):
    def parsed(text):
        (node,) = parse(family, "operands", Field(card_at(Source("", text), 1), 0, len(text)))
        return node

    for name in language(family).classes:
        assert parsed(f"{name.lower()}*2")[:2] == (name, "2")
    assert parsed("QQ*2").operator == "*"
