"""Run the server, with its hot folder in a process beside it."""

from __future__ import annotations

import ipaddress
import multiprocessing
import ssl
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import uvicorn

from vectortrap.editor.server import listening, quiet_server
from vectortrap.errors import OptionError, OutputError, TrapError, WorkerError, cause
from vectortrap.rips.ghostscript import leftovers
from vectortrap.run.processes import Child, Teller
from vectortrap.service.access import Access
from vectortrap.service.jobs import Jobs
from vectortrap.service.routes import Service
from vectortrap.workflow import lock
from vectortrap.workflow.hot_folder import HotFolder
from vectortrap.workflow.isolation import attempt
from vectortrap.workflow.tickets import Routine

#: In seconds: between looks at the folder, how long a dropped file must rest, and between looks for old jobs.
_INTERVAL, _SETTLE, _EXPIRE_EVERY = 0.1, 3, 60
_DAY = 24 * 60 * 60


@dataclass(frozen=True)
class Settings:
    """`vectortrap serve --help` says what each means."""

    host: str
    port: int
    certificate: Path | None
    key: Path | None
    behind_tls_proxy: bool
    max_upload_mb: int
    max_queue: int
    keep_days: float

    def __post_init__(self) -> None:
        if not (_is_loopback(self.host) or self.certificate or self.behind_tls_proxy):
            raise OptionError(
                f"on {self.host} the token and the jobs would cross the network unencrypted; "
                "add --certificate, or --behind-tls-proxy if a proxy in front has one"
            )
        if self.key and not self.certificate:
            raise OptionError("--key goes with --certificate")
        if self.certificate:
            try:
                ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(self.certificate, self.key, password="")
            except OSError as fault:
                raise OptionError(f"the certificate or its key cannot be used: {cause(fault)}") from None


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _watch(folder: HotFolder, tell: Teller) -> None:
    tell(attempt(partial(folder.watch, _INTERVAL, _SETTLE, once=False)))


def serve(
    root: Path,
    routine: Routine,
    settings: Settings,
    token: str,
    say: Callable[[str], None],
    announce: Callable[[str], None],
) -> None:
    """Until the process is stopped. `announce` gets the address once it can be used."""
    try:
        jobs = Jobs(root)
    except OSError as fault:
        raise OutputError(f"{fault.filename} cannot be written: {cause(fault)}") from None
    service = Service(jobs, routine, settings.max_upload_mb, settings.max_queue)
    app = Access(service.app(), token, is_https=bool(settings.certificate or settings.behind_tls_proxy))
    server = quiet_server(app, ssl_certfile=settings.certificate, ssl_keyfile=settings.key)
    faults: list[TrapError] = []
    with lock.held(root / ".lock", f"another vectortrap is already serving {root}", say):
        # It is forked before there is a port to inherit, or any thread that forking would not survive.
        watcher = Child(partial(_watch, HotFolder(jobs.inbox, jobs.outbox, routine, say)))
        multiprocessing.set_start_method("spawn", force=True)
        try:
            with listening(settings.host, settings.port) as listener:
                minding = partial(_mind, watcher, partial(jobs.expire, settings.keep_days * _DAY), server, faults)
                threading.Thread(target=minding, daemon=True).start()
                host = f"[{settings.host}]" if ":" in settings.host else settings.host
                announce(f"{'https' if settings.certificate else 'http'}://{host}:{listener.getsockname()[1]}/")
                server.run([listener])
            if faults:
                raise faults[0]
        finally:
            watcher.stop()
            service.editors.close()
            leftovers.clear()


def _mind(watcher: Child, expire: Callable[[], None], server: uvicorn.Server, faults: list[TrapError]) -> None:
    """Remove old jobs now and then. If the hot folder ends, so does the server, since it would only gather jobs."""
    try:
        while True:
            with suppress(OSError):  # a job may be removed meanwhile
                expire()
            if watcher.pipe.poll(_EXPIRE_EVERY):
                faults.append(watcher.pipe.recv())
                break
    except (EOFError, OSError):
        faults.append(WorkerError("the hot folder's process died, perhaps for lack of memory; start the server again"))
    server.should_exit = True
