"""The `gpss` command: arguments in, output out."""

from gpss.cli.root import main

__all__ = ["main"]
