"""Find the edges in a grid of pixels, and spread colours across them as far as the rules say.

A *contact* is two pixels, at most `REACH` apart, with an edge between them. The rules are asked about every
contact. Where they answer with a wider trap, it grows on outward from the pixel whose colour spreads:

    source  |  contacts  grown
      s     |   t   t    t   t
"""

from __future__ import annotations

import math
from collections import Counter
from functools import cache
from itertools import product

import numpy as np

from vectortrap.geometry.arrays import expand
from vectortrap.geometry.bitmap import extreme_nearby
from vectortrap.ink.tints import LEAST_STEP, STEEP
from vectortrap.model.causes import Cause
from vectortrap.model.traps import TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.distances import LEAST_SHARE
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook

#: In pixels: that of the pixel trapper's window, which is 5 x 5 without its corners.
REACH = 2
#: A photograph has slopes that are `STEEP` everywhere, so an edge in it takes this much.
_STEEP_IN_IMAGE = 0.2
#: A blend of two colours is a little lighter than either, but keeps this share of the lighter one's density.
_SHALLOW_DIP = 0.8
#: The cosine within which a change of colour counts as more of the same edge.
_SAME_WAY = 0.9
_WINDOW = [step for step in product(range(-REACH, REACH + 1), repeat=2) if 0 < math.hypot(*step) < REACH + 0.5]


