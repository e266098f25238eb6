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
        self.lines_read = 0
        self.size = 0  # the characters that have been written


class LogicalFiles:
    """The files that a model knows by logical names. None stands for the terminal throughout."""

    def __init__(self, files: Files, observer: Observer) -> None:
        self.files = files
        self.observer = observer
        self.paths: dict[str, str] = {}  # as FILEDEF gave them; any other name is its own path
        self.open: dict[str, OpenFile] = {}

    def define(self, name: str, path: str) -> None:
        """Make the name stand for another file."""
        self.close(name)
        self.paths[name] = path.strip()

    def finish(self) -> None:
        """Close the files that the model has left open."""
        for name in list(self.open):
            self.close(name)

    def close(self, name: str) -> None:
        """Close a file, if it is open. Only now is an output file written."""
        file = self.open.pop(name, None)
        if file and file.is_output:
            self.files.write(file.path, file.lines)

    def opened(self, name: str, is_output: bool) -> OpenFile | None:
        """The file of that name, which is opened at its first use."""
        written = self.paths.get(name, name)
        if written.upper() in _TERMINAL:
            return None
        if name not in self.open:
            self.open[name] = self._open(written, is_output)
        if self.open[name].is_output != is_output:
            raise Fault(
                f"`{written}` cannot be read and written at once",
                "CLOSE it in between",
                code="cannot-read",
            )
        return self.open[name]

    def _open(self, written: str, is_output: bool) -> OpenFile:
        """Open the file at a path, as the model writes it."""
        path = self.files.locate(written)
        if is_output:
            self.files.check_writable(path)
        lines = [] if is_output else self.files.read(path)
        if lines is None:
            advice = "keep it in the model's folder"
            raise Fault(f"there is no file `{written}`", advice, code="cannot-read")
        for file in self.open.values():
            if file.path == path and file.is_output:
                return file  # two names for one output must not overwrite each other's lines
        return OpenFile(path, lines, is_output)

    def write(self, file: OpenFile | None, lines: list[str]) -> None:
        """Add lines to a file, or print them."""
        if file is None:
            self.observer.output("".join(f"{line}\n" for line in lines))
        else:
            file.size += sum(map(len, lines)) + len(lines)
            self.files.check_size(file.size)
            file.lines += lines

    def words(self, file: OpenFile | None, whole_lines: bool) -> Iterator[str]:
        """The words or the lines that follow. A line is read only when it is needed."""
        while (line := self._line(file)) is not None:
            if whole_lines:
                yield line
            else:
                yield from (quoted or plain for quoted, plain in _WORD.findall(line))

    def _line(self, file: OpenFile | None) -> str | None:
        """The next line, or None at the end."""
        if file is None:
            return self.observer.read_line()
        if file.lines_read == len(file.lines):
            return None
        file.lines_read += 1
        return file.lines[file.lines_read - 1]

    def parsed(self, word: str | None, as_text: bool, file: OpenFile | None) -> object:
        """The value that a word of the input gives, as text or as a number."""
        source = f"`{file.path.name}`" if file else "the standard input"
        if word is None:
            raise Unreadable(f"{source} has no more values to read", is_end=True)
        if as_text:
            return word
        if not _NUMBER.fullmatch(word):
            where = f"line {file.lines_read} of {source}" if file else source
            raise Unreadable(f"`{word}`, in {where}, is not a number", is_end=False)
        return finite(float(word))
