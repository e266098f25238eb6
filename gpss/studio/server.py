"""Serving the studio's page, on the loopback address alone."""

from __future__ import annotations

import os
import secrets
import socket
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from gpss.source import Diagnostic, GpssError
from gpss.source.files import cause_of_failure
from gpss.studio.guard import Guard
from gpss.studio.panes.whole_page import WholePage
from gpss.studio.workspace import Workspace

_LOOPBACK = "127.0.0.1"
_SECONDS_TO_RECONNECT = 30.0
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path d="M2 13V8a6 6 0 0 1 12 0v5z" fill="#2f74c9"/></svg>'
)


def serve(workspace: Workspace, port: int, announce: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. Port 0 is any free one. `announce` is given the address."""
    listening = listening_socket(port)
    port, token = listening.getsockname()[1], secrets.token_hex(16)

    @ui.page("/", response_timeout=_SECONDS_TO_RECONNECT)
    def show_page() -> None:
        WholePage(workspace)

    app.on_startup(workspace.begin)
    app.on_startup(lambda: announce(f"http://{_LOOPBACK}:{port}/?token={token}"))
    app.on_shutdown(workspace.close)
    site = FastAPI(openapi_url=None)
    ui.run_with(
        site,
        title="gpss studio",
        favicon=_ICON,
        dark=None,  # as the system has it
        language="en-US",
        tailwind=False,
        binding_refresh_interval=None,
        reconnect_timeout=_SECONDS_TO_RECONNECT,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    config = uvicorn.Config(
        Guard(site, port, token),
        log_level="warning",
        proxy_headers=False,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(config).run([listening])


def listening_socket(port: int) -> socket.socket:
    """A socket on that port of the loopback address, or an error that says what to do."""
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno).lower() if error.errno else cause_of_failure(error)
        advice = "choose another with `--port`, or leave that out to get a free one"
        message = f"cannot listen on port {port}: {cause}"
        raise GpssError(Diagnostic(message, help=advice, code="studio-port")) from error
