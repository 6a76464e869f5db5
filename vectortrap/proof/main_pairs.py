"""The pairs of colours that have the most trap between them, each with a place that shows it well."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from PIL import Image

from vectortrap.geometry.arrays import groups, row_numbers
from vectortrap.ink.inks import describe_tints, tint_density
from vectortrap.proof.close_ups import close_up
from vectortrap.proof.gaps import printing_inks
from vectortrap.proof.judging import PageProof
from vectortrap.rips.ghostscript.separations import Separations, differs

MOST_PAIRS = 6
_MOST_SAMPLES = 4000
#: Round each sample, the colour is looked up in these directions, as x + iy with y down.
_ROUND = np.exp(2j * np.pi * np.arange(8) / 8)
#: Tints are told apart in this many steps.
_STEPS = 20
#: Pairs whose tints differ by less than this are shades of one, as along a gradient, and only the first is shown.
_ALIKE = 0.3
#: In slips: how far round a sample its two colours are looked for, and how wide a close-up is.
_LOOK, _WIDTH = 2.5, 18
_LEAST_WIDTH = 48


@dataclass(frozen=True)
class MainPair:
    page: int
    names: tuple[str, str]
    #: In square points: about how much trap it has, or how much gap if the job is not trapped.
    area: float
    slipped: str
    slip_pt: float
    #: The width of a picture, in points.
    span: float
    #: Before and then after trapping: in register, and slipped.
    pictures: list[Image.Image]


def _busy_pixels(proof: PageProof) -> np.ndarray:
    before, after = proof.before.page, proof.after
    if after is None:
        return proof.before.places
    changed = np.zeros(before.shape, bool)
    for ink in printing_inks(before):
        changed |= differs(before.plate(ink), after.page.plate(ink))
    return np.flatnonzero(changed)


def main_pairs(proof: PageProof) -> list[MainPair]:
    """Find them on the plates, so that the engine does not choose its own examples."""
    page, pixels = proof.before.page, _busy_pixels(proof)
    inks, slip = printing_inks(page), max(1, round(proof.slip_pt * page.dpi / 72))
    y, x = np.divmod(pixels[:: len(pixels) // _MOST_SAMPLES + 1], page.shape[1])
    ring = (x + 1j * y)[:, None] + _ROUND * (_LOOK * slip + 1)
    rows, columns = (
        np.clip(np.rint(each), 0, size - 1).astype(int)
        for each, size in zip((ring.imag, ring.real), page.shape, strict=True)
    )
    tints = np.stack([page.plates[ink][rows, columns] for ink in inks], axis=-1) / 255
    colour = (
        row_numbers(np.rint(tints * _STEPS).astype(int).reshape(-1, len(inks))).reshape(ring.shape) if len(x) else rows
    )
    low, high = colour.min(axis=1, initial=len(x) * 8, keepdims=True), colour.max(axis=1, initial=0, keepdims=True)
    # A sample counts if it has just two colours round it. The best has about as much of each.
    plain = np.flatnonzero(((colour == low) | (colour == high)).all(axis=1) & (low != high)[:, 0])
    alike = sorted(groups((low * (colour.size + 1) + high)[plain, 0]), key=len, reverse=True)
    found, shown = list[MainPair](), list[np.ndarray]()
    for own in (plain[each] for each in alike):
        balance = np.abs((colour[own] == low[own]).sum(axis=1) - len(_ROUND) / 2)
        best = own[balance == balance.min()]
        at, area = best[len(best) // 2], len(own) / len(x) * len(pixels) * (72 / page.dpi) ** 2
        both = tints[at, [colour[at].argmin(), colour[at].argmax()]]
        if len(found) == MOST_PAIRS or any(np.abs(both - other).max() < _ALIKE for other in shown):
            continue
        shown += [both, both[::-1]]
        found.append(_shown(proof, (int(x[at]), int(y[at])), tints[at], colour[at] == low[at], slip, area))
    return found


def _shown(
    proof: PageProof, place: tuple[int, int], tints: np.ndarray, is_first: np.ndarray, slip: int, area: float
) -> MainPair:
    """`tints` are those round the place. The ink whose edge shows most is slipped away from the other colour."""
    page = proof.before.page
    inks, (first, second) = printing_inks(page), (tints[is_first][0], tints[~is_first][0])
    step = np.subtract(*(tint_density(each, [page.density(ink) for ink in inks]) for each in (first, second)))
    plate = int(np.abs(step).argmax())
    way = _ROUND[is_first].sum() * np.sign(step[plate])
    way = way / abs(way) if abs(way) > 1e-6 else 1
    offset = {
        inks[plate]: (int(way.real * slip + np.sign(way.real) * 0.3), int(way.imag * slip + np.sign(way.imag) * 0.3))
    }
    width = max(_LEAST_WIDTH, _WIDTH * slip)
    sides: list[Separations] = [state.page for state in (proof.before, proof.after) if state]
    pictures = [close_up(side, *place, (width, width * 3 // 4), each) for side in sides for each in (None, offset)]
    one, other = (describe_tints(zip(inks, each.tolist(), strict=True)) for each in (first, second))
    return MainPair(proof.number, (one, other), area, inks[plate], proof.slip_pt, width * 72 / page.dpi, pictures)
