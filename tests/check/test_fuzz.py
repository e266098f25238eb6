"""Whatever the text, there is a result or a `GpssError`, and never another exception."""

import random
from contextlib import suppress

import pytest

import gpss
from gpss.check import read_model
from gpss.engine import Observer, Simulation
from gpss.engine.inspect.capture import capture
from gpss.language import language
from gpss.reports import standard_report
from gpss.source import Folder, Limits, NotTextError, Source, decode

LIMITS = Limits(file_size=50_000, cells=2000, entities=200, transactions=200, steps=2000)
SHARED = (
    "0 1 1 2 2 3 .5 -1 1E15 1E308 A B TOP OUT P1 X1 Q$A FN$A V$B AC1 M1 PR RN1 1+ A- *1 Q*1 N$TOP "
    "MX$A(1,1) BV$A S$A TB$A MP1 (1/0) (1-2) FIFO ALL BOTH PICK SBR FN P RE CO BACK Q D2 NP"
)
OPERANDS = {
    "world": f'{SHARED} "a" (2#A) (GO(3)) A[1,2] (Normal(1,5,2)) (2^2000) XN1 LS1 MB$TOP OFF',
    "h": f"{SHARED} 'a' &I &R(1) &S &I=1 &S=&S||'a' (&I,&S) FILE=A END=OUT LINES=1 PICTURE=A 1PH "
    "PL(A) 2PL XH MX MH1(1-2,1) X1-X2 S(A) K5 * W2 IA RT (&R(&I),&I=1,2) SYM(A) RVEXPO(1,2) MP(A)",
}
BLOCKS = ("block", "exit", "dispatch")
OPENINGS = {
    "world": "A MATRIX ,2,2\nPROCEDURE GO(Y) BEGIN IF (Y>1) THEN RETURN GO(Y-1); RETURN 1; END;",
    "h": "A MATRIX MX,2,2\n INTEGER &I\n REAL &R(2)\n VCHAR*9 &S\nZ STARTMACRO\n #A #B\n ENDMACRO",
}
DEFINITIONS = """
A STORAGE 2
A FUNCTION RN1,D2
.5,1/1,2
B VARIABLE AC1@3
A BVARIABLE F1
A TABLE M1,0,1,5
 GENERATE 2,1,,6
TOP ASSIGN 1,1"""
CLOSING = "OUT TERMINATE 1\n GENERATE 30\n TERMINATE 9\n START 5"


class Patient(Observer):
    """Halts a run that goes on."""

    def __init__(self):
        self.polls = 0

    def poll(self):
        self.polls += 1
        return self.polls > 3


def operand(rng, row, words):
    """An operand that often suits its place. The first of the words are the plainest."""
    if row and row.keywords and rng.random() < 0.6:
        return rng.choice(row.keywords)
    if row and row.role in BLOCKS and rng.random() < 0.8:
        return rng.choice(["TOP", "OUT"])
    return rng.choice(rng.choice([words, words, words[:10], words[:10], words[:6], [""]]))


def statement(rng, family):
    verb = rng.choice(list(language(family).verbs.values()))
    needed = sum(row.required for row in verb.operands)
    count = rng.choice([needed, needed, len(verb.operands), rng.randrange(5)])
    words = OPERANDS[family].split()
    rows = [*verb.operands, *[None] * 5][:count]  # None is an operand too many
    operands = [operand(rng, row, words) for row in rows]
    label = rng.choice(["A", "B", "C", "1"]) if verb.defines or rng.random() < 0.1 else ""
    operator = rng.choice(verb.operators) if verb.operators else ""
    if verb.field == "binding":
        operands[:1] = [f"{rng.choice(['&I', '&S', 'PL1', 'X(A)'])}={rng.choice(words)}"]
    line = f"{label} {verb.name} {operator} {','.join(operands)}"
    return line + {"FUNCTION": "\n0,1/1,A", "PUTPIC": "\n* *", "BPUTPIC": "\n*"}.get(verb.name, "")


def model(rng, family):
    middle = [statement(rng, family) for _ in range(rng.choice([1, 1, 2, 3]))]
    after = [statement(rng, family), " START 1"] if rng.random() < 0.2 else []
    text = "\n".join([OPENINGS[family] + DEFINITIONS, *middle, CLOSING, *after])
    while rng.random() < 0.25:
        at = rng.randrange(len(text))
        noise = rng.choice([*"(),;*$#&'\"=_/:. \n\t²٣ßЖ", "", "\nZ MACRO "])
        text = text[:at] + noise + text[at + rng.randrange(3) :]
    return text


def outcome(text, dialect, folder):
    try:
        program = read_model(Source("model", text), dialect, (), Folder(folder), LIMITS).program()
    except gpss.GpssError as error:
        return "refused" if "--> model:" in str(error) else f"no place is given in {text}"
    try:
        simulation = Simulation(program, Patient(), saves_files=False)
        simulation.run()
    except gpss.GpssError as error:
        return "failed" if "--> " in str(error) else f"no place is given in {text}"
    return standard_report(capture(simulation, True)) and "ran"


@pytest.mark.parametrize("dialect", ["world", "h", "classic", None])
def test_random_statements(dialect, tmp_path):
    rng = random.Random(str(dialect))
    family = {"classic": "h"}.get(dialect, dialect)
    texts = [model(rng, family or rng.choice(["world", "h"])) for _ in range(150)]
    assert {outcome(text, dialect, tmp_path) for text in texts} == {"refused", "failed", "ran"}


def test_random_bytes():
    rng = random.Random(1)
    starts = [b"", b"\xff\xfe", b"\0{\\rtf1", b"{\\rtf1{\\fonttbl{\\f0\\fcharset"]
    pieces = [
        b"\\u",
        b"\\'",
        b"\\uc",
        b"\\ansicpg",
        b"\\bin",
        b"\\f",
        b"99999",
        b"-",
        b"d8",
        b"\xe9",
    ]
    pieces += [bytes([byte]) for byte in b"{}\\ 01a\r\n\0\x1a"]
    for _ in range(1000):
        data = rng.choice(starts) + b"".join(rng.choices(pieces, k=rng.randrange(15)))
        with suppress(NotTextError):
            assert not {"\r", "\0"} & set(decode(data).text)
