"""Keep a fault local: a tile that fails is tried again in smaller parts, and only what still fails is left out."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.errors import contained
from vectortrap.geometry.affine import halves
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.limits import TooIntricate
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.plan.tile import trap_tile
from vectortrap.regions.blends import with_all_runs_as_one
from vectortrap.regions.tiles import SMALLEST_IN_MARGINS
from vectortrap.trappers.scene import Scene

_MOST_HALVINGS = 6
_NO_MEMORY = "there is not enough memory for it; see --max-memory-mb"


@plain_data
class _Failure:
    cause: str
    #: Whether it came of the tile's size, so that smaller ones may do even if both halves fail.
    too_large: bool = False
    #: How often it is worth halving such a tile before it is tried again.
    halvings: int = 1


def trap_all_that_can_be(scene: Scene) -> TrapResult:
    return _settled(scene, _attempt(scene), _MOST_HALVINGS)


def _settled(scene: Scene, outcome: TrapResult | _Failure, halvings: int) -> TrapResult:
    """Deal with the outcome of an attempt.

    A tile that fails is halved to close in on the fault, so that as little as possible is left untrapped.

    If both halves fail, the fault has no one place, and smaller tiles would only meet it again.
    """
    if isinstance(outcome, TrapResult):
        return outcome
    if _wants_splitting(scene, outcome):
        return _in_smaller_parts(scene, outcome.halvings, halvings)
    if outcome.too_large:
        return _unsplit(scene)
    if not halvings:
        return _left(scene, outcome)
    parts = _halved(scene)
    outcomes = list(map(_attempt, parts))
    if all(isinstance(each, _Failure) and not each.too_large for each in outcomes):
        return _left(scene, outcome)
    return TrapResult.joined(_settled(part, each, halvings - 1) for part, each in zip(parts, outcomes, strict=True))


def _unsplit(scene: Scene) -> TrapResult:
    """Trap a crowded tile that is too small to split.

    It is sampled in pixels, which are less exact, only if its outlines would pass the limits.
    """
    outcome = _attempt(scene, may_split=False)
    if isinstance(outcome, TrapResult):
        return outcome
    in_pixels = _attempt(replace(scene, marks=with_all_runs_as_one(scene.marks, LEAST_STEP)), may_split=False)
    return in_pixels if isinstance(in_pixels, TrapResult) else _left(scene, outcome)


def _halved(scene: Scene) -> list[Scene]:
    return [replace(scene, core=half, marks=scene.marks_near(half)) for half in halves(scene.core)]


def _wants_splitting(scene: Scene, outcome: TrapResult | _Failure) -> bool:
    return isinstance(outcome, _Failure) and outcome.too_large and _has_room(scene)


def _has_room(scene: Scene) -> bool:
    return bool(max(np.subtract(scene.core[2:], scene.core[:2])) >= SMALLEST_IN_MARGINS * scene.rules.margin)


def _in_smaller_parts(scene: Scene, at_once: int, halvings: int) -> TrapResult:
    """Halve a crowded tile, so many times `at_once` and then until its parts can be trapped.

    All the parts of one size are tried together, which shares them out best among the cores.
    """

    def try_part(part: Scene) -> TrapResult | None:
        outcome = _attempt(part)
        return None if _wants_splitting(part, outcome) else _settled(part, outcome, halvings)

    result, too_large = TrapResult(), [scene]
    for _ in range(at_once - 1):
        too_large = [half for each in too_large for half in (_halved(each) if _has_room(each) else [each])]
    while parts := [half for each in too_large for half in _halved(each)]:
        results = list(scene.on_idle_cores(try_part, parts))
        result.extend(TrapResult.joined(each for each in results if each is not None))
        too_large = [part for part, each in zip(parts, results, strict=True) if each is None]
    return result


def _left(scene: Scene, failure: _Failure) -> TrapResult:
    return TrapResult(skipped=[Skipped(scene.core, f"this region could not be processed: {failure.cause}")])


def _attempt(scene: Scene, may_split: bool = True) -> TrapResult | _Failure:
    try:
        return trap_tile(scene, may_split)
    except MemoryError:
        return _Failure(_NO_MEMORY, too_large=True)
    except TooIntricate as limit:
        return _Failure(str(limit), too_large=True, halvings=limit.halvings)
    except Exception as fault:
        cause = contained(fault)
        return _Failure(_NO_MEMORY, too_large=True) if "bad_alloc" in cause else _Failure(cause)
