"""Every request needs the token: a program sends it as a Bearer, and a browser signs in with it once."""

from __future__ import annotations

import hmac
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from vectortrap.editor.guard import with_safe_headers

_COOKIE = "vectortrap-access"
_LONGEST_FORM = 4096
_CHALLENGE = {"WWW-Authenticate": "Bearer"}
_SIGN_IN = Path(__file__).with_name("sign_in.html").read_text("utf-8")
#: The page for signing in can load nothing, so its style is inside it.
_SIGN_IN_POLICY = "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'"


class Access:
    def __init__(self, app: ASGIApp, token: str, is_https: bool) -> None:
        self._app = app
        self._token = token
        self._is_https = is_https
        self._cookie = hmac.new(token.encode(), b"a browser", "sha256").hexdigest()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope, receive)
        answer: ASGIApp = self._app
        if request.method == "POST" and scope["path"] == "/":
            answer = await self._signed_in(request)
        elif not self._allows(request):
            error = {"error": "send the server's token, as Authorization: Bearer TOKEN"}
            answer = _sign_in_page("") if scope["path"] == "/" else JSONResponse(error, 401, _CHALLENGE)
        await answer(scope, receive, with_safe_headers(send))

    def _allows(self, request: Request) -> bool:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return _are_same(token.strip(), self._token)
        is_signed_in = _are_same(request.cookies.get(_COOKIE, ""), self._cookie)
        return is_signed_in and (request.method == "GET" or _is_from_our_page(request))

    async def _signed_in(self, request: Request) -> Response:
        body = b""
        async for chunk in request.stream():
            if len(body := body + chunk) > _LONGEST_FORM:
                break
        [token, *_] = parse_qs(body.decode(errors="replace")).get("token", [""])
        if not _are_same(token.strip(), self._token):
            return _sign_in_page("That is not the token.")
        response = RedirectResponse("./", 303)
        response.set_cookie(_COOKIE, self._cookie, httponly=True, samesite="strict", secure=self._is_https)
        return response


def _are_same(given: str, own: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), own.encode())


def _is_from_our_page(request: Request) -> bool:
    """A cookie is sent for any port of its host, so a page on another port could otherwise use it."""
    if site := request.headers.get("sec-fetch-site"):
        return site == "same-origin"
    return urlsplit(request.headers.get("origin", "")).netloc == request.headers.get("host")


def _sign_in_page(remark: str) -> Response:
    return HTMLResponse(
        _SIGN_IN.replace("$remark", remark), 401, _CHALLENGE | {"Content-Security-Policy": _SIGN_IN_POLICY}
    )
