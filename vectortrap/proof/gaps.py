"""Where a slip leaves the sheet clearly lighter than any colour nearby."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from vectortrap.geometry.affine import Box
from vectortrap.geometry.bitmap import clusters, extreme_nearby
from vectortrap.ink.inks import tint_density
from vectortrap.rips.ghostscript.separations import Separations, differs

#: How far each plate is out, in pixels to the right and down.
Slip = Mapping[str, tuple[int, int]]
_MILLI = 1000
_LIGHTER, _LEAST_LOSS = 0.25, 50
#: No gap shows where solid black still prints, as it does in a keepaway.
_DARK_ENOUGH = 1500
#: In square points.
_SQUARE_MILLIMETRE = 8
#: In points.
_FINE_LINE = 1.5
#: A page is counted in this many bands, to save memory.
_BANDS = 32


@dataclass(frozen=True)
class Gap:
    """Pixels that lie close together. `x` and `y` is one of them, which `slip` opens."""

    x: int
    y: int
    pixels: int
    slip: Slip


def printing_inks(page: Separations) -> list[str]:
    """Pick the inks that count for gaps. Finishing plates and underprints hide no gap and add no coverage."""
    return [ink for ink in page.plates if page.type_of(ink) not in ("Transparent", "Underprint")]


def every_way(inks: Sequence[str], distance: int) -> list[Slip]:
    """List the slips of each plate alone, in eight directions."""
    slant = int(distance * 0.71)
    steps = [(distance, 0), (-distance, 0), (0, distance), (0, -distance)]
    steps += [(x, y) for x in (slant, -slant) for y in (slant, -slant) if slant]
    return [{ink: step} for ink in inks for step in steps]


def coverage(page: Separations, artwork: Box) -> float:
    """Give the highest total ink that is reached on a square millimetre in all, in per cent.

    Specks have any total, since a RIP's rounding lays the pixels of two colours on each other. Printer's marks do not
    count: all that lies outside the box of the `artwork`, and fine lines in every ink at once.
    """
    left, bottom, right, top = (max(0, round(value * page.dpi / 72)) for value in artwork)
    inks = printing_inks(page)
    total = np.zeros(page.shape, np.uint16)
    for ink in inks:
        total += page.plates[ink]
    total = total[::-1][bottom:top, left:right]
    total[_in_fine_lines(total == 255 * len(inks), math.ceil(_FINE_LINE / 2 * page.dpi / 72))] = 0
    levels = 255 * len(page.plates) + 1
    pixels = sum(np.bincount(band.ravel(), minlength=levels) for band in np.array_split(total, _BANDS))
    reached = np.cumsum(np.asarray(pixels)[::-1])[::-1] * (72 / page.dpi) ** 2 >= _SQUARE_MILLIMETRE
    return round(int(np.flatnonzero(reached).max(initial=0)) / 2.55, 1)


def _in_fine_lines(is_set: np.ndarray, reach: int) -> tuple[np.ndarray, np.ndarray]:
    """Find the set pixels from which a clear one lies `reach` pixels away on a slant."""
    y, x = np.nonzero(is_set)
    is_fine = np.zeros(len(y), bool)
    for down, across in product((-reach, reach), repeat=2):
        is_fine |= ~is_set[np.clip(y + down, 0, is_set.shape[0] - 1), np.clip(x + across, 0, is_set.shape[1] - 1)]
    return y[is_fine], x[is_fine]


class GapFinder:
    """The original says what counts as a gap; any plates of the same page can then be judged."""

    def __init__(self, original: Separations, slips: Sequence[Slip]) -> None:
        self.slips, self.shape = slips, original.shape
        self.reach = 1 + max((abs(step) for slip in slips for steps in slip.values() for step in steps), default=0)
        inks = printing_inks(original)
        self.tables = {
            ink: (tint_density(np.arange(256) / 255, [original.density(ink)]) * _MILLI).astype(np.int16) for ink in inks
        }
        edge, density = np.zeros(self.shape, bool), np.zeros(self.shape, np.int16)
        for ink in inks:
            plate = original.plates[ink]
            density += self.tables[ink][plate]
            for view, marks in ((plate, edge), (plate.T, edge.T)):
                marks[1:] |= differs(view[1:], view[:-1])
        lightest = extreme_nearby(density, self.reach, np.minimum)
        watched = extreme_nearby(edge, self.reach, np.maximum) & (lightest > _LEAST_LOSS)
        for rim in (np.s_[: self.reach], np.s_[-self.reach :]):
            watched[rim] = watched[:, rim] = False
        self.places = np.flatnonzero(watched)
        lightest = lightest.ravel()[self.places]
        lighter = lightest - np.maximum(_LEAST_LOSS, (_LIGHTER * lightest).astype(np.int16))
        self.floor = np.minimum(lighter, _DARK_ENOUGH)

    def opened(self, page: Separations) -> tuple[np.ndarray, np.ndarray]:
        """Find the pixels that some slip opens.

        Returns their flat indices, and for each the slip that lightens it most.
        """
        plates = {ink: page.plates[ink].ravel() for ink in self.tables if ink in page.plates}
        own = {ink: self.tables[ink][plate[self.places]] for ink, plate in plates.items()}
        in_register = sum(own.values())
        lowest, worst = self.floor.copy(), np.full(len(self.places), -1, np.int16)
        for number, slip in enumerate(self.slips):
            density = np.array(in_register)
            for ink in slip.keys() & plates.keys():
                density += (
                    self.tables[ink][plates[ink][self.places - slip[ink][1] * self.shape[1] - slip[ink][0]]] - own[ink]
                )
            worst[density < lowest] = number
            np.minimum(lowest, density, out=lowest)
        return self.places[worst >= 0], worst[worst >= 0]

    def gaps(self, places: np.ndarray, slips: np.ndarray) -> list[Gap]:
        """List the gaps, worst first."""
        y, x = np.divmod(places, self.shape[1])
        found = []
        for members in clusters(y, x):
            slip = int(np.bincount(slips[members]).argmax())
            opened = members[slips[members] == slip]
            middle = opened[len(opened) // 2]
            found.append(Gap(int(x[middle]), int(y[middle]), len(members), self.slips[slip]))
        return sorted(found, key=lambda gap: -gap.pixels)

    def by_origin(self, gaps: list[Gap], places: np.ndarray, original: np.ndarray) -> list[Gap]:
        """Match the remaining gaps to those of the untrapped job.

        Traps may close most of a long gap and leave several pieces. Those still count as one, at the largest.
        """
        both = np.union1d(places, original)
        origin = np.zeros(len(both), int)
        for number, members in enumerate(clusters(*np.divmod(both, self.shape[1]))):
            origin[members] = number
        merged: dict[int, Gap] = {}
        for gap in gaps:
            number = int(origin[both.searchsorted(gap.y * self.shape[1] + gap.x)])
            merged[number] = (
                replace(merged[number], pixels=merged[number].pixels + gap.pixels) if number in merged else gap
            )
        return sorted(merged.values(), key=lambda gap: -gap.pixels)
