"""The area that a pen covers. Clipper's offsetting has no bevel and squares off a mitre past its limit."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.path import Path
from vectortrap.geometry.polygons import filled
from vectortrap.geometry.tolerances import FLATNESS, THINNEST_LINE

BUTT, ROUND, SQUARE = 0, 1, 2
MITRE = 0


@dataclass(frozen=True, slots=True)
class Pen:
    width: float = 1.0
    cap: int = BUTT
    join: int = MITRE
    mitre_limit: float = 10.0
    dashes: tuple[float, ...] = ()
    phase: float = 0.0


def stroke_bounds(path: Path, pen: Pen, matrix: Matrix) -> Box:
    has_mitres = pen.join == MITRE and len(path.verbs) > 2 and not path.is_box()
    reach = max(pen.width * affine.stretch(matrix), THINNEST_LINE) / 2 * max(1.5, pen.mitre_limit if has_mitres else 0)
    return affine.padded(affine.transformed_box(matrix, path.bounds()), reach)


def dash_count(path: Path, pen: Pen) -> float:
    """At least as many dashes as the stroke has."""
    lines = path.flattened(math.inf if "c" not in path.verbs else max(sum(pen.dashes), FLATNESS))
    length = sum(abs(b - a) for line, closed in lines for a, b in pairwise(line + line[:closed]))
    return length / sum(pen.dashes) * len(pen.dashes) / 2


def stroked(path: Path, pen: Pen, matrix: Matrix) -> Geometry:
    """`path` and `pen` are in user space, which `matrix` maps to the page."""
    scale = affine.stretch(matrix)
    tolerance = FLATNESS / scale
    outliner = _Outliner(pen, max(pen.width, THINNEST_LINE / scale) / 2, tolerance)
    rings: list[list[complex]] = []
    for points, closed in path.flattened(tolerance):
        if len(points) == 1 and not closed:
            continue
        line = _distinct(points + points[:closed], tolerance / 100)
        if len(line) == 1:
            rings += outliner.open(line, 1) if pen.cap == ROUND else []
        elif pen.dashes:
            for dash, heading in _dashed(line, pen):
                rings += outliner.open(_distinct(dash, tolerance / 100), heading)
        else:
            rings += outliner.closed(line[:-1]) if closed and len(line) > 2 else outliner.open(line, 1)
    return filled([as_complex(affine.apply(matrix, as_points(np.array(ring)))) for ring in rings])


def _distinct(points: list[complex], apart: float) -> list[complex]:
    kept = points[:1]
    for point in points:
        if abs(point - kept[-1]) > apart:
            kept.append(point)
    return kept


def _dashed(line: list[complex], pen: Pen) -> Iterator[tuple[list[complex], complex]]:
    """Each dash with the way that it ends up heading, which a dash of no length needs for its caps."""
    lengths = pen.dashes * (1 + len(pen.dashes) % 2)
    index, left = 0, lengths[0] - pen.phase % sum(lengths)
    while left < 0:
        index += 1
        left += lengths[index % len(lengths)]
    dash, heading = [line[0]], 1 + 0j
    for start, end in pairwise(line):
        length = abs(end - start)
        heading, done = (end - start) / length, 0.0
        while length - done > left:
            done += left
            point = start + heading * done
            if index % 2 == 0:
                yield [*dash, point], heading
            index += 1
            dash, left = [point], lengths[index % len(lengths)]
        left -= length - done
        dash.append(end)
    if index % 2 == 0:
        yield dash, heading


@dataclass(frozen=True)
class _Outliner:
    """Makes rings that may cross themselves, and that the non-zero rule fills to the stroke."""

    pen: Pen
    radius: float
    tolerance: float

    def closed(self, line: list[complex]) -> list[list[complex]]:
        return [self._joins([way[-1], *way, way[0]]) for way in (line, line[::-1])]

    def open(self, line: list[complex], heading: complex) -> list[list[complex]]:
        ring: list[complex] = []
        for way, facing in ((line, heading), (line[::-1], -heading)):
            ahead = way[-1] - way[-2] if len(way) > 1 else facing
            ring += self._joins(way) + self._cap(way[-1], ahead / abs(ahead) * self.radius)
        return [ring]

    def _arc(self, centre: complex, arm: complex, turn: float) -> list[complex]:
        steps = min(128, math.ceil(turn / math.sqrt(8 * min(self.tolerance / self.radius, 0.05)))) or 1
        return [centre + arm * cmath.rect(1, turn * step / steps) for step in range(steps + 1)]

    def _cap(self, end: complex, ahead: complex) -> list[complex]:
        right = -1j * ahead
        if self.pen.cap == ROUND:
            return self._arc(end, right, math.pi)
        tip = end + ahead if self.pen.cap == SQUARE else end
        return [tip + right, tip - right]

    def _joins(self, line: list[complex]) -> list[complex]:
        """The right-hand side at each inner point."""
        side: list[complex] = []
        for before, point, after in zip(line, line[1:], line[2:], strict=False):
            incoming, outgoing = point - before, after - point
            turn = cmath.phase(outgoing / incoming)
            first, second = (-1j * self.radius * way / abs(way) for way in (incoming, outgoing))
            cosine = max(math.cos(turn / 2), 1e-9)
            mitre = point + (first + second) / (2 * cosine * cosine)
            if -3.14159 < turn <= 0:
                fits = 2 * self.radius * math.tan(-turn / 2) < min(abs(incoming), abs(outgoing))
                side += [mitre] if fits else [point + first, point, point + second]
            elif self.radius * (1 / cosine - 1) < self.tolerance:
                side.append(mitre)
            elif self.pen.join == ROUND:
                side += self._arc(point, first, abs(turn))
            elif self.pen.join == MITRE and cosine * self.pen.mitre_limit >= 1:
                side.append(mitre)
            else:
                side += [point + first, point + second]
        return side
