"""A quick look into an image, along a few lines across each square of it: where would a slip open gaps?

It also tells line art and flattened artwork, whose edges lie between flat colours, from a photograph.
"""

from __future__ import annotations

import math

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.ink.inks import tint_density
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.model.account import SQUARE
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.gaps import ways_of_opening
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.account.estimates import squares_of
from vectortrap.trappers.protocol import DIRECTIONS

#: Each square gets from two to six lines each way, as many as so many samples allow for.
_FEWEST_LINES = 2
_MOST_LINES = 6
_SAMPLES = 200_000
_SAMPLES_AT_ONCE = 50_000
#: An edge of any direction crosses a grid of lines this often, for each spacing of its length.
_CROSSINGS_PER_SPACING = 4 / math.pi
#: From one sample to the next, a flat colour changes by no more than this. JPEG leaves that much noise.
_FLAT = 0.013
#: In line art, this share of the edges has flat colour on both sides, and this share of a square is flat.
_MOSTLY_CRISP = 0.5
_MOSTLY_FLAT = 0.5
#: A photograph none of whose squares has more gaps on its lines than this has only grain, and no open edge.
_GRAIN = 1
#: In points. A larger pixel is a square of flat colour, whose sides are edges. It is too coarse for line art.
_LONGEST_STEP = 2.0
#: Samples beyond each end of a line, to see what lies on the two sides of an edge there.
_BEYOND = 3
#: The lines lie a little off round numbers, where the edges of artwork would run along them.
_OFF_CENTRE = 0.47


@plain_data
class Scan:
    """Every array has a row for each square."""

    boxes: np.ndarray
    #: About how many points of edge a slip would open, and on how many of its sides.
    open_length: np.ndarray
    ways: np.ndarray
    #: Whether it is line art, in which inks trade places or may do so just beside it.
    is_line_art: np.ndarray


def scan(colour: Colour, area: Geometry, rules: Rulebook) -> Scan:
    """Look into the `area` in which a colour that is an image shows."""
    boxes = np.array(squares_of(area)).reshape(-1, 4)
    pixel = min(colour.pixel or 0, _LONGEST_STEP)
    step = min(max(rules.usual_width, pixel), SQUARE)
    along = step * np.arange(-_BEYOND, math.ceil(SQUARE / step) + _BEYOND + 1)
    lines = int(np.clip(_SAMPLES / (2 * len(along) * len(boxes)), _FEWEST_LINES, _MOST_LINES))
    across = SQUARE * (np.arange(lines) + _OFF_CENTRE) / lines
    level = along + 1j * across[:, None]
    in_square = np.vstack((level, 1j * level.conj()))
    corners = as_complex(np.floor((boxes[:, :2] + boxes[:, 2:]) / 2 / SQUARE) * SQUARE)
    lots = np.array_split(corners, math.ceil(len(corners) * in_square.size / _SAMPLES_AT_ONCE))
    counts = [_counts(colour, area, lot[:, None, None] + in_square, rules) for lot in lots if len(lot)]
    trades, gaps, ways, crisp, flat_share = np.hstack(counts)

    is_artwork = crisp.sum() >= _MOSTLY_CRISP * trades.sum()
    with_trades = shapely.STRtree(shapely.box(*boxes[trades > 0].T))
    is_near_trade = np.isin(np.arange(len(boxes)), with_trades.query(shapely.box(*boxes.T))[0])
    per_crossing = SQUARE / lines / _CROSSINGS_PER_SPACING
    is_fine = (colour.pixel or 0) <= _LONGEST_STEP
    is_line_art = is_artwork & is_fine & is_near_trade & (flat_share >= _MOSTLY_FLAT)
    if not is_artwork and gaps.max() <= _GRAIN:
        gaps = np.zeros_like(gaps)
    return Scan(boxes, gaps * per_crossing, ways / np.maximum(gaps, 1), is_line_art)


def _counts(colour: Colour, area: Geometry, points: np.ndarray, rules: Rulebook) -> np.ndarray:
    """Sample some squares. `points` are x + iy, by square, line and place along it.

    Returns five rows, by square: how often inks trade places; how often a slip would open a gap, and on how many sides
    in all; how often a trade has flat colour on both sides; and the share of all steps that are flat.
    """
    plates = rules.plates
    tints = composite(colour.stack, as_points(points), plates).astype(np.float32)[:, plates.trapped]
    change = np.diff(np.moveaxis(tints.reshape(*points.shape, -1), -1, 0), axis=-1)
    rise = change.max(axis=0)
    fall = -change.min(axis=0)
    is_flat = np.maximum(rise, fall) <= _FLAT
    square, line, place = np.nonzero(np.minimum(rise, fall)[..., _BEYOND:-_BEYOND] >= LEAST_STEP)
    place += _BEYOND

    shows = np.ones(len(place), bool)
    for end in (points[square, line, place], points[square, line, place + 1]):
        shows &= shapely.contains_xy(area, end.real, end.imag)
    square = square[shows]
    line = line[shows]
    place = place[shows]

    first = np.ravel_multi_index((square, line, place), points.shape)
    sides = tint_density(tints[[first, first + 1]], plates.density[plates.trapped])
    is_crisp = is_flat[square, line, place - 2] & is_flat[square, line, place + 2]
    ways = ways_of_opening(*sides)
    rows = np.flatnonzero(ways)
    middles = (points.ravel()[first[rows]] + points.ravel()[first[rows] + 1]) / 2
    ways[rows] = ways_of_opening(sides[0, rows], sides[1, rows], _lightest_round(middles, colour, rules))
    counts = (np.bincount(square, each, len(points)) for each in (None, ways > 0, ways, is_crisp))
    return np.array([*counts, is_flat.mean(axis=(1, 2))])


def _lightest_round(points: np.ndarray, colour: Colour, rules: Rulebook) -> np.ndarray:
    """Give the least density within a slip of each point. A gap that is no lighter than that passes for detail."""
    if not len(points):
        return np.zeros(0)
    ring = rules.usual_width * DIRECTIONS
    tints = composite(colour.stack, as_points((points[:, None] + ring).ravel()), rules.plates)
    return np.asarray(rules.plates.darkness(tints).reshape(len(points), -1).min(axis=1))
