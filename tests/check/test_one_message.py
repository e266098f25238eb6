"""Each fault gives one message, and sound models give none."""

import pytest

import gpss


def faults(text, dialect):
    with pytest.raises(gpss.GpssError) as raised:
        gpss.parse(text, dialect=dialect)
    return [(row.line, row.message) for row in raised.value.diagnostics]


def test_a_label_with_a_colon_is_told_of_once():
    text = """Gap: FUNCTION RN1,D2
        .5,1/1,2
        Desk: STORAGE 2
        Key: GENERATE FN$Gap
        Back:
             ENTER Desk
             TRANSFER ,Back
             START 1
        Key: GENERATE 5
    """
    assert faults(text, None) == [(line, "a label takes no colon") for line in (1, 3, 4, 5)]


@pytest.mark.parametrize(
    ("dialect", "text", "line"),
    [
        ("world", " GENERATE 1\n TRANSFER ,OUT\nOUT TERMINAT 1", 3),
        ("world", " GENERATE 1\n TRANSFER ,TOP\nТOP TERMINATE 1", 3),
        ("world", "ROOM STORAGE (2\n GENERATE 1\n ENTER ROOM", 1),
        ("world", "GAP FUNCTOIN RN1,D2\n.5,1\n1,2\n GENERATE FN$GAP", 1),
        ("world", "PROCEDURE Half(X) RETURN X/;\n GENERATE (Half(2))", 1),
        ("world", " GENERATE 1\n TRANSFER ,OUT\n TRANSFER ,OUT", 2),
        ("h", " GENERATE &GAP\n ADVANCE &GAP", 1),
        ("h", " INTEGER &I\n DO &I=(1,2\n ENDDO", 2),
        ("h", " PUTPIC LINES=2,(1\nOne: *\nTwo", 1),
    ],
)
def test_one_fault(dialect, text, line):
    assert [at for at, _ in faults(text, dialect)] == [line]


def test_several_faults_come_in_the_order_of_the_text():
    text = " GENERATE 1\n TRANSFER ,OUT\n ADVANCE (1\n SEIZE\n TERMINATE"
    assert [line for line, _ in faults(text, "world")] == [2, 3, 4]


@pytest.mark.parametrize("line", ["what is this", " SEIZE", " TRANSFER ,AWAY{}"])
def test_only_the_first_fifty_are_shown(line):
    found = faults("\n".join([" GENERATE 1", *(line.format(n) for n in range(200))]), "h")
    assert (len(found), found[-1][1]) == (51, "only the first 50 are shown")


@pytest.mark.parametrize(
    "blocks",
    [
        " ASSIGN 1,DESK\n SEIZE P1\n RELEASE DESK",
        "DESK EQU 1\n SEIZE DESK\n RELEASE 1",
        " PREEMPT DESK\n RETURN DESK",
        " TRANSFER SBR,SUB,1\n TERMINATE 1\nSUB TRANSFER P,1,1",
        " TRANSFER ALL,ONE,TWO,2\nONE ADVANCE 1\n TERMINATE 1\nTWO ADVANCE 1",
        " SPLIT 1,COPY\n LINK ROW,FIFO\nCOPY UNLINK ROW,OUT\nOUT ADVANCE 1",
        "COST EQU 5\n SAVEVALUE COST,1\n TEST L COST,9",
        "ОЧЕРЕДЬ ADVANCE 1",
    ],
)
def test_no_false_alarm(blocks):
    assert gpss.parse(f" GENERATE 1\n{blocks}\n TERMINATE 1\n START 1").warnings == ()


def test_h_runs_a_bare_name_as_a_number_but_says_so():
    model = gpss.parse("GAP VARIABLE 9\n GENERATE GAP\n TERMINATE 1\n START 1", dialect="h")
    assert (model.warnings[0].help, gpss.run(model).clock) == ("write `V$GAP`", 1)


@pytest.mark.parametrize(
    ("operand", "message"),
    [
        ("FN3", "no FUNCTION is numbered 3"),
        ("FN(GAP)", "no FUNCTION is named `GAP`"),
        ("MH(COSTS,1,1)", "no MH matrix is named `COSTS`"),
    ],
)
def test_what_an_h_model_lacks(operand, message):
    text = f"COSTS MATRIX MX,1,1\n GENERATE {operand}\n TERMINATE 1"
    assert faults(text, "h") == [(2, message)]


def test_a_slip_is_not_also_told_how_gpss_world_would_take_it():
    def codes(gap):
        model = gpss.parse(f" GENERATE {gap}\n TERMINATE 1\n START 1", dialect="world")
        return [warning.code for warning in model.warnings]

    assert codes("5+-2") == ["spread-as-sum"]
    assert codes("5/2") == ["world-refuses"]
