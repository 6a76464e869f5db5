"""Find the edges in a grid of pixels, and spread colours across them as far as the rules say.

A *contact* is two pixels, at most `REACH` apart, with an edge between them. The rules are asked about every
contact. Where they answer with a wider trap, it grows on outward from the pixel whose colour spreads:

    source  |  contacts  grown
      s     |   t   t    t   t
"""

from __future__ import annotations

import math
from collections import Counter
from functools import cache, cached_property
from itertools import product

import numpy as np

from vectortrap.geometry.arrays import (
    cases_of,
    expand,
    numbered,
)
from vectortrap.geometry.bitmap import extreme_nearby
from vectortrap.ink.tints import LEAST_STEP, STEEP
from vectortrap.model.causes import Cause
from vectortrap.model.traps import TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.decision import Decision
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


@plain_data
class _Front:
    """The pixels that traps have come to: each a `target`, one `step` of the tree from its `source`, by flat index."""

    source: np.ndarray
    step: np.ndarray
    target: np.ndarray

    def only(self, chosen: np.ndarray) -> _Front:
        return _Front(self.source[chosen], self.step[chosen], self.target[chosen])


def spread_pixels(
    pixels: np.ndarray, colour: Colour, rules: Rulebook, size: np.ndarray, rim: int
) -> tuple[np.ndarray, np.ndarray, TrapResult]:
    """Trap a grid of pixels. Returns them, the `Cause` of any weak trap at each, and what the report is to know.

    `pixels` are bytes by row, column and plate. No trap is wider than `rim` of them. `size` is the height and the width
    of a pixel, in the units of the rules' widths.
    """
    spreading = _Spreading(pixels, colour, rules, size, _steps_up_to(max(rim, REACH)))
    front = spreading.contacts()
    while len(front.source):
        front = spreading.onward(*spreading.paint(front))
    trapped = _within_ink_limit(pixels, spreading.trapped.reshape(pixels.shape), rules, rim)
    return trapped, spreading.causes.reshape(pixels.shape[:2]), spreading.for_report


class _Spreading:
    def __init__(self, pixels: np.ndarray, colour: Colour, rules: Rulebook, size: np.ndarray, tree: _Steps) -> None:
        self._pixels = pixels
        self._colour = colour
        self._rules = rules
        self._size = size
        self._tree = tree
        self._flat = pixels.reshape(-1, pixels.shape[2])
        self.trapped = self._flat.copy()
        self.causes = np.zeros(len(self._flat), int)
        self.for_report = TrapResult()

    @cached_property
    def _number(self) -> np.ndarray:
        return _colour_numbers(self._flat)

    def contacts(self) -> _Front:
        movable = np.where(self._rules.plates.movable, self._pixels, 0)
        source, step = _contacts(movable, bool(self._colour.images), self._rules)
        return _Front(source, step, source + self._tree.steps[step] @ (self._pixels.shape[1], 1))

    def paint(self, front: _Front) -> tuple[_Front, np.ndarray]:
        """Ask the rules about each pixel of the front. Returns those that get a trap, with its width."""
        first, case = cases_of(self._number[front.target] * len(self._flat) + self._number[front.source])
        under = self._flat[front.target[first]] / 255
        same = np.zeros(len(first), int)
        decision = self._rules.decide(
            Question([self._colour], same, same, under, self._flat[front.source[first]] / 255)
        )
        self._note(decision, front, case)

        reaches = self._reaches(decision.depth[case], front.step)
        front = front.only(reaches)
        case = case[reaches]
        steps = self._tree.steps[front.step]
        tints = _as_bytes(decision.tints)[case]
        share = decision.spread.share[case]
        fits = ~_too_deep(self._pixels, front.source, steps, tints, share, self._rules.runs_to_far_edge)
        front = front.only(fits)
        case = case[fits]

        for band, own in self._rules.feathered(under, decision.tints):
            inside = self._reaches(band * decision.depth[case], front.step)
            np.maximum.at(self.trapped, front.target[inside], _as_bytes(own)[case[inside]])
        return front, decision.depth[case]

    def onward(self, front: _Front, widths: np.ndarray) -> _Front:
        """Go one pixel farther, where the traps are wide enough and meet no third colour."""
        height, width, _ = self._pixels.shape
        parent, step = self._tree.beyond(front.step)
        source = front.source[parent]
        place = np.column_stack(np.divmod(source, width)) + self._tree.steps[step]
        goes_on = self._reaches(widths[parent], step) & ((place >= 0) & (place < (height, width))).all(axis=1)
        last = front.target[parent[goes_on]]
        new = _Front(source, step, place @ (width, 1)).only(goes_on)
        return new.only(_no_third_colour(self._flat[new.source], self._flat[last], self._flat[new.target]))

    def _reaches(self, widths: np.ndarray, steps: np.ndarray) -> np.ndarray:
        """Tell whether traps of these widths reach these steps, rounded to the nearest whole pixel."""
        radii = widths[:, None] / self._size + 0.5
        return np.asarray(((self._tree.steps[steps] / radii) ** 2).sum(axis=1) < 1)

    def _note(self, decision: Decision, front: _Front, case: np.ndarray) -> None:
        self.for_report.left_open |= Counter(set(decision.keys_that_leave_open()))
        self.for_report.edits_met |= decision.edits_met
        cause = np.where(decision.ink_cause == Cause.STEP_LIMIT, Cause.NONE, decision.ink_cause)[case]
        for end in (front.source, front.target):
            np.maximum.at(self.causes, end, cause)


