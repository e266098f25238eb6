"""Classic GPSS: cards, whole numbers, and decks that change between STARTs."""

import pytest

import gpss
from support import failure, run

BARBER = """
* Schriber's barber shop
        SIMULATE
        GENERATE  18,6      ; customers
        QUEUE     Chairs
        SEIZE     Joe
        DEPART    Chairs
        ADVANCE   16,4
        RELEASE   Joe
        TERMINATE
        GENERATE  480       ; closing time
        TERMINATE 1
        START     1
        END
"""


def classic(text, **options):
    return run(text, "classic", **options)


def clocks(results):
    lines = results.report.upper().splitlines()
    return [float(line.split()[2]) for line in lines if line.startswith("RELATIVE")]


@pytest.mark.parametrize("dialect", [None, "world", "h", "classic"])
def test_the_barber_shop_runs_in_every_dialect(dialect):
    results = run(BARBER, dialect)
    assert results.clock == 480
    assert 480 / 24 - 1 <= results.facilities["JOE"].entries <= 480 / 12


def test_the_published_barber_shop_lies_among_our_runs():
    model = gpss.parse(BARBER, dialect="classic")
    runs = [gpss.run(model, seed=seed) for seed in range(100)]
    published = {
        "FR$JOE": 860, "FC$JOE": 26, "FT$JOE": 15.884, "QM$CHAIRS": 1, "QA$CHAIRS": 0.160,
        "QC$CHAIRS": 27, "QZ$CHAIRS": 12, "QT$CHAIRS": 2.851, "QX$CHAIRS": 5.133,
    }  # fmt: skip
    for sna, figure in published.items():
        ours = sorted(results.value(sna) for results in runs)
        assert ours[5] <= figure <= ours[-6], sna


def test_a_spread_picks_whole_numbers_evenly():
    table = classic("""
        1 TABLE IA,3,1,6
         GENERATE 5,2
         TABULATE 1
         TERMINATE 1
         START 2001
        """).tables["1"]
    assert table.frequencies == pytest.approx((400, 400, 400, 400, 400, 0), abs=70)
    assert table.frequencies[-1] == 0


def test_a_function_multiplies_before_the_time_is_truncated():
    results = classic("""
        1 FUNCTION P1,C2
        0,1.55/1,2
         GENERATE ,,,1
         ADVANCE 10,FN1
         ADVANCE FN1
         ASSIGN 2,10,1
         SAVEVALUE 1,P2
         TERMINATE 1
         START 1
        """)
    assert (results.clock, results.value("X1")) == (1 + 15 + 1, 15)


def test_only_an_fvariable_keeps_fractions_until_its_end():
    results = classic("""
        1 VARIABLE 10*(11/3)
        2 FVARIABLE 10*(11/3)
         GENERATE ,,,1
         TEST E V1,30
         TEST E V2,36
         TERMINATE 1
         START 1
        """)
    assert results.clock == 1


def test_constants_and_indirect_addresses():
    results = classic("""
        2 FUNCTION P1,D2
        2,7/3,9
        3 MATRIX H,2,2
         GENERATE K5,,,K1,,4,F
         ASSIGN 1,K2
         ASSIGN *1,K70000
         ASSIGN 3,3
         QUEUE *1
         ADVANCE FN*1
         ADVANCE 2,FN*1
         MSAVEVALUE *3,1,*1,6,H
         SAVEVALUE *1,P*1
         SAVEVALUE 1,Q*1,H
         SAVEVALUE 3,MH*3(1,*1)
         TERMINATE K1
         START 1
        """)
    assert results.clock == 5 + 7 + 14
    assert [results.value(sna) for sna in ("X2", "XH1", "X3")] == [70000, 1, 6]


@pytest.mark.parametrize(("chance", "taken"), [(".*1", 2), (".X1", 2), ("400", 2), (".X2", 0)])
def test_a_chance_in_thousandths(chance, taken):
    """The draws are .270, .499, .740 and .204."""
    results = classic(f"""
         INITIAL X1,400/X2,1
         GENERATE 1
         ASSIGN 1,400
         TRANSFER {chance},,AWAY
         TERMINATE 1
        AWAY TERMINATE 1
         START 4
        """)
    assert results.value("N$AWAY") == taken


