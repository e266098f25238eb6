"""The command that carries out a plan, for advice and for showing what a window or a script did."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields

from gpss.experiments.plan import Plan, range_of

_DEFAULTS = Plan()
_FLAGS = {"n": "-n", "measures": "--measure", "controls": "--control"}
_SHORTEST_RANGE = 4


def command_line(model: Sequence[str], plan: Plan, **changes: object) -> str:
    """The `gpss experiment` command for a plan, with the fields named in `changes` replaced.

    `model` is the file's name, with any flags that say how to read it.
    """
    flags = [word for flag in flags_of(plan, **changes) for word in flag]
    return " ".join(map(_quoted, ["gpss", "experiment", *model, *flags]))


def flags_of(plan: Plan, **changes: object) -> Iterator[tuple[str, ...]]:
    """A flag, with its value, for whatever is not as it is by default."""
    for field in fields(plan):
        value = changes.get(field.name, getattr(plan, field.name))
        flag = _FLAGS.get(field.name, "--" + field.name.replace("_", "-"))
        if value == getattr(_DEFAULTS, field.name):
            continue
        if value is True:
            yield (flag,)
        elif isinstance(value, Mapping):
            for name, setting in value.items():
                yield (flag, f"{name}={_settings(setting)}")
        elif isinstance(value, list | tuple):
            for item in value:
                yield (flag, item)
        else:
            yield (flag, f"{value:.12g}" if isinstance(value, float) else str(value))


def _settings(values: float | str | Sequence[float | str]) -> str:
    """One value, or several as a list or a range."""
    if isinstance(values, str):
        return f'"{values}"'
    if not isinstance(values, Sequence):
        return f"{values:.12g}"
    numbers = [value for value in values if not isinstance(value, str)]
    if len(numbers) == len(values) >= _SHORTEST_RANGE:
        step = abs(numbers[1] - numbers[0])
        ends = f"{numbers[0]:.12g}..{numbers[-1]:.12g}"
        text = ends if step == 1 else f"{ends}:{step:.12g}"
        is_even = round(abs(numbers[-1] - numbers[0]) / step) == len(numbers) - 1
        if is_even and range_of(text) == numbers:
            return text
    return ",".join(map(_settings, values))


def _quoted(word: str) -> str:
    """The word, quoted as this system's shell needs it.

    On Windows, single quotes serve PowerShell, and gpss itself takes them off for cmd. They do not
    hide a blank or a `<` from cmd, though, so such a word gets double quotes.
    """
    if os.name != "nt":
        return shlex.quote(word)
    if re.search(r'[\s<>|&^"]', word):
        return '"' + word.replace('"', '\\"') + '"'
    return f"'{word}'" if re.search(r"[$(),;#]", word) else word
