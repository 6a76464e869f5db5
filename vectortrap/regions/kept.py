"""A tile's areas and edges, kept so that it can be decided and drawn again without finding them anew."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vectortrap.geometry.affine import Box
from vectortrap.model.marks import Mark
from vectortrap.plain_data import plain_data
from vectortrap.regions.areas import VisibleAreas, find_areas
from vectortrap.regions.questions import RegionRules
from vectortrap.regions.sides import ColouredEdges, read_edges


@plain_data
class KeptGeometry:
    #: What it was found from.
    marks: Sequence[Mark]
    areas: VisibleAreas
    edges: ColouredEdges

    @classmethod
    def find(cls, marks: Sequence[Mark], box: Box, rules: RegionRules) -> KeptGeometry:
        """Raises TooIntricate if the box would be better split."""
        areas = find_areas(marks, box, rules, may_split=True)
        return cls(marks, areas, read_edges(areas, rules, may_split=True))

    def under(self, rules: RegionRules) -> KeptGeometry | None:
        """Give it as it is under rules that differ only in their edits, or None if they would change its regions."""
        rims = self.areas.rims.asked_again(rules)
        return None if rims is None else replace(self, areas=replace(self.areas, rims=rims))
