"""Small models that carry their expected results in comments, from the files in cases/.

    == Title                            begins a case
    ;= AC1 is 25; X$Name is "text"      values at the end of the run
    ;> words                            the journal holds these words
    RELEASE Cpu ;! 5, 2: words          this line fails, at time 5, for transaction 2
    SHOW 1/0 ;! words                   this line fails, in translation or outside any block

A model with blocks and no command that runs them gets a last GENERATE, which ends it at time 1000.
`PLUS Note(x)` adds `x@time` to the string Log.
"""

import re
from pathlib import Path
from typing import NamedTuple

_TIMER = "GENERATE ,,1000,1\nTERMINATE 1\nSTART 1"
_NOTE = 'PROCEDURE Note(What) Log = Trim(PolyCatenate(Log," ",What,"@",AC1));\nLog EQU ""'
_FAULT = re.compile(r";! (?:([\d.]+), (\d+): )?(.*)")


class Fault(NamedTuple):
    line: int
    time: str | None
    transaction: str | None
    words: str


class Case(NamedTuple):
    title: str
    model: str
    values: list[tuple[str, object]]
    journal: list[str]
    fault: Fault | None


def _value(text):
    return None if text == "UNSPECIFIED" else text[1:-1] if text[0] == '"' else float(text)


def _case(title, text):
    runs = re.search(r"^\s*(START|STEP|CONDUCT)\b", text, re.M) or "GENERATE" not in text.upper()
    model = "\n".join([_NOTE if "Note(" in text else "", text, "" if runs else _TIMER])
    claims = [claim for line in re.findall(r"^;= (.*)", text, re.M) for claim in line.split("; ")]
    values = [(left, _value(right)) for left, right in (each.split(" is ") for each in claims)]
    failing = _FAULT.search(model)
    fault = failing and Fault(model.count("\n", 0, failing.start()) + 1, *failing.groups())
    return Case(title, model, values, re.findall(r"^;> (.*)", text, re.M), fault)


def _read(path):
    _, *parts = re.split(r"^== (.*)\n", path.read_text(encoding="utf-8"), flags=re.M)
    return [
        _case(f"{path.stem}: {title}", text)
        for title, text in zip(parts[::2], parts[1::2], strict=True)
    ]


CASES = [case for path in sorted(Path(__file__).parent.glob("cases/*.txt")) for case in _read(path)]
