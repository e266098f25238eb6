"""Typed parameters, savevalues and matrices; functions, variables, tables and entity numbers."""

import pytest

from support import failure, run


def once(blocks, before="", counts="", dialect="h"):
    """The results of sending one transaction through the blocks, which `|` separates."""
    lines = [f" GENERATE ,,,1,{counts and ','}{counts}", *(f" {b}" for b in blocks.split("|"))]
    return run("\n".join([before, *lines, " TERMINATE 1", " START 1"]), dialect)


def values(results, snas):
    return [results.value(sna) for sna in snas.split()]


def test_each_type_of_savevalue_is_a_class_of_its_own():
    results = once("SAVEVALUE 1,1.9|SAVEVALUE 1,-2.9,XH|SAVEVALUE 1,3.9,XB|SAVEVALUE 1,4.5,XL")
    assert values(results, "X1 XF1 XH1 XB1 XL1") == [1, 1, -2, 3, 4.5]


def test_each_type_of_parameter_is_a_class_of_its_own():
    results = once(
        "ASSIGN 1,1.9,PH|ASSIGN 1,70000,,PF|ASSIGN 1,3,PB|ASSIGN 1,.5,PL|ASSIGN 1+,.25,PL"
        "|BLET XL1=PH1+PF(1)+PB1+PL1",
        counts="1PB,1PL,1PH,1PF",
    )
    assert results.value("XL1") == 70004.75


def test_matrices():
    results = once(
        "MSAVEVALUE BIG,1,2,7.9|MSAVEVALUE HALF+,2,2,5,MH|MSAVEVALUE TINY-,1,1,3,MB"
        "|BLET ML(REALS,2,1)=MX$BIG(1,2)/2.|MSAVEVALUE HALF,1,1,MH$HALF(2,2)+1,H",
        "BIG MATRIX MX,2,2\nHALF MATRIX MH,2,2\nTINY MATRIX MB,1,1\nREALS MATRIX ML,2,1",
    )
    snas = "MX(BIG,1,2) MH$HALF(2,2) MH(HALF,1,1) MB(TINY,1,1) ML(REALS,2,1)"
    assert values(results, snas) == [7, 5, 6, -3, 3.5]


def test_overflow_is_diagnosed():
    results = once("SAVEVALUE 1,32767,XH|SAVEVALUE 1+,1,XH")
    assert "up to 32767" in results.warnings[0].message


def test_twelve_halfword_parameters_start_at_zero():
    assert once("SAVEVALUE 1,P12+1").value("X1") == 1
    error = failure(" GENERATE 1\n ASSIGN 13,1\n TERMINATE 1\n START 1", "h")
    assert "has 12 parameter(s)" in error.message


@pytest.mark.parametrize("parameter", ["(TURNS)PH", "TURNS$PH", "TURNS", "2PH", "2"])
def test_the_spellings_of_a_named_parameter(parameter):
    results = run(
        f"""
        TURNS EQU 2,PH
         GENERATE ,,,1,,2PH,1PL
         ASSIGN TURNS,3,PH
        TURN ADVANCE PH(TURNS)
         LOOP {parameter},TURN
         TERMINATE 1
         START 1
        """,
        "h",
    )
    assert results.clock == 6


@pytest.mark.parametrize(
    ("mark", "since"),
    [("1PL", "MP1PL"), ("(IN)PL", "MP(IN)PL"), ("IN$PL", "MP$IN$PL"), ("(IN)PL", "MP(IN)")],
)
def test_marks_in_a_real_parameter(mark, since):
    results = once(f"ADVANCE 1.5|MARK {mark}|ADVANCE 2.25|BLET XL1={since}", counts="1PH,1PL")
    assert results.value("XL1") == 2.25


def test_split_numbers_its_copies_and_gives_them_other_parameters():
    results = run(
        """
         GENERATE ,,,1,,1PH
         SPLIT 2,COPY,1PH,1PH,1PL
         SAVEVALUE PARENT,PH1
         SAVEVALUE KIN,AN1
         TERMINATE 1
        COPY BLET PL1=PH1/2.
         SAVEVALUE SUM+,PL1,XL
         SAVEVALUE LAST,XID1
         TERMINATE 1
         START 3
        """,
        "h",
    )
    assert values(results, "X(PARENT) X(KIN) XL(SUM) X(LAST) N2") == [1, 3, 2.5, 3, 3]


