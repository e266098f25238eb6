"""`gpss studio`: edit, run and watch a model in a browser."""

from __future__ import annotations

from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import click

from gpss.source import Diagnostic, GpssError, printable


@click.command(short_help="Edit, run and watch models in a browser.")
@click.argument("place", metavar="[MODEL|FOLDER]", default=".", type=click.Path(path_type=Path))
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[any free one]"
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(place: Path, port: int, no_browser: bool) -> None:
    """Open a page on which to edit, run and watch MODEL, or the models in FOLDER.

    It prints the page's address, and goes on until Ctrl-C. Only this computer can reach the page,
    and the page can reach only the model's folder.
    """
    if find_spec("nicegui") is None:
        message = "the studio needs NiceGUI, which is not installed"
        advice = 'install it with: python -m pip install "gpss[studio]"'
        raise GpssError(Diagnostic(message, help=advice, code="studio-not-installed"))
    import threading
    import webbrowser

    from gpss.studio.workspace import workspace_at

    workspace = workspace_at(place)
    from gpss.studio.server import serve

    def announce(address: str) -> None:
        click.echo(address)
        folder = printable(str(workspace.shelf.root))
        click.echo(f"The studio is open at that address, on {folder}. Ctrl-C ends it.", err=True)
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with suppress(KeyboardInterrupt):
        serve(workspace, port, announce)
