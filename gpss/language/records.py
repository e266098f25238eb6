"""Frozen records with named fields, which cost next to nothing to declare.

The language has some 150 classes of record, and every `gpss run` imports them all. A frozen
dataclass takes over half a millisecond to make, because Python compiles its methods. `Record`
shares one set of methods, and mypy still checks each constructor as it would a dataclass's.
"""

from __future__ import annotations

from typing import Any, ClassVar, Self, dataclass_transform


@dataclass_transform(kw_only_default=True, frozen_default=True)
class _Checked:
    """Tells mypy to read the annotations of each subclass as its constructor's arguments."""


class Record(_Checked):
    """A value whose fields are its annotated names. They are given by keyword, and never change.

    A field that has a value in the class may be left out.
    """

    fields: ClassVar[tuple[str, ...]] = ()
    _allowed: ClassVar[frozenset[str]] = frozenset()
    _needed: ClassVar[frozenset[str]] = frozenset()

    def __init_subclass__(cls) -> None:
        """Gather the fields of a new class: those of its bases, and then its own."""
        bases = [base for base in reversed(cls.__bases__) if issubclass(base, Record)]
        inherited = [name for base in bases for name in base.fields]
        annotations = cls.__annotations__.items()
        own = [name for name, type in annotations if not str(type).startswith("ClassVar")]
        cls.fields = tuple(dict.fromkeys(inherited + own))
        cls._allowed = frozenset(cls.fields)
        cls._needed = frozenset(name for name in cls.fields if not hasattr(cls, name))

    def __init__(self, **values: object) -> None:
        vars(self).update(values)
        if not self._needed <= values.keys() <= self._allowed:
            missing = sorted(self._needed.difference(values))
            unknown = sorted(values.keys() - self._allowed)
            raise TypeError(f"{type(self).__name__} lacks {missing}, and has no field {unknown}")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; use `replace`")

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.fields)
        return f"{type(self).__name__}({fields})"

    def replace(self, **changes: Any) -> Self:
        """A copy with other values for those fields."""
        return type(self)(**self.__getstate__() | changes)

    def __getstate__(self) -> dict[str, Any]:
        """The fields that were given, without what a cached property has added to them."""
        return {name: value for name, value in vars(self).items() if name in self.fields}
