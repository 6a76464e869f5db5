"""Paths of lines and Bézier curves, and their flattening."""

from __future__ import annotations

from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.kernels import coordinates
from vectortrap.kernels.flattening import subpaths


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
        return Path(self.verbs, coordinates.transformed(self.numbers, *matrix))

    def bounds(self) -> Box:
        return coordinates.bounds(self.numbers)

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
        """Give each subpath's points as x + iy, and whether it is closed."""
        return subpaths(self.verbs, self.numbers, tolerance)
