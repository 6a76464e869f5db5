"""Long work in a process of its own, which gives way to the operator, and reports as it goes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

from vectortrap.errors import TrapError, WorkerError, unforeseen
from vectortrap.run.processes import Child, Teller

_NICENESS = 15


@dataclass(frozen=True)
class Progress:
    """What is known so far. `working` says what is being done, and is None at the end."""

    working: str | None = None
    error: str | None = None


P = TypeVar("P", bound=Progress)


def _work(steps: Callable[[], Iterator[Progress]], tell: Teller) -> None:
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    try:
        for progress in steps():
            tell(progress)
    except Exception as fault:
        tell(fault if isinstance(fault, TrapError) else unforeseen(fault, "the page"))


class Background(Generic[P]):
    def __init__(self, steps: Callable[[], Iterator[P]], at_first: P) -> None:
        """Start on the `steps`, of which each gives all that is known by then."""
        self._progress = at_first
        self._child = Child(partial(_work, steps))

    def progress(self) -> P:
        while self._progress.working:
            try:
                if not self._child.pipe.poll():
                    break
                told = self._child.pipe.recv()
            except (EOFError, OSError):
                told = WorkerError("the process that was checking it died")
            is_fault = isinstance(told, TrapError)
            self._progress = replace(self._progress, working=None, error=str(told)) if is_fault else told
        return self._progress

    def stop(self) -> None:
        self._child.stop()
