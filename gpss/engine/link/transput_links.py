"""The links for the input and output of GPSS/H: PUTPIC, GETLIST and their kin."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeVar

from gpss.engine.blocks.flow import send
from gpss.engine.core.cells import as_text
from gpss.engine.core.faults import Fault
from gpss.engine.core.transaction import Transaction
from gpss.engine.link.linker import Act, Jump, Linker, links
from gpss.engine.routines.h_files import Unreadable
from gpss.engine.routines.pictures import carriage_controlled, filled
from gpss.language import Expr, commands

_STEPS_PER_OUTPUT = 100  # so that a loop that only writes is stopped sooner

_Linked = TypeVar("_Linked")


class _Items(Generic[_Linked]):
    """The items of a list, each linked by `link`. Its loops are unrolled as they are reached."""

    def __init__(
        self,
        items: Sequence[Expr | commands.ItemLoop],
        link: Callable[[Expr], _Linked],
        linker: Linker,
    ) -> None:
        self.parts = [
            _Loop(item, link, linker) if isinstance(item, commands.ItemLoop) else link(item)
            for item in items
        ]

    def each(self, x: Transaction) -> Iterator[_Linked]:
        """The items in order, with each loop's index set as its items come."""
        for part in self.parts:
            if isinstance(part, _Loop):
                yield from part.each(x)
            else:
                yield part


class _Loop(Generic[_Linked]):
    """Items that come once for each value of an index."""

    def __init__(
        self, loop: commands.ItemLoop, link: Callable[[Expr], _Linked], linker: Linker
    ) -> None:
        self.machine = linker.machine
        self.index = linker.values.place(loop.index)
        self.bounds = [linker.values.amount(bound) for bound in (loop.first, loop.last, loop.step)]
        self.body: _Items[_Linked] = _Items(loop.items, link, linker)

    def each(self, x: Transaction) -> Iterator[_Linked]:
        """The items of the body, for each value of the index in turn."""
        at, last, step = (bound.number(x) for bound in self.bounds)
        if step == 0.0:
            raise Fault("the step of a loop cannot be 0", code="bad-loop")
        while (last - at) * step >= 0.0:
            self.machine.step()
            self.index.set(x, at)
            yield from self.body.each(x)
            at += step


def _logical_name(file: Expr | None, linker: Linker) -> Callable[[Transaction], str]:
    """What gives a file's logical name, without the blanks that pad a CHAR ampervariable.

    If no file is given the name is empty, and that stands for the terminal.
    """
    if file is None:
        return lambda x: ""
    name = linker.values.value(file)
    return lambda x: as_text(name.value(x)).strip()


@links(commands.Output)
def _output(statement: commands.Output, linker: Linker) -> Act:
    """PUTSTRING joins its items into one line, and PUTPIC fills its picture with them."""
    files, machine = linker.logical_files, linker.machine
    name = _logical_name(statement.file, linker)
    items = _Items(statement.items, linker.values.value, linker)
    for_terminal = carriage_controlled(statement.picture)

    def act(x: Transaction) -> None:
        file = files.opened(name(x), is_output=True)
        values = (item.value(x) for item in items.each(x))
        if statement.whole_lines:
            lines = ["".join(map(as_text, values))]
        else:
            lines = filled(statement.picture if file else for_terminal, values)
            if next(values, None) is not None:
                message = "there are more items than the picture has fields"
                machine.warn(message, code="picture-too-short")
        machine.supervisor.steps += _STEPS_PER_OUTPUT
        files.write(file, lines)

    return act


def _reader(
    statement: commands.Input, linker: Linker
) -> Callable[[Transaction], Unreadable | None]:
    """What reads the items. It returns a failure for which the statement has END= or ERR=."""
    files, name = linker.logical_files, _logical_name(statement.file, linker)
    places = _Items(statement.items, linker.values.place, linker)

    def read(x: Transaction) -> Unreadable | None:
        file = files.opened(name(x), is_output=False)
        words = files.words(file, statement.whole_lines)
        try:
            for place in places.each(x):
                place.put(x, files.parsed(next(words, None), place.textual, file))
        except Unreadable as failure:
            way_out = statement.at_end if failure.is_end else statement.on_error
            if way_out:
                return failure
            advice = f"`{'END' if failure.is_end else 'ERR'}=label` says where to go then"
            if file is None:
                advice = f"type the values, or pipe them in; {advice}"
            raise Fault(failure.cause, advice, code="cannot-read") from None
        return None

    return read


@links(commands.InputBlock)
def _input_block(block: commands.InputBlock, linker: Linker) -> Act:
    read = _reader(block, linker)
    at_end, on_error = linker.values.exit(block.at_end), linker.values.exit(block.on_error)

    def act(x: Transaction) -> None:
        if failure := read(x):
            send(x, at_end if failure.is_end else on_error)

    return act


@links(commands.InputCommand)
def _input_command(command: commands.InputCommand, linker: Linker) -> Act:
    read = _reader(command, linker)

    def act(x: Transaction) -> Jump | None:
        if (failure := read(x)) is None:
            return None
        distance = command.end_jump if failure.is_end else command.error_jump
        assert distance is not None
        return Jump(distance)

    return act


@links(commands.Closing)
def _close(statement: commands.Closing, linker: Linker) -> Act:
    names = [_logical_name(file, linker) for file in statement.files]

    def act(x: Transaction) -> None:
        for name in names:
            linker.logical_files.close(name(x))

    return act


@links(commands.FileNaming)
def _name_file(statement: commands.FileNaming, linker: Linker) -> Act:
    name, path = _logical_name(statement.name, linker), linker.values.value(statement.path)
    return lambda x: linker.logical_files.define(name(x), as_text(path.value(x)))
