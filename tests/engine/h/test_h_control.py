"""Ampervariables, DO, IF and GOTO, and the commands that set a run back."""

import pytest

import gpss
from support import failure, run


def h(text, **options):
    return run(text, "h", **options)


def words(text):
    return h(text).output.split()


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("7/2", 3), ("-7/2", -3), ("7./2", 3.5), ("7/2.", 3.5), ("2+3*4", 14), ("(2+3)*4", 20),
        ("17@5", 2), ("17.9@5.9", 2), ("&I/2", 3), ("&X/2", 3.5), ("FLT(&I)/2", 3.5),
        ("FIX(&X)/2", 3), ("ABS(-7)/2", 3), ("SQRT(16)", 4), ("EXP(0)", 1), ("LOG(1)", 0),
        ("SIN(0)+COS(0)+TAN(0)", 1), ("ASIN(1)", 1.5707963), ("ACOS(0)", 1.5707963),
        ("ATAN(1)*4", 3.1415927), ("LEN('abc')", 3), ("K25", 25), ("SIZE*2", 8), ("1.5E2", 150),
        ("&I*-1", -7), ("2*&I", 14),
    ],
)  # fmt: skip
def test_arithmetic_follows_the_types(expression, expected):
    results = h(f"""
        SIZE SYN 4
         INTEGER &I
         REAL &X,&Y
         LET &I=7.9
         LET &X=7
         LET &Y={expression}
         PUTSTRING ('')
        """)
    assert results.value("&Y") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("1<2", True), ("2<=1", False), ("1=1", True), ("1'NE'1", False), ("1!=2", True),
        ("2'G'1", True), ("(1<2)AND(3<2)", False), ("(1<2)OR(3<2)", True), ("NOT(1<2)", False),
        ("(1<2)'AND'(2<3)", True), ("'YES'='YES'", True), ("'YES''E''NO'='NO'", False),
        ("&S='Y'", True), ("&S'E''Y'", True), ("&S'NE''Y'", False), ("&C='Y'", True),
    ],
)  # fmt: skip
def test_conditions(condition, holds):
    assert words(f"""
         VCHAR*5 &S
         CHAR*5 &C
         LET &S='Y'
         LET &C='Y'
         IF {condition}
         PUTSTRING ('True')
         ELSE
         PUTSTRING ('False')
         ENDIF
        """) == [str(holds)]


@pytest.mark.parametrize(
    ("bounds", "seen"), [("1,3", "1 2 3"), ("1,6,2", "1 3 5"), ("3,1,-1", "3 2 1"), ("2,1", "")]
)
def test_do_includes_its_last_value(bounds, seen):
    assert words(f" INTEGER &I\n DO &I={bounds}\n PUTPIC (&I)\n*\n ENDDO") == seen.split()


def test_branches_inside_nested_loops():
    assert words("""
         INTEGER &I,&J
         DO &I=1,2
           DO &J=&I,3
             IF &J=1
               PUTSTRING ('one')
             ELSEIF &J=2
               PUTSTRING ('two')
             ELSE
               PUTSTRING ('many')
             ENDIF
           ENDDO
         ENDDO
        """) == ["one", "two", "many", "two", "many"]


def test_goto_repeats_until_a_condition_holds():
    assert words("""
                INTEGER &N
        AGAIN   HERE
                LET     &N=&N*2+1
                IF      &N<10
                GOTO    AGAIN
                ENDIF
                PUTPIC  (&N)
        *
        """) == ["15"]


def test_strings_are_cut_and_padded():
    results = h("""
         CHAR*4 &FIXED
         VCHAR*4 &FREE,&LIST(2)
         LET &FIXED='ab'
         LET &FREE='abcdef'
         LET &LIST(2)=SSG(&FREE,2,2)
         PUTSTRING (&FIXED||'|'||&FREE||'|'||&LIST(2)||'|'||SSG(&FREE,3)||'|it''s')
        """)
    assert results.output == "ab  |abcd|bc|cd|it's\n"


def test_replications_keep_ampervariables_and_lose_savevalues():
    assert words("""
         INTEGER &I,&ALL
         GENERATE 10
         SAVEVALUE SEEN+,1
         BLET &ALL=&ALL+1
         TERMINATE 1
         DO &I=1,2
         CLEAR
         START &I+1,NP
         PUTPIC (AC1,X(SEEN),&ALL)
        * * *
         ENDDO
        """) == ["20", "2", "2", "30", "3", "5"]


def test_a_capacity_can_follow_a_loop():
    assert words("""
         INTEGER &I
         GENERATE ,,,6
         ENTER DESK
         ADVANCE 10
         LEAVE DESK
         TERMINATE 1
         DO &I=1,3
         CLEAR
         STORAGE S(DESK),&I
         START 6,NP
         PUTPIC (AC1)
        *
         ENDDO
        """) == ["60", "30", "20"]


TWO_OF_EACH = """
     GENERATE 10
     QUEUE 1
     QUEUE 2
     QUEUE 3
     SEIZE A
     SEIZE B
     ENTER ROOM
     ADVANCE 4
     LEAVE ROOM
     RELEASE B
     RELEASE A
     DEPART 1
     DEPART 2
     DEPART 3
     SAVEVALUE 1+,1
     SAVEVALUE 2+,1
     SAVEVALUE 3+,1
     SAVEVALUE HALF+,1,XH
     LOGIC S 1
     LOGIC S 2
     TABULATE TIMES
     TERMINATE 1
    TIMES TABLE M1,0,1,10
     START 3,NP
"""


