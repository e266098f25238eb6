"""The server's side of an experiment: the form, the plan that it stands for, and the answer."""

from __future__ import annotations

import asyncio
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from gpss.experiments import Plan
from gpss.experiments.command_line import command_line
from gpss.experiments.plan import DEFAULT_COUNT, range_of
from gpss.studio.children import Child
from gpss.studio.experimenter import Answer, Headway, Question
from gpss.studio.messages import ModelText, Problem

_SECONDS_TO_STOP = 30.0  # A stopped experiment still works out its intervals, and draws them.
_CRASHED = Problem("error", "the experiment's process has ended unexpectedly", "Your text is safe.")
_STOPPED = Problem("warning", "the experiment was ended before it had an answer")
_MOST_VARIED = 2


@dataclass
class Form:
    """The fields of the page, as they are typed."""

    measures: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=lambda: [""] * _MOST_VARIED)
    values: list[str] = field(default_factory=lambda: [""] * _MOST_VARIED)
    replications: str = str(DEFAULT_COUNT)
    warmup: str = ""

    def plan(self) -> Plan:
        """The plan that the fields describe. If they make no sense, a ValueError says why."""
        varied = [(name, text) for name, text in zip(self.names, self.values, strict=True) if name]
        if len(dict(varied)) < len(varied):
            raise ValueError(f"{varied[0][0]} is varied twice")
        if not self.replications.strip().isdecimal() or int(self.replications) < 2:
            raise ValueError("the replications must be a whole number of at least 2")
        count, warmup = int(self.replications), self.warmup.strip().lower() or "0"
        return Plan(
            measures=tuple(self.measures),
            vary={name: _values(name, text) for name, text in varied},
            n=None if count == DEFAULT_COUNT else count,
            warmup=warmup if warmup == "auto" else _number(warmup, "a time, nor `auto`"),
        )

    def command(self, name: str) -> str:
        """The command that makes the same experiment on the file of that name."""
        return command_line([name], self.plan())


def _values(name: str, text: str) -> list[float | str]:
    """The values that are typed for a name, with their ranges written out."""
    items = [item for item in re.split(r"[,\s]+", text) if item]
    if not items:
        raise ValueError(f"give {name} some values, such as 1,2,5 or 1..8")
    return [value for item in items for value in range_of(item) or [_number(item, "a number")]]


def _number(text: str, wanted: str) -> float:
    """The finite number that the text spells. `wanted` names it in the error."""
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"`{text}` is not {wanted}")
    return number


class Asking:
    """Makes one experiment at a time, each in a process of its own, and keeps its answer."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.changed = changed
        self.form = Form()
        self.child: Child | None = None
        self.is_stopping = False
        self.headway = Headway(0.0, "")
        self.answer: Answer | None = None

    def ask(self, model: ModelText) -> None:
        """Begin the form's experiment on the model, in place of any that is under way."""
        question = Question(model, self.form.plan())
        self.close()
        self.answer, self.headway, self.is_stopping = None, Headway(0.0, "Starting"), False
        self.child = Child("gpss.studio.experimenter", self._hear, lambda: self._end(_CRASHED))
        self.child.send(question)

    def stop(self) -> None:
        """Ask for what has finished so far. A second call does not wait for that."""
        if self.child and self.is_stopping:
            self._end(_STOPPED)
        elif self.child:
            self.is_stopping = True
            self.child.send("stop")
            asyncio.get_running_loop().call_later(
                _SECONDS_TO_STOP, self._end_if_still_busy, self.child
            )

    def close(self) -> None:
        if self.child:
            self.child.dismiss()
            self.child = None

    def _end_if_still_busy(self, child: Child) -> None:
        """End the process if it was asked to stop, and has still not answered."""
        if child is self.child:
            self._end(_STOPPED)

    def _end(self, problem: Problem) -> None:
        """End the experiment with a problem as its only answer."""
        self.close()
        self.answer = Answer([problem])
        self.changed()

    def _hear(self, message: Headway | Answer) -> None:
        """Take in a message of the experiment's process."""
        if isinstance(message, Headway):
            self.headway = message
        else:
            self.close()
            self.answer = message
        self.changed()
