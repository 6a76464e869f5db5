"""The whole of a symbol, of which the decoder may have seen only a band: guard bars, add-on, and every row."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.barcodes.drawing import Drawing
from vectortrap.barcodes.symbol import Gauge, Reading, Symbol
from vectortrap.barcodes.symbologies import Kind
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box

# All of these are in modules.
#: No bar or space is wider. A longer run of ink is a bearer bar, or no part of the code.
WIDEST_ELEMENT = 9.6
#: The decoder's corners may be this far off.
_SLACK = 0.4
#: What is lower than this is no row of a code, but a slice of a curve or of a letter.
_LOWEST_ROW = 0.45
#: Two rows of one code lie no farther apart, and a rule between them is no thicker.
_ROW_GAP = 0.45
_THICKEST_RULE = 2.5
#: A further row may stick out so far at either end.
_OVERHANG = 12
#: A row of a stacked DataBar may have a space and a bar more than the next.
_LAST_BAR = 2
#: Guard bars are at least so much longer than the others.
_GUARD_LENGTH = 1.5
WIDEST_ADD_ON_GAP = 12.6
#: The bars of one row differ in height by no more, where they run into the next row.
_LIKE_HEIGHT = 2.5
#: No linear code is lower. A row of a stacked code may be misread as one.
_LOWEST_LINEAR = 4.5

#: In a further row, this share of the bars are within so many modules of a whole number wide, as no letters are.
_MOST_OF_A_ROW = 0.8
_OFF_WIDTH = 0.3
#: Two lengths are taken for the same from this share.
_NEARLY = 0.93
_FEWEST_GUARDS = 3
_BARS_OF_AN_ADD_ON = (7, 16)


def whole_symbol(drawing: Drawing, seen: Box, kind: Kind, reading: Reading | None) -> Symbol | None:
    """`drawing` has the code upright, and `seen` is a box that is known to be part of it."""
    seen = affine.padded(seen, drawing.pitch)
    gauge = drawing.meeting(seen).gauge()
    if gauge is None:
        return None
    module = gauge.module
    if not kind.has_bars:
        return _symbol(drawing, drawing.within(affine.padded(seen, _SLACK * module)).bars(module), kind, gauge, reading)
    boxes = drawing.bars(module)
    is_own = _crossing(boxes, seen, kind, module)
    if not is_own.any() or (kind == Kind.LINEAR and np.median(_heights(boxes[is_own])) < _LOWEST_LINEAR * module):
        return None
    has_add_on = False
    has_quiet_zones = reading is not None and any(reading.needs.quiet_zones)
    half_turned = -boxes[:, [2, 3, 0, 1]]
    if reading and reading.needs.retail_length:
        # The decoder can take a code of a symbology that it does not know for a narrower EAN.
        if np.ptp(boxes[is_own][:, [0, 2]]) < _NEARLY * reading.needs.retail_length * module:
            return None
        add_on = _add_on(boxes, is_own, module)
        has_add_on = bool(reading.add_on or add_on.any())
        is_own |= add_on
    elif not has_quiet_zones:
        # With no quiet zone to stop at, the decoder may give only the first characters.
        is_own = _to_right_end(boxes, is_own, module) | _to_right_end(half_turned, is_own, module)
    is_own = _with_rows_above(boxes, is_own, kind, gauge) | _with_rows_above(half_turned, is_own, kind, gauge)
    if kind == Kind.STACKED:
        is_own = _with_all_between(boxes, is_own, module, 0 if has_quiet_zones else _LAST_BAR)
    return replace(_symbol(drawing, boxes[is_own], kind, gauge, reading), has_add_on=has_add_on)


def _symbol(drawing: Drawing, bars: np.ndarray, kind: Kind, gauge: Gauge, reading: Reading | None) -> Symbol:
    low = bars[:, :2].min(axis=0)
    width, height = (bars[:, 2:].max(axis=0) - low).tolist()
    turn = drawing.turn
    return Symbol(kind, complex(*low) * turn, width * turn, 1j * height * turn, gauge, reading, bars - np.tile(low, 2))


def _heights(boxes: np.ndarray) -> np.ndarray:
    return np.asarray(boxes[:, 3] - boxes[:, 1])


def _is_bar(boxes: np.ndarray, module: float) -> np.ndarray:
    return (boxes[:, 2] - boxes[:, 0] <= WIDEST_ELEMENT * module) & (_heights(boxes) >= _LOWEST_ROW * module)


def _crossing(boxes: np.ndarray, seen: Box, kind: Kind, module: float) -> np.ndarray:
    """Find the bars that the decoder has scanned."""
    left, bottom, right, top = seen
    is_across = _is_bar(boxes, module) & (boxes[:, 2] > left) & (boxes[:, 0] < right)
    shared_height = np.minimum(boxes[:, 3], top) - np.maximum(boxes[:, 1], bottom)
    is_met = is_across & (shared_height > _LOWEST_ROW * module)
    if kind == Kind.STACKED or not is_met.any():
        return is_met
    # The decoder takes equal codes that stand above each other for one, so only one row counts.
    tall = boxes[is_met & (shared_height > _NEARLY * shared_height[is_met].max())]
    _, low, _, high = tall[np.argsort(_heights(tall))[len(tall) // 2]]
    is_in_row = is_met & (boxes[:, 1] < (low + high) / 2) & (boxes[:, 3] > (low + high) / 2)
    # A label on the code may have cut some bars in two.
    slack = _SLACK * module
    low, high = np.median(boxes[is_in_row][:, [1, 3]], axis=0)
    return is_in_row | (is_across & (boxes[:, 1] > low - slack) & (boxes[:, 3] < high + slack))


def _bars_beside(boxes: np.ndarray, start: float, y: float, gaps: tuple[float, float], module: float) -> list[int]:
    """Follow a line to the right from `start`, while the first of the `gaps` and then the second is not passed."""
    on_line = np.flatnonzero((boxes[:, 1] <= y) & (boxes[:, 3] > y) & (boxes[:, 0] > start))
    found: list[int] = []
    for number in on_line[np.argsort(boxes[on_line, 0])].tolist():
        widest_gap = gaps[1] if found else gaps[0]
        if boxes[number, 0] - start > widest_gap * module or not _is_bar(boxes[[number]], module)[0]:
            break
        found.append(number)
        start = boxes[number, 2]
    return found


def _add_on(boxes: np.ndarray, is_own: np.ndarray, module: float) -> np.ndarray:
    """The decoder passes over an add-on that stands as far off as it may, or that has a fault."""
    own = boxes[is_own]
    middle = float(np.median(own[:, 1] + own[:, 3])) / 2
    found = _bars_beside(boxes, own[:, 2].max(), middle, (WIDEST_ADD_ON_GAP, WIDEST_ELEMENT / 2), module)
    return np.isin(np.arange(len(boxes)), found if len(found) in _BARS_OF_AN_ADD_ON else [])


def _to_right_end(boxes: np.ndarray, is_own: np.ndarray, module: float) -> np.ndarray:
    """Add the bars of the same height with which the tallest row goes on."""
    is_own = is_own.copy()
    heights = _heights(boxes)
    tallest = np.flatnonzero(is_own & (heights > heights[is_own].max() - _LIKE_HEIGHT * module))
    last = tallest[boxes[tallest, 2].argmax()]
    _, bottom, right, top = boxes[last]
    for number in _bars_beside(boxes, right, (bottom + top) / 2, (WIDEST_ELEMENT, WIDEST_ELEMENT), module):
        if abs(heights[number] - heights[last]) > _LIKE_HEIGHT * module:
            break
        is_own[number] = True
    return is_own


def _with_all_between(boxes: np.ndarray, is_own: np.ndarray, module: float, beyond_ends: float) -> np.ndarray:
    """Add every bar in the box round these, or up to so many modules beyond its ends."""
    slack = np.array([_SLACK + beyond_ends, _SLACK]) * module
    low = boxes[is_own, :2].min(axis=0) - slack
    high = boxes[is_own, 2:].max(axis=0) + slack
    is_inside = ((boxes[:, :2] >= low) & (boxes[:, 2:] <= high)).all(axis=1)
    return is_own | (is_inside & _is_bar(boxes, module))


def _with_rows_above(boxes: np.ndarray, is_own: np.ndarray, kind: Kind, gauge: Gauge) -> np.ndarray:
    """Add the rows that stand right on these bars, as in a stacked or a composite code.

    The digits of an EAN, which may be made of square pixels, lie on the side where its guard bars stick out.
    """
    own = boxes[is_own]
    module = gauge.module
    level = float(np.median(own[:, 3]))
    guards = np.count_nonzero(own[:, 3] > level + _GUARD_LENGTH * module)
    if kind == Kind.LINEAR and guards >= _FEWEST_GUARDS:
        return is_own
    left = own[:, 0].min()
    right = own[:, 2].max()
    is_near = (boxes[:, 2] > left - _OVERHANG * module) & (boxes[:, 0] < right + _OVERHANG * module)
    is_over = (boxes[:, 2] > left - module) & (boxes[:, 0] < right + module)
    is_bar = _is_bar(boxes, module)
    modules = (boxes[:, 2] - boxes[:, 0] + gauge.reduction) / module
    is_rule = (modules > WIDEST_ELEMENT) & (_heights(boxes) <= _THICKEST_RULE * module)
    fits = is_rule | (is_bar & (np.abs(modules - np.rint(modules)) < _OFF_WIDTH))
    is_own = is_own.copy()
    while True:
        y = level + _ROW_GAP * module
        is_met = (boxes[:, 1] <= y) & (boxes[:, 3] > y)
        is_in_row = is_met & is_over
        if not is_in_row.any() or fits[is_in_row].mean() < _MOST_OF_A_ROW:
            return is_own
        starts_here = boxes[:, 1] > level - _ROW_GAP * module
        is_own |= is_bar & (is_in_row | (is_met & is_near & starts_here))
        level = float(boxes[is_in_row, 3].min())
