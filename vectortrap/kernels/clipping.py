"""Cut many small outlines to their regions and to a window, on the integer grid.

Each *piece* has some rings of its own, and may have some that widen its region. Both are filled by the non-zero rule.
"""

import cython
import numpy as np
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.faces import Faces
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, root_of
from cython.cimports.vectortrap.kernels.noding import Segment
from cython.cimports.vectortrap.kernels.types import Bool, Box, Floats, Int, IntRows, Ints

#: Segments are looked up this many at a time, since those that follow each other round a ring lie close together.
_BUNDLE = cython.declare(Int, 6)
#: A region with no more bundles than this is searched without the tree.
_FEW_BUNDLES = cython.declare(Int, 40)
_MOST_CUTS = cython.declare(Int, 100_000_000)
#: In steps of the grid. Rounding alone can make a face that is no wider than this.
_THIN = cython.declare(cython.double, 3)

#: One number holds three winding numbers, in 21 bits each: of a piece's own rings, its other rings, and its region.
_OWN = cython.declare(Int, 1)
_MORE = cython.declare(Int, 0x200000)
_REGION = cython.declare(Int, 0x40000000000)
_NO_WINDING = cython.declare(Int, 0x100000)
_NO_WINDINGS = cython.declare(Int, 0x4000020000100000)

#: The labels of faces.
_DROPPED = cython.declare(Int, -1)
_KEPT = cython.declare(Int, 0)
_KEPT_IF_IN_REGION = cython.declare(Int, 1)


@cython.cfunc
def _winding_of(windings: Int, bits: Int) -> Int:
    return (windings >> bits & (_MORE - 1)) - _NO_WINDING


@cython.cfunc
def _meet(a: cython.pointer[Box], b: cython.pointer[Box]) -> Bool:
    return (a.left <= b.right) & (a.right >= b.left) & (a.bottom <= b.top) & (a.top >= b.bottom)


@cython.cfunc
def _widened(box: Box, x: Int, y: Int) -> Box:
    return Box(left=min(box.left, x), bottom=min(box.bottom, y), right=max(box.right, x), top=max(box.top, y))


@cython.cfunc
def _length(segment: cython.pointer[Segment]) -> Int:
    """Give the length of a segment's steps across and up, which is near enough to weigh it against others."""
    return segment.x1 - segment.x0 + max(segment.y1 - segment.y0, segment.y0 - segment.y1)


@cython.cfunc
def _point(x: float, y: float) -> cython.doublecomplex:
    return x + 1j * y


@cython.cfunc
@cython.inline
def _box_round(points: IntRows, first: Int, last: Int) -> Box:
    box = Box(left=points[first, 0], bottom=points[first, 1], right=points[first, 0], top=points[first, 1])
    for at in range(first, last):
        box = _widened(box, points[at, 0], points[at, 1])
    return box


@cython.cfunc
def _winding(x0: Int, y0: Int, x1: Int, y1: Int, x: float, y: float) -> Int:
    """Count a segment that a ray to the left meets: 1 if it runs down, and -1 if it runs up."""
    if (y0 < y) == (y1 < y) or x0 + (y - y0) * (x1 - x0) / (y1 - y0) >= x:
        return 0
    return 1 if y1 < y0 else -1


@cython.cfunc
def _only_corners(ring: cython.pointer[Int], size: Int) -> Int:
    """Drop, in place, the points of a ring at which it goes straight on. Returns how many are left."""
    if size < 3:
        return 0
    first_x, first_y, x, y = ring[0], ring[1], ring[2 * size - 2], ring[2 * size - 1]
    kept: Int = 0
    for at in range(size):
        next_x, next_y = (ring[2 * at + 2], ring[2 * at + 3]) if at + 1 < size else (first_x, first_y)
        if (ring[2 * at] - x) * (next_y - y) != (ring[2 * at + 1] - y) * (next_x - x):
            x, y = ring[2 * at], ring[2 * at + 1]
            ring[2 * kept], ring[2 * kept + 1] = x, y
            kept += 1
    return kept


