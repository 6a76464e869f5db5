"""Traps that take ink away, so that a slip shows no fringe of an ink that was meant to be hidden."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from psparams import TrapParams
from vectortrap.ink.inks import BLACK, Plates, tint_density
from vectortrap.ink.tints import BARE, LEAST_STEP, NEARLY_SOLID, SAME_TINT
from vectortrap.model.roles import Role
from vectortrap.rules.contrast import Contrast
from vectortrap.rules.decision import Change
from vectortrap.rules.direction import near_keeps_outline
from vectortrap.rules.edits import or_else
from vectortrap.rules.sides import black_inks
from vectortrap.rules.stated import switches

#: The darkest neighbour that the support inks of black are held back from: above yellow, below cyan.
LIGHT_DENSITY = 0.5
#: A choke takes no more than this share of the base under a thin object, which needs it as much as any.
CHOKED_SHARE = 0.7
#: With Keepaway All, one ink draws the edge if it gives its colour this share of its density.
_KEY_SHARE = 0.5
#: The tint above BlackColorLimit from which a gradient has its full keepaway.
_TAPER = 0.015
#: With this tint in a gradient, black may be about to draw the edge.
_MAY_TAKE_OVER = 0.5


def key_inks(tints: np.ndarray, plates: Plates, params: TrapParams) -> np.ndarray:
    """Give the column of the ink that draws each colour's edge alone. `tints` are by colour and plate.

    That is process black where it is solid, even if a spot is estimated darker; else a black spot; else the densest.
    """
    density = np.where(plates.trapped, tint_density(tints, plates.density), 0)
    is_black = black_inks(tints, plates, params)
    may_draw = is_black | ~is_black.any(axis=1, keepdims=True)
    densest = np.where(may_draw, density, 0).argmax(axis=1)
    has_solid_black = is_black[:, BLACK] | (tints[:, BLACK] >= NEARLY_SOLID)
    return np.where(has_solid_black, BLACK, densest)


def keepaway(edge: Contrast) -> Change:
    """Hold the inks that support a dark colour back from its edge."""
    density = tint_density(edge.near_shown, edge.plates.density)
    is_key = np.arange(len(edge.plates)) == key_inks(edge.near_shown, edge.plates, edge.params)[:, None]
    held = edge.near_black & ~edge.far_black & (edge.far_density <= LIGHT_DENSITY)
    if edge.params.keepaway == "All" and not edge.in_barcode:
        # Beside a colour, the key ink alone would show as a bright rim.
        beside_paper = (edge.far_shown <= BARE).all(axis=1)
        held |= (
            beside_paper & (is_key & edge.down).any(axis=1) & (density.max(axis=1) >= _KEY_SHARE * edge.near_density)
        )
    held &= ~edge.near.has(Role.MAY_BE_LIGHTER) & (edge.params.keepaway != "Off")
    stated = edge.params.keepaway_width
    usual = edge.final_width(edge.params.trap_width) if stated is None else stated
    width = or_else(edge.edits.width, usual * edge.text_scale * _tapered(edge))
    support_inks = edge.down & ~is_key & edge.plates.trapped
    # In a gradient, black may take over from a dark spot farther on. Were it held back here, the two would only abut.
    support_inks[:, BLACK] &= ~(edge.near.has(Role.VARIES) & (edge.near_shown[:, BLACK] >= _MAY_TAKE_OVER))
    return Change.where(is_exposed(edge) & held, width, support_inks, edge.thin_share)


def _tapered(edge: Contrast) -> np.ndarray:
    """Give the share of its width that a keepaway has. Where a gradient stops being black, it runs out gently."""
    limit = edge.params.black_color_limit
    if limit + _TAPER > 1 or edge.params.keepaway == "All":
        return np.ones(len(edge.near_black))
    black = (np.where(edge.black_inks, edge.near_shown, 0)).max(axis=1)
    return np.where(edge.near.has(Role.VARIES), np.clip((black - limit) / _TAPER, 0, 1), 1)


def where_ink_can_be_taken(change: Change, edge: Contrast) -> Change:
    """Keep a keepaway, a choke or a reverse trap to the places at which it can be painted safely.

    A RIP paints every pixel that a trap touches, so one beside a sliver would spill. In a colour that varies, the
    pixels round it are painted as they were, which takes knowing them. An underprint is simply taken out.
    """
    is_unsure = edge.near.has(Role.VARIES) & edge.near.has(Role.READ_TWO_WAYS)
    inks = change.inks & (~is_unsure[:, None] | edge.plates.underprint)
    return Change.where(~edge.near.has(Role.AT_SLIVER), change.width, inks, change.share)


def missed_keepaways(edge: Contrast, made: Change) -> np.ndarray:
    """Give the tint of each nearly solid rich black that only BlackColorLimit keeps from a keepaway, and else 0."""
    is_dark = edge.plates.density >= edge.params.black_density_limit
    black = (np.where(is_dark, edge.near_shown, 0)).max(axis=1)
    missed = (black >= NEARLY_SOLID) & ~edge.near_black & (edge.far_density <= LIGHT_DENSITY) & (made.width == 0)
    missed &= ~edge.near.has(Role.VARIES)  # some part of a gradient is below any limit
    if not missed.any():
        return np.zeros(len(black))
    has_support = (edge.down & ~is_dark & edge.plates.trapped).any(axis=1)
    stated = edge.params.keepaway_width
    has_width = (edge.params.trap_width * edge.params.black_width if stated is None else stated) > 0
    return np.where(missed & has_support & is_exposed(edge) & has_width & (edge.params.keepaway != "Off"), black, 0)


def black_limit_for(blacks: Mapping[str, float]) -> tuple[str, float]:
    """Name the lightest of these rich blacks, each given with its tint of black, and the limit that takes all in."""
    name, tint = min(blacks.items(), key=lambda item: (item[1], item[0]))
    return name, math.floor(100 * (tint + SAME_TINT)) / 100


def missed_keepaway_warning(blacks: Mapping[str, float]) -> str:
    name, limit = black_limit_for(blacks)
    return (
        f"no support inks are held back from the edges of the rich black {name}, "
        f"which is lighter than BlackColorLimit; add --set BlackColorLimit={limit:g}"
    )


def is_exposed(edge: Contrast) -> np.ndarray:
    return _may_hold_back(edge) & edge.may_lose_ink & ~switches.any_of(switches.by_artwork(edge))


def choke(edge: Contrast) -> Change:
    """Draw an underprint in under its colour at bare stock, and likewise any ink under an opaque one."""
    plates = edge.plates
    ends = -edge.change >= edge.step
    at_stock = edge.far_bare & ~edge.near_bare & (edge.far.tints[:, plates.underprint] <= BARE).all(axis=1)
    inks = ends & plates.underprint & at_stock[:, None]
    if plates.opaque.any():
        lid_ends = (edge.down & plates.opaque).any(axis=1) & near_keeps_outline(edge) & edge.may_lose_ink
        inks |= ends & plates.trapped & edge.near_covered & ~edge.far_covered & lid_ends[:, None]
    wanted = _may_hold_back(edge) & ~edge.near.has(Role.BAR | Role.INSIDE_ONE_OBJECT) & (edge.params.keepaway != "Off")
    width = or_else(edge.edits.width, edge.params.trap_width * edge.text_scale)
    return Change.where(wanted, width, inks, np.where((inks & plates.base).any(axis=1), CHOKED_SHARE, 1))


def _may_hold_back(edge: Contrast) -> np.ndarray:
    """Find the edges from which ink may be held back.

    The stock that a die line or a foil knocks out is no edge of the artwork.
    """
    at_finishing = (edge.change[:, edge.plates.finishing] >= LEAST_STEP).any(axis=1) & edge.far_bare
    return ~edge.ignored & ~at_finishing & ~edge.edits.is_off
