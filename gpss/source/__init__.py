"""Bytes to text: saved containers, encodings, file access, positions and diagnostics."""

from gpss.source.decoding import Decoded, Kind, NotTextError, decode, encoding_named
from gpss.source.diagnostics import Diagnostic, GpssError, closest, printable, warning
from gpss.source.files import (
    AccessError,
    encoding_warnings,
    read_source,
    read_text,
    replacing,
    shipped,
    write_atomically,
)
from gpss.source.folders import Folder
from gpss.source.limits import Limits
from gpss.source.positions import Source, Span

__all__ = [
    "AccessError",
    "Decoded",
    "Diagnostic",
    "Folder",
    "GpssError",
    "Kind",
    "Limits",
    "NotTextError",
    "Source",
    "Span",
    "closest",
    "decode",
    "encoding_named",
    "encoding_warnings",
    "printable",
    "read_source",
    "read_text",
    "replacing",
    "shipped",
    "warning",
    "write_atomically",
]
