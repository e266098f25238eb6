"""Reading the text of standard reports into sections, rows and words.

The same reading serves for a saved report and for ours, since both have the same layout. Spacing
and letter case carry no meaning, so a report that was pasted into a document is read too.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)")
_WORLD_START = re.compile(r"\s*START TIME\s+END TIME")
_H_START = re.compile(r"\s*RELATIVE CLOCK\b")
# What follows these lines tells of the program that ran the model, and not of the model.
_END = re.compile(r".*SIMULATION REPORT|\s*(STATUS OF COMMON|SIMULATION (COMPLETE|TERMINATED))")
# In World's headings these pairs of words each name one column.
_TWO_WORDS = "START TIME|END TIME|BLOCK TYPE|ENTRY COUNT|CURRENT COUNT|AVE. TIME|USER CHAIN"
_WORD = re.compile(rf"(?:{_TWO_WORDS})(?!\S)|\S+")
# A transaction on World's event chains has six figures, and then its first parameter.
_TRANSACTION_WORDS = 6
_EVENT_CHAINS = ("CEC XN", "FEC XN")
_NAMES = "NAME VALUE"
# Each of World's headings after the list of names has one of these words.
_HEADING_WORDS = {"RETRY", "ASSEM"}
_MOST_DIGITS = 40  # more is no count, and `int` refuses very many


class Word(NamedTuple):
    """A run of characters in a row, and the columns that it covers."""

    text: str
    start: int
    end: int

    @property
    def is_number(self) -> bool:
        return bool(_NUMBER.fullmatch(self.text))

    @property
    def meaning(self) -> str:
        """What is compared, in which `.5` and `0.500` are the same, as are `-0.000` and `0`."""
        # Adding zero turns a negative zero into a plain one.
        return repr(float(self.text) + 0.0) if self.is_number else self.text


class Row(NamedTuple):
    """One line of a report, with its number in the file."""

    line: int
    words: tuple[Word, ...]

    @property
    def meaning(self) -> tuple[str, ...]:
        return tuple(word.meaning for word in self.words)

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def has_figure(self) -> bool:
        """Whether it has a number, or the word that stands for a missing one."""
        return any(word.is_number for word in self.words) or self.words[-1].text == "UNSPECIFIED"


class Section(NamedTuple):
    """The rows under one heading, which GPSS/H spreads over several lines."""

    heading: list[Row]
    rows: list[Row]

    @property
    def title(self) -> str:
        """The words of the heading, which tell a section from those of other kinds."""
        return " ".join(row.text for row in self.heading)

    @property
    def lists_blocks(self) -> bool:
        """Whether this is World's list of blocks."""
        return self.title.startswith("LABEL LOC")

    def column_of(self, word: Word) -> str:
        """The part of the heading that stands over a word, or else the part nearest to it."""
        above = [part for row in self.heading for part in row.words if part.text[:2] != "--"]
        over = [part.text for part in above if part.start < word.end and word.start < part.end]
        if over or not above:
            return " ".join(over)
        return min(above, key=lambda part: abs(part.end - word.end)).text


class ListedBlock(NamedTuple):
    """A block as a report of World lists it."""

    number: int
    verb: str
    entries: int


def listed_block(row: Row) -> ListedBlock | None:
    """The block of a row in World's list of blocks, or None if the row has another form."""
    if len(row.words) not in (5, 6):
        return None
    number, verb, entries, _current, _retry = (word.text for word in row.words[-5:])
    is_block = number.isdecimal() and entries.isdecimal() and len(number + entries) < _MOST_DIGITS
    return ListedBlock(int(number), verb, int(entries)) if is_block else None


class Report(NamedTuple):
    """One standard report. `layout` is `world` or `h`."""

    layout: str
    sections: list[Section]

    @property
    def rows(self) -> list[Row]:
        return [row for section in self.sections for row in section.rows]

    @property
    def clock(self) -> tuple[str, ...]:
        """The meaning of the first row, which has the times that the report covers."""
        return self.sections[0].rows[0].meaning

    @property
    def blocks(self) -> list[ListedBlock]:
        """The blocks of a report of World. GPSS/H does not print their verbs, so it has none."""
        rows = (row for part in self.sections if part.lists_blocks for row in part.rows)
        return [block for row in rows if (block := listed_block(row))]

    @property
    def follows_a_reset(self) -> bool:
        """Whether a report of World has a START TIME other than 0."""
        return self.layout == "world" and self.clock[0] != "0.0"


def reports_in(text: str) -> list[Report]:
    """Every standard report in a text, without titles, dates, listings and timings."""
    found: list[tuple[str, list[Row]]] = []
    is_inside = False
    for number, line in enumerate(text.upper().split("\n"), 1):
        if _WORLD_START.match(line) or _H_START.match(line):
            found.append(("h" if _H_START.match(line) else "world", []))
            is_inside = True
        elif _END.match(line):
            is_inside = False
        words = tuple(Word(word[0], *word.span()) for word in _WORD.finditer(line))
        if is_inside and words:
            found[-1][1].append(Row(number, words))
    reports = [Report(layout, _sections(rows)) for layout, rows in found]
    return [report for report in reports if report.rows]


def _sections(rows: list[Row]) -> list[Section]:
    """The rows of one report under their headings. A heading with no rows under it is dropped."""
    sections = [Section([], [])]
    for row in rows:
        if row.has_figure or _gives_a_string(row, sections):
            sections[-1].rows.append(row)
        elif sections[-1].rows:
            sections.append(Section([row], []))
        else:
            sections[-1].heading.append(row)
    for section in sections:
        if section.title.startswith(_EVENT_CHAINS):
            section.rows[:] = _with_parameters_sorted(section.rows)
    return [section for section in sections if section.rows]


def _gives_a_string(row: Row, sections: list[Section]) -> bool:
    """Whether a row without a figure is a name or a parameter that holds a string.

    The last of the sections is the one being read. Any other such row is a heading, or some words
    that follow the report.
    """
    current, first = sections[-1], row.words[0]
    if not _HEADING_WORDS.isdisjoint(word.text for word in row.words[1:]):
        return False
    if not current.title.startswith(_EVENT_CHAINS):
        return current.title == _NAMES
    names = (each.words[0].text for part in sections if part.title == _NAMES for each in part.rows)
    return current.column_of(first) == "PARAMETER" or first.text in names


def _with_parameters_sorted(rows: list[Row]) -> Iterator[Row]:
    """Each transaction of a chain, and then its parameters, a row each, in the order of names.

    The order in which GPSS World lists parameters is not known, so it is not compared.
    """
    parameters: list[Row] = []
    for row in rows:
        if len(row.words) < _TRANSACTION_WORDS:
            parameters.append(row)
            continue
        yield from sorted(parameters, key=lambda parameter: parameter.meaning)
        yield Row(row.line, row.words[:_TRANSACTION_WORDS])
        first = row.words[_TRANSACTION_WORDS:]
        parameters = [Row(row.line, first)] if first else []
    yield from sorted(parameters, key=lambda parameter: parameter.meaning)
