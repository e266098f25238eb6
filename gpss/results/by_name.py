"""A dictionary that finds a name in any letter case, as GPSS does."""

from __future__ import annotations

from typing import Any, TypeVar

from gpss.source import closest

Item = TypeVar("Item")


class ByName(dict[str, Item]):
    """Finds a key in any letter case. An entity with no name is found by its number too."""

    def _key(self, name: object) -> str | None:
        """The key that the name stands for, or None."""
        for spelling in (str(name), str(name).upper()):
            if super().__contains__(spelling):
                return spelling
        return next((key for key in self if key.upper() == str(name).upper()), None)

    def __missing__(self, name: object) -> Item:
        key = self._key(name)
        if key is not None:
            return self[key]
        error = KeyError(name)
        if meant := closest(str(name).upper(), self):
            error.add_note(f"did you mean {meant!r}?")
        raise error

    def __contains__(self, name: object) -> bool:
        return self._key(name) is not None

    def get(self, name: object, default: Any = None, /) -> Any:
        return self[str(name)] if name in self else default
