"""A job that is open in the editor. Each public method answers one request, from any thread."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from psparams import Preparation, Setup
from vectortrap.api import trap
from vectortrap.convert.wording import ARTWORK_CHANGED
from vectortrap.editor import describing, earlier_work, picking, plates
from vectortrap.editor.activity import Activity
from vectortrap.editor.check.checker import Checker
from vectortrap.editor.check.cure_trials import CureProgress
from vectortrap.editor.check.trial import TrialProgress
from vectortrap.editor.check.work_list import work_list
from vectortrap.editor.history import History
from vectortrap.editor.inspecting.pairs import as_lists
from vectortrap.editor.open_job import OpenJob
from vectortrap.editor.page import OpenPage
from vectortrap.editor.slips import refuse_slips
from vectortrap.editor.ticket import Json, Ticket, ticket_of
from vectortrap.errors import InputError, OptionError, TrapError
from vectortrap.geometry.affine import Box
from vectortrap.options import Options, library_from, press_from, rip_from, take_preparation
from vectortrap.pdf.document import named_faults, stream_limits
from vectortrap.run.files import read_input, unused, whole_output
from vectortrap.run.preparing import first_setup, preparing_depends_on
from vectortrap.verify.sheets import Sheets
from vectortrap.viewer.plain_words import without_options
from vectortrap.workflow.isolation import isolated

_FINDING_EDGES = "Finding the edges"


@dataclass(frozen=True)
class Files:
    job: Path
    #: Where saving writes. If it is there already, it is opened.
    ticket: Path
    #: The folder for unsaved work.
    drafts: Path
    #: What the user calls the job, if that is not the name of its file.
    title: str | None = None
    #: Takes the place of writing a PDF beside the job. It is given the ticket's text, and says what it has done.
    hand_on: Callable[[str], str] | None = None

    @property
    def name(self) -> str:
        return self.title or self.job.name


@dataclass(frozen=True)
class View:
    """A page, from 1, in one of the job's versions, from 0."""

    page: int
    version: int = 0


