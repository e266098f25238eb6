"""The colours of GPSS text."""

import random

import pytest
from pygments import highlight
from pygments.formatters import LatexFormatter
from pygments.token import Comment, Keyword, Name, Number, Operator, String

from gpss.language import FAMILIES, language
from gpss.reports.lexer import GpssLexer, html_lines
from support import MODELS


def kinds(text):
    return {piece: kind for _, kind, piece in GpssLexer().get_tokens_unprocessed(text)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Again test le Q$Line,5,Out ; too long",
            {"Again": Name.Label, "test": Keyword, "le": Operator.Word, "Q": Name.Builtin}
            | {"Line": Name, "5": Number, "; too long": Comment.Single},
        ),
        (
            " ADVANCE RVEXPO(1,&MEAN) SEIZE THE DAY",
            {"RVEXPO": Name.Function, "&MEAN": Name.Variable, "SEIZE THE DAY": Comment.Single},
        ),
        ("Here SEIZE 1", {"Here": Name.Label, "SEIZE": Keyword}),
        ("* SEIZE 1", {"* SEIZE 1": Comment.Single}),
        (" TRANSFER BOTH,P1,Q", {"BOTH": Keyword.Constant, "P1": Name.Builtin, "Q": Name}),
        ('Note EQU "a ; b"', {"EQU": Keyword.Declaration, '"a ; b"': String}),
        ("Sum VARIABLE AC1 + X$Q", {"AC1": Name.Builtin, "X": Name.Builtin, "Q": Name}),
        (".5,2/1,7", {".5": Number, "7": Number}),
        (
            "PROCEDURE F(a) BEGIN /* x;\n y */ RETURN Abs(a);\nEND;\n QUEUE Line wait here",
            {"RETURN": Keyword.Reserved, " y */": Comment.Multiline, "Abs": Name.Function}
            | {"QUEUE": Keyword, "wait here": Comment.Single},
        ),
    ],
)
def test_each_part_has_its_colour(text, expected):
    found = kinds(text)
    assert {piece: found.get(piece) for piece in expected} == expected


@pytest.mark.parametrize("family", FAMILIES)
def test_every_verb_is_a_keyword(family):
    for name in language(family).verbs:
        assert kinds(f"Top {name} 1")[name] in Keyword


def test_no_text_is_lost_or_moved():
    draw = random.Random(1)
    texts = [path.read_text("utf-8") for path in sorted(MODELS.glob("*.gps"))]
    texts += ["".join(draw.sample(text, 300)) for text in texts]
    for text in texts:
        tokens = list(GpssLexer().get_tokens_unprocessed(text))
        assert "".join(piece for _, _, piece in tokens) == text
        assert all(text.startswith(piece, at) for at, _, piece in tokens)


def test_html_keeps_a_models_text_as_text_and_latex_can_be_written():
    assert "<img" not in html_lines([' WRITE "<img>" ; <img>', "<img>"])[0]
    assert r"\PY{k}{SEIZE}" in highlight(" SEIZE Joe", GpssLexer(), LatexFormatter())
