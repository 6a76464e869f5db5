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
#: In points: the editor's close-up shows at least this much to each side of its middle.
_CLOSE_UP = 6
_CAUSES = {wording.name: cause for cause, wording in WORDING.items()}


@dataclass(frozen=True)
class OpenEdges:
    shortfall: Shortfall
    cause: Cause
    #: Small enough to be seen close up, with the longest first. They show all that is open in the listed boxes.
    places: list[Box]
    #: What is open there. There is none if the two colours meet along no outline, as inside an image.
    pieces: list[Pieces]


def open_edges(shortfalls: tuple[Shortfall, ...], account: EdgeAccount) -> list[OpenEdges]:
    """Give the worst, with the largest gap first."""
    by_names: dict[tuple[str, ...], list[Pieces]] = defaultdict(list)
    for each in account.parts:
        by_names[tuple(sorted(each.between.names))].append(each)
    result = []
    for shortfall in sorted(shortfalls, key=lambda each: -each.gap_area)[:_MOST_SHORTFALLS]:
        cause = _CAUSES[shortfall.cause]
        boxes = np.array(shortfall.boxes).reshape(-1, 4)
        alike = by_names[tuple(sorted(shortfall.colours))]
        parts = (each.only(each.cause == cause) for each in alike if cause in each.cause)
        in_place = (each if each.repeated_in else _only_in(boxes, each) for each in parts)
        pieces = [each for each in in_place if len(each.start)]
        places = _places([each for each in pieces if not each.repeated_in], boxes, shortfall.needed_pt)
        result.append(OpenEdges(shortfall, cause, places, pieces))
    return result


def _only_in(boxes: np.ndarray, pieces: Pieces) -> Pieces:
    return pieces.only(np.flatnonzero(_in_boxes(pieces, boxes).any(axis=1)))


def _in_boxes(pieces: Pieces, boxes: np.ndarray) -> np.ndarray:
    """By piece and box."""
    middles = as_points(pieces.middle)[:, None]
    return np.asarray(((middles >= boxes[:, :2] - SAME_PLACE) & (middles <= boxes[:, 2:] + SAME_PLACE)).all(axis=2))


def _places(parts: list[Pieces], boxes: np.ndarray, slip: float) -> list[Box]:
    """Give the middle of the longest piece in each close-up, and then the boxes that have no piece."""
    if not parts:
        return list(map(tuple, boxes.tolist()))
    pieces = Pieces.joined(parts)
    longest_first = as_points(pieces.middle[np.argsort(-pieces.length, kind="stable")])
    _, firsts = np.unique(np.floor(longest_first / _CLOSE_UP), axis=0, return_index=True)
    places = [affine.padded((x, y, x, y), slip) for x, y in longest_first[np.sort(firsts)].tolist()]
    return places + list(map(tuple, boxes[~_in_boxes(pieces, boxes).any(axis=0)].tolist()))
