"""An edge that text in a font that is not embedded may cross, and the two ways to paint a trap through that text."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.tolerances import JUST_INSIDE, PAST_SLIVERS
from vectortrap.model.account import Stretches
from vectortrap.model.traps import LiveTrap, Overprint
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.decision import Decision
from vectortrap.trappers.account.estimates import account_of_pair, squares_along
from vectortrap.trappers.live_text.ground import moved_across
from vectortrap.trappers.live_text.runs import TextRun
from vectortrap.trappers.protocol import DIRECTIONS, nearest_direction

#: In points: the edge is followed in pieces no longer than this.
_PIECE = 1.0
#: Letters cover about this share of an edge that runs through them.
_COVERED = 0.3


@plain_data
class TextEdge:
    """Pieces of an area's outline, each with the area on its left."""

    run: TextRun
    start: np.ndarray
    end: np.ndarray

    @classmethod
    def round(cls, area: Geometry, run: TextRun) -> TextEdge:
        """Follow the whole outline of an area."""
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapely.segmentize(area, _PIECE))))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        in_one_ring = ring[:-1] == ring[1:]
        return cls(run, as_complex(points[:-1])[in_one_ring], as_complex(points[1:])[in_one_ring])

    def facing(self, other: Geometry) -> TextEdge | None:
        """Keep the pieces that meet an `other` area. None if none does."""
        shapely.prepare(other)
        meets = shapely.contains_xy(other, self._just_outside)
        return TextEdge(self.run, self.start[meets], self.end[meets]) if meets.any() else None

    @cached_property
    def _just_outside(self) -> np.ndarray:
        return as_points((self.start + self.end) / 2 - 1j * np.exp(1j * np.angle(self.end - self.start)) * JUST_INSIDE)

    @property
    def _lines(self) -> np.ndarray:
        return np.asarray(shapely.linestrings(np.stack((as_points(self.start), as_points(self.end)), axis=1)))

    @property
    def bounds(self) -> Box:
        left, bottom, right, top = shapely.total_bounds(self._lines).tolist()
        return left, bottom, right, top

    def account(
        self, colours: tuple[Colour, Colour], tints: np.ndarray, decision: Decision, share: float = 1.0
    ) -> list[Stretches]:
        """Account for this `share` of the parts of the edge that letters cover. `tints` has a row for each side."""
        rules = self.run.scene.rules
        names = colours[0].describe(rules.plates), colours[1].describe(rules.plates)
        boxes = squares_along(self.start, self.end, JUST_INSIDE)
        length = float(np.abs(self.end - self.start).sum()) * _COVERED * share
        return account_of_pair(names, tints[:, None], decision, decision.spread.width, boxes, length, rules)

    def through_text(self, paint: Overprint, width: float, within: Geometry) -> Iterator[LiveTrap]:
        """Paint the letters where they lie within this `width` of the edge."""
        band = shapely.multilinestrings(self._lines).buffer(width, quad_segs=2).intersection(within)
        if clip := Outline.of_area(band):
            yield LiveTrap(self.run.glyphs, clip, paint, self.run.glyphs[0].stroke)

    def through_moved_text(self, paint: Overprint, width: float, within: Geometry) -> Iterator[LiveTrap]:
        """Paint this far into the area, wherever a letter meets the edge from outside."""
        lines = self._lines
        way = nearest_direction(self.end - self.start)
        for each in np.unique(way).tolist():
            edge = shapely.line_merge(shapely.multilinestrings(lines[way == each]))
            # A RIP fattens a letter by up to a pixel, and one that only comes up to the edge must not spread.
            yield from moved_across(self.run, edge, DIRECTIONS[each] * width, within, paint, overhang=PAST_SLIVERS)
