"""The Python face."""

import re
import subprocess
import sys

import numpy as np
import pytest

import gpss
from support import MODELS, ROOT, cli

# Arrivals at 10, 20 and 30 are served from 10 to 25, 25 to 40, and 40 to 55.
SHOP = """
Work    EQU       15
Room    STORAGE   5
Stays   TABLE     M1,15,5,4
        GENERATE  10,,,3
        ENTER     Room
        QUEUE     Line
        LINK      Bench,FIFO,Serve
Serve   SEIZE     Clerk
        DEPART    Line
        ADVANCE   Work
        RELEASE   Clerk
        UNLINK    Bench,Serve,1
        LEAVE     Room
        TABULATE  Stays
        SAVEVALUE Served+,1
        TERMINATE 1
        START     3
"""


@pytest.fixture
def shop():
    return gpss.parse(SHOP)


def test_the_page_has_a_heading_for_each_public_name_and_no_other():
    headings = re.findall(r"^##+ .*", (ROOT / "docs/api.md").read_text("utf-8"), re.MULTILINE)
    assert sorted(re.findall(r"`(\w+)`", "".join(headings))) == sorted(gpss.__all__) == dir(gpss)
    assert all(getattr(gpss, name).__name__ == name for name in gpss.__all__)


def test_the_page_names_every_public_attribute():
    page = "".join((ROOT / f"docs/{name}.md").read_text("utf-8") for name in ("api", "experiments"))
    names = [*vars(gpss.Model), *vars(gpss.Results), *gpss.Limits._fields]
    names += [*vars(gpss.Session), *vars(gpss.Listener)]
    names += [*gpss.Estimate.__dataclass_fields__, *gpss.Experiment.__dataclass_fields__]
    assert [name for name in names if name[0] != "_" and f"`{name}" not in page] == []


def test_other_names_are_missing():
    with pytest.raises(AttributeError, match="simulate"):
        _ = gpss.simulate


def test_a_run_loads_no_numerical_library():
    script = "import gpss, sys; gpss.run(sys.argv[1]); print({'numpy', 'scipy'} & {*sys.modules})"
    command = [sys.executable, "-P", "-c", script, MODELS / "inspection.gps"]
    assert subprocess.check_output(command, text=True).strip() == "set()"


def test_results_follow_a_hand_trace(shop):
    results = gpss.run(shop)
    assert results.clock == 55
    assert results.facilities["CLERK"].utilisation == pytest.approx(45 / 55)
    assert results.queues["LINE"].mean_time == results.value("QT$Line") == 5
    assert results.storages["ROOM"].maximum == 2
    assert results.tables["STAYS"].frequencies == (1, 1, 1, 0)
    assert results.user_chains["BENCH"].entries == 2
    assert results.savevalues == {"SERVED": 3}
    assert (results.blocks[0].verb, results.blocks[0].entries) == ("GENERATE", 3)


def test_a_model_runs_again_unchanged_by_settings(shop):
    assert [gpss.run(shop, set=each).clock for each in (None, {"work": 1}, None)] == [55, 31, 55]


def test_commands_follow_the_models_own():
    results = gpss.run(gpss.parse(SHOP, commands=["SHOW AC1"]))
    assert "55" in results.journal[0]


def test_the_report_is_the_command_lines():
    path = MODELS / "barber.gps"
    assert gpss.run(path, seed=5).report == cli("run", path, "--seed", 5).stdout
    assert gpss.run(str(path), seed=6).report != gpss.run(path, seed=5).report


def test_a_model_knows_its_name_and_dialect():
    path = MODELS / "barber_schriber.gps"
    assert (gpss.load(path).name, gpss.load(path).dialect) == (str(path), "h")
    assert gpss.load(path, dialect="classic").dialect == "classic"


def test_replay():
    path, numbers = MODELS / "barber_by_hand.gps", MODELS / "barber_by_hand.txt"
    assert round(gpss.run(path, replay=numbers).clock, 3) == 92.816
    with pytest.raises(ValueError, match="one or the other"):
        gpss.run(path, replay=numbers, seed=1)


