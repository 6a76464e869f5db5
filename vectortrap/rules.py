"""Two colours and the parameters give a decision. There is no geometry here.

Every function takes rows of colours, one row for each edge, and answers for the near side only.
Asking again with the sides swapped gives the other half of a trap that straddles its edge.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from psparams import TrapParams
from vectortrap.ink.inks import Plates, by_ink, tint_density

LEAST_STEP = 0.05
#: The darkest neighbour that support inks are held back from: above yellow, below cyan.
LIGHT_DENSITY = 0.5
#: Tints this close are the same: half a step of an 8-bit plate.
SAME_TINT = 0.002
_NARROWEST = 0.004
_ROUNDING = 1e-6
_MOST_STRETCH = 20


@dataclass(frozen=True)
class Side:
    """The colour on one side of each edge, and whether each of these shows there."""

    tints: np.ndarray
    image: np.ndarray
    stencil: np.ndarray
    small_text: np.ndarray

    @classmethod
    def flat(cls, tints: np.ndarray) -> Side:
        return cls(tints, *[np.zeros(len(tints), bool)] * 3)


@dataclass(frozen=True)
class Change:
    """Within `width` of the edge, these `inks` change. A width of 0 is no trap."""

    width: np.ndarray
    inks: np.ndarray


@dataclass(frozen=True)
class Decision:
    """`tints` is the near colour as it prints right at the edge."""

    tints: np.ndarray
    spread: Change
    keepaway: Change

    def changes(self) -> tuple[tuple[str, Change], ...]:
        """In painting order: where the two share a device pixel, ink must win."""
        return ("keepaway", self.keepaway), ("spread", self.spread)


def certain_part(near: np.ndarray, far: np.ndarray) -> np.ndarray:
    """The far colour, as far as it is sure to differ from the near one. Each is given by all that it might be."""
    least, most = far.min(axis=0), far.max(axis=0)
    return np.where(least > near.max(axis=0), least, np.where(most < near.min(axis=0), most, near[0]))


def reach(params: TrapParams) -> float:
    """The widest trap that these parameters can give, across the page or up it."""
    own = [each.get("TrapWidth", 0.0) for each in (*params.colorant_zone_details.values(), *params.ink_pairs)]
    widest = max(params.trap_width, params.image_trap_width or 0, *own)
    across = max(widest, widest * params.black_width, params.minimum_black_width)
    return across / min(1, stretch(params, False), stretch(params, True))


def stretch(params: TrapParams, at_image: bool) -> float:
    """A trap's width across the page over its width up the page."""
    across, up = params.trap_width, params.trap_width_y
    if at_image and params.image_trap_width_y is not None:
        across, up = params.image_trap_width or across, params.image_trap_width_y
    return (
        1.0
        if up is None or not across
        else float(np.clip(across / max(up, _ROUNDING), 1 / _MOST_STRETCH, _MOST_STRETCH))
    )


def _per_ink(plates: Plates, params: TrapParams, key: str, default: float) -> np.ndarray:
    return np.array([(by_ink(params.colorant_zone_details, name) or {}).get(key, default) for name in plates.names])


def _black_inks(tints: np.ndarray, plates: Plates, params: TrapParams) -> np.ndarray:
    dark = plates.trapped & (plates.density >= params.black_density_limit)
    return dark & (tints >= max(params.black_color_limit - SAME_TINT, SAME_TINT))


def _allowed(near: Side, far: Side, plates: Plates, params: TrapParams) -> np.ndarray:
    allowed = ~(np.maximum(near.tints, far.tints)[:, plates.ignored] > SAME_TINT).any(axis=1)
    allowed &= ~(np.minimum(near.tints, far.tints)[:, plates.opaque] >= 1 - LEAST_STEP).any(axis=1)
    allowed &= params.imagemask_trapping | ~(near.stencil | far.stencil)
    allowed &= params.image_to_image_trapping | ~(near.image & far.image)
    return allowed & params.enabled & (params.image_to_object_trapping | (near.image == far.image))


def _share_by_density(near: Side, far: Side, plates: Plates, limit: float) -> np.ndarray:
    """How much of the width lies on the near side."""
    mine, theirs = plates.darkness(near.tints), plates.darkness(far.tints)
    step = near.tints - far.tints
    first_step = step[np.arange(len(step)), (np.abs(step) > SAME_TINT).argmax(axis=1)]
    darker = np.where(np.abs(mine - theirs) > _ROUNDING, mine > theirs, first_step > 0)
    ratio = np.minimum(mine, theirs) / np.maximum(np.maximum(mine, theirs), _ROUNDING)
    slid = 0.5 if limit == 0 else 0.0 if limit == 1 else 0.5 * np.maximum(ratio - limit, 0) / (1 - limit)
    return np.where(darker, 1 - slid, slid)


