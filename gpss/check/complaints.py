"""Making the checker's errors."""

from __future__ import annotations

from collections.abc import Collection
from typing import Protocol

from gpss.source import Diagnostic, GpssError, Span, closest


class Located(Protocol):
    """A statement or an expression, checked or not."""

    @property
    def span(self) -> Span: ...


def fault(message: str, where: Located, help: str = "", *, code: str) -> GpssError:
    """The error to raise for a fault at that place."""
    return GpssError(Diagnostic(message, where.span, help, code=code))


class UndefinedNameError(GpssError):
    """A use of a name that nothing defines. However often it is used, that is one fault."""

    name = ""


def undefined_name(name: str, message: str, where: Located, help: str) -> UndefinedNameError:
    """The error to raise for a use of that name."""
    error = UndefinedNameError(Diagnostic(message, where.span, help, code="undefined-name"))
    error.name = name
    return error


def did_you_mean(word: str, candidates: Collection[str], otherwise: str = "") -> str:
    """Advice that names the closest candidate, or else the other advice."""
    meant = closest(word, candidates)
    return f"did you mean `{meant}`?" if meant else otherwise