@plain_data
class _Steps:
    """Every step of rows and columns from a source, in a tree: each lies one pixel beyond its parent."""

    steps: np.ndarray
    number: dict[tuple[int, ...], int]
    #: All children, by parent, and where each parent's begin.
    children: np.ndarray
    starts: np.ndarray

    def beyond(self, parents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """List the children of these steps. Returns an index into `parents` for each, and the child."""
        owner, rank = expand(self.starts[parents + 1] - self.starts[parents])
        return owner, self.children[self.starts[parents[owner]] + rank]


@cache
def _steps_up_to(most: int) -> _Steps:
    further = [step for step in product(range(-most, most + 1), repeat=2) if any(step) and step not in _WINDOW]
    steps = np.array(_WINDOW + further)
    number = {tuple(step): index for index, step in enumerate(steps.tolist())}
    ring = np.abs(steps[len(_WINDOW) :]).max(axis=1, keepdims=True)
    inward = np.rint(steps[len(_WINDOW) :] * (ring - 1) / ring).astype(int)
    parent = np.array([number[tuple(step)] for step in inward.tolist()], int)
    order = np.argsort(parent, kind="stable")
    return _Steps(steps, number, order + len(_WINDOW), np.searchsorted(parent[order], np.arange(len(steps) + 1)))


def spread_pixels(
    pixels: np.ndarray, colour: Colour, rules: Rulebook, size: np.ndarray, rim: int
) -> tuple[np.ndarray, np.ndarray, TrapResult]:
    """Trap a grid of pixels. Returns them, the `Cause` of any weak trap at each, and what the report is to know.

    `pixels` are bytes by row, column and plate. No trap is wider than `rim` of them. `size` is the height and the width
    of a pixel, in the units of the rules' widths.
    """
    height, width, plates = pixels.shape
    tree, flat, result = _steps_up_to(max(rim, REACH)), pixels.reshape(-1, plates), pixels.copy()
    source, step = _contacts(pixels * rules.plates.movable, bool(colour.images), rules)
    number = _colour_numbers(flat) if len(source) else source

    def reaches(widths: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """Tell whether traps of these widths reach these steps, rounded to the nearest whole pixel."""
        return ((tree.steps[steps] / (widths[:, None] / size + 0.5)) ** 2).sum(axis=1) < 1

    target, left_open = source + tree.steps[step] @ (width, 1), set[str]()
    edits_met: frozenset[int] = frozenset()
    causes = np.zeros(len(flat), int)
    while len(source):
        _, first, case = np.unique(number[target] * len(flat) + number[source], return_index=True, return_inverse=True)
        same = np.zeros(len(first), int)
        decision = rules.decide(Question([colour], same, same, flat[target[first]] / 255, flat[source[first]] / 255))
        widths, tints = decision.depth[case], np.rint(decision.tints * 255).astype(np.uint8)
        rows = np.flatnonzero(reaches(widths, step))
        share, tint = decision.spread.share[case[rows]], tints[case[rows]]
        rows = rows[~_too_deep(pixels, source[rows], tree.steps[step[rows]], tint, share, rules.runs_to_far_edge)]
        left_open.update(decision.keys_that_leave_open())
        edits_met |= decision.edits_met
        for end in (source, target):
            np.maximum.at(causes, end, np.where(decision.ink_cause == Cause.STEP_LIMIT, 0, decision.ink_cause)[case])
        for band, own in rules.feathered(flat[target[first]] / 255, decision.tints):
            inside = rows[reaches(band * widths[rows], step[rows])]
            np.maximum.at(result.reshape(-1, plates), target[inside], np.rint(own * 255).astype(np.uint8)[case[inside]])

        owner, step = tree.beyond(step[rows])
        source, last = source[rows[owner]], target[rows[owner]]
        place = np.column_stack(np.divmod(source, width)) + tree.steps[step]
        wanted = reaches(widths[rows[owner]], step) & ((place >= 0) & (place < (height, width))).all(axis=1)
        source, last, step, target = source[wanted], last[wanted], step[wanted], place[wanted] @ (width, 1)
        wanted = _no_third_colour(flat[source], flat[last], flat[target])
        source, step, target = source[wanted], step[wanted], target[wanted]
    for_report = TrapResult(left_open=Counter(left_open), edits_met=edits_met)
    return _within_ink_limit(pixels, result, rules, rim), causes.reshape(height, width), for_report


def _too_deep(
    pixels: np.ndarray, source: np.ndarray, steps: np.ndarray, tints: np.ndarray, share: np.ndarray, to_far_edge: bool
) -> np.ndarray:
    """Tell whether the object that each step leads into ends too soon for a trap of these `tints` to reach that far."""
    origin, length = np.column_stack(np.divmod(source, pixels.shape[1])), np.hypot(*steps.T)
    needed = 0.5 + 2 * (length - 0.5) / np.maximum(share, LEAST_SHARE)
    result, last = np.zeros(len(source), bool), np.subtract(pixels.shape[:2], 1)
    rows = np.flatnonzero((needed > length + 1) & ((share < 1) | (not to_far_edge)))

    def colour_at(distance: np.ndarray) -> np.ndarray:
        place = np.clip(np.rint(origin[rows] + steps[rows] * (distance / length)[rows, None]).astype(int), 0, last)
        return pixels[place[:, 0], place[:, 1]]

    spreading, inside = colour_at(0 * length), colour_at(length)
    for part in (1,) if share.min(initial=1) == 1 else (0.25, 0.5, 0.75, 1):
        beyond = colour_at(length + part * (needed - 0.5 - length))
        lacks_ink = ((tints[rows] > inside) & (tints[rows] > beyond + 255 * LEAST_STEP)).any(axis=1)
        result[rows] |= ~_no_third_colour(spreading, inside, beyond) & (lacks_ink | (share[rows] < 1))
    return result


def _within_ink_limit(before: np.ndarray, after: np.ndarray, rules: Rulebook, rim: int) -> np.ndarray:
    """Hold the trapped pixels to TrapInkLimit. Each spread keeps to it, but two may reach the same pixel."""
    if not rules.limits_ink:
        return after
    nearby = extreme_nearby(rules.plates.total(before / 255), rim, np.maximum)
    return np.rint(rules.within_limits(before / 255, after / 255, nearby) * 255).astype(np.uint8)


def _contacts(pixels: np.ndarray, is_image: bool, rules: Rulebook) -> tuple[np.ndarray, np.ndarray]:
    """Find each contact, once from either end.

    Returns its source as a flat index, and the number of its step in `_WINDOW`.
    """
    height, width, _ = pixels.shape
    planes, darkness = np.moveaxis(pixels, 2, 0).astype(np.int16, order="C"), rules.plates.darkness(pixels / 255)
    crisp = _at_crisp_edge(pixels, rules) if is_image else np.zeros((height, width), bool)
    least_trade = 255 * np.where(crisp, LEAST_STEP, _STEEP_IN_IMAGE if is_image else STEEP)
    index = np.arange(height * width).reshape(height, width)

    def moved(values: np.ndarray, step: tuple[int, ...] | np.ndarray = (0, 0)) -> np.ndarray:
        return values[..., REACH + step[0] : height - REACH + step[0], REACH + step[1] : width - REACH + step[1]]

    sources, steps = [], []
    for number, step in enumerate(_WINDOW[: len(_WINDOW) // 2]):
        change = moved(planes, step) - moved(planes)
        trade = np.minimum(change.max(axis=0), -change.min(axis=0))
        touch = trade >= np.minimum(moved(least_trade), moved(least_trade, step))
        # With something still lighter between them, such as a white line, the two do not touch.
        lighter = np.minimum(moved(darkness), moved(darkness, step))
        for halfway in (np.floor_divide(step, 2), -np.floor_divide(np.negative(step), 2)):
            touch &= moved(darkness, halfway) >= _SHALLOW_DIP * lighter
        sources += [moved(index)[touch], moved(index, step)[touch]]
        steps += [np.full(touch.sum(), each) for each in (number, len(_WINDOW) - 1 - number)]
    return np.concatenate(sources), np.concatenate(steps)


def _at_crisp_edge(pixels: np.ndarray, rules: Rulebook) -> np.ndarray:
    """Find the pixels at a crisp edge. The hybrid pixel trapper tells even a small step from a photograph's detail."""
    from raster_bridge import trap_pixels

    raised = trap_pixels(pixels, densities=rules.plates.density.tolist()) > pixels
    return np.asarray(raised.any(axis=2))


def _colour_numbers(pixels: np.ndarray) -> np.ndarray:
    """Give pixels of the same colour the same number. Four plates at a time are read as one integer."""
    words = np.pad(pixels, ((0, 0), (0, -pixels.shape[1] % 4))).view(np.uint32)
    number = np.zeros(len(pixels), np.int64)
    for column in words.T:
        number = np.unique((number << 32) + column, return_inverse=True)[1]
    return number


def _no_third_colour(source: np.ndarray, last: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Tell whether the `target` pixel is like the `last`, or differs from it as that does from the source."""
    so_far, onward = last.astype(float) - source, target.astype(float) - last
    same_way = (so_far * onward).sum(axis=1) >= _SAME_WAY * np.linalg.norm(so_far, axis=1) * np.linalg.norm(
        onward, axis=1
    )
    return same_way | (np.abs(onward).max(axis=1) < 255 * _STEEP_IN_IMAGE)
