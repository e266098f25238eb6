"""Finding the figures in which a saved report differs from those that a model prints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from gpss.comparison.report_rows import Report, Row, Section, listed_block

NOTHING = "(nothing)"
_FRACTION = re.compile(r"-?\d*\.\d+")
_BLOCK_COLUMNS = ("LABEL", "LOC", "BLOCK TYPE", "ENTRY COUNT", "CURRENT COUNT", "RETRY")
# Finding the best alignment of two lists takes quadratic time, so longer ones are paired in order.
_MOST_ROWS_TO_ALIGN = 2_000


class Difference(NamedTuple):
    """One figure, or one whole row, on which the two disagree. `line` is in the saved report."""

    line: int
    figure: str
    saved: str
    computed: str

    @property
    def is_last_digit(self) -> bool:
        """Whether the two are decimal fractions that are one unit of the last place apart."""
        if not all(_FRACTION.fullmatch(text) for text in (self.saved, self.computed)):
            return False
        unit = Decimal(1).scaleb(-len(self.saved.partition(".")[2]))
        return abs(Decimal(self.saved) - Decimal(self.computed)) == unit


class Comparison(NamedTuple):
    """What a comparison found."""

    figures: int
    """How many numbers the saved reports have."""
    differences: list[Difference]
    left_out: list[str]
    """The model's sections that the saved reports lack, whole or in their last part."""


def compare(saved: list[Report], computed: list[Report]) -> Comparison:
    """Compare each saved report with that one of the model's which is most like it.

    GPSS World saves each report of a run in a file of its own, so the one at hand need not be the
    first. Its settings can leave sections out, and a pasted report is often cut short. Neither is
    held against the report, but both are named in the result.
    """
    by_clock: dict[tuple[str, ...], list[Report]] = {}
    for report in computed:
        by_clock.setdefault(report.clock, []).append(report)
    results = []
    for place, report in enumerate(saved):
        in_same_place = computed[min(place, len(computed) - 1)]
        candidates = by_clock.get(report.clock, [in_same_place, computed[-1]])
        compared = [_compare_pair(report, candidate) for candidate in candidates]
        results.append(min(compared, key=lambda result: len(result.differences)))
    return Comparison(
        sum(result.figures for result in results),
        [difference for result in results for difference in result.differences],
        list(dict.fromkeys(name for result in results for name in result.left_out)),
    )


def _compare_pair(saved: Report, computed: Report) -> Comparison:
    """Compare each section of a saved report with the same section of one of ours."""
    differences: list[Difference] = []
    left_out: list[str] = []
    unmatched = list(computed.sections)
    for section in saved.sections:
        ours = next((other for other in unmatched if other.title == section.title), None)
        if ours is None:
            ours = Section(section.heading, [])
        else:
            unmatched.remove(ours)
        pairs = list(_paired(section.rows, ours.rows))
        if section is saved.sections[-1] and pairs[-1][0] is None:
            left_out.append(f"the end of {_section_name(ours)}")
            while pairs[-1][0] is None:
                pairs.pop()
        line = section.rows[0].line
        for saved_row, our_row in pairs:
            line = saved_row.line if saved_row else line
            differences += _row_differences(line, ours, saved_row, our_row)
    left_out += map(_section_name, unmatched)
    figures = sum(word.is_number for row in saved.rows for word in row.words)
    return Comparison(figures, differences, left_out)


def _paired(saved: list[Row], ours: list[Row]) -> Iterator[tuple[Row | None, Row | None]]:
    """The rows side by side, matched by their first words, so that one more shifts no others."""
    if max(len(saved), len(ours)) > _MOST_ROWS_TO_ALIGN:
        yield from zip_longest(saved, ours)
        return
    saved_keys, our_keys = [row.meaning[0] for row in saved], [row.meaning[0] for row in ours]
    matcher = SequenceMatcher(None, saved_keys, our_keys, autojunk=False)
    for _, saved_from, saved_to, ours_from, ours_to in matcher.get_opcodes():
        yield from zip_longest(saved[saved_from:saved_to], ours[ours_from:ours_to])


def _row_differences(
    line: int, section: Section, saved: Row | None, ours: Row | None
) -> Iterator[Difference]:
    """The figures that differ, or the whole rows if their figures cannot be paired."""
    if saved is None or ours is None or len(saved.words) != len(ours.words):
        saved_text, our_text = saved.text if saved else NOTHING, ours.text if ours else NOTHING
        yield Difference(line, f"{_section_name(section)}, a row", saved_text, our_text)
        return
    for place, (theirs, word) in enumerate(zip(saved.words, ours.words, strict=True)):
        if theirs.meaning != word.meaning:
            yield Difference(line, _figure_name(section, ours, place), theirs.text, word.text)


def _section_name(section: Section) -> str:
    """The heading of a section's first column, such as FACILITY."""
    if not section.heading or section.title.startswith("START TIME"):
        return "CLOCK"
    firsts = [row.words[0] for row in section.heading]
    name = min(firsts, key=lambda word: word.start).text
    return {"LABEL": "BLOCK", "RANDOM": "STREAM"}.get(name, name)


def _figure_name(section: Section, row: Row, place: int) -> str:
    """A figure's name, such as `FACILITY BARBER, ENTRIES`, by its row and its column."""
    word = row.words[place]
    if not section.heading:
        # GPSS/H writes each clock after its name, as in `RELATIVE CLOCK: 32.0000`.
        return " ".join(part.text for part in row.words[max(0, place - 2) : place]).rstrip(":")
    if section.lists_blocks and (block := listed_block(row)):
        # A block may have no label, or one so long that it shifts the rest of its row.
        columns = _BLOCK_COLUMNS[-len(row.words) :]
        return f"BLOCK {block.number} {block.verb}, {columns[place]}"
    kind, column = _section_name(section), section.column_of(word)
    if kind == "CLOCK":
        return column
    # GPSS/H lists several blocks in each row, so a figure belongs to the last name before it.
    names = [part for part in row.words[:place] if section.column_of(part) == "BLOCK"]
    return f"{kind} {(names[-1] if names else row.words[0]).text}, {column}"
