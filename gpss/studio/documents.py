"""The models that the studio can open, and the one that is open: its file and its draft."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path, PurePosixPath

from gpss.source import AccessError, Folder, Kind, read_text, write_atomically
from gpss.source.cache import cache_folder, read_cached, write_cached
from gpss.source.example_models import data_files_of, example_paths, subject_of
from gpss.source.files import MODEL_ENDINGS
from gpss.studio.messages import ModelText

# The page sends the whole text at each change, and its socket takes at most a megabyte at once.
LARGEST_FILE = 400_000
_MODEL_ENDINGS = (*MODEL_ENDINGS, ".txt")
_MOST_FOLDERS = 200
_MOST_FILES = 500
_DEEPEST = 3


class ConflictError(AccessError):
    """Saving would replace text that the user has not seen, and so must be confirmed."""


@dataclass
class Document:
    """The text in the editor, and what it was made from."""

    name: str
    """The path within the folder, or the name that is proposed for a text that has no file yet."""
    text: str = ""
    saved_text: str = ""
    """The text of the file or the example, as it was last read or written."""
    has_file: bool = False
    fingerprint: str = ""
    """A hash of the file's bytes at that time."""
    is_world_file: bool = False
    """GPSS World saved the file, with its fonts and settings, so it is never written over."""
    encoding: str = "utf-8"
    line_end: str = os.linesep
    data: dict[str, str] = field(default_factory=dict)
    """An example's data files."""

    @property
    def is_changed(self) -> bool:
        return self.text != self.saved_text

    @property
    def can_save_in_place(self) -> bool:
        return self.has_file and not self.is_world_file

    @property
    def name_to_propose(self) -> str:
        """The name that the dialog for saving offers. It is a new one for a file of World's."""
        path = PurePosixPath(self.name)
        return str(path.with_stem(f"{path.stem}-text")) if self.is_world_file else self.name


def examples() -> dict[str, str]:
    """The name of each example, with the first line of its opening comment."""
    return {path.name: subject_of(path) for path in example_paths()}


