"""Pages to results, in order: in this process, in a pool of our own, or on any executor."""

from __future__ import annotations

import logging
import math
import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, suppress
from dataclasses import field, replace
from typing import Any

import pikepdf

from vectortrap.errors import LimitError, TrapError, WorkerError, contained
from vectortrap.limits import Limits
from vectortrap.pdf.document import open_pdf, stream_limits
from vectortrap.pdf.objects import check_page_size, page_box
from vectortrap.plain_data import plain_data
from vectortrap.run import processes
from vectortrap.run.log import held_back, replay
from vectortrap.run.worker import PageResult, PageWorker, Settings

#: The whole file travels with each batch that goes to an executor.
_MOST_BATCHES = 64
_WAITING_PER_WORKER = 4
#: In seconds.
_LOOK_EVERY = 0.2
_opened = threading.local()


@plain_data
class RemoteJob:
    """All that a worker needs. It shares no disk with us, so the file itself travels."""

    data: bytes = field(repr=False)
    password: str | None = field(repr=False)
    settings: Settings = field(repr=False)
    log_level: int = field(default_factory=logging.getLogger("vectortrap").getEffectiveLevel)
    key: str = field(default_factory=lambda: uuid.uuid4().hex)


def _results(remote_job: RemoteJob, indices: list[int], cores: processes.Cores, shares: Any = None) -> list[PageResult]:
    with stream_limits(remote_job.settings.limits):
        if getattr(_opened, "key", None) != remote_job.key:  # a pikepdf document belongs to one thread
            _opened.worker = PageWorker(
                open_pdf(remote_job.data, "the job", remote_job.password), remote_job.settings, cores
            )
            _opened.key = remote_job.key
        _opened.worker.progress = None if shares is None else shares.__setitem__
        results = []
        for index in indices:
            with held_back(remote_job.log_level) as records:
                results.append(replace(_opened.worker.result(index), log=records))
        return results


def trap_remotely(remote_job: RemoteJob, indices: list[int]) -> list[PageResult]:
    return _results(remote_job, indices, processes.Cores(1))


def _trap_in_pool(indices: list[int]) -> list[PageResult]:
    remote_job, cores, shares = processes.inherited()
    return _results(remote_job, indices, cores, shares)


def page_results(
    pdf: pikepdf.Pdf,
    remote_job: RemoteJob,
    indices: list[int],
    jobs: int,
    executor: Executor | None,
    tell: Callable[[int, float], None],
) -> Generator[PageResult, None, None]:
    """Give the result of each page in order.

    `pdf` is the job's file, open. `tell` gets a page's index and how much of it is done, where that is known.
    """
    _check_sizes(pdf, indices, remote_job.settings.limits)
    try:
        if executor is not None:
            yield from _on_executor(executor, remote_job, indices)
        elif jobs > 1 and len(indices) > 1:
            yield from _in_our_pool(remote_job, indices, jobs, tell)
        else:
            worker = PageWorker(pdf, remote_job.settings, processes.Cores(jobs))
            worker.progress = tell
            yield from map(worker.result, indices)
    except BrokenExecutor:
        raise WorkerError("a worker process died, perhaps for lack of memory; nothing was written") from None


def _on_executor(executor: Executor, remote_job: RemoteJob, indices: list[int]) -> Iterator[PageResult]:
    size = math.ceil(len(indices) / _MOST_BATCHES) or 1
    batches = [indices[start : start + size] for start in range(0, len(indices), size)]
    with ExitStack() as unfinished:

        def submit(batch: list[int]) -> Future[list[PageResult]]:
            future = executor.submit(trap_remotely, remote_job, batch)
            unfinished.callback(lambda: future.done() or future.cancel())
            return future

        yield from _in_order(submit, batches, _MOST_BATCHES)


def _in_our_pool(
    remote_job: RemoteJob, indices: list[int], jobs: int, tell: Callable[[int, float], None]
) -> Iterator[PageResult]:
    shares_done = processes.context().RawArray("d", max(indices) + 1)  # by page, for the workers to write
    with processes.pool(min(jobs, len(indices)), (remote_job, processes.Cores(jobs), shares_done)) as pool:
        yield from _in_order(
            submit=lambda batch: pool.submit(_trap_in_pool, batch),
            batches=[[index] for index in indices],
            ahead=_WAITING_PER_WORKER * jobs,
            while_waiting=lambda index: tell(index, shares_done[index]),
        )


def _check_sizes(pdf: pikepdf.Pdf, indices: list[int], limits: Limits) -> None:
    """Refuse a page that is too large now, and not after all those before it."""
    pages = list(pdf.pages)
    for index in indices:
        try:
            with suppress(TypeError, ValueError):  # reading the page reports a UserUnit that is no number
                check_page_size(page_box(pages[index].obj), limits)
        except LimitError as refusal:
            raise LimitError(f"page {index + 1}: {refusal}") from None


def _in_order(
    submit: Callable[[list[int]], Future[list[PageResult]]],
    batches: list[list[int]],
    ahead: int,
    while_waiting: Callable[[int], None] | None = None,
) -> Iterator[PageResult]:
    waiting: deque[Future[list[PageResult]]] = deque()
    todo = deque(batches)
    while todo or waiting:
        while todo and len(waiting) < ahead:
            waiting.append(submit(todo.popleft()))
        while while_waiting and not wait([waiting[0]], _LOOK_EVERY).done:
            while_waiting(batches[len(batches) - len(todo) - len(waiting)][0])
        try:
            results = waiting.popleft().result()
        except (TrapError, BrokenExecutor):
            raise
        except Exception as fault:
            raise WorkerError(f"a worker failed, and nothing was written: {contained(fault)}") from fault
        for result in results:
            replay(result.log)
            yield result
