"""Pictures that have only two tones, as outlines and flat colours. Only such a picture is searched for a code."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.candidates import MOST_CORNERS, NEARLY_SQUARE
from vectortrap.barcodes.sides import LARGEST
from vectortrap.geometry import affine
from vectortrap.geometry.affine import UNIT_BOX, Matrix
from vectortrap.geometry.bitmap import extreme_nearby, traced
from vectortrap.geometry.polygons import EMPTY, only_polygons
from vectortrap.geometry.shape import Placed, known_shape
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.model.marks import Flat, Guess, Mark, Paint, PixelGrid, Unknown, Varying
from vectortrap.plain_data import plain_data

#: In points, and in pixels along its longer side.
_SMALLEST = 6
_FEWEST_PIXELS = 10
#: No larger picture is decoded to look for a code; one of several colours is a photograph long before.
_MOST_PIXELS = 36e6
_MOST_COLOUR_PIXELS = 6.5e6
#: A picture is looked at in so many places each way: first for its tones, then for its edges, and last to trace it.
_GLANCE = 40
_CLOSER_LOOK = 480
_MOST_SAMPLES = 3000
#: How well its edges must keep to two directions, from 0 to 1.
_SQUARE_EDGES = 0.5
#: In points: sharp pixels as large as this may each be a module.
_COARSE = 0.5
_OPAQUE = 0.5
#: The two tones differ by at least this much in some ink, and each takes this share of the picture.
_LEAST_CONTRAST = 0.25
_LEAST_SHARE = 0.04
#: A pixel has a tone if it is within this share of their difference, and this share of the pixels must have one.
_NEAR = 0.3
_TWO_TONED = 0.6
#: Some line through a code changes its tone at least so often.
_FEWEST_CHANGES = 8
#: In pixels: a soft edge is no wider than this to each side. A wider area of another tone is a logo.
_SOFT_EDGE = 2
#: An outline with more corners has steps along its edges. If those are soft they do not show, and only make work.
_STEPPED = 6000
_LOGO = "it has a picture in it"


@plain_data
class TwoTones:
    """What a picture comes to. Areas are in its unit square."""

    grid: PixelGrid
    #: The tone that the code is drawn in, and that of its ground.
    figure: Paint
    #: None if the picture is clear there.
    ground: Paint | None
    figure_area: Geometry
    #: Where it has neither tone.
    logo: Geometry
    #: In points: the shorter side of a pixel.
    pixel: float
    #: In points: how far the pixels at an edge may have a tone between the two.
    blur: float

    def on_page(self, area: Geometry) -> Geometry:
        return shapely.transform(area, lambda points: affine.apply(self.grid.matrix, points))

    def moved(self, matrix: Matrix) -> TwoTones:
        return replace(self, grid=replace(self.grid, matrix=affine.concat(self.grid.matrix, matrix)))

    def lies_at(self, matrix: Matrix) -> bool:
        return bool(np.allclose(matrix, self.grid.matrix, atol=TOUCHING))

    def as_flat_marks(self, marks: Sequence[Mark]) -> Iterator[Mark]:
        """Put flat marks in the place of the picture's own."""
        for mark in marks:
            picture = _picture_in(mark)
            if not (picture and picture.grid and self.lies_at(picture.grid.matrix)):
                yield mark
            elif mark.kind == "image":
                ground_area = shapely.box(*UNIT_BOX).difference(self.figure_area)
                for area, paint in (
                    (ground_area, self.ground),
                    (self.figure_area, self.figure),
                    (self.logo, Unknown(_LOGO)),
                ):
                    if paint and not area.is_empty:
                        yield replace(mark, shape=known_shape(self.on_page(area)), paint=paint, kind="fill")


def _picture_in(mark: Mark) -> Varying | None:
    paint = mark.paint.roughly if isinstance(mark.paint, Guess) else mark.paint
    return paint if isinstance(paint, Varying) else None


def two_tones_of(mark: Mark) -> TwoTones | None:
    """None unless the picture may be a code. Each test is cheaper than the next."""
    paint = _picture_in(mark)
    if paint is None or paint.grid is None or not _has_size_of_code(mark, paint.grid):
        return None
    grid = paint.grid
    looks, shade = _looks(mark, paint, grid, _GLANCE)
    tones = _tones(looks[shade])
    if tones is None:
        return None
    looks, shade = _looks(mark, paint, grid, _CLOSER_LOOK)
    is_sharp = shade.shape == (grid.rows, grid.columns) and not _is_neither(looks, tones).any()
    if not _is_built_like_code(_is_figure(looks, tones)[shade], grid, is_sharp):
        return None
    looks, shade = _looks(mark, paint, grid, _MOST_SAMPLES)
    is_figure = _is_figure(looks, tones)[shade]
    is_neither = _is_neither(looks, tones)[shade]
    corners = int(np.diff(np.diff(is_figure, axis=0), axis=1).sum())
    if corners > MOST_CORNERS:
        return None
    is_logo = extreme_nearby(extreme_nearby(is_neither, _SOFT_EDGE, np.minimum), _SOFT_EDGE, np.maximum)
    is_exact = shade.shape == (grid.rows, grid.columns) and not (is_neither & ~is_logo).any()
    ground, figure = tones
    pixel = min(_pixel_sides(grid, shade))
    return TwoTones(
        grid,
        _flat(mark, paint, figure),
        _flat(mark, paint, ground) if ground[-1] > _OPAQUE else None,
        only_polygons(traced(is_figure & ~is_logo, is_smooth=corners > _STEPPED and not is_exact)),
        traced(is_logo) if is_logo.any() else EMPTY,
        pixel,
        0.0 if is_exact else _SOFT_EDGE * pixel,
    )


