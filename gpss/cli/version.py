"""Which gpss is installed, and whether its engine is compiled."""

from __future__ import annotations

from importlib.util import find_spec

HOW_TO_COMPILE = "install gpss from a compiled wheel, or again with a C compiler on the machine"


def is_compiled() -> bool:
    """Whether the build left the engine's native library, for this Python, in the package."""
    return find_spec("gpss.native__mypyc") is not None


def version_text() -> str:
    """What `gpss --version` prints."""
    from importlib.metadata import version

    if is_compiled():
        return f"gpss {version('gpss')} (compiled)"
    return (
        f"gpss {version('gpss')} (not compiled)\n"
        f"The results are the same, but long runs are about 40 times slower.\n"
        f"For full speed, {HOW_TO_COMPILE}."
    )