@pytest.mark.parametrize("spared", ["F$A,Q2-Q3,S(ROOM),TB(TIMES)", "F(A),Q2,Q3,S$ROOM,TB$TIMES"])
def test_reset_spares_what_it_lists(spared):
    results = h(f"{TWO_OF_EACH}     RESET {spared}\n     START 1")
    snas = "FC(A) FC(B) QC1 QC2 QC3 SC(ROOM) TC(TIMES)"
    entries = [results.value(sna) for sna in snas.split()]
    assert entries == [4, 1, 1, 4, 4, 4, 4]
    assert results.value("FR(A)") == pytest.approx(1000 * 16 / 44)
    assert results.value("FR(B)") == pytest.approx(1000 * 4 / 10)
    assert results.value("QA2") == pytest.approx(16 / 44)
    assert (results.value("C1"), results.value("AC1"), results.value("X1")) == (10, 44, 4)


def test_clear_spares_what_it_lists():
    results = h(f"{TWO_OF_EACH}     CLEAR X2-X3,XH$HALF,LS2")
    values = [results.value(sna) for sna in ("X1", "X2", "X3", "XH(HALF)", "LS1", "LS2", "AC1")]
    assert values == [0, 3, 3, 3, 0, 1, 0]


def test_snaps_report_on_the_way():
    report = h(" GENERATE 10\n TERMINATE 1\n START 5,,2").report
    clocks = [line.split()[2] for line in report.splitlines() if line.startswith("Relative")]
    assert clocks == ["20.0000", "40.0000", "50.0000"]


def test_breset_ends_a_warm_up():
    results = h("""
         GENERATE 10
         SEIZE DESK
         ADVANCE 2
         RELEASE DESK
         TERMINATE
         GENERATE 25,,,1
         BRESET
         ADVANCE 20
         TERMINATE 1
         START 1
        """)
    assert (results.value("C1"), results.value("FC(DESK)")) == (20, 2)


def test_bclear_starts_the_model_again():
    results = h("""
         INTEGER &RUNS
         GENERATE 4
         SAVEVALUE SEEN+,1
         TERMINATE
         GENERATE 10
         BLET &RUNS=&RUNS+1
         TEST L &RUNS,3,DONE
         BCLEAR
         TERMINATE
        DONE TERMINATE 1
         START 1
        """)
    assert (results.clock, results.value("X(SEEN)"), results.value("&RUNS")) == (10, 2, 3)


def test_bstorage_lets_waiting_transactions_in():
    results = h("""
         STORAGE S(DESK),1
         GENERATE ,,,3
         ENTER DESK
         ADVANCE 10
         LEAVE DESK
         TERMINATE 1
         GENERATE 2,,,1
         BSTORAGE S(DESK),3
         TERMINATE
         START 3
        """)
    assert results.clock == 12


def test_statements_that_only_size_or_list_are_accepted():
    results = h("""
         JOB
         SIMULATE 10S
         REALLOCATE COM,32720
         UNLIST CSECHO
         UNLISTCSECHO
         NOXREF
         LIST
         PAGE
         GENERATE 10
         PRINT ,,MOV
         TERMINATE 1
         START 1,NP
         END
        """)
    assert results.report.count("Relative Clock: 10.0000") == 1


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (" LET &N=1", 1, "`&N` is not declared"),
        (" INTEGER &N\n REAL &N", 2, "already declared"),
        (" INTEGER &N(3)\n LET &N=1", 2, "is an array"),
        (" INTEGER &N(3)\n LET &N(4)=1\n PUTSTRING ('')", 2, "index 4 is outside &N"),
        (" INTEGER &N\n LET &N = 1", 2, "ends too soon"),
        (" INTEGER &N\n DO &N=1,3", 2, "has no ENDDO"),
        (" INTEGER &N\n DO &N=1\n ENDDO", 2, "not complete"),
        (" INTEGER &N\n DO &N=1,2,0\n ENDDO\n PUTSTRING ('')", 2, "cannot be 0"),
        (" INTEGER &N\n DO &N=1.5,2\n ELSE\n ENDDO", 3, "has no IF"),
        (" CHAR*0 &S", 1, "1 to 255"),
        (" VCHAR &S", 1, "1 to 255"),
        (" GOTO AWAY", 1, "no control statement is labelled `AWAY`"),
        (" LET AC1=3", 1, "cannot set this"),
        (" CALL &F(1)", 1, "external program"),
        (" EXTERNAL &F", 1, "external program"),
        (" GENERATE 1\n HELP PROG,1,2", 2, "external program"),
        (" GENERATE 1\n BCALL &F(1)", 2, "external program"),
        (" STORAGE S3-S1,2\n PUTSTRING (1)", 1, "is empty"),
        (" GENERATE 1\n TERMINATE 1\n START 1\n CLEAR OFF", 4, "CLEAR OFF is GPSS World's"),
    ],
)
def test_faults(text, line, message):
    error = failure(text + "\n*\nX SYN 1", "h")
    assert error.line == line
    assert message in error.message


def test_let_among_blocks_is_probably_meant_as_blet():
    text = " INTEGER &N\n GENERATE 1\n LET &N=&N+1\n TERMINATE 1\n START 3"
    (warning,) = gpss.parse(text).warnings
    assert (warning.line, "BLET" in warning.help) == (3, True)
    assert h(text).value("&N") == 1
