"""A hot folder. All its state is where the files are, and every step is one rename, so it can be killed at any moment.

IN/job.pdf  ->  IN/.working/job/  ->  IN/done/job/     with the trapped file in OUT
                                  ->  IN/failed/job/   with reason.txt
"""

from __future__ import annotations

import filecmp
import json
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from vectortrap.errors import DependencyError, InputError, OptionError, OutputError, cause, one_line
from vectortrap.report import Report
from vectortrap.run.files import PARTIAL_SUFFIX, unused, whole_output
from vectortrap.run.kinds import JobKind
from vectortrap.run.protection import are_encrypted_alike
from vectortrap.workflow import lock
from vectortrap.workflow.arrivals import Arrival, Arrivals, split_jobs
from vectortrap.workflow.isolation import isolated
from vectortrap.workflow.tickets import Routine, parameters_used

_RETRY_SECONDS = 30
_RESULT = ".trapped"
WORKING, DONE, FAILED = ".working", "done", "failed"
REPORT, REASON = "report.json", "reason.txt"


@dataclass
class HotFolder:
    inbox: Path
    outbox: Path
    routine: Routine
    say: Callable[[str], None]

    def __post_init__(self) -> None:
        self.working = self.inbox / WORKING
        self._not_before: dict[Path, float] = {}
        #: What was last logged of each file that stays where it is, so that it is logged only once.
        self._mentioned: dict[Path, str] = {}
        self._failures = 0

    def watch(self, interval: float, settle: float, once: bool) -> int:
        """With `once`, return when nothing is left to do, with the number of jobs that failed or are stuck."""
        if not self.inbox.is_dir():
            raise InputError(f"{self.inbox} is not a folder")
        if self.inbox.resolve() == self.outbox.resolve():
            raise OptionError("IN and OUT must be two folders")
        own = [path.resolve() for path in (self.outbox, self.inbox / DONE, self.inbox / FAILED)]
        arrivals = Arrivals(self.inbox, settle, own)
        with self._prepared():
            while True:
                try:
                    self._go_round(arrivals)
                except OSError as fault:  # a share that has gone away may come back
                    if once:
                        raise OutputError(f"{fault.filename}: {cause(fault)}") from None
                    self._mention(self.inbox, f"{fault.filename}: {cause(fault)}; trying again")
                    time.sleep(max(interval, 5))
                if once and not arrivals.waiting:
                    return self._failures + len(self._not_before) + len(arrivals.stuck)
                time.sleep(interval)

    def _go_round(self, arrivals: Arrivals) -> None:
        self._work()
        for arrival in arrivals.ready():
            try:
                self._claim(arrival)
            except OSError as fault:
                arrivals.stuck[arrival.job] = f"cannot be moved, and is left where it is: {cause(fault)}"
            self._work()
        for path, remark in sorted((arrivals.passed_over | arrivals.stuck).items()):
            self._mention(path, f"{path.name} {remark}")
        self._mentioned.pop(self.inbox, None)
        self._mentioned = {path: text for path, text in self._mentioned.items() if os.path.lexists(path)}

    def _log(self, *lines: str) -> None:
        self.say("\n  ".join(map(one_line, lines)))

    def _mention(self, path: Path, text: str) -> None:
        if self._mentioned.get(path) != text:
            self._mentioned[path] = text
            self._log(text)

    @contextmanager
    def _prepared(self) -> Iterator[None]:
        try:
            self.outbox.mkdir(parents=True, exist_ok=True)
            self.working.mkdir(exist_ok=True)
            (self.working / ".lock").touch()
        except OSError as fault:
            raise OutputError(f"{fault.filename} cannot be written: {cause(fault)}") from None
        with lock.held(self.working / ".lock", f"another vectortrap is already watching {self.inbox}", self._log):
            for stale in self.outbox.glob(f".vectortrap-*{PARTIAL_SUFFIX}"):
                with suppress(OSError):
                    if time.time() - stale.stat().st_mtime > 3600:  # a younger one may be another watcher's
                        stale.unlink()
            yield

    def _claim(self, arrival: Arrival) -> None:
        """The job goes last: a folder without one is a claim that was cut short."""
        folder = unused(self.working, arrival.job.stem.rstrip(" .") or "job")  # Windows drops those endings
        folder.mkdir()
        for file in (*arrival.tickets, arrival.job):
            if file in arrival.shared:
                shutil.copyfile(file, folder / ".copy")
                (folder / ".copy").rename(folder / file.name)
            else:
                file.rename(folder / file.name)

    def _work(self) -> None:
        folders = sorted(path for path in self.working.iterdir() if path.is_dir())
        self._not_before = {folder: when for folder, when in self._not_before.items() if folder in folders}
        for folder in folders:
            if self._not_before.get(folder, 0) > time.monotonic():
                continue
            self._not_before.pop(folder, None)
            try:
                files = [path for path in folder.iterdir() if not path.name.startswith(".")]
                if jobs := split_jobs(files):
                    self._process(folder, *next(iter(jobs.items())))
                else:
                    self._give_back(folder, files)
            except OSError as fault:
                self._put_off(folder, f"{folder.name} waits in {self.working}: {cause(fault)}")

    def _put_off(self, folder: Path, text: str) -> None:
        if folder.exists():  # or else the job has been taken away
            self._not_before[folder] = time.monotonic() + _RETRY_SECONDS
            self._mention(folder, text)

    def _give_back(self, folder: Path, tickets: list[Path]) -> None:
        for ticket in tickets:
            ticket.replace(unused(self.inbox, ticket.stem, ticket.suffix, partial(_same_bytes, ticket)))
        shutil.rmtree(folder)

    def _process(self, folder: Path, job: Path, tickets: list[Path]) -> None:
        [(_, outcome)] = isolated([partial(self.routine.trap, job, tickets, folder / _RESULT)], 1)
        if isinstance(outcome, Report):
            try:
                outcome.target = str(self._publish(folder / _RESULT, job))
            except OutputError as fault:
                outcome = fault
        if isinstance(outcome, OutputError | DependencyError):  # no fault of the job's
            self._put_off(folder, f"{job.name} waits: {outcome}")
        elif isinstance(outcome, Report):
            self._put_away(folder, DONE, REPORT, json.dumps(outcome.as_dict(), indent=2))
            left = f", {len(outcome.untrapped)} places left untrapped" if outcome.untrapped else ""
            head = f"{job.name} -> {outcome.target}: {outcome.traps} traps{left}; {parameters_used(outcome)}"
            self._log(head, *(f"warning: {warning}" for warning in outcome.warnings))
        else:
            reason = str(outcome).replace(f"{folder}{os.sep}", "")
            place, (first, *more) = self._put_away(folder, FAILED, REASON, reason), reason.split("\n")
            self._failures += 1
            self._log(f"{job.name} failed, and is in {place}: {first}", *more)

    def _publish(self, result: Path, job: Path) -> Path:
        """Never over another file. The same job gives the same PDF, so one that is redone is not published twice."""
        target = unused(self.outbox, job.stem, ".pdf", partial(_same_pdf, result, self.routine.options.get("password")))
        try:
            os.replace(result, target)
        except OSError:  # OUT is on another file system
            with whole_output(target, JobKind.PDF) as file, result.open("rb") as source:
                shutil.copyfileobj(source, file)
        return target

    def _put_away(self, folder: Path, shelf: str, note: str, text: str) -> Path:
        for leftover in folder.glob(".*"):
            leftover.unlink()
        (folder / f".{note}").write_text(text + "\n", encoding="utf-8", errors="replace")
        (self.inbox / shelf).mkdir(exist_ok=True)
        # The note stays hidden until the move, or a restart could take it for a ticket.
        place = folder.rename(unused(self.inbox / shelf, folder.name))
        (place / f".{note}").rename(unused(place, *os.path.splitext(note)))
        return place


def _same_pdf(result: Path, password: str | None, other: Path) -> bool:
    return _same_bytes(result, other) or are_encrypted_alike(result, other, password)


def _same_bytes(first: Path, second: Path) -> bool:
    try:
        filecmp.clear_cache()
        return filecmp.cmp(first, second, shallow=False)
    except OSError:
        return False
