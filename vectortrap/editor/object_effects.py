"""What the edits of objects have done, by the account of their edges."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.editor.explaining import verdict_at
from vectortrap.editor.inspecting.objects import PickedObject
from vectortrap.editor.inspecting.pairs import Pairs, Spot
from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Ticket
from vectortrap.geometry.tolerances import JUST_INSIDE, SAME_PLACE
from vectortrap.model.account import KINDS, Pieces
from vectortrap.model.roles import TREATED, Role
from vectortrap.rules.page.object_edits import ObjectEdit

_DONE = {
    "Spread": "It spreads under the colours round it",
    "Choke": "The colours round it spread under it",
    "Untrapped": "It is left untrapped",
}
#: An edit that has its way along this share of an object's edges has it everywhere but at the corners.
_ALL_ROUND = 0.99


def effects_of_edits(page: OpenPage, ticket: Ticket) -> list[dict[str, Any]]:
    edits = (edit for edit in map(ObjectEdit, ticket.setup.params.object_edits) if edit.page == page.index + 1)
    return [{"edit": dict(edit.stated), "text": _effect(page, ticket, edit)} for edit in edits]


def _effect(page: OpenPage, ticket: Ticket, edit: ObjectEdit) -> str:
    trapped, treatment = page.trapped(ticket), edit.stated["Treatment"]
    if treatment == "Overprint":
        words = ", and ".join(words for own, words in trapped.hindered if own.identity == edit.identity)
        return f"It is set to overprint, but that {words}." if words else "It prints over what lies beneath it."
    if not (found := edit.found_among(trapped.marks, trapped.bounds)):
        return "Its object is not on view."
    area = PickedObject(tuple(found), tuple(trapped.marks[at] for at in found)).area
    own = list(_edges_of(area, TREATED[treatment], trapped.account.parts))
    whole = sum(pieces.length.sum() for pieces in own)
    missed = Pieces.joined([pieces.only(~_follow(pieces, treatment)) for pieces in own]) if own else None
    done = whole - missed.length.sum() if missed else 0
    if done > _ALL_ROUND * whole or (treatment == "Untrapped" and not whole):
        return f"{_DONE[treatment]}."
    place = missed.middle[missed.length.argmax()] if missed else complex(*area.centroid.coords[0])
    spot = _spot_on(area, TREATED[treatment], place, page.pairs(ticket))
    if spot is None:
        return "No edge of it is listed, so look at the plates."
    verdict = verdict_at(page, ticket, spot)
    if done:
        return f"{_DONE[treatment]} along {done / whole:.0%} of its edges. Elsewhere: {verdict.sentence}"
    if treatment == "Untrapped" or (verdict.kind == "spread" and not whole):
        return f"At its edge: {verdict.sentence}"
    return f"This edit makes no trap. At its edge: {verdict.sentence}"


def _spot_on(area: Geometry, role: int, place: complex, pairs: Pairs) -> Spot | None:
    """Find the edge of an object that is nearest to a place."""
    for spot in pairs.near(place.real, place.imag, area.envelope.length / 2):
        if any(colour.roles & role for colour in spot.boundary.colours) and area.dwithin(spot.point, SAME_PLACE):
            return spot
    return None


def _edges_of(area: Geometry, role: int, every: list[Pieces]) -> Iterator[Pieces]:
    """Give the pieces on an object's own side. Only its No trap can change those at bare paper."""
    shapely.prepare(area)
    for pieces in every:
        is_at_paper = not pieces.between.keys[1]
        if not pieces.between.roles[0] & role or (is_at_paper and role != TREATED["Untrapped"]):
            continue
        if pieces.repeated_in is None:
            inside = pieces.middle + 1j * pieces.heading * JUST_INSIDE
            is_own = shapely.intersects_xy(area, inside.real, inside.imag)
        else:
            is_own = np.full(len(pieces.start), area.intersects(pieces.repeated_in))
        if is_own.any():
            yield pieces.only(is_own)


def _follow(pieces: Pieces, treatment: str) -> np.ndarray:
    """Tell whether each piece has what the edit asks for. At a bar, or another such object, that is not its doing."""
    if treatment == "Untrapped":
        return np.asarray(~(pieces.drawn + pieces.drawn_across).any(axis=1))
    own, other = pieces.between.roles
    if (own | other) & Role.BAR or other & TREATED[treatment]:
        return np.zeros(len(pieces.start), bool)
    drawn = pieces.drawn if treatment == "Choke" else pieces.drawn_across
    return np.asarray(drawn[:, KINDS.index("spread")] > 0)
