"""The warnings and the findings of a run, on models that use less common forms."""

import pytest

from support import run


def test_a_procedure_with_the_name_of_a_distribution_is_not_taken_for_a_draw():
    results = run("""
        PROCEDURE Normal() RETURN 1;
        GENERATE  (Normal()+Exponential(1,0,10))
        ADVANCE   (Exponential(2,0,5))
        TERMINATE 1
        START     200
    """)
    (found,) = results.findings
    assert (found.code, found.span.text) == ("related-streams", "Exponential(2,0,5)")


@pytest.mark.parametrize(
    ("operands", "tabulate", "entries"),
    [("RT,0,1,5,100", "TABULATE TAB", 30), ("M1,0,1,W5", "TABULATE TAB,2", 6000)],
)
def test_advised_classes_keep_the_interval_and_the_weighting_of_a_table(
    operands, tabulate, entries
):
    model = f" GENERATE 1\n ADVANCE 50,10\n {tabulate}\n TERMINATE 1\n START 3000"
    (found,) = run(f"TAB TABLE {operands}\n{model}", "h").findings
    advised = found.help.split("`")[1]
    table = run(f"{advised}\n{model}", "h").tables["TAB"]
    assert table.entries == entries
    assert (table.unweighted is not None) == ("W" in operands)


SERVED = " SEIZE 1\n ADVANCE {work}\n RELEASE 1\n TERMINATE 1\n"
LATE_SOURCES = {
    "h": f"ARR GENERATE 50\n{SERVED} START 100\n RESET\nARR GENERATE 20\n START 100",
    "classic": f" GENERATE 50\n TERMINATE 1\n START 100\n GENERATE 20\n{SERVED} START 100",
}


@pytest.mark.parametrize(("work", "codes"), [(15, []), (40, ["arrivals-held-back"])])
@pytest.mark.parametrize("dialect", LATE_SOURCES)
def test_the_arrivals_of_a_late_generate_are_counted_from_its_start(dialect, work, codes):
    results = run(LATE_SOURCES[dialect].format(work=work), dialect)
    assert [each.code for each in results.findings] == codes


@pytest.mark.parametrize(
    ("block", "is_told"),
    [("SAVEVALUE 1+,PL(SERVCE),XL", True), ("ASSIGN SERVCE,PL(SERVICE),PL", False)],
)
def test_a_parameter_that_is_only_copied_must_be_a_column_of_the_log(block, is_told, tmp_path):
    (tmp_path / "log.csv").write_text("arrived,service\n09:40,4\n09:41,2\n")
    model = f" GENERATE 'log.csv',,,,,2PL\n {block}\n TERMINATE\n START 1"
    results = run(model, "h", folder=tmp_path)
    assert ("recorded-parameter" in [each.code for each in results.warnings]) == is_told