def _share_at_images(near: Side, far: Side, share: np.ndarray, params: TrapParams) -> np.ndarray:
    placement = params.image_trap_placement
    if placement == "Normal":
        return share
    against_object = {"Choke": near.image, "Spread": far.image}.get(placement, 0.5)
    share = np.where(near.image != far.image, against_object, share)
    return share if params.image_internal_trapping else np.where(near.image & far.image, 0.5, share)


def decide(near: Side, far: Side, plates: Plates, params: TrapParams, widths: np.ndarray | None = None) -> Decision:
    """`widths` replaces the rules' own choice of whether, which way and how far colours spread."""
    rise = (far.tints - near.tints) * plates.trapped
    limit = _per_ink(plates, params, "StepLimit", params.step_limit)
    step = np.maximum(limit * np.minimum(near.tints, far.tints), LEAST_STEP) - _ROUNDING
    up, down = rise >= step, -rise >= step
    allowed = _allowed(near, far, plates, params)

    # An image's pixels count as black only where the ordinary rules apply to it.
    black_inks, by_rules = _black_inks(near.tints, plates, params), params.image_trap_placement == "Normal"
    near_black = black_inks.any(axis=1) & (by_rules | ~near.image)
    far_black = _black_inks(far.tints, plates, params).any(axis=1) & (by_rules | ~far.image)
    share = _share_at_images(near, far, _share_by_density(near, far, plates, params.sliding_trap_limit), params)
    share = np.where(near_black & far_black, _share_by_density(near, far, plates, 1), share)
    share = np.where(near_black != far_black, near_black, share)
    near_opaque, far_opaque = ((steps * plates.opaque * plates.rank).max(axis=1) for steps in (down, up))
    share = np.where(near_opaque != far_opaque, near_opaque > far_opaque, share)

    gain = np.maximum(rise, 0) * _per_ink(plates, params, "TrapColorScaling", params.trap_color_scaling)
    spreading = gain > 2 * SAME_TINT
    plain = (_per_ink(plates, params, "TrapWidth", params.trap_width) * up).max(axis=1)
    if params.image_trap_width is not None:
        plain = np.where(near.image | far.image, params.image_trap_width, plain)
    width, wanted = (
        np.where(near_black, _black_width(plain, params), plain),
        allowed & up.any(axis=1) & down.any(axis=1),
    )
    for pair in params.ink_pairs:
        first, second = (by_ink(plates.index, ink) for ink in pair["Inks"])
        if first is None or second is None:
            continue
        meet = (up[:, first] & down[:, second]) | (down[:, first] & up[:, second])
        wanted &= ~meet | pair.get("Enabled", True)
        width = np.where(meet, pair.get("TrapWidth", width), width)
        if pair.get("Spread"):
            share = np.where(meet, up[:, first if pair["Spread"] == pair["Inks"][0] else second], share)
    scale = np.where(near.small_text | far.small_text, params.small_text_scaling, 1)
    spread = (
        _change(wanted, width * share * scale, spreading) if widths is None else _change(allowed, widths, spreading)
    )

    exposed = allowed & ~near.image & ~far_black & (plates.darkness(far.tints) <= LIGHT_DENSITY)
    held, support = _support_inks(near, near_black, black_inks, down, plates, params)
    width = np.where(near_black, _black_width(np.array(params.trap_width), params), params.trap_width)
    keepaway = _change(exposed & held, width * scale, support)
    return Decision(near.tints + gain * spread.inks + rise * keepaway.inks, spread, keepaway)


def _black_width(plain: np.ndarray, params: TrapParams) -> np.ndarray:
    return np.maximum(plain * params.black_width, params.minimum_black_width)


def _support_inks(
    near: Side, black: np.ndarray, black_inks: np.ndarray, down: np.ndarray, plates: Plates, params: TrapParams
) -> tuple[np.ndarray, np.ndarray]:
    """Whether each colour has one ink that can carry its outline alone, and the other inks that end at the edge."""
    density = tint_density(near.tints * plates.trapped, plates.density)
    key_ink = np.where(black[:, None], black_inks * density, density).argmax(axis=1)
    is_key = np.arange(len(plates)) == key_ink[:, None]
    dominant = (is_key & down).any(axis=1) & (2 * density.max(axis=1) >= density.sum(axis=1))
    return {"Off": black & False, "Black": black, "All": black | dominant}[params.keepaway], down & ~is_key


def _change(wanted: np.ndarray, width: np.ndarray, inks: np.ndarray) -> Change:
    wanted = wanted & (width > _NARROWEST) & inks.any(axis=1)
    return Change(width * wanted, inks & wanted[:, None])
