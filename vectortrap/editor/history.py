"""Undo and redo. Every change is also written to a draft, which outlives a closed tab or a killed server."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from vectortrap.editor.ticket import Ticket, ticket_from
from vectortrap.errors import OptionError, OutputError, cause
from vectortrap.run.files import unused, whole_output

DRAFT_VERSION = 1
_MOST_STEPS = 200


@dataclass(frozen=True)
class Step:
    label: str
    ticket: Ticket


class History:
    def __init__(self, first: Ticket, job: Path, drafts: Path, saved_at: float = 0.0) -> None:
        """If the `first` ticket comes from a file, that was `saved_at` this time. The newer of it and a draft opens."""
        self.steps = [Step("", first)]
        #: Goes up with every change, undo and redo.
        self.revision = 0
        #: The text that needs no saving.
        self.saved = first.text
        self.job = job
        self.notices: list[str] = []
        self.draft = drafts / f"{hashlib.sha256(os.fsencode(job.resolve())).hexdigest()[:24]}.json"
        for earlier in self._earlier_work(first):
            if self.draft.stat().st_mtime >= saved_at:
                self.steps.append(Step("the unsaved work of last time", earlier))
                self.notices.append("Your unsaved work on this job is back. Undo takes it away.")
            else:
                self.steps = [Step("", earlier), Step("opening the saved ticket", first)]
                self.notices.append("There is older, unsaved work on this job too. Undo brings it back.")
        self.at = len(self.steps) - 1

    @property
    def ticket(self) -> Ticket:
        return self.steps[self.at].ticket

    @property
    def is_saved(self) -> bool:
        return self.ticket.text == self.saved

    def label_at(self, offset: int) -> str | None:
        """What undo (0) or redo (1) would act on."""
        return self.steps[self.at + offset].label if 0 < self.at + offset < len(self.steps) else None

    def change(self, label: str, ticket: Ticket) -> None:
        if ticket.text != self.ticket.text:
            self.steps = [*self.steps[: self.at + 1], Step(label, ticket)][-_MOST_STEPS:]
            self._go_to(len(self.steps) - 1)

    def move(self, steps: int) -> None:
        self._go_to(min(max(self.at + steps, 0), len(self.steps) - 1))

    def mark_saved(self, ticket: Ticket) -> None:
        self.saved = ticket.text
        self._keep()

    def _go_to(self, place: int) -> None:
        self.at, self.revision = place, self.revision + 1
        self._keep()

    def _keep(self) -> None:
        try:
            if self.is_saved:
                self.draft.unlink(missing_ok=True)
                return
            self.draft.parent.mkdir(parents=True, exist_ok=True)
            with whole_output(self.draft) as file:
                draft = {"version": DRAFT_VERSION, "job": str(self.job.resolve()), "ticket": self.ticket.document}
                file.write(json.dumps(draft).encode())
        except (OSError, OutputError) as fault:
            self.notices.append(f"No draft can be kept ({cause(fault)}), so save your work often.")

    def _earlier_work(self, first: Ticket) -> Iterator[Ticket]:
        try:
            draft = json.loads(self.draft.read_bytes())
            if draft["version"] != DRAFT_VERSION:
                raise ValueError("it is from a newer vectortrap")
            if (ticket := ticket_from(draft["ticket"])).text != first.text:
                yield ticket
        except (FileNotFoundError, NotADirectoryError):
            return
        except (OSError, ValueError, LookupError, TypeError, OptionError) as fault:
            aside = self.draft
            with suppress(OSError):
                aside = self.draft.rename(unused(self.draft.parent, self.draft.stem, ".unread"))
            self.notices.append(f"Earlier unsaved work cannot be read ({cause(fault)}). It is kept in {aside}.")
