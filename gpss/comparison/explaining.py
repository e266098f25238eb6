"""What a saved report tells of the run that made it, and the verdict of a comparison in words."""

from __future__ import annotations

from gpss.comparison.differences import Comparison
from gpss.comparison.report_rows import Report
from gpss.language import Number, Program, blocks

_DIFFERENCES_SHOWN = 10
_WIDEST_CELL = 60


def termination_count(report: Report, program: Program) -> int:
    """The count that a run of World had used up when it made the report, or 0 if that is unknown.

    It is known if the statistics cover the whole run, and each TERMINATE takes off a constant.
    """
    entries = {block.number: block.entries for block in report.blocks}
    used = 0
    for number, block in enumerate(program.blocks, 1):
        if isinstance(block, blocks.Terminate):
            if not isinstance(block.count, Number):
                return 0
            used += entries.get(number, 0) * int(block.count.value)
    return 0 if report.follows_a_reset else used


def verdict(
    found: Comparison, saved: list[Report], computed: list[Report], model: str, report: str
) -> str:
    """Whether the report belongs to the model and, if not, the first figures that differ."""
    if found.differences:
        count = len(found.differences)
        differ = "1 figure or row differs" if count == 1 else f"{count:,} figures or rows differ"
        lines = [f"{report} is not what {model} prints: {differ}.", "", *_table(found), ""]
        lines.append(_likely_cause(found, *_first_that_differ(found, saved, computed)))
    else:
        lines = [f"{report} belongs to {model}: all {found.figures:,} figures agree."]
    if found.left_out:
        lines.append(f"Not in the report, and so not compared: {', '.join(found.left_out)}.")
    return "\n".join(lines)


def _table(found: Comparison) -> list[str]:
    """The first differences, in aligned columns."""
    shown = found.differences[:_DIFFERENCES_SHOWN]
    rows = [("line", "figure", "report", "model")]
    rows += [(str(each.line), each.figure, each.saved, each.computed) for each in shown]
    widths = [min(_WIDEST_CELL, max(map(len, column))) for column in zip(*rows, strict=True)]
    lines = [
        f"{line:>{widths[0]}}  {figure:<{widths[1]}}  {saved:>{widths[2]}}  {ours:>{widths[3]}}"
        for line, figure, saved, ours in rows
    ]
    if len(found.differences) > len(shown):
        lines.append(f"and {len(found.differences) - len(shown):,} more")
    return lines


def _first_that_differ(
    found: Comparison, saved: list[Report], computed: list[Report]
) -> tuple[Report, Report]:
    """The saved report with the first difference, and the model's of that time, or its last."""
    line = found.differences[0].line
    theirs = next(report for report in reversed(saved) if report.rows[0].line <= line)
    return theirs, next((each for each in computed if each.clock == theirs.clock), computed[-1])


def _likely_cause(found: Comparison, saved: Report, computed: Report) -> str:
    """The most likely reason for the differences, with what to try."""
    saved_verbs = [block.verb for block in saved.blocks]
    our_verbs = [block.verb for block in computed.blocks]
    if saved_verbs != our_verbs[: len(saved_verbs)]:
        return "The report lists other blocks, so it is that of another model, or another version."
    if all(each.is_last_digit for each in found.differences):
        return (
            "Only last digits differ. A value half-way between two printed ones can round either "
            "way, so the report may well be this model's."
        )
    if saved.follows_a_reset and not computed.follows_a_reset:
        return (
            "The report's statistics start after time 0, so its run had a RESET. Give the commands "
            'that were typed, as in -c "START 100" -c RESET -c "START 1000".'
        )
    if saved.clock == computed.clock:
        return "The run ends at the same time, so the model or the report was probably edited."
    return (
        "The run took another course. An operand, a seed or the START count may have changed, or "
        "other commands were typed before the report was made: give those with -c."
    )
