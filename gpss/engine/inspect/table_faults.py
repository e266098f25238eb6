"""Tables that show nothing, or whose classes miss their data."""

from __future__ import annotations

import math
from collections.abc import Iterator

from gpss.engine.core.table import Table
from gpss.engine.inspect.scene import Scene
from gpss.language import commands
from gpss.source import Diagnostic, warning

_FEWEST_ENTRIES = 20
_FEWEST_BEYOND = 5  # if every one is in the last class
_OVERFLOWING = 2 / 3  # the share of the entries that is too much for the first or the last class
_CLASSES_ADVISED = 30  # at most; rounding the width up leaves 12 or more
_DEVIATIONS_COVERED = 3


def table_faults(scene: Scene) -> Iterator[Diagnostic]:
    """A finding for each table that is empty, or that has nearly all its entries in one class."""
    doubtful = [table for table in scene.entities.all("table", Table) if _fault_of(table)]
    if not doubtful or not scene.machine.clock:
        return
    definitions = {
        scene.number_of(command.label): command
        for command in scene.program.commands
        if isinstance(command, commands.Histogram) and command.label
    }
    is_whole = scene.simulation.values.rules.whole_clock  # such a dialect has no fractions
    is_complete = not (scene.simulation.runs.unfinished or scene.has_warned("unreachable-block"))
    for table in doubtful:
        if not (definition := definitions.get(table.number)) or not definition.label:
            continue
        if any(told.line == definition.span.line for told in scene.program.warnings):
            continue  # what checking has said of it is the likely cause
        if table.entries:
            yield warning(
                f"the classes of {table.describe()} miss its data: {_fault_of(table)}",
                definition.origin.extent,
                f"classes that fit: `{_fitting(table, definition, is_whole)}`",
                code="table-classes",
            )
        elif isinstance(definition, commands.Table) and is_complete:
            yield warning(
                f"{table.describe()} is empty, since no transaction came to its TABULATE",
                definition.label.span,
                "put the TABULATE on a path that transactions take, or run for longer",
                code="empty-table",
            )


def _fault_of(table: Table) -> str:
    """What is wrong with a table, in words, or nothing."""
    counts, total = table.frequencies, sum(table.frequencies)
    if not table.entries:
        return "it is empty"
    if len(counts) <= 2:
        return ""  # so few classes are asked for only to get the mean and the deviation
    if total < (_FEWEST_BEYOND if counts[-1] == total else _FEWEST_ENTRIES):
        return ""
    mean = table.moments.mean()
    if counts[-1] >= _OVERFLOWING * total:
        limit = table.first_limit + table.width * (len(counts) - 2)
        share = counts[-1] / total
        return f"{share:.0%} of its entries are above the last limit, {limit:g} (mean {mean:.4g})"
    # A first class that ends near 0 is as narrow as the others, and may well hold the most.
    if counts[0] >= _OVERFLOWING * total and table.first_limit > 2 * table.width:
        share, limit = counts[0] / total, table.first_limit
        return f"{share:.0%} of its entries are below the first limit, {limit:g} (mean {mean:.4g})"
    if max(counts) == total and table.moments.deviation() > 1e-9 * abs(mean):
        return f"all its entries are in one class (mean {mean:.4g})"
    return ""


def _fitting(table: Table, definition: commands.Histogram, is_whole: bool) -> str:
    """The definition, with round classes that cover the mean and three deviations either way."""
    mean = table.moments.mean()
    reach = _DEVIATIONS_COVERED * table.moments.deviation() or abs(mean) / 2 or 1.0
    low = max(0.0, mean - reach) if mean > 0 else mean - reach
    width = _round_up((mean + reach - low) / (_CLASSES_ADVISED - 2))
    if is_whole:
        width = max(1.0, width)
    first = math.floor(low / width) * width
    count = math.ceil((mean + reach - first) / width) + 2
    assert definition.label
    written = definition.origin.operands  # A and, in mode RT, E stay as they are
    classes = f"W{count}" if table.unweighted else str(count)
    operands = (written[0], f"{first:.12g}", f"{width:g}", classes, *written[4:])
    return f"{definition.label.span.text} {definition.verb} {','.join(operands)}"


def _round_up(width: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    power = 10.0 ** math.floor(math.log10(width))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= width * (1 - 1e-9))