class Session:
    """`arguments` are those of `trap`, other than the parameters. Those that change the artwork go into the ticket."""

    def __init__(self, files: Files, setup: Setup, arguments: Mapping[str, Any]) -> None:
        self.files, self.data, self.activity = files, read_input(files.job), Activity()
        self.arguments = dict(arguments)
        steps = take_preparation(self.arguments)
        own = {
            name: value
            for name, value in self.arguments.items()
            if name not in ("profile", "ramps", "rip", "ink_library")
        }
        own |= {"rip": rip_from(arguments.get("rip", "standard")), "asked": steps}
        own |= {"ink_library": library_from(arguments.get("ink_library"))[0]}
        options = Options(setup, press_from(arguments["profile"], arguments.get("ramps")), **own)
        self._opened = OpenJob(self.data, files.name, options)
        self._options = replace(options, asked=Preparation())
        self.history = self._first_history(options)
        #: It is kept for as long as the operator has to choose between it and the earlier work.
        self._command_line: Setup | None = setup
        if not self._differences(self.history.ticket):
            self._command_line = None
        self._checker: Checker | None = None
        self._checker_lock = threading.Lock()
        self._engine_lock, self._history_lock, self._job_lock = threading.Lock(), threading.RLock(), threading.Lock()
        self._page: OpenPage | None = None
        #: The offers that the operator has turned down.
        self._left: list[str] = []
        self._in_advance: dict[tuple[OpenJob, View, str, plates.Block], Future[bytes]] = {}
        self._exported: Path | None = None

    def _first_history(self, options: Options) -> History:
        """Start from the newest work on the job, or else from the command line."""
        files, job = self.files, self._opened.job
        if saved := earlier_work.read_ticket(files.ticket):
            setup = earlier_work.over_command_line(saved, options.setup)
            first = ticket_of(first_setup(job, replace(self._options, setup=setup)))
            history = History(first, files.job, files.drafts, files.ticket.stat().st_mtime)
            history.notices.insert(0, f"Your saved work is open, from {files.ticket.name}.")
        else:
            history = History(ticket_of(first_setup(job, options)), files.job, files.drafts)
        # Earlier work knows nothing of the changes to the artwork that are asked for today.
        asked = Setup(preparation=options.preparation)
        history.change("the options", ticket_of(history.ticket.setup.overridden_by(asked)))
        return history

    def _job_for(self, ticket: Ticket) -> OpenJob:
        """Open the job anew if the ticket asks for other changes to its artwork than the last one did."""
        with self._job_lock:
            if self._opened.depends_on != preparing_depends_on(ticket.setup):
                with self.activity.doing("Changing the artwork"):
                    self._opened = OpenJob(self.data, self.files.name, replace(self._options, setup=ticket.setup))
            return self._opened

    def _checked(self, view: View, ticket: Ticket) -> OpenJob:
        opened = self._job_for(ticket)
        if not 1 <= view.page <= len(opened.sheets.pages):
            raise OptionError(f"there is no page {view.page}")
        if not 0 <= view.version < len(opened.version_names):
            raise OptionError(f"there is no version {view.version}")
        return opened

    @contextmanager
    def _in_hand(self, view: View) -> Iterator[tuple[OpenPage, Ticket]]:
        """The engine works on one page, for one request at a time."""
        with self._engine_lock:
            opened, page = self._checked(view, ticket := self.history.ticket), self._page
            if page is None or (page.opened, page.index, page.version) != (opened, view.page - 1, view.version):
                page = self._page = OpenPage(opened, view.page - 1, view.version)
            with named_faults(opened.job.name), stream_limits(opened.job.limits):
                yield page, ticket

    @contextmanager
    def _open(self, view: View, task: str | None = None) -> Iterator[tuple[OpenPage, Ticket]]:
        """Have a page in hand, and trapped."""
        with self._in_hand(view) as (page, ticket):
            if not page.is_trapped(ticket):
                with self.activity.doing("Trapping the page") as trapping:
                    page.engine.progress = lambda _, share: setattr(trapping, "share", share)
                    page.trapped(ticket)
            with self.activity.doing(task) if task else nullcontext():
                yield page, ticket

    # The ticket

    def about(self) -> Json:
        sizes = {"dpi": plates.FINEST_DPI, "levels": plates.LEVELS}
        pages = [
            describing.sheet_shape(sheet) | sizes | {"firstPicture": asdict(plates.first_picture(sheet))}
            for sheet in self._opened.sheets.pages
        ]
        return {"name": self.files.name, "pages": pages} | describing.vocabulary()

    def state(self) -> Json:
        with self._history_lock:
            history = self.history
            notices, history.notices = list(dict.fromkeys(map(without_options, history.notices))), []
            steps: Json = {"revision": history.revision, "undo": history.label_at(0), "redo": history.label_at(1)}
            opened = self._job_for(history.ticket)
            steps |= {
                "layers": opened.layer_names,
                "versions": opened.version_names,
                "artwork": repr(opened.depends_on),
                "differences": self._differences(history.ticket),
                "left": self._left,
            }
            return steps | {"ticket": history.ticket.document, "isSaved": history.is_saved, "notices": notices}

    def change(self, revision: int, label: str, new: Callable[[Ticket], Ticket]) -> Json:
        """Go on to the ticket that `new` makes of the present one, unless the job cannot be prepared with it."""
        with self._history_lock:
            if revision != self.history.revision:
                raise OptionError("the job was changed in another window; this one is now up to date")
            old = self.history.ticket
            refuse_slips(old, ticket := new(old), self._opened)
            self._job_for(ticket)
            if ticket.text != old.text:
                self.stop_checking()
            self.history.change(str(label), ticket)
            return self.state() | {"doubts": [each for each in ticket.warnings if each not in old.warnings]}

    def settle_disagreement(self, revision: int, takes_command_line: bool) -> Json:
        with self._history_lock:
            command_line, self._command_line = self._command_line, None
            if command_line and takes_command_line:
                return self.change(
                    revision, "the command line", lambda old: earlier_work.as_commanded(old, command_line)
                )
            return self.state()

    def leave(self, offer: str) -> Json:
        self._left.append(offer)
        return self.state()

    def _differences(self, ticket: Ticket) -> list[str]:
        if self._command_line is None:
            return []
        return earlier_work.differences(ticket, earlier_work.as_commanded(ticket, self._command_line))

    def move(self, steps: int) -> Json:
        with self._history_lock:
            self.stop_checking()
            self.history.move(steps)
            return self.state()

    def save(self) -> Json:
        with self._history_lock:
            self._save(self.history.ticket)
            self.history.notices.append("Saved" if self.files.hand_on else f"Saved {self.files.ticket}")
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
            if self.files.hand_on:
                self.history.notices.append(self.files.hand_on(ticket.text))
                return self.state()
            target = self._exported = self._exported or unused(job.parent, f"{job.stem}-trapped", ".pdf")
        if read_input(job) != self.data:
            raise InputError(f"{job.name} has changed since it was opened; the ticket is saved, so open the job again")
        with self.activity.doing("Trapping every page, and writing the PDF"):
            [(_, report)] = isolated([partial(trap, job, target, ticket.setup, **self.arguments)], 1)
        if isinstance(report, TrapError):
            raise report
        left = f", {len(report.untrapped)} places left untrapped" if report.untrapped else ""
        with self._history_lock:
            self.history.notices += [f"Exported {target}: {report.traps:,} traps{left}"]
            self.history.notices += [each for each in report.warnings if not each.startswith(ARTWORK_CHANGED)]
            return self.state()

    # A page

    def facts(self, view: View) -> Json:
        with self._open(view) as (page, ticket):
            return describing.page_facts(page, ticket) | {
                "check": work_list(page, ticket, TrialProgress(), CureProgress())
            }

    def start_first_picture(self) -> None:
        """Have it made while the browser is still starting."""
        opened, view = self._job_for(self.history.ticket), View(1)
        block = plates.first_picture(opened.sheets.pages[0])
        threads = ThreadPoolExecutor(1)
        self._in_advance[opened, view, "first", block] = threads.submit(self._rendered, opened, view, "first", block)
        threads.shutdown(wait=False)

    def panes(self, view: View, side: str, block: plates.Block) -> bytes:
        """`side` is "after" for the trapped page, "before" for the original, or "first" for a rough original.

        With "preview", a small part of a page that is not yet trapped is trapped alone, which is much quicker.
        """
        wanted = self._checked(view, self.history.ticket), view, side, block
        return made.result() if (made := self._in_advance.pop(wanted, None)) else self._rendered(*wanted)

    def _rendered(self, opened: OpenJob, view: View, side: str, block: plates.Block) -> bytes:
        is_trapped = self._page and self._page.index == view.page - 1 and self._page.is_trapped(self.history.ticket)
        wants_preview = side == "preview" and not is_trapped
        part = plates.small_part(block, opened.sheets.pages[view.page - 1]) if wants_preview else None

        def alone() -> Sheets:
            if side in ("first", "before"):
                return opened.untrapped(view.page - 1, view.version)
            if part:
                with self._in_hand(view) as (page, ticket):
                    return page.preview(ticket, part)
            with self._open(view) as (page, ticket):
                return page.trapped(ticket).sheets

        with self.activity.doing("Making the plates"):
            return plates.rendered(alone, opened.sheets, view.page, block, side == "first", is_preview=bool(part))

    def pairs(self, view: View) -> Json:
        with self._open(view, _FINDING_EDGES) as (page, ticket):
            return describing.pair_list(page, ticket)

    def lines(self, view: View, pair: int) -> list[list[float]]:
        with self._open(view, _FINDING_EDGES) as (page, ticket):
            found = page.pairs(ticket).numbered(pair)
            return as_lists(found.lines) if found else []

    def edge(self, view: View, x: float, y: float, within: float) -> Json | None:
        with self._open(view, _FINDING_EDGES) as (page, ticket):
            return picking.picked_edge(page, ticket, x, y, within)

    def stretch(self, view: View, start: complex, end: complex, within: float) -> Json:
        with self._open(view, _FINDING_EDGES) as (page, ticket):
            return picking.drawn_stretch(page, ticket, start, end, within)

    def objects(self, view: View, box: Box) -> Json:
        with self._open(view) as (page, ticket):
            return picking.picked_objects(page, ticket, box)

    def check(self, view: View, edition: int = 0) -> Json | None:
        """Give the work list, or None if it is still that `edition`."""
        with self._open(view) as (page, ticket), self._checker_lock:
            if self._checker and self._checker.trapped is not page.trapped(ticket):
                self._checker.stop()
                self._checker = None
            self._checker = self._checker or Checker(page, ticket, self._options)
            listed = self._checker.listed()
            return None if listed["edition"] == edition else listed

    def stop_checking(self) -> None:
        with self._checker_lock:
            if self._checker:
                self._checker.stop()
            self._checker = None
