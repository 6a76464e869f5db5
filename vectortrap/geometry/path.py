"""Paths of lines and Bézier curves, and their flattening."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from vectortrap.geometry.affine import Box, Matrix, apply
from vectortrap.geometry.arrays import expand
from vectortrap.geometry.tolerances import FLATNESS

_MOST_STEPS = 256


def _weights(t: Any) -> tuple[Any, Any, Any, Any]:
    """By products alone, so that one number and an array of them give the very same bits."""
    s = 1 - t
    return s * s * s, 3 * t * s * s, 3 * t * t * s, t * t * t


@cache
def _bernstein(steps: int) -> tuple[tuple[float, float, float, float], ...]:
    shares = (step / steps for step in range(1, steps + 1))
    return tuple(_weights(t) for t in shares)


class Path:
    """`verbs` has m, l, c or h for each step; `numbers` has their coordinates, x and y in turn."""

    __slots__ = ("numbers", "verbs")

    def __init__(self, verbs: list[str] | None = None, numbers: list[float] | None = None) -> None:
        self.verbs = verbs or []
        self.numbers = numbers or []

    def add(self, verb: str, *numbers: float) -> None:
        self.verbs.append(verb)
        self.numbers += numbers

    def add_box(self, x0: float, y0: float, x1: float, y1: float) -> Path:
        self.verbs += "mlllh"
        self.numbers += (x0, y0, x1, y0, x1, y1, x0, y1)
        return self

    def current_point(self) -> list[float]:
        end = len(self.numbers)
        if self.verbs[-1] == "h":
            for verb in reversed(self.verbs):
                if verb == "m":
                    break
                end -= {"l": 2, "c": 6, "h": 0}[verb]
        return self.numbers[end - 2 : end]

    def transformed(self, matrix: Matrix) -> Path:
        a, b, c, d, e, f = matrix
        if len(self.numbers) > 64:
            return Path(self.verbs, apply(matrix, np.reshape(self.numbers, (-1, 2))).ravel().tolist())
        pairs = zip(self.numbers[::2], self.numbers[1::2], strict=True)
        return Path(self.verbs, [value for x, y in pairs for value in (a * x + c * y + e, b * x + d * y + f)])

    def bounds(self) -> Box:
        xs, ys = self.numbers[::2], self.numbers[1::2]
        return (min(xs), min(ys), max(xs), max(ys)) if xs else (0.0, 0.0, 0.0, 0.0)

    def is_box(self) -> bool:
        """Tell whether the path is one upright rectangle."""
        n = self.numbers
        if len(n) > 10 or "".join(self.verbs).rstrip("h") not in ("mlll", "mllll") or n[8:] not in ([], n[:2]):
            return False
        return (n[1], n[2], n[5], n[6]) == (n[3], n[4], n[7], n[0]) or (n[0], n[3], n[4], n[7]) == (
            n[2],
            n[5],
            n[6],
            n[1],
        )

    def flattened(self, tolerance: float = FLATNESS) -> list[tuple[list[complex], bool]]:
        """Each subpath's points as x + iy, and whether it is closed."""
        points = iter(map(complex, self.numbers[::2], self.numbers[1::2]))
        subpaths: list[tuple[list[complex], bool]] = []
        line: list[complex] = []
        for verb in self.verbs:
            if verb == "h":
                if line:
                    subpaths[-1], line = (line, True), []
                continue
            if verb == "m" or not line:
                line = [next(points) if verb == "m" or not subpaths else subpaths[-1][0][0]]
                subpaths.append((line, False))
            if verb == "l":
                line.append(next(points))
            elif verb == "c":
                p0, p1, p2, p3 = line[-1], next(points), next(points), next(points)
                bend = max(abs(p0 - 2 * p1 + p2), abs(p1 - 2 * p2 + p3))
                steps = min(_MOST_STEPS, 1 + int(math.sqrt(0.75 * bend / tolerance)))
                line += [a * p0 + b * p1 + c * p2 + d * p3 for a, b, c, d in _bernstein(steps)]
        return subpaths


def flattened_together(paths: Sequence[Path]) -> tuple[np.ndarray, np.ndarray]:
    """For paths of one subpath each: the points that `flattened` gives, and the path that each belongs to."""
    verbs = np.frombuffer(
        "".join(chain.from_iterable(path.verbs for path in paths)).replace("h", "").encode(), np.uint8
    )
    given = np.fromiter(chain.from_iterable(path.numbers for path in paths), float).view(complex)
    is_curve = verbs == ord("c")
    last = np.cumsum(1 + 2 * is_curve) - 1
    p0, p1, p2, p3 = (given[last - back * is_curve] for back in (3, 2, 1, 0))
    bend = np.maximum(np.abs(p0 - 2 * p1 + p2), np.abs(p1 - 2 * p2 + p3))
    steps = 1 + np.minimum(np.sqrt(0.75 * bend / FLATNESS), _MOST_STEPS - 1).astype(int)
    verb, rank = expand(steps)
    a, b, c, d = _weights((rank + 1) / steps[verb])
    return a * p0[verb] + b * p1[verb] + c * p2[verb] + d * p3[verb], (np.cumsum(verbs == ord("m")) - 1)[verb]
