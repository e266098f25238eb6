"""The files that a running model reads and writes."""

from __future__ import annotations

from pathlib import Path

from gpss.engine.core.faults import Fault
from gpss.source import Folder, write_atomically


class Files:
    """The files of one run, as lists of lines.

    Unless `saves` is set, what the model writes stays in memory, where it can be read back.
    """

    def __init__(self, folder: Folder, size_limit: int, saves: bool) -> None:
        self.folder = folder
        self.size_limit = size_limit
        self.saves = saves
        self.unsaved: dict[Path, list[str]] = {}
        self.encodings: dict[Path, str] = {}
        self.writable: set[Path] = set()  # those that have passed `check_writable`

    def locate(self, name: str) -> Path:
        """The file that the model means. One that it may not reach is an AccessError."""
        return self.folder.locate(name)

    def check_writable(self, path: Path) -> None:
        """Raise AccessError if the file is protected.

        This is asked at the first write, so that a whole run is not made in vain.
        """
        if self.saves and path not in self.writable:
            self.folder.check_writable(path)
            self.writable.add(path)

    def read(self, path: Path) -> list[str] | None:
        """The file's lines, or None if there is no such file."""
        if path in self.unsaved:
            return list(self.unsaved[path])
        decoded = self.folder.read(path, self.size_limit)
        if decoded is None:
            return None
        self.encodings[path] = decoded.encoding
        return decoded.text.removesuffix("\n").split("\n") if decoded.text else []

    def write(self, path: Path, lines: list[str]) -> None:
        """Replace the file, in the encoding that it was read in if the text fits that."""
        self.check_writable(path)
        if not self.saves:
            self.unsaved[path] = lines
            return
        text = "".join(f"{line}\n" for line in lines)
        try:
            data = text.encode(self.encodings.get(path, "utf-8"))
        except UnicodeError:
            data = text.encode("utf-8", "replace")
        write_atomically(path, data)

    def check_size(self, size: int) -> None:
        """Raise Fault if a file or a stream of so many characters is over the limit."""
        if size > self.size_limit:
            message = f"what is written would pass the limit of {self.size_limit:,} characters"
            raise Fault(message, "raise the limit with `--max-file-size`", code="limit-reached")
