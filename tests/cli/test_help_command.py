"""`gpss help`."""

import re
from textwrap import dedent

import pytest

from support import cli


def test_a_block_has_its_form_its_operands_and_an_example_that_runs(tmp_path):
    page = cli("help", "enter").stdout
    assert page.startswith("ENTER A,[B]\n")
    assert re.search(r"B +how many units; default 1", page)
    (tmp_path / "model.gps").write_text(dedent(page.partition("GPSS World:\n")[2]))
    assert cli("run", tmp_path / "model.gps").output.split() == ["20"]


def test_a_verb_that_differs_is_shown_for_each_dialect_with_one_example():
    page = cli("help", "ASSIGN").stdout
    assert re.findall(r"(?m)^ASSIGN .*", page) == ["ASSIGN A,B,[C]", "ASSIGN A,B,[C],[D]"]
    assert page.count("For example") == 1
    assert "[D]" not in cli("help", "ASSIGN", "--dialect", "world").stdout


@pytest.mark.parametrize(
    ("word", "shown"),
    [
        ("QT$Line", "mean time"),
        ("fr2", "utilisation"),
        ("normal", "NORMAL(Stream,Mean,StdDev)"),
        ("blocks", "Take a facility, or wait for it."),
        ("snas", "AC1"),
        ("run", "run [OPTIONS] MODEL"),
    ],
)
def test_other_words(word, shown):
    assert shown in cli("help", word).stdout


def test_with_no_word_it_lists_the_verbs():
    assert {"SEIZE", "BLET", "START"} <= set(cli("help").stdout.split())


@pytest.mark.parametrize(
    ("word", "advice"), [("sieze", "SEIZE"), ("bad-label", "gpss explain bad-label")]
)
def test_an_unknown_word(word, advice):
    result = cli("help", word)
    assert (result.exit_code, advice in result.stderr) == (2, True)
