"""The places where a code may lie: rows of long parallel sides, and fields of short ones that are alike."""

from __future__ import annotations

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.sides import SMALLEST_MODULE
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_complex, as_points, components, groups, ring_successors, run_starts
from vectortrap.geometry.bitmap import clusters
from vectortrap.geometry.polygons import polygon_parts, ring_vertices
from vectortrap.geometry.thinness import strip_width
from vectortrap.plain_data import plain_data

#: A row has the two sides of at least five bars, and a field more sides than any word has.
FEWEST_IN_ROW = 10
_FEWEST_IN_FIELD = 36
#: The largest QR code has fewer sides than this, even if each module is a shape.
_MOST_IN_FIELD = 70_000
#: In points: how far a side may lie off its line. A line has so many.
_OFF_LINE = 0.04
_FEWEST_IN_LINE = 3
#: Modules are exactly alike, unlike the dots of a vignette: this share of their sides differ by less than this share.
_MANY = 0.45
_EXACTLY = 0.012
#: A screen has at least so many gaps, and those at these two quantiles are alike.
_FEWEST_IN_SCREEN = 300
_USUAL_AND_WIDE = (0.7, 0.98)
#: In points: the shortest bar, the widest bar or module, and by how much level ends may differ.
_SHORTEST_BAR = 2.5
_WIDEST = 30.0
_LEVEL = 0.4
#: In points: sides that lie closer than this are one edge, as where two modules abut.
_ONE_EDGE = 0.1
#: Bars are at least this many times as long as their edges are apart, which the stems of type are not.
_SLENDER = 3.3
#: The widths in a row differ by at least this share, unless it is a hatching.
_UNEVEN = 0.3
#: This share of the ends of a row must be level.
_MOST = 0.6
#: In radians. Directions are counted from an odd one, so that upright bars do not fall on both sides of the seam.
_PARALLEL = 0.01
_SEAM = 0.3137
_SAME_DIRECTION = 0.05
#: Sides are of one length if their logarithms lie in neighbouring steps of this size.
_LENGTH_STEP = 0.07
#: In sides of one length: how long a field is at least each way, and how many it has for each square of that size.
_LEAST_FIELD = 3.9
_LEAST_DENSITY = 0.12
_MOST_DENSITY = 6
#: In grains: the mean width in a row is no greater, as it is between the rules of a table; and no one gap is.
_SPARSEST = 7
_WIDEST_GAP = 32
#: How far the next part of a code may lie: in mean widths of a row's bars, and in sides of a field.
_ROW_REACH = 4.5
_FIELD_REACH = 2
#: In grains: the start pattern of a PDF417 is this far from its modules at most.
_MARGIN = 24
#: In grains: longer sides amid finer ones belong to a drawing.
_TALLEST_ROW = 12
#: The share of widths that are narrower than the grain.
_FINEST = 0.1
#: Of an outline: the share that must run in one direction or square to it.
_ALIGNED = 0.5
#: A picture of round modules is this nearly square, and has so many outlines.
NEARLY_SQUARE = 0.85
_FEWEST_OUTLINES = 12
#: In grains: the mean width of a code's bars is no more than this.
_MEAN_BAR = 3.5
#: An outline that fills this share of the rectangle round it lies as that does.
_FILLED = 0.93
#: An outline with more corners is a halftone, or a page of scanned type.
MOST_CORNERS = 100_000


@plain_data
class Candidate:
    #: The points, as x + iy, that gave it away.
    points: np.ndarray
    #: The direction of one of its sides, of length 1.
    turn: complex
    #: In points: about the width of its finest bars, and how far another part of the same code may lie.
    grain: float
    reach: float
    #: The share of its `area` that its parts take, if it was joined from several.
    share: float = 1.0

    @cached_property
    def _upright_box(self) -> Box:
        return affine.box_round(as_points(self.points / self.turn))

    def area(self, margin: float = 0.0) -> Geometry:
        box = shapely.box(*affine.padded(self._upright_box, margin))
        return shapely.polygons(as_points(as_complex(shapely.get_coordinates(box)) * self.turn))

    @property
    def window(self) -> Geometry:
        """All that the code may cover."""
        return self.area(self.reach + _MARGIN * self.grain)


def candidates_among(sides: np.ndarray) -> list[Candidate]:
    """`sides` has the two ends of each side of one colour, as x + iy. The best candidates come first."""
    found = _joined([*_rows(sides), *_fields(sides)])
    return sorted(found, key=lambda each: -len(each.points))


