"""INCLUDE and data streams stay in the model's folder, and find names written on Windows."""

import os

import pytest

from support import cli, failure, run

USES = ['INCLUDE "{}"\nSHOW 0', 'SHOW Open(1,"{}")']
WRITER = 'SHOW Open(1,"out.txt")\nSHOW Write(1,"new")\n'


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home" / "Data").mkdir(parents=True)
    (tmp_path / "home" / "Data" / "Rates.txt").write_text("Rate EQU 7\n")
    (tmp_path / "home-next").mkdir()
    (tmp_path / "home-next" / "other.txt").write_text("Rate EQU 9\n")
    return tmp_path / "home"


@pytest.mark.parametrize(
    "name", ["Data/Rates.txt", r"Data\Rates.txt", r".\DATA\rates.TXT", "Data/../data/Rates.txt"]
)
def test_a_file_below_the_folder_is_found(home, name):
    assert run(f'INCLUDE "{name}"\nSHOW Rate', folder=home).journal == ("7",)
    assert run(f'SHOW Open(1,"{name}")\nSHOW Read(1)', folder=home).journal == ("0", "Rate EQU 7")


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize(
    "name",
    [
        "../home-next/other.txt",
        r"..\home-next\other.txt",
        "{next}/other.txt",
        r"C:\other.txt",
        "file-link.txt",
        "folder-link/other.txt",
        "dangling.txt",
    ],
)
def test_a_file_outside_is_refused(home, use, name):
    outside = home.with_name("home-next")
    (home / "file-link.txt").symlink_to(outside / "other.txt")
    (home / "folder-link").symlink_to(outside)
    (home / "dangling.txt").symlink_to(outside / "absent.txt")
    error = failure(use.format(name.format(next=outside)), folder=home)
    assert "outside the model's folder" in error.message
    assert error.line == 1
    assert "--allow" in error.help


def test_a_link_that_stays_inside_is_followed(home):
    (home / "link.txt").symlink_to(home / "Data" / "Rates.txt")
    assert run('INCLUDE "link.txt"\nSHOW Rate', folder=home).journal == ("7",)


@pytest.mark.parametrize("use", USES)
def test_allow_opens_another_folder(home, use):
    model = home / "model.gps"
    model.write_text(use.format("../home-next/other.txt"))
    assert cli("run", model).exit_code == 1
    assert cli("run", model, "--allow", home.with_name("home-next")).exit_code == 0


@pytest.mark.parametrize("use", USES)
def test_a_folder_is_no_file(home, use):
    assert "not an ordinary file" in failure(use.format("Data"), folder=home).message


def test_an_included_file_includes_from_beside_itself(home):
    (home / "Data" / "all.txt").write_text('INCLUDE "rates.txt"')
    assert run('INCLUDE "Data/all.txt"\nSHOW Rate', folder=home).journal == ("7",)


def test_a_file_cannot_include_itself(home):
    (home / "loop.txt").write_text('; first\nINCLUDE "loop.txt"')
    error = failure('INCLUDE "loop.txt"', folder=home)
    assert (error.message, error.file, error.line) == ("`loop.txt` includes itself", "loop.txt", 2)


def test_a_missing_include_is_an_error(home):
    assert "cannot read `absent.txt`" in failure('INCLUDE "absent.txt"', folder=home).message


@pytest.mark.parametrize("ending", ["SHOW Close(1)", ""])
def test_a_file_is_replaced_whole_and_not_rewritten(home, ending):
    (home / "OUT.TXT").write_text("old\n")
    os.link(home / "OUT.TXT", home / "witness")
    run(WRITER + ending, folder=home)
    assert (home / "OUT.TXT").read_text() == "new\nold\n"
    assert (home / "witness").read_text() == "old\n"
    assert sorted(os.listdir(home)) == ["Data", "OUT.TXT", "witness"]


def test_a_run_that_fails_leaves_the_file_as_it_was(home):
    (home / "out.txt").write_text("old\n")
    assert "division by zero" in failure(WRITER + "SHOW 1/X1", folder=home).message
    assert (home / "out.txt").read_text() == "old\n"


def test_a_stream_that_is_only_read_makes_no_file(home):
    results = run('SHOW Open(1,"new.txt")\nSHOW Read(1)\nSHOW Close(1)', folder=home)
    assert results.journal == ("0", "", "0")
    assert os.listdir(home) == ["Data"]


def test_a_failed_write_is_code_41_and_a_warning(home):
    results = run(WRITER.replace("out", "absent/out") + "SHOW Close(1)", folder=home)
    assert results.journal[-1] == "41"
    assert "cannot write `out.txt`" in results.warnings[0].message