def _has_size_of_code(mark: Mark, grid: PixelGrid) -> bool:
    left, bottom, right, top = mark.bounds
    most = _MOST_PIXELS if grid.components == 1 else _MOST_COLOUR_PIXELS
    has_pixels = max(grid.columns, grid.rows) >= _FEWEST_PIXELS and grid.columns * grid.rows <= most
    return has_pixels and min(right - left, top - bottom) >= _SMALLEST and max(right - left, top - bottom) <= LARGEST


def _looks(mark: Mark, paint: Varying, grid: PixelGrid, most: int) -> tuple[np.ndarray, np.ndarray]:
    """Look at no more than so many places each way, and work out the colour of each shade only once.

    Returns a row for each shade, with the tints that it lays and last its opacity; and each place's row, top first.
    """
    x, down = ((np.arange(count) + 0.5) / count for count in (min(grid.columns, most), min(grid.rows, most)))
    shades = grid.shades(x, 1 - down)
    example = np.full(shades.max() + 1, -1, np.int32)
    example[shades.ravel()] = np.arange(shades.size, dtype=np.int32)
    in_use = np.flatnonzero(example >= 0)
    row, column = np.divmod(example[in_use], len(x))
    points = affine.apply(grid.matrix, np.column_stack((x[column], 1 - down[row])))
    tints, alpha = paint.sample(points)
    if paint.opaque and isinstance(mark.shape, Placed):  # a hard mask has become its shape
        alpha = shapely.intersects_xy(mark.shape.area, points)
    opacity = np.broadcast_to(alpha, len(points))[:, None]
    row_of_shade = np.empty_like(example)
    row_of_shade[in_use] = np.arange(len(in_use))
    return np.hstack((tints * opacity, opacity)), row_of_shade.take(shades)


def _tones(places: np.ndarray) -> np.ndarray | None:
    """Give the tones of the ground and of the figure, if most places have one of the two.

    `places` has a look for each row and column. The figure has the more ink, unless that tone lies all round it.
    """
    ink = places.sum(axis=2)
    is_dark = ink > np.quantile(ink, (_LEAST_SHARE, 1 - _LEAST_SHARE)).mean()
    if not is_dark.any():
        return None
    tones = np.array([np.median(places[~is_dark], axis=0), np.median(places[is_dark], axis=0)])
    looks = places.reshape(ink.size, -1)
    if np.ptp(tones, axis=0).max() < _LEAST_CONTRAST or _is_neither(looks, tones).mean() > 1 - _TWO_TONED:
        return None
    is_dark_all_round = is_dark[[0, -1]].all() and is_dark[:, [0, -1]].all()
    return tones[::-1] if is_dark_all_round and tones[0, -1] > _OPAQUE else tones


def _is_figure(looks: np.ndarray, tones: np.ndarray) -> np.ndarray:
    ground, figure = tones
    return np.asarray((looks - tones.mean(axis=0)) @ (figure - ground) > 0)


def _is_neither(looks: np.ndarray, tones: np.ndarray) -> np.ndarray:
    limit = _NEAR * np.ptp(tones, axis=0).max()
    return np.logical_and.reduce([(np.abs(looks - tone) > limit).any(axis=1) for tone in tones])


def _pixel_sides(grid: PixelGrid, bitmap: np.ndarray) -> tuple[float, float]:
    """Give the width and the height, in points, of a pixel of a bitmap that covers the picture."""
    rows, columns = bitmap.shape
    return math.hypot(*grid.matrix[:2]) / columns, math.hypot(*grid.matrix[2:4]) / rows


def _is_built_like_code(is_figure: np.ndarray, grid: PixelGrid, is_sharp: bool) -> bool:
    """Tell whether the tone changes often, and either at edges that are square to each other or all over a square."""
    across = np.diff(is_figure, axis=1)
    down = np.diff(is_figure, axis=0)
    changes = across.sum(axis=1).max(), down.sum(axis=0).max()
    if max(changes) < _FEWEST_CHANGES:
        return False
    if is_sharp and min(_pixel_sides(grid, is_figure)) >= _COARSE:
        return True
    # Blurring hides the steps of an edge that is turned within the pixels.
    soft = np.pad(is_figure, _SOFT_EDGE, "edge").astype(np.float32)
    for _ in range(2 * _SOFT_EDGE - 1):
        soft = soft[1:] + soft[:-1]
        soft = soft[:, 1:] + soft[:, :-1]
    slope = np.diff(soft[1:] + soft[:-1], axis=1) + 1j * np.diff(soft[:, 1:] + soft[:, :-1], axis=0)
    slope = slope[slope != 0]
    squareness = abs((np.exp(4j * np.angle(slope)) * np.abs(slope)).sum()) / np.abs(slope).sum()
    if squareness > _SQUARE_EDGES:
        return True
    rows = np.flatnonzero(across.any(axis=1))
    columns = np.flatnonzero(down.any(axis=0))
    if min(changes) < 2 * _FEWEST_CHANGES:
        return False
    short, long = sorted(np.multiply((np.ptp(columns), np.ptp(rows)), _pixel_sides(grid, is_figure)))
    return bool(short > NEARLY_SQUARE * long)


def _flat(mark: Mark, paint: Varying, tone: np.ndarray) -> Paint:
    """It is in as much doubt as the picture is."""
    flat = Flat(paint.inks, tuple(tone[:-1].tolist()), paint.estimated)
    return Guess(mark.paint.reason, roughly=flat) if isinstance(mark.paint, Guess) else flat
