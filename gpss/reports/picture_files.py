"""The kinds of picture file that can be written."""

from __future__ import annotations

from pathlib import Path

from gpss.source import Diagnostic, GpssError

FORMATS = ("png", "svg", "pdf")


def picture_format(path: Path) -> str:
    """The format that a file's name asks for. Call it before a long run, to fail early."""
    format = path.suffix.lower().removeprefix(".")
    if format not in FORMATS:
        message = f"cannot tell what kind of picture `{path.name}` is to be"
        advice = "end the name with .png, .svg or .pdf"
        raise GpssError(Diagnostic(message, help=advice, code="picture-format"))
    return format
