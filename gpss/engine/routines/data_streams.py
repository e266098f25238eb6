"""GPSS World's data streams: numbered lists of lines, in a file or in memory."""

from __future__ import annotations

from pathlib import Path

from gpss.engine.core.cells import as_text
from gpss.engine.entities import Entities
from gpss.engine.routines.library import Routine, as_whole
from gpss.engine.routines.model_files import Files
from gpss.source import AccessError

# GPSS World's error codes.
_NAME_TOO_LONG, _READ_FAILED, _WRITE_FAILED = 10.0, 11.0, 41.0
_NOT_OPEN = {"READ": 22.0, "WRITE": 32.0, "CLOSE": 43.0, "SEEK": 51.0}
_LONGEST_NAME = 200


class _Stream:
    """An open stream. Its position is the index of the next line to be read or written."""

    def __init__(self, path: Path | None, lines: list[str]) -> None:
        self.path = path
        self.lines = lines
        self.size = sum(map(len, lines)) + len(lines)
        self.position = 0
        self.is_changed = False


class DataStreams:
    """The open streams of one simulation. The blocks and the procedures both act through it."""

    def __init__(self, entities: Entities, files: Files) -> None:
        self.entities = entities
        self.files = files
        self.streams: dict[int, _Stream] = {}
        self.first_errors: dict[int, float] = {}
        self.routines: dict[str, Routine] = {
            "OPEN": self.open,
            "CLOSE": self.close,
            "READ": lambda number: self.read(number) or "",
            "WRITE": self.write,
            "SEEK": self.seek,
        }

    def _failed(self, number: object, code: float, why: str, help: str = "") -> float:
        """Warn, and keep the code for CLOSE if it is the stream's first."""
        self.entities.machine.warn(why, help, code="data-stream-error")
        self.first_errors.setdefault(as_whole(number), code)
        return code

    def _stream(self, number: object, verb: str) -> _Stream | None:
        stream = self.streams.get(as_whole(number))
        if stream is None:
            self._failed(number, _NOT_OPEN[verb], f"{verb} uses a data stream that is not open")
        return stream

    def open(self, number: object, file: object) -> float:
        """A blank name gives a stream in memory. A stream that is open is left as it is."""
        name = as_text(file)
        key = self.entities.registry("data stream").fetch(as_whole(number)).number
        if key in self.streams:
            return 0.0
        if len(name) > _LONGEST_NAME:
            return self._failed(number, _NAME_TOO_LONG, "OPEN is given too long a name")
        path = self.files.locate(name) if name.strip() else None
        try:
            self.streams[key] = _Stream(path, (path and self.files.read(path)) or [])
        except AccessError as error:
            return self._failed(number, _READ_FAILED, error.message, error.help)
        self.first_errors.pop(key, None)
        return 0.0

    def close(self, number: object) -> float:
        if stream := self._stream(number, "CLOSE"):
            del self.streams[as_whole(number)]
            try:
                if stream.path and stream.is_changed:
                    self.files.write(stream.path, stream.lines)
            except AccessError as error:
                self._failed(number, _WRITE_FAILED, error.message, error.help)
        return self.first_errors.pop(as_whole(number), 0.0)

    def read(self, number: object) -> str | None:
        stream = self._stream(number, "READ")
        if stream is None or stream.position >= len(stream.lines):
            return None
        stream.position += 1
        return stream.lines[stream.position - 1]

    def write(self, number: object, value: object, inserts: bool = True) -> float:
        stream = self._stream(number, "WRITE")
        if stream is None:
            return _NOT_OPEN["WRITE"]
        if stream.path:
            self.files.check_writable(stream.path)
        line, lines = as_text(value), stream.lines
        at = min(stream.position, len(lines)) if inserts else stream.position
        padding = max(0, at - len(lines))
        replaced = [] if inserts else lines[at : at + 1]
        stream.size += padding + len(line) + 1 - sum(len(old) + 1 for old in replaced)
        self.files.check_size(stream.size)
        lines += [""] * padding
        lines[at : at + len(replaced)] = [line]
        stream.position, stream.is_changed = at + 1, True
        return 0.0

    def seek(self, number: object, line: object) -> float:
        """Go to a line, or to the first for a number below 1, and give the line it was at."""
        stream = self._stream(number, "SEEK")
        if stream is None:
            return 0.0
        before, stream.position = stream.position, max(1, as_whole(line)) - 1
        return float(before + 1)

    def finish(self) -> None:
        for number in list(self.streams):
            self.close(float(number))
