"""The files that a running model reads and writes."""

from __future__ import annotations

from pathlib import Path

from gpss.engine.core.faults import Fault
from gpss.source import AccessError, Folder, read_text, write_atomically


class Files:
    """Unless it is to save them, what the model writes stays in memory, to be read back."""

    def __init__(self, folder: Folder, size_limit: int, saves: bool) -> None:
        self.folder = folder
        self.size_limit = size_limit
        self.saves = saves
        self.unsaved: dict[Path, list[str]] = {}
        self.encodings: dict[Path, str] = {}

    def locate(self, name: str) -> Path:
        try:
            return self.folder.locate(name)
        except AccessError as error:
            raise Fault(error.message, error.help) from error

    def read(self, path: Path) -> list[str] | None:
        """None if there is no such file."""
        if path in self.unsaved:
            return list(self.unsaved[path])
        if not path.exists():
            return None
        decoded = read_text(path, self.size_limit, path.name)
        self.encodings[path] = decoded.encoding
        return decoded.text.removesuffix("\n").split("\n") if decoded.text else []

    def write(self, path: Path, lines: list[str]) -> None:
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
        if size > self.size_limit:
            message = f"what is written would pass the limit of {self.size_limit:,} characters"
            raise Fault(message, "raise the limit with `--max-file-size`")