def candidate_in(area: Geometry, must_be_square: bool) -> Candidate | None:
    """Take the whole outline of a stencil or a picture. If it `must_be_square`, so must its sides or its frame be."""
    if not area.area or shapely.get_num_coordinates(area) > MOST_CORNERS:
        return None
    thickness = float(strip_width(area.area, area.length))
    if not SMALLEST_MODULE <= thickness <= _WIDEST:
        return None
    # A code that is turned within its pixels has steps along its bars.
    corners, ring, _ = ring_vertices(polygon_parts(shapely.simplify(area, thickness / 3, preserve_topology=False))[0])
    if len(corners) < 2 * FEWEST_IN_ROW:
        return None
    turn = _direction(corners[ring_successors(ring)] - corners)
    hull = shapely.convex_hull(area)
    points = as_complex(shapely.get_coordinates(hull))
    short, long = sorted(_sides_of_frame(points), key=abs)
    may_be_dots = abs(short) > NEARLY_SQUARE * abs(long) and ring[-1] >= _FEWEST_OUTLINES
    if must_be_square and turn is None and not may_be_dots:
        return None
    if turn is None or hull.area > _FILLED * abs(short) * abs(long):  # its frame is surer than its small sides
        turn = long / abs(long)
    return Candidate(points, turn, thickness / _MEAN_BAR, 0.0)


def _direction(steps: np.ndarray) -> complex | None:
    """Give the direction that most of these sides have or are square to, if there is one."""
    length = np.abs(steps)
    fourfold = np.exp(4j * np.angle(steps)) * length
    mean = fourfold.sum()
    if abs(mean) < _ALIGNED / 2 * length.sum():
        return None
    for slack in (4 * _SAME_DIRECTION, _SAME_DIRECTION):
        is_aligned = np.abs(np.angle(fourfold * mean.conjugate())) < 4 * slack
        mean = (fourfold * length)[is_aligned].sum()
    if length[is_aligned].sum() < _ALIGNED * length.sum():
        return None
    return complex(np.exp(1j * np.angle(mean) / 4))


def _sides_of_frame(points: np.ndarray) -> list[complex]:
    """Give two sides of the smallest rectangle round some points."""
    frame = shapely.oriented_envelope(shapely.multipoints(as_points(points)))
    corners = np.resize(as_complex(shapely.get_coordinates(frame)), 3)
    return list(np.diff(corners).tolist())


def _runs(breaks: np.ndarray) -> list[slice]:
    """Those that are long enough for a row. `breaks` says after which items one ends."""
    ends = np.concatenate(([0], np.flatnonzero(breaks) + 1, [len(breaks) + 1]))
    return [slice(ends[at], ends[at + 1]) for at in np.flatnonzero(np.diff(ends) >= FEWEST_IN_ROW).tolist()]


def _alike(values: np.ndarray, step: float, fewest: int) -> Iterator[np.ndarray]:
    """Give the indices of each lot of values that lie within two steps. A lot may come twice."""
    order = np.argsort(values, kind="stable")
    steps = np.floor(values[order] / step)
    starts = run_starts(steps)
    ends = np.searchsorted(steps, steps[starts] + 1, "right")
    is_wanted = (ends - starts >= fewest) & (np.diff(ends, prepend=0) > 0)
    return (order[start:end] for start, end in zip(starts[is_wanted].tolist(), ends[is_wanted].tolist(), strict=True))


def _rows(sides: np.ndarray) -> Iterator[Candidate]:
    sides = sides[np.abs(sides[:, 1] - sides[:, 0]) >= _SHORTEST_BAR]
    angle = (np.angle(sides[:, 1] - sides[:, 0]) + _SEAM) % np.pi - _SEAM
    for parallel in _alike(angle, _PARALLEL, FEWEST_IN_ROW):
        turn = complex(np.exp(1j * np.median(angle[parallel]))) / 1j
        upright = sides[parallel] / turn
        x = upright.real.mean(axis=1)
        low, high = np.sort(upright.imag, axis=1).T
        # Guard bars are longer than the rest, but all are level at one end.
        for level in (lot for ends in (low, high) for lot in _alike(ends, _LEVEL, FEWEST_IN_ROW)):
            level = level[np.argsort(x[level])]
            widest_space = np.minimum((high - low)[level[1:]], _WIDEST * _ROW_REACH)
            for run in _runs(np.diff(x[level]) > widest_space):
                row = level[run]
                # A few bars can be level at one end by chance.
                needed = any if len(row) >= 2 * FEWEST_IN_ROW else all
                if needed(map(_are_level, (low[row], high[row]))):
                    yield from _rows_at(x[row], _median(low[row]), _median(high[row]), turn)


def _are_level(ends: np.ndarray) -> bool:
    """Tell whether most are so exactly, and not only by the chance of a crowded page."""
    is_level = np.abs(ends - _median(ends)) < _ONE_EDGE / 2
    return bool(np.count_nonzero(is_level) > _MOST * (len(ends) - 1))


def _median(few: np.ndarray) -> float:
    """A page of type asks this thousands of times, and numpy's takes ten times as long on so few."""
    return float(statistics.median(few.tolist()))


