"""A box of the page, through every trapper that works on regions and edges."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.limits import TooIntricate, check_time
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import Found, Trap, in_painting_order
from vectortrap.regions.blends import with_all_runs_as_one
from vectortrap.regions.tiles import SMALLEST_IN_MARGINS, halves
from vectortrap.rules.contrast import LEAST_STEP
from vectortrap.rules.rulebook import MOST_UNDERLAP
from vectortrap.trappers import black, flat, patterns, pixels, varying
from vectortrap.trappers.protocol import Scene, Trapper
from vectortrap.trappers.tally import VARIES_IN_KNOCKOUT, only_flat, unknown_edges
from vectortrap.trappers.visible import Visible

TRAPPERS: dict[str, Trapper] = {
    "pixels": pixels.trap,
    "black": black.trap,
    "flat": flat.trap,
    "varying": varying.trap,
    "patterns": patterns.trap,
}
_MOST_HALVINGS = 6
_NO_MEMORY = "there is not enough memory for it; see --max-memory-mb"


def trap(scene: Scene) -> Found:
    check_time()
    found = Found()
    with found.timing("regions"):
        visible = scene.visible
    found.edits_met = visible.edits_at_rims
    found.skipped += unknown_edges(visible.judged, scene.owns(visible.judged.edges))
    found.note_ink(in_artwork=scene.rules.plates.total(np.nan_to_num(visible.judged.sure_tints)))
    for name, trapper in TRAPPERS.items():
        with found.timing(name):
            found.extend(trapper(scene))
    if scene.whole_colours:
        found = only_flat(found, VARIES_IN_KNOCKOUT)
    return replace(found, traps=_with_sheer_noted(in_painting_order(found.traps), visible))


@dataclass(frozen=True)
class _Failure:
    cause: str
    #: Whether it came of the tile's size, so that smaller ones may do even if both halves fail.
    too_large: bool = False


def trap_all_that_can_be(scene: Scene) -> Found:
    return _settled(scene, _attempt(scene), _MOST_HALVINGS)


def _settled(scene: Scene, outcome: Found | _Failure, halvings: int) -> Found:
    """A tile that fails is halved to close in on the fault, so that as little as possible is left untrapped.

    If both halves fail, the fault has no one place, and smaller tiles would only meet it again.
    """
    if isinstance(outcome, Found):
        return outcome
    if _wants_splitting(scene, outcome):
        return _in_smaller_parts(scene, halvings)
    if outcome.too_large:
        return _unsplit(scene)
    if not halvings:
        return _left(scene, outcome)
    parts = _halved(scene)
    outcomes = list(map(_attempt, parts))
    if all(isinstance(each, _Failure) and not each.too_large for each in outcomes):
        return _left(scene, outcome)
    return Found.joined(_settled(part, each, halvings - 1) for part, each in zip(parts, outcomes, strict=True))


def _unsplit(scene: Scene) -> Found:
    """Too small to split. Pixels are less exact than outlines, so they are only for what would pass the limits."""
    outcome = _attempt(scene, may_split=False)
    if isinstance(outcome, Found):
        return outcome
    in_pixels = _attempt(replace(scene, marks=with_all_runs_as_one(scene.marks, LEAST_STEP)), may_split=False)
    return in_pixels if isinstance(in_pixels, Found) else _left(scene, outcome)


def _halved(scene: Scene) -> list[Scene]:
    return [replace(scene, core=half, marks=scene.marks_near(half)) for half in halves(scene.core)]


def _wants_splitting(scene: Scene, outcome: Found | _Failure) -> bool:
    has_room = max(np.subtract(scene.core[2:], scene.core[:2])) >= SMALLEST_IN_MARGINS * scene.rules.margin
    return bool(isinstance(outcome, _Failure) and outcome.too_large and has_room)


def _in_smaller_parts(scene: Scene, halvings: int) -> Found:
    """All the parts of one size are tried together, which shares them out best among the cores."""

    def try_part(part: Scene) -> Found | None:
        outcome = _attempt(part)
        return None if _wants_splitting(part, outcome) else _settled(part, outcome, halvings)

    found, too_large = Found(), [scene]
    while parts := [half for each in too_large for half in _halved(each)]:
        results = list(scene.on_idle_cores(try_part, parts))
        found.extend(Found.joined(each for each in results if each is not None))
        too_large = [part for part, each in zip(parts, results, strict=True) if each is None]
    return found


def _left(scene: Scene, failure: _Failure) -> Found:
    return Found(skipped=[Skipped(scene.core, f"this region could not be processed: {failure.cause}")])


def _attempt(scene: Scene, may_split: bool = True) -> Found | _Failure:
    """A copy is worked on, so that the regions do not outlive the attempt."""
    try:
        return trap(replace(scene, may_split=may_split))
    except MemoryError:
        return _Failure(_NO_MEMORY, too_large=True)
    except TooIntricate as limit:
        return _Failure(str(limit), too_large=True)
    except Exception as fault:
        cause = contained(fault)
        return _Failure(_NO_MEMORY, too_large=True) if "bad_alloc" in cause else _Failure(cause)


def _with_sheer_noted(traps: list[Trap], visible: Visible) -> list[Trap]:
    sheer = visible.regions.polygons[np.isin(visible.regions.colour, visible.sheer)]
    if not len(sheer) or not traps:
        return traps
    boxes = [shapely.box(*affine.padded(each.outline.bounds, MOST_UNDERLAP)) for each in traps]
    on_sheer = set(shapely.STRtree(boxes).query(sheer, "intersects")[1].tolist())
    return [replace(each, on_sheer=True) if index in on_sheer else each for index, each in enumerate(traps)]
