"""Cut a box along segments, on a grid that is fine enough for their crossings to keep their directions."""

from __future__ import annotations

import math

import numpy as np
import shapely

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points, ring_successors, run_starts
from vectortrap.geometry.polygons import GRID
from vectortrap.kernels.arrangement import Arrangement
from vectortrap.limits import TooIntricate, most_crossings

#: The kernels are exact up to this many steps across. Crossings are rounded to at most so many parts of a `GRID` step.
_MOST_STEPS, _FINEST = 2**29, 256


def arrangement_in(box: Box) -> Arrangement:
    """Start an arrangement whose frame is this box, rounded to the grid."""
    left, bottom, right, top = (round(value * GRID) for value in box)
    width, height = max(right - left, 1), max(top - bottom, 1)
    parts = min(_FINEST, 2.0 ** math.floor(math.log2(_MOST_STEPS / max(width, height))))
    return Arrangement(complex(left, bottom) / GRID, GRID * parts, math.ceil(width * parts), math.ceil(height * parts))


def cut(faces: Arrangement, segments: int, may_split: bool = False) -> None:
    """Cut an arrangement that has been given so many segments.

    Raises TooIntricate beyond the limits, and sooner if the caller `may_split` its box.
    """
    if not faces.cut(most_crossings(segments, may_split)):
        raise TooIntricate("its outlines cross too often for --max-memory-mb and --max-page-seconds")


def labelled_polygons(faces: Arrangement, label: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Join the faces that touch and have the same `label`. Returns the polygons and labels that are not 0."""
    region_of_face, corners, ring, region, _ = faces.regions(label.astype(np.int64))
    label_of_region = np.zeros(region[-1] + 1, int)
    label_of_region[region_of_face] = label
    is_wanted = label_of_region[region] > 0
    if not is_wanted.any():
        return np.zeros(0, object), np.zeros(0, int)
    ring, region = (np.cumsum(np.diff(each[is_wanted], prepend=-1) != 0) - 1 for each in (ring, region))
    return polygons_of(corners[is_wanted], ring, region), label_of_region[label_of_region > 0]


def polygons_of(points: np.ndarray, ring: np.ndarray, region: np.ndarray) -> np.ndarray:
    """Make a polygon for each region of an arrangement, from the start, the ring and the region of every edge."""
    rings = shapely.linearrings(as_points(points), indices=ring)
    return np.asarray(shapely.polygons(rings, indices=region[run_starts(ring)]))


def region_areas(points: np.ndarray, ring: np.ndarray, region: np.ndarray) -> np.ndarray:
    """Measure the regions that `polygons_of` would make."""
    start = points - points[run_starts(region)][region]
    return np.bincount(region, (start.conj() * start[ring_successors(ring)]).imag) / 2
