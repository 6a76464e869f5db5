"""Cut a box along segments, and join the faces of one colour into regions whose edges know what lies across them."""

import cython
import numpy as np
from cython.cimports.libc.math import floor
from cython.cimports.vectortrap.kernels.coordinates import squared, step_to_segment
from cython.cimports.vectortrap.kernels.faces import Faces
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList, group_by, root_of
from cython.cimports.vectortrap.kernels.types import Bool, FloatsOut, Int, Ints, Points

#: A segment with this source or a higher one is a bridge, which parts faces but is no outline.
_BRIDGE = cython.declare(Int, 1_000_000_000)
_MOST_DISCS = cython.declare(Int, 64)


@cython.final
@cython.cclass
class Arrangement:
    """`corner` is the box's lower left. Its grid has `scale` steps to the point, `width` across and `height` up."""

    faces: Faces
    corner: complex
    scale: float
    width: Int
    height: Int

    def __init__(self, corner: complex, scale: float, width: Int, height: Int) -> None:
        self.faces, self.corner, self.scale, self.width, self.height = Faces(), corner, scale, width, height
        self.faces.noder.add(0, 0, width, 0, 0, 0)
        self.faces.noder.add(width, 0, width, height, 1, 0)
        self.faces.noder.add(0, height, width, height, 2, 0)
        self.faces.noder.add(0, 0, 0, height, 3, 0)

    def add(self, starts: Points, ends: Points, are_bridges: Bool = False) -> None:
        """Add the part of each segment that lies in the box."""
        for at in range(len(starts)):
            a, b = (starts[at] - self.corner) * self.scale, (ends[at] - self.corner) * self.scale
            if b.real < a.real or (b.real == a.real and b.imag < a.imag):  # so that both ways round give the same cut
                a, b = b, a
            if b.real <= 0 or a.real >= self.width or max(a.imag, b.imag) <= 0 or min(a.imag, b.imag) >= self.height:
                continue
            step, enters, leaves = b - a, 0.0, 1.0
            if step.real:
                enters, leaves = max(enters, -a.real / step.real), min(leaves, (self.width - a.real) / step.real)
            if step.imag:
                below, above = -a.imag / step.imag, (self.height - a.imag) / step.imag
                enters, leaves = max(enters, min(below, above)), min(leaves, max(below, above))
            if enters < leaves:
                a, b = a + step * enters, a + step * leaves
                source = self.faces.noder.count + _BRIDGE * are_bridges
                self.faces.noder.add(self._column(a), self._row(a), self._column(b), self._row(b), source, 0)

    @cython.cfunc
    def _column(self, point: complex) -> Int:
        return min(max(cython.cast(Int, floor(point.real + 0.5)), 0), self.width)

    @cython.cfunc
    def _row(self, point: complex) -> Int:
        return min(max(cython.cast(Int, floor(point.imag + 0.5)), 0), self.height)

    @cython.cfunc
    def _on_page(self, x: float, y: float) -> complex:
        return self.corner + (x / self.scale + 1j * (y / self.scale))

    def cut(self, most_crossings: Int) -> bool:
        """Cut the box into faces. Returns False if the segments cross more often than `most_crossings`."""
        if not self.faces.noder.node(2 * most_crossings):
            return False
        self.faces.build()
        return True

    def probes(self, clearance: float = 0) -> np.ndarray:
        """Give a point inside each face, and if it has the room, `clearance` points from its sides."""
        points = PointList()
        for face in range(self.faces.count):
            self.faces.probe(face, clearance * self.scale)
            points.append(self._on_page(self.faces.probe_x, self.faces.probe_y))
        return points.array()

    @cython.cfunc
    def _join(self, colour: Ints, crosses_bridges: Bool, group: IntList, label: IntList) -> Int:
        """Number the groups of faces that touch and have one colour, by face and by side. Returns their count."""
        faces = self.faces
        face = faces.face.items
        group.resize(faces.count)
        parent = group.items
        for at in range(faces.count):
            parent[at] = at
        for segment in range(faces.noder.count):
            a, b = face[2 * segment], face[2 * segment + 1]
            is_open: Bool = crosses_bridges or faces.noder.segments[segment].source < _BRIDGE
            if is_open and a >= 0 and b >= 0 and colour[a] == colour[b]:
                a, b = root_of(parent, a), root_of(parent, b)
                parent[max(a, b)] = min(a, b)
        count: Int = 0
        for at in range(faces.count):  # a parent always comes first, and so has its number already
            if parent[at] == at:
                parent[at] = count
                count += 1
            else:
                parent[at] = parent[parent[at]]
        label.resize(faces.face.size)
        for side in range(label.size):
            label.items[side] = parent[face[side]] if face[side] >= 0 else -1
        return count

    def slivers(
        self, colour: Ints, thinnest: float, crosses_bridges: Bool
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Find the faces of those areas of one colour that are thinner than `thinnest`.

        Returns them, and for each a point that far beyond its area's longest side, and the face across that side.
        The face is its own if the area across is the smaller, so that two slivers never just trade colours.
        """
        group, label, starts, sides, longest = IntList(), IntList(), IntList(), IntList(), IntList()
        count, width = self._join(colour, crosses_bridges, group, label), thinnest * self.scale
        boundary = IntList()
        for side in range(label.size):
            boundary.append(label.items[side] if label.items[side] != label.items[side ^ 1] else -1)
        group_by(boundary, count, starts, sides)
        area: FloatsOut = np.zeros(count)
        longest.fill(count, -1)
        for number in range(count):
            own, size = sides.items + starts.items[number], starts.items[number + 1] - starts.items[number]
            origin, outline, most = self._start(own[0]), 0.0, 0.0
            for at in range(size):
                a, b = self._start(own[at]) - origin, self._start(own[at] ^ 1) - origin
                area[number] += (a.real * b.imag - a.imag * b.real) / 2
                length: float = abs(b - a)
                outline += length
                if length > most:
                    longest.items[number], most = own[at], length
            if 2 * area[number] >= width * outline or (
                area[number] > 3 * width * width and self._holds_disc(own, size, width)
            ):
                longest.items[number] = -1
        thin, beyond, across = IntList(), PointList(), IntList()
        for face in range(group.size):
            side = longest.items[group.items[face]]
            if side >= 0:
                a, b, other = self._start(side), self._start(side ^ 1), label.items[side ^ 1]
                point: complex = (a + b) * 0.5 + (a - b) * 1j * (width / abs(b - a))
                thin.append(face)
                beyond.append(self._on_page(point.real, point.imag))
                is_larger: Bool = other >= 0 and area[other] > area[group.items[face]]
                across.append(self.faces.face.items[side ^ 1] if is_larger else face)
        return thin.array(), beyond.array(), across.array()

    @cython.cfunc
    def _start(self, side: Int) -> complex:
        return self.faces.x.items[self.faces.tail.items[side]] + 1j * self.faces.y.items[self.faces.tail.items[side]]

    @cython.cfunc
    def _holds_disc(self, sides: cython.pointer[Int], size: Int, radius: float) -> Bool:
        """Tell whether an area that is thin on average has a thick part. Discs are tried at some of its sides."""
        for attempt in range(min(size, _MOST_DISCS)):
            side = sides[attempt * size // min(size, _MOST_DISCS)]
            spend(size)
            step = self._start(side ^ 1) - self._start(side)
            centre: complex = self._start(side) + step * 0.5 + step * 1j * (radius / abs(step))
            for at in range(size):
                gap = step_to_segment(centre, self._start(sides[at]), self._start(sides[at] ^ 1))
                if squared(gap) < 0.999 * radius * radius:
                    break
            else:
                return True
        return False

    @cython.cfunc
    def _is_mere_cut(self, before: Int, side: Int) -> Bool:
        """Tell whether two sides are pieces of one segment that only a hidden outline has cut."""
        faces = self.faces
        is_same: Bool = faces.noder.segments[side // 2].source == faces.noder.segments[before // 2].source
        return is_same and faces.degree.items[faces.tail.items[side]] == 2

    @cython.cfunc
    def _keep_a_corner(self, loop: Int) -> Int:
        """Keep all the vertices of a loop that would otherwise be left with fewer than three."""
        faces = self.faces
        sides = faces.loop_sides.items + faces.loop_starts.items[loop]
        size = faces.loop_starts.items[loop + 1] - faces.loop_starts.items[loop]
        corners: Int = 0
        for at in range(size):
            corners += not self._is_mere_cut(sides[at - 1 if at else size - 1], sides[at])
        for at in range(size if corners < 3 else 0):
            faces.degree.items[faces.tail.items[sides[at]]] += 2
        return 0

    def regions(self, colour: Ints) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Join the faces of one colour that touch.

        Returns the region of each face, and then for each edge its start, ring, region and twin. The edges are in order
        round each ring, with their region on the left. A region's outer ring comes first, and then its holes.
        """
        faces, group, label, keys = self.faces, IntList(), IntList(), IntList()
        count = self._join(colour, True, group, label)
        x, y, tail = faces.x.items, faces.y.items, faces.tail.items
        for loop in range(faces.trace_loops(label)):
            first, twice_area = faces.loop_sides.items[faces.loop_starts.items[loop]], 0.0
            for at in range(faces.loop_starts.items[loop], faces.loop_starts.items[loop + 1]):
                a, b, origin = tail[faces.loop_sides.items[at]], tail[faces.loop_sides.items[at] ^ 1], tail[first]
                twice_area += (x[a] - x[origin]) * (y[b] - y[origin]) - (y[a] - y[origin]) * (x[b] - x[origin])
            self._keep_a_corner(loop)
            keys.append(2 * label.items[first] + (twice_area < 0))
        starts, loops, edge_of, last_sides = IntList(), IntList(), IntList(), IntList()
        group_by(keys, 2 * count, starts, loops)
        edge_of.fill(label.size, -1)
        points, rings, regions = PointList(), IntList(), IntList()
        for ring in range(loops.size):
            sides = faces.loop_sides.items + faces.loop_starts.items[loops.items[ring]]
            size = faces.loop_starts.items[loops.items[ring] + 1] - faces.loop_starts.items[loops.items[ring]]
            first_edge, wrapped = points.size, sides[size - 1]
            for at in range(size):
                side, before = sides[at], sides[at - 1 if at else size - 1]
                if not self._is_mere_cut(before, side):
                    edge_of.items[side] = points.append(self._on_page(x[tail[side]], y[tail[side]]))
                    rings.append(ring)
                    regions.append(label.items[side])
                    last_sides.append(side)
                elif points.size == first_edge:
                    wrapped = side
                if points.size > first_edge:
                    last_sides.items[points.size - 1] = side
            if points.size > first_edge:
                last_sides.items[points.size - 1] = wrapped
        for edge in range(last_sides.size):
            last_sides.items[edge] = edge_of.items[last_sides.items[edge] ^ 1]
        return group.array(), points.array(), rings.array(), regions.array(), last_sides.array()
