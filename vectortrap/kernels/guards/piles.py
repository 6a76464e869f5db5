"""Find outlines that lie on each other many times over, and draw each such pile once.

Copies that are a hair apart cross each other as often as the square of their number, and nothing of that can print.
"""

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.coordinates import squared, step_to_segment
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList, group_by
from cython.cimports.vectortrap.kernels.types import Bool, Int, Points

#: One segment in this many is looked at. It is prime, so that it does not keep meeting the same side of a shape.
_SAMPLE = cython.declare(Int, 17)
_NONE = cython.declare(Int, -1)
#: Vertices are sorted along a segment as numbers that have their place in the upper half, and themselves in the lower.
_PLACES = cython.declare(cython.double, 1 << 30)
_LOW_BITS = cython.declare(Int, 0xFFFFFFFF)


def is_piled(starts: Points, ends: Points, near: float, most_pairs: Int) -> bool:
    """Estimate whether more than `most_pairs` of segments have one within `near` of the other's middle."""
    tree = BoxTree()
    for segment in range(len(starts)):
        tree.add(starts[segment], ends[segment])
    tree.build()
    pairs: Int = 0
    for sample in range(len(starts) // _SAMPLE):
        middle = (starts[sample * _SAMPLE] + ends[sample * _SAMPLE]) * 0.5
        for at in range(tree.search(middle, middle, near)):
            other = tree.found.items[at]
            if squared(step_to_segment(middle, starts[other], ends[other])) <= near * near:
                pairs += _SAMPLE
        if pairs > most_pairs:
            return True
    return False


@cython.final
@cython.cclass
class Tracing:
    """Lines that follow some segments to within `near`. Where a segment runs along a line, it adds no other.

    Each segment becomes an unbroken way along the lines, so outlines that were closed still are.
    """

    near: float
    #: By vertex: where it is, the line whose inside it lies on, and the last end of a line that was put at it.
    points: PointList
    home: IntList
    last_end: IntList
    vertex_at: dict
    #: Line n has the ends 2n and 2n + 1. By end: its vertex, and the end that was put at that vertex before it.
    vertex: IntList
    end_before: IntList
    #: By line: the segment that it is a part of.
    source: IntList
    #: The first `in_tree` lines have been built into the tree, and the rest are looked through one by one.
    tree: BoxTree
    in_tree: Int
    found: IntList
    stops: IntList

    def __init__(self, near: float) -> None:
        self.near = near
        self.points, self.home, self.last_end = PointList(), IntList(), IntList()
        self.vertex_at = {}
        self.vertex, self.end_before, self.source = IntList(), IntList(), IntList()
        self.tree = BoxTree()
        self.tree.build()
        self.found, self.stops = IntList(), IntList()

    def follow(self, starts: Points, ends: Points) -> None:
        """The earlier segments stay where they are, and the later ones give way."""
        for segment in range(len(starts)):
            tail = self._vertex_for(starts[segment])
            head = self._vertex_for(ends[segment])
            if self._are_joined(tail, head):
                continue
            self._find_stops(starts[segment], ends[segment], tail, head)
            for at in range(self.stops.size):
                stop = self.stops.items[at] & _LOW_BITS
                self._join(tail, stop, segment)
                tail = stop
            self._join(tail, head, segment)

    def lines(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give the start, the end and the segment of each line. A line is cut wherever another ends on it."""
        joint_on, first_joints, joints = IntList(), IntList(), IntList()
        for vertex in range(self.points.size):
            joint_on.append(_NONE if self.last_end.items[vertex] == _NONE else self.home.items[vertex])
        group_by(joint_on, self.source.size, first_joints, joints)
        starts, ends, sources = PointList(), PointList(), IntList()
        for line in range(self.source.size):
            tail, head = self._end(2 * line), self._end(2 * line + 1)
            self.stops.size = 0
            for at in range(first_joints.items[line], first_joints.items[line + 1]):
                self._add_stop(joints.items[at], tail, head)
            self.stops.sort()
            starts.append(tail)
            for at in range(self.stops.size):
                joint = self.points.items[self.stops.items[at] & _LOW_BITS]
                ends.append(joint)
                sources.append(self.source.items[line])
                starts.append(joint)
            ends.append(head)
            sources.append(self.source.items[line])
        return starts.array(), ends.array(), sources.array()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _end(self, end: Int) -> cython.doublecomplex:
        return self.points.items[self.vertex.items[end]]

    @cython.cfunc
    def _vertex_for(self, point: complex) -> Int:
        """Give the nearest end of a line, or else a new vertex on the nearest line, or else one at the point."""
        known: Int = self.vertex_at.get(point, _NONE)
        if known != _NONE:
            return known
        nearest_vertex, to_vertex = _NONE, self.near * self.near
        nearest_line, to_line = _NONE, self.near * self.near
        place: complex = point
        for at in range(self._search(point, point)):
            line = self.found.items[at]
            step = step_to_segment(point, self._end(2 * line), self._end(2 * line + 1))
            if squared(step) < to_line:
                nearest_line, to_line, place = line, squared(step), point + step
            for end in range(2 * line, 2 * line + 2):
                if squared(self._end(end) - point) < to_vertex:
                    nearest_vertex, to_vertex = self.vertex.items[end], squared(self._end(end) - point)
        if nearest_vertex == _NONE:
            nearest_vertex = self.points.append(place)
            self.home.append(nearest_line)
            self.last_end.append(_NONE)
        self.vertex_at[point] = nearest_vertex
        return nearest_vertex

    @cython.cfunc
    def _are_joined(self, first: Int, second: Int) -> Bool:
        """Tell whether one line has both these vertices."""
        if first == second or self._has(self.home.items[first], second):
            return True
        end = self.last_end.items[first]
        while end != _NONE:
            spend(1)
            if self._has(end // 2, second):
                return True
            end = self.end_before.items[end]
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _has(self, line: Int, vertex: Int) -> Bool:
        if line == _NONE:
            return False
        is_an_end: Bool = self.vertex.items[2 * line] == vertex or self.vertex.items[2 * line + 1] == vertex
        return is_an_end or self.home.items[vertex] == line

    @cython.cfunc
    def _find_stops(self, start: complex, end: complex, tail: Int, head: Int) -> Int:
        """List in order the vertices that a segment passes, between those that stand for its own ends."""
        self.stops.size = 0
        for at in range(self._search(start, end)):
            for own in range(2 * self.found.items[at], 2 * self.found.items[at] + 2):
                vertex = self.vertex.items[own]
                is_new: Bool = self.last_end.items[vertex] == own and vertex != tail and vertex != head
                if is_new and squared(step_to_segment(self._end(own), start, end)) < self.near * self.near:
                    self._add_stop(vertex, start, end)
        return self.stops.sort()

    @cython.cfunc
    def _add_stop(self, vertex: Int, start: complex, end: complex) -> Int:
        along: complex = end - start
        share = ((self.points.items[vertex] - start) * along.conjugate()).real / max(squared(along), 1e-30)
        return self.stops.append(cython.cast(Int, min(max(share, 0.0), 1.0) * _PLACES) << 32 | vertex)

    @cython.cfunc
    def _join(self, tail: Int, head: Int, segment: Int) -> Int:
        if self._are_joined(tail, head):
            return 0
        self._add_end(tail)
        self._add_end(head)
        self.source.append(segment)
        self.tree.add(self.points.items[tail], self.points.items[head])
        if self.source.size - self.in_tree > 16 + 2 * sqrt(self.in_tree):
            self.tree.build()
            self.in_tree = self.source.size
        return 0

    @cython.cfunc
    def _add_end(self, vertex: Int) -> Int:
        self.end_before.append(self.last_end.items[vertex])
        self.last_end.items[vertex] = self.vertex.append(vertex)
        return 0

    @cython.cfunc
    def _search(self, first: complex, second: complex) -> Int:
        """List in `found` the lines that have a box near the one with these corners, and return their count."""
        self.found.size = 0
        for at in range(self.tree.search(first, second, self.near)):
            self.found.append(self.tree.found.items[at])
        left, right = min(first.real, second.real) - self.near, max(first.real, second.real) + self.near
        bottom, top = min(first.imag, second.imag) - self.near, max(first.imag, second.imag) + self.near
        corners = self.tree.corners.items
        for line in range(self.in_tree, self.source.size):
            low, high = corners[2 * line], corners[2 * line + 1]
            if low.real <= right and high.real >= left and low.imag <= top and high.imag >= bottom:
                self.found.append(line)
        spend(self.source.size - self.in_tree)
        return self.found.size
