"""Text to a parse tree: one reader for each dialect. The tree goes no further than `check`."""

from gpss.syntax.detection import detect_dialect
from gpss.syntax.h import ClassicReader, HReader
from gpss.syntax.reader import Reader
from gpss.syntax.world import WorldReader

READERS: dict[str, type[Reader]] = {"world": WorldReader, "h": HReader, "classic": ClassicReader}

__all__ = ["READERS", "Reader", "detect_dialect"]
