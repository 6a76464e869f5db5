"""The account's shortfalls on the page in hand, each with the very places at which it is open."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from vectortrap.editor.inspecting.edge_account import EdgeAccount
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.model.account import Pieces
from vectortrap.model.causes import WORDING, Cause
from vectortrap.report import Shortfall

_MOST_SHORTFALLS = 200
_CAUSES = {wording.name: cause for cause, wording in WORDING.items()}


@dataclass(frozen=True)
class OpenEdges:
    shortfall: Shortfall
    cause: Cause
    #: One for each of the shortfall's boxes: round its longest open piece, or else the whole box.
    places: list[Box]
    #: None if the two colours meet along no outline, as inside an image.
    pieces: Pieces | None


def open_edges(shortfalls: tuple[Shortfall, ...], account: EdgeAccount) -> list[OpenEdges]:
    """Give the worst, with the largest gap first."""
    by_names: dict[tuple[str, ...], list[Pieces]] = defaultdict(list)
    for each in account.parts:
        by_names[tuple(sorted(each.between.names))].append(each)
    result = []
    for shortfall in sorted(shortfalls, key=lambda each: -each.gap_area)[:_MOST_SHORTFALLS]:
        cause, parts = _CAUSES[shortfall.cause], by_names[tuple(sorted(shortfall.colours))]
        places = [(left, bottom, right, top) for left, bottom, right, top in shortfall.boxes]
        if short := [each.only(each.cause == cause) for each in parts if each.repeated_in is None]:
            pieces = Pieces.joined(short)
            places = [_worst_in(box, pieces, shortfall.needed_pt) for box in places]
        result.append(OpenEdges(shortfall, cause, places, next(iter(parts), None)))
    return result


def _worst_in(box: Box, pieces: Pieces, slip: float) -> Box:
    middles, padded = as_points(pieces.middle), affine.padded(box, SAME_PLACE)
    inside = np.flatnonzero(((middles >= padded[:2]) & (middles <= padded[2:])).all(axis=1))
    if not len(inside):
        return box
    x, y = middles[inside[pieces.length[inside].argmax()]].tolist()
    return affine.padded((x, y, x, y), slip)
