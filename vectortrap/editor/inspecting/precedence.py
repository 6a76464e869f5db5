"""Which of a zone, a pair, an object and an edge has its way, where they ask for different things."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from psparams import TrapParams
from vectortrap.editor.inspecting.pairs import Spot
from vectortrap.model.roles import TREATED, Role
from vectortrap.rules.edits import Edit, overruling
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook

#: How a sentence starts on each matter that an edit can ask for. The first is whether there is a trap at all.
_MATTERS = ("", "for the direction, ", "for the width, ", "for the tint, ", "for reversing, ")
_ENABLED, _SHARE, _WIDTH, _SCALING = range(4)
_DIRECTED = TREATED["Spread"] | TREATED["Choke"]


def who_wins(spot: Spot, rules: Rulebook, zone: TrapParams, job: TrapParams) -> Iterator[str]:
    """Give a sentence for each disagreement. The `rules` are those of the `zone` in which the spot lies."""
    of_edges = [edit for edit in rules.edits if edit.page is not None]
    of_pairs = [edit for edit in rules.edits if edit.page is None]
    asked = {
        "your edit of the pair": _asked(spot, rules, of_pairs, 0),
        "your edit of the object": _asked(spot, rules, [], _DIRECTED),
        "switching the object off": _asked(spot, rules, [], TREATED["Untrapped"]),
        "your edit of the edge": _asked(spot, rules, of_edges, 0),
    }
    asked = {name: own for name, own in asked.items() if not np.isnan(own).all()}
    result = _asked(spot, rules, rules.edits, _DIRECTED | TREATED["Untrapped"])
    first, second = (colour.roles for colour in spot.boundary.colours)
    if not zone.enabled or result[_ENABLED] == 0:
        off = [name for name, own in asked.items() if own[_ENABLED] == 0]
        winner = off[-1] if zone.enabled else "the zone" if job.enabled else "the job's setting"
        yield from _sentence(winner, [name for name in asked if name not in off], _ENABLED)
        return
    if first & second & _DIRECTED:
        yield "Both objects have the same edit, so neither gives way."
    if (first | second) & Role.BAR:
        yield from _sentence("the barcode", [name for name, own in asked.items() if own[_SHARE] >= 0], _SHARE)
        result[_SHARE] = np.nan
    asked = {"the zone": _of_zone(zone, job)} | asked
    for matter in np.flatnonzero(~np.isnan(result)).tolist():
        stating = {name: own[matter] for name, own in asked.items() if not np.isnan(own[matter])}
        agreeing = [name for name, value in stating.items() if value == result[matter]]
        yield from _sentence(agreeing[-1], [name for name in stating if name not in agreeing], matter)


def _asked(spot: Spot, rules: Rulebook, edits: Sequence[Edit], roles: int) -> np.ndarray:
    """Say what these edits ask for together with those of objects that have these `roles`. NaN is nothing."""
    colours = [replace(colour, roles=colour.roles & roles) for colour in spot.boundary.colours]
    edited = rules.edits_along(np.array([spot.point, spot.point]))
    said = overruling(
        edits, Question.on_both_sides(colours, spot.boundary.tints[spot.piece], edited=edited), rules.plates
    )
    return np.array([said.enabled, said.share, said.width, said.scaling, said.reverse])[:, 0]


def _of_zone(zone: TrapParams, job: TrapParams) -> np.ndarray:
    own = np.full(len(_MATTERS), np.nan)
    if zone.trap_width != job.trap_width:
        own[_WIDTH] = zone.trap_width
    if zone.trap_color_scaling != job.trap_color_scaling:
        own[_SCALING] = zone.trap_color_scaling
    return own


def _sentence(winner: str, losers: Sequence[str], matter: int) -> Iterator[str]:
    if losers:
        yield f"{_MATTERS[matter]}{winner} wins over {' and '.join(losers)}.".capitalize()
