"""Each file in a process of its own, so that not even a crash stops the next."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from multiprocessing.connection import wait
from typing import Any, TypeVar

from vectortrap.errors import LimitError, TrapError, WorkerError, unforeseen
from vectortrap.run.processes import MOST_AT_ONCE, Child, Teller

T = TypeVar("T")


def attempt(work: Callable[[], T]) -> T | TrapError:
    try:
        return work()
    except TrapError as fault:
        return fault
    except MemoryError:
        return LimitError("there is not enough memory")
    except Exception as fault:
        return unforeseen(fault, "it")


def _tell_outcome(work: Callable[[], object], tell: Teller) -> None:
    tell(attempt(work))


def isolated(works: Sequence[Callable[[], T]], at_once: int) -> Iterator[tuple[int, T | TrapError]]:
    """Each work's index and outcome, as they finish."""
    running: dict[Any, tuple[int, Child]] = {}
    todo = deque(enumerate(works))
    try:
        while todo or running:
            while todo and len(running) < min(at_once, MOST_AT_ONCE):
                index, work = todo.popleft()
                child = Child(partial(_tell_outcome, work))
                running[child.pipe] = index, child
            for pipe in wait(list(running)):
                index, child = running.pop(pipe)
                yield index, outcome_of(child)
    finally:
        for _, child in running.values():
            child.stop()


def outcome_of(child: Child) -> Any:
    try:
        return child.pipe.recv()
    except EOFError:
        return WorkerError("the process that was trapping it died, perhaps for lack of memory")
    finally:
        child.wait()
