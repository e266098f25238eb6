"""Text to statements: one front end for each dialect, all giving the same tree."""

from gpss.syntax.detection import detect_dialect
from gpss.syntax.h import ClassicReader, HReader
from gpss.syntax.reader import Reader, Shape, Vocabulary
from gpss.syntax.world import WorldReader

READERS: dict[str, type[Reader]] = {"world": WorldReader, "h": HReader, "classic": ClassicReader}

__all__ = ["READERS", "Reader", "Shape", "Vocabulary", "detect_dialect"]
