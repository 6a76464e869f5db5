"""The rectangles in a mark. Most marks are turned down by their path's verbs, before any outline is worked out."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.matrix import SMALLEST_MODULE
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import as_complex
from vectortrap.geometry.polygons import polygon_parts
from vectortrap.geometry.shape import Filled, Shape, Stroked

#: In points: no barcode is larger, and one that is a single picture is of a size between these.
LARGEST, _STENCIL = 600, (8, 450)
_FOUR_SIDES = re.compile("ml{3,4}h?(?=m|$)")
_LINES = re.compile("(ml)+")
#: Bars may share a glyph or a path with the curves of their digits.
_FEWEST_IN_GLYPH, _FEWEST_IN_PATH = 2, 10
#: An outline is a rectangle if it fills this much of one. A bitmap's edges are ragged.
_LEAST_FILL = 0.8
_SQUARE_CORNER = 0.05
#: A letter has at most 12 corners, and a run of a matrix code's modules has more.
_MANY_CORNERS = 16

#: Its centre as x + iy, half its length as a vector, and its width.
Rectangle = tuple[complex, complex, float]


@dataclass(frozen=True)
class Pieces:
    rectangles: list[Rectangle]
    #: Whether it also has an outline with many corners.
    is_intricate: bool = False


def pieces_of(shape: Shape, kind: str) -> Pieces | None:
    """None if it cannot be part of a barcode."""
    left, bottom, right, top = shape.bounds
    width, height = right - left, top - bottom
    if max(width, height) > LARGEST:
        return None
    if shape.is_box:
        centre = complex(left + right, bottom + top) / 2
        return Pieces([(centre, 0.5j * height, width) if height >= width else (centre, 0.5 * width, height)])
    if isinstance(shape, Stroked):
        return _strokes(shape)
    if isinstance(shape, Filled) and len(shape.path.numbers) in (8, 10) and "c" not in shape.path.verbs:
        return _rectangle(shape.path.numbers)
    if isinstance(shape, Filled):
        return _outlines(shape) if _has_square_parts(shape, kind) else None
    return _outlines(shape) if kind == "stencil" and _STENCIL[0] <= max(width, height) <= _STENCIL[1] else None


def _rectangle(numbers: list[float]) -> Pieces | None:
    a, b, c, d = map(complex, numbers[0:8:2], numbers[1:8:2])
    short, long = sorted((b - a, c - b), key=abs)
    turn, askew = long * short.conjugate(), abs(a + c - b - d)
    if not short or abs(turn.real) > _SQUARE_CORNER * abs(turn) or askew > abs(short) / 4:
        return None
    return Pieces([((a + c) / 2, long / 2, abs(short))])


def _has_square_parts(shape: Filled, kind: str) -> bool:
    verbs, n = shape.path.verbs, shape.path.numbers
    if "c" in verbs:
        fewest = _FEWEST_IN_GLYPH if kind == "text" else _FEWEST_IN_PATH
        return verbs.count("m") >= fewest and len(_FOUR_SIDES.findall("".join(verbs))) >= fewest
    if len(n) < 8 or (kind == "text" and _FOUR_SIDES.sub("", "".join(verbs))):
        return False
    turn = complex(n[4] - n[2], n[5] - n[3]) * complex(n[2] - n[0], n[1] - n[3])
    return min(abs(turn.real), abs(turn.imag)) <= _SQUARE_CORNER * abs(turn)  # or straight on, along a module


def _strokes(shape: Stroked) -> Pieces | None:
    if shape.pen.dashes or not _LINES.fullmatch("".join(shape.path.verbs).replace("h", "")):
        return None
    own, placed = shape.path.numbers, shape.path.transformed(shape.matrix).numbers
    scale, rectangles = abs(affine.determinant(shape.matrix)), []
    for at in range(0, len(own), 4):
        start, end = complex(*placed[at : at + 2]), complex(*placed[at + 2 : at + 4])
        if start != end:
            # The matrix scales the stroke's area by its determinant.
            area = scale * shape.pen.width * abs(complex(own[at + 2] - own[at], own[at + 3] - own[at + 1]))
            rectangles.append(((start + end) / 2, (end - start) / 2, area / abs(end - start)))
    return Pieces(rectangles)


def _outlines(shape: Shape) -> Pieces | None:
    """Holes count too: where bearer bars join the bars into one outline, the spaces are what is left."""
    try:
        rings = shapely.polygons(shapely.get_rings(polygon_parts(shape.area)[0]))
    except Exception as fault:
        contained(fault)  # trapping meets the same fault, and reports it with its place
        return None
    if not len(rings):
        return None
    frames = shapely.oriented_envelope(rings)
    is_rectangle = (shapely.area(rings) >= _LEAST_FILL * shapely.area(frames)) & (shapely.area(rings) > 0)
    corners = as_complex(shapely.get_coordinates(frames[is_rectangle])).reshape(-1, 5)
    sides = np.diff(corners[:, :3])
    short, long = np.take_along_axis(sides, np.abs(sides).argsort(axis=1), 1).T
    rectangles = zip(corners[:, :4].mean(axis=1).tolist(), (long / 2).tolist(), np.abs(short).tolist(), strict=True)
    return Pieces(list(rectangles), any(map(_is_on_a_grid, rings[shapely.get_num_coordinates(rings) > _MANY_CORNERS])))


def _is_on_a_grid(ring: Geometry) -> bool:
    """Tell whether its sides are square to each other, and whole numbers of modules long."""
    sides = np.diff(as_complex(shapely.get_coordinates(ring)))
    sides = sides[np.abs(sides) > SMALLEST_MODULE]
    modules = sides / (sides[np.abs(sides).argmin()] if len(sides) else 1)
    return len(sides) > _MANY_CORNERS / 2 and bool(
        (np.abs(modules - np.rint(modules)) < 0.1 * np.abs(modules) + 0.1).mean() > 0.9
    )
