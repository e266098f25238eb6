"""Reads the case files: small models that carry their expected results in comments.

    == Title                            begins a case
    ;@ h classic                        the dialects to run it in; before the first case, for all
    ;= AC1 is 25; X$Name is "text"      values at the end of the run
    ;= in h, classic: AC1 is 11         values that hold in some of the case's dialects only
    ;> words                            the journal or the model's output holds these words
    ;? code                             the run gives a warning with this code, or these words
    RELEASE Cpu ;! 5, 2: code           this line fails, at time 5, for transaction 2
    SHOW 1/0 ;! code                    this line fails, in translation or outside any block
    NOTE P1                             a block that adds `value@time` to the string Log

A model with blocks and no command that runs them gets a last GENERATE, which ends it at time 1000.
docs/testing.md tells how to add a case.
"""

import re
from pathlib import Path
from typing import NamedTuple

# The dialects in which the cases of each folder run, unless a `;@` line names others.
_FOLDERS = {"world": ["world"], "h": ["h"], "common": ["world", "h", "classic"]}
_TIMER = " GENERATE ,,1000,1\n TERMINATE 1\n START 1"
_NOTE_PROCEDURE = 'PROCEDURE Note(What) Log = Trim(PolyCatenate(Log," ",What,"@",AC1));\nLog EQU ""'
_NOTE_BLOCK = re.compile(r"^(\w* +)NOTE +(\S+) *$", re.M)
_FAULT = re.compile(r";! (?:([\d.]+), (\d+): )?(.*)")


class Fault(NamedTuple):
    """The error that a case must end with. `words` is its code, or a part of its message."""

    line: int
    time: str | None
    transaction: str | None
    words: str


class Case(NamedTuple):
    """One model in one dialect, and what must be true of its run."""

    title: str
    dialect: str
    folder: Path
    model: str
    values: list[tuple[str, object]]
    journal: list[str]
    warnings: list[str]
    fault: Fault | None


def log_of(results, dialect):
    """What the NOTE blocks of a case have noted."""
    if dialect == "world":
        return results.value("Log")
    notes = re.findall(r"^NOTE (\S+)", results.output, re.M)
    return re.sub(r"\.?0+(?=[@ ]|$)", "", " ".join(notes))


def _printing_block(note):
    """A NOTE as GPSS/H writes it: a BPUTPIC and its picture."""
    start, what = note.groups()
    if what.startswith('"'):
        return f"{start}BPUTPIC (AC1)\nNOTE {what[1:-1]}.0@*.******"
    return f"{start}BPUTPIC ({what},AC1)\nNOTE *.******@*.******"


def _model(text, dialect):
    """The case with its NOTE blocks spelt in the dialect, and with a timer if it needs one."""
    if dialect == "world":
        text = _NOTE_BLOCK.sub(r"\1PLUS Note(\2)", text)
        text = f"{_NOTE_PROCEDURE}\n{text}" if "Note(" in text else text
    else:
        text = _NOTE_BLOCK.sub(_printing_block, text)
    runs = re.search(r"^\s*(START|STEP|CONDUCT)\b", text, re.M) or "GENERATE" not in text.upper()
    return text if runs else f"{text}\n{_TIMER}"


def _value(text):
    return None if text == "UNSPECIFIED" else text[1:-1] if text[0] == '"' else float(text)


def _values(text, dialect):
    """The expressions of the `;=` lines that apply to the dialect, each with its value."""
    values = []
    for dialects, claims in re.findall(r"^;= (?:in ([a-z, ]+): )?(.*)", text, re.M):
        if not dialects or dialect in dialects.split(", "):
            for claim in claims.split("; "):
                expression, value = claim.split(" is ")
                values.append((expression, _value(value)))
    return values


def _case(title, text, dialect, folder):
    model = _model(text, dialect)
    failing = _FAULT.search(model)
    fault = failing and Fault(model.count("\n", 0, failing.start()) + 1, *failing.groups())
    if dialect != "world":  # where a semicolon begins no comment
        model = re.sub(r"^;.*|;! .*", "", model, flags=re.M)
    return Case(
        title=f"{dialect} {title}",
        dialect=dialect,
        folder=folder,
        model=model,
        values=_values(text, dialect),
        journal=re.findall(r"^;> (.*)", text, re.M),
        warnings=re.findall(r"^;\? (.*)", text, re.M),
        fault=fault,
    )


def _dialects(text, otherwise):
    named = re.search(r"^;@ (.*)", text, re.M)
    return named[1].split() if named else otherwise


def _read(path):
    head, *parts = re.split(r"^== (.*)\n", path.read_text(encoding="utf-8"), flags=re.M)
    usual = _dialects(head, _FOLDERS[path.parent.parent.name])
    return [
        _case(f"{path.stem}: {title}", text, dialect, path.parent)
        for title, text in zip(parts[::2], parts[1::2], strict=True)
        for dialect in _dialects(text, usual)
    ]


CASES = [
    case for path in sorted(Path(__file__).parent.glob("*/cases/*.txt")) for case in _read(path)
]
