"""A tile as the trappers get it: its areas, its edges, and the rules' decision at each edge."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np

from vectortrap.geometry.affine import Box
from vectortrap.geometry.tolerances import PAST_SLIVERS
from vectortrap.model.traps import TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.regions.areas import VisibleAreas, find_areas
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.sides import read_edges
from vectortrap.rules.edges.deciding import DecidedEdges, decide_edges
from vectortrap.trappers.scene import Scene

#: As x + iy.
DIRECTIONS = np.exp(2j * np.pi * np.arange(8) / 8)


def nearest_direction(heading: np.ndarray) -> np.ndarray:
    """Give the number of the direction that leads most nearly to the left of each heading."""
    return np.rint(np.angle(1j * heading) / (2 * np.pi) * len(DIRECTIONS)).astype(int) % len(DIRECTIONS)


@plain_data
class Tile:
    scene: Scene
    areas: VisibleAreas
    decided: DecidedEdges

    @classmethod
    def of_detail(cls, scene: Scene, box: Box) -> Tile:
        """Make a small tile of a trapper's own, such as one cell of a pattern or the ground under some text."""
        areas = find_areas(scene.marks, box, scene.rules)
        return cls(scene, areas, decide_edges(read_edges(areas, scene.rules), scene.rules))

    @property
    def colours(self) -> list[Colour]:
        """The colours by number. One that could not be sampled has become unknown."""
        return self.decided.colours

    def at_patterns(self) -> np.ndarray:
        """Tell whether a repeating pattern lies on either side of each decided edge."""
        edges = self.decided.edges
        patterned = list(self.areas.cells)
        return np.isin(edges.near, patterned) | np.isin(edges.far, patterned)

    def with_colours(self, others: Mapping[int, Colour], only: int) -> Tile:
        """Put `others` in the place of some colours, and decide the edges of the colour `only` anew."""
        areas = replace(self.areas, colours=[others.get(number, own) for number, own in enumerate(self.colours)])
        return replace(self, decided=decide_edges(read_edges(areas, self.scene.rules, only), self.scene.rules))

    def by_direction(self, wanted: np.ndarray) -> Iterator[tuple[np.ndarray, complex]]:
        """Sort the `wanted` edges that get a trap by the way that it spreads. Each set comes with a step across it."""
        decided = self.decided
        width = np.where(wanted, decided.decision.widest[decided.case] * self.scene.rules.tallness, 0)
        way = nearest_direction(decided.edges.heading)
        for each in np.unique(way[width > 0]):
            yield wanted & (way == each), DIRECTIONS[each] * (width[way == each].max() + PAST_SLIVERS)


class Trapper(Protocol):
    """Finds where colours meet in its own kind of artwork, and draws what the rules have decided there.

    It reads no parameter and changes nothing in the tile. What it cannot trap, it lists as skipped.
    """

    def __call__(self, tile: Tile, /) -> TrapResult: ...
