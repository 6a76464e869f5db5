"""Find the edges of a region that lie near one of its edges. Edges have their region on their left."""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.coordinates import squared, step_to_segment
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Bool, Floats, Int, Ints, Points

#: The cosine of the angle below which two edges are the opposite sides of something.
_OPPOSED = cython.declare(cython.double, -0.85)
#: Two shapes under one clip can leave a needle whose sides coincide, but for rounding either way.
_NO_WIDTH = cython.declare(cython.double, 2e-5)
#: Edges that follow each other are searched for together, up to this many at a time.
_BUNDLE = cython.declare(Int, 4)
_DISCS_PER_RADIUS = cython.declare(cython.double, 4)
#: A disc fits if no edge comes within this share of its radius. That allows for curves that are made of straight steps.
_NEARLY_CLEAR = cython.declare(cython.double, 0.99)
#: The sine of the least turn that makes a corner.
_LEAST_TURN = cython.declare(cython.double, 0.2)


@cython.final
@cython.cclass
class NearbyEdges:
    """Only the `members` among the edges are ever found. They are in order, as are the edges that ask."""

    start: Points
    end: Points
    region: Ints
    members: Ints
    tree: BoxTree
    #: The members that are near the edges in hand.
    candidates: IntList
    #: What `_opposite` has found: edges, and the two ends of each with x along the asking edge and y into its region.
    across: IntList
    seen: PointList
    last_obstacle: Int

    def __init__(self, start: Points, end: Points, region: Ints, members: Ints) -> None:
        self.start, self.end, self.region, self.members, self.tree = start, end, region, members, BoxTree()
        self.candidates, self.across, self.seen = IntList(), IntList(), PointList()
        self.last_obstacle = -1
        for at in range(len(members)):
            self.tree.add(start[members[at]], end[members[at]])
        self.tree.build()

    @cython.cfunc
    def _gather(self, own: Ints, first: Int, region: Ints, reach: Floats) -> Int:
        """Find the members near a few of the `own` edges from `first` on, and return the place after the last."""
        low = high = self.start[own[first]]
        last, margin = first, 0.0
        while last < min(first + _BUNDLE, len(own)) and region[last] == region[first]:
            a, b = self.start[own[last]], self.end[own[last]]
            if last > first and a != self.end[own[last - 1]] and b != self.start[own[last - 1]]:
                break
            low = min(low.real, a.real, b.real) + 1j * min(low.imag, a.imag, b.imag)
            high = max(high.real, a.real, b.real) + 1j * max(high.imag, a.imag, b.imag)
            margin, last = max(margin, reach[last]), last + 1
        self.candidates.size = 0
        for at in range(self.tree.search(low, high, margin)):
            if self.region[self.members[self.tree.found.items[at]]] == region[first]:
                self.candidates.append(self.members[self.tree.found.items[at]])
        self.candidates.sort()
        return last

    def within(self, own: Ints, region: Ints, reach: Floats, kind: Ints) -> tuple[np.ndarray, np.ndarray]:
        """Pair each of the `own` edges with those of another `kind` in a `region` whose box is within its `reach`.

        Returns indices into `own`, in order, and the edges.
        """
        asking, found = IntList(), IntList()
        last: Int = 0
        for at in range(len(own)):
            if at == last:
                last = self._gather(own, at, region, reach)
            a, b = self.start[own[at]], self.end[own[at]]
            left, right = min(a.real, b.real) - reach[at], max(a.real, b.real) + reach[at]
            bottom, top = min(a.imag, b.imag) - reach[at], max(a.imag, b.imag) + reach[at]
            for number in range(self.candidates.size):
                other = self.candidates.items[number]
                if kind[other] == kind[own[at]]:
                    continue
                a, b = self.start[other], self.end[other]
                if min(a.real, b.real) > right or max(a.real, b.real) < left:
                    continue
                if min(a.imag, b.imag) <= top and max(a.imag, b.imag) >= bottom:
                    asking.append(at)
                    found.append(other)
        return asking.array(), found.array()

    def round_points(self, points: Points, region: Ints, reach: Floats) -> tuple[np.ndarray, np.ndarray]:
        """Pair each point with the members in its `region` that come within its `reach`."""
        asking, found = IntList(), IntList()
        for at in range(len(points)):
            for number in range(self.tree.search(points[at], points[at], reach[at])):
                edge = self.members[self.tree.found.items[number]]
                if self.region[edge] == region[at] and self._comes_within(edge, points[at], reach[at]):
                    asking.append(at)
                    found.append(edge)
        return asking.array(), found.array()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _comes_within(self, edge: Int, point: complex, reach: float) -> Bool:
        return squared(step_to_segment(point, self.start[edge], self.end[edge])) <= reach * reach

    def regions_that_hold_a_disc(self, radius: float, following: Ints) -> np.ndarray:
        """Find the regions that have room for a disc. `following` is the next edge round each one's ring.

        A disc that fits can be slid until it touches the outline, so it is tried along the edges and at inner corners.
        """
        found, spacing, ahead = IntList(), radius / _DISCS_PER_RADIUS, 0.0
        for at in range(len(self.members)):
            edge = self.members[at]
            region, step = self.region[edge], self.end[edge] - self.start[edge]
            length: float = abs(step)
            if not length or (found.size and found.items[found.size - 1] == region):
                continue
            heading: complex = step * (1 / length)
            onward = self.end[following[edge]] - self.start[following[edge]]
            fits: Bool = False
            if (onward * heading.conjugate()).imag < -_LEAST_TURN * abs(onward):
                between: complex = heading - onward * (1 / abs(onward))
                fits = self._obstacle(self.end[edge] + between * (radius / abs(between)), radius, region) < 0
            while ahead < length and not fits:
                centre: complex = self.start[edge] + heading * (ahead + 1j * radius)
                obstacle, stride = self._obstacle(centre, radius, region), spacing
                fits = obstacle < 0
                # An edge that is in the way at two places is so all between them, however far apart they are.
                while not fits and ahead + 2 * stride < length:
                    if not self._comes_within(obstacle, centre + heading * (2 * stride), _NEARLY_CLEAR * radius):
                        break
                    spend(1)
                    stride *= 2
                ahead += stride
            ahead = max(ahead - length, 0.0)
            if fits:
                found.append(region)
        return found.array()

    @cython.cfunc
    @cython.exceptval(-2)
    def _obstacle(self, centre: complex, radius: float, region: Int) -> Int:
        """Give an edge of a region that cuts into a disc, or -1. The last one that did is likely to again."""
        last = self.last_obstacle
        if last >= 0 and self.region[last] == region and self._comes_within(last, centre, _NEARLY_CLEAR * radius):
            return last
        for number in range(self.tree.search(centre, centre, radius)):
            edge = self.members[self.tree.found.items[number]]
            if self.region[edge] == region and self._comes_within(edge, centre, _NEARLY_CLEAR * radius):
                self.last_obstacle = edge
                return edge
        return -1

    @cython.cfunc
    def _opposite(self, edge: Int, widest: float) -> float:
        """Pick the candidates that face an edge across less than `widest`. Returns the edge's length."""
        step = self.end[edge] - self.start[edge]
        length = sqrt(step.real * step.real + step.imag * step.imag)
        frame = step.conjugate() * (1 / max(length, 1e-30))
        self.across.size = self.seen.size = 0
        for number in range(self.candidates.size):
            other = self.candidates.items[number]
            tail, head = (self.start[other] - self.start[edge]) * frame, (self.end[other] - self.start[edge]) * frame
            if head.real >= length or tail.real <= 0 or head.real >= tail.real:
                continue
            if min(tail.imag, head.imag) >= widest or max(tail.imag, head.imag) <= -_NO_WIDTH:
                continue
            way = head - tail
            if way.real * way.real > _OPPOSED * _OPPOSED * (way.real * way.real + way.imag * way.imag):
                self.across.append(other)
                self.seen.append(tail)
                self.seen.append(head)
        return length

    def facing(self, narrowest: Floats, widest: Floats, kind: Ints) -> np.ndarray:
        """Find the members that face another of the same `kind`, across a distance between these two."""
        found, members = IntList(), self.members
        region: Ints = np.asarray(self.region)[members]
        last: Int = 0
        for at in range(len(members)):
            if at == last:
                last = self._gather(members, at, region, widest)
            self._opposite(members[at], widest[at])
            for number in range(self.across.size):
                is_far_enough: Bool = (
                    max(self.seen.items[2 * number].imag, self.seen.items[2 * number + 1].imag) > narrowest[at]
                )
                if is_far_enough and kind[self.across.items[number]] == kind[members[at]]:
                    found.append(members[at])
                    break
        return found.array()

    def thicknesses(self, widest: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Find the members whose region is thinner than `widest` at their middle.

        Returns them, the member across from each, and the distance to that.
        """
        thin, opposite, thickness, members = IntList(), IntList(), PointList(), self.members
        region: Ints = np.asarray(self.region)[members]
        reach: Floats = np.full(len(members), widest)
        last: Int = 0
        for at in range(len(members)):
            if at == last:
                last = self._gather(members, at, region, reach)
            middle, least = self._opposite(members[at], widest) / 2, INFINITY
            nearest: Int = -1
            for number in range(self.across.size):
                tail, head = self.seen.items[2 * number], self.seen.items[2 * number + 1]
                share = (middle - head.real) / (tail.real - head.real)
                distance = head.imag + share * (tail.imag - head.imag)
                if 0 <= share <= 1 and -_NO_WIDTH < distance < min(widest, least):
                    nearest, least = self.across.items[number], distance
            if nearest >= 0:
                thin.append(members[at])
                opposite.append(nearest)
                thickness.append(least)
        return thin.array(), opposite.array(), thickness.array().real
