"""Each file in a process of its own, so that not even a crash stops the next."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import wait
from typing import Any

from vectortrap.errors import LimitError, TrapError, WorkerError, unforeseen
from vectortrap.report import Report
from vectortrap.run import processes

Work = Callable[[], Report]
_SECONDS_TO_CLEAR_UP = 2


def attempt(work: Work) -> Report | TrapError:
    try:
        return work()
    except TrapError as fault:
        return fault
    except MemoryError:
        return LimitError("there is not enough memory")
    except Exception as fault:
        return unforeseen(fault, "it")


def _run(parent: int, work: Work, pipe: Any) -> None:
    processes.become_worker(parent, pipe.send)
    pipe.send(attempt(work))


def isolated(works: Sequence[Work], at_once: int) -> Iterator[tuple[int, Report | TrapError]]:
    """Each work's index and outcome, as they finish."""
    running: dict[Any, tuple[int, Any]] = {}
    todo = list(enumerate(works))[::-1]
    try:
        while todo or running:
            while todo and len(running) < at_once:
                (index, work), (reader, writer) = todo.pop(), processes.context().Pipe(duplex=False)
                process = processes.context().Process(target=_run, args=(os.getpid(), work, writer))
                process.start()
                writer.close()
                running[reader] = index, process
            for reader in wait(list(running)):
                index, process = running.pop(reader)
                yield index, _outcome(reader, process)
    finally:
        for _, process in running.values():
            process.terminate()
        for _, process in running.values():
            process.join(_SECONDS_TO_CLEAR_UP)
            process.kill()
            process.join()


def _outcome(reader: Any, process: Any) -> Report | TrapError:
    with reader:
        try:
            outcome: Report | TrapError = reader.recv()
        except EOFError:
            outcome = WorkerError("the process that was trapping it died, perhaps for lack of memory")
    process.join()
    return outcome
