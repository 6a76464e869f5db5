"""Cut a box along segments, on a grid that is fine enough for their crossings to keep their directions."""

from __future__ import annotations

import math

import numpy as np
import shapely

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points, run_starts
from vectortrap.geometry.polygons import GRID
from vectortrap.kernels.arrangement import Arrangement

#: The kernels are exact up to this many steps across. Crossings are rounded to at most so many parts of a `GRID` step.
_MOST_STEPS, _FINEST = 2**29, 256


def arrangement_in(box: Box) -> Arrangement:
    """Start an arrangement whose frame is this box, rounded to the grid."""
    left, bottom, right, top = (round(value * GRID) for value in box)
    width, height = max(right - left, 1), max(top - bottom, 1)
    parts = min(_FINEST, 2.0 ** math.floor(math.log2(_MOST_STEPS / max(width, height))))
    return Arrangement(complex(left, bottom) / GRID, GRID * parts, math.ceil(width * parts), math.ceil(height * parts))


def polygons_of(points: np.ndarray, ring: np.ndarray, region: np.ndarray) -> np.ndarray:
    """Make a polygon for each region of an arrangement, from the start, the ring and the region of every edge."""
    rings = shapely.linearrings(as_points(points), indices=ring)
    return np.asarray(shapely.polygons(rings, indices=region[run_starts(ring)]))
