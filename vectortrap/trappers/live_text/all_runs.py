"""Take each run of text in a font that is not embedded through its trappers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vectortrap.errors import contained
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import TrapResult, piece_by_piece
from vectortrap.trappers.live_text import cover, crossings, outline
from vectortrap.trappers.live_text.ground import GroundTraps
from vectortrap.trappers.live_text.runs import TextRun, live_scenes
from vectortrap.trappers.scene import Scene


def with_live_text(page: Scene, wanted: Sequence[int], artwork: TrapResult) -> TrapResult:
    """Add the traps of the live text among the `wanted` marks to those of the rest of the `artwork`.

    This comes last, because a letter may hide an edge of the artwork, whose trap then has to be taken back.
    """
    earlier = piece_by_piece(artwork.traps)
    runs = live_scenes(page, wanted, earlier, page.rules.margin / 2)
    result = TrapResult.joined([artwork])
    ground = GroundTraps(earlier)
    with result.timing("live text"):
        for run in map(TextRun, runs):
            for trap in (outline.trap, cover.trap, crossings.trap):
                try:
                    result.extend(trap(run))
                except Exception as fault:
                    reason = f"text in a font that is not embedded could not be trapped: {contained(fault)}"
                    result.skipped.append(Skipped(run.scene.core, reason))
            if run.scene.over_traps:
                result.extend(ground.withdraw_under(run))
    return replace(result, traps=ground.remaining(), live=sorted(result.live, key=lambda trap: trap.stage))
