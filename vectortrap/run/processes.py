"""Worker processes that never outlive their parent, and that leave Ctrl-C to it."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import AbstractContextManager, contextmanager, suppress
from typing import Any, TypeVar

from vectortrap.limits import watched
from vectortrap.run import watchdog

T = TypeVar("T")
_inherited: Any = None
TERMINATED = 128 + signal.SIGTERM
#: Windows cannot wait for more processes than this at a time.
MOST_AT_ONCE = 61 if sys.platform == "win32" else sys.maxsize
_SECONDS_TO_CLEAR_UP = 2
Teller = Callable[[Any], object]


def context() -> Any:
    """Workers are forked only on Linux, and only if the program that calls us has not chosen another way."""
    may_fork = sys.platform == "linux" and multiprocessing.get_start_method(allow_none=True) != "spawn"
    return multiprocessing.get_context("fork" if may_fork else "spawn")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def become_worker(parent: int, tell: Teller) -> None:
    """If its page is stuck past a limit, the worker will `tell` its parent and end."""

    def leave(*_: object) -> None:
        watchdog.end_process(TERMINATED)

    def watch() -> None:
        # On Windows a process keeps its parent's number; a forked one shares the sign of life with its siblings.
        started_by = multiprocessing.parent_process()
        while started_by and started_by.is_alive() and (os.name != "posix" or os.getppid() == parent):
            time.sleep(watchdog.LOOK_EVERY)
            watchdog.end_if_stuck_past_a_limit(tell)
        leave()

    signal.set_wakeup_fd(-1)  # a forked worker's signals are not its parent's
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, leave)
    threading.Thread(target=watch, daemon=True).start()


def _start(parent: int, value: Any, refusals: Any) -> None:
    global _inherited
    _inherited = value
    become_worker(parent, refusals.send)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # it has nothing to clear, and may be deep in compiled code


def inherited() -> Any:
    """In a worker: what its pool was given."""
    return _inherited


class _Starter:
    """The context of a pool, which notes the workers that it starts."""

    def __init__(self) -> None:
        self.started: list[Any] = []

    def Process(self, *arguments: Any, **options: Any) -> Any:
        self.started.append(context().Process(*arguments, **options))
        return self.started[-1]

    def __getattr__(self, name: str) -> Any:
        return getattr(context(), name)


def kill(process: Any) -> None:
    """Kill a process together with all that it has started, such as Ghostscript."""
    import psutil

    if process.is_alive():
        with suppress(psutil.Error):
            for each in [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]:
                with suppress(psutil.Error):
                    each.kill()


def _run_child(parent: int, work: Callable[[Teller], object], pipe: Any) -> None:
    become_worker(parent, pipe.send)
    work(pipe.send)


class Child:
    """One piece of `work` in a process of its own. It is given a function to tell its parent things, through `pipe`.

    If its page is stuck past a limit, the parent is told that LimitError.
    """

    def __init__(self, work: Callable[[Teller], object]) -> None:
        self.pipe, writer = context().Pipe(duplex=False)
        self._process = context().Process(target=_run_child, args=(os.getpid(), work, writer))
        self._process.start()
        writer.close()

    def stop(self) -> None:
        """Ask it to clear up and end, and kill it if it does not. Windows has no way to ask."""
        if os.name == "posix":
            self._process.terminate()
            self._process.join(_SECONDS_TO_CLEAR_UP)
        kill(self._process)
        self.wait()

    def wait(self) -> None:
        self._process.join()
        self.pipe.close()


@contextmanager
def pool(size: int, value: Any) -> Iterator[ProcessPoolExecutor]:
    """Each worker gets `value` once. After an error they are killed, not waited for.

    Do not cancel its futures: Python 3.11 prints a traceback if a worker dies while one is cancelled.
    """
    refusals, for_workers = context().Pipe(duplex=False)
    starter: Any = _Starter()
    executor = ProcessPoolExecutor(min(size, MOST_AT_ONCE), starter, _start, (os.getpid(), value, for_workers))
    with refusals, for_workers:
        try:
            yield executor
        except BaseException as fault:
            for process in starter.started:
                kill(process)
            if isinstance(fault, BrokenExecutor) and refusals.poll():
                raise refusals.recv() from None
            raise
        finally:
            executor.shutdown(cancel_futures=True)


def _call(index: int) -> Any:
    function, items = _inherited
    with watched():
        return function(items[index])


class Cores:
    """The cores of one run. A page takes one, and borrows any that are idle for its tiles."""

    def __init__(self, count: int) -> None:
        can_share = count > 1 and context().get_start_method() == "fork"
        self._idle: Any = context().Semaphore(count) if can_share else None

    @contextmanager
    def _borrowed(self, most: int) -> Iterator[list[Callable[[], None]]]:
        """As many cores as are idle, up to `most`. To hand one back early, take it from the list and call it."""
        taken: list[Callable[[], None]] = []
        while self._idle and len(taken) < most and self._idle.acquire(block=False):
            taken.append(self._idle.release)
        try:
            yield taken
        finally:
            for hand_back in taken:
                hand_back()

    def one(self) -> AbstractContextManager[object]:
        return self._borrowed(1)

    def map(self, function: Callable[[Any], T], items: Sequence[Any]) -> Iterator[T]:
        """In order. Forking hands the workers the page as it stands, so only results are pickled."""
        for done, item in enumerate(items):
            with self._borrowed(len(items) - done - 1) as others:
                if others:
                    yield from _shared(function, items[done:], others)
                    return
            yield function(item)


def _shared(function: Callable[[Any], T], items: Sequence[Any], others: list[Callable[[], None]]) -> Iterator[T]:
    """A core that has nothing left to do goes back, for a slow item to borrow."""
    with pool(1 + len(others), (function, items)) as workers:
        futures = [workers.submit(_call, index) for index in range(len(items))]
        given = 0
        for finished, _ in enumerate(as_completed(futures), 1):
            if others and len(items) - finished <= len(others):
                others.pop()()
            while given < len(futures) and futures[given].done():
                yield futures[given].result()
                given += 1


@contextmanager
def rare_collections() -> Iterator[None]:
    """A page makes millions of small objects and few cycles; collecting at Python's pace doubles its time."""
    before = gc.get_threshold()
    gc.set_threshold(1_000_000, 5, 5)
    try:
        yield
    finally:
        gc.set_threshold(*before)
