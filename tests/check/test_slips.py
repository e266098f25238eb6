"""Legal text that is seldom what was meant: each slip is told with its fix, and sound text is not.

A model is written on one line, with `|` between its statements.
"""

# The cases are easier to compare with one on each line.
# ruff: noqa: E501

import pytest
from check.test_growth import calls

import gpss

ALL = ("world", "h", "classic")
WORLD, H, NOT_WORLD = ("world",), ("h",), ("h", "classic")
SERVICE = "QUEUE LINE|SEIZE DESK|DEPART LINE|ADVANCE 5|RELEASE DESK"
TIMER = "GENERATE 480|TERMINATE 1|START 1"
SIZE = "SIZE: FUNCTION RN1,D2|.5,1/1,3"
ROOM = "ROOM: STORAGE 3"


def text_of(model):
    """A word with a colon after it is a label."""
    lines = (
        line.replace(":", "") if ":" in line or line[0] == "." else f" {line}"
        for line in model.split("|")
    )
    return "\n".join(lines)


def shop(blocks, definitions=""):
    """The blocks, between a stream of customers and their exit, which is labelled OUT."""
    return "|".join(
        filter(None, [definitions, "GENERATE 10,5", blocks, "OUT: TERMINATE 1|START 50"])
    )


def warnings_of(model, dialect):
    return gpss.parse(text_of(model), dialect=dialect).warnings


