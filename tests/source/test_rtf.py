"""RTF is read as its specification says."""

import pytest

from gpss.source import NotTextError, decode

FONTS = (
    r"{\fonttbl{\f0\fcharset0 Mono;}{\f1\fcharset204{\*\fname Mono;}Mono CYR;}"
    r"{\f2\fcharset1 Mono;}{\f3 Mono;}{\f4\fcharset128 Mincho;}{\f5\cpg1253 Mono;}}"
)


def text_of(body, header=r"\ansi\ansicpg1250\deff1", encoding=None):
    return decode(rf"{{\rtf1{header}{FONTS}{body}}}".encode("latin-1"), encoding).text


# The byte E8 is è in code page 1252, и in 1251, č in 1250 and θ in 1253.
@pytest.mark.parametrize(
    ("body", "text"),
    [
        (r"\'e8", "и"),
        (r"\f0\'e8\plain\'e8", "èи"),
        (r"\f0\'e8\par\pard\'e8", "è\nè"),
        (r"{\f0\'e8}\'e8", "èи"),
        (r"\f2\'e8\f3\'e8\f9\'e8", "ččč"),
        (r"\f5\'e8", "θ"),
        ("\xe8", "и"),
        (r"\f4\'95\\\'83A", "表ア"),
        (r"1{\v 2}3\v 4\v0 5\v 6\plain 7", "1357"),
        (r"1{\deleted 2\par}{\revised 3}\deleted 4\deleted0 5", "135"),
        (r"{\v\u1080?\tab}1", "1"),
        (r"\u1080?a\uc2\u1080\'e8\'e8b{\uc0\u1080 c}\u1080??d", "иaиbиcиd"),
        (r"\u-10179?\u-8704?", "😀"),
        (r"{\*\unknown 1{\b 2}}{\info{\title 3}}{\header 4}{\footnote 5}6", "6"),
        (r"{\field{\*\fldinst PAGE}{\fldrslt 1}}", "1"),
        (r"{\pict\bin3 }}{}1", "1"),
        ("GENE\r\nRATE\\\n\\{\\}\\\\", "GENERATE\n{}\\"),
        (r"A\cell 5\_2\cell\row AD\-VANCE\line", "A\t5-2\t\nADVANCE\n"),
        (r"1}2", "1"),
    ],
    ids=lambda value: ascii(value)[1:30],
)
def test_the_text_of(body, text):
    assert text_of(body) == text


@pytest.mark.parametrize(
    ("header", "letter"),
    [(r"\ansi", "Ž"), (r"\mac", "é"), (r"\pc", "Ä"), (r"\ansi\ansicpg99", "Ž")],
)
def test_the_documents_own_code_page(header, letter):
    assert text_of(r"\'8e", header) == letter


def test_rtf_in_utf8():
    assert decode(r"{\urtf1\ansi Приход}".encode()).text == "Приход"


def test_an_encoding_that_the_user_names_outranks_the_font():
    assert text_of(r"\f0\'e8", encoding="cp1251") == "и"


def test_endless_nesting_is_refused():
    with pytest.raises(NotTextError):
        text_of("{" * 20_000)