def test_a_lost_fraction_is_pointed_out():
    model = gpss.parse(" INITIAL X1,.15\n GENERATE 2.5\n TERMINATE 1\n START 2", dialect="classic")
    assert [(row.line, "fraction is lost" in row.message) for row in model.warnings] == [
        (1, True),
        (2, True),
    ]
    assert gpss.run(model).clock == 4


def test_a_range_in_a_block_is_refused():
    assert "cannot be a range" in failure(" GENERATE 1\n SAVEVALUE 1-3,0", "classic").message


def test_a_deck_as_it_was_punched():
    cards = [
        "//BARBER   JOB (1,2),'A STUDENT'",
        "//GO.SYSIN DD *",
        "       JOB",
        "       REALLOCATE XAC,100",
        "       SIMULATE",
        " GAPS  FUNCTION   RN1,D2",
        ".5,4/1,4",
        "       GENERATE   FN$GAPS           CUSTOMERS ARRIVE",
        "       MARK                         3 IS NO OPERAND HERE",
        "       TERMINATE  1",
        "       START      2",
        "       END",
        "/*",
    ]
    deck = "\n".join(f"{card:72}BARB{number:04}" for number, card in enumerate(cards))
    assert classic(deck).clock == 8
    assert run(deck, None).clock == 8


def test_a_second_job_is_not_run_as_part_of_the_first():
    job = " JOB\n GENERATE 5\n TERMINATE 1\n START 1\n"
    error = failure(job + job, "classic")
    assert (error.line, "file of its own" in error.help) == (5, True)


@pytest.mark.parametrize("dialect", ["classic", "h", None])
@pytest.mark.parametrize("order", ["{block}\n CLEAR", " CLEAR\n{block}"])
def test_blocks_are_redefined_between_starts(dialect, order):
    changes = [order.format(block=block) for block in ("KEY GENERATE 7", "WORK ADVANCE 3,,")]
    text = "\n START 2\n".join(["KEY GENERATE 5\nWORK ADVANCE 1\n TERMINATE 1", *changes, ""])
    assert clocks(run(text, dialect)) == [11, 15, 17]


def test_redefining_a_generate_replaces_its_pending_arrival():
    assert classic("1 GENERATE 5\n TERMINATE 1\n START 1\n1 GENERATE 2\n START 2").clock == 9


def test_definitions_change_between_starts():
    text = """
        GAP VARIABLE 5
         GENERATE V$GAP
         TERMINATE 1
         START 1
        GAP VARIABLE 8
         CLEAR
         START 1
    """
    assert clocks(classic(text)) == clocks(run(text, "h")) == [5, 8]


@pytest.mark.parametrize(("dialect", "expected"), [("classic", [10, 13]), ("h", [3, 6])])
def test_blocks_after_a_start(dialect, expected):
    text = " GENERATE 10\n TERMINATE 1\n START 1\n GENERATE 3\n TERMINATE 1\n START 1"
    assert clocks(run(text, dialect)) == expected


@pytest.mark.parametrize(
    "blocks",
    [
        " GENERATE 1\n PRIORITY 128",
        " GENERATE 1\n PRIORITY -1",
        "\n GENERATE 1,,,,K200",
        " GENERATE 1\n PRIORITY 127+AC1",
    ],
)
def test_priorities_run_from_0_to_127(blocks):
    text = f"{blocks}\n TERMINATE 1\n START 1"
    error = failure(text, "classic")
    assert (error.line, "0 to 127" in error.message) == (2, True)
    assert run(text, "h").clock == 1


def test_the_highest_priority():
    assert classic(" GENERATE 1,,,,127\n SAVEVALUE 1,PR\n TERMINATE 1\n START 1").value("X1") == 127