def test_initial_lists_and_ranges():
    results = once(
        "ADVANCE",
        "1 MATRIX MH,3,4\n INITIAL X1-X3,5/XH(A),6/XL1,1.5/X$P,.15/XB2,-4\n"
        " INITIAL MH1(1-2,2-4),9/MH1(3,1),8\n INITIAL LS1/LS$OPEN/LS4-LS5",
    )
    assert values(results, "X1 X3 XH$A XL1 X$P XB2") == [5, 5, 6, 1.5, 0, -4]
    assert values(results, "MH1(1,1) MH1(2,4) MH1(3,1) MH1(3,2)") == [0, 9, 8, 0]
    assert values(results, "LS1 LS(OPEN) LS3 LS5 LR3") == [1, 1, 0, 1, 1]


def test_the_forms_of_storage():
    results = once("ENTER FREE", "A STORAGE 2\n STORAGE S(B),3/S$C,4/S7-S8,5\n9 STORAGE 6")
    assert values(results, "R(A) R(B) R(C) R7 R8 R9 R(FREE)") == [2, 3, 4, 5, 5, 6, 2**31 - 2]


def test_names_are_numbered_by_class_around_the_numbers_in_use():
    results = once(
        "QUEUE A|QUEUE 2|QUEUE B|SEIZE B|SEIZE C|SEIZE D|RELEASE B|RELEASE C|RELEASE D",
        "C EQU 2,F,3",
    )
    assert {name: row.number for name, row in results.queues.items()} == {"A": 1, "2": 2, "B": 3}
    assert {name: row.number for name, row in results.facilities.items()} == {
        "B": 1,
        "C": 2,
        "D": 5,
    }


def test_a_row_of_entities_is_reached_by_arithmetic():
    results = once(
        "ASSIGN 1,1|QUEUE LINE+P1|SELECT MAX 2,LINE,LINE+2,,Q|SAVEVALUE 1,P2|COUNT E 3,5,7,0,Q"
        "|SAVEVALUE 2,P3|SAVEVALUE 3,Q(LINE+1)",
        "LINE EQU 5,Q,3",
    )
    assert values(results, "X1 X2 X3") == [6, 2, 1]


def test_sym_gives_a_name():
    assert once("QUEUE LINE|ASSIGN 1,1|BPUTSTRING (SYM(Q(P1)))").output == "LINE\n"


@pytest.mark.parametrize(
    ("kind", "points", "argument", "expected"),
    [
        ("D3", "1,10/3,20/5,30", 2, 20), ("D2", "1,10/3,20", 9, 20), ("C2", "0,0/4,10", 1, 2.5),
        ("C2", "0,0/4,10", 7, 10), ("L3", "1,7/2,8/3,9", 2, 8), ("L3", ",7/,8/,9", 3, 9),
        ("E2", "1,X1/2,X1+1", 2, 3), ("M2", "1,X1*5/2,0", 1, 5), ("D3", "1,10/2,20\n3,30", 3, 30),
        ("D2", "1,10/2,20   the points", 2, 20), ("D2", "-2,-10/2,20", -3, -10),
        ("C2", "0     0     4     10", 2, 5), ("S2,Q", "1,LEFT/2,RIGHT", 2, 2),
        ("D2", "1,10/2,20/", 2, 20), ("D3", "1,10/_\n2,20/3,30", 3, 30),
    ],
)  # fmt: skip
def test_functions(kind, points, argument, expected):
    results = once(f"SAVEVALUE 1,{argument}|BLET XL1=FN(F)", f"F FUNCTION X1,{kind}\n{points}")
    assert results.value("XL1") == expected


