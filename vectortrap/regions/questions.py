"""What the regions must know of the rules. They lie below `rules/`, whose `Rulebook` gives these answers."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from vectortrap.ink.inks import Plates
from vectortrap.regions.colours.palette import Colour, Palette


class RegionRules(Protocol):
    @property
    def plates(self) -> Plates: ...

    @property
    def usual_width(self) -> float: ...

    @property
    def reach(self) -> float: ...

    @property
    def margin(self) -> float: ...

    @property
    def thin_width(self) -> float: ...

    @property
    def analysis_pixel(self) -> float | None: ...

    @property
    def minds_thin_objects(self) -> bool: ...

    @property
    def edit_ends(self) -> np.ndarray: ...

    def palette(self) -> Palette: ...

    def probe_depth(self, colour: Colour, fade: np.ndarray | float = 0.0) -> np.ndarray: ...

    def may_change_beside_paper(self, colour: Colour) -> bool: ...

    def rims_as_traps(
        self, colours: list[Colour], rim: np.ndarray, sides: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, frozenset[int]]: ...
