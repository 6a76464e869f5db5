"""Only the page that we have opened may use the server: not another user's program, and not another site."""

from __future__ import annotations

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HOST = "127.0.0.1"
_ANSWER_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def with_safe_headers(send: Send) -> Send:
    """Give every answer the headers that keep other sites from using it, unless it has its own."""

    async def send_guarded(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers.update({name: value for name, value in _ANSWER_HEADERS.items() if name not in headers})
        await send(message)

    return send_guarded


class Guard:
    """The token is the first part of every path. A foreign Host is a site that has pointed its own name at us."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app, self.prefix = app, f"/{token}/".encode()
        self.hosts = [name + f":{port}" * (port != 80) for name in (HOST, "localhost")]

    def _allows(self, scope: Scope) -> bool:
        headers, path = Headers(scope=scope), scope["path"].encode(errors="replace")
        hosts = headers.getlist("host")
        return (
            secrets.compare_digest(path[: len(self.prefix)], self.prefix)
            and len(hosts) == 1
            and hosts[0] in self.hosts
            and all(origin == f"http://{hosts[0]}" for origin in headers.getlist("origin"))
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = PlainTextResponse("Open the address that vectortrap edit has printed.", 403)
        await (self.app if self._allows(scope) else refusal)(scope, receive, with_safe_headers(send))
