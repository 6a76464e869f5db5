"""The editor's routes, served on this machine only. None of them takes a file's path."""

from __future__ import annotations

import json
import math
import secrets
import socket
from collections.abc import Callable, Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from vectortrap import viewer
from vectortrap.editor.guard import HOST, Guard
from vectortrap.editor.plates import Block
from vectortrap.editor.session import Session, View
from vectortrap.editor.ticket import Ticket, WrongValue, ticket_from, with_changes, with_patch, with_treatment
from vectortrap.errors import OptionError, TrapError, cause, unforeseen
from vectortrap.rips.ghostscript import leftovers
from vectortrap.viewer.plain_words import without_options

PAGE_FOLDER = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_MOST_BODY_BYTES = 2_000_000


class _Asked:
    """A request's values, from its path, its query and its JSON body."""

    def __init__(self, values: dict[str, Any]) -> None:
        self.values = values

    def number(self, name: str) -> float:
        try:
            if math.isfinite(value := float(self.values[name])):
                return value
        except (KeyError, ValueError, TypeError):
            pass
        raise OptionError(f"the request needs a number for {name}")

    def whole(self, name: str) -> int:
        return int(self.number(name))

    def mapping(self, name: str) -> dict[str, Any]:
        if not isinstance(value := self.values.get(name), dict):
            raise OptionError(f"the request needs an object for {name}")
        return value

    def listed(self, name: str) -> list[Any]:
        if not isinstance(value := self.values.get(name), list):
            raise OptionError(f"the request needs a list for {name}")
        return value


async def _asked(request: Request) -> _Asked:
    body = b""
    async for chunk in request.stream():
        if len(body := body + chunk) > _MOST_BODY_BYTES:
            raise OptionError("the request is too large")
    try:
        return _Asked({**json.loads(body or "{}"), **request.query_params, **request.path_params})
    except (ValueError, TypeError, RecursionError):
        raise OptionError("the request is not a JSON object") from None


def _route(method: str, path: str, answer: Callable[[_Asked], Any]) -> Route:
    async def endpoint(request: Request) -> Response:
        try:
            result, status = await run_in_threadpool(answer, await _asked(request)), 200
        except TrapError as fault:
            result, status = {"error": without_options(str(fault)), "isWrongValue": isinstance(fault, WrongValue)}, 422
        except Exception as fault:
            result, status = {"error": str(unforeseen(fault, "the job"))}, 500
        if isinstance(result, bytes):
            return Response(result, media_type="application/octet-stream")
        return Response(json.dumps(result), status, media_type="application/json")

    return Route(path, endpoint, methods=[method])


def _ticket_routes(session: Session) -> list[Route]:
    def changing(path: str, new: Callable[[Ticket, _Asked], Ticket]) -> Route:
        def answer(asked: _Asked) -> Any:
            return session.change(asked.whole("revision"), asked.values.get("label", ""), lambda old: new(old, asked))

        return _route("POST", path, answer)

    return [
        _route("GET", "/about", lambda _: session.about()),
        _route("GET", "/state", lambda _: session.state()),
        _route("GET", "/progress", lambda _: session.activity.now()),
        changing("/ticket", lambda _, asked: ticket_from(asked.mapping("ticket"))),
        changing("/patch", lambda old, asked: with_patch(old, asked.mapping("patch"))),
        changing("/edit", lambda old, asked: with_changes(old, asked.mapping("which"), asked.mapping("values"))),
        changing(
            "/treat", lambda old, asked: with_treatment(old, asked.listed("objects"), asked.values.get("treatment"))
        ),
        _route("POST", "/command-line", lambda asked: session.settle_disagreement(asked.whole("revision"), True)),
        _route("POST", "/keep", lambda asked: session.settle_disagreement(asked.whole("revision"), False)),
        _route("POST", "/leave", lambda asked: session.leave(str(asked.values.get("offer")))),
        _route("POST", "/undo", lambda _: session.move(-1)),
        _route("POST", "/redo", lambda _: session.move(1)),
        _route("POST", "/save", lambda _: session.save()),
        _route("POST", "/export", lambda _: session.export()),
    ]


def _page_routes(session: Session) -> list[Route]:
    def viewing(path: str, answer: Callable[[View, _Asked], Any]) -> Route:
        def of_view(asked: _Asked) -> Any:
            asked.values.setdefault("version", 0)
            return answer(View(asked.whole("page"), asked.whole("version")), asked)

        return _route("GET", "/pages/{page}" + path, of_view)

    def panes(view: View, asked: _Asked) -> bytes:
        block = Block(*(asked.whole(each.name) for each in fields(Block)))
        return session.panes(view, str(asked.values.get("side")), block)

    def stretch(view: View, asked: _Asked) -> Any:
        x, y, to_x, to_y, within = map(asked.number, ("x", "y", "toX", "toY", "within"))
        return session.stretch(view, complex(x, y), complex(to_x, to_y), within)

    def objects(view: View, asked: _Asked) -> Any:
        x, y, to_x, to_y = map(asked.number, ("x", "y", "toX", "toY"))
        return session.objects(view, (min(x, to_x), min(y, to_y), max(x, to_x), max(y, to_y)))

    def check(view: View, asked: _Asked) -> Any:
        asked.values.setdefault("edition", 0)
        return session.check(view, asked.whole("edition"))

    return [
        viewing("", lambda view, _: session.facts(view)),
        viewing("/panes", panes),
        viewing("/pairs", lambda view, _: session.pairs(view)),
        viewing("/lines", lambda view, asked: session.lines(view, asked.whole("pair"))),
        viewing("/edge", lambda view, asked: session.edge(view, *map(asked.number, ("x", "y", "within")))),
        viewing("/stretch", stretch),
        viewing("/objects", objects),
        viewing("/check", check),
    ]


def routes_of(session: Session) -> list[Route]:
    files = [*file_routes("/editor", PAGE_FOLDER), *file_routes("/viewer", viewer.FOLDER)]
    return [*files, *_ticket_routes(session), *_page_routes(session)]


def file_routes(prefix: str, folder: Path) -> Iterator[Route]:
    """Each of our own files has a route of its own, so that no request names one."""
    for file in (each for each in folder.iterdir() if each.suffix in _TYPES):
        path = "/" if file.name == "index.html" else f"{prefix}/{file.name}"
        yield Route(path, Response(file.read_bytes(), media_type=_TYPES[file.suffix]), methods=["GET"])


def listening(host: str, port: int) -> socket.socket:
    """Port 0 is any free one."""
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as fault:
        raise OptionError(f"the port {port} of {host} cannot be used: {cause(fault)}") from None


def quiet_server(app: ASGIApp, **options: Any) -> uvicorn.Server:
    quiet: dict[str, Any] = {"log_level": "critical", "lifespan": "off", "ws": "none", "proxy_headers": False}
    return uvicorn.Server(uvicorn.Config(app, timeout_graceful_shutdown=1, **quiet, **options))


def serve(session: Session, port: int, announce: Callable[[str], None]) -> None:
    """Until the process is stopped. `announce` gets the address once it can be opened."""
    listener = listening(HOST, port)
    token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
    app = Starlette(routes=[Mount(f"/{token}", routes=routes_of(session))])
    server = quiet_server(Guard(app, token, port))
    with listener:
        try:
            session.start_first_picture()
            announce(f"http://{HOST}:{port}/{token}/")
            server.run([listener])
        finally:
            session.stop_checking()
            leftovers.clear()