def _rows_at(x: np.ndarray, bottom: float, top: float, turn: complex) -> Iterator[Candidate]:
    """`x` has the place of each edge, in order."""
    x = x[np.append(True, np.diff(x) > _ONE_EDGE)]
    if len(x) < FEWEST_IN_ROW:
        return
    grain = max(float(np.quantile(np.diff(x), _FINEST)), SMALLEST_MODULE)
    for edges in (x[run] for run in _runs(np.diff(x) > _WIDEST_GAP * grain)):
        widths = np.diff(edges)
        usual = float(widths.mean())
        is_hatching = max(np.ptp(widths[::2]), np.ptp(widths[1::2])) < _UNEVEN * usual
        if not is_hatching and usual <= min((top - bottom) / _SLENDER, _SPARSEST * grain, _WIDEST):
            points = np.concatenate((edges + 1j * bottom, edges + 1j * top)) * turn
            yield Candidate(points, turn, grain, _ROW_REACH * usual)


def _fields(sides: np.ndarray) -> Iterator[Candidate]:
    length = np.abs(sides[:, 1] - sides[:, 0])
    is_short = (length >= SMALLEST_MODULE) & (length <= _WIDEST)
    sides = sides[is_short]
    length = length[is_short]
    middle = sides.mean(axis=1)
    for alike in _alike(np.log(length), _LENGTH_STEP, _FEWEST_IN_FIELD):
        size = float(np.median(length[alike]))
        x, y = (as_points(middle[alike]) * (2 / size)).astype(int).T
        for near in clusters(y - y.min(), x - x.min()):
            if _FEWEST_IN_FIELD <= len(near) <= _MOST_IN_FIELD and (found := _field(sides[alike[near]], size)):
                # In a stacked code these may be the rows' heights, and the bars are finer.
                inside = length[shapely.intersects_xy(found.area(size), as_points(middle))]
                grain = float(np.quantile(inside, _FINEST))
                if size <= _TALLEST_ROW * grain:
                    yield replace(found, grain=grain)


def _field(sides: np.ndarray, size: float) -> Candidate | None:
    points = sides.ravel()
    length = np.abs(sides[:, 1] - sides[:, 0])
    if np.mean(np.abs(length / np.quantile(length, 0.5, method="lower") - 1) < _EXACTLY) < _MANY:
        return None
    turn = _direction(sides[:, 1] - sides[:, 0])
    if turn is None:
        long = max(_sides_of_frame(points), key=abs)
        turn = long / abs(long)
    width, height = np.ptp(as_points(points / turn), axis=0) / size
    if min(width, height) < _LEAST_FIELD or not _LEAST_DENSITY <= len(sides) / (width * height) <= _MOST_DENSITY:
        return None
    middles = sides.mean(axis=1) / turn
    # Data stands in lines, as a scatter does not, and has uneven gaps, as a screen has not.
    lined = [gaps for gaps in map(_gaps_in_lines, (middles, middles * 1j)) if gaps is not None]
    if not lined or all(map(_is_screen, lined)):
        return None
    return Candidate(points, turn, size, _FIELD_REACH * size)


def _gaps_in_lines(middles: np.ndarray) -> np.ndarray | None:
    """None unless most of the points stand in level lines."""
    middles = middles[np.argsort(middles.imag)]
    line = np.cumsum(np.diff(middles.imag, prepend=middles.imag[0]) > _OFF_LINE)
    starts = run_starts(line)
    counts = np.bincount(line)
    is_thin = middles.imag[starts + counts - 1] - middles.imag[starts] <= 3 * _OFF_LINE
    if counts[is_thin & (counts >= _FEWEST_IN_LINE)].sum() < len(middles) / 2:
        return None
    order = np.lexsort((middles.real, line))
    gaps = np.diff(middles.real[order])[np.diff(line[order]) == 0]
    return np.asarray(gaps[gaps > _OFF_LINE])


def _is_screen(gaps: np.ndarray) -> bool:
    if len(gaps) < _FEWEST_IN_SCREEN:
        return False
    usual, wide = np.quantile(gaps, _USUAL_AND_WIDE)
    return bool(wide < (1 + _UNEVEN) * usual)


def _joined(found: Sequence[Candidate]) -> Iterator[Candidate]:
    """Make one of those that lie the same way and reach each other, as an add-on does its code."""
    if not found:
        return
    areas = [each.area(each.reach) for each in found]
    turns = np.array([each.turn for each in found])
    first, second = shapely.STRtree(areas).query(areas, "intersects")
    is_same_way = np.abs(np.angle((turns[first] / turns[second]) ** 4)) < 4 * _SAME_DIRECTION
    for numbers in groups(components(len(found), first[is_same_way], second[is_same_way])):
        parts = [found[number] for number in numbers.tolist()]
        # Long sides give the direction most exactly.
        longest = max(parts, key=lambda part: part.reach)
        points = np.concatenate([part.points for part in parts])
        whole = replace(longest, points=points, grain=min(part.grain for part in parts))
        yield replace(whole, share=shapely.union_all([part.area() for part in parts]).area / whole.area().area)
