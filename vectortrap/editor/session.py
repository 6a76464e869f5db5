"""A job that is open in the editor. Each public method answers one request, from any thread."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from psparams import Setup
from vectortrap.api import trap
from vectortrap.editor import describing, plates
from vectortrap.editor.checking import Checker
from vectortrap.editor.describing import Json
from vectortrap.editor.history import History
from vectortrap.editor.page import OpenPage
from vectortrap.editor.pairs import as_lists
from vectortrap.editor.retrapping import Retrapper
from vectortrap.editor.ticket import Ticket, ticket_from, ticket_of, with_edit
from vectortrap.errors import InputError, OptionError, TrapError
from vectortrap.options import Options, press_from, rip_from
from vectortrap.pdf.document import named_faults, open_pdf, stream_limits
from vectortrap.run.files import read_input, unused, whole_output
from vectortrap.run.preparing import page_settings, prepare
from vectortrap.run.processes import Cores
from vectortrap.verify.sheets import Sheets
from vectortrap.workflow.isolation import isolated

_PAGES_DIFFER = "the job's pages set different trap parameters; the ticket gives them all those of the first page"


@dataclass(frozen=True)
class Files:
    job: Path
    #: Where saving writes.
    ticket: Path
    #: The folder for unsaved work.
    drafts: Path


class Session:
    """`arguments` are those of `trap`, other than the parameters."""

    def __init__(self, files: Files, setup: Setup, arguments: Mapping[str, Any]) -> None:
        self.files, self.arguments, self.data = files, arguments, read_input(files.job)
        own = {name: value for name, value in arguments.items() if name not in ("profile", "jobs", "rip")}
        self.options = Options(
            setup, press_from(arguments["profile"], None), rip=rip_from(arguments.get("rip", "standard")), **own
        )
        with named_faults(files.job.name):
            self.job = job = prepare(self.data, files.job.name, self.options)
            self._pdf = open_pdf(job.pdf, job.name, job.password)
            self.engine = Retrapper(self._pdf, page_settings(job, self._pdf, self.options), Cores(arguments["jobs"]))
        self.sheets = Sheets(job.pdf, job.name, job.password, job.limits, self.options.press)
        self.history = History(ticket_of(self.engine.settings.setup_of(0)), files.job, files.drafts)
        if any(setup != job.setups[0] for setup in job.setups):
            self.job = replace(job, warnings=(*job.warnings, _PAGES_DIFFER))
        self.checker = Checker()
        self._engine_lock, self._history_lock = threading.Lock(), threading.RLock()
        self._page: OpenPage | None = None
        self._exported: Path | None = None

    @contextmanager
    def _open(self, number: int) -> Iterator[tuple[OpenPage, Ticket]]:
        """The engine works on one page, for one request at a time."""
        self._check_page(number)
        with self._engine_lock, named_faults(self.job.name), stream_limits(self.job.limits):
            if self._page is None or self._page.index != number - 1:
                self._page = OpenPage(self.job, self.options, self.engine, number - 1)
            yield self._page, self.history.ticket

    def _check_page(self, number: int) -> None:
        if not 1 <= number <= len(self.sheets.pages):
            raise OptionError(f"there is no page {number}")

    # The ticket

    def about(self) -> Json:
        sizes = {"dpi": plates.FINEST_DPI, "levels": plates.LEVELS}
        pages = [describing.sheet_shape(sheet) | sizes for sheet in self.sheets.pages]
        return {"name": self.job.name, "pages": pages} | describing.vocabulary()

    def state(self) -> Json:
        with self._history_lock:
            history = self.history
            notices, history.notices = list(dict.fromkeys(history.notices)), []
            steps = {"revision": history.revision, "undo": history.label_at(0), "redo": history.label_at(1)}
            return steps | {"ticket": history.ticket.document, "isSaved": history.is_saved, "notices": notices}

    def change(self, revision: int, label: str, ticket: Any = None, which: Any = None, values: Any = None) -> Json:
        """To a whole new `ticket`, or by new `values` for the pair or edge `which`."""
        with self._history_lock:
            if revision != self.history.revision:
                raise OptionError("the job was changed in another window; this one is now up to date")
            new = ticket_from(ticket) if which is None else with_edit(self.history.ticket, which, dict(values or {}))
            self.checker.stop()
            self.history.change(str(label), new)
            return self.state()

    def move(self, steps: int) -> Json:
        with self._history_lock:
            self.checker.stop()
            self.history.move(steps)
            return self.state()

    def save(self) -> Json:
        with self._history_lock:
            self._save(self.history.ticket)
            self.history.notices.append(f"Saved {self.files.ticket}")
            return self.state()

    def _save(self, ticket: Ticket) -> None:
        with whole_output(self.files.ticket) as file:
            file.write(ticket.text.encode())
        self.history.mark_saved(ticket)

    def export(self) -> Json:
        """The ticket is saved too, so that the PDF can be made again. Only our own earlier export is replaced."""
        job = self.files.job
        with self._history_lock:
            self._save(ticket := self.history.ticket)
            target = self._exported = self._exported or unused(job.parent, f"{job.stem}-trapped", ".pdf")
        if read_input(job) != self.data:
            raise InputError(f"{job.name} has changed since it was opened; the ticket is saved, so open the job again")
        [(_, report)] = isolated([partial(trap, job, target, ticket.setup, **self.arguments)], 1)
        if isinstance(report, TrapError):
            raise report
        left = f", {len(report.untrapped)} places left untrapped" if report.untrapped else ""
        with self._history_lock:
            self.history.notices += [f"Exported {target}: {report.traps:,} traps{left}", *report.warnings]
            return self.state()

    # A page

    def facts(self, number: int) -> Json:
        with self._open(number) as (page, ticket):
            return describing.page_facts(page, ticket)

    def tiles(self, number: int, is_trapped: bool, block: plates.Block) -> bytes:
        def alone() -> Sheets:
            with self._open(number) as (page, ticket):
                sheets = page.trapped(ticket).sheets if is_trapped else page.untrapped
                sheets.printable()
                return sheets

        self._check_page(number)
        return plates.rendered(alone, self.sheets, number, block)

    def pairs(self, number: int) -> Json:
        with self._open(number) as (page, ticket):
            return describing.pair_rows(page, ticket)

    def lines(self, number: int, pair: int) -> list[list[float]]:
        with self._open(number) as (page, ticket):
            found = page.pairs(ticket).numbered(pair)
            return as_lists(found.lines) if found else []

    def edge(self, number: int, x: float, y: float, within: float) -> Json | None:
        with self._open(number) as (page, ticket):
            return describing.picked_edge(page, ticket, x, y, within)

    def check(self, number: int) -> Json | None:
        with self._open(number) as (page, ticket):
            before, after = page.untrapped, page.trapped(ticket).sheets
        return self.checker.result(before, after, ticket.setup.params.trap_width)
