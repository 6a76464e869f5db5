"""Keep a fault local: a tile that fails is tried again in smaller parts, and only what still fails is left out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from vectortrap.errors import contained
from vectortrap.geometry.affine import Box, halves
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
    #: Tells of a box in such a tile that it need not be tried, being too large as well.
    is_crowded: Callable[[Box], bool] | None = None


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
        return _in_smaller_parts(scene, outcome, halvings)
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
    return [_part_of(scene, half) for half in halves(scene.core)]


def _part_of(scene: Scene, core: Box) -> Scene:
    return replace(scene, core=core, marks=scene.marks_near(core))


def _wants_splitting(scene: Scene, outcome: TrapResult | _Failure) -> bool:
    return isinstance(outcome, _Failure) and outcome.too_large and _has_room(scene.core, scene)


def _has_room(core: Box, scene: Scene) -> bool:
    return bool(max(np.subtract(core[2:], core[:2])) >= SMALLEST_IN_MARGINS * scene.rules.margin)


def _in_smaller_parts(scene: Scene, failure: _Failure, halvings: int) -> TrapResult:
    """Halve a crowded tile until its parts can be trapped.

    All the parts that are known are tried together, which shares them out best among the cores.
    """

    def try_part(part: Scene) -> TrapResult | list[Box]:
        outcome = _attempt(part)
        if isinstance(outcome, _Failure) and _wants_splitting(part, outcome):
            return list(_roomy_cores(part, part.core, outcome))
        return _settled(part, outcome, halvings)

    result = TrapResult()
    cores = list(_roomy_cores(scene, scene.core, failure))
    while cores:
        parts = [_part_of(scene, core) for core in cores]
        cores = []
        for outcome in scene.on_idle_cores(try_part, parts):
            if isinstance(outcome, TrapResult):
                result.extend(outcome)
            else:
                cores += outcome
    return result


def _roomy_cores(scene: Scene, core: Box, failure: _Failure) -> Iterator[Box]:
    """Halve a core of a scene that has failed, and go on with each half that is known to be crowded."""
    for half in halves(core):
        if failure.is_crowded and failure.is_crowded(half) and _has_room(half, scene):
            yield from _roomy_cores(scene, half, failure)
        else:
            yield half


def _left(scene: Scene, failure: _Failure) -> TrapResult:
    return TrapResult(skipped=[Skipped(scene.core, f"this region could not be processed: {failure.cause}")])


def _attempt(scene: Scene, may_split: bool = True) -> TrapResult | _Failure:
    try:
        return trap_tile(scene, may_split)
    except MemoryError:
        return _Failure(_NO_MEMORY, too_large=True)
    except TooIntricate as limit:
        return _Failure(str(limit), too_large=True, is_crowded=limit.is_crowded)
    except Exception as fault:
        cause = contained(fault)
        return _Failure(_NO_MEMORY, too_large=True) if "bad_alloc" in cause else _Failure(cause)
