"""Find the triangle of a mesh that shows at a point."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.types import FloatRowsOut, Int, IntsOut, Points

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

    def __init__(self, corners: Points) -> None:
        self.corners, self.tree = corners, BoxTree()
        for bundle in range((len(corners) // 3 + _BUNDLE - 1) // _BUNDLE):
            left, bottom, right, top = INFINITY, INFINITY, -INFINITY, -INFINITY
            for at in range(3 * _BUNDLE * bundle, min(3 * _BUNDLE * (bundle + 1), len(corners))):
                left, right = min(left, corners[at].real), max(right, corners[at].real)
                bottom, top = min(bottom, corners[at].imag), max(top, corners[at].imag)
            self.tree.add(left + 1j * bottom, right + 1j * top)
        self.tree.build()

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
        best_score = -INFINITY
        best: Int = 0
        if not self.tree.search(point, point, 0):
            on_rim = self.tree.nearest_point(point)
            self.tree.search(on_rim, on_rim, _NEAR_RIM)
        self.tree.found.sort()
        for at in range(self.tree.found.size - 1, -1, -1):
            first = _BUNDLE * self.tree.found.items[at]
            for triangle in range(min(first + _BUNDLE, len(self.corners) // 3) - 1, first - 1, -1):
                depth = self._depth(triangle, point)
                if depth >= 0:
                    return triangle
                if depth > best_score:
                    best, best_score = triangle, depth
        return best

    @cython.cfunc
    @cython.exceptval(check=False)
    def _depth(self, triangle: Int, point: complex) -> float:
        """Give the least of a point's weights in a triangle, which is below 0 if the point lies outside."""
        origin = self.corners[3 * triangle]
        b, c = self.corners[3 * triangle + 1] - origin, self.corners[3 * triangle + 2] - origin
        area = _cross(b, c)
        self.second, self.third = _cross(point - origin, c) / area, _cross(b, point - origin) / area
        return min(self.second, self.third, 1 - self.second - self.third)
