"""GPSS World's data streams: numbered lists of lines, in a file or in memory."""

from __future__ import annotations

from pathlib import Path

from gpss.engine.core.cells import as_text
from gpss.engine.entities import Entities
from gpss.engine.routines.library import Routine, as_whole
from gpss.engine.routines.model_files import Files
from gpss.language import Block, blocks
from gpss.source import AccessError

# GPSS World's error codes.
_NAME_TOO_LONG = 10.0
_READ_FAILED = 11.0
_WRITE_FAILED = 41.0
_NOT_OPEN = {blocks.Read: 22.0, blocks.Write: 32.0, blocks.Close: 43.0, blocks.Seek: 51.0}

_LONGEST_NAME = 200


class _Stream:
    """An open stream. Its position is the index of the next line to be read or written."""

    def __init__(self, path: Path | None, lines: list[str]) -> None:
        self.path = path
        self.lines = lines
        self.size = sum(map(len, lines)) + len(lines)  # in characters, with the ends of lines
        self.position = 0
        self.is_changed = False


class _FileUse:
    """What a run has done with a file, by which to tell an input from an output."""

    def __init__(self, lines: list[str] | None) -> None:
        self.was_absent = lines is None
        self.old_lines = set(range(len(lines or ())))
        """The indices of the lines from before the run that have not been written over."""
        self.is_read = False
        self.is_written = False


class DataStreams:
    """The open streams of one simulation. The blocks and the procedures both act through it."""

    def __init__(self, entities: Entities, files: Files) -> None:
        self.entities = entities
        self.files = files
        self.streams: dict[int, _Stream] = {}
        self.uses: dict[Path, _FileUse] = {}
        self.first_errors: dict[int, float] = {}  # the code that each stream's CLOSE will give
        # Each block has a procedure of the same name.
        self.routines: dict[str, Routine] = {
            blocks.Open.verb: self.open,
            blocks.Close.verb: self.close,
            blocks.Read.verb: lambda number: self.read(number) or "",
            blocks.Write.verb: self.write,
            blocks.Seek.verb: self.seek,
        }

    def _failed(self, number: object, code: float, why: str, help: str = "") -> float:
        """Warn, and keep the code for CLOSE if it is the stream's first."""
        self.entities.machine.warn(why, help, code="data-stream-error")
        self.first_errors.setdefault(as_whole(number), code)
        return code

    def _stream(self, number: object, block: type[Block]) -> _Stream | None:
        """The open stream of that number. If there is none, the block gets a warning."""
        stream = self.streams.get(as_whole(number))
        if stream is None:
            message = f"{block.verb} uses a data stream that is not open"
            self._failed(number, _NOT_OPEN[block], message)
        return stream

    def open(self, number: object, file: object) -> float:
        """Open a stream unless it is open, and give the error code. A blank name means no file."""
        name = as_text(file)
        key = self.entities.registry("data stream").fetch(as_whole(number)).number
        if key in self.streams:
            return 0.0
        if len(name) > _LONGEST_NAME:
            return self._failed(number, _NAME_TOO_LONG, "OPEN is given too long a name")
        path = self.files.locate(name) if name.strip() else None
        try:
            lines = self.files.read(path) if path else None
        except AccessError as error:
            return self._failed(number, _READ_FAILED, error.message, error.help)
        self.streams[key] = _Stream(path, lines or [])
        if path and path not in self.uses:
            self.uses[path] = _FileUse(lines)
        self.first_errors.pop(key, None)
        return 0.0

    def close(self, number: object) -> float:
        """Write the stream's file if it has changed, and give the code of its first error."""
        if stream := self._stream(number, blocks.Close):
            del self.streams[as_whole(number)]
            use = self.uses[stream.path] if stream.path else None
            if stream.path and use and use.was_absent and use.is_read and not use.is_written:
                message = f"there is no file `{stream.path.name}`, so nothing was read from it"
                advice = "keep it in the model's folder, under the name that OPEN gives"
                self.entities.machine.warn(message, advice, code="absent-data-file")
            try:
                if stream.path and stream.is_changed:
                    self.files.write(stream.path, stream.lines)
            except AccessError as error:
                self._failed(number, _WRITE_FAILED, error.message, error.help)
        return self.first_errors.pop(as_whole(number), 0.0)

    def read(self, number: object) -> str | None:
        """The next line, or None at the end."""
        stream = self._stream(number, blocks.Read)
        if stream and stream.path:
            self.uses[stream.path].is_read = True
        if stream is None or stream.position >= len(stream.lines):
            return None
        stream.position += 1
        return stream.lines[stream.position - 1]

    def write(self, number: object, value: object, inserts: bool = True) -> float:
        """Put a line before the current one or, unless it `inserts`, in its place."""
        stream = self._stream(number, blocks.Write)
        if stream is None:
            return _NOT_OPEN[blocks.Write]
        if stream.path:
            self.files.check_writable(stream.path)
            self._note_writing(stream, stream.path, inserts)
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

    def _note_writing(self, stream: _Stream, path: Path, inserts: bool) -> None:
        """Keep track of a file's lines from before the run, as a new line is about to be written.

        A file that is read first is being updated, so its old lines belong there. One that is
        written first is an output: `--fresh` empties it, and otherwise its old lines get a warning.
        """
        use = self.uses[path]
        is_first, use.is_written = not use.is_written, True
        if is_first and use.is_read:
            use.old_lines.clear()
        elif is_first and self.files.folder.fresh:
            use.old_lines.clear()
            stream.lines.clear()
            stream.size = 0
        elif inserts:
            self._warn_of_old_lines(path)
        else:
            use.old_lines.discard(stream.position)

    def _warn_of_old_lines(self, path: Path) -> None:
        """Warn, only once, if an output file still has lines from before the run."""
        old_lines = self.uses[path].old_lines
        if old_lines and self.files.saves:
            count = "1 line" if len(old_lines) == 1 else f"{len(old_lines):,} lines"
            self.entities.machine.warn(
                f"`{path.name}` keeps {count} from before this run, beside the new ones",
                "give `--fresh` to start it empty, or delete it before each run",
                code="old-lines-kept",
            )
        old_lines.clear()

    def seek(self, number: object, line: object) -> float:
        """Go to a line, or to the first for a number below 1, and give the line it was at."""
        stream = self._stream(number, blocks.Seek)
        if stream is None:
            return 0.0
        before, stream.position = stream.position, max(1, as_whole(line)) - 1
        return float(before + 1)

    def finish(self) -> None:
        """Close the streams that the model has left open."""
        for number in list(self.streams):
            self.close(float(number))
        for path, use in self.uses.items():
            if use.is_written:
                self._warn_of_old_lines(path)
