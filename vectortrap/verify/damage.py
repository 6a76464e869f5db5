"""Where trapped plates break the promises of what a trap may change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from vectortrap.geometry.arrays import firsts_of
from vectortrap.geometry.bitmap import clusters, extreme_nearby
from vectortrap.model.page import Keylines
from vectortrap.rips.ghostscript.separations import NOISE, Separations, differs
from vectortrap.verify.keylines import is_right_keyline
from vectortrap.verify.losses import Intent, is_wrong_ink

KINDS = ("stray", "ink_on_paper", "invented", "lowered", "wrong_ink")
DESCRIPTIONS = {
    "stray": "{} changes far from any edge",
    "ink_on_paper": "{} prints on bare paper",
    "invented": "{} rises above all that the artwork has of it nearby",
    "lowered": "{} is lost",
    "wrong_ink": "{} is held back from an edge that it should draw",
}
#: In square points (0.06 square millimetres). A RIP's rounding at corners gives specks smaller than this.
SPECK = 0.5
#: A tint has to rise or fall by this much, of 255. RIPs and their colour tables round differently.
_TOLERANCE = 2 * NOISE
#: The pixels by which a RIP's rounding can move a trap's outer edge.
_ROUNDING = 2
#: In pixels. The page is compared in squares of this side, and most have no change at all.
_BLOCK = 512
#: Speckles count as one place even this many times farther apart than the pixels of a gap.
_SPECKLE_SPACING = 3
#: Traps that do not say what they meant may take ink from under this much, of 255, of an ink this dense.
_SOLID = 242
_BLACK_DENSITY = 1.5


@dataclass(frozen=True)
class Damage:
    """Pixels that lie close together. `x` and `y` is one of them; `kind` and `ink` are the commonest there."""

    kind: str
    ink: str
    x: int
    y: int
    pixels: int
    #: All of them, by flat index.
    members: np.ndarray = field(repr=False, compare=False)


@dataclass(frozen=True)
class HarmedPixels:
    """Each by its flat index, in order, with its place in `KINDS` and in `inks`."""

    pixel: np.ndarray
    kind: np.ndarray
    ink: np.ndarray
    inks: list[str]
    #: Of the page, in pixels.
    width: int

    def only(self, chosen: np.ndarray) -> HarmedPixels:
        return replace(self, pixel=self.pixel[chosen], kind=self.kind[chosen], ink=self.ink[chosen])

    def places(self) -> list[Damage]:
        """Gather them into places, worst first."""
        y, x = np.divmod(self.pixel, self.width)
        places = []
        for members in clusters(y // _SPECKLE_SPACING, x // _SPECKLE_SPACING):
            commonest = np.bincount(self.kind[members] * len(self.inks) + self.ink[members]).argmax()
            kind, ink = divmod(int(commonest), len(self.inks))
            middle = members[len(members) // 2]
            place = int(x[middle]), int(y[middle])
            places.append(Damage(KINDS[kind], self.inks[ink], *place, len(members), self.pixel[members]))
        return sorted(places, key=lambda place: -place.pixels)


def find_damage(
    before: Separations,
    after: Separations,
    widest: float,
    spreads_only: Separations | None,
    intent: Intent,
) -> HarmedPixels:
    """`widest` is the widest trap, in points.

    `spreads_only` are the plates without the traps that were meant to take ink away. If that is not known,
    ink may be taken away under solid black only.
    """
    reach = int(np.ceil(widest * before.dpi / 72)) + _ROUNDING
    inks = list(before.plates | after.plates)
    found = [_block_damage(before, after, inks, block, reach, intent) for block in _blocks(before.shape)]
    pixel, kind, ink, explicable = np.concatenate(found, axis=1)
    is_harm = np.ones(len(pixel), bool)
    if (losses := np.flatnonzero(explicable)).size:
        other = spreads_only or after
        meant = losses[_were_meant(before, other, inks, pixel[losses], ink[losses], spreads_only is not None)]
        is_harm[meant] = is_wrong_ink(before, after, pixel[meant], ink[meant], inks, reach, intent)
        kind[meant] = KINDS.index("wrong_ink")
    harmed = HarmedPixels(pixel, kind, ink, inks, before.shape[1]).only(is_harm)
    for stated, is_in_zone in intent.keylines:
        harmed = harmed.only(~_are_keylines(harmed, before, after, stated, is_in_zone, intent.densities))
    return harmed.only(firsts_of(harmed.pixel))


def _are_keylines(
    harmed: HarmedPixels,
    before: Separations,
    after: Separations,
    stated: Keylines,
    is_in_zone: np.ndarray,
    densities: Mapping[str, float],
) -> np.ndarray:
    """Find what only seems to be harm: the rise of an ink that draws a keyline, and the loss of the others there."""
    is_rise, is_loss = (harmed.kind == KINDS.index(kind) for kind in ("invented", "wrong_ink"))
    rows = np.flatnonzero((is_rise | is_loss) & is_in_zone.ravel()[harmed.pixel])
    result = np.zeros(len(harmed.pixel), bool)
    if len(rows):
        pixels, which = np.unique(harmed.pixel[rows], return_inverse=True)
        for ink, draws_it in is_right_keyline(before, after, pixels, stated, densities).items():
            is_own = harmed.ink[rows] == harmed.inks.index(ink)
            result[rows] |= draws_it[which] & np.where(is_own, is_rise[rows], is_loss[rows])
    return result


def _blocks(shape: tuple[int, ...]) -> Iterator[tuple[slice, ...]]:
    return product(*([slice(at, min(at + _BLOCK, size)) for at in range(0, size, _BLOCK)] for size in shape))


def _block_damage(
    before: Separations, after: Separations, inks: list[str], block: tuple[slice, ...], reach: int, intent: Intent
) -> np.ndarray:
    """Four rows: each harmed pixel's flat index, its kind and its ink, and whether a keepaway could explain it."""
    found = [np.zeros((4, 0), int)]
    rows, columns = block
    if not any(differs(before.plate(ink)[rows, columns], after.plate(ink)[rows, columns]).any() for ink in inks):
        return found[0]
    top = max(rows.start - reach, 0)
    left = max(columns.start - reach, 0)
    outer = np.s_[top : rows.stop + reach, left : columns.stop + reach]
    core = np.s_[rows.start - top : rows.stop - top, columns.start - left : columns.stop - left]
    old = [before.plate(ink)[outer].astype(np.int16) for ink in inks]

    def nearby(values: np.ndarray, pixels: int, extreme: np.ufunc) -> np.ndarray:
        return extreme_nearby(values, pixels, extreme)[core]

    least, most = ([nearby(plate, reach, extreme) for plate in old] for extreme in (np.minimum, np.maximum))
    no_edge = (np.subtract(most, least) <= NOISE).all(axis=0)
    paper = nearby(np.maximum.reduce(old), 1, np.maximum) == 0
    if intent.widened is not None:
        paper &= ~intent.widened[rows, columns]
    for number, ink in enumerate(inks):
        new = after.plate(ink)[rows, columns].astype(np.int16)
        # In the order of `KINDS`.
        broken = np.array([
            no_edge & (np.abs(new - old[number][core]) > _TOLERANCE),
            paper & (new > _TOLERANCE),
            new > most[number] + _TOLERANCE,
            new < nearby(old[number], 1, np.minimum) - _TOLERANCE,
        ])  # fmt: skip
        y, x = np.nonzero(broken.any(axis=0))
        kind = broken[:, y, x].argmax(axis=0)
        explicable = (kind == KINDS.index("lowered")) & (new >= least[number] - _TOLERANCE)[y, x]
        pixel = (y + rows.start) * before.shape[1] + x + columns.start
        found.append(np.array([pixel, kind, np.full(len(y), number), explicable]))
    return np.concatenate(found, axis=1)


def _were_meant(
    before: Separations, other: Separations, inks: list[str], pixel: np.ndarray, ink: np.ndarray, declared: bool
) -> np.ndarray:
    """`other` has the spreads alone if the keepaways are `declared`, and else all the traps."""
    meant = np.zeros(len(pixel), bool)
    for number, name in enumerate(inks):
        old, new = (page.plate(name).ravel()[pixel].astype(int) for page in (before, other))
        if declared:
            meant |= (ink == number) & (new >= old - _TOLERANCE)
        elif name in before.looks and before.density(name) >= _BLACK_DENSITY:
            meant |= new >= _SOLID
    return meant
