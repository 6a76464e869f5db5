"""Outline a stroked path (ISO 32000-1, 8.4.3). The rings may cross themselves, and the non-zero rule fills them."""

import cython
import numpy as np
from cython.cimports.libc.math import M_PI, atan2, ceil, cos, fabs, fmod, sin, sqrt, tan
from cython.cimports.vectortrap.kernels.flattening import end_ring, flatten, within_reach
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Int

# Line caps and joins, by their numbers in PDF.
_MITRE = cython.declare(Int, 0)
_ROUND = cython.declare(Int, 1)
_SQUARE = cython.declare(Int, 2)
_MOST_ARC_STEPS = cython.declare(cython.double, 128)


@cython.final
@cython.cclass
class Stroker:
    """A pen of this `radius`, whose curves are followed to within `tolerance`."""

    radius: float
    tolerance: float
    cap: Int
    join: Int
    mitre_limit: float
    line: PointList
    dash: PointList
    rings: PointList
    #: The matrix: where a step across and a step up go on the page, and where the origin does.
    across: complex
    up: complex
    shift: complex

    def __init__(self, radius: float, tolerance: float, cap: Int, join: Int, mitre_limit: float) -> None:
        self.radius, self.tolerance, self.cap, self.join, self.mitre_limit = radius, tolerance, cap, join, mitre_limit
        self.line, self.dash, self.rings = PointList(), PointList(), PointList()

    def outline(self, verbs: list, numbers: list, dashes: tuple, phase: float, matrix: tuple) -> np.ndarray:
        """Give the rings of a path, mapped by `matrix`. With no `dashes`, the line is solid."""
        self.across, self.up = complex(matrix[0], matrix[1]), complex(matrix[2], matrix[3])
        self.shift = complex(matrix[4], matrix[5])
        points, ends, closed, line = PointList(), IntList(), IntList(), self.line
        for number in range(flatten(verbs, numbers, self.tolerance, points, ends, closed)):
            first, is_closed = ends.items[number - 1] if number else 0, closed.items[number]
            if ends.items[number] - first == 1 and not is_closed:
                continue
            line.size = 0
            for at in range(first, ends.items[number]):
                self._extend(line, points.items[at])
            if is_closed:
                self._extend(line, points.items[first])
            if line.size == 1:
                if self.cap == _ROUND:
                    self._open(line, 1)
            elif dashes:
                self._dashed(dashes * (1 + len(dashes) % 2), phase)
            elif is_closed and line.size > 2:
                self._closed(line.items, line.size - 1)
            else:
                self._open(line, 1)
        return self.rings.array()

    @cython.cfunc
    def _end_ring(self, first: Int) -> Int:
        """Put the ring that starts at `first` on the page, and close it."""
        for at in range(first, self.rings.size):
            point: complex = self.across * self.rings.items[at].real + self.up * self.rings.items[at].imag + self.shift
            self.rings.items[at] = within_reach(point.real, point.imag)
        return end_ring(self.rings, first)

    @cython.cfunc
    def _extend(self, line: PointList, point: complex) -> Int:
        """Add a point to a line, unless it is too near the last one to give a direction."""
        return (
            line.append(point) if not line.size or abs(point - line.items[line.size - 1]) > self.tolerance / 100 else 0
        )

    @cython.cfunc
    def _dashed(self, lengths: tuple, phase: float) -> Int:
        spend(len(lengths))
        period: float = sum(lengths)
        left: float = lengths[0]
        left -= fmod(phase, period) + period * (fmod(phase, period) < 0)
        index: Int = 0
        while left < 0:
            spend(1)
            index += 1
            left += cython.cast(cython.double, lengths[index % len(lengths)])
        line, dash = self.line, self.dash
        heading: complex = 1
        dash.size = 0
        dash.append(line.items[0])
        for at in range(line.size - 1):
            length: float = abs(line.items[at + 1] - line.items[at])
            done = 0.0
            heading = (line.items[at + 1] - line.items[at]) * (1 / length)
            while length - done > left:
                spend(1)
                done += left
                if index % 2 == 0:
                    self._extend(dash, line.items[at] + heading * done)
                    self._open(dash, heading)
                index += 1
                dash.size, left = 0, lengths[index % len(lengths)]
                dash.append(line.items[at] + heading * done)
            left -= length - done
            self._extend(dash, line.items[at + 1])
        return self._open(dash, heading) if index % 2 == 0 else 0

    @cython.cfunc
    def _closed(self, line: cython.pointer[cython.doublecomplex], size: Int) -> Int:
        first = self.rings.size
        for at in range(size):
            self._join(line[(at + size - 1) % size], line[at], line[(at + 1) % size])
        self._end_ring(first)
        first = self.rings.size
        for at in range(size - 1, -1, -1):
            self._join(line[(at + 1) % size], line[at], line[(at + size - 1) % size])
        return self._end_ring(first)

    @cython.cfunc
    def _open(self, line: PointList, heading: complex) -> Int:
        """Outline a line with its caps. A line of no length needs the `heading` for those."""
        first, points, last = self.rings.size, line.items, line.size - 1
        for at in range(1, last):
            self._join(points[at - 1], points[at], points[at + 1])
        self._cap(points[last], points[last] - points[last - 1] if last else heading)
        for at in range(last - 1, 0, -1):
            self._join(points[at + 1], points[at], points[at - 1])
        self._cap(points[0], points[0] - points[1] if last else -heading)
        return self._end_ring(first)

    @cython.cfunc
    def _arc(self, centre: complex, arm: complex, turn: float) -> Int:
        wanted = ceil(turn / sqrt(8 * min(self.tolerance / self.radius, 0.05)))
        steps = cython.cast(Int, min(max(wanted, 1.0), _MOST_ARC_STEPS))
        spend(steps)
        for step in range(steps + 1):
            self.rings.append(centre + arm * (cos(turn * step / steps) + 1j * sin(turn * step / steps)))
        return 0

    @cython.cfunc
    def _cap(self, end: complex, way: complex) -> Int:
        ahead = way * (self.radius / abs(way))
        if self.cap == _ROUND:
            return self._arc(end, ahead * -1j, M_PI)
        tip = end + ahead if self.cap == _SQUARE else end
        self.rings.append(tip - ahead * 1j)
        return self.rings.append(tip + ahead * 1j)

    @cython.cfunc
    def _join(self, before: complex, point: complex, after: complex) -> Int:
        """Add the right-hand side of the stroke at a point."""
        incoming, outgoing, rings = point - before, after - point, self.rings
        length_in, length_out, relative = abs(incoming), abs(outgoing), outgoing * incoming.conjugate()
        if not (length_in and length_out):
            return 0
        turn = atan2(relative.imag, relative.real)
        first, second = incoming * -1j * (self.radius / length_in), outgoing * -1j * (self.radius / length_out)
        cosine = max(cos(turn / 2), 1e-9)
        mitre = point + (first + second) * (1 / (2 * cosine * cosine))
        if -3.14159 < turn <= 0:
            if 2 * self.radius * tan(-turn / 2) < min(length_in, length_out):
                return rings.append(mitre)
            rings.append(point + first)
            rings.append(point)
            return rings.append(point + second)
        if self.radius * (1 / cosine - 1) < self.tolerance or (self.join == _MITRE and cosine * self.mitre_limit >= 1):
            return rings.append(mitre)
        if self.join == _ROUND:
            return self._arc(point, first, fabs(turn))
        rings.append(point + first)
        return rings.append(point + second)
