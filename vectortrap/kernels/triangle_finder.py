"""Find the triangle of a mesh that shows at a point, and those across which its inks trade places."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.lists import IntList
from cython.cimports.vectortrap.kernels.types import FloatRows, FloatRowsOut, Int, IntsOut, Points, SmallIntRows

#: Triangles that follow each other lie side by side, so this many share one box, which keeps the tree small.
_BUNDLE = cython.declare(Int, 4)
#: In points: a point outside every box gets one of the triangles that come this near to the nearest box's rim.
_NEAR_RIM = cython.declare(cython.double, 0.02)


@cython.cfunc
def _cross(first: complex, second: complex) -> float:
    return first.real * second.imag - first.imag * second.real


@cython.final
@cython.cclass
class TriangleFinder:
    """`corners` has three points for each triangle. The triangles are in painting order, and all have some area."""

    corners: Points
    tree: BoxTree
    #: The weights of the second and the third corner, from the last call of `_depth`.
    second: float
    third: float
    best: Int
    best_depth: float

    def __init__(self, corners: Points) -> None:
        self.corners, self.tree = corners, BoxTree()
        for bundle in range((len(corners) // 3 + _BUNDLE - 1) // _BUNDLE):
            left, bottom, right, top = INFINITY, INFINITY, -INFINITY, -INFINITY
            for at in range(3 * _BUNDLE * bundle, min(3 * _BUNDLE * (bundle + 1), len(corners))):
                left, right = min(left, corners[at].real), max(right, corners[at].real)
                bottom, top = min(bottom, corners[at].imag), max(top, corners[at].imag)
            self.tree.add(left + 1j * bottom, right + 1j * top)
        self.tree.build_in_order()

    def locate(self, points: Points) -> tuple[np.ndarray, np.ndarray]:
        """Give the last triangle at each point, or else a close one, and the weights of its corners there."""
        if not len(self.corners):
            raise ValueError("a mesh has no triangles")
        triangles: IntsOut = np.zeros(len(points), np.int64)
        weights: FloatRowsOut = np.empty((len(points), 3))
        for at in range(len(points)):
            triangles[at] = self._triangle_at(points[at])
            self._depth(triangles[at], points[at])
            weights[at, 0], weights[at, 1], weights[at, 2] = 1 - self.second - self.third, self.second, self.third
        return np.asarray(triangles), np.asarray(weights)

    @cython.cfunc
    def _triangle_at(self, point: complex) -> Int:
        self.best_depth = -INFINITY
        self.best = 0
        bundle = self.tree.order.size
        while self.best_depth < 0 and (bundle := self.tree.last_at(point, bundle)) >= 0:
            self._try(bundle, point)
        if self.best_depth == -INFINITY:
            on_rim = self.tree.nearest_point(point)
            self.tree.search(on_rim, on_rim, _NEAR_RIM)
            self.tree.found.sort()
            for at in range(self.tree.found.size - 1, -1, -1):
                self._try(self.tree.found.items[at], point)
        return self.best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _try(self, bundle: Int, point: complex) -> Int:
        """Keep the last triangle that holds a point, or else the one that it lies least outside."""
        first = _BUNDLE * bundle
        for triangle in range(min(first + _BUNDLE, len(self.corners) // 3) - 1, first - 1, -1):
            if self.best_depth < 0 and (depth := self._depth(triangle, point)) > self.best_depth:
                self.best = triangle
                self.best_depth = depth
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _depth(self, triangle: Int, point: complex) -> float:
        """Give the least of a point's weights in a triangle, which is below 0 if the point lies outside."""
        origin = self.corners[3 * triangle]
        b, c = self.corners[3 * triangle + 1] - origin, self.corners[3 * triangle + 2] - origin
        area = _cross(b, c)
        self.second, self.third = _cross(point - origin, c) / area, _cross(b, point - origin) / area
        return min(self.second, self.third, 1 - self.second - self.third)


@cython.cfunc
@cython.inline
def _slope(tints: FloatRows, corners: SmallIntRows, triangle: Int, ink: Int, b: complex, c: complex) -> complex:
    """Give how an ink changes, turned by a quarter. `b` and `c` are two sides, each over twice the area."""
    first = tints[corners[triangle, 0], ink]
    return b * (tints[corners[triangle, 2], ink] - first) - c * (tints[corners[triangle, 1], ink] - first)


def steep_triangles(places: Points, corners: SmallIntRows, tints: FloatRows, slope: float) -> np.ndarray:
    """Find the triangles in which an ink runs against the steepest one by more than `slope` for each point."""
    found = IntList()
    for triangle in range(len(corners)):
        b: complex = places[corners[triangle, 1]] - places[corners[triangle, 0]]
        c: complex = places[corners[triangle, 2]] - places[corners[triangle, 0]]
        per_area = 1 / _cross(b, c)
        steepest: complex = 0
        most = 0.0
        for ink in range(tints.shape[1]):
            own = _slope(tints, corners, triangle, ink, b * per_area, c * per_area)
            if (square := own.real * own.real + own.imag * own.imag) > most:
                steepest = own
                most = square
        for ink in range(tints.shape[1] if most > slope * slope else 0):
            own = _slope(tints, corners, triangle, ink, b * per_area, c * per_area)
            if -(own.real * steepest.real + own.imag * steepest.imag) > slope * sqrt(most):
                found.append(triangle)
                break
    return found.array()
