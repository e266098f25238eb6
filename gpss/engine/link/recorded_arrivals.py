"""`GENERATE "log.csv"`: a transaction for each row of a file, with its columns as parameters."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from gpss import language
from gpss.datafiles.arrivals import Arrivals, Key, arrivals_in
from gpss.datafiles.reading import Reading
from gpss.datafiles.table_files import is_workbook, table_in_file, table_in_text
from gpss.engine.blocks.timing import Generate
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.linker import Linker
from gpss.language import (
    EntityClass,
    Name,
    Number,
    Program,
    Sna,
    Statement,
    Text,
    bare,
    blocks,
)
from gpss.source import AccessError, Diagnostic, GpssError, Source, closest, warning


class _Mention(NamedTuple):
    """A place where the model reads or sets a parameter, with the parameter's name or number."""

    key: Key
    sna: Sna
    statement: Statement


class RecordedArrivals:
    """Gives a GENERATE its times, its limit and its parameters from its file.

    The GENERATE counts the transactions that it has made, and that count is the index of the next
    row. So CLEAR starts the file again with no help from here.
    """

    def __init__(self, block: blocks.Generate, linker: Linker) -> None:
        self.machine, self.rules = linker.machine, linker.rules
        mentions = list(_mentions(linker.entities.program))
        self.arrivals = _read(block, frozenset(each.key for each in mentions), linker)
        for doubt in (*self.arrivals.warnings, *self._unsupplied(block, mentions, linker)):
            linker.observer.warn(doubt)
        # GPSS/H may read one name as parameters of several types. Each is given the value.
        supplied: dict[tuple[Key, str], Sna] = {}
        for key, sna, _ in mentions:
            if key in self.arrivals.attributes:
                has_type = self.rules.typed and sna.attribute.reading is not language.Reading.SINCE
                parameter = sna if has_type else sna._replace(name="P")
                supplied[key, parameter.name] = parameter
        self.places = [(key, linker.values.place(sna)) for (key, _), sna in supplied.items()]
        self.first_time = linker.values.optional(block.offset)
        self.most = linker.values.optional(block.limit)
        self.shift = 0.0  # what is added to the file's times, to put the first at operand C

    def attach(self, generate: Generate) -> None:
        """Follow the GENERATE that has been made with `gap` and `limit` as its operands."""
        self.generate = generate
        generate.equip = self._equip

    def limit(self, x: Transaction) -> float:
        """How many transactions there are to be."""
        rows = float(len(self.arrivals.times))
        return rows if self.most is None else min(rows, self.most.number(x))

    def gap(self, x: Transaction) -> float:
        """The time until the next row is due. One that is overdue comes at once."""
        row, times = int(self.generate.made), self.arrivals.times
        if row == 0 and self.first_time:
            self.shift = self.first_time.number(x) - times[0]
        # GPSS/H asks for one more gap after the last arrival.
        due = times[min(row, len(times) - 1)] + self.shift
        return max(0.0, (math.floor(due) if self.rules.whole_clock else due) - self.machine.clock)

    def _equip(self, x: Transaction) -> None:
        """Give a new transaction the values of its row."""
        row = int(self.generate.made)
        for key, place in self.places:
            value = self.arrivals.attributes[key][row]
            if isinstance(value, float):
                value += self.shift if key in self.arrivals.on_the_clock else 0.0
                place.set(x, value)
                if self.rules.typed and place.number(x) != value:
                    self.machine.warn(
                        f"parameter {key} holds whole numbers, so the file's values are changed",
                        f"read it as `PL({key})`, and ask for such parameters in operand F",
                        code="recorded-parameter",
                    )
            elif value is not None:
                if self.rules.typed:
                    message = f"parameter {key} must be a number, and the file has `{value}`"
                    raise Fault(message, "write a number for each kind", code="recorded-parameter")
                place.put(x, value)

    def _unsupplied(
        self, block: blocks.Generate, mentions: list[_Mention], linker: Linker
    ) -> Iterator[Diagnostic]:
        """A warning for each named parameter that neither the file nor the model can set."""
        generates = [
            row for row in linker.entities.program.blocks if isinstance(row, blocks.Generate)
        ]
        if len([row for row in generates if row.file]) > 1:
            return  # the parameter may come from another file
        settled = {*self.arrivals.attributes}
        settled |= {each.key for each in mentions if _may_set(each)}
        for key, sna, _ in mentions:
            if isinstance(key, str) and key not in settled:
                settled.add(key)
                columns = self.arrivals.columns
                advice = f"its columns are {', '.join(columns)}" if columns else "give it headings"
                if alike := closest(key, columns):
                    advice = f"did you mean `{alike}`?"
                message = f"`{block.file}` has no column `{key}`, and no block sets that parameter"
                yield warning(message, sna.span, advice, code="recorded-parameter")


def _mentions(program: Program) -> Iterator[_Mention]:
    """Each mention of a parameter by its name or its number."""
    for statement in program.statements:
        for node in statement.expressions():
            if isinstance(node, Sna) and node.attribute.kind is EntityClass.PARAMETER:
                which = bare(node.arguments[0])
                if isinstance(which, Name):
                    yield _Mention(which.name, node, statement)
                elif isinstance(which, Number):
                    yield _Mention(_written_key(which, program), node, statement)


def _written_key(number: Number, program: Program) -> Key:
    """The name that was written for a parameter, or else its number.

    In GPSS/H the checker has put a number in place of a name, which only the text still shows.
    """
    written = number.span.text.upper().rpartition("$")[2].strip("*()")
    is_name = any(written in names for names in program.numbers.values())
    return written if is_name else int(number.value)


def _may_set(mention: _Mention) -> bool:
    """Whether the statement may write to the parameter there, and not just read it."""
    return any(place is mention.sna for place in mention.statement.places)


def _read(block: blocks.Generate, wanted: frozenset[Key], linker: Linker) -> Arrivals:
    """The block's file, which may be text, a workbook, or data that Python has supplied."""
    column = bare(block.modifier) if block.modifier else Text("", block.span)
    if not isinstance(column, Text):
        message = "after a file, operand B names its column of times, in quotes"
        advice = "the time of the first arrival is operand C, and the limit is D"
        raise GpssError(Diagnostic(message, column.span, advice, code="recorded-file"))
    files = linker.files
    try:
        path = files.locate(block.file)
    except AccessError as error:
        raise GpssError(error.diagnostic(block.mean.span)) from None
    try:
        lines = files.read(path)
    except AccessError as error:
        if not is_workbook(path, files.size_limit):
            raise GpssError(error.diagnostic(block.mean.span)) from None
        read = partial(table_in_file, path, files.size_limit, Reading(column=column.value))
        return arrivals_in(read, column.value, wanted)
    if lines is None:
        message = f"there is no file `{block.file}` of recorded arrivals"
        advice = "keep it in the model's folder"
        neighbours = (each.name for each in path.parent.iterdir()) if path.parent.is_dir() else ()
        if alike := closest(path.name, neighbours):
            advice = f"did you mean `{alike}`?"
        raise GpssError(Diagnostic(message, block.mean.span, advice, code="recorded-file"))
    return _arrivals_in_text(block.file, "\n".join(lines), column.value, wanted)


@lru_cache(maxsize=4)
def _arrivals_in_text(name: str, text: str, column: str, wanted: frozenset[Key]) -> Arrivals:
    """The arrivals in a text file, which are kept, since an experiment links a model many times."""
    return arrivals_in(partial(table_in_text, Source(name, text), Reading()), column, wanted)
