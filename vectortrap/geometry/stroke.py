"""The area that a pen covers. Clipper's offsetting has no bevel and squares off a mitre past its limit."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.path import Path
from vectortrap.geometry.polygons import rings_of_area
from vectortrap.geometry.tolerances import FLATNESS, THINNEST_LINE
from vectortrap.kernels.stroking import Stroker
from vectortrap.plain_data import plain_value

BUTT, ROUND, SQUARE = 0, 1, 2
MITRE, BEVEL = 0, 2
#: A shorter path is quickly stroked, whatever its shape.
_MANY_STEPS = 100
#: In points: GEOS smooths a line by a hundredth of the radius before it sweeps it, which must stay within `TOUCHING`.
_WIDEST_SWEPT = 3.0
#: GEOS sweeps a tangled line ten times as quickly in parts of so many steps as it does whole.
_STEPS_AT_ONCE = 16
#: The points of a subpath as x + iy, and whether it is closed.
Line = tuple[list[complex], bool]


@plain_value
class Pen:
    width: float = 1.0
    cap: int = BUTT
    join: int = MITRE
    mitre_limit: float = 10.0
    dashes: tuple[float, ...] = ()
    phase: float = 0.0


def stroke_bounds(path: Path, pen: Pen, matrix: Matrix) -> Box:
    has_mitres = pen.join == MITRE and len(path.verbs) > 2 and not path.is_box()
    reach = (
        max(pen.width * affine.magnification(matrix), THINNEST_LINE)
        / 2
        * max(1.5, pen.mitre_limit if has_mitres else 0)
    )
    return affine.padded(affine.transformed_box(matrix, path.bounds()), reach)


def dash_count(path: Path, pen: Pen) -> float:
    """At least as many dashes as the stroke has."""
    lines = path.flattened(math.inf if "c" not in path.verbs else max(sum(pen.dashes), FLATNESS))
    length = sum(abs(b - a) for line, closed in lines for a, b in pairwise(line + line[:closed]))
    return length / sum(pen.dashes) * len(pen.dashes) / 2


def stroke_rings(path: Path, pen: Pen, matrix: Matrix) -> np.ndarray:
    """Outline a stroke in rings for the non-zero rule. `matrix` maps `path` and `pen` to the page."""
    scale = affine.magnification(matrix)
    radius, tolerance = max(pen.width, THINNEST_LINE / scale) / 2, FLATNESS / scale
    if _may_be_swept(path, pen, radius * scale) and _is_tangled(lines := path.flattened(tolerance), pen, radius):
        swept = _swept(lines, radius, tolerance)
        return rings_of_area(shapely.transform(swept, lambda points: affine.apply(matrix, points)))
    stroker = Stroker(radius, tolerance, pen.cap, pen.join, pen.mitre_limit)
    return stroker.outline(path.verbs, path.numbers, pen.dashes, pen.phase, tuple(matrix))


def _may_be_swept(path: Path, pen: Pen, radius_on_page: float) -> bool:
    return pen.join == ROUND and not pen.dashes and len(path.verbs) >= _MANY_STEPS and radius_on_page <= _WIDEST_SWEPT


def _is_tangled(lines: list[Line], pen: Pen, radius: float) -> bool:
    """Tell whether a round pen is wider than most steps of its path are long, as it is round roughened type.

    The joins then cross each other hundreds of times, which costs far more than finding their outline first.
    """
    if not all(len(line) > 1 and (is_closed or pen.cap == ROUND) for line, is_closed in lines):
        return False
    return bool(np.median(np.concatenate([np.abs(np.diff(line)) for line, _ in lines])) < radius / 2)


def _swept(lines: list[Line], radius: float, tolerance: float) -> Geometry:
    """Give all that lies within the radius of some lines."""
    whole = [as_points(np.array(line + line[:is_closed])) for line, is_closed in lines]
    courses = [
        shapely.linestrings(points[first : first + _STEPS_AT_ONCE + 1])
        for points in whole
        for first in range(0, len(points) - 1, _STEPS_AT_ONCE)
    ]
    steps = math.ceil(math.pi / 4 * math.sqrt(radius / (2 * tolerance)))
    return shapely.union_all(shapely.buffer(courses, radius, quad_segs=max(steps, 2)))
