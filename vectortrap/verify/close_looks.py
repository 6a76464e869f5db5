"""A second look at damaged places, on a fine plate. Detail that a coarse one loses can make a right trap look wrong."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

import numpy as np

from vectortrap.geometry.arrays import groups, is_among
from vectortrap.rips.ghostscript.separations import Separations, Window
from vectortrap.verify.damage import SPECK, Damage, HarmedPixels

FINE_DPI = 2400
#: The page is looked at in squares of this many points, and in no more of them than this.
_SQUARE = 72
MOST_LOOKS = 60


class CloseLooks:
    """`look` finds the harm in a window of the page, at `FINE_DPI`. `reach` is the widest trap, in points."""

    def __init__(
        self, places: list[Damage], coarse: Separations, reach: float, look: Callable[[Window], HarmedPixels]
    ) -> None:
        self._height, self._width = coarse.shape
        self._size = 72 / coarse.dpi
        self._reach = reach
        self._look = look
        suspects = np.concatenate([np.zeros(0, int), *(place.members for place in places)])
        squares = self._squares_of(suspects)
        self._suspects = {int(squares[rows[0]]): suspects[rows] for rows in groups(squares)}
        #: For each square that has been looked at: the coarse pixel of each fine one that is harmed.
        self._seen: dict[int, np.ndarray] = {}

    def confirms(self, place: Damage) -> bool | None:
        """Tell whether any part of a place shows on a fine plate. None if there were too many squares to look at."""
        steps = [row * self._width + column for row, column in product((-1, 0, 1), repeat=2)]
        near = np.add.outer(place.members, steps).ravel()
        square_points = 0.0
        for square in np.unique(self._squares_of(place.members)).tolist():
            if square not in self._seen:
                if len(self._seen) == MOST_LOOKS:
                    return None
                self._seen[square] = self._harm_in(square)
            square_points += is_among(self._seen[square], near).sum() * (72 / FINE_DPI) ** 2
            if square_points >= SPECK:
                return True
        return False

    def _squares_of(self, pixels: np.ndarray) -> np.ndarray:
        y, x = (np.floor(each * self._size / _SQUARE).astype(int) for each in np.divmod(pixels, self._width))
        return np.asarray(y * self._width + x)

    def _harm_in(self, square: int) -> np.ndarray:
        size = self._size
        y, x = np.divmod(self._suspects[square], self._width)
        # The artwork that a trap comes from must be in sight too.
        margin = int(np.ceil(2 * self._reach / size)) + 2
        left = max(x.min() - margin, 0)
        right = min(x.max() + 1 + margin, self._width)
        top = max(y.min() - margin, 0)
        bottom = min(y.max() + 1 + margin, self._height)
        fine = self._look((left * size, (self._height - bottom) * size, right * size, (self._height - top) * size))
        rows, columns = ((each + 0.5) * (72 / FINE_DPI) / size for each in np.divmod(fine.pixel, fine.width))
        pixels = (top + rows.astype(int)) * self._width + left + columns.astype(int)
        return np.asarray(pixels[self._squares_of(pixels) == square])
