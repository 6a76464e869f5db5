"""Which files in a folder are jobs, which are their tickets, and when they have finished arriving."""

from __future__ import annotations

import os
import time
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from vectortrap.errors import cause
from vectortrap.run.kinds import paints
from vectortrap.workflow.batch import JOB_SUFFIXES

TICKET_SUFFIXES = (".jdf", ".xjdf", ".idml", ".json", ".toml", ".ps")
#: A file that lacks its end marker is given this many settling times to get it.
_PATIENCE = 10
_TAIL = 2048


@lru_cache(maxsize=1000)
def _paints(path: Path, _signature: tuple[int, int]) -> bool:
    return paints(path)


def _signature(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _is_job(path: Path) -> bool:
    """A .ps file that paints nothing is a ticket."""
    suffix = path.suffix.lower()
    try:
        return suffix in JOB_SUFFIXES and (suffix != ".ps" or _paints(path, _signature(path)))
    except OSError:  # it may be a ticket, and so has to hold back a job of its name
        return False


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def split_jobs(files: Iterable[Path]) -> dict[Path, list[Path]]:
    """Each job's tickets, in any letter case: job.jdf, and then job.pdf.jdf, for job.pdf."""
    files = sorted(files)
    jobs = dict.fromkeys(filter(_is_job, files))
    tickets: dict[str, list[Path]] = {}
    for path in files:
        if path.suffix.lower() in TICKET_SUFFIXES and path not in jobs:
            tickets.setdefault(_folded(path.stem), []).append(path)
    return {job: [each for name in (job.stem, job.name) for each in tickets.get(_folded(name), [])] for job in jobs}


def _looks_whole(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(16)
        file.seek(max(0, path.stat().st_size - _TAIL))
        promises_end = not head or head.startswith((b"%PDF", b"%!PS-Adobe")) or not head.strip(b"\0")
        return not promises_end or b"%%EOF" in file.read()


@dataclass(frozen=True)
class Arrival:
    job: Path
    tickets: list[Path]
    #: Those of its tickets that another job in the folder still needs.
    shared: list[Path]


class Arrivals:
    """It polls, because network shares send no notice of changes, and trusts its own clock over theirs."""

    def __init__(self, folder: Path, settle: float, own_folders: Collection[Path]) -> None:
        self.folder, self.settle, self.own_folders = folder, settle, own_folders
        #: After each look: whether a job is still arriving, what is no job, and why each file that is stuck is so.
        self.waiting = False
        self.passed_over: dict[Path, str] = {}
        self.stuck: dict[Path, str] = {}
        self._since: dict[Path, tuple[tuple[int, int], float]] = {}

    def ready(self) -> Iterator[Arrival]:
        now = time.monotonic()
        self._look(now)
        jobs = split_jobs(self._since.keys() | self.stuck.keys())
        for path in (
            self._since.keys() - self.stuck.keys() - {each for job, own in jobs.items() for each in (job, *own)}
        ):
            self.passed_over[path] = "is not a job, and is left where it is"
        for job, tickets in jobs.items():
            if job in self.stuck:
                continue
            if unreadable := [ticket.name for ticket in tickets if ticket in self.stuck]:
                self.stuck[job] = f"waits for {' and '.join(unreadable)}"
            elif self._has_settled(job, tickets, now):
                others = (
                    [own for other, own in jobs.items() if other != job and os.path.lexists(other)] if tickets else []
                )
                yield Arrival(job, tickets, [ticket for ticket in tickets if any(ticket in own for own in others)])
            else:
                self.waiting = True

    def _look(self, now: float) -> None:
        before, self._since = self._since, {}
        self.waiting, self.passed_over, self.stuck = False, {}, {}
        for path in self.folder.iterdir():
            if path.name.startswith((".", "~")):
                continue
            try:
                if path.is_file():
                    signature, known = _signature(path), before.get(path)
                    self._since[path] = known if known and known[0] == signature else (signature, now)
                    if path.suffix.lower() in (*JOB_SUFFIXES, *TICKET_SUFFIXES):
                        with path.open("rb") as file:
                            file.read(1)
                elif path.is_dir() and path.resolve() not in self.own_folders:
                    self.passed_over[path] = "is a folder; the jobs in it are not trapped"
                elif not path.is_dir() and os.path.lexists(path):
                    self.passed_over[path] = "is not a plain file, and is left where it is"
            except FileNotFoundError:
                self._since.pop(path, None)
            except OSError as fault:  # Windows keeps a file locked while it is copied, so it is tried again
                self.stuck[path] = f"cannot be read, and is left where it is: {cause(fault)}"

    def _has_settled(self, job: Path, tickets: list[Path], now: float) -> bool:
        try:
            needed = dict.fromkeys(tickets, 1) | {job: 1 if _looks_whole(job) else _PATIENCE}
            # An earlier job may have taken long enough for this one to change again.
            return all(
                now - self._since[path][1] > times * self.settle and _signature(path) == self._since[path][0]
                for path, times in needed.items()
            )
        except OSError:
            return False
