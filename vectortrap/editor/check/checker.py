"""The checks that run in the background for the page in hand."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from vectortrap.editor.check.background import Background
from vectortrap.editor.check.cure_trials import CureProgress, ToTry, cure_steps
from vectortrap.editor.check.gap_cures import candidate_for
from vectortrap.editor.check.trial import Subject, TrialProgress, trial_steps
from vectortrap.editor.check.work_list import MOST_CURED, untrapped_places, work_list
from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Ticket
from vectortrap.options import Options

#: The trial looks for a gap at so many places of each row.
_MOST_CONFIRMED = 12


class Checker:
    """It is for one page with one ticket."""

    def __init__(self, page: OpenPage, ticket: Ticket, options: Options) -> None:
        self.trapped = page.trapped(ticket)
        self._page = page
        self._listed: tuple[TrialProgress, CureProgress, dict[str, Any]] | None = None
        job = replace(page.job, indices=(page.index,))
        options = replace(options, setup=ticket.setup)

        gaps = self.trapped.open_edges
        candidates = dict(enumerate(candidate_for(each, self.trapped) for each in gaps[:MOST_CURED]))
        to_try = [ToTry(row, gaps[row].shortfall, each) for row, each in candidates.items() if each]
        self._untried = CureProgress(None, outcomes={row: None for row, each in candidates.items() if each is None})
        self._cures = Background(partial(cure_steps, job, options, to_try), CureProgress()) if to_try else None

        pictured = [own[0] for own in (*untrapped_places(page, ticket).values(), *(each.places for each in gaps))]
        open_places = [box for each in gaps for box in each.places[:_MOST_CONFIRMED]]
        untrapped = page.opened.untrapped(page.index, page.version)
        subject = Subject(job, options, untrapped, self.trapped.sheets, pictured, open_places)
        self._trial = Background(partial(trial_steps, subject), TrialProgress())

    def listed(self) -> dict[str, Any]:
        """Give the work list, as far as it is known. Its `edition` goes up whenever it changes."""
        trial = self._trial.progress()
        cures = self._cures.progress() if self._cures else self._untried
        if self._listed is None or self._listed[0] is not trial or self._listed[1] is not cures:
            edition = self._listed[2]["edition"] + 1 if self._listed else 1
            known = replace(cures, outcomes={**self._untried.outcomes, **cures.outcomes})
            rows = work_list(self._page, self.trapped.ticket, trial, known)
            self._listed = trial, cures, rows | {"edition": edition}
        return self._listed[2]

    def stop(self) -> None:
        self._trial.stop()
        if self._cures:
            self._cures.stop()