@cython.final
@cython.cclass
class Rings:
    """Ring n has the `points` from `starts[n]` up to `starts[n + 1]`, and piece n the rings from `firsts[n]` on."""

    points: IntRows
    starts: Ints
    firsts: Ints

    def __init__(self, points: IntRows, starts: Ints, firsts: Ints) -> None:
        self.points, self.starts, self.firsts = points, starts, firsts

    @cython.cfunc
    def add_to(self, faces: Faces, piece: Int, weight: Int) -> Int:
        for ring in range(self.firsts[piece], self.firsts[piece + 1]):
            before = self.starts[ring + 1] - 1
            for at in range(self.starts[ring], self.starts[ring + 1]):
                x, y = self.points[before, 0], self.points[before, 1]
                faces.noder.add(x, y, self.points[at, 0], self.points[at, 1], faces.noder.count, weight)
                before = at
        return 0


@cython.final
@cython.cclass
class Regions:
    """The regions are given by the two ends of their edges, in order of region. Each has its region on the left."""

    start: IntRows
    end: IntRows
    #: By region: its first bundle. By bundle: its first edge, and its box.
    first_bundles: IntList
    first_edges: IntList
    boxes: IntList
    tree: BoxTree
    found: IntList

    def __init__(self, start: IntRows, end: IntRows, region: Ints) -> None:
        self.start, self.end, self.tree, self.found = start, end, BoxTree(), IntList()
        self.first_bundles, self.first_edges, self.boxes = IntList(), IntList(), IntList()
        edge: Int = 0
        while edge < len(region):
            while self.first_bundles.size <= region[edge]:
                self.first_bundles.append(self.first_edges.size)
            bundle, first, box = self.first_edges.append(edge), edge, self._edge_box(edge)
            while edge < min(first + _BUNDLE, len(region)) and region[edge] == region[first]:
                box = _widened(_widened(box, start[edge, 0], start[edge, 1]), end[edge, 0], end[edge, 1])
                edge += 1
            self.boxes.resize(4 * (bundle + 1))
            cython.cast(cython.pointer[Box], self.boxes.items)[bundle] = box
            self.tree.add(_point(box.left, box.bottom), _point(box.right, box.top))
        self.first_bundles.append(self.first_edges.append(edge))
        self.tree.build()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _edge_box(self, edge: Int) -> Box:
        x, y = self.start[edge, 0], self.start[edge, 1]
        return _widened(Box(left=x, bottom=y, right=x, top=y), self.end[edge, 0], self.end[edge, 1])

    @cython.cfunc
    def search(self, region: Int, box: Box) -> Int:
        """List in `found` the edges of a region whose boxes meet this one, and return how many there are."""
        self.found.size = 0
        if region + 1 >= self.first_bundles.size:
            return 0
        first, last = self.first_bundles.items[region], self.first_bundles.items[region + 1]
        if last - first <= _FEW_BUNDLES:
            spend(last - first)
            for bundle in range(first, last):
                if _meet(cython.cast(cython.pointer[Box], self.boxes.items) + bundle, cython.address(box)):
                    self._search_bundle(bundle, box)
            return self.found.size
        for at in range(self.tree.search(_point(box.left, box.bottom), _point(box.right, box.top), 0)):
            if first <= self.tree.found.items[at] < last:
                self._search_bundle(self.tree.found.items[at], box)
        return self.found.size

    @cython.cfunc
    def _search_bundle(self, bundle: Int, box: Box) -> Int:
        for edge in range(self.first_edges.items[bundle], self.first_edges.items[bundle + 1]):
            own = self._edge_box(edge)
            if _meet(cython.address(own), cython.address(box)):
                self.found.append(edge)
        return 0

    @cython.cfunc
    def holds(self, region: Int, x: float, y: float) -> Bool:
        column, row = cython.cast(Int, x), cython.cast(Int, y)
        total: Int = 0
        for at in range(self.search(region, Box(left=-_NO_WINDINGS, bottom=row - 1, right=column + 1, top=row + 1))):
            edge = self.found.items[at]
            total += _winding(self.start[edge, 0], self.start[edge, 1], self.end[edge, 0], self.end[edge, 1], x, y)
        return total != 0


