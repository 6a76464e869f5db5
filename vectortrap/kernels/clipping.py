"""Cut many small outlines to their regions and to a window, on the integer grid.

Each *piece* has some rings of its own, and may have some that widen its region. Both are filled by the non-zero rule.
"""

import cython
import numpy as np
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.faces import Faces
from cython.cimports.vectortrap.kernels.lists import IntList
from cython.cimports.vectortrap.kernels.types import Bool, Box, Floats, Int, IntRows, Ints

#: The edges of a region are searched for along this many segments of a ring at a time.
_BUNDLE = cython.declare(Int, 6)
_MOST_CUTS = cython.declare(Int, 100_000_000)
#: The label of a face that is too thin to be probed.
_THIN = cython.declare(Int, 1)


@cython.cfunc
def _point(x: float, y: float) -> cython.doublecomplex:
    return x + 1j * y


@cython.cfunc
@cython.inline
def _box_round(points: IntRows, first: Int, last: Int) -> Box:
    box = Box(left=points[first, 0], bottom=points[first, 1], right=points[first, 0], top=points[first, 1])
    for at in range(first, last):
        box.left, box.right = min(box.left, points[at, 0]), max(box.right, points[at, 0])
        box.bottom, box.top = min(box.bottom, points[at, 1]), max(box.top, points[at, 1])
    return box


@cython.cfunc
def _winding(x0: Int, y0: Int, x1: Int, y1: Int, x: float, y: float) -> Int:
    """Count a segment that a ray to the left meets: 1 if it runs down, and -1 if it runs up."""
    if (y0 < y) == (y1 < y) or x0 + (y - y0) * (x1 - x0) / (y1 - y0) >= x:
        return 0
    return 1 if y1 < y0 else -1


@cython.final
@cython.cclass
class Rings:
    """Ring n has the `points` from `starts[n]` up to `starts[n + 1]`, and piece n the rings from `firsts[n]` on."""

    points: IntRows
    starts: Ints
    firsts: Ints
    boxes: IntList

    def __init__(self, points: IntRows, starts: Ints, firsts: Ints) -> None:
        self.points, self.starts, self.firsts, self.boxes = points, starts, firsts, IntList()
        self.boxes.resize(4 * (len(starts) - 1))
        for ring in range(len(starts) - 1):
            self.box(ring)[0] = _box_round(points, starts[ring], starts[ring + 1])

    @cython.cfunc
    def box(self, ring: Int) -> cython.pointer[Box]:
        return cython.cast(cython.pointer[Box], self.boxes.items) + ring

    @cython.cfunc
    def add_to(self, faces: Faces, piece: Int) -> Int:
        for ring in range(self.firsts[piece], self.firsts[piece + 1]):
            before = self.starts[ring + 1] - 1
            for at in range(self.starts[ring], self.starts[ring + 1]):
                x, y = self.points[before, 0], self.points[before, 1]
                faces.noder.add(x, y, self.points[at, 0], self.points[at, 1], faces.noder.count)
                before = at
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def winding(self, piece: Int, x: float, y: float) -> Int:
        total: Int = 0
        for ring in range(self.firsts[piece], self.firsts[piece + 1]):
            box, before = self.box(ring), self.starts[ring + 1] - 1
            if box.left < x < box.right and box.bottom < y < box.top:
                for at in range(self.starts[ring], self.starts[ring + 1]):
                    total += _winding(
                        self.points[before, 0], self.points[before, 1], self.points[at, 0], self.points[at, 1], x, y
                    )
                    before = at
        return total


