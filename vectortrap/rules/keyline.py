"""ReverseKeyline: round a small reverse in a colour of several inks, one ink alone draws the edge.

reverse | keyline | ground          the ground's other inks are held back behind the keyline
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from psparams import TrapParams
from vectortrap.ink.inks import Plates, density_tint, tint_density
from vectortrap.ink.names import by_ink
from vectortrap.ink.tints import LEAST_STEP, SAME_TINT
from vectortrap.rules.contrast import Contrast
from vectortrap.rules.decision import Change, Decision
from vectortrap.rules.keepaway import is_exposed, key_inks
from vectortrap.rules.sides import AT_SLIVER, HAIRLINE, IN_DOUBT, READ_TWO_WAYS


def with_keylines(decision: Decision, edge: Contrast, line_plates: np.ndarray) -> Decision:
    """Put a keyline in the place of the keepaway, at the edges that call for one. `line_plates` is by plate."""
    if not edge.params.reverse_keyline or edge.in_barcode:
        return decision
    inks = edge.near_shown >= LEAST_STEP
    is_small_reverse = edge.far_bare & edge.far.has(HAIRLINE) & (np.count_nonzero(inks, axis=1) > 1)
    wanted = is_small_reverse & is_exposed(edge) & ~edge.near.has(AT_SLIVER | IN_DOUBT | READ_TWO_WAYS)

    is_key = np.arange(len(edge.plates)) == _keyline_ink(edge)[:, None]
    tint = np.maximum(np.where(line_plates, 1, _as_dark_as_the_ground(edge)), edge.near.tints)
    held_back = ~is_key & (edge.near_shown > SAME_TINT)
    tints = np.where(is_key, tint, np.where(held_back, 0, decision.tints))

    width, whole = np.full(len(wanted), edge.params.reverse_keyline), np.ones(len(wanted))
    usual = decision.lowerings["keepaway"]
    keepaway = Change(
        np.where(wanted, width, usual.width),
        np.where(wanted[:, None], held_back, usual.inks),
        np.where(wanted, whole, usual.share),
    )
    return replace(
        decision,
        tints=np.where(wanted[:, None], tints, decision.tints),
        keyline=Change.where(wanted, width, is_key & (tint > edge.near.tints + SAME_TINT), whole),
        lowerings=decision.lowerings | {"keepaway": keepaway},
    )


def keyline_warnings(sets: Iterable[TrapParams], plates: Plates) -> list[str]:
    lacking = {each.keyline_ink for each in sets if each.keyline_ink and _stated_ink(each, plates) is None}
    return [f"the KeylineInk {ink} is not on it, so keylines take the darkest ink" for ink in sorted(lacking)]


def _stated_ink(params: TrapParams, plates: Plates) -> int | None:
    column = by_ink(plates.index, params.keyline_ink or "")
    return column if column is not None and plates.trapped[column] else None


def _keyline_ink(edge: Contrast) -> np.ndarray:
    """Give the column of each keyline's ink: KeylineInk if the page has it, and else the ground's darkest."""
    if (stated := _stated_ink(edge.params, edge.plates)) is None:
        return key_inks(edge.near_shown, edge.plates, edge.params)
    return np.full(len(edge.change), stated)


def _as_dark_as_the_ground(edge: Contrast) -> np.ndarray:
    """Give the tint of each ink that has the near colour's density, or a solid if it cannot be as dark."""
    solids = edge.plates.density
    return density_tint(np.minimum(edge.near_density[:, None], tint_density(np.ones(len(solids)), solids)), solids)
