"""Colour and bars, which a text report has only on a terminal."""

from __future__ import annotations

from typing import NamedTuple

_LONGEST_BAR = 20
_EIGHTHS = " ▏▎▍▌▋▊▉"


class Style(NamedTuple):
    """Whether a report has colour, bars beside its frequencies, and its matrices."""

    colour: bool = False
    bars: bool = False
    matrices: bool = False
    """GPSS World leaves them out unless asked."""

    def heading(self, text: str) -> str:
        """The text in bold, if there is colour."""
        return f"\x1b[1m{text}\x1b[0m" if self.colour else text

    def name(self, text: str) -> str:
        """The text in cyan, if there is colour."""
        return f"\x1b[36m{text}\x1b[0m" if self.colour and text.strip() else text

    def alert(self, text: str) -> str:
        """The text in bold yellow, if there is colour."""
        return f"\x1b[1;33m{text}\x1b[0m" if self.colour else text

    def bar(self, share: float) -> str:
        """A bar for a share from 0 to 1, in eighths of a character, or nothing without `bars`."""
        if not self.bars or share <= 0.0:
            return ""
        full, part = divmod(max(1, round(share * _LONGEST_BAR * 8)), 8)
        bar = ("█" * full + _EIGHTHS[part]).rstrip()
        return f" \x1b[34m{bar}\x1b[0m" if self.colour else f" {bar}"
