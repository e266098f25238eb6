"""STOP LINE, STOP TIME, STOP WHEN and STOP OFF, which the shell has beside the language's STOP."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence

from gpss.language import commands
from gpss.results.live import Stop
from gpss.session import Session
from gpss.source import Diagnostic, GpssError

_FORM = re.compile(
    r"(?P<kind>\w+)\s*(?P<value>.*?)(?:[\s,]+(?P<off>OFF))?\s*(?:;.*)?", re.IGNORECASE | re.DOTALL
)
_EXAMPLES = {"LINE": "STOP LINE 12", "TIME": "STOP TIME 480", "WHEN": "STOP WHEN Q$Line>5"}


def is_about_stops(words: Sequence[str]) -> bool:
    """Whether the words after STOP, in upper case, are one of the shell's forms."""
    return list(words) == ["OFF"] or (bool(words) and words[0] in _EXAMPLES)


def change_stops(session: Session, operands: str, expression: Callable[[str], str]) -> None:
    """Add a stop, remove one or remove all. `expression` fits a condition to the dialect."""
    found = _FORM.fullmatch(operands)
    assert found
    kind, value, is_off = found["kind"].upper(), found["value"], bool(found["off"])
    if kind == "OFF":
        for stop in session.stops:
            session.remove_stop(stop)
        session.command(f"{commands.Stop.verb} ,,OFF")
        return
    wanted = _stop(kind, expression(value))
    if not is_off:
        session.stop_at(line=wanted.line, time=wanted.time, condition=wanted.condition)
        return
    same = [stop for stop in session.stops if str(stop).upper() == str(wanted).upper()]
    if not same:
        message = f"there is no stop {wanted}"
        raise GpssError(Diagnostic(message, help="VIEW lists the stops", code="shell-command"))
    session.remove_stop(same[0])


def _stop(kind: str, value: str) -> Stop:
    """The stop that a kind and the text after it describe."""
    try:
        if kind == "LINE":
            return Stop(line=int(value))
        if kind == "TIME" and 0.0 <= float(value) < math.inf:
            return Stop(time=float(value))
    except ValueError:
        pass
    if kind == "WHEN" and value:
        return Stop(condition=value)
    message = f"STOP {kind} needs {'a condition' if kind == 'WHEN' else 'a number'}"
    raise GpssError(Diagnostic(message, help=f"write `{_EXAMPLES[kind]}`", code="shell-command"))
