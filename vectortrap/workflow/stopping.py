"""Leaving in good order when the system asks a command to stop."""

from __future__ import annotations

import signal
import sys

from vectortrap.rips.ghostscript import leftovers

_REQUESTS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


def _leave(number: int, _: object) -> None:
    for request in _REQUESTS:  # a second one must not cut the clearing up short
        signal.signal(request, signal.SIG_IGN)
    leftovers.stop_programs()
    sys.exit(128 + number)


def unwind_when_stopped() -> None:
    for request in _REQUESTS:
        if signal.getsignal(request) != signal.SIG_IGN:  # as nohup leaves it
            signal.signal(request, _leave)
