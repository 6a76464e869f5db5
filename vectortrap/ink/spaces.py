"""PDF colour spaces, as conversions from their components to tints on named plates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from vectortrap.ink import rgb
from vectortrap.ink.functions import Function
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.plain_data import plain_data, plain_value

_MASK_WEIGHTS = np.array([[0.3], [0.59], [0.11]])
DEVICE_NAMES = {1: "DeviceGray", 3: "DeviceRGB", 4: "DeviceCMYK"}
DEFAULT_KEYS = {1: "/DefaultGray", 3: "/DefaultRGB", 4: "/DefaultCMYK"}


@plain_data
class Space:
    """`tints` maps rows of components to rows of tints, one for each of `inks`."""

    family: str
    components: int
    inks: tuple[str, ...]
    tints: Function
    initial: tuple[float, ...]
    ranges: tuple[float, ...] = ()
    base: Space | None = None
    #: For RGB, Lab and calibrated grey: the colours in sRGB, and their tints under any rendering intent.
    to_srgb: Function | None = None
    separated: Callable[[np.ndarray, rgb.Intent], np.ndarray] | None = None
    #: For those, and palettes of them: the space that holds the colours, and their values in it, scaled.
    stated: StatedSpace | None = None
    own_values: Function | None = None
    #: For CMYK or grey that is tagged with a profile: that profile. The numbers are taken as they stand.
    tag: bytes | None = None
    #: For named inks: the CMYK of their alternate colour.
    look: Function | None = None
    #: For a palette: maps rows of indices to rows of components in its base.
    palette: Function | None = None
    #: For named inks and tagged colours: the array that states the space.
    source: Any = None
    #: For named inks: the component of each of `inks`. The others are the colorant None.
    columns: tuple[int, ...] = ()

    @property
    def needs_separating(self) -> bool:
        """Whether it is RGB, Lab or calibrated grey, or a palette or pattern of those."""
        return (self.base or self).to_srgb is not None

    @property
    def is_managed(self) -> bool:
        """Whether a RIP's colour management has a say in the tints."""
        return self.needs_separating or (self.base or self).tag is not None

    def unindexed(self, values: np.ndarray) -> np.ndarray:
        """Give rows of components as those of `base`, if it is a palette."""
        return self.palette(values) if self.palette else values

    def under(self, intent: rgb.Intent) -> Function:
        """`tints` for a rendering intent."""
        separated = self.separated
        return self.tints if separated is None else lambda values: separated(values, intent)

    def in_mask(self) -> Space:
        """A soft mask has no plates: RGB counts by its lightness, and a named ink by its look."""
        if self.look:
            return replace(self, inks=PROCESS, tints=self.look)
        return self.as_grey() if self.to_srgb else self

    def as_grey(self) -> Space:
        """With each colour as the tint of black that makes the same soft mask."""
        to_srgb = self.to_srgb
        assert to_srgb
        return replace(self, tints=lambda values: _grey(to_srgb(values) @ _MASK_WEIGHTS))


@plain_value
class Defaults:
    """The spaces that stand in for the device spaces, by their number of components."""

    spaces: tuple[tuple[int, Space], ...] = ()


NO_DEFAULTS = Defaults()


def changed_intent(intent: rgb.Intent, name: Any, black_point: Any = None) -> rgb.Intent:
    """Give the intent after a file has stated its name or UseBlackPtComp. None is for what it has not stated.

    The standard has an unknown rendering intent read as the default one.
    """
    if name is not None:
        intent = replace(intent, name=str(name)[1:] if str(name)[1:] in rgb.INTENTS else rgb.DEFAULT_INTENT.name)
    if black_point is not None:
        intent = replace(intent, black_point={"/ON": "ON", "/OFF": "OFF"}.get(str(black_point)))
    return intent


def clipped(values: np.ndarray) -> np.ndarray:
    return np.clip(values, 0, 1)


def _grey(values: np.ndarray) -> np.ndarray:
    return np.pad(1 - clipped(values), ((0, 0), (3, 0)))


GRAY = Space("DeviceGray", 1, PROCESS, _grey, (0,))
CMYK = Space("DeviceCMYK", 4, PROCESS, clipped, (0, 0, 0, 1))
PATTERN = Space("Pattern", 0, (), clipped, ())
