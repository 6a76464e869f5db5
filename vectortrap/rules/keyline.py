"""ReverseKeyline: round a small reverse in a colour of several inks, one ink alone draws the edge.

reverse | keyline | ground          the ground's other inks are held back behind the keyline
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from psparams import TrapParams
from vectortrap.ink.inks import BLACK, Plates, density_tint, tint_density
from vectortrap.ink.names import by_ink
from vectortrap.ink.tints import BARE, LEAST_STEP, NEARLY_SOLID, SAME_TINT
from vectortrap.model.roles import Role
from vectortrap.regions.edges import OUTSIDE
from vectortrap.regions.sides import ColouredEdges
from vectortrap.rules.contrast import Contrast
from vectortrap.rules.decision import Change, Decision
from vectortrap.rules.keepaway import is_exposed, key_inks

#: An ink whose solid has less than this share of the ground's density would draw a halo.
_HALO = 2 / 3
#: A rim has open stock along half of its outline, and a reverse that runs off its ground only at its end.
_ALONG_STOCK = 0.25


def with_keylines(decision: Decision, edge: Contrast, line_plates: np.ndarray) -> Decision:
    """Put a keyline in the place of the keepaway, at the edges that call for one. `line_plates` is by plate."""
    if not edge.params.reverse_keyline or edge.in_barcode:
        return decision
    wanted = (
        _faces_small_reverse(edge)
        & is_exposed(edge)
        & ~edge.near.has(Role.AT_SLIVER | Role.IN_DOUBT | Role.READ_TWO_WAYS)
    )
    is_key = np.arange(len(edge.plates)) == _keyline_ink(edge)[:, None]
    tint = np.maximum(np.where(line_plates, 1, _as_dark_as_the_ground(edge)), edge.near.tints)
    held_back = ~is_key & (edge.near_shown > SAME_TINT)
    tints = np.where(is_key, tint, np.where(held_back, 0, decision.tints))

    usual = decision.lowerings["keepaway"]
    width = np.full(len(wanted), edge.params.reverse_keyline)
    whole = np.ones(len(wanted))
    # A keyline does not bring the support inks of a black any nearer.
    behind_keyline = np.where(edge.near_black, np.maximum(width, usual.width), width)
    keepaway = Change(
        np.where(wanted, behind_keyline, usual.width),
        np.where(wanted[:, None], held_back, usual.inks),
        np.where(wanted, whole, usual.share),
    )
    return replace(
        decision,
        tints=np.where(wanted[:, None], tints, decision.tints),
        keyline=Change.where(wanted, width, is_key & (tint > edge.near.tints + SAME_TINT), whole),
        lowerings=decision.lowerings | {"keepaway": keepaway},
    )


def _faces_small_reverse(edge: Contrast) -> np.ndarray:
    """A highlight in a gradient is no reverse, and a fine line is no ground: a keyline would take its whole colour."""
    is_small_reverse = edge.far_bare & edge.far.has(Role.HAIRLINE) & ~edge.far.has(Role.VARIES)
    is_built = np.count_nonzero(edge.near_shown >= LEAST_STEP, axis=1) > 1
    return np.asarray(is_small_reverse & is_built & ~edge.near.has(Role.HAIRLINE))


def is_rim_of_stock(coloured: ColouredEdges, plates: Plates) -> np.ndarray:
    """Find the edges of bare strips that run along open stock, as a white does that peeps out. They are no reverses."""
    edges = coloured.edges
    colours = coloured.readings.colours
    is_bare = np.array([each.tints is not None and (each.tints[plates.trapped] <= BARE).all() for each in colours])
    is_inner = edges.twin != OUTSIDE
    faces_stock = is_inner & is_bare[edges.far] & np.isinf(coloured.object_width[edges.twin])
    along_stock, outline = (
        np.bincount(edges.region, np.where(each, edges.length, 0)) for each in (faces_stock, is_inner)
    )
    return np.asarray(is_bare[edges.near] & (along_stock > _ALONG_STOCK * outline)[edges.region])


def keyline_warnings(sets: Iterable[TrapParams], plates: Plates) -> list[str]:
    lacking = {each.keyline_ink for each in sets if each.keyline_ink and stated_ink(each, plates) is None}
    return [f"the KeylineInk {ink} is not on it, so keylines take the darkest ink" for ink in sorted(lacking)]


def stated_ink(params: TrapParams, plates: Plates) -> int | None:
    column = by_ink(plates.index, params.keyline_ink or "")
    return column if column is not None and plates.trapped[column] else None


def _keyline_ink(edge: Contrast) -> np.ndarray:
    """Give the column of each keyline's ink: KeylineInk if the page has it, and else the ground's darkest.

    A black draws its own edge in any case.
    """
    densest = key_inks(edge.near_shown, edge.plates, edge.params)
    stated = stated_ink(edge.params, edge.plates)
    is_black = edge.near_black | (edge.near_shown[:, BLACK] >= NEARLY_SOLID)
    return np.where(is_black, densest, _dark_enough(edge, densest) if stated is None else stated)


def _dark_enough(edge: Contrast, densest: np.ndarray) -> np.ndarray:
    """Replace each `densest` ink that would draw a halo, if the ground has another that can be as dark as itself."""
    solids = np.where(edge.near_shown > SAME_TINT, edge.plates.density, 0)
    draws_halo = edge.plates.density[densest] < _HALO * edge.near_density
    return np.where(draws_halo & (solids.max(axis=1) >= edge.near_density), solids.argmax(axis=1), densest)


def _as_dark_as_the_ground(edge: Contrast) -> np.ndarray:
    """Give the tint of each ink that has the near colour's density, or a solid if it cannot be as dark."""
    solids = edge.plates.density
    return density_tint(np.minimum(edge.near_density[:, None], tint_density(np.ones(len(solids)), solids)), solids)
