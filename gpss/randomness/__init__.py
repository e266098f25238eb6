"""Random number streams and the distributions drawn from them."""

from gpss.randomness.pcg import PcgStream
from gpss.randomness.sources import (
    LehmerSource,
    PcgSource,
    RandomSource,
    ReplaySource,
    WorldSource,
)
from gpss.randomness.streams import (
    DrawError,
    LehmerStream,
    ReplayStream,
    Stream,
    WorldStream,
)

__all__ = [
    "DrawError",
    "LehmerSource",
    "LehmerStream",
    "PcgSource",
    "PcgStream",
    "RandomSource",
    "ReplaySource",
    "ReplayStream",
    "Stream",
    "WorldSource",
    "WorldStream",
]
