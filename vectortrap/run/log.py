"""The log of a run: the time of each step and page, and what workers on other machines have to say."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from vectortrap.model.page import PageTraps

_log = logging.getLogger(__name__)
_package_log = logging.getLogger("vectortrap")


@contextmanager
def step(name: str, what: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    _log.info("%s: %s %.3f s", name, what, time.perf_counter() - start)


def log_page(name: str, page: PageTraps) -> None:
    """Times are summed over the processes that shared the page."""
    stages = ", ".join(f"{stage} {seconds:.3f} s" for stage, seconds in page.result.seconds.items())
    _log.info("%s: page %d, %d traps: %s", name, page.number, page.result.pairs.total(), stages or "failed")


class _Holder(logging.Handler):
    """Keeps each thread's lines apart, since a worker may trap several pages at once."""

    def __init__(self) -> None:
        super().__init__()
        self.own = threading.local()

    def emit(self, record: logging.LogRecord) -> None:
        getattr(self.own, "lines", []).append((record.levelno, self.format(record)))


_holder = _Holder()


@contextmanager
def held_back(level: int) -> Iterator[list[tuple[int, str]]]:
    """In a worker that did not inherit our log, as on a cluster: what it logs at `level`, to `replay` here."""
    if not _package_log.isEnabledFor(level):
        _package_log.setLevel(level)
        _package_log.addHandler(_holder)
    _holder.own.lines = []
    yield _holder.own.lines


def replay(lines: Iterable[tuple[int, str]]) -> None:
    for level, text in lines:
        _log.log(level, "%s", text)
