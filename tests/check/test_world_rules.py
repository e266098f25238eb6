"""The rules of GPSS World's Reference Manual for blanks, operands and functions.

A model that GPSS World would refuse still runs, with a warning, if it has a plain meaning.
"""

import pytest

import gpss
from gpss.loading import program_of
from support import failure, run

NAMES = "Gap EQU 2\nTwice FUNCTION 1,D1\n1,2\n"


def model_with(line, dialect="world"):
    opening = NAMES if dialect == "world" else ""
    text = f"{opening} GENERATE 1\n TEST E 1,1,Out\n{line}\nOut TERMINATE 1\n START 1"
    return gpss.parse(text, dialect=dialect)


def codes(model):
    """The codes of the warnings that are about one statement, and not the model as a whole."""
    whole_model = ("dead-end", "unreachable-block", "unpaired-block")
    return [row.code for row in model.warnings if row.code not in whole_model]


@pytest.mark.parametrize(
    ("written", "operands", "warnings"),
    [
        ("GENERATE 8 4", "8,4", []),
        ("GENERATE 8   Gap ; apart", "8,Gap", []),
        ("ASSIGN Kind 1", "Kind,1", []),
        ("ASSIGN Kind -1", "Kind,-1", []),
        ("SAVEVALUE Total+ (1 + 2)", "Total+,(1 + 2)", []),
        ("TEST E X1 1 Out", "X1,1,Out", []),
        ("TRANSFER .3 Out Out", ".3,Out,Out", []),
        ("ADVANCE 4 2  * a remark", "4,2", []),
        ("ADVANCE 4,2, ; nothing follows", "4,2", []),
        ("GENERATE 8, 4", "8,,4", ["blank-skips-operand"]),
        ("GENERATE 8 ,4", "8,,4", ["blank-skips-operand"]),
        ("TRANSFER .3, Out", ".3,,Out", ["blank-skips-operand"]),
        ("ADVANCE 10 -3", "10,-3", ["blank-ends-operand"]),
        ("ADVANCE 10 out", "10,out", ["blank-ends-operand"]),
        ("ASSIGN 1,5 Twice", "1,5,Twice", []),
        # GPSS World would refuse these, or fail on them.
        ("ADVANCE 8, 4", "8,4", ["blank-skips-operand"]),
        ("GENERATE ,,, 1", ",,,1", ["blank-skips-operand"]),
        ("TRANSFER , Out", ",Out", ["blank-skips-operand"]),
        ("PREEMPT Desk, PR", "Desk,PR", ["blank-skips-operand"]),
        ("ADVANCE 5 minutes", "5", ["unmarked-comment"]),
        ("ADVANCE 5 2 each way", "5", ["unmarked-comment"]),
        ("ASSIGN 1,5 weight", "1,5", ["unmarked-comment"]),
        ("ADVANCE 5 ± 2", "5", ["blank-ends-operand"]),
    ],
)
def test_a_blank_ends_an_operand(written, operands, warnings):
    model = model_with(f" {written}")
    assert ",".join(program_of(model).blocks[2].origin.operands) == operands
    assert [code for code in codes(model) if code.startswith(("blank", "unmarked"))] == warnings


def test_a_skipped_operand_changes_the_run():
    assert run(" GENERATE 6, 1\n TERMINATE 1\n START 3,NP").clock == 13  # at 1, 7 and 13


def test_a_rejected_reading_leaves_no_name_behind():
    assert "MINUTES" not in program_of(model_with(" QUEUE Line minutes")).names


def test_blanks_in_commands():
    text = "Cut FUNCTION 2 D2\n1,5/2,7\n INITIAL X1 3\n SHOW FN$Cut+X1"
    assert run(text).journal == ("10",)
    assert run(text, set={"X1": 4}).journal == ("11",)


@pytest.mark.parametrize(
    ("line", "code"),
    [
        (" ALTER Club,ALL,1,9,,5", "ignored-operand"),
        (" ALTER MAX Club,ALL,1,9", "ignored-operand"),
        (" ALTER MIN Club,ALL,1,9,2,5", "ignored-operand"),
        (" ALTER Club,ALL,1,9,PR", "world-refuses"),
        (" REMOVE MIN Club", "ignored-operand"),
        (" REMOVE G Sizes,,5", "ignored-operand"),
        (" REMOVE Sizes,2,5", "ignored-operand"),
        (" REMOVE Club,ALL,,1", "world-refuses"),
        (" SCAN Club,,5,PR,1", "ignored-operand"),
        (" SCAN Club,PR,0,PR", "ignored-operand"),
        (" SCAN Club,PR,0,,1", "ignored-operand"),
        (" SCAN Club,PR,0,,,Out", "world-refuses"),
        (" UNLINK G Line,Out,1,BACK", "ignored-operand"),
        (" UNLINK G Line,Out,1,2", "world-refuses"),
        (" TRANSFER ,Out,Out", "ignored-operand"),
        (" GENERATE ,,5", "missing-operand"),
        (" GENERATE P1", "world-refuses"),
        (" ADVANCE 2#Gap", "world-refuses"),
        (" ADVANCE Exponential(1,0,2)", "world-refuses"),
        (" ADVANCE (Uniform(1,2,2))", "world-refuses"),
        (" ADVANCE (Triangular(1,2,5,5))", "world-refuses"),
        (" GATE FU Desk", "world-refuses"),
        (" PRIORITY 1,YIELD", "world-refuses"),
        (" LINK Line,Size", "world-refuses"),
        (" COUNT NU 1,1,32768", "world-refuses"),
        (" SAVEVALUE Count+,1", "world-refuses"),
        ("Room STORAGE Gap", "world-refuses"),
        ("Row MATRIX ,3", "world-refuses"),
        (" RMULT 1,2,3,4,5,6,7,8", "world-refuses"),
        (" INITIAL X1,(2+3)", "world-refuses"),
        (" INITIAL LS1,UNSPECIFIED", "world-refuses"),
        ("Cut FUNCTION RN1,C2\n.5,1/1,2", "world-refuses"),
        ("Cut FUNCTION X1,D2\n1,X2/2,5", "world-refuses"),
        ("Cut FUNCTION RN1,D2\n.2,1/.999,2", "function-probabilities"),
        ("Cut FUNCTION RN1,C2\n0,1/100,2", "function-probabilities"),
        ("Cut FUNCTION X1,M2\n1,X2/3,X3", "ignored-operand"),
    ],
)
def test_what_world_refuses_gives_a_warning(line, code):
    found = [row for row in model_with(line).warnings if row.code == code]
    assert [row.line for row in found] in ([6], [7])
    assert "GPSS World" in found[0].message or line.startswith(" TRANSFER")


