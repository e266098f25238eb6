"""The files that flags name for writing are refused before the run if that would lose something."""

import pytest

from support import cli

FILES = {
    "shop.gps": ' GENERATE "log.csv"\n INCLUDE "rest.txt"\n START 2\n',
    "rest.txt": " QUEUE Line\n DEPART Line\n TERMINATE 1\n",
    "log.csv": "time\n3\n5\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("command", "flag"), [("run", "--records"), ("experiment", "--html")])
def test_no_file_that_the_model_is_made_of_is_replaced(folder, command, flag, name):
    assert cli(command, "shop.gps", flag, name).exit_code == 2
    assert contents(folder) == FILES


@pytest.mark.parametrize("command", ["run", "experiment"])
def test_two_flags_cannot_name_one_file(folder, command):
    assert cli(command, "shop.gps", "--html", "a.svg", "--plot", "a.svg").exit_code == 2
    assert contents(folder) == FILES


@pytest.mark.parametrize("name", ["a" * 300 + ".csv", "a" * 300 + "/stays.csv"], ids=["file", "in"])
def test_a_name_that_is_too_long_is_an_error(folder, name):
    assert cli("run", "shop.gps", "--records", name).exit_code in (1, 2)
    assert contents(folder) == FILES