@cython.final
@cython.cclass
class Clipper:
    """The regions are given by the two ends of their edges, which have the region on their left."""

    start: IntRows
    end: IntRows
    region: Ints
    tree: BoxTree
    #: By region: its least x. By edge: the last piece that it was taken for.
    lefts: IntList
    taken_for: IntList
    faces: Faces
    labels: IntList
    side_labels: IntList
    points: IntList
    sizes: IntList
    pieces: IntList

    def __init__(self, start: IntRows, end: IntRows, region: Ints) -> None:
        self.start, self.end, self.region, self.tree, self.faces = start, end, region, BoxTree(), Faces()
        self.lefts, self.taken_for, self.labels, self.side_labels = IntList(), IntList(), IntList(), IntList()
        self.points, self.sizes, self.pieces = IntList(), IntList(), IntList()
        for edge in range(len(region)):
            self.tree.add(_point(start[edge, 0], start[edge, 1]), _point(end[edge, 0], end[edge, 1]))
            while self.lefts.size <= region[edge]:
                self.lefts.append(start[edge, 0])
            self.lefts.items[region[edge]] = min(self.lefts.items[region[edge]], start[edge, 0])
        self.tree.build()

    def cut(
        self, own: Rings, more: Rings, region: Ints, depth: Floats, window: tuple[int, int, int, int]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give what each piece has in the window, and in its `region` or its `more` rings. A region of -1 is everywhere.

        No point of a piece lies farther than its `depth` from its rings. Returns the points of the new rings, their
        sizes, and the piece of each.
        """
        frame = Box(left=window[0], bottom=window[1], right=window[2], top=window[3])
        self.points.size = self.sizes.size = self.pieces.size = 0
        self.taken_for.fill(len(self.region), -1)
        noder = self.faces.noder
        for piece in range(len(region)):
            if own.firsts[piece] == own.firsts[piece + 1]:
                continue
            box = _box_round(own.points, own.starts[own.firsts[piece]], own.starts[own.firsts[piece + 1]])
            if box.left >= frame.right or box.right <= frame.left or box.bottom >= frame.top or box.top <= frame.bottom:
                continue
            noder.count = 0
            own.add_to(self.faces, piece)
            more.add_to(self.faces, piece)
            self._add_window(frame, box)
            if region[piece] >= 0:
                self._add_region(own, piece, region[piece], depth[piece])
            if not noder.node(_MOST_CUTS):
                raise MemoryError
            self.faces.build()
            self._label(own, more, piece, region[piece], frame)
            self._keep_rings(piece)
        return self.points.array().reshape(-1, 2), self.sizes.array(), self.pieces.array()

    @cython.cfunc
    def _add_window(self, frame: Box, box: Box) -> Int:
        noder = self.faces.noder
        if box.left < frame.left:
            noder.add(frame.left, box.bottom - 1, frame.left, box.top + 1, noder.count)
        if box.right > frame.right:
            noder.add(frame.right, box.bottom - 1, frame.right, box.top + 1, noder.count)
        if box.bottom < frame.bottom:
            noder.add(box.left - 1, frame.bottom, box.right + 1, frame.bottom, noder.count)
        if box.top > frame.top:
            noder.add(box.left - 1, frame.top, box.right + 1, frame.top, noder.count)
        return 0

    @cython.cfunc
    def _add_region(self, own: Rings, piece: Int, region: Int, depth: float) -> Int:
        """Add the edges of a region that come near a piece. The others cannot cut it."""
        for ring in range(own.firsts[piece], own.firsts[piece + 1]):
            first, last = own.starts[ring], own.starts[ring + 1]
            while first < last:
                box = _box_round(own.points, first, min(first + _BUNDLE + 1, last))
                first += _BUNDLE
                if first >= last:  # the ring goes on to its first point
                    x, y = own.points[own.starts[ring], 0], own.points[own.starts[ring], 1]
                    box = Box(
                        left=min(box.left, x), bottom=min(box.bottom, y), right=max(box.right, x), top=max(box.top, y)
                    )
                for at in range(self.tree.search(_point(box.left, box.bottom), _point(box.right, box.top), depth + 1)):
                    edge = self.tree.found.items[at]
                    if self.region[edge] == region and self.taken_for.items[edge] != piece:
                        self.taken_for.items[edge] = piece
                        x, y = self.start[edge, 0], self.start[edge, 1]
                        self.faces.noder.add(x, y, self.end[edge, 0], self.end[edge, 1], self.faces.noder.count)
        return 0

    @cython.cfunc
    def _is_in_region(self, region: Int, x: float, y: float) -> Bool:
        total: Int = 0
        for at in range(self.tree.search(min(x, self.lefts.items[region]) + 1j * y, x + 1j * y, 0)):
            edge = self.tree.found.items[at]
            if self.region[edge] == region:
                total += _winding(self.start[edge, 0], self.start[edge, 1], self.end[edge, 0], self.end[edge, 1], x, y)
        return total != 0

    @cython.cfunc
    def _label(self, own: Rings, more: Rings, piece: Int, region: Int, frame: Box) -> Int:
        """Label the faces that are kept with 0, and the others with -1."""
        faces = self.faces
        self.labels.resize(faces.count)
        labels = self.labels.items
        for face in range(faces.count):
            labels[face] = -1 if faces.probe(face) else _THIN
            x, y = faces.probe_x, faces.probe_y
            if labels[face] == _THIN or not (frame.left < x < frame.right and frame.bottom < y < frame.top):
                continue
            if own.winding(piece, x, y) and (
                region < 0 or more.winding(piece, x, y) or self._is_in_region(region, x, y)
            ):
                labels[face] = 0
        self.side_labels.resize(faces.face.size)
        for face in range(faces.count):
            if labels[face] == _THIN:
                labels[face] = self._label_round(face)
        for side in range(faces.face.size):
            self.side_labels.items[side] = labels[faces.face.items[side]] if faces.face.items[side] >= 0 else -1
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _label_round(self, face: Int) -> Int:
        """Keep a thin face if a good part of its rim lies on kept ones. That fills seams, and leaves no stray hairline."""
        faces, kept, whole = self.faces, 0.0, 0.0
        for at in range(faces.side_starts.items[face], faces.side_starts.items[face + 1]):
            segment, across = (
                faces.noder.segments + faces.sides.items[at] // 2,
                faces.face.items[faces.sides.items[at] ^ 1],
            )
            length = segment.x1 - segment.x0 + max(segment.y1 - segment.y0, segment.y0 - segment.y1)
            whole += length
            if across >= 0 and self.labels.items[across] == 0:
                kept += length
        return 0 if kept > 0.4 * whole else -1

    @cython.cfunc
    def _keep_rings(self, piece: Int) -> Int:
        """Keep the loops round the kept faces, without the vertices at which they do not turn."""
        faces = self.faces
        x, y, tail = faces.x.items, faces.y.items, faces.tail.items
        for loop in range(faces.trace_loops(self.side_labels)):
            first, before = self.points.size, faces.loop_sides.items[faces.loop_starts.items[loop + 1] - 1]
            for at in range(faces.loop_starts.items[loop], faces.loop_starts.items[loop + 1]):
                side = faces.loop_sides.items[at]
                a, b, c = tail[before], tail[side], tail[side ^ 1]
                is_cut: Bool = faces.noder.segments[side // 2].source == faces.noder.segments[before // 2].source
                if not is_cut and (x[b] - x[a]) * (y[c] - y[b]) != (y[b] - y[a]) * (x[c] - x[b]):
                    self.points.append(x[b])
                    self.points.append(y[b])
                before = side
            if self.points.size - first < 6:
                self.points.size = first
            else:
                self.sizes.append((self.points.size - first) // 2)
                self.pieces.append(piece)
        return 0


def box_round(points: IntRows) -> tuple[int, int, int, int]:
    if not len(points):
        raise ValueError("an outline with no points has no box")
    box = _box_round(points, 0, len(points))
    return box.left, box.bottom, box.right, box.top
