"""What holds of every example model, and `gpss examples`."""

import re
import shlex

import pytest

import gpss
from support import MODELS, cli

NAMES = sorted(path.stem for path in MODELS.glob("*.gps"))


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def files_in(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize("name", NAMES)
def test_a_copy_checks_cleanly_and_runs_the_commands_in_its_comment(name, tmp_path):
    assert cli("examples", name).exit_code == 0
    checked = cli("check", f"{name}.gps")
    assert (checked.exit_code, "warning" in checked.output) == (0, False)
    text = (tmp_path / f"{name}.gps").read_text()
    commands = re.findall(r"^[;*] {2,}gpss (.*)", text, re.MULTILINE)
    assert commands
    for command in commands:
        result = cli(*shlex.split(command))
        assert result.exit_code == 0, result.stderr
        assert result.stdout
        assert name == "inspection" or result.stderr == "", command


@pytest.mark.parametrize("name", sorted({*NAMES} - {"inspection", "tellers"}))
def test_a_stable_model_raises_no_alarm(name):
    model = gpss.load(MODELS / f"{name}.gps")
    assert [gpss.run(model, seed=seed).warnings for seed in (None, 1, 2)] == [(), (), ()]


def test_the_index_has_every_model():
    assert sorted(re.findall(r"\]\((\w+)\.gps\)", (MODELS / "README.md").read_text())) == NAMES


def test_the_list_has_a_line_for_each_and_copies_nothing(tmp_path):
    lines = [line.split(maxsplit=1) for line in cli("examples").stdout.splitlines()]
    assert [name for name, _ in lines] == NAMES
    assert all(summary.endswith((".", "?")) for _, summary in lines)
    assert files_in(tmp_path) == []


def test_several_are_copied_with_their_data_to_a_new_folder(tmp_path):
    assert cli("examples", "Loan.gps", "recorded_arrivals", "--to", "a/b").exit_code == 0
    expected = ["loan.gps", "recorded_arrivals.gps", "recorded_arrivals.txt"]
    assert files_in(tmp_path / "a/b") == expected


def test_all_are_copied(tmp_path):
    assert cli("examples", "--all").exit_code == 0
    assert files_in(tmp_path) == [name for name in files_in(MODELS) if name != "README.md"]


def test_an_edited_copy_is_replaced_only_by_force(tmp_path):
    edited = tmp_path / "loan.gps"
    edited.write_text("mine")
    refused = cli("examples", "barber", "loan")
    assert (refused.exit_code, "--force" in refused.stderr) == (1, True)
    assert (files_in(tmp_path), edited.read_text()) == (["loan.gps"], "mine")
    assert cli("examples", "loan", "--force").exit_code == 0
    assert edited.read_text() == (MODELS / "loan.gps").read_text()


def test_copying_twice_is_harmless():
    assert [cli("examples", "loan").exit_code for _ in range(2)] == [0, 0]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["barbr"], 2, "did you mean barber?"),
        (["../setup"], 2, "no example named"),
        (["--to", "folder"], 2, "give --all"),
        (["loan", "--to", "file"], 2, "is a file"),
        (["loan", "--to", "file/folder"], 1, "cannot copy"),
    ],
)
def test_mistakes(tmp_path, arguments, status, words):
    (tmp_path / "file").touch()
    result = cli("examples", *arguments)
    assert (result.exit_code, words in result.stderr) == (status, True)
