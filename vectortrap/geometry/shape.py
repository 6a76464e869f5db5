"""Areas whose outline is worked out only when it is needed. Most never are."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.path import Path
from vectortrap.geometry.piles import without_piles
from vectortrap.geometry.polygons import area_of_rings, rings_of_area
from vectortrap.geometry.stroke import Pen, stroke_bounds, stroke_rings
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.kernels.flattening import filled_rings
from vectortrap.plain_data import plain_data


class Shape:
    """An area. `bounds` holds it, and `weight` guesses how many vertices it has."""

    __slots__ = ("_area", "_build", "_rings", "bounds", "is_box", "weight")
    #: Whether its `rings` are filled by the even-odd rule.
    even_odd = False

    def __init__(self, bounds: Box, build: Callable[[], Geometry], weight: int) -> None:
        self.bounds, self._build, self.weight, self.is_box = bounds, build, weight, False
        self._area: Geometry | None = None
        self._rings: np.ndarray | None = None

    @property
    def area(self) -> Geometry:
        if self._area is None:
            self._area = self._find_area()
        return self._area

    @property
    def rings(self) -> np.ndarray:
        """Its outline as the kernels take it. These rings may cross each other, which makes them quick to find."""
        if self._rings is None:
            self._rings = self._find_rings()
        return self._rings

    def _find_area(self) -> Geometry:
        return self._build()

    def _find_rings(self) -> np.ndarray:
        return rings_of_area(self.area)


class Placed(Shape):
    """One of many copies of a shape, such as a glyph."""

    __slots__ = ("dx", "dy", "original")

    def __init__(self, original: Shape, dx: float, dy: float) -> None:
        if isinstance(original, Placed):
            dx, dy, original = dx + original.dx, dy + original.dy, original.original
        self.original: Shape = original
        self.dx: float = dx
        self.dy: float = dy
        self.bounds, self.weight = affine.shifted(original.bounds, dx, dy), original.weight
        self.is_box, self._area, self._rings = original.is_box, None, None

    def _find_area(self) -> Geometry:
        return shapely.transform(self.original.area, lambda points: np.add(points, (self.dx, self.dy)))


class Filled(Shape):
    """`path` is in page space."""

    __slots__ = ("even_odd", "path")

    def __init__(self, path: Path, even_odd: bool = False) -> None:
        self.path, self.even_odd, self._area, self._rings = path, even_odd, None, None
        self.bounds, self.weight, self.is_box = path.bounds(), _weight(path), path.is_box()

    def _find_area(self) -> Geometry:
        return area_of_rings(self.rings, self.even_odd)

    def _find_rings(self) -> np.ndarray:
        return without_piles(filled_rings(self.path.verbs, self.path.numbers, FLATNESS), self.even_odd)


class Stroked(Shape):
    """`path` is in the user space that `matrix` maps to the page."""

    __slots__ = ("matrix", "path", "pen")

    def __init__(self, path: Path, pen: Pen, matrix: Matrix, dashes: int = 0) -> None:
        self.path, self.pen, self.matrix, self._area, self._rings = path, pen, matrix, None, None
        self.bounds, self.weight, self.is_box = stroke_bounds(path, pen, matrix), 2 * _weight(path) + 6 * dashes, False

    def _find_area(self) -> Geometry:
        return area_of_rings(self.rings)

    def _find_rings(self) -> np.ndarray:
        return without_piles(stroke_rings(self.path, self.pen, self.matrix))


class Decoded(Shape):
    """A shape that takes decoding a stream to know, so that it can fail, and its weight is only a guess."""

    __slots__ = ()


class Faceted(Shape):
    """A mesh: `facets` gives the areas, side by side, that make up its own."""

    __slots__ = ("facets",)

    def __init__(self, bounds: Box, facets: Callable[[], list[Geometry]]) -> None:
        self.facets = cache(facets)
        super().__init__(bounds, lambda: shapely.coverage_union_all(self.facets()), 50)


def known_shape(area: Geometry) -> Shape:
    return Shape(area.bounds, lambda: area, int(shapely.get_num_coordinates(area)))


def _weight(path: Path) -> int:
    return len(path.verbs) + 8 * path.verbs.count("c")


def box_shape(box: Box, matrix: Matrix = affine.IDENTITY) -> Shape:
    return Filled(Path().add_box(*box).transformed(matrix))


def union_shape(shapes: list[Shape]) -> Shape:
    bounds = affine.enclosing([shape.bounds for shape in shapes]) if shapes else (0.0, 0.0, 0.0, 0.0)
    return Shape(bounds, lambda: shapely.union_all([shape.area for shape in shapes]), sum(s.weight for s in shapes))


@plain_data
class Clip:
    """What lies inside `box` and inside every one of `shapes`."""

    box: Box
    shapes: tuple[Shape, ...] = ()

    def narrowed(self, shape: Shape) -> Clip:
        return Clip(affine.overlap(self.box, shape.bounds), self.shapes if shape.is_box else (*self.shapes, shape))