def test_a_parsed_model_reads_files_in_its_folder():
    model = gpss.parse((MODELS / "recorded_arrivals.gps").read_text(), folder=MODELS)
    assert gpss.run(model).clock == 94


def test_allow_opens_another_folder(tmp_path):
    (tmp_path / "home").mkdir()
    (tmp_path / "shop.txt").write_text(SHOP)
    path = tmp_path / "home/main.gps"
    path.write_text('INCLUDE "../shop.txt"')
    with pytest.raises(gpss.GpssError, match="outside"):
        gpss.load(path)
    assert gpss.run(gpss.load(path, allow=[tmp_path])).clock == 55
    assert gpss.run(gpss.load(path, allow=tmp_path)).clock == 55


def test_one_folder_to_allow_is_not_read_as_its_letters(tmp_path):
    for name in ("home", "other"):
        (tmp_path / name).mkdir()
    (tmp_path / "shop.txt").write_text(SHOP)
    (tmp_path / "home/main.gps").write_text('INCLUDE "../shop.txt"')
    with pytest.raises(gpss.GpssError, match="outside"):
        gpss.load(tmp_path / "home/main.gps", allow=str(tmp_path / "other"))


def test_limits():
    with pytest.raises(gpss.GpssError, match="transactions"):
        gpss.run(gpss.parse(SHOP, limits=gpss.Limits(transactions=1)))


def test_an_error_carries_its_diagnostics():
    with pytest.raises(gpss.GpssError) as raised:
        gpss.parse("GENERATE 1\nTRANSFER ,Nowhere\nTERMINATE 1")
    (fault,) = raised.value.diagnostics
    assert isinstance(fault, gpss.Diagnostic)
    assert (fault.severity, fault.file, fault.line) == ("error", "model", 2)
    assert str(raised.value) == str(fault)


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda shop: gpss.load(MODELS / "missing.gps"), "cannot read"),
        (lambda shop: gpss.run(shop, replay=MODELS / "missing.txt"), "cannot read"),
        (lambda shop: gpss.run(gpss.parse("GENERATE 1\nTERMINATE 1")), "no START"),
        (lambda shop: gpss.run(shop, set={"Nothing": 1}), "nothing named"),
        (lambda shop: gpss.run(shop).value("QT$Nothing"), "NOTHING"),
        (lambda shop: gpss.experiment(shop, measures=["1/0"], jobs=1), "division by zero"),
    ],
)
def test_faults_are_gpss_errors(shop, act, words):
    with pytest.raises(gpss.GpssError, match=words):
        act(shop)


def test_an_experiment(shop):
    experiment = gpss.experiment(shop, vary={"Work": [15, 1]}, minimise="AC1", n=3, jobs=1)
    assert isinstance(experiment, gpss.Experiment)
    saving = gpss.Estimate(mean=-24, stdev=0, n=3, low=-24, high=-24, values=(-24, -24, -24))
    assert experiment.differences[0].measures["AC1"] == saving
    assert experiment.scenarios[experiment.best.scenario].set == {"Work": 1}


def test_an_experiment_takes_numpys_numbers(shop):
    options = {"vary": {"Work": np.arange(1, 3)}, "n": np.int64(2), "seed": np.int64(2)}
    experiment = gpss.experiment(shop, measures="AC1", **options)
    assert [each.measures["AC1"].mean for each in experiment.scenarios] == [31, 32]


@pytest.mark.parametrize(
    "options",
    [
        {"n": 2.5}, {"n": 1}, {"seed": -1}, {"method": "guess"}, {"confidence": 95},
        {"warmup": "soon"}, {"precision": "tight"}, {"vary": {"Work": []}}, {"max_n": 0},
        {"seed": None}, {"max_n": None, "precision": "5%"}, {"vary": {"Work": "1,2"}},
    ],
    ids=str,
)  # fmt: skip
def test_senseless_arguments_are_value_errors(shop, options):
    with pytest.raises(ValueError, match=r"must|needs|is a"):
        gpss.experiment(shop, **options)


def test_senseless_arguments_to_a_run(shop):
    with pytest.raises(ValueError, match="dialect"):
        gpss.parse(SHOP, dialect="pc")
    with pytest.raises(ValueError, match="seed"):
        gpss.run(shop, seed=-1)
