"""The sides of the shapes that may be bars or modules. Most shapes are turned down at their first corner or curve."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.arrays import ring_successors
from vectortrap.geometry.polygons import polygon_parts, ring_vertices
from vectortrap.geometry.shape import Decoded, Filled, Shape, Stroked

#: In points: no barcode is larger, and no module smaller.
LARGEST = 720
SMALLEST_MODULE = 0.25
#: Two sides are square or alike if they are so within this share of their length.
_ALIKE = 0.05
#: In points: a shorter side comes of rounding.
_NO_LENGTH = 0.02
_SUBPATH = re.compile("m[^m]*")
_LINES = re.compile("(mlh?)+")
_FOUR_SIDES = re.compile("ml{3,4}h?")
_HEXAGON = re.compile("ml{5,6}h?")
#: Bars that run into an illustration leave one outline with at least so many straight sides, so many points long.
_FEWEST_IN_COMB = 20
_SHORTEST_IN_COMB = 10
#: One stroke can be a whole code, if its dashes have at least so many lengths.
_FEWEST_DASHES = 10
#: A stencil with more corners than this is no single bar or glyph.
MOST_CORNERS_OF_A_PIECE = 64

#: Its two ends, as x + iy.
Side = tuple[complex, complex]


def sides_of(shape: Shape, is_glyph: bool) -> list[Side] | None:
    """None if the shape is not built like a part of a code."""
    left, bottom, right, top = shape.bounds
    if max(right - left, top - bottom) > LARGEST:
        return None
    if shape.is_box:
        return _round([complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)])
    if isinstance(shape, Filled):
        return _of_path(shape, is_glyph)
    if isinstance(shape, Stroked):
        return _of_strokes(shape)
    if isinstance(shape, Decoded) and shapely.get_num_coordinates(shape.area) <= MOST_CORNERS_OF_A_PIECE:
        return _of_area(shape.area)
    return None


def _round(corners: Sequence[complex]) -> list[Side]:
    return [(start, end) for start, end in pairwise([*corners, corners[0]]) if abs(end - start) > _NO_LENGTH]


def _of_area(area: Geometry) -> list[Side]:
    corners, ring, _ = ring_vertices(polygon_parts(area)[0])
    return list(zip(corners.tolist(), corners[ring_successors(ring)].tolist(), strict=True))


def _of_path(shape: Filled, is_glyph: bool) -> list[Side] | None:
    """Bars may share a glyph or a path with the curves of their digits."""
    found: list[Side] | None = None
    for verbs, numbers in _subpaths(shape):
        sides = _of_square_ring(verbs, numbers)
        if sides is None and not is_glyph:
            sides = _of_hexagon(verbs, numbers) or _of_comb(verbs, numbers)
        if sides is None:
            continue
        found = found or []
        # A letter such as E is square too. It may be drawn with a code, but is no sign of one.
        if not is_glyph or _FOUR_SIDES.fullmatch(verbs):
            found += sides
    return found


def _subpaths(shape: Filled) -> Iterator[tuple[str, list[float]]]:
    start = 0
    for verbs in _SUBPATH.findall("".join(shape.path.verbs)):
        points = 1 + verbs.count("l") + 3 * verbs.count("c")
        yield verbs, shape.path.numbers[start : start + 2 * points]
        start += 2 * points


def _steps(verbs: str, numbers: list[float]) -> Iterator[list[complex]]:
    """Give the points of each line or curve, with the one that it starts from."""
    points = map(complex, numbers[::2], numbers[1::2])
    start = next(points)
    for verb in verbs[1:].replace("h", ""):
        step = [start, next(points), next(points), next(points)] if verb == "c" else [start, next(points)]
        yield step
        start = step[-1]


def _is_square(side: complex, other: complex) -> bool:
    """Tell whether two sides are parallel, or at right angles."""
    turn = side * other.conjugate()
    return min(abs(turn.real), abs(turn.imag)) <= _ALIKE * abs(turn)


def _corners_of_curve(start: complex, first: complex, second: complex, end: complex) -> list[complex] | None:
    """A straight curve counts as a line, and a quarter circle as the corner that it rounds."""
    chord = end - start
    bulges = (abs(((handle - start) * chord.conjugate()).imag) for handle in (first, second))
    if max(bulges) <= _NO_LENGTH * abs(chord):
        return [end]
    leaving = first - start
    arriving = end - second
    if not leaving or abs((arriving / leaving) ** 2 + 1) > 2 * _ALIKE:
        return None
    return [start + leaving * (chord / leaving).real, end]


def _of_square_ring(verbs: str, numbers: list[float]) -> list[Side] | None:
    corners = [complex(*numbers[:2])]
    heading = 0j
    for step in _steps(verbs, numbers):
        reached = step[1:] if len(step) == 2 else _corners_of_curve(*step)
        if reached is None:
            return None
        for corner in reached:
            side = corner - corners[-1]
            if abs(side) > _NO_LENGTH:
                heading = heading or side
                if not _is_square(side, heading):
                    return None
                corners.append(corner)
    return _round(corners) if len(corners) > 3 else None


def _of_hexagon(verbs: str, numbers: list[float]) -> list[Side] | None:
    """MaxiCode's modules have six equal sides."""
    if not _HEXAGON.fullmatch(verbs):
        return None
    sides = _round(list(map(complex, numbers[::2], numbers[1::2])))
    lengths = [abs(end - start) for start, end in sides]
    return sides if lengths and max(lengths) - min(lengths) < 2 * _ALIKE * max(lengths) else None


def _of_comb(verbs: str, numbers: list[float]) -> list[Side] | None:
    if verbs.count("l") < _FEWEST_IN_COMB:
        return None
    lines = ((step[0], step[1]) for step in _steps(verbs, numbers) if len(step) == 2)
    sides = [(start, end) for start, end in lines if abs(end - start) >= _SHORTEST_IN_COMB]
    return sides if len(sides) >= _FEWEST_IN_COMB else None


def _of_strokes(shape: Stroked) -> list[Side] | None:
    if not _LINES.fullmatch("".join(shape.path.verbs)):
        return None
    if shape.pen.dashes:
        return _of_area(shape.area) if len(shape.pen.dashes) >= _FEWEST_DASHES else None
    own = shape.path.numbers
    placed = shape.path.transformed(shape.matrix).numbers
    # The matrix scales a stroke's area by its determinant.
    area_per_length = abs(affine.determinant(shape.matrix)) * shape.pen.width
    sides = []
    for at in range(0, len(own), 4):
        start = complex(*placed[at : at + 2])
        end = complex(*placed[at + 2 : at + 4])
        if abs(end - start) > _NO_LENGTH:
            area = area_per_length * abs(complex(*own[at + 2 : at + 4]) - complex(*own[at : at + 2]))
            aside = 0.5j * (end - start) * area / abs(end - start) ** 2
            sides += _round([start - aside, end - aside, end + aside, start + aside])
    return sides
