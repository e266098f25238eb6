"""The folder rule: a model reaches only the files beside and below it, and those it is allowed."""

from __future__ import annotations

import ntpath
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path, PureWindowsPath

from gpss.source.decoding import Decoded, Kind
from gpss.source.files import AccessError, cause_of_failure, read_text

# \\server\share, \\?\ and \\.\ begin with two slashes, and Windows also takes \??\ for \\?\.
# These patterns are seldom needed, so they are not compiled at each start.
_NETWORK_NAME = r"/(/|\?\?/)"
_WINDOWS_DEVICE = r"(?i)(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)"
_ON_WINDOWS = os.name == "nt"


class Folder:
    """The files that a model may reach: its own folder and below, and those the user allows.

    `model` is the model's own file, if it has one. `encoding` is that of the files which the model
    reads, if the user has named it. `allow_protected` lets the model write any file that it can
    reach, even one that `gpss.source.protection` guards. `supplied` gives the text of data files by
    their names, in place of what is on the disk. `fresh` has the model write its files anew, rather
    than add to what an earlier run left in them.
    """

    def __init__(
        self,
        home: Path,
        allowed: Iterable[Path] = (),
        *,
        model: Path | None = None,
        encoding: str | None = None,
        allow_protected: bool = False,
        supplied: Mapping[str, str] | None = None,
        fresh: bool = False,
    ) -> None:
        self.home = Path(os.path.realpath(home))
        self.roots = [self.home, *(Path(os.path.realpath(path)) for path in allowed)]
        self.encoding = encoding
        self.allow_protected = allow_protected
        self.model_files = {Path(os.path.realpath(model))} if model else set()
        self.fresh = fresh
        self.supplied = {
            _caseless(self.locate(name)): text for name, text in (supplied or {}).items()
        }

    def locate(self, name: str, beside: Path | None = None) -> Path:
        """The file that a model means by a name, which may have been written on Windows."""
        written = self._checked_name(name)
        foreign_drive = bool(PureWindowsPath(written).drive) and not written.is_absolute()
        if foreign_drive:
            raise _outside(name)
        path = beside or self.home
        try:
            for part in written.parts:
                path = _entry(path, part)
            path = Path(os.path.realpath(path))
            if not any(path.is_relative_to(root) for root in self.roots):
                raise _outside(name)
            # At a circle of links, realpath may give up and leave later links unfollowed.
            if any(step.is_symlink() for step in (path, *path.parents)):
                raise _unusable(f"`{name}` goes through links that lead round in a circle")
            # Reading a pipe or a device could wait for ever.
            if path.exists() and not path.is_file():
                raise _unusable(f"`{name}` is not an ordinary file")
        except (OSError, ValueError) as error:
            raise _unusable(f"cannot use `{name}`: {cause_of_failure(error)}") from error
        return path

    def _checked_name(self, name: str) -> Path:
        """The name as a path, judged by its text alone.

        Windows sends the user's credentials to a server as soon as a name on it is looked up.
        """
        text = name.strip().replace("\\", "/")
        if "\x00" in text or not text:
            raise _unusable(f"`{name}` is not a file name")
        if re.match(_NETWORK_NAME, text):
            normal = PureWindowsPath(ntpath.normpath(text))
            if not (_ON_WINDOWS and any(normal.is_relative_to(root) for root in self.roots)):
                raise AccessError(
                    f"`{name}` names another computer or a device, outside the model's folder",
                    "copy the file to the model's folder, and use its bare name",
                    code="outside-folder",
                )
            return Path(normal)
        if _ON_WINDOWS and is_special_on_windows(text):
            raise _unusable(f"`{name}` is a device or a stream on Windows, not an ordinary file")
        return Path(text)

    def read(self, path: Path, size_limit: int) -> Decoded | None:
        """The text of a data file that `locate` has given, or None if there is no such file."""
        if (text := self.supplied.get(_caseless(path))) is not None:
            return Decoded(text, Kind.TEXT, "utf-8")
        return read_text(path, size_limit, path.name, self.encoding) if path.exists() else None

    def read_included(self, path: Path, size_limit: int, name: str) -> Decoded:
        """Read a file that is part of the model, and so must not be written over."""
        self.model_files.add(path)
        return read_text(path, size_limit, name, self.encoding)

    def check_writable(self, path: Path) -> None:
        """Raise AccessError if the model may not write this file, which `locate` has given."""
        if self.allow_protected:
            return
        from gpss.source.protection import why_protected

        nearest_root = next((step for step in path.parents if step in self.roots), path.parent)
        if reason := why_protected(path, nearest_root, self.model_files):
            raise AccessError(
                f"a model may not write `{path.relative_to(nearest_root).as_posix()}`: {reason}",
                "write to another name, such as `results.txt`, "
                "or if you trust the model, give `--allow-protected`",
                code="protected-file",
            )


def is_special_on_windows(name: str) -> bool:
    """Whether Windows takes the name for a device (`nul.txt`) or a stream (`a.txt:b`)."""
    path = PureWindowsPath(name)
    parts = path.parts[1:] if path.anchor else path.parts
    return any(":" in part or re.match(_WINDOWS_DEVICE, part) for part in parts)


def _caseless(path: Path) -> str:
    return str(path).casefold()


def _outside(name: str) -> AccessError:
    return AccessError(
        f"`{name}` is outside the model's folder",
        "keep the file beside the model and use its bare name, "
        "or allow its folder with `--allow FOLDER`",
        code="outside-folder",
    )


def _unusable(message: str) -> AccessError:
    return AccessError(message, "name an ordinary file, such as `data.txt`", code="bad-file-name")


def _entry(folder: Path, name: str) -> Path:
    """The folder's entry with that name, or failing that with that name in another case."""
    exact = folder / name
    if os.path.lexists(exact) or not folder.is_dir():
        return exact
    alike = sorted(entry for entry in os.listdir(folder) if entry.casefold() == name.casefold())
    return folder / alike[0] if alike else exact
