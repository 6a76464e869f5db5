"""What, apart from its own numbers, decides the inks that a colour is converted to."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import DEFAULT_INTENT, Intent
from vectortrap.ink.space_reader import Spaces
from vectortrap.ink.spaces import CMYK, GRAY, NO_DEFAULTS, Defaults, Space, changed_intent
from vectortrap.regions.colours.transparency import luminosity


@dataclass(frozen=True)
class Setting:
    """An object that is used in two settings is converted once for each. `spaces` knows the page's press."""

    spaces: Spaces
    defaults: Defaults = NO_DEFAULTS
    intent: Intent = DEFAULT_INTENT
    #: Inside a group that blends in grey, every process colour prints as grey.
    grey: bool = False
    #: For an image: whether it is a barcode.
    in_barcode: bool = False

    def under(self, name: Any, black_point: Any = None) -> Setting:
        """Take up a rendering intent or UseBlackPtComp, as the file states them. Only a profile has those."""
        if not self.spaces.separator.press.profile:
            return self
        return replace(self, intent=changed_intent(self.intent, name, black_point))

    def read(self, obj: Any, resources: Any) -> Space:
        return self.spaces.read(obj, resources, self.defaults)

    def plain(self, space: Space) -> Space | None:
        """The device space that takes a tagged space's numbers as they stand, if that is all it needs."""
        if space.tag is None or (self.grey and space.components == 4):
            return None
        device = self.spaces.device(space.components, self.defaults)
        return {1: GRAY, 4: CMYK}[space.components] if device.inks == PROCESS else None

    def in_cmyk(self, space: Space) -> Space | None:
        """The space with the CMYK that each of its colours is to become. None if they stay as they are."""
        if self.grey and space is not GRAY and space.inks and set(space.inks) <= set(PROCESS):
            return _greyed(space)
        self.spaces.has_met_rgb |= space.needs_separating
        return _separated(space, self.intent) if space.is_managed and space.family != "Pattern" else None


@lru_cache(maxsize=256)
def _separated(space: Space, intent: Intent) -> Space:
    return replace(space, tints=space.under(intent))


@lru_cache(maxsize=256)
def _greyed(space: Space) -> Space:
    def tints(values: np.ndarray) -> np.ndarray:
        cmyk = np.zeros((len(values), 4))
        cmyk[:, [PROCESS.index(ink) for ink in space.inks]] = space.tints(values)
        return GRAY.tints(luminosity(cmyk)[:, None])

    return space.as_grey() if space.to_srgb else replace(space, inks=PROCESS, tints=tints)