class Shelf:
    """The studio's folder. Every name that comes from the page is judged by `locate`."""

    def __init__(self, root: Path) -> None:
        self.folder = Folder(root)
        self.root = self.folder.home
        self.named_at_start = ""  # a model on the command line may have any ending

    def locate(self, name: str) -> Path:
        """The path of a model in or below the folder, which need not exist."""
        path = self.folder.locate(name)
        parts = path.relative_to(self.root).parts
        is_model = path.suffix.lower() in _MODEL_ENDINGS
        if name != self.named_at_start and (not is_model or any(map(_is_hidden, parts))):
            advice = "give a name that ends in .gps, and does not begin with a dot"
            raise AccessError(f"`{name}` is not the name of a model", advice, code="bad-file-name")
        return path

    def names(self) -> list[str]:
        """The names of the files that may be models, with the nearest first."""
        return list(islice(self._names(), _MOST_FILES))

    def _names(self) -> Iterator[str]:
        """Go through the folders level by level, past links and Python's environments."""
        waiting = [self.root]  # The loop adds to this list as it goes through it.
        for folder in islice(waiting, _MOST_FOLDERS):
            with suppress(OSError):
                for path in sorted(folder.iterdir(), key=lambda path: path.name.casefold()):
                    within = path.relative_to(self.root)
                    if _is_hidden(path.name) or path.is_symlink() or not path.name.isprintable():
                        continue
                    if path.is_dir():
                        if len(within.parts) < _DEEPEST and not (path / "pyvenv.cfg").exists():
                            waiting.append(path)
                    elif path.suffix.lower() in _MODEL_ENDINGS:
                        yield within.as_posix()

    def model_text(self, document: Document) -> ModelText:
        """The document as it is sent to be checked or run."""
        path = self.root / document.name
        dialect = "world" if document.is_world_file else None
        return ModelText(document.text, path.name, path.parent, dialect, document.data)

    # Opening

    def read(self, name: str) -> Document:
        """The file as it is on the disk."""
        path = self.locate(name)
        fingerprint = _fingerprint(path)
        try:
            decoded = read_text(path, LARGEST_FILE, name)
        except AccessError as error:
            if error.code == "file-too-large":
                error.help = "the studio cannot edit it, but `gpss run` can run it"
            raise
        if decoded.kind is Kind.REPORT:
            raise AccessError(f"`{name}` is a report, not a model", code="report-as-model")
        return Document(
            name=path.relative_to(self.root).as_posix(),
            text=decoded.text,
            saved_text=decoded.text,
            has_file=True,
            fingerprint=fingerprint,
            is_world_file=decoded.kind is Kind.SAVED_MODEL,
            encoding=decoded.encoding,
            line_end="\r\n" if b"\r" in _start_of(path) else "\n",
        )

    def example(self, name: str) -> Document:
        """An example, with the data files that it mentions."""
        path = next((each for each in example_paths() if each.name == name), None)
        if path is None:
            raise AccessError(f"there is no example named `{name}`")
        text = path.read_text("utf-8")
        data = {file.name: file.read_text("utf-8") for file in data_files_of(path)}
        return Document(name, text, saved_text=text, data=data)

    def is_changed_elsewhere(self, document: Document) -> bool:
        """Whether the file is there, and is not as it was last read or written."""
        try:
            now = _fingerprint(self.locate(document.name)) if document.has_file else ""
        except AccessError:
            return False
        return now not in ("", document.fingerprint)

    # Saving

    def save(self, document: Document, name: str, is_confirmed: bool = False) -> None:
        """Write the text under that name, whole or not at all. That becomes its file."""
        path = self.locate(name)
        within = path.relative_to(self.root).as_posix()
        if path.exists():
            self._check_replaceable(document, within, is_confirmed)
        text = document.text.replace("\n", document.line_end)
        try:
            content = text.encode(document.encoding)
        except UnicodeEncodeError:
            content, document.encoding = text.encode("utf-8"), "utf-8"
        write_atomically(path, content)
        for data_name, data in document.data.items():
            if not os.path.lexists(path.with_name(data_name)):
                write_atomically(path.with_name(data_name), data.encode())
        self.drop_draft(document)  # that of its old name
        document.name, document.saved_text, document.data = within, document.text, {}
        document.has_file, document.is_world_file = True, False
        document.fingerprint = _digest(content)
        self.drop_draft(document)  # any that its new name had

    def _check_replaceable(self, document: Document, name: str, is_confirmed: bool) -> None:
        """Raise an error if the file of that name must stay, or the user must be asked first."""
        there = self.read(name)  # which refuses all that is not text
        if there.is_world_file:
            message = f"GPSS World saved `{name}`, and plain text cannot take its place"
            raise AccessError(message, "save under another name")
        if is_confirmed:
            return
        if not (document.has_file and name == document.name):
            raise ConflictError(f"`{name}` exists already")
        if there.fingerprint != document.fingerprint:
            raise ConflictError(f"another program has changed `{name}` since it was opened here")

    # Drafts, which keep unsaved text in the user's cache

    def _draft_name(self, document: Document) -> str:
        """The draft's name in the cache. An example and a file of one name have different ones."""
        identity = os.fsencode(self.root / document.name) + bytes([document.has_file])
        return f"draft-{_digest(identity)[:32]}.json"

    def keep_draft(self, document: Document) -> None:
        """Keep the unsaved text or, if there is none, drop the draft."""
        if document.is_changed:
            draft = {"text": document.text, "fingerprint": document.fingerprint}
            write_cached(self._draft_name(document), json.dumps(draft).encode())
        else:
            self.drop_draft(document)

    def drop_draft(self, document: Document) -> None:
        if folder := cache_folder():
            with suppress(OSError):
                (folder / self._draft_name(document)).unlink()

    def restore_draft(self, document: Document) -> None:
        """Bring back the unsaved text, with the fingerprint of the file that it was made from."""
        with suppress(ValueError, KeyError, TypeError):
            draft = json.loads(read_cached(self._draft_name(document)) or b"")
            if draft["text"] != document.text:
                document.text, document.fingerprint = str(draft["text"]), draft["fingerprint"]


def _is_hidden(name: str) -> bool:
    return name.startswith(".")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _start_of(path: Path) -> bytes:
    """The file's bytes, or enough of them to know that it is too large. Empty if it has gone."""
    try:
        with path.open("rb") as file:
            return file.read(LARGEST_FILE + 1)
    except OSError:
        return b""


def _fingerprint(path: Path) -> str:
    """A hash of the file's bytes, or nothing if there is no such file."""
    return _digest(_start_of(path)) if os.path.isfile(path) else ""