# Each row: the code, the dialects, the model, the text that is marked, and a part of the fix.
# fmt: off
SLIPS = [
    ("bare-name", ALL, shop(f"TEST L LINE,5,OUT|{SERVICE}"), "LINE", "`Q"),
    ("bare-name", ALL, shop(f"TEST E DESK,0,OUT|{SERVICE}"), "DESK", "`F"),
    ("bare-name", ALL, shop("TEST L ROOM,3,OUT|ENTER ROOM|ADVANCE 5|LEAVE ROOM", ROOM), "ROOM", "`S"),
    ("bare-name", ALL, shop("ASSIGN 1,SIZE|ADVANCE P1", SIZE), "SIZE", "`FN"),
    ("bare-name", ALL, shop("ENTER ROOM,SIZE|ADVANCE 1|LEAVE ROOM,SIZE", f"{SIZE}|{ROOM}"), "SIZE", "`FN"),
    ("bare-name", ALL, shop("SAVEVALUE 1+,COST", "COST: VARIABLE 2+3"), "COST", "`V"),
    ("bare-name", WORLD, shop("ASSIGN Work,4|ADVANCE (Work#2)"), "Work", "P$Work"),
    ("bare-name", WORLD, shop("ADVANCE (Exponential(1,0,Mean))", "INITIAL X$Mean,4"), "Mean", "X$Mean"),
    ("bare-name", WORLD, shop("SAVEVALUE Sold+,1|SAVEVALUE Next,(Sold+1)"), "Sold", "X$Sold"),
    ("bare-name", WORLD, shop(f"TEST L Q$LINE,Most,OUT|{SERVICE}"), "Most", "Most EQU"),
    ("bare-name", WORLD, shop("TEST L OUT,5,OUT"), "OUT", "N$OUT"),
    ("bare-name", ALL, shop("SELECT MIN LANE,1,3,,Q|QUEUE LANE|ADVANCE 1|DEPART LANE"), "LANE", "`P"),
    ("bare-name", WORLD, shop("ADVANCE X$Work", "Cost: VARIABLE 3|INITIAL X$Work,Cost"), "Cost", "V$Cost"),
    ("one-name-two-entities", WORLD, shop("SAVEVALUE Sold+,1|TEST L Sold,5,OUT", "Sold: EQU 1"), "Sold", "X$Sold"),
    ("one-name-two-entities", ALL, shop("ENTER ROOM|FUNAVAIL ROOM|ADVANCE 5|FAVAIL ROOM|LEAVE ROOM", ROOM), "ROOM", "SUNAVAIL"),
    ("reads-nothing", ALL, shop(f"{SERVICE}|FUNAVAIL DSK|ADVANCE 1|FAVAIL DSK"), "DSK", "`DESK`"),
    ("times-nothing", ALL, shop(f"{SERVICE}|FUNAVAIL DESK|FAVAIL DESK|ADVANCE 1"), "FUNAVAIL DESK", "ADVANCE"),
    ("times-nothing", ALL, shop("SEIZE DESK|ADVANCE|RELEASE DESK|ADVANCE 5"), "SEIZE DESK", "ADVANCE"),
    ("decimal-comma", ALL, shop("SAVEVALUE 1,1|TEST L X1,0,5|ADVANCE 1"), "0", "0.5"),
    ("foregone-test", ALL, shop("TRANSFER .3,OUT"), "TRANSFER .3,OUT", ".3,,There"),
    ("fraction-lost", H, shop("TEST L RN1/1000,0.3,OUT|ADVANCE 1"), "RN1/1000", "point"),
    ("wrong-scale", ALL, shop("TEST L RN1,2500,OUT|ADVANCE 1"), "2500", "thousandths"),
    ("sna-as-name", WORLD, shop("SAVEVALUE X$Sold+,1"), "X$Sold", "`Sold`"),
    ("sna-as-name", WORLD, shop("ASSIGN P$Work,1"), "P$Work", "`Work`"),
    ("sna-as-name", WORLD, shop("QUEUE Q$Line|ADVANCE 1|DEPART Q$Line"), "Q$Line", "`Line`"),
    ("sna-as-name", WORLD, shop("QUEUE Q1|ADVANCE 1|DEPART Q1"), "Q1", "Q1A"),
    ("one-name-two-entities", ALL, shop("SEIZE ROOM|ADVANCE 5|RELEASE ROOM", ROOM), "ROOM", "ENTER ROOM"),
    ("undefined-entity", NOT_WORLD, shop("ENTER ROOMS|ADVANCE 5|LEAVE ROOMS", ROOM), "ROOMS", "`ROOM`"),
    ("reads-nothing", WORLD, shop(f"TEST L Q$LIEN,5,OUT|{SERVICE}"), "Q$LIEN", "`LINE`"),
    ("reads-nothing", H, shop(f"TEST L Q(DESK),5,OUT|{SERVICE}"), "DESK", "F(DESK)"),
    ("reads-nothing", ALL, shop("ASSIGN 1,5|ADVANCE P2"), "2", "ASSIGN 2"),
    ("reads-nothing", ALL, shop("GATE LS DOOR,OUT"), "DOOR", "LOGIC S DOOR"),
    ("reads-nothing", ALL, shop(SERVICE, "WAITS: QTABLE DESK,0,5,10"), "DESK", "facility"),
    ("reads-nothing", WORLD, shop("ADVANCE X$Work", "Work: EQU 5"), "X$Work", "alone"),
    ("empty-table", ALL, shop("ADVANCE 5", "STAY: TABLE M1,0,5,10"), "STAY", "TABULATE STAY"),
    ("spread-as-sum", ALL, shop("ADVANCE (10+-3)"), "10+-3", "ADVANCE 10,3"),
    ("spread-as-sum", WORLD, shop("ADVANCE (Mean+-3)", "Mean: EQU 9"), "Mean+-3", "ADVANCE Mean,3"),
    ("spread-as-sum", ALL, shop("ADVANCE (4-10)"), "4-10", "ADVANCE 7,3"),
    ("time-may-be-negative", ALL, shop("ADVANCE 4,10"), "10", "ADVANCE 7,3"),
    ("time-may-be-negative", ALL, shop("ADVANCE 0,5"), "5", "ADVANCE 0.5"),
    ("time-may-be-negative", WORLD, shop("ADVANCE (Normal(1,5,4))"), "Normal(1,5,4)", "gamma"),
    ("time-may-be-negative", H, shop("ADVANCE RVNORM(1,5,4)"), "RVNORM(1,5,4)", "gamma"),
    ("draw-as-spread", WORLD, shop("ADVANCE 8,(FN$SIZE)", SIZE), "(FN$SIZE)", "(8#FN$SIZE)"),
    ("draw-as-spread", H, shop("ADVANCE 8,RVEXPO(1,1)"), "RVEXPO(1,1)", "(8*RVEXPO(1,1))"),
    ("fraction-lost", H, shop("ADVANCE 1/2"), "1/2", "1.0/2"),
    ("decimal-comma", ALL, shop("TRANSFER 0,3,OUT|ADVANCE 1"), "0", "TRANSFER 0.3,,OUT"),
    ("probability-in-thousandths", ALL, shop("TRANSFER 30,,OUT|ADVANCE 1"), "30", "write 0.3"),
    ("probability-in-thousandths", ALL, shop("TRANSFER 1,,OUT|ADVANCE 1"), "1", "1000"),
    ("probability-in-thousandths", WORLD, shop("TRANSFER Share,,OUT|ADVANCE 1", "Share: EQU 25"), "Share", "0.25"),
    ("probability-rounded", WORLD, shop("TRANSFER .0015,,OUT|ADVANCE 1"), ".0015", "Uniform"),
    ("wrong-scale", ("world", "h"), shop("TEST L RN1,0.3,OUT|ADVANCE 1"), "0.3", "300"),
    ("wrong-scale", WORLD, shop("TEST E BV$Bad,1,OUT|ADVANCE 1", "Bad: BVARIABLE (.25>RN2)"), ".25", "250"),
    ("wrong-scale", ALL, shop(f"TEST L FR$DESK,80,OUT|{SERVICE}"), "80", "800"),
    ("wrong-scale", WORLD, shop("TEST L (Uniform(1,0,1)),30,OUT|ADVANCE 1"), "30", "0.3"),
    ("wrong-scale", H, shop("TEST L FRN1,300,OUT|ADVANCE 1"), "300", "0.3"),
    ("wrong-scale", WORLD, shop("ADVANCE (5+10#RN1)"), "RN1", "Uniform(1,0,1)"),
    ("wrong-scale", WORLD, shop("ADVANCE (5+10#RN$Own)", "Own: EQU 2"), "RN$Own", "Uniform(Own,0,1)"),
    ("ignored-operand", H, shop("ADVANCE 1", "1: MATRIX MH,2,2|2: MATRIX MH,2,2|INITIAL MH1(1,1)-MH2(2,2),5"), "MH1(1,1)", "same"),
    ("wrong-scale", H, shop("ADVANCE V$WORK", "WORK: FVARIABLE -5*LOG(RN2)"), "RN2", "FRN2"),
    ("foregone-test", ALL, shop(f"TEST L F$DESK,3,OUT|{SERVICE}"), "F$DESK", "0 or 1"),
    ("foregone-test", ALL, shop(f"TEST G Q$LINE,5,OUT|{SERVICE}"), "TEST G Q$LINE,5,OUT", "TEST LE Q$LINE,5,OUT"),
    ("foregone-test", ALL, shop(f"GATE U DESK,OUT|{SERVICE}"), "GATE U DESK,OUT", "GATE NU DESK,OUT"),
    ("unpaired-block", ALL, shop("QUEUE LINE|ADVANCE 5|RELEASE LINE"), "LINE", "`DEPART`"),
    ("unpaired-block", ALL, shop("TRANSFER .5,,OUT|LINK WAIT,FIFO"), "WAIT", "UNLINK WAIT"),
    ("unpaired-block", WORLD, shop("ASSEMBLE 4"), "ASSEMBLE", "ADOPT"),
    ("not-given-back", ALL, shop("SEIZE DESK|ADVANCE 5|TRANSFER .1,,OUT|RELEASE DESK"), "TRANSFER .1,,OUT", "RELEASE DESK"),
    ("not-given-back", ALL, shop("QUEUE LINE|GATE NU DESK,OUT|SEIZE DESK|DEPART LINE|ADVANCE 5|RELEASE DESK"), "GATE NU DESK,OUT", "DEPART LINE"),
    ("not-given-back", ALL, shop("AGAIN: ENTER ROOM|ADVANCE 5|TRANSFER .1,,AGAIN|LEAVE ROOM", ROOM), "TRANSFER .1,,AGAIN", "LEAVE ROOM"),
    ("not-given-back", ALL, shop("ENTER ROOM,2|ADVANCE 5|LEAVE ROOM", ROOM), "LEAVE ROOM", "LEAVE ROOM,2"),
    ("not-given-back", ALL, shop("ASSIGN 1,2|QUEUE LINE,P1|ADVANCE 5|DEPART LINE"), "DEPART LINE", "DEPART LINE,P1"),
    ("times-nothing", ALL, shop("QUEUE LINE|DEPART LINE|SEIZE DESK|ADVANCE 5|RELEASE DESK"), "QUEUE LINE", "SEIZE"),
    ("times-nothing", ALL, shop("SEIZE DESK|RELEASE DESK|ADVANCE 5"), "SEIZE DESK", "ADVANCE"),
    ("times-nothing", ALL, shop("ADVANCE 5|ENTER ROOM|LEAVE ROOM", ROOM), "ENTER ROOM", "ADVANCE"),
    ("times-nothing", ALL, shop("TABULATE STAY|ADVANCE 5", "STAY: TABLE M1,0,5,10"), "TABULATE STAY", "after"),
    ("times-nothing", WORLD, shop("ADVANCE 5|MARK 1|TABULATE Stay", "Stay: TABLE MP1,0,5,10"), "TABULATE Stay", "after"),
    ("ends-early", ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE 1|{TIMER}", "TERMINATE 1", "no operand"),
    ("ends-early", ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE 1|GENERATE 1|TERMINATE 1|START 480", "TERMINATE 1", "no operand"),
    ("ends-early", ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE 1|GENERATE 480|TERMINATE|START 1", "TERMINATE 1", "on line 9"),
    ("ends-early", ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE 1|GENERATE ,,,1|ADVANCE 480|TERMINATE 1|START 1", "TERMINATE 1", "no operand"),
    ("ends-early", ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE 1|START 1", "START 1", "timer"),
    ("count-as-time", ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE|GENERATE 480|TERMINATE 1|START 480", "START 480", "START 1"),
]

SOUND = {
    "a variable that is read before it is replaced": (WORLD, shop("ADVANCE (Old+V$Rate)", "Rate: VARIABLE 3|Old: EQU V$Rate|Rate: VARIABLE 4")),
    "the same elements of a range of matrices": (H, shop("ADVANCE 1", "1: MATRIX MH,2,2|2: MATRIX MH,2,2|INITIAL MH1(1-2,1)-MH2(1-2,1),5")),
    "a name as a tag": (WORLD, shop("ASSIGN Kind,Red|TEST E P$Kind,Red,OUT|ADVANCE 1")),
    "a function kept to be used later": (ALL, shop("ASSIGN 1,SIZE|ADVANCE FN*1", SIZE)),
    "a label kept to be jumped to": (WORLD, shop("ASSIGN 1,OUT|TRANSFER ,P1")),
    "a constant that also numbers a queue": (WORLD, shop("TEST L LINE,5,OUT|QUEUE 1|ADVANCE 1|DEPART LINE", "LINE: EQU 1")),
    "a parameter and a queue of one name": (WORLD, shop("MARK Wait|QUEUE Wait|ADVANCE 1|DEPART Wait|SAVEVALUE 1,MP$Wait")),
    "a facility used as a flag": (ALL, shop(f"GATE FV DOOR|{SERVICE}|FUNAVAIL DOOR|ADVANCE 1|FAVAIL DOOR")),
    "a savevalue that holds a number": (ALL, shop("SAVEVALUE 1+,1|SAVEVALUE X1,5")),
    "a queue with a computed number": (ALL, shop("ASSIGN 1,2|TEST L Q2,5,OUT|QUEUE P1|ADVANCE 1|DEPART P1")),
    "a parameter set by SELECT": (ALL, shop("SELECT MIN 1,1,3,,Q|QUEUE P1|ADVANCE P1|DEPART P1")),
    "a parameter set by MARK": (H, shop("MARK 1PH|ADVANCE 1|SAVEVALUE 1,MP1PH")),
    "a storage of one, seized": (ALL, shop("SEIZE ONE|ADVANCE 1|RELEASE ONE", "ONE: STORAGE 1")),
    "a difference": (ALL, shop("ADVANCE (10-3)")),
    "a function as a factor": (ALL, shop("ADVANCE 8,FN$SIZE", SIZE)),
    "a spread as wide as the mean": (ALL, shop("ADVANCE 5,5")),
    "thousandths": (ALL, shop("TRANSFER 300,,OUT|TRANSFER 050,,OUT|TEST L RN1,250,OUT|ADVANCE 1")),
    "certainty": (WORLD, shop("TRANSFER 1.0,,OUT|ADVANCE 1")),
    "a third": (WORLD, shop("TRANSFER .3333,,OUT|ADVANCE 1")),
    "a rare event in GPSS/H": (H, shop("TRANSFER .0001,,OUT|ADVANCE 1")),
    "a random number scaled down": (WORLD, shop("ADVANCE (5+10#RN1/1000)|ADVANCE (RN1#0.01)")),
    "a second server for a long line": (ALL, shop(f"QUEUE LINE|TEST G Q$LINE,5,ONE|SEIZE EXTRA|DEPART LINE|ADVANCE 5|RELEASE EXTRA|TRANSFER ,OUT|ONE: {SERVICE[11:]}")),
    "units given back one by one": (ALL, shop("ENTER ROOM,2|ADVANCE 5|LEAVE ROOM|ADVANCE 5|LEAVE ROOM", ROOM)),
    "units given back in a loop": (ALL, shop("ASSIGN 1,2|ENTER ROOM,2|NEXT: ADVANCE 5|LEAVE ROOM|LOOP 1,NEXT", ROOM)),
    "a stock that others draw on": (ALL, f"{ROOM}|GENERATE 9,1|ENTER ROOM,2|TERMINATE|GENERATE 5,1|LEAVE ROOM|TERMINATE|{TIMER}"),
    "a test that tells holders from others": (ALL, shop("TRANSFER .5,,BOTH2|ASSIGN 1,1|SEIZE DESK|BOTH2: ADVANCE 5|TEST E P1,1,OUT|RELEASE DESK")),
    "rework that keeps the server": (ALL, shop("SEIZE DESK|AGAIN: ADVANCE 5|TRANSFER .1,,AGAIN|RELEASE DESK")),
    "a copy that gives back": (ALL, shop("ENTER ROOM|SPLIT 1,COPY|TRANSFER ,OUT|COPY: ADVANCE 5|LEAVE ROOM", ROOM)),
    "waiting until a server is free": (ALL, shop(f"SEIZE DESK|RELEASE DESK|{SERVICE}")),
    "a wait at a gate": (ALL, shop("QUEUE LINE|GATE NU DESK|DEPART LINE|SEIZE DESK|ADVANCE 5|RELEASE DESK")),
    "a count or a time, whichever is first": (ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE 1|GENERATE 480|TERMINATE 50|START 50"),
    "an end at the first loss": (ALL, f"GENERATE 10,5|TEST L Q$LINE,5,OUT|{SERVICE}|TERMINATE|OUT: TERMINATE 1|{TIMER}"),
    "a warm-up and a run": (ALL, f"GENERATE 10,5|{SERVICE}|TERMINATE|GENERATE ,,50,1|TERMINATE 1|{TIMER}|RESET|START 1"),
}
# fmt: on


@pytest.mark.parametrize(
    ("code", "dialect", "model", "marked", "fix"),
    [(code, dialect, *rest) for code, dialects, *rest in SLIPS for dialect in dialects],
)
def test_a_slip_is_marked_and_its_fix_is_shown(code, dialect, model, marked, fix):
    found = warnings_of(model, dialect)
    assert {each.code for each in found} == {code}
    assert found[0].span.text == marked
    assert fix in found[0].help


@pytest.mark.parametrize(
    ("case", "dialect"), [(case, dialect) for case in SOUND for dialect in SOUND[case][0]]
)
def test_sound_text_is_left_alone(case, dialect):
    assert warnings_of(SOUND[case][1], dialect) == ()


@pytest.mark.parametrize("dialect", ALL)
def test_a_reversed_test_names_the_queue_and_not_its_sna(dialect):
    (found,) = warnings_of(shop(f"TEST G Q$LINE,5,OUT|{SERVICE}"), dialect)
    assert "`LINE`" in found.message


def test_a_decimal_comma_that_names_no_block_shows_the_point():
    with pytest.raises(gpss.GpssError, match=r"`0\.25`"):
        warnings_of(shop("TRANSFER 0,25,OUT"), "world")


SWEPT = text_of(shop("TRANSFER Share,,OUT|ADVANCE 1", "Share: EQU 0.9"))


@pytest.mark.parametrize(("share", "count"), [(0.5, 0), (1, 1), (30, 1)])
def test_a_setting_is_judged_and_told_of_once(share, count):
    session = gpss.Session(gpss.parse(SWEPT), set={"Share": share})
    session.run()
    text = session.finish().to_json()
    assert text.count('"probability-in-thousandths"') == count


def test_a_computed_probability_is_judged_in_the_run():
    model = gpss.parse(text_of(shop("SAVEVALUE Share+,0.25|TRANSFER X$Share,,OUT|ADVANCE 1")))
    assert model.warnings == ()
    assert [each.code for each in gpss.run(model).warnings] == ["probability-in-thousandths"]


@pytest.mark.parametrize("shares", [[0.9, 1], [0.2, 30]])
def test_a_swept_probability_is_judged(shares):
    study = gpss.experiment(gpss.parse(SWEPT), measures=["N$OUT"], vary={"Share": shares}, n=2)
    assert [each.code for each in study.warnings].count("probability-in-thousandths") == 1


def test_nested_stays_are_followed_in_proportion_to_the_model():
    def cost(size):
        joins = "".join(f" QUEUE ROW{each}\n TRANSFER .1,,OUT{each}\n" for each in range(size))
        departs = "".join(f"OUT{each} DEPART ROW{each}\n" for each in reversed(range(size)))
        return calls(lambda: gpss.parse(f" GENERATE 1\n{joins} ADVANCE 1\n{departs} TERMINATE 1"))

    cost(1)  # which loads the grammar
    assert cost(400) < 4.4 * cost(100)
