"""QR and Data Matrix codes, by the patterns with which a scanner finds them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.symbol import Symbol
from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.polygons import polygon_parts

#: In points: modules this close are joined, and a module is at least this large.
_JOINING, SMALLEST_MODULE = 0.04, 0.3
#: A finder is a square frame one module thick. The centres of two lie at least and at most this far apart.
_FINDER, _NEAREST, _FARTHEST = 7, 14, 170
_FINDER_FILL = (0.4, 0.62)
_QR_QUIET, _DATA_MATRIX_QUIET = 4, 2
_FEWEST_TICKS, _TRACK_SAMPLES = 8, 1500
_ALIKE = 0.04
_MOST_NEIGHBOURS = 12


def matrix_codes(areas: Sequence[Geometry]) -> Iterator[Symbol]:
    """`areas` are square-cornered, and of one colour."""
    inked = shapely.union_all(shapely.buffer(areas, _JOINING, join_style="mitre"))
    parts = shapely.simplify(polygon_parts(inked)[0], 2 * _JOINING)
    shapely.prepare(inked)
    yield from _qr_codes(parts, inked)
    for part in parts[shapely.get_num_coordinates(parts) > 2 * _FEWEST_TICKS]:
        yield from _data_matrix(part, inked)


def _qr_codes(parts: np.ndarray, inked: Geometry) -> Iterator[Symbol]:
    """Three finders of one size lie at three corners of a square, with their sides along its own."""
    frames = parts[shapely.get_num_interior_rings(parts) == 1]
    shells = shapely.polygons(shapely.get_exterior_ring(frames))
    side, fill = np.sqrt(shapely.area(shells)), shapely.area(frames) / shapely.area(shells)
    is_square = np.abs(shapely.length(shells) / 4 - side) < _ALIKE / 4 * side
    chosen = is_square & (fill > _FINDER_FILL[0]) & (fill < _FINDER_FILL[1])
    points, side = shapely.centroid(shells[chosen]), side[chosen]
    centres, tree, taken = as_complex(shapely.get_coordinates(points)), shapely.STRtree(points), set[int]()
    candidates = []
    for corner, module in enumerate((side / _FINDER).tolist()):
        near = tree.query(points[corner], "dwithin", _FARTHEST * module)
        near = near[(np.abs(side[near] / side[corner] - 1) < _ALIKE) & (near != corner)]
        near = near[np.argsort(np.abs(centres[near] - centres[corner]))[:_MOST_NEIGHBOURS]]
        for first, second in combinations(near.tolist(), 2):
            across, up = centres[first] - centres[corner], centres[second] - centres[corner]
            if abs(across) > (_NEAREST - 1) * module and abs((up / across) ** 2 + 1) < _ALIKE:
                candidates.append((abs(across), {corner, first, second}, centres[corner], across, up, module))
    # On a sheet of codes the finders of neighbours make squares too, but without a timing pattern between them.
    for span, finders, centre, across, up, module in sorted(candidates, key=lambda each: each[0]):
        step, rise = across * module / span, up * module / span
        if not finders & taken and _ticks(inked, centre + 3 * rise + 3.6 * step, across - 7.2 * step, 5):
            taken |= finders
            corner, quiet = centre - _FINDER / 2 * (step + rise), _QR_QUIET * module
            yield Symbol("QR", corner, across + _FINDER * step, up + _FINDER * rise, (quiet, quiet), module)


def _data_matrix(part: Geometry, inked: Geometry) -> Iterator[Symbol]:
    """Two solid sides meet at a corner, and along the other two the modules are dark and light in turn."""
    corners = as_complex(shapely.get_coordinates(part.exterior))[:-1]
    onward, back = np.roll(corners, -1) - corners, np.roll(corners, 1) - corners
    at = (np.abs(onward) * np.abs(back)).argmax()
    corner, across, up = corners[at], onward[at], back[at]
    if min(abs(across), abs(up)) < _FEWEST_TICKS * SMALLEST_MODULE or abs(np.cos(np.angle(up / across))) > _ALIKE:
        return
    tracks = [
        (corner + side * (1 - SMALLEST_MODULE / 2 / abs(side)), along) for side, along in ((up, across), (across, up))
    ]
    ticks = [_ticks(inked, start, along, _FEWEST_TICKS) for start, along in tracks]
    if all(ticks):
        module = abs(across) / ticks[0]
        yield Symbol("Data Matrix", corner, across, up, (_DATA_MATRIX_QUIET * module,) * 2, module)


def _ticks(inked: Geometry, start: complex, along: complex, fewest: int) -> int:
    """How many equal stretches, dark and light in turn, a line runs through. 0 if unequal, or under `fewest`."""
    shares = (np.arange(_TRACK_SAMPLES) + 0.5) / _TRACK_SAMPLES
    dark = shapely.intersects_xy(inked, as_points(start + along * shares))
    runs = np.diff(np.flatnonzero(np.diff(dark, prepend=~dark[0], append=~dark[-1])))
    runs = runs[runs > runs.max() / 8]  # the line may start a hair outside its first module
    return len(runs) if len(runs) >= fewest and runs.max() < 2 * runs.min() else 0
