"""Blends, extrusions and long shadows: hundreds of nearly equal outlines, one on another.

Cutting the page along them all would take the square of their number. Their steps are too small to trap, so they
become one mark, which has their joint outline and a colour that varies.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np
import shapely

from vectortrap.geometry.bitmap import runs_of
from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.shape import Clip, Decoded
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.model.marks import Blend, Flat, Group, Mark, Varying, bounds_of
from vectortrap.regions.blend_colour import BlendColour, Step

#: A shorter run is quick enough to trap exactly. So is a longer one, up to the second number, of strong steps.
_FEWEST_STEPS = 24
_FEWEST_STRONG_STEPS = 60
#: Each step's box shares at least this much of the one before.
_LEAST_OVERLAP = 0.5
#: Flattening interleaves the steps of up to this many blends.
_INTERLEAVED = 4


def with_blends_as_one(marks: Sequence[Mark], least_step: float) -> list[Mark]:
    """Merge the steps of each blend into one mark.

    Steps in colour of `least_step` or more stay edges of their own, if they are wide enough to show.
    """
    bounds = bounds_of(marks)
    result: list[Mark] = []
    done = 0
    for first, last in _long_runs(_overlaps_last(bounds) | _is_at_hairs_breadth(bounds), _FEWEST_STEPS):
        result += marks[done:first]
        for own, steps in _alike(marks, first, last):
            result += _merged(steps, least_step) if len(steps) >= _FEWEST_STEPS else own
        done = last
    return [*result, *marks[done:]]


def with_all_runs_as_one(marks: Sequence[Mark], least_step: float) -> list[Mark]:
    """Merge every run of like marks, for a place that is too intricate to cut along its outlines.

    Its edges are then found in pixels.
    """
    runs = _alike(marks, 0, len(marks))
    return [mark for own, steps in runs for mark in ([_as_one(steps, least_step)] if len(steps) > 2 else own)]


def is_blend(mark: Mark) -> bool:
    """Tell whether it stands for many steps of different colours. Images and gradients are of other kinds."""
    return mark.kind == "fill" and isinstance(mark.paint, Varying)


def _overlaps_last(bounds: np.ndarray) -> np.ndarray:
    size = (bounds[:, 2:] - bounds[:, :2]).prod(axis=1)
    common = np.minimum(bounds[1:, 2:], bounds[:-1, 2:]) - np.maximum(bounds[1:, :2], bounds[:-1, :2])
    overlaps = np.maximum(common, 0).prod(axis=1) >= _LEAST_OVERLAP * np.maximum(size[1:], size[:-1])
    return np.append(False, overlaps)[: len(bounds)]


def _is_at_hairs_breadth(bounds: np.ndarray) -> np.ndarray:
    """Tell whether each box is nearly that of one of the last few, or lies between two such."""
    close = np.zeros(len(bounds), bool)
    for lag in range(1, min(_INTERLEAVED + 1, len(bounds))):
        twins = np.abs(bounds[lag:] - bounds[:-lag]).max(axis=1) <= SAME_PLACE
        for back in range(lag):
            close[lag - back : len(bounds) - back] |= twins
    return close


def _long_runs(follows: np.ndarray, fewest: int) -> Iterator[tuple[int, int]]:
    """Find the runs of at least `fewest` items. `follows` says of each item whether it goes on from the one before."""
    _, first, last = runs_of(follows[None])
    runs = zip((first - 1).tolist(), last.tolist(), strict=True)
    return ((start, end) for start, end in runs if end - start >= fewest)


def _alike(marks: Sequence[Mark], first: int, last: int) -> Iterator[tuple[list[Mark], list[Step]]]:
    """Find runs of marks that differ only in shape, tints and opacity, with their steps if they can be steps."""
    sizes = Counter(group for mark in marks[max(first - 1, 0) : last + 1] for group in mark.groups)

    def likeness(pair: tuple[Mark, Step | None]) -> tuple[object, ...] | None:
        mark, step = pair
        setting = mark.overprint, mark.part_of, mark.showing, mark.circumstances, mark.treatment
        return (step.colour.inks, step.groups, step.blend.mode, step.replaces, *setting) if step else None

    for _, run in groupby(((mark, _step(mark, sizes)) for mark in marks[first:last]), likeness):
        pairs = list(run)
        yield [mark for mark, _ in pairs], [step for _, step in pairs if step]


def _step(mark: Mark, sizes: Counter[Group]) -> Step | None:
    groups = mark.groups
    blend = mark.blend
    is_path = mark.kind in ("fill", "stroke")
    if not (is_path and isinstance(mark.paint, Flat)) or (mark.overprint and not mark.is_plain):
        return None
    if groups and sizes[groups[-1]] == 1 and blend.mode == "Normal" and blend.mask is None:
        blend = replace(groups[-1].blend, alpha=groups[-1].blend.alpha * blend.alpha)
        groups = groups[:-1]
    step = Step(mark, mark.paint, groups, blend)
    return step if blend.mask is None and (step.replaces or blend.mode in ("Normal", "Multiply")) else None


def _merged(steps: list[Step], least_step: float) -> list[Mark]:
    bounds = np.array([step.mark.bounds for step in steps])
    values = np.array([(step.blend.alpha, *step.colour.tints) for step in steps])
    change = np.append(1, np.abs(np.diff(values, axis=0)).max(axis=1)) if steps[0].replaces else values[:, 0]
    gradual = _overlaps_last(bounds) & ((change < least_step) | (change == 0))
    strong = (_is_at_hairs_breadth(bounds) if steps[0].replaces else _overlaps_last(bounds)) & (least_step > 0)
    follows = np.zeros(len(steps), bool)
    for first, last in _long_runs(gradual, _FEWEST_STEPS):
        follows[first + 1 : last] = True
    # The face of an extrusion keeps its own outline, unless many steps round it are as unlike as it is.
    for first, last in _long_runs(gradual | strong, _FEWEST_STRONG_STEPS):
        follows[first + 1 : last] |= np.count_nonzero(~follows[first:last]) >= _FEWEST_STEPS
    runs = np.split(np.arange(len(steps)), np.flatnonzero(~follows)[1:])
    return [_as_one(steps[run[0] : run[-1] + 1], least_step) if len(run) > 1 else steps[run[0]].mark for run in runs]


def _as_one(steps: list[Step], least_step: float) -> Mark:
    colour = BlendColour(steps, least_step)
    first = steps[0]
    shape = Decoded(colour.bounds, lambda: only_polygons(shapely.union_all(colour.areas)), first.mark.shape.weight)
    mark = replace(first.mark, shape=shape, clip=Clip(colour.bounds), bounds=colour.bounds, groups=first.groups)
    if first.replaces and len({(step.colour, step.blend) for step in steps}) == 1:
        return replace(mark, blend=first.blend)
    estimated = any(step.colour.estimated for step in steps)
    paint = Varying(first.colour.inks, colour.sample, estimated, opaque=first.replaces, steep=colour.steep)
    if not first.replaces:
        paint = replace(paint, step_alpha=float(colour.alpha.mean()))
    return replace(mark, paint=paint, blend=Blend(mode=first.blend.mode), kind="fill")
