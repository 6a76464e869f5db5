"""Bitmaps: the outline of their set pixels, and what lies near each pixel."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Matrix
from vectortrap.geometry.arrays import as_complex, as_points, components, groups, is_among, ring_successors
from vectortrap.geometry.cutting import cut, labelled_polygons
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import EMPTY, ring_vertices, side_by_side, valid
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.kernels.arrangement import Arrangement

_MOST_SIDES = 1_500_000
#: Pixels smaller than this many points are below any plate's resolution, so their steps are smoothed.
_FINE_PIXEL = 0.1
#: In pixels.
_SMALLEST_STEP = 0.4
_CELL = 8
#: The steps of the grid to a pixel, when its outline is traced.
_STEPS = 8


def runs_of(bits: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each run of set pixels in a row: the row, its first column, and the column after its last."""
    changes = np.flatnonzero(np.diff(bits, prepend=False, append=False))  # far quicker than by row and column
    row, column = np.divmod(changes, bits.shape[1] + 1)
    return row[::2], column[::2], column[1::2]


def pixel_outline(bits: np.ndarray, corner: np.ndarray, pixel: np.ndarray | float) -> Outline:
    """Give a box for each run of set pixels. The first row is the lowest, and starts at `corner`."""
    row, first, last = runs_of(bits)
    return Outline.of_boxes(np.column_stack((first, row, last, row + 1)).reshape(-1, 2) * pixel + corner)


def _sides(bits: np.ndarray) -> np.ndarray:
    """The level sides of the outline, each as two points."""
    framed = np.pad(bits, ((1, 1), (0, 0)))
    tops, bottoms = runs_of(framed[1:] & ~framed[:-1]), runs_of(framed[:-1] & ~framed[1:])
    y, x0, x1 = np.hstack((tops, bottoms))
    return np.column_stack((x0, y, x1, y)).reshape(-1, 2, 2)


def traced(bits: np.ndarray, is_smooth: bool = False) -> Geometry:
    """In the unit square, with the first row at the top, as a PDF image is. A smooth outline has no steps."""
    sides = np.concatenate((_sides(bits), _sides(np.ascontiguousarray(bits.T))[..., ::-1]))
    if len(sides) > _MOST_SIDES:
        raise ValueError(f"its outline has more than {_MOST_SIDES:,} sides, like a halftone screen")
    if not len(sides):
        return EMPTY
    height, width = bits.shape
    # The frame lies a pixel outside, so that it is no part of the outline.
    faces = Arrangement(-1 - 1j, _STEPS, _STEPS * (width + 2), _STEPS * (height + 2))
    faces.add(as_complex(sides[:, 0]), as_complex(sides[:, 1]))
    cut(faces, len(sides))
    x, y = np.floor(as_points(faces.probes())).astype(int).T
    is_inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
    area = side_by_side(labelled_polygons(faces, is_inside & bits[y % height, x % width])[0])
    area = _without_steps(area) if is_smooth else area
    return shapely.transform(area, lambda points: affine.apply((1 / width, 0, 0, -1 / height, 0, 1), points))


def _without_steps(area: Geometry) -> Geometry:
    """Go through the middles of the pixels' sides, and straighten what is left of the steps."""
    corners, ring, polygon = ring_vertices(shapely.get_parts(shapely.segmentize(area, 2)))
    middles = as_points((corners + corners[ring_successors(ring)]) / 2)
    polygons = shapely.polygons(shapely.linearrings(middles, indices=ring), indices=polygon)
    return valid(shapely.simplify(shapely.multipolygons(polygons), _SMALLEST_STEP))


def placed_outline(outline: Geometry, matrix: Matrix, pixel: float) -> Geometry:
    area = shapely.transform(outline, lambda points: affine.apply(matrix, points))
    return valid(shapely.simplify(area, max(FLATNESS, 0.6 * pixel)) if pixel < _FINE_PIXEL else area)


def extreme_nearby(values: np.ndarray, reach: int, extreme: np.ufunc) -> np.ndarray:
    """The least or the most within a square, doubling the span with each pass."""
    values = values.copy()
    for view in (values, values.T):
        done = 0
        while done < reach:
            step = min(done + 1, reach - done)
            view[:-step] = extreme(view[:-step], view[step:])
            view[step:] = extreme(view[step:], view[:-step])
            done += step
    return values


def clusters(y: np.ndarray, x: np.ndarray) -> list[np.ndarray]:
    """The indices of the pixels that lie together: in the same square of a coarse grid, or in squares that touch."""
    stride = int(x.max(initial=0)) // _CELL + 3
    cells, cell = np.unique(y // _CELL * stride + x // _CELL, return_inverse=True)
    ahead = cells + np.array([[1], [stride - 1], [stride], [stride + 1]])
    way, first = np.nonzero(is_among(ahead, cells))
    return groups(components(len(cells), first, cells.searchsorted(ahead[way, first]))[cell])
