"""A page's account: how much of its edges is protected, and where and why the rest is not."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import groups, row_numbers
from vectortrap.model.account import Stretches, is_slight
from vectortrap.model.causes import WORDING, Cause
from vectortrap.model.marks import Skipped
from vectortrap.model.page import PageAccount
from vectortrap.report import Shortfall, rounded

#: In points: no box of a shortfall is larger than this, since it would tell an operator nothing.
_LARGEST_BOX = 72
#: In points: the most that a box grows when it is rounded for the report.
_ROUNDING = 0.02
#: In squares of the slip: with less open than this, a page is as good as closed, whatever the share.
_FEW_GAPS = 20
#: In squares of the slip: with less open than this between two colours, they only meet at a corner or a crossing.
_MERE_CORNER = 2
#: A stretch with less than this share of the gaps on its page is not worth a look.
_TRIFLING = 2e-4
#: With this share of its gaps open, a page is not trapped. It is under half, since the areas are estimates.
_MOST = 0.45
#: Only a stretch that keeps this share of its gap counts towards that. Any other is trapped, if narrowly.
_WIDE_OPEN = 0.75


def page_account(
    number: int, stretches: Sequence[Stretches], skipped: Sequence[Skipped], stated: Collection[str]
) -> PageAccount:
    """Sum up the page `number`. `stated` are the keys that its parameters state.

    A place that is `skipped` has no measured edges, and counts with the outline of its box.
    """
    left_alone = sum(2 * (right - left + top - bottom) for left, bottom, right, top in {each.box for each in skipped})
    if not stretches:
        return PageAccount(needed=left_alone)
    whole = Stretches.joined(stretches)
    protected = float(whole.length[whole.cause == Cause.NONE].sum())
    short = whole.only((whole.cause != Cause.NONE) & (whole.cause != Cause.LEFT_ALONE) & (whole.length > 0))
    shortfalls = list(_shortfalls(number, short))
    needed = protected + float(short.length.sum()) + left_alone
    return PageAccount(needed, protected, tuple(shortfalls), _leaves_most_open(whole, short, stated))


def _leaves_most_open(whole: Stretches, short: Stretches, stated: Collection[str]) -> Cause:
    """Give the chief cause, if most of the gaps stay open although nobody has asked for that."""
    is_wide_open = short.gap_after > _WIDE_OPEN * short.gap_before
    open_area = np.bincount(short.cause, short.gap_after * is_wide_open, len(Cause))
    open_area[[cause for cause in WORDING if _is_meant(cause, stated)]] = 0
    few = _FEW_GAPS * whole.needed.max(initial=0) ** 2
    is_most = open_area.sum() > few + _MOST * whole.gap_before.sum()
    return Cause(int(open_area.argmax())) if is_most else Cause.NONE


def _is_meant(cause: Cause, stated: Collection[str]) -> bool:
    """A key that switches traps off is meant only if someone has stated it."""
    keys = [key for key, value in WORDING[cause].cure.items() if value is True]
    keys += ["ImageInternalTrapping"] if cause == Cause.INSIDE_LINE_ART else []
    return WORDING[cause].is_meant or any(key in stated for key in keys)


def _shortfalls(number: int, short: Stretches) -> Iterator[Shortfall]:
    least_gap = _TRIFLING * short.gap_before.sum()
    for rows in groups(row_numbers(np.column_stack((short.cause, short.colours, short.needed)))):
        own = short.only(rows)
        wording, length = WORDING[Cause(own.cause[0])], float(own.length.sum())
        if own.gap_after.sum() < _MERE_CORNER * own.needed[0] ** 2:
            continue
        yield Shortfall(
            page=number,
            cause=wording.name,
            description=wording.description,
            colours=short.names[own.colours[0]],
            length_pt=round(length, 1),
            needed_pt=round(float(own.needed[0]), 3),
            got_pt=round(float(own.length @ own.got) / length, 3),
            cure=wording.cure_as_options or None,
            boxes=_places(own.only(_worth_a_look(own, least_gap))),
        )


def _worth_a_look(stretches: Stretches, least_gap: float) -> np.ndarray:
    """Pick all that plainly open. If there are none such, the worst of the slight ones stands for them."""
    is_plain = ~is_slight(stretches.gap_before, stretches.gap_after) & (stretches.gap_after >= least_gap)
    plain = np.flatnonzero(is_plain)
    return plain if len(plain) else np.array([stretches.gap_after.argmax()])


def _places(stretches: Stretches) -> list[tuple[float, ...]]:
    """Join the stretches' boxes within each square of an inch, with the largest gaps first."""
    boxes: dict[tuple[int, int], list[Box]] = defaultdict(list)
    gaps: dict[tuple[int, int], float] = defaultdict(float)
    for box, gap in zip(stretches.boxes.tolist(), stretches.gap_after.tolist(), strict=True):
        for square, part in _in_squares(box):
            boxes[square].append(part)
            gaps[square] += gap
    worst_first = sorted(boxes, key=lambda each: -gaps[each])
    places = {square: affine.enclosing(boxes[square]) for square in worst_first}
    return list(map(rounded, _joined_across_squares(places)))


def _joined_across_squares(places: dict[tuple[int, int], Box]) -> Iterator[Box]:
    """Let each place take in those of the squares round it, as far as it stays small enough."""
    left_over = dict(places)
    for column, row in places:
        if (box := left_over.pop((column, row), None)) is None:
            continue
        for square in product(range(column - 1, column + 2), range(row - 1, row + 2)):
            joined = affine.enclosing([box, left_over.get(square, box)])
            if max(joined[2] - joined[0], joined[3] - joined[1]) <= _LARGEST_BOX - _ROUNDING:
                left_over.pop(square, None)
                box = joined
        yield box


def _in_squares(box: Sequence[float]) -> Iterator[tuple[tuple[int, int], Box]]:
    """Cut a box along the squares. One that only touches a square does not count for it."""
    left, bottom, right, top = box
    for column in _spanned(left, right):
        for row in _spanned(bottom, top):
            square = (column * _LARGEST_BOX, row * _LARGEST_BOX, (column + 1) * _LARGEST_BOX, (row + 1) * _LARGEST_BOX)
            yield (column, row), affine.overlap((left, bottom, right, top), square)


def _spanned(low: float, high: float) -> range:
    first = math.floor(low / _LARGEST_BOX)
    return range(first, max(math.ceil(high / _LARGEST_BOX), first + 1))
