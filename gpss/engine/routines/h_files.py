"""The logical files that GPSS/H reads and writes."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from gpss.engine.core.faults import Fault, finite
from gpss.engine.observer import Observer
from gpss.engine.routines.model_files import Files

_TERMINAL = ("", "SYSPRINT", "SPRINT", "SERCOM", "GUSER", "SYSIN", "SCARDS", "CON")
_WORD = re.compile(r"'([^']*)'|([^\s,]+)")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


class Unreadable(Exception):
    """The input is at its end, or else has something other than a number."""

    def __init__(self, cause: str, *, is_end: bool) -> None:
        super().__init__(cause)
        self.cause = cause
        self.is_end = is_end


class OpenFile:
    """A file that is open, either for reading or for writing."""

    def __init__(self, path: Path, lines: list[str], is_output: bool) -> None:
        self.path = path
        self.lines = lines
        self.is_output = is_output
        self.position = 0  # in lines for input, and in characters for output


class LogicalFiles:
    """The files that a model knows by logical names. None stands for the terminal throughout."""

    def __init__(self, files: Files, observer: Observer) -> None:
        self.files = files
        self.observer = observer
        self.paths: dict[str, str] = {}
        self.open: dict[str, OpenFile] = {}

    def define(self, name: str, path: str) -> None:
        """Make the name stand for another file."""
        self.close(name)
        self.paths[name] = path.strip()

    def finish(self) -> None:
        for name in list(self.open):
            self.close(name)

    def close(self, name: str) -> None:
        file = self.open.pop(name, None)
        if file and file.is_output:
            self.files.write(file.path, file.lines)

    def opened(self, name: str, is_output: bool) -> OpenFile | None:
        """The file of that name, which is opened at its first use."""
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
            self.open[name] = twin or OpenFile(path, lines, is_output)
        if self.open[name].is_output != is_output:
            raise Fault(
                f"`{written}` cannot be read and written at once",
                "CLOSE it in between",
                code="cannot-read",
            )
        return self.open[name]

    def write(self, file: OpenFile | None, lines: list[str]) -> None:
        """Add lines to a file, or print them."""
        if file is None:
            self.observer.output("".join(f"{line}\n" for line in lines))
        else:
            file.position += sum(map(len, lines)) + len(lines)
            self.files.check_size(file.position)
            file.lines += lines

    def words(self, file: OpenFile | None, whole_lines: bool) -> Iterator[str]:
        """The words or the lines that follow. A line is read only when it is needed."""
        while (line := self._line(file)) is not None:
            yield from [line] if whole_lines else (a or b for a, b in _WORD.findall(line))

    def _line(self, file: OpenFile | None) -> str | None:
        if file is None:
            return self.observer.read_line()
        if file.position == len(file.lines):
            return None
        file.position += 1
        return file.lines[file.position - 1]

    def parsed(self, word: str | None, as_text: bool, file: OpenFile | None) -> object:
        """The value that a word of the input gives, as text or as a number."""
        source = f"`{file.path.name}`" if file else "the standard input"
        if word is None:
            raise Unreadable(f"{source} has no more values to read", is_end=True)
        if as_text:
            return word
        if not _NUMBER.fullmatch(word):
            where = f"line {file.position} of {source}" if file else source
            raise Unreadable(f"`{word}`, in {where}, is not a number", is_end=False)
        return finite(float(word))