@cython.final
@cython.cclass
class Clipper:
    regions: Regions
    #: By edge of the regions: the last piece that it was taken for.
    taken_for: IntList
    faces: Faces
    #: By face.
    labels: IntList
    windings: IntList
    groups: IntList
    votes: IntList
    side_labels: IntList
    points: IntList
    sizes: IntList
    pieces: IntList

    def __init__(self, regions: Regions) -> None:
        self.regions, self.faces, self.taken_for, self.side_labels = regions, Faces(), IntList(), IntList()
        self.labels, self.windings, self.groups, self.votes = IntList(), IntList(), IntList(), IntList()
        self.points, self.sizes, self.pieces = IntList(), IntList(), IntList()

    def cut(
        self, own: Rings, more: Rings, region: Ints, depth: Floats, window: tuple[int, int, int, int]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give what each piece has in the window, and in its `region` or its `more` rings.

        A region of -1 is everywhere. No point of a piece lies farther than its `depth` from its rings. Returns the
        points of the new rings, their sizes, and the piece of each.
        """
        frame = Box(left=window[0], bottom=window[1], right=window[2], top=window[3])
        self.points.size = self.sizes.size = self.pieces.size = 0
        self.taken_for.fill(len(self.regions.start), -1)
        noder = self.faces.noder
        for piece in range(len(region)):
            if own.firsts[piece] == own.firsts[piece + 1]:
                continue
            box = _box_round(own.points, own.starts[own.firsts[piece]], own.starts[own.firsts[piece + 1]])
            if box.left >= frame.right or box.right <= frame.left or box.bottom >= frame.top or box.top <= frame.bottom:
                continue
            noder.count = 0
            own.add_to(self.faces, piece, _OWN)
            more.add_to(self.faces, piece, _MORE)
            self._add_window(frame, box)
            if region[piece] >= 0:
                self._add_region(own, piece, region[piece], cython.cast(Int, depth[piece]) + 2)
            if not noder.node(_MOST_CUTS):
                raise MemoryError
            self.faces.build()
            self._label_by_winding(frame, _KEPT if region[piece] < 0 else _KEPT_IF_IN_REGION)
            self._label_by_region(region[piece])
            self._label_sides()
            self._keep_rings(piece)
        return self.points.array().reshape(-1, 2), self.sizes.array(), self.pieces.array()

    @cython.cfunc
    def _add_window(self, frame: Box, box: Box) -> Int:
        noder = self.faces.noder
        if box.left < frame.left:
            noder.add(frame.left, box.bottom - 1, frame.left, box.top + 1, noder.count, 0)
        if box.right > frame.right:
            noder.add(frame.right, box.bottom - 1, frame.right, box.top + 1, noder.count, 0)
        if box.bottom < frame.bottom:
            noder.add(box.left - 1, frame.bottom, box.right + 1, frame.bottom, noder.count, 0)
        if box.top > frame.top:
            noder.add(box.left - 1, frame.top, box.right + 1, frame.top, noder.count, 0)
        return 0

    @cython.cfunc
    def _add_region(self, own: Rings, piece: Int, region: Int, depth: Int) -> Int:
        """Add the edges of a region that come near a piece. The others cannot cut it."""
        regions, noder = self.regions, self.faces.noder
        for ring in range(own.firsts[piece], own.firsts[piece + 1]):
            first, last = own.starts[ring], own.starts[ring + 1]
            while first < last:
                box = _box_round(own.points, first, min(first + _BUNDLE + 1, last))
                first += _BUNDLE
                if first >= last:  # the ring goes on to its first point
                    box = _widened(box, own.points[own.starts[ring], 0], own.points[own.starts[ring], 1])
                box = Box(
                    left=box.left - depth, bottom=box.bottom - depth, right=box.right + depth, top=box.top + depth
                )
                for at in range(regions.search(region, box)):
                    edge = regions.found.items[at]
                    if self.taken_for.items[edge] != piece:
                        self.taken_for.items[edge] = piece
                        x, y = regions.start[edge, 0], regions.start[edge, 1]
                        noder.add(x, y, regions.end[edge, 0], regions.end[edge, 1], noder.count, _REGION)
        return 0

    @cython.cfunc
    def _label_by_winding(self, frame: Box, if_only_own: Int) -> Int:
        faces = self.faces
        faces.wind(_NO_WINDINGS, self.windings)
        self.labels.resize(faces.count)
        labels = self.labels.items
        for face in range(faces.count):
            labels[face] = _KEPT if _winding_of(self.windings.items[face], 21) else if_only_own
            if not _winding_of(self.windings.items[face], 0):
                labels[face] = _DROPPED
        for side in range(faces.face.size):
            x, y = faces.x.items[faces.tail.items[side]], faces.y.items[faces.tail.items[side]]
            is_outside: Bool = (x < frame.left) | (x > frame.right) | (y < frame.bottom) | (y > frame.top)
            if is_outside and faces.face.items[side] >= 0:
                labels[faces.face.items[side]] = _DROPPED
        return 0

    @cython.cfunc
    def _label_by_region(self, region: Int) -> Int:
        """Settle the faces that are kept only inside the region.

        Those that no edge of the region parts form a group. A group that lies along such an edge knows its side of it,
        and any other is probed.
        """
        faces, labels = self.faces, self.labels.items
        face = faces.face.items
        self.groups.resize(faces.count)
        self.votes.fill(faces.count, 0)
        groups, votes = self.groups.items, self.votes.items
        for at in range(faces.count):
            groups[at] = at
        for number in range(faces.noder.count):
            left, right, segment = face[2 * number], face[2 * number + 1], faces.noder.segments + number
            vote = _winding_of(_NO_WINDINGS + segment.weight, 42) * _length(segment)
            if left >= 0:
                votes[left] += vote
            if right >= 0:
                votes[right] -= vote
            if not vote and min(left, right) >= 0 and labels[left] == labels[right] == _KEPT_IF_IN_REGION:
                left, right = root_of(groups, left), root_of(groups, right)
                groups[max(left, right)] = min(left, right)
        for at in range(faces.count):
            if groups[at] != at:
                votes[root_of(groups, at)] += votes[at]
        for at in range(faces.count):
            if labels[at] == _KEPT_IF_IN_REGION:
                group = root_of(groups, at)
                if not votes[group]:
                    faces.probe(at, 0)
                    votes[group] = 1 if self.regions.holds(region, faces.probe_x, faces.probe_y) else -1
                labels[at] = _KEPT if votes[group] > 0 else _DROPPED
        return 0

    @cython.cfunc
    def _label_sides(self) -> Int:
        faces = self.faces
        self.side_labels.fill(faces.face.size, _DROPPED)
        for face in range(faces.count):
            label = self._tidied_label(face)
            for at in range(faces.side_starts.items[face], faces.side_starts.items[face + 1]):
                self.side_labels.items[faces.sides.items[at]] = label
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _tidied_label(self, face: Int) -> Int:
        """Give a thin face the label that nearly all its rim lies on. That fills seams, and drops stray hairlines."""
        faces, kept, whole, twice_area = self.faces, 0.0, 0.0, 0.0
        x, y, tail = faces.x.items, faces.y.items, faces.tail.items
        origin = tail[faces.sides.items[faces.side_starts.items[face]]]
        for at in range(faces.side_starts.items[face], faces.side_starts.items[face + 1]):
            side = faces.sides.items[at]
            a, b, across = tail[side], tail[side ^ 1], faces.face.items[side ^ 1]
            twice_area += (x[a] - x[origin]) * (y[b] - y[origin]) - (y[a] - y[origin]) * (x[b] - x[origin])
            if across != face:
                length = _length(faces.noder.segments + side // 2)
                whole += length
                kept += length * (across >= 0 and self.labels.items[across] == _KEPT)
        if twice_area > _THIN * whole or 0.25 * whole <= kept <= 0.75 * whole:
            return self.labels.items[face]
        return _KEPT if kept > 0.5 * whole else _DROPPED

    @cython.cfunc
    def _keep_rings(self, piece: Int) -> Int:
        """Keep the loops round the kept faces, without the vertices at which they do not turn."""
        faces = self.faces
        x, y, tail = faces.x.items, faces.y.items, faces.tail.items
        for loop in range(faces.trace_loops(self.side_labels)):
            first, before = self.points.size, faces.loop_sides.items[faces.loop_starts.items[loop + 1] - 1]
            for at in range(faces.loop_starts.items[loop], faces.loop_starts.items[loop + 1]):
                side = faces.loop_sides.items[at]
                if faces.noder.segments[side // 2].source != faces.noder.segments[before // 2].source:
                    self.points.append(x[tail[side]])
                    self.points.append(y[tail[side]])
                before = side
            self.points.size = first + 2 * _only_corners(self.points.items + first, (self.points.size - first) // 2)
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