def _as_bytes(tints: np.ndarray) -> np.ndarray:
    return np.rint(tints * 255).astype(np.uint8)


def _too_deep(
    pixels: np.ndarray, source: np.ndarray, steps: np.ndarray, tints: np.ndarray, share: np.ndarray, to_far_edge: bool
) -> np.ndarray:
    """Tell whether the object that each step leads into ends too soon for a trap of these `tints` to reach that far."""
    origin = np.column_stack(np.divmod(source, pixels.shape[1]))
    length = np.hypot(*steps.T)
    # The edge lies half a pixel from the source. From there, the object must hold such a trap from each side.
    needed = 0.5 + 2 * (length - 0.5) / np.maximum(share, LEAST_SHARE)
    result = np.zeros(len(source), bool)
    last = np.subtract(pixels.shape[:2], 1)
    rows = np.flatnonzero((needed > length + 1) & ((share < 1) | (not to_far_edge)))

    def colour_at(distance: np.ndarray) -> np.ndarray:
        place = np.clip(np.rint(origin[rows] + steps[rows] * (distance / length)[rows, None]).astype(int), 0, last)
        return pixels[place[:, 0], place[:, 1]]

    spreading = colour_at(np.zeros_like(length))
    inside = colour_at(length)
    parts_of_the_way = (1,) if (share == 1).all() else (0.25, 0.5, 0.75, 1)
    for part in parts_of_the_way:
        beyond = colour_at(length + part * (needed - 0.5 - length))
        lacks_ink = ((tints[rows] > inside) & (tints[rows] > beyond + 255 * LEAST_STEP)).any(axis=1)
        result[rows] |= ~_no_third_colour(spreading, inside, beyond) & (lacks_ink | (share[rows] < 1))
    return result


def _within_ink_limit(before: np.ndarray, after: np.ndarray, rules: Rulebook, rim: int) -> np.ndarray:
    """Hold the trapped pixels to TrapInkLimit. Each spread keeps to it, but two may reach the same pixel."""
    if not rules.limits_ink:
        return after
    nearby = extreme_nearby(rules.plates.total(before / 255), rim, np.maximum)
    return _as_bytes(rules.within_limits(before / 255, after / 255, nearby))


def _contacts(pixels: np.ndarray, is_image: bool, rules: Rulebook) -> tuple[np.ndarray, np.ndarray]:
    """Find each contact, once from either end.

    Returns its source as a flat index, and the number of its step in `_WINDOW`.
    """
    height, width, _ = pixels.shape
    planes = np.moveaxis(pixels, 2, 0).astype(np.int16, order="C")
    darkness = rules.plates.darkness(pixels / 255)
    crisp = _at_crisp_edge(pixels, rules) if is_image else np.zeros((height, width), bool)
    least_trade = 255 * np.where(crisp, LEAST_STEP, _STEEP_IN_IMAGE if is_image else STEEP)
    index = np.arange(height * width).reshape(height, width)

    def moved(values: np.ndarray, step: tuple[int, ...] | np.ndarray = (0, 0)) -> np.ndarray:
        return values[..., REACH + step[0] : height - REACH + step[0], REACH + step[1] : width - REACH + step[1]]

    sources = []
    steps = []
    for number, step in enumerate(_WINDOW[: len(_WINDOW) // 2]):
        change = moved(planes, step) - moved(planes)
        trade = np.minimum(change.max(axis=0), -change.min(axis=0))
        touch = trade >= np.minimum(moved(least_trade), moved(least_trade, step))
        # With something still lighter between them, such as a white line, the two do not touch.
        lighter = np.minimum(moved(darkness), moved(darkness, step))
        for halfway in (np.floor_divide(step, 2), -np.floor_divide(np.negative(step), 2)):
            touch &= moved(darkness, halfway) >= _SHALLOW_DIP * lighter
        sources += [moved(index)[touch], moved(index, step)[touch]]
        steps += [np.full(np.count_nonzero(touch), each) for each in (number, len(_WINDOW) - 1 - number)]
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
        number = numbered((number << 32) + column)
    return number


def _no_third_colour(source: np.ndarray, last: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Tell whether the `target` pixel is like the `last`, or differs from it as that does from the source."""
    so_far = last.astype(float) - source
    onward = target.astype(float) - last
    so_far_size, onward_size = np.linalg.norm([so_far, onward], axis=2)
    same_way = (so_far * onward).sum(axis=1) >= _SAME_WAY * so_far_size * onward_size
    return same_way | (np.abs(onward).max(axis=1) < 255 * _STEEP_IN_IMAGE)
