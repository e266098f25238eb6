"""`gpss compare`. The reports here are traced by hand, and written as a person would paste them."""

import pytest

from support import cli

# Customers arrive at 10, 20, 30 and 40, and each is served for 12: until 22, 34 and 46.
MODEL = """
 GENERATE 10
 ASSIGN Size,2
 ASSIGN Age,3
 SEIZE Desk
 ADVANCE 12
 RELEASE Desk
 TERMINATE 1
"""
WORLD = """Some Simulation Report - a title

 START TIME   END TIME  BLOCKS  FACILITIES  STORAGES
 0.000 34.000 7 1 0

 LABEL LOC BLOCK TYPE ENTRY COUNT CURRENT COUNT RETRY
 1 GENERATE 3 0 0
 2 ASSIGN 3 0 0
 3 ASSIGN 3 0 0
 4 SEIZE 3 1 0
 5 ADVANCE 2 0 0
 6 RELEASE 2 0 0
 7 TERMINATE 2 0 0

FACILITY ENTRIES UTIL. AVE. TIME AVAIL. OWNER PEND INTER RETRY DELAY
 Desk 3 .706 8.000 1 3 0 0 0 0

CEC XN PRI M1 ASSEM CURRENT NEXT PARAMETER VALUE
 3 0 30.000 3 4 5 SIZE 2.000
 AGE 3.000
"""
H_MODEL = " GENERATE 10\n ADVANCE 12\n TERMINATE 1\n START 2\n"
H_LISTING = """Simulation begins.

RELATIVE CLOCK: 32.0000   ABSOLUTE CLOCK: 32.0000

BLOCK CURRENT     TOTAL
1                     3
2           1         3
3                     2

STATUS OF COMMON STORAGE
    9744 BYTES AVAILABLE
"""


@pytest.fixture
def compare(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(model, report, *flags):
        (tmp_path / "model.gps").write_text(model, encoding="utf-8")
        (tmp_path / "report.txt").write_text(report, encoding="utf-8")
        result = cli("compare", "model.gps", "report.txt", *flags)
        return result.exit_code, " ".join(result.output.split())

    return run


def test_spacing_letter_case_and_the_order_of_parameters_do_not_count(compare):
    status, said = compare(MODEL + " START 2", WORLD)
    assert status == 0
    assert "all 50 figures agree" in said
    assert "not compared: NAME, FEC." in said


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        ("34.000", "35.000", "4 END TIME 35.000 34.000"),
        ("SEIZE 3 1", "SEIZE 4 1", "10 BLOCK 4 SEIZE, ENTRY COUNT 4 3"),
        (".706", ".806", "16 FACILITY DESK, UTIL. .806 0.706"),
        ("AGE 3.000", "AGE 4.000", "4.000 3.000"),
        (" 5 ADVANCE 2 0 0\n", "", "BLOCK, a row (nothing) 5 ADVANCE 2 0 0"),
        ("CEC XN", "SAVEVALUE RETRY VALUE\n 1 0 5.000\nCEC XN", "1 0 5.000 (nothing)"),
    ],
)
def test_one_changed_figure_is_found_and_named(compare, old, new, shown):
    status, said = compare(MODEL + " START 2", WORLD.replace(old, new))
    assert status == 1
    assert "1 figure or row differs" in said
    assert shown in said


@pytest.mark.parametrize(
    ("model", "report", "cause"),
    [
        (MODEL, WORLD.replace(".706", ".705"), "Only last digits"),
        (MODEL, WORLD.replace(".706", ".806"), "probably edited"),
        (MODEL.replace("ADVANCE 12", "ADVANCE 13"), WORLD, "another course"),
        (MODEL.replace("ASSIGN Age", "SAVEVALUE Age"), WORLD, "another model"),
        (MODEL, WORLD.replace(" 0.000 34", " 5.000 34"), "had a RESET"),
    ],
)
def test_the_likely_cause_is_said(compare, model, report, cause):
    status, said = compare(model + " START 2", report)
    assert status == 1
    assert cause in said


