"""A colour space of the artwork that traps may be painted in too."""

from __future__ import annotations

import numpy as np

from vectortrap.plain_data import plain_value


@plain_value
class StatedSpace:
    """An RGB, Lab or calibrated colour space, in a form from which it can be written again."""

    family: str
    #: The low and the high end of each component.
    ranges: tuple[float, ...]
    #: The number and generation of its profile's object, or else the entries of its dictionary.
    profile: tuple[int, int] | None = None
    entries: tuple[tuple[str, tuple[float, ...]], ...] = ()

    def scaled(self, values: np.ndarray) -> np.ndarray:
        """Give each component from 0 to 1 of its range."""
        low, high = np.reshape(self.ranges, (-1, 2)).T
        return np.clip((values - low) / np.where(high > low, high - low, 1), 0, 1)

    def unscaled(self, values: np.ndarray) -> np.ndarray:
        low, high = np.reshape(self.ranges, (-1, 2)).T
        return np.asarray(low + values * (high - low))
