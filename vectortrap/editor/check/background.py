"""Long work in a process of its own, which gives way to the operator, and reports as it goes."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from vectortrap.errors import TrapError, unforeseen
from vectortrap.run import processes

_NICENESS = 15


@dataclass(frozen=True)
class Progress:
    """What is known so far. `working` says what is being done, and is None at the end."""

    working: str | None = None
    error: str | None = None


P = TypeVar("P", bound=Progress)


def _work(parent: int, steps: Callable[[], Iterator[Progress]], progress: Progress, pipe: Any) -> None:
    def fail(error: Exception) -> None:
        pipe.send(replace(progress, working=None, error=str(error)))

    processes.become_worker(parent, fail)
    if hasattr(os, "nice"):
        os.nice(_NICENESS)
    try:
        for progress in steps():
            pipe.send(progress)
    except Exception as fault:
        fail(fault if isinstance(fault, TrapError) else unforeseen(fault, "the page"))


class Background(Generic[P]):
    def __init__(self, steps: Callable[[], Iterator[P]], at_first: P) -> None:
        """Start on the `steps`, of which each gives all that is known by then."""
        self._progress = at_first
        self._pipe, writer = processes.context().Pipe(duplex=False)
        arguments = os.getpid(), steps, at_first, writer
        self._process = processes.context().Process(target=_work, args=arguments, daemon=True)
        self._process.start()
        writer.close()

    def progress(self) -> P:
        while self._progress.working and not self._pipe.closed and self._pipe.poll():
            try:
                self._progress = self._pipe.recv()
            except EOFError:
                self._progress = replace(self._progress, working=None, error="the process that was checking it died")
        return self._progress

    def stop(self) -> None:
        self._process.terminate()
        self._pipe.close()
