"""What a keyline may do, although no other trap may: raise one ink above the artwork's, and take the densest out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from vectortrap.geometry.bitmap import extreme_nearby
from vectortrap.ink.inks import tint_density
from vectortrap.ink.tints import LEAST_STEP, NEARLY_SOLID
from vectortrap.model.page import Keylines
from vectortrap.rips.ghostscript.separations import NOISE, Separations
from vectortrap.rules.distances import PAST_A_CORNER
from vectortrap.verify.small_reverses import SmallReverses

#: The pixels by which a RIP's rounding can widen a reverse, or move the outer edge of its keyline.
_ROUNDING = 2
#: A keyline has from so many to so many times the density of the ground, which may vary across it.
_LIGHTEST = 0.5
_DARKEST = 1.25
#: Of 255: a plate with less is bare.
_LEAST_TINT = round(255 * LEAST_STEP)


def is_right_keyline(
    before: Separations, after: Separations, pixels: np.ndarray, stated: Keylines, densities: Mapping[str, float]
) -> dict[str, np.ndarray]:
    """Tell for each ink at which of these `pixels`, by flat index, it draws a keyline such as was `stated`."""
    inks = [ink for ink in before.plates | after.plates if before.type_of(ink) in ("Normal", "Opaque")]
    inks = [ink for ink in inks if before.plate(ink).any() or after.plate(ink).any()]
    solids = np.array([densities.get(ink) or after.density(ink) for ink in inks])
    old, new = (_tints_at(pixels, [page.plate(ink) for ink in inks]) for page in (before, after))
    # A RIP may give the keyline the outermost pixel of the reverse, which had none of the ground's ink.
    ground = _tints_at(pixels, [extreme_nearby(before.plate(ink), _ROUNDING, np.maximum) for ink in inks])

    is_built = np.count_nonzero(ground > 0, axis=1) > 1
    is_in_place = is_built & _lie_round_small_reverses(before, inks, pixels, stated)
    density = tint_density(new, solids)
    lightest = _LIGHTEST * np.minimum(tint_density(old, solids).sum(axis=1, keepdims=True), solids)
    darkest = _DARKEST * tint_density(np.minimum(ground + NOISE / 255, 1), solids).sum(axis=1, keepdims=True)
    has_right_tint = (density >= lightest) & ((density <= darkest) | np.isin(inks, stated.line_plates))
    is_right = is_in_place[:, None] & _may_draw(inks, ground, stated) & has_right_tint
    return dict(zip(inks, is_right.T, strict=True))


def _tints_at(pixels: np.ndarray, plates: Sequence[np.ndarray]) -> np.ndarray:
    """Give the tints by pixel and plate, from 0 to 1."""
    return np.array([plate.ravel()[pixels] for plate in plates], np.float32).reshape(-1, len(pixels)).T / 255


def _lie_round_small_reverses(before: Separations, inks: list[str], pixels: np.ndarray, stated: Keylines) -> np.ndarray:
    scale = before.dpi / 72
    is_bare = np.ones(before.shape, bool)
    for ink in inks:
        is_bare &= before.plate(ink) < _LEAST_TINT
    reverses = SmallReverses(is_bare, stated.widest_reverse * scale + _ROUNDING)
    is_inside = extreme_nearby(is_bare, 1, np.minimum).ravel()[pixels]
    return np.asarray(~is_inside & reverses.lie_within(PAST_A_CORNER * stated.width * scale + _ROUNDING, pixels))


def _may_draw(inks: list[str], ground: np.ndarray, stated: Keylines) -> np.ndarray:
    """Find the inks that may draw the keyline in each `ground`: the stated one, or else one of its own.

    A black draws its own edge in any case.
    """
    names = np.array(inks)
    is_black = ground * (names == "Black") >= NEARLY_SOLID
    allowed = names == stated.ink if stated.ink else ground > 0
    return np.where(is_black.any(axis=1, keepdims=True), is_black, allowed)
