"""Take each run of text in a font that is not embedded through its trappers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, product

from vectortrap.errors import contained
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import TrapResult, piece_by_piece
from vectortrap.trappers.live_text import cover, crossings, outline
from vectortrap.trappers.live_text.ground import GroundTraps
from vectortrap.trappers.live_text.runs import TextRun, live_scenes
from vectortrap.trappers.scene import Scene

_TRAPPERS = (outline.trap, cover.trap, crossings.trap)
#: In marks: fewer take less time than starting another process.
_WORTH_SHARING = 2000


def with_live_text(page: Scene, wanted: Sequence[int], artwork: TrapResult) -> TrapResult:
    """Add the traps of the live text among the `wanted` marks to those of the rest of the `artwork`.

    This comes last, because a letter may hide an edge of the artwork, whose trap then has to be taken back.
    """
    earlier = piece_by_piece(artwork.traps)
    runs = list(map(TextRun, live_scenes(page, wanted, earlier, page.rules.margin / 2)))
    result = TrapResult.joined([artwork])
    ground = GroundTraps(earlier)
    with result.timing("live text"):
        is_much = sum(len(run.scene.marks) for run in runs) > _WORTH_SHARING
        made = iter((page.on_idle_cores if is_much else map)(_trapped, list(product(runs, _TRAPPERS))))
        for run in runs:
            result.extend(TrapResult.joined(islice(made, len(_TRAPPERS))))
            if run.scene.over_traps:
                result.extend(ground.withdraw_under(run))
    return replace(result, traps=ground.remaining(), live=sorted(result.live, key=lambda trap: trap.stage))


def _trapped(work: tuple[TextRun, Callable[[TextRun], TrapResult]]) -> TrapResult:
    run, trap = work
    try:
        return trap(run)
    except Exception as fault:
        reason = f"text in a font that is not embedded could not be trapped: {contained(fault)}"
        return TrapResult(skipped=[Skipped(run.scene.core, reason)])
