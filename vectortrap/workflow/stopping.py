"""Leaving in good order when the system asks a command to stop."""

from __future__ import annotations

import signal
import socket
import sys
import threading
from contextlib import suppress

from vectortrap.limits import stopping
from vectortrap.rips.ghostscript import leftovers
from vectortrap.run import watchdog

_REQUESTS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_SIGNALS_AT_ONCE = 256


def _leave(number: int, _: object) -> None:
    for request in _REQUESTS:  # a second one must not cut the clearing up short
        signal.signal(request, signal.SIG_IGN)
    leftovers.stop_programs()
    sys.exit(128 + number)


def unwind_when_stopped(tell: watchdog.Teller) -> None:
    """A page that is stuck cannot unwind, so the process ends at once. If a limit is the reason, it will `tell`."""
    for request in _REQUESTS:
        if signal.getsignal(request) != signal.SIG_IGN:  # as nohup leaves it
            signal.signal(request, _leave)
    signals, noting = socket.socketpair()
    noting.setblocking(False)
    signal.set_wakeup_fd(noting.detach(), warn_on_full_buffer=False)
    threading.Thread(target=_watch, args=(signals, tell), daemon=True).start()


def _watch(signals: socket.socket, tell: watchdog.Teller) -> None:
    """The number of each signal comes through `signals`, even while its handler has to wait."""
    signals.settimeout(watchdog.LOOK_EVERY)
    requests: list[int] = []
    while True:
        with suppress(TimeoutError):
            requests += [each for each in signals.recv(_SIGNALS_AT_ONCE) if each in (*_REQUESTS, signal.SIGINT)]
        if requests:
            stopping.set()  # the main thread may be waiting for a page in another
            if watchdog.stuck_page():
                watchdog.end_process(128 + requests[0])
        watchdog.end_if_stuck_past_a_limit(tell)
