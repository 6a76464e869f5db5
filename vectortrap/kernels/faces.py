"""The faces that noded segments cut the plane into.

Segment n has two *sides*: 2n runs from its first end to its second, and 2n + 1 runs back. The face of a side lies on
its left, so the face across it is that of `side ^ 1`. The face round everything is -1.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, group_by
from cython.cimports.vectortrap.kernels.noding import Noder
from cython.cimports.vectortrap.kernels.types import Bool, Int

_UNKNOWN = cython.declare(Int, -2)
#: In steps of the grid. Rounding has moved no segment as far, so a probe this clear of them is on its true side.
_CLEARANCE = cython.declare(cython.double, 1.5)
_PROBE_TRIES = cython.declare(Int, 9)


class Faces:
    """Add segments to `noder` and node them, then `build`. It can be used again and again."""

    def __init__(self) -> None:
        self.noder, self.count, self.probe_x, self.probe_y = Noder(), 0, 0.0, 0.0
        #: By vertex.
        self.x, self.y, self.degree = IntList(), IntList(), IntList()
        #: By side: the vertex that it starts from, the next side round its face, and that face.
        self.tail, self.following, self.face = IntList(), IntList(), IntList()
        #: The sides of each face, and those of each loop that `trace_loops` has found.
        self.side_starts, self.sides, self.loop_starts, self.loop_sides = IntList(), IntList(), IntList(), IntList()
        self._starts, self._members, self._scratch = IntList(), IntList(), IntList()
        self._cycle, self._leftmost, self._outer = IntList(), IntList(), IntList()

    def build(self) -> Int:
        self._number_vertices()
        self._link_sides()
        self._trace_cycles()
        face_of, cycle = self._outer.items, self._cycle.items
        # A cycle round a hole belongs to the face on its left. That is found first, by taking holes from left to right.
        self._scratch.size = 0
        for number in range(self._outer.size):
            if face_of[number] == _UNKNOWN:
                self._scratch.append(self.x.items[self._leftmost.items[number]] * (cython.cast(Int, 1) << 32) + number)
        self._scratch.sort()
        self._members.resize(self._scratch.size)
        for at in range(self._scratch.size):
            self._members.items[at] = self._scratch.items[at] & ((cython.cast(Int, 1) << 32) - 1)
        if self._members.size > 1:
            self.noder.fill_strips()
        for at in range(self._members.size):
            side = self._side_left_of(self._leftmost.items[self._members.items[at]]) if at else -1
            face_of[self._members.items[at]] = face_of[cycle[side]] if side >= 0 else -1
        self.face.resize(self.tail.size)
        for side in range(self.tail.size):
            self.face.items[side] = face_of[cycle[side]]
        return group_by(self.face, self.count, self.side_starts, self.sides)

    def _number_vertices(self) -> Int:
        slots: Int = 16
        while slots < 4 * self.noder.count:
            slots *= 2
        self._scratch.fill(slots, -1)
        self.tail.resize(2 * self.noder.count)
        self.x.size = self.y.size = 0
        table = self._scratch.items
        for side in range(self.tail.size):
            segment = self.noder.segments + side // 2
            x, y = (segment.x1, segment.y1) if side & 1 else (segment.x0, segment.y0)
            mixed = (x * 1103515245 + y * 1664525161) >> 12
            slot: Int = (mixed ^ mixed >> 17) & (slots - 1)
            while table[slot] >= 0 and (self.x.items[table[slot]] != x or self.y.items[table[slot]] != y):
                spend(1)
                slot = (slot + 1) & (slots - 1)
            if table[slot] < 0:
                table[slot] = self.x.append(x)
                self.y.append(y)
            self.tail.items[side] = table[slot]
        return 0

    def _link_sides(self) -> Int:
        """Sort the sides that leave each vertex anticlockwise. An arriving side goes on with the next one clockwise."""
        group_by(self.tail, self.x.size, self._starts, self._members)
        self.following.resize(self.tail.size)
        for vertex in range(self.x.size):
            leaving = self._members.items + self._starts.items[vertex]
            size = self._starts.items[vertex + 1] - self._starts.items[vertex]
            for at in range(1, size if size > 2 else 0):
                spend(at)
                side, place = leaving[at], at
                while place > 0 and self._turns_before(side, leaving[place - 1]):
                    leaving[place] = leaving[place - 1]
                    place -= 1
                leaving[place] = side
            for at in range(size):
                self.following.items[leaving[at] ^ 1] = leaving[at - 1 if at else size - 1]
        return 0

    def _turns_before(self, first: Int, second: Int) -> Bool:
        """The even sides all head into one half of the plane, and the odd ones into the other."""
        if (first ^ second) & 1:
            return not first & 1
        a, b = self.noder.segments + first // 2, self.noder.segments + second // 2
        return (a.x1 - a.x0) * (b.y1 - b.y0) > (a.y1 - a.y0) * (b.x1 - b.x0)

    def _trace_cycles(self) -> Int:
        """Follow the sides round. A cycle is the outer rim of a new face if it turns left at its leftmost vertex."""
        self._cycle.fill(self.tail.size, -1)
        self._leftmost.size = self._outer.size = self.count = 0
        x, y, tail, following = self.x.items, self.y.items, self.tail.items, self.following.items
        for first in range(self.tail.size):
            if self._cycle.items[first] >= 0:
                continue
            side, leftmost = first, tail[first]
            is_hole: Bool = False
            while self._cycle.items[side] < 0:
                self._cycle.items[side] = self._outer.size
                before, here, after = tail[side], tail[side ^ 1], tail[following[side] ^ 1]
                if x[here] < x[leftmost] or (x[here] == x[leftmost] and y[here] < y[leftmost]):
                    leftmost, is_hole = here, False
                if here == leftmost:
                    is_hole |= (x[here] - x[before]) * (y[after] - y[here]) <= (y[here] - y[before]) * (
                        x[after] - x[here]
                    )
                side = following[side]
            self._leftmost.append(leftmost)
            self._outer.append(_UNKNOWN if is_hole else self.count)
            self.count += not is_hole
        return 0

    def _side_left_of(self, vertex: Int) -> Int:
        """Find the side that a ray to the left meets first, if it starts a hair above the vertex. -1 is none."""
        x, y, noder = self.x.items[vertex], self.y.items[vertex], self.noder
        strip, nearest, steepest = (y - noder.bottom) // noder.strip_height, -INFINITY, -INFINITY
        found: Int = -1
        spend(noder.strip_starts.items[strip + 1] - noder.strip_starts.items[strip])
        for at in range(noder.strip_starts.items[strip], noder.strip_starts.items[strip + 1]):
            number = noder.entries.items[at] & ((cython.cast(Int, 1) << 32) - 1)
            own = noder.segments + number
            if own.x0 >= x or y < min(own.y0, own.y1) or y >= max(own.y0, own.y1):
                continue
            slope = cython.cast(cython.double, own.x1 - own.x0) / (own.y1 - own.y0)
            crossing = own.x1 if y == own.y1 else own.x0 + (y - own.y0) * slope
            if crossing < x and (crossing > nearest or (crossing == nearest and slope > steepest)):
                nearest, steepest, found = crossing, slope, 2 * number + (own.y1 > own.y0)
        return found

    def wind(self, outside: Int, windings: IntList) -> Int:
        """Work out each face's winding number from the weights of the segments, going inwards from that `outside`."""
        windings.resize(self.count)
        self._scratch.fill(self.count, False)
        self._members.size = 0
        for side in range(self.face.size):
            if self.face.items[side] < 0:
                self._wind_across(side, outside, windings)
        done: Int = 0
        while done < self._members.size:
            face = self._members.items[done]
            for at in range(self.side_starts.items[face], self.side_starts.items[face + 1]):
                self._wind_across(self.sides.items[at], windings.items[face], windings)
            done += 1
        return 0

    def _wind_across(self, side: Int, winding: Int, windings: IntList) -> Int:
        across, weight, is_known = self.face.items[side ^ 1], self.noder.segments[side // 2].weight, self._scratch.items
        if across >= 0 and not is_known[across]:
            is_known[across], windings.items[across] = True, winding + (weight if side & 1 else -weight)
            self._members.append(across)
        return 0

    def probe(self, face: Int, clearance: float) -> Bool:
        """Put `probe_x` and `probe_y` inside a face, `clearance` steps from its sides. False if it is too thin."""
        x, y, tail = self.x.items, self.y.items, self.tail.items
        sides = self.sides.items + self.side_starts.items[face]
        size = self.side_starts.items[face + 1] - self.side_starts.items[face]
        bottom = top = y[tail[sides[0]]]
        for at in range(size):
            bottom, top = min(bottom, y[tail[sides[at]]]), max(top, y[tail[sides[at]]])
        share = 0.5
        for attempt in range(_PROBE_TRIES):
            level = bottom + cython.cast(Int, share * (top - bottom)) + 0.5
            share = (share + 0.381966) % 1.0  # the golden section spreads the tries evenly
            self._scratch.size = 0
            spend(size)
            for at in range(size):
                a, b = tail[sides[at]], tail[sides[at] ^ 1]
                if (y[a] < level) != (y[b] < level):
                    self._scratch.append(cython.cast(Int, 16 * (x[a] + (level - y[a]) * (x[b] - x[a]) / (y[b] - y[a]))))
            self._scratch.sort()
            crossings = self._scratch.items
            widest: Int = 0
            for pair in range(self._scratch.size // 2):
                if crossings[2 * pair + 1] - crossings[2 * pair] > crossings[widest + 1] - crossings[widest]:
                    widest = 2 * pair
            middle = (crossings[widest] + crossings[widest + 1]) / 32.0
            is_clear = self._is_clear(face, middle, level, max(clearance, _CLEARANCE))
            if is_clear or not attempt:
                self.probe_x, self.probe_y = middle, level
            if is_clear:
                return True
        return False

    def _is_clear(self, face: Int, x: float, y: float, clearance: float) -> Bool:
        for at in range(self.side_starts.items[face], self.side_starts.items[face + 1]):
            own = self.noder.segments + self.sides.items[at] // 2
            if x < own.x0 - clearance or x > own.x1 + clearance:
                continue
            if y < min(own.y0, own.y1) - clearance or y > max(own.y0, own.y1) + clearance:
                continue
            across, up = cython.cast(cython.double, own.x1 - own.x0), cython.cast(cython.double, own.y1 - own.y0)
            side = across * (y - own.y0) - up * (x - own.x0)
            if side * side < clearance * clearance * (across * across + up * up):
                return False
        return True

    def trace_loops(self, label: IntList) -> Int:
        """Find the boundaries between faces that have different labels, as loops that touch no vertex twice.

        `label` is by side. Loops are made only for labels of 0 or more. `degree` counts the boundaries at each vertex.
        """
        labels, tail, following = label.items, self.tail.items, self.following.items
        self.degree.fill(self.x.size, 0)
        self._starts.fill(self.x.size, -1)
        self._cycle.resize(self.tail.size)
        self.loop_starts.fill(1, 0)
        self.loop_sides.size = self._members.size = 0
        is_waiting, place_of = self._cycle.items, self._starts.items
        for side in range(self.tail.size):
            self.degree.items[tail[side]] += labels[side] != labels[side ^ 1]
            is_waiting[side] = labels[side] != labels[side ^ 1] and labels[side] >= 0
        for first in range(self.tail.size):
            side = first
            while is_waiting[side]:
                is_waiting[side] = False
                place_of[tail[side]] = self._members.append(side)
                if place_of[tail[side ^ 1]] >= 0:
                    self._end_loop(place_of[tail[side ^ 1]])
                side = following[side]
                while labels[side] == labels[side ^ 1]:
                    side = following[side ^ 1]
        return self.loop_starts.size - 1

    def _end_loop(self, first: Int) -> Int:
        for at in range(first, self._members.size):
            self._starts.items[self.tail.items[self._members.items[at]]] = -1
            self.loop_sides.append(self._members.items[at])
        self._members.size = first
        return self.loop_starts.append(self.loop_sides.size)
