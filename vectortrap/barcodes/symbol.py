"""What the finders return."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.affine import Matrix
from vectortrap.geometry.arrays import as_points


@dataclass(frozen=True)
class Symbol:
    """A rectangle of bars or modules. Points are x + iy; `across` and `up` are its sides, from `corner`."""

    kind: str
    corner: complex
    across: complex
    up: complex
    #: The width of its quiet zone beyond each end, and above and below.
    quiet: tuple[float, float]
    #: The width of its narrowest bar, space or module. It is 0 if the code is known only by the name of its font.
    narrowest: float

    def moved(self, matrix: Matrix) -> Symbol:
        """By a matrix that only turns and shifts."""
        turn, shift = complex(*matrix[:2]), complex(*matrix[4:])
        return replace(self, corner=self.corner * turn + shift, across=self.across * turn, up=self.up * turn)

    def area(self, beyond_ends: float = 0.0, above_and_below: float = 0.0) -> Geometry:
        x, y = beyond_ends / abs(self.across), above_and_below / abs(self.up)
        shares = np.array([(-x, -y), (1 + x, -y), (1 + x, 1 + y), (-x, 1 + y)])
        return shapely.polygons(as_points(self.corner + shares @ (self.across, self.up)))