@pytest.mark.parametrize(
    ("definition", "expected"),
    [
        ("VARIABLE 7/2*2", 6), ("VARIABLE XL2*2", 4), ("FVARIABLE 7/2*3", 10.5),
        ("VARIABLE 10*(11/3)", 30), ("VARIABLE K10@K4", 2),
    ],
)  # fmt: skip
def test_variables(definition, expected):
    results = once("BLET XL1=V(IT)", f"IT {definition}\n INITIAL XL2,2.9")
    assert results.value("XL1") == expected


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("FU1*FNU2", 1), ("F2+FI1", 0), ("FNI1*FV1*FS2*FNS1", 1), ("FNV1+SNV1", 0),
        ("SNE1*SNF1", 1), ("SE1+SF1", 0), ("LS1*LR2", 1), ("X1'G'2*X1'L'4", 1),
        ("X1'E'0+X1'E'3", 1), ("(X1'E'0+LS1)*LS2", 0), ("(X1>2)AND(LS1)", 1), ("NOT(LS1)", 0),
        ("X1'E'3+LS2*LS2", 1), ("(X1+1)'E'4", 1), ("(X1*2'G'5)AND(LS1)", 1), ("G1'E'1", 1),
        ("LS1*(X1-1)'E'2", 1), ("FU$DESK*SNF(1)", 0),
    ],
)  # fmt: skip
def test_boolean_variables(condition, expected):
    results = once(
        "SEIZE 1|ENTER 1|LOGIC S 1|JOIN 1|SAVEVALUE 1,3|SAVEVALUE 2,BV(IT)|RELEASE 1",
        f"IT BVARIABLE {condition}\n STORAGE S1,2",
    )
    assert results.value("X2") == expected


def tabulated(table, weight="", count=4):
    """Transactions come at 1, 3, 6 and 10."""
    model = f"""
        IT TABLE {table}
         GENERATE ,,,1
        NEXT ADVANCE N(NEXT)
         TABULATE IT{weight}
         TEST E N(NEXT),{count},NEXT
         TERMINATE 1
         START 1
    """
    return run(model, "h").tables["IT"]


def test_a_value_on_a_limit_is_in_that_class():
    assert tabulated("AC1,1,2,4").frequencies == (1, 1, 0, 2)


@pytest.mark.parametrize("argument", ["IA", "AC1-"])
def test_differences(argument):
    table = tabulated(f"{argument},2,1,4")
    assert (table.entries, table.mean, table.frequencies) == (3, 3, (1, 1, 1, 0))


def test_arrival_rates():
    table = tabulated("RT,0,1,4,4")  # two arrive before 4, and one more before 8
    assert (table.entries, table.frequencies) == (2, (0, 1, 1, 0))


def test_weights():
    table = tabulated("AC1,0,5,W4", ",N(NEXT)")
    assert (table.entries, table.mean) == (10, pytest.approx((1 + 6 + 18 + 40) / 10))
    assert table.unweighted[:2] == (4, 5)


def test_dividing_by_zero_gives_zero_and_a_warning():
    results = once("SAVEVALUE 1,5|SAVEVALUE 1,7/X2")
    assert results.value("X1") == 0
    assert "zero" in results.warnings[0].message


def test_the_block_number_star():
    assert once("TEST E 1,2,*+2|SAVEVALUE 1,1|SAVEVALUE 2,1").savevalues == {"2": 1}


def test_unlink_by_a_typed_parameter():
    results = run(
        """
         GENERATE 1,,,3,,1PL
         BLET PL(COST)=10-AC1
         LINK SHELF,(COST)PL
         GENERATE 5,,,1,,1PL
         UNLINK SHELF,OUT,1
         UNLINK G SHELF,OUT,ALL,(COST)PL,8
         TERMINATE
        OUT BPUTPIC (PL(COST))
        *
         TERMINATE 1
         START 2
        """,
        "h",
    )
    assert results.output.split() == ["7", "9"]


def test_the_usual_parameter_after_link():
    results = run(
        """
         GENERATE 1,,,3
         ASSIGN 2,10-AC1
         LINK 1,P2
         GENERATE 5,,,1
         UNLINK 1,OUT,1
         TERMINATE
        OUT SAVEVALUE 1,P2
         TERMINATE 1
         START 1
        """,
        "h",
    )
    assert results.value("X1") == 7


@pytest.mark.parametrize(
    ("type", "given", "kept"),
    [("XB", 128, -128), ("XH", 40_000, 40_000 - 2**16), ("XH", -32_769, 32_767)],
)
def test_a_value_that_does_not_fit_wraps_round_with_a_warning(type, given, kept):
    results = once(f"SAVEVALUE 1,{given},{type}")
    assert results.value(f"{type}1") == kept
    assert [warning.code for warning in results.warnings] == ["value-does-not-fit"]


def test_the_least_and_the_greatest_halfword_fit():
    results = once("SAVEVALUE 1,32767,XH|SAVEVALUE 2,-32768,XH")
    assert (values(results, "XH1 XH2"), results.warnings) == ([32_767, -32_768], ())
