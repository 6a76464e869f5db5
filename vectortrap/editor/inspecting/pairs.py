"""A page's colour pairs and their edges, as the editor lists, lights and picks them."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np
import shapely
from shapely import Geometry
from shapely.ops import substring

from vectortrap.editor.inspecting.edge_map import Boundary
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.model.marks import Flat, Patterned
from vectortrap.rules.edits import ColourKey, Edit
from vectortrap.trappers.scene import Scene

#: In points: how far a stored or shown edge may stray from the real one, and how close two parts of one edge lie.
_SIMPLIFIED, _JOINED = SAME_PLACE / 4, 0.02


@dataclass(frozen=True)
class Spot:
    """A place on a boundary: one of its pieces, and a point on that."""

    boundary: Boundary
    piece: int
    point: Geometry
    distance: float = 0.0

    @property
    def place(self) -> complex:
        return complex(self.point.x, self.point.y)

    @property
    def normal(self) -> complex:
        """Of length 1, and leading into the first colour."""
        step = complex(self.boundary.end[self.piece] - self.boundary.start[self.piece])
        return 1j * step / abs(step)


@dataclass
class Pair:
    keys: tuple[ColourKey, ColourKey]
    boundaries: list[Boundary] = field(default_factory=list)

    @property
    def number(self) -> int:
        """The same on every page and in every run."""
        return zlib.crc32(ascii(self.keys).encode())

    @cached_property
    def length(self) -> float:
        return float(sum(np.abs(each.end - each.start).sum() for each in self.boundaries))

    def nearest(self, place: complex) -> Spot:
        return min((_nearest_on(each, place) for each in self.boundaries), key=lambda spot: spot.distance)

    @cached_property
    def lines(self) -> np.ndarray:
        ends = np.concatenate([np.column_stack((each.start, each.end)) for each in self.boundaries]).round(3)
        pieces = shapely.linestrings(as_points(ends[ends[:, 0] != ends[:, 1]]).reshape(-1, 2, 2))
        return np.asarray(
            shapely.simplify(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pieces))), _SIMPLIFIED)
        )

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.lines)

    def edge_through(self, point: Geometry) -> np.ndarray:
        """The lines from one third colour to the next, or all the way round."""
        found, newest = set(), {int(self.tree.nearest(point))}
        while newest:
            found |= newest
            newest = set(self.tree.query(self.lines[sorted(newest)], "dwithin", _JOINED)[1].tolist()) - found
        return np.asarray(self.lines[sorted(found)])

    def stretch(self, start: Geometry, end: Geometry) -> Geometry:
        """The part of one edge between its points that are nearest to these two. On a ring, it is the shorter way."""
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(self.edge_through(start))))
        line = lines[shapely.distance(lines, start).argmin()]
        first, last = sorted((line.project(start), line.project(end)))
        if line.is_closed and last - first > line.length / 2:
            corners = shapely.get_coordinates(line)
            line, first, last = shapely.linestrings(np.vstack((corners, corners[1:]))), last, first + line.length
        return substring(line, first, last)


class Pairs:
    def __init__(self, boundaries: Iterable[Boundary]) -> None:
        self.by_keys: dict[tuple[ColourKey, ColourKey], Pair] = {}
        for boundary in boundaries:
            self.by_keys.setdefault(boundary.keys, Pair(boundary.keys)).boundaries.append(boundary)

    def longest_first(self) -> list[Pair]:
        return sorted(
            (pair for pair in self.by_keys.values() if pair.length > SAME_PLACE), key=lambda pair: -pair.length
        )

    def numbered(self, number: int) -> Pair | None:
        return next((pair for pair in self.by_keys.values() if pair.number == number), None)

    @cached_property
    def _boxed(self) -> tuple[list[Boundary], np.ndarray]:
        boundaries = [each for pair in self.longest_first() for each in pair.boundaries]
        corners = (as_points(np.concatenate((each.start, each.end))) for each in boundaries)
        return boundaries, np.array([(*each.min(axis=0), *each.max(axis=0)) for each in corners]).reshape(-1, 4)

    def near(self, x: float, y: float, within: float) -> list[Spot]:
        """Give the nearest spot of each boundary that comes so close, with the nearest of all first."""
        boundaries, boxes = self._boxed
        is_near = ((boxes[:, :2] - within <= (x, y)) & (boxes[:, 2:] + within >= (x, y))).all(axis=1)
        spots = (_nearest_on(each, complex(x, y)) for each in compress(boundaries, is_near))
        return sorted((spot for spot in spots if spot.distance <= within), key=lambda spot: spot.distance)

    def touches(self, edit: Edit, scene: Scene) -> bool:
        """Edges inside a pattern, an image or a gradient are not mapped, so such artwork may always be touched."""
        areas = np.array(
            [affine.padded(box, scene.rules.margin) for box in [mark.bounds for mark in scene.subjects] or [scene.core]]
        )
        boxes = shapely.box(*areas.T)
        if edit.page is not None:
            return bool(shapely.intersects(edit.course, boxes).any())
        pair = self.by_keys.get(edit.colours) or self.by_keys.get(edit.colours[::-1])
        is_inside = edit.colours[0] == edit.colours[1]
        if any(
            isinstance(mark.paint, Patterned) or (is_inside and not isinstance(mark.paint, Flat))
            for mark in scene.marks
        ):
            return True
        return pair is None or bool(len(pair.tree.query(boxes, "intersects")[0]))


def nearest_points(start: np.ndarray, end: np.ndarray, place: complex) -> np.ndarray:
    """Give the point of each straight piece that is nearest to a place."""
    step = end - start
    return np.asarray(start + step * np.clip(((place - start) / step).real, 0, 1))


def _nearest_on(boundary: Boundary, place: complex) -> Spot:
    feet = nearest_points(boundary.start, boundary.end, place)
    piece = int(np.abs(feet - place).argmin())
    return Spot(boundary, piece, shapely.Point(feet[piece].real, feet[piece].imag), float(abs(feet[piece] - place)))


def as_lists(lines: Iterable[Geometry]) -> list[list[float]]:
    """Each line as x, y, x, y and so on."""
    return [shapely.get_coordinates(line).round(2).ravel().tolist() for line in lines]


def as_course(lines: Iterable[Geometry]) -> str:
    """As the Edge of one of the ColorPairs has it."""
    points = (enumerate(shapely.get_coordinates(line).tolist()) for line in lines)
    return " ".join(f"{x:.2f} {y:.2f} {'l' if at else 'm'}" for line in points for at, (x, y) in line)
