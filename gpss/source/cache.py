"""The user's cache, for what is slow to work out and can always be worked out again.

The parser's tables decide what a model means. So an entry is used only if nobody but the user can
have written it.
"""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from pathlib import Path

from gpss.source.files import AccessError, write_atomically

_WRITABLE_BY_OTHERS = 0o022


def cache_folder(system: str = sys.platform) -> Path | None:
    """Where the system keeps caches. It is None if that would depend on the current folder."""
    if system == "win32":
        base = os.environ.get("LOCALAPPDATA", "")
    else:
        usual = "~/Library/Caches" if system == "darwin" else "~/.cache"
        base = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual)
    return Path(base, "gpss") if os.path.isabs(base) else None


def read_cached(name: str) -> bytes | None:
    """The entry, or None if there is none that can be trusted."""
    folder = cache_folder()
    with suppress(OSError):
        if folder and _is_private(folder.stat()) and (folder / name).is_file():
            with (folder / name).open("rb") as file:
                if _is_private(os.fstat(file.fileno())):
                    return file.read()
    return None


def write_cached(name: str, data: bytes) -> None:
    """Keep the entry if that can be done. A failure only costs time."""
    if folder := cache_folder():
        with suppress(OSError, AccessError):
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            if _is_private(folder.stat()):
                (folder / name).unlink(missing_ok=True)
                write_atomically(folder / name, data, new_mode=0o600)


def _is_private(status: os.stat_result) -> bool:
    if sys.platform == "win32":
        return True  # Windows itself keeps other users out of LOCALAPPDATA.
    return status.st_uid == os.geteuid() and not status.st_mode & _WRITABLE_BY_OTHERS
