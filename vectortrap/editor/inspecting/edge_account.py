"""The account's pieces of edge, looked up by their colours and their place."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np
import shapely

from vectortrap.editor.inspecting.pairs import Spot, nearest_points
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import as_complex, as_points
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.tolerances import JUST_INSIDE, SAME_PLACE
from vectortrap.model.account import Pieces
from vectortrap.model.marks import Layer


class EdgeAccount:
    """For the version of the job in which these layers are `off`."""

    def __init__(self, every: Iterable[Pieces], off: frozenset[Layer]) -> None:
        self.parts = [each for each in every if len(each.start) and _is_in_version(each, off)]
        self._by_keys: dict[Hashable, list[Pieces]] = defaultdict(list)
        for each in self.parts:
            self._by_keys[each.between.keys].append(each)

    def of_pair(self, keys: tuple[Hashable, Hashable]) -> list[Pieces]:
        """Give the pieces on both sides of the edges between two colours."""
        return [each for order in dict.fromkeys((keys, keys[::-1])) for each in self._by_keys[order]]

    def at(self, spot: Spot, patterns: Sequence[Lattice]) -> Pieces | None:
        """Give a piece for each side of a spot, or None if the account lacks either. The `patterns` lie there."""
        sides = []
        for keys, inward in ((spot.boundary.keys, spot.normal), (spot.boundary.keys[::-1], -spot.normal)):
            near = self._beside(keys, spot.place + JUST_INSIDE * inward, inward, patterns)
            if (nearest := min(near, key=_nearest_and_widest, default=None)) is None:
                return None
            sides.append(nearest[1])
        return Pieces.joined(sides)

    def _beside(
        self, keys: Hashable, place: complex, inward: complex, patterns: Sequence[Lattice]
    ) -> Iterator[tuple[float, Pieces]]:
        """Give single pieces that have a place just on their left, each with its distance."""
        for pieces in self._by_keys[keys]:
            places = [place]
            if pieces.repeated_in is not None:
                is_inside = shapely.intersects_xy(pieces.repeated_in, place.real, place.imag)
                places = [_in_first_cell(place, lattice) for lattice in patterns if is_inside]
            for own in places:
                distance = np.abs(nearest_points(pieces.start, pieces.end, own) - own)
                near = np.flatnonzero(distance <= SAME_PLACE)
                near = near[((pieces.end[near] - pieces.start[near]) * 1j / inward).real > 0]
                yield from ((distance[row], pieces.only(np.array([row]))) for row in near)


def _nearest_and_widest(found: tuple[float, Pieces]) -> tuple[float, float]:
    """An edge along the border of two zones is in both, and what either has drawn there prints."""
    distance, piece = found
    return round(distance, 6), -float((piece.drawn + piece.drawn_across).max())


def _is_in_version(pieces: Pieces, off: frozenset[Layer]) -> bool:
    return pieces.when is None or (off.isdisjoint(pieces.when.on) and off.issuperset(pieces.when.off))


def _in_first_cell(place: complex, lattice: Lattice) -> complex:
    own = affine.apply(affine.invert(lattice.matrix), as_points(np.array([place])))
    corner = np.array(lattice.period[:2])
    return complex(as_complex(affine.apply(lattice.matrix, corner + (own - corner) % np.abs(lattice.steps)))[0])
