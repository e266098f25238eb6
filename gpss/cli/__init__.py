"""The `gpss` command: arguments in, output out."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main() -> None:
    """Run the command line as a program."""
    # Loading makes many objects and no garbage, and at the exit none needs to be looked at. So the
    # collector is told before anything else is imported.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    from gpss.cli.root import root
    from gpss.cli.terminal import prepare_streams

    prepare_streams()
    # On Windows, Click would expand `X$Temp` as a variable and `P1*2` as a pattern of files.
    root(prog_name="gpss", windows_expand_args=False)
