"""Split a page into boxes of bounded complexity, so that cost grows in step with the page and a fault stays local."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, halves
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Mark, bounds_of
from vectortrap.plain_data import plain_data
from vectortrap.regions.survey import ink_count, ink_sets

_MOST_VERTICES = 25_000
#: A page that would have more tiles than this gets larger ones, up to so many times, to repeat fewer margins.
_ENOUGH_TILES = 16
_MOST_GROWTH = 3
#: A tile is not halved once its longer side is only so many margins.
SMALLEST_IN_MARGINS = 12
#: Where opaque marks lie more than so many deep, a tile may have more vertices, up to so many times.
_DEEP = 8
_MOST_ALLOWANCE = 8


@plain_data
class TileBox:
    """Traps are made in `core`, from the marks that come within the margin of it."""

    core: Box
    marks: list[Mark]


def tiles(marks: Sequence[Mark], box: Box, margin: float, plates: Plates, fewest_inks: int) -> Iterator[TileBox]:
    """Cut a box into tiles. A part of the page with fewer inks than `fewest_inks` gets no tile."""
    bounds = bounds_of(marks)
    density = np.array([mark.shape.weight for mark in marks]) / (bounds[:, 2:] - bounds[:, :2]).prod(axis=1)
    inks = ink_sets(marks, plates)
    hides = np.array([mark.hides for mark in marks], bool)
    vertices = sum(mark.shape.weight for mark in marks)
    most = _MOST_VERTICES * np.clip(vertices / _MOST_VERTICES / _ENOUGH_TILES, 1, _MOST_GROWTH)

    def split(core: Box, members: np.ndarray) -> Iterator[TileBox]:
        outer = affine.padded(core, margin)
        extent = np.minimum(bounds[members, 2:], outer[2:]) - np.maximum(bounds[members, :2], outer[:2])
        inside = (extent > 0).all(axis=1)
        members = members[inside]
        if ink_count(np.bitwise_or.reduce(inks[members], initial=0)) < fewest_inks:
            return
        large = max(core[2] - core[0], core[3] - core[1]) > SMALLEST_IN_MARGINS * margin
        within = extent[inside].prod(axis=1)
        # Deep in a stack most outlines are hidden, and halving it would only have each half go through them all.
        depth = within[hides[members]].sum() / ((outer[2] - outer[0]) * (outer[3] - outer[1]))
        if large and density[members] @ within > most * np.clip(depth / _DEEP, 1, _MOST_ALLOWANCE):
            for half in halves(core):
                yield from split(half, members)
        else:
            yield TileBox(core, [marks[index] for index in members.tolist()])

    return split(box, np.arange(len(marks)))