@pytest.mark.parametrize(
    "line",
    [
        " ALTER MIN Club,1,1,9,2",
        " ALTER GE Club,ALL,PR,9,PR,2,Out",
        " REMOVE Sizes,,5",
        " REMOVE Club,2",
        " SCAN Club,1,,2,3",
        " UNLINK Line,Out,ALL,1",
        " COUNT NU 1,1,32767",
        " LINK Line,P$Size",
        " ASSIGN 1,-2",
        " ADVANCE (Uniform(1,Gap,Gap+1))",
        " INITIAL X1,Gap",
        "Cut FUNCTION RN1,C2\n0,1/.9998,8",
        "Cut FUNCTION X1,L2\n1,5/2,Gap",
    ],
)
def test_what_world_allows_gives_none(line):
    assert not {"world-refuses", "ignored-operand", "function-probabilities"} & {
        *codes(model_with(line))
    }


@pytest.mark.parametrize(
    "line", [" REMOVE MIN CLUB", " SCAN CLUB,,5", "CUT FUNCTION RN1,D2\n.2,1/.5,2", " GENERATE ,,5"]
)
def test_h_is_warned_of_the_same_slips_without_talk_of_world(line):
    found = [row for row in model_with(line, "h").warnings if row.line in (3, 4)]
    assert {"ignored-operand", "function-probabilities", "missing-operand"} & {
        row.code for row in found
    }
    assert not any("World" in row.message for row in found)


@pytest.mark.parametrize(
    ("blocks", "value"),
    [
        (" SAVEVALUE 1,(2 != 3)", 1),
        (" PLUS (2+3),Total\n SAVEVALUE 1,P$Total", 5),
        (" ASSIGN 1,3\n LOOP 1\n SAVEVALUE 1,P1", 2),
        (" TRANSFER SBR,,1\n SAVEVALUE 1,P1", 2),
        ("Edge EQU 2\nBand FUNCTION 5,D2\nEdge#2+1,Edge-9/9,20\n SAVEVALUE 1,FN$Band", -7),
    ],
)
def test_optional_operands_and_other_spellings(blocks, value):
    text = f" GENERATE ,,,1\n{blocks}\n TERMINATE 1\n START 1,NP\n SHOW X1"
    assert run(text).journal == (str(value),)


@pytest.mark.parametrize("dialect", ["world", "h", "classic"])
@pytest.mark.parametrize(
    ("blocks", "sna"),
    [
        (" QUEUE LINE,2.5", "Q$LINE"),
        (" QUEUE 2.5\n QUEUE 2", "Q2"),
        (" PRIORITY 2.5", "PR"),
        ("POOL STORAGE 2.5", "R$POOL"),
        (" SPLIT 2.5,COPY\n ADVANCE 1", "N$COPY"),
    ],
)
def test_a_fraction_where_a_whole_number_belongs(blocks, sna, dialect):
    end = " TERMINATE 1\nCOPY TERMINATE\n START 1,NP"
    text = f" GENERATE ,,,1\n{blocks}\n SAVEVALUE 1,{sna}\n{end}"
    model = gpss.parse(text, dialect=dialect)
    assert [row.line for row in model.warnings if row.code == "fraction-lost"] == [2]
    session = gpss.Session(model)
    session.run()
    assert session.value("X1") == 2


@pytest.mark.parametrize(
    ("kind", "use", "warnings"),
    [
        ("EXPERIMENT", "CONDUCT", []),
        ("PROCEDURE", "SHOW", []),
        ("EXPERIMENT", "SHOW", ["world-refuses"]),
        ("PROCEDURE", "CONDUCT", ["world-refuses"]),
    ],
)
def test_only_conduct_starts_an_experiment(kind, use, warnings):
    assert codes(gpss.parse(f" {use} Trial()\n{kind} Trial() RETURN 1;")) == warnings


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("world", "EXPERIMENT Trial() RETURN 1;\n CONDUCT Trial(),1"),
        ("h", "POOL STORAGE 2,5"),
        ("h", " GOTO LAST,LAST\nLAST HERE"),
    ],
)
def test_some_commands_drop_an_extra_operand(dialect, text):
    assert codes(gpss.parse(text, dialect=dialect)) == ["ignored-operand"]
    assert failure("Pool STORAGE 2,5").code == "too-many-operands"


def test_h_needs_the_start_of_a_loop():
    assert failure(" GENERATE 1\n LOOP 1\n TERMINATE 1", "h").code == "missing-operand"


def test_a_model_with_no_start_may_get_its_values_from_later_commands():
    text = " GENERATE 5\n ADVANCE Cut\n TERMINATE 1\n"
    assert codes(gpss.parse(text)) == ["undefined-name"]
    assert failure(text + " START 1").code == "undefined-name"
