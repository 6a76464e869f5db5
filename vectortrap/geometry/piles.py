"""Outlines that are drawn over themselves again and again, made as cheap as if they were drawn once."""

from __future__ import annotations

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points, flags, row_numbers
from vectortrap.geometry.cutting import arrangement_in, labelled_polygons
from vectortrap.geometry.polygons import GRID, rings_of_area
from vectortrap.geometry.tolerances import SAME_OUTLINE, SAME_PLACE, TOUCHING
from vectortrap.kernels.arrangement import Arrangement
from vectortrap.kernels.cover import Cover
from vectortrap.kernels.guards import piles
from vectortrap.limits import beyond_any_page

#: Segments are a pile if each lies on so many others on average. The objects of a real job have reached 100.
_DEPTH_IN_ONE_SHAPE, DEPTH_AMONG_SHAPES = 32, 160
#: Fewer pairs than this cost little as they are.
_FEWEST_PAIRS = 50_000
_MOST_CROSSINGS = 1_000_000
_CELLS_ACROSS = 256
#: These two are multiples of the distance to within which a pile is traced.
#: The colour of a face is looked up at least this far from its sides.
CLEAR_OF_TRACING = 1.25
_WIDEST_SHRED = 3


def is_piled(starts: np.ndarray, ends: np.ndarray, depth: int) -> bool:
    most_pairs = max(_FEWEST_PAIRS, depth * len(starts))
    return _could_be_piled(starts) and piles.is_piled(starts, ends, SAME_OUTLINE, most_pairs)


def _could_be_piled(points: np.ndarray) -> bool:
    return len(points) ** 2 > _FEWEST_PAIRS


def in_one_place(boxes: np.ndarray) -> np.ndarray:
    """Count for each box, which is a row, how many have about the same four sides."""
    place = row_numbers(np.rint(boxes / SAME_PLACE) + 0.0)  # adding turns -0 into 0
    return np.asarray(np.bincount(place)[place])


def cell_depths(boxes: np.ndarray, frame: Box, cell: float) -> np.ndarray:
    """Count the boxes that reach into each square cell of a frame, by row from the foot and by column."""
    size = np.ceil(np.subtract(frame[2:], frame[:2]) / cell).astype(int)
    left, bottom = np.clip(np.floor((boxes[:, :2] - frame[:2]) / cell), 0, size).astype(int).T
    right, top = np.clip(np.ceil((boxes[:, 2:] - frame[:2]) / cell), 0, size).astype(int).T
    # Each box is marked at its corners, and summing along the rows and the columns fills it in.
    corners = np.zeros(size[::-1] + 1, int)
    for rows, columns, sign in ((bottom, left, 1), (bottom, right, -1), (top, left, -1), (top, right, 1)):
        np.add.at(corners, (rows, columns), sign)
    return np.asarray(corners.cumsum(axis=0).cumsum(axis=1)[:-1, :-1])


def depth_at_middles(boxes: np.ndarray) -> np.ndarray:
    """Count for each box about how many lie over its middle."""
    frame = affine.padded(affine.box_round(boxes.reshape(-1, 2)), 1)
    cell = max(frame[2] - frame[0], frame[3] - frame[1]) / _CELLS_ACROSS
    column, row = (((boxes[:, :2] + boxes[:, 2:]) / 2 - frame[:2]) / cell).astype(int).T
    return np.asarray(cell_depths(boxes, frame, cell)[row, column])


def traced_once(starts: np.ndarray, ends: np.ndarray, near: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give the two ends of some lines that stay `near` these segments, and the segment that each is a part of."""
    tracing = piles.Tracing(near)
    tracing.follow(starts, ends)
    return tracing.lines()


def without_piles(rings: np.ndarray, even_odd: bool = False) -> np.ndarray:
    """If these rings lie in a pile, give the plain outline of what they fill. It holds for both fill rules."""
    if not _could_be_piled(rings):
        return rings
    sides = np.flatnonzero(np.abs(np.diff(rings)) > 0)
    starts, ends = rings[sides], rings[sides + 1]
    if not is_piled(starts, ends, _DEPTH_IN_ONE_SHAPE):
        return rings
    box = affine.padded((*as_points(starts).min(axis=0), *as_points(starts).max(axis=0)), 1)
    # A far vertex would make the grid coarse.
    box = affine.overlap(box, affine.round_origin(beyond_any_page()))
    if affine.is_empty(box):
        return rings
    for near in (SAME_OUTLINE, TOUCHING):
        faces = arrangement_in(box)
        faces.add(*traced_once(starts, ends, near)[:2])
        if faces.cut(_MOST_CROSSINGS):
            return _outline_of_filled(faces, near, _cover_of(rings, even_odd, box))
    return rings  # the copies are too far apart to be taken for one, so the tiles cut along them all


def _outline_of_filled(faces: Arrangement, near: float, cover: Cover) -> np.ndarray:
    probes = faces.probes(CLEAR_OF_TRACING * near)
    # A RIP paints every pixel that a shape touches, so the shreds between the copies print as one with it.
    is_filled = np.zeros(len(probes), bool)
    is_filled[faces.slivers(np.arange(len(probes)), _WIDEST_SHRED * near, crosses_bridges=True)[0]] = True
    is_filled[~is_filled] = cover.tops(probes[~is_filled])[:, 0] == 0
    return rings_of_area(labelled_polygons(faces, is_filled)[0])


def _cover_of(rings: np.ndarray, even_odd: bool, box: Box) -> Cover:
    cover = Cover(box[1], box[3])
    cover.set_shapes(rings, np.array([[0, len(rings)]]), np.zeros(1, complex), flags(np.array([even_odd])), GRID)
    hides, in_mask = flags(np.array([True])), flags(np.array([False]))
    cover.set_marks(np.array([box]), np.array([0, 1]), np.array([0]), hides, in_mask)
    return cover
