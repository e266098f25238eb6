"""A jump to a label that two statements have still runs, with a warning."""

import pytest

import gpss


def doubts(text, dialect):
    model = gpss.parse(f"{text}\n GENERATE 1\n TERMINATE 1\n START 1", dialect=dialect)
    return [(row.code, row.line) for row in model.warnings]


@pytest.mark.parametrize(
    ("jump", "expected"), [("GOTO NEXT", [("duplicate-label", 1)]), ("GOTO LAST", [])]
)
def test_control_statements(jump, expected):
    assert doubts(f" {jump}\nNEXT HERE\nNEXT HERE\nLAST HERE", "h") == expected


@pytest.mark.parametrize(
    ("jump", "expected"), [("GOTO Next", [("duplicate-label", 2)]), ("GOTO Last", [])]
)
def test_plus(jump, expected):
    body = f"{jump};\nNext: RETURN 1;\nNext: RETURN 2;\nLast: RETURN 3;"
    assert doubts(f"PROCEDURE Pick() BEGIN\n{body}\nEND;", "world") == expected