def test_a_missing_start_is_read_from_the_report(compare):
    status, said = compare(MODEL.replace("TERMINATE 1", "TERMINATE 3"), WORLD)
    assert status == 0
    assert "START 6" in said


def test_a_start_that_the_report_cannot_show_is_asked_for(compare):
    model = MODEL.replace("TERMINATE 1", "TERMINATE (P$Size-1)")
    status, said = compare(model, WORLD)
    assert status == 1
    assert "gpss explain no-start" in said
    assert compare(model, WORLD, "-c", "START 2")[0] == 0


def test_the_report_may_be_any_of_those_that_the_model_prints(compare):
    assert compare(MODEL + " START 1\n START 1\n START 1", WORLD)[0] == 0


def test_a_report_that_is_cut_short_is_compared_as_far_as_it_goes(compare):
    status, said = compare(MODEL, WORLD[: WORLD.index(" 6 RELEASE")], "-c", "START 2")
    assert status == 0
    assert "the end of BLOCK" in said


def test_a_listing_of_h_settles_the_dialect(compare):
    assert compare(H_MODEL, H_LISTING)[0] == 0
    status, said = compare(H_MODEL, H_LISTING.replace("3                     2", "3     9"))
    assert status == 1
    assert "8 BLOCK 3, TOTAL 9 2" in said


@pytest.mark.parametrize(
    ("model", "report", "flags", "code"),
    [
        (MODEL, MODEL, [], "no-report"),
        (MODEL, "START TIME END TIME BLOCKS\n", [], "no-report"),
        (H_MODEL, WORLD, ["--dialect", "h"], "report-of-another-dialect"),
    ],
)
def test_files_that_cannot_be_compared_are_refused(compare, model, report, flags, code):
    status, said = compare(model, report, *flags)
    assert status == 1
    assert f"gpss explain {code}" in said


def test_the_models_files_are_not_written(compare, tmp_path):
    model = MODEL + ' GENERATE 1,,,1\n OPEN "out.txt"\n WRITE 1\n CLOSE\n TERMINATE\n START 2'
    compare(model, WORLD)
    assert not (tmp_path / "out.txt").exists()
    cli("run", "model.gps")
    assert (tmp_path / "out.txt").exists()


def test_a_run_that_does_not_end_is_given_up(compare):
    status, said = compare(MODEL + " START 1000000000", WORLD, "--time-limit", "0.05")
    assert status == 1
    assert "not over after 0.05 s" in said


STRINGS_MODEL = 'Note EQU "plain"\n' + MODEL.replace("Age,3", 'Age,"very old"')
NAMES = " NAME VALUE\n AGE 10002.000\n DESK 10003.000\n NOTE plain\n SIZE 10001.000\n"
STRINGS = WORLD.replace(" LABEL", f"{NAMES} LABEL").replace("AGE 3.000", "AGE very old")


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [("very old", "very new", "NEW OLD"), ("NOTE plain", "NOTE other", "OTHER PLAIN")],
)
def test_a_changed_string_is_found(compare, old, new, shown):
    assert compare(STRINGS_MODEL, STRINGS)[0] == 0
    status, said = compare(STRINGS_MODEL, STRINGS.replace(old, new))
    assert status == 1
    assert "1 figure or row differs" in said
    assert shown in said


def test_a_string_as_the_last_name_does_not_hide_the_blocks(compare):
    model = 'Zone EQU "north"\n' + MODEL
    report = WORLD.replace(" LABEL", NAMES.replace(" NOTE plain\n", "") + " ZONE north\n LABEL")
    status, said = compare(model, report)
    assert status == 0
    assert "START 2" in said


def test_words_after_a_report_are_no_part_of_it(compare):
    assert compare(STRINGS_MODEL, STRINGS + "    The desk is busy.\n")[0] == 0


def test_the_cause_is_judged_by_the_report_that_was_compared(compare):
    status, said = compare(MODEL + " START 2\n START 2", WORLD.replace(".706", ".806"))
    assert status == 1
    assert "probably edited" in said
