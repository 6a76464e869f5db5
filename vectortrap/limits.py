"""Bounds on what one file may cost. They lie well above real jobs."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any

from vectortrap.errors import LimitError, OptionError

#: What one vertex or crossing of outlines costs while a region is trapped.
_BYTES_PER_VERTEX, _SECONDS_PER_VERTEX = 3000, 5e-5
#: One region may take this share of its page's time. Two smaller ones are quicker than one with more crossings.
_SHARE_OF_TIME, _MOST_CROSSINGS = 0.25, 15_000
#: The kernels number their cuts in 31 bits.
_MOST_AT_ALL = 100_000_000
#: They are exact on a page up to this size, whose thousandths of a point fit in 30 bits.
_MOST_METRES = 350
_TICK = 0.1
METRES_PER_POINT = 0.0254 / 72


class TooIntricate(Exception):
    """A region would take too much memory or time in one piece. `is_crowded` tells of a box in it that would too."""

    def __init__(self, cause: str, is_crowded: Callable[[Any], bool] | None = None) -> None:
        super().__init__(cause)
        self.is_crowded = is_crowded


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
    max_page_metres: int = _limit(100, "Metres that a page is wide or high, with its UserUnit")

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not value > 0:
                raise OptionError(f"{option_name(name)} must be above 0")
        if self.max_page_metres > _MOST_METRES:
            raise OptionError(f"{option_name('max_page_metres')} can be {_MOST_METRES} at most")

    def check(self, name: str, amount: float, what: str) -> None:
        """Refuse `what` if `amount` passes the limit `name`."""
        if not amount <= getattr(self, name):
            raise self.refusal(name, what)

    def refusal(self, name: str, what: str) -> LimitError:
        return LimitError(f"{what} passes the limit {option_name(name)} {getattr(self, name)}")

    def lack_of_memory(self) -> LimitError:
        return LimitError(f"there is not enough memory (--max-memory-mb is {self.max_memory_mb})")


@dataclass
class TimedPage:
    limits: Limits
    deadline: float
    #: In bytes: what the process held when the page began.
    memory_before: int
    #: When its limits were last checked.
    checked: float

    def check_time(self) -> None:
        if time.monotonic() > self.deadline:
            raise self.limits.refusal("max_page_seconds", "the time for this page")

    def is_out_of_memory(self) -> bool:
        return _memory_held() - self.memory_before > self.limits.max_memory_mb * 1e6


_PAGE: ContextVar[TimedPage | None] = ContextVar("page", default=None)
#: The page that the main thread is working on, if any, for another thread to watch.
watched_pages: list[TimedPage] = []
#: Set once the process is on its way out, so that its other threads give up their work and start nothing new.
stopping = threading.Event()
if hasattr(os, "register_at_fork"):  # they stay the parent's
    os.register_at_fork(after_in_child=watched_pages.clear)


@contextmanager
def timed_page(limits: Limits, number: int | None = None) -> Iterator[None]:
    """Hold the work inside to a page's time and memory, and name the page in a refusal if it has a `number`.

    Inside another such block, it goes on with what is left of that one's.
    """
    if _PAGE.get():
        yield
        return
    now = time.monotonic()
    token = _PAGE.set(TimedPage(limits, now + limits.max_page_seconds, _memory_held(), now))
    try:
        with watched():
            yield
    except (LimitError, MemoryError) as fault:
        refusal = limits.lack_of_memory() if isinstance(fault, MemoryError) else fault
        raise LimitError(f"page {number}: {refusal}" if number else str(refusal)) from None
    finally:
        _PAGE.reset(token)


@contextmanager
def watched() -> Iterator[None]:
    """Hold this process to the limits of the page in hand, which it may have inherited.

    The kernels check them as they go. Where signals can be had, an alarm does so for all other code.
    """
    page = _PAGE.get()
    if page is None or not _in_main_thread():
        yield
    else:
        page.checked = time.monotonic()
        watched_pages.append(page)
        try:
            with _alarm():
                yield
        finally:
            watched_pages.pop()
    check_time()  # a C library that calls back into Python swallows the alarm's error


@contextmanager
def _alarm() -> Iterator[None]:
    if not hasattr(signal, "setitimer") or signal.getitimer(signal.ITIMER_REAL)[0]:  # the caller's own comes first
        yield
        return
    before = signal.signal(signal.SIGALRM, lambda *_: check_page())
    try:
        signal.setitimer(signal.ITIMER_REAL, _TICK, _TICK)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def check_time() -> None:
    if stopping.is_set() and not _in_main_thread():  # signals reach only the main one
        raise SystemExit
    if page := _PAGE.get():
        page.checked = time.monotonic()
        page.check_time()


def check_page() -> None:
    """Check the time, and the memory too, which takes longer."""
    check_time()
    if (page := _PAGE.get()) and page.is_out_of_memory():
        raise MemoryError


def check_room(size: float) -> None:
    """Ask before taking so many bytes in one step, which nothing could stop half way."""
    if (page := _PAGE.get()) and size > page.limits.max_memory_mb * 1e6:
        raise MemoryError


def _memory_held() -> int:
    """In bytes."""
    return int(_process(os.getpid()).memory_info().rss)


@cache
def _process(number: int) -> Any:
    import psutil

    return psutil.Process(number)


def _in_force() -> Limits:
    return page.limits if (page := _PAGE.get()) else Limits()


def beyond_any_page() -> float:
    """In points from the origin. A page may be as far from that as it is large, and a copy be moved across it."""
    return 4 * _in_force().max_page_metres / METRES_PER_POINT


def most_crossings(vertices: int, may_split: bool) -> int:
    """Say how often the outlines of one region may cross."""
    limits = _in_force()
    in_memory = limits.max_memory_mb * 1e6 / _BYTES_PER_VERTEX
    in_time = limits.max_page_seconds * _SHARE_OF_TIME / _SECONDS_PER_VERTEX
    room = int(min(in_memory, in_time, _MOST_AT_ALL)) - vertices
    return min(room, max(_MOST_CROSSINGS, 2 * vertices)) if may_split else room


def option_name(name: str) -> str:
    return "--" + name.replace("_", "-")


LIMIT_FIELDS = fields(Limits)
