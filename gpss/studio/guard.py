"""What stands between the network and the studio: the checks of Host, Origin and token."""

from __future__ import annotations

import hmac
from urllib.parse import parse_qs

from starlette.datastructures import Headers
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PREFIX_HEADER = b"x-forwarded-prefix"
# Vue compiles its templates in the page, which takes `unsafe-eval`.
_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob: {sockets}; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class Guard:
    """Lets a request through only if it is meant for this server, by its page, with its token.

    The page itself is asked for as `/?token=TOKEN`. All that it loads, and its socket, lie under
    `/TOKEN/`. No cookie is used, since a browser would send one to every other port as well.
    """

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app = app
        self.token = token
        suffix = "" if port == 80 else f":{port}"
        self.hosts = (f"127.0.0.1{suffix}", f"localhost{suffix}")
        policy = _POLICY.format(sockets=" ".join(f"ws://{host}" for host in self.hosts))
        self.added_headers = [
            (b"content-security-policy", policy.encode()),
            (b"referrer-policy", b"same-origin"),
            (b"x-content-type-options", b"nosniff"),
        ]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
            return
        path = self._path_within(scope)
        if not self._is_from_own_page(scope):
            await _refuse("This server answers only its own page.", scope, receive, send)
        elif path is None:
            advice = "Open the whole address that `gpss studio` printed, with its token."
            await _refuse(advice, scope, receive, send)
        else:
            await self._pass_on(path, scope, receive, send)

    def _is_from_own_page(self, scope: Scope) -> bool:
        """Whether Host and Origin name this server. A browser gives every socket an Origin."""
        headers = Headers(scope=scope)
        hosts, origins = headers.getlist("host"), headers.getlist("origin")
        if len(hosts) != 1 or hosts[0].lower() not in self.hosts:
            return False
        if not origins:
            return bool(scope["type"] == "http")
        return origins == [f"http://{hosts[0].lower()}"]

    def _path_within(self, scope: Scope) -> str | None:
        """The path without the token, or None if the request does not have the token."""
        first, _, rest = scope["path"].removeprefix("/").partition("/")
        if self._is_token(first):
            return f"/{rest}"
        given = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])
        return str(scope["path"]) if self._is_token(given[0]) else None

    def _is_token(self, text: str) -> bool:
        return hmac.compare_digest(text.encode(errors="replace"), self.token.encode())

    async def _pass_on(self, path: str, scope: Scope, receive: Receive, send: Send) -> None:
        """Hand the request on as a proxy would, so that NiceGUI puts the token in its addresses."""
        headers = [pair for pair in scope["headers"] if pair[0] != _PREFIX_HEADER]
        headers.append((_PREFIX_HEADER, f"/{self.token}".encode()))

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *self.added_headers]
            await send(message)

        await self.app({**scope, "path": path, "headers": headers}, receive, send_with_headers)


async def _refuse(reason: str, scope: Scope, receive: Receive, send: Send) -> None:
    """Answer with status 403. A socket that is closed before it is accepted gets that too."""
    if scope["type"] == "websocket":
        await send({"type": "websocket.close"})
    else:
        await PlainTextResponse(reason, status_code=403)(scope, receive, send)
