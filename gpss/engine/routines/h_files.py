"""The input and output of GPSS/H: logical files, PUTPIC, GETLIST and their kin."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from gpss.check.statements import given, word_of
from gpss.engine.blocks.flow import send
from gpss.engine.core.cells import as_text
from gpss.engine.core.faults import Fault, finite
from gpss.engine.core.transaction import Transaction
from gpss.engine.expressions.places import Place
from gpss.engine.expressions.value import Value
from gpss.engine.link.block_links import Act, Actor
from gpss.engine.link.values import Values
from gpss.engine.observer import Observer
from gpss.engine.routines.model_files import Files
from gpss.engine.routines.pictures import carriage_controlled, filled
from gpss.syntax.tree import Expr, Listing, Statement

_TERMINAL = ("", "SYSPRINT", "SPRINT", "SERCOM", "GUSER", "SYSIN", "SCARDS", "CON")
_WORD = re.compile(r"'([^']*)'|([^\s,]+)")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")

Items = Callable[[Transaction], Iterator[Value]]


class _Unreadable(Exception):
    """The arguments are END or ERR, and the cause."""


class _File:
    """A file that is open, either for reading or for writing."""

    def __init__(self, path: Path, lines: list[str], is_output: bool) -> None:
        self.path = path
        self.lines = lines
        self.is_output = is_output
        self.position = 0  # in lines for input, and in characters for output


class Transput:
    """A statement's act gives the label to go to, if any; a block's sends its transaction there."""

    def __init__(self, values: Values, files: Files, observer: Observer) -> None:
        self.values = values
        self.files = files
        self.observer = observer
        self.paths: dict[str, str] = {}
        self.open: dict[str, _File] = {}
        self.actors: dict[str, Actor] = {
            "CLOSE": self._close,
            "FILEDEF": self._define,
            "GETLIST": self._get,
            "GETSTRING": self._get,
            "PUTPIC": self._put,
            "PUTSTRING": self._put,
        }
        self.routines: dict[str, Callable[..., object]] = {}

    def finish(self) -> None:
        for name in list(self.open):
            self._shut(name)

    def _shut(self, name: str) -> None:
        file = self.open.pop(name, None)
        if file and file.is_output:
            self.files.write(file.path, file.lines)

    def _file(self, name: str, is_output: bool) -> _File | None:
        """None for the terminal."""
        written = self.paths.get(name, name)
        if written.upper() in _TERMINAL:
            return None
        if name not in self.open:
            path = self.files.locate(written)
            if is_output:
                self.files.check_writable(path)
            # Two names for one output file must not overwrite each other's lines.
            twin = next(
                (file for file in self.open.values() if file.path == path and file.is_output), None
            )
            lines = [] if is_output else self.files.read(path)
            if lines is None:
                raise Fault(
                    f"there is no file `{written}`",
                    "keep it in the model's folder",
                    code="cannot-read",
                )
            self.open[name] = twin or _File(path, lines, is_output)
        if self.open[name].is_output != is_output:
            raise Fault(
                f"`{written}` cannot be read and written at once",
                "CLOSE it in between",
                code="cannot-read",
            )
        return self.open[name]

    def _close(self, statement: Statement) -> Act:
        names = [self.values.value(name) for name in statement.operands if name]

        def act(x: Transaction) -> None:
            for name in names:
                self._shut(as_text(name.value(x)))

        return act

    def _define(self, statement: Statement) -> Act:
        name, path = (self.values.value(given(statement, at)) for at in (0, 1))

        def act(x: Transaction) -> None:
            self._shut(as_text(name.value(x)))
            self.paths[as_text(name.value(x))] = as_text(path.value(x)).strip()

        return act

    def _items(self, nodes: Sequence[Expr | None], reading: bool) -> Items:
        """The items of a list, with its implied loops unrolled as they are reached."""
        link = self.values.place if reading else self.values.value
        parts = [
            self._loop(node, reading) if isinstance(node, Listing) else link(node)
            for node in nodes
            if node
        ]

        def items(x: Transaction) -> Iterator[Value]:
            for part in parts:
                yield from (part,) if isinstance(part, Value) else part(x)

        return items

    def _loop(self, node: Listing, reading: bool) -> Items:
        index = self.values.place(node.arguments[0])
        bounds = [self.values.amount(bound) for bound in node.arguments[1:4]]
        body = self._items(node.arguments[4:], reading)

        def items(x: Transaction) -> Iterator[Value]:
            at, last, step = (bound.number(x) for bound in bounds)
            if step == 0.0:
                raise Fault("the step of a loop cannot be 0", code="bad-loop")
            while (last - at) * step >= 0.0:
                self.values.machine.step()
                index.set(x, at)
                yield from body(x)
                at += step

        return items

    def _name(self, statement: Statement) -> Callable[[Transaction], str]:
        names = [self.values.value(name) for key, name in statement.items if word_of(key) == "FILE"]
        return lambda x: as_text(names[0].value(x)).strip() if names else ""

    def _put(self, statement: Statement) -> Act:
        name, items = self._name(statement), self._items(statement.operands, False)
        controlled = carriage_controlled(statement.picture)

        def act(x: Transaction) -> None:
            file = self._file(name(x), True)
            values = (item.value(x) for item in items(x))
            if statement.verb.endswith("STRING"):
                lines = ["".join(map(as_text, values))]
            else:
                lines = filled(statement.picture if file else controlled, values)
                if next(values, None) is not None:
                    self.values.machine.warn(
                        "there are more items than the picture has fields", code="picture-too-short"
                    )
            self.values.machine.steps += 100  # a loop that only writes should be stopped sooner
            if file is None:
                self.observer.output("".join(f"{line}\n" for line in lines))
            else:
                file.position += sum(map(len, lines)) + len(lines)
                self.files.check_size(file.position)
                file.lines += lines

        return act

    def _get(self, statement: Statement) -> Act:
        name, items = self._name(statement), self._items(statement.operands, True)
        labels = {word_of(key): label for key, label in statement.items if word_of(key) != "FILE"}
        is_block = statement.verb.startswith("B")
        exits = {key: self.values.destination(label) for key, label in labels.items() if is_block}

        def act(x: Transaction) -> object:
            file = self._file(name(x), False)
            words = self._words(file, statement.verb.endswith("STRING"))
            try:
                for place in items(x):
                    assert isinstance(place, Place)
                    place.put(x, self._parsed(next(words, None), place, file))
            except _Unreadable as unreadable:
                key, cause = unreadable.args
                if key not in labels:
                    advice = f"`{key}=label` says where to go then"
                    if file is None:
                        advice = f"type the values, or pipe them in; {advice}"
                    raise Fault(cause, advice, code="cannot-read") from None
                return send(x, exits[key]) if is_block else labels[key]
            return None

        return act

    def _words(self, file: _File | None, whole_lines: bool) -> Iterator[str]:
        while (line := self._line(file)) is not None:
            yield from [line] if whole_lines else (a or b for a, b in _WORD.findall(line))

    def _line(self, file: _File | None) -> str | None:
        if file is None:
            return self.observer.read_line()
        if file.position == len(file.lines):
            return None
        file.position += 1
        return file.lines[file.position - 1]

    def _parsed(self, word: str | None, place: Place, file: _File | None) -> object:
        """The value that a word of the input gives to a place."""
        source = f"`{file.path.name}`" if file else "the standard input"
        if word is None:
            raise _Unreadable("END", f"{source} has no more values to read")
        if place.textual:
            return word
        if not _NUMBER.fullmatch(word):
            where = f"line {file.position} of {source}" if file else source
            raise _Unreadable("ERR", f"`{word}`, in {where}, is not a number")
        return finite(float(word))
