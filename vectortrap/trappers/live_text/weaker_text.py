"""Where a stroke round the letters could come from a part of them that prints with less of their ink.

For see-through text that is so beyond the edge of a soft mask, for one.
"""

from __future__ import annotations

import numpy as np
import shapely

from vectortrap.geometry.outline import Outline
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.model.marks import inks_laid
from vectortrap.regions.colours.palette import Palette
from vectortrap.regions.faces import Regions
from vectortrap.trappers.live_text.runs import TextRun


class NearWeakerText:
    """`regions` are the grounds that the run lies on, as the `palette` numbers them."""

    def __init__(self, run: TextRun, regions: Regions, palette: Palette) -> None:
        self._run = run
        self._regions = regions
        inks = np.isin(palette.plates.names, inks_laid(run.scene.subjects[0].paint))
        known = [colour.as_far_as_known for colour in palette.colours]
        unknown = np.full(len(inks), np.nan)
        #: By ground and ink of the text: the tint that the text prints there. NaN if that varies or is unknown.
        self._tints = np.array([unknown if each.tints is None else each.readings[1] for each in known])[:, inks]
        self._grown: dict[int, Outline] = {}

    def or_veils(self, ground: int) -> Outline:
        """Give that area on the ground with this number, together with the one near see-through objects.

        The rings overlap, since uniting them would take far longer than all else.
        """
        parts = [Outline.of_area(self._run.near_veils)]
        if self._run.scene.subjects[0].is_plain:
            return parts[0]
        own = shapely.STRtree(self._regions.polygons[self._regions.colour == ground])
        is_as_strong = (self._tints >= self._tints[ground] - LEAST_STEP).all(axis=1)
        for other in np.unique(self._regions.colour).tolist():
            if other != ground and not is_as_strong[other] and (grown := self._within_reach_of(other)):
                near, _ = own.query(shapely.box(*grown.ring_bounds.T))
                parts.append(grown.rings_at(np.unique(near)))
        return Outline.joined(parts)

    def _within_reach_of(self, ground: int) -> Outline:
        if ground not in self._grown:
            reach = self._run.scene.rules.reach
            around_letters = Outline.of_area(self._run.window).grown(2 * reach)
            area = self._regions.edges.outline_of(np.flatnonzero(self._regions.colour == ground))
            self._grown[ground] = area.intersection(around_letters).grown(reach)
        return self._grown[ground]
