"""Bounds on what one file may cost. They lie well above real jobs."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from typing import Any

from vectortrap.errors import LimitError, OptionError

#: When the page's time is up, its limits, and the bytes that the process held when it began.
_DEADLINE: ContextVar[tuple[float, Limits, int] | None] = ContextVar("deadline", default=None)
#: What one vertex or crossing of outlines costs while a region is trapped.
_BYTES_PER_VERTEX, _SECONDS_PER_VERTEX = 3000, 5e-5
#: One region may take this share of its page's time. Two smaller ones are quicker than one with more crossings.
_SHARE_OF_TIME, _MOST_CROSSINGS = 0.25, 15_000
#: The kernels number their cuts in 31 bits.
_MOST_AT_ALL = 100_000_000
_TICK = 0.5


class TooIntricate(Exception):
    """A region would take too much memory or time in one piece. It is worth halving so many times over."""

    def __init__(self, cause: str, halvings: int = 1) -> None:
        super().__init__(cause)
        self.halvings = halvings


def _limit(default: int, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


#: How many inks a press is taken to print, unless that is stated.
USUAL_PRESS_UNITS = 8


@dataclass(frozen=True)
class Limits:
    """Each has a command-line option: `max_nesting` is `--max-nesting`."""

    max_nesting: int = _limit(50, "Depth of forms, patterns, masks and Type 3 glyphs inside each other")
    max_stream_mb: int = _limit(1000, "Megabytes that one stream may decompress to")
    max_image_megapixels: int = _limit(400, "Millions of pixels in one image")
    max_dashes: int = _limit(100_000, "Dashes in one stroke")
    max_pattern_cells: int = _limit(100_000_000, "Cells in one pattern fill")
    max_objects: int = _limit(1_000_000, "Objects on one page, with every form and pattern expanded")
    max_page_seconds: int = _limit(600, "Seconds for one page")
    max_ghostscript_seconds: int = _limit(300, "Seconds for one run of Ghostscript")
    max_memory_mb: int = _limit(4000, "Megabytes of memory for one page, in each process")

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not value > 0:
                raise OptionError(f"{option_name(name)} must be above 0")

    def check(self, name: str, amount: float, what: str) -> None:
        """Refuse `what` if `amount` passes the limit `name`."""
        if not amount <= getattr(self, name):
            raise self.refusal(name, what)

    def refusal(self, name: str, what: str) -> LimitError:
        return LimitError(f"{what} passes the limit {option_name(name)} {getattr(self, name)}")


@contextmanager
def timed_page(limits: Limits) -> Iterator[None]:
    token = _DEADLINE.set((time.monotonic() + limits.max_page_seconds, limits, _memory_held()))
    try:
        with watched():
            yield
    finally:
        _DEADLINE.reset(token)


@contextmanager
def watched() -> Iterator[None]:
    """Where signals can be had, an alarm holds the page to its limits. Elsewhere `check_time` is all there is."""
    has_signals = hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread()
    alarmed = has_signals and not signal.getitimer(signal.ITIMER_REAL)[0]  # the caller's own alarm comes first
    if alarmed:
        before = signal.signal(signal.SIGALRM, lambda *_: _check_time_and_memory())
        signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
    try:
        yield
        check_time()  # a C library that calls back into Python swallows the alarm's error
    finally:
        if alarmed:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, before)


def check_time() -> None:
    if (deadline := _DEADLINE.get()) and time.monotonic() > deadline[0]:
        raise deadline[1].refusal("max_page_seconds", "the time for this page")


def _check_time_and_memory() -> None:
    check_time()
    if (page := _DEADLINE.get()) and _memory_held() - page[2] > page[1].max_memory_mb * 1e6:
        raise MemoryError


def _memory_held() -> int:
    """In bytes; 0 where the system does not tell."""
    try:
        with open("/proc/self/statm", "rb") as file:
            return int(file.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0


def most_crossings(vertices: int, may_split: bool) -> int:
    """Say how often the outlines of one region may cross. Nothing can interrupt the cutting of them."""
    limits = page[1] if (page := _DEADLINE.get()) else Limits()
    in_memory = limits.max_memory_mb * 1e6 / _BYTES_PER_VERTEX
    in_time = limits.max_page_seconds * _SHARE_OF_TIME / _SECONDS_PER_VERTEX
    room = int(min(in_memory, in_time, _MOST_AT_ALL)) - vertices
    return min(room, max(_MOST_CROSSINGS, 2 * vertices)) if may_split else room


def option_name(name: str) -> str:
    return "--" + name.replace("_", "-")


LIMIT_FIELDS = fields(Limits)
