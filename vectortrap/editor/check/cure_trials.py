"""Try each cure against the account, before it is offered."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from shapely import Geometry

from psparams import Setup
from vectortrap.editor.check.background import Progress
from vectortrap.editor.check.gap_cures import Candidate
from vectortrap.editor.retrapping import Retrapper
from vectortrap.model.page import PageTraps
from vectortrap.options import Options
from vectortrap.pdf.document import named_faults, stream_limits
from vectortrap.report import Shortfall
from vectortrap.run.loading import Job
from vectortrap.run.preparing import page_settings
from vectortrap.write.assembly import MOST_INK

#: A cure must close at least this share of its row, and so many squares of the slip. The account is no finer.
_LEAST_SHARE, _LEAST_SQUARES = 0.2, 3
#: In widths of the slip: how far beyond its own area a cure is watched.
_WATCHED = 4
_TRYING = "Trying the cures…"


@dataclass(frozen=True)
class ToTry:
    #: The place of the gap among the page's open edges.
    row: int
    shortfall: Shortfall
    candidate: Candidate


@dataclass(frozen=True)
class Outcome:
    """What a candidate does, in square points of gap. Below 0 it opens more than it closes."""

    candidate: Candidate
    closed_in_row: float
    closed_on_page: float
    #: Why it is not offered, unless it is.
    objection: str | None


@dataclass(frozen=True)
class CureProgress(Progress):
    working: str | None = _TRYING
    #: By row. None is for one that has nothing to try.
    outcomes: Mapping[int, Outcome | None] = field(default_factory=dict)


def ink_limit_of(setup: Setup) -> float:
    """Give the total ink that no trap should pass, with 1 for a solid."""
    return (setup.params.trap_ink_limit or MOST_INK) / 100


def cure_steps(job: Job, options: Options, rows: Sequence[ToTry]) -> Iterator[CureProgress]:
    """`job` chooses one page, and `options` have the present ticket."""
    outcomes: dict[int, Outcome] = {}
    with named_faults(job.name), stream_limits(job.limits), job.opened() as pdf:
        engine = Retrapper(pdf, page_settings(job, pdf, options))

        def traps_with(setup: Setup, area: Geometry) -> PageTraps:
            with engine.only_within(area, setup, job.setups_under(setup)):
                return engine.traps(job.indices[0])

        for each in rows:
            area = each.candidate.area.buffer(_WATCHED * each.shortfall.needed_pt, join_style="bevel")
            before = traps_with(options.setup, area)
            after = traps_with(each.candidate.ticket.setup, area)
            outcomes = outcomes | {each.row: _outcome(each.candidate, each.shortfall, before, after)}
            yield CureProgress(outcomes=outcomes)
    yield CureProgress(None, outcomes=outcomes)


def _outcome(candidate: Candidate, shortfall: Shortfall, before: PageTraps, after: PageTraps) -> Outcome:
    # A gap that only moves to another row of the same colours is not closed.
    in_row = _gap_area(before, shortfall.colours) - _gap_area(after, shortfall.colours)
    on_page = _gap_area(before) - _gap_area(after)
    most_ink = max(ink_limit_of(candidate.ticket.setup), before.result.trap_ink, before.result.artwork_ink)
    objection = None
    if {each.reason for each in after.result.skipped} - {each.reason for each in before.result.skipped}:
        objection = "would leave a place untrapped"
    elif round(after.result.trap_ink, 2) > round(most_ink, 2):
        objection = f"would bring the total ink to {after.result.trap_ink:.0%}"
    elif on_page < 0:
        objection = "would open more than it closes"
    elif in_row < max(_LEAST_SHARE * shortfall.gap_area, _LEAST_SQUARES * shortfall.needed_pt**2):
        objection = "would close next to nothing"
    return Outcome(candidate, min(in_row, shortfall.gap_area), on_page, objection)


def _gap_area(traps: PageTraps, colours: tuple[str, str] | None = None) -> float:
    return sum(each.gap_area for each in traps.account.shortfalls if colours in (None, each.colours))
