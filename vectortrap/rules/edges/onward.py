"""Decide how far a trap goes on: which edges it may pass, what it carries beyond them, and where it has to stop."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.geometry.arrays import expand
from vectortrap.ink.tints import BARE, LEAST_STEP, SAME_TINT
from vectortrap.plain_data import plain_data
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips, within_share
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook

_FAINTEST_TINT = 0.01


@plain_data
class Passages:
    #: Pairs, sorted by strip: a strip, and an edge near it that it does not pass.
    walls: tuple[np.ndarray, np.ndarray]
    #: Pairs: a strip, and an edge of a further region at which it comes in. There is one for each such region.
    entries: tuple[np.ndarray, np.ndarray]


def passable_edges(strips: Strips, decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    """Find the edges that any of these traps may cross, from the edge's own side."""
    tints = decided.tints
    twin = decided.edges.twin
    if strips.hidden:  # a choke lies hidden under every colour that has its inks
        has_inks = np.asarray((tints[:, strips.inks.any(axis=0)] > BARE).any(axis=1))
        return np.asarray(has_inks & has_inks[twin])
    if not strips.raises or strips.in_keyline.any():
        has_keyline = np.isin(decided.edges.region, decided.edges.region[strips.edge[strips.in_keyline]])
        return np.asarray(decided.is_slight & (has_keyline | rules.keeps_key_ink(tints, tints[twin])))
    return decided.is_slight | rules.goes_on_under(tints, tints[twin])


def with_onward_strips(
    strips: Strips, passages: Passages, decided: DecidedEdges, kind: str, rules: Rulebook
) -> tuple[Strips, tuple[np.ndarray, np.ndarray]]:
    """Add a strip for each further region that a trap passes into, and give the walls of them all."""
    parent, entry = _sure_entries(strips, passages, decided, rules)
    if not len(parent):
        return strips, passages.walls
    decision = rules.decide(_question_beyond(strips, parent, entry, decided, rules))
    change = decision.change_of(kind)
    width = np.minimum(change.width, strips.width[parent])
    if strips.raises:
        width = within_share(width, change.share, decided.object_width[entry])
    inks = change.inks & strips.inks[parent]
    rows = np.flatnonzero((width > 0) & inks.any(axis=1))

    # Each new strip starts as a copy of its parent.
    parents = np.append(np.arange(len(strips.edge)), parent[rows])
    with_them = replace(strips, entry=strips.edge, back_tints=strips.tints_behind).rows(parents)
    new = np.s_[len(strips.edge) :]
    with_them.host[new] = entry[rows]
    with_them.width[new] = width[rows]
    with_them.underlap[new] = 0
    with_them.inks[new] = inks[rows]
    with_them.tints[new] = decision.tints[rows]
    with_them.varies[new] |= decided.varies[entry[rows]]
    with_them.under[new] = decided.tints[entry[rows]]

    wall_of, wall = passages.walls
    first = wall_of.searchsorted(parents)
    strip, rank = expand(wall_of.searchsorted(parents, side="right") - first)
    return with_them, (strip, wall[first[strip] + rank])


def _sure_entries(
    strips: Strips, passages: Passages, decided: DecidedEdges, rules: Rulebook
) -> tuple[np.ndarray, np.ndarray]:
    """Keep the entries at which both colours are known well enough."""
    parent, entry = passages.entries
    source = decided.edges.twin[strips.edge[parent]]
    is_known = ~np.isnan(decided.sure_tints).any(axis=1)
    is_sure = is_known[entry] & is_known[source] & ~decided.edges.on_sliver[entry]
    # A spread must know only the plates that it changes. One that brings its whole colour, or a keepaway, needs all.
    # Where it is blended it can lower no ink, so it may go on into a colour that has two readings.
    if rules.whole_colours or not strips.raises:
        is_sure &= ~decided.in_doubt[entry]
    elif not rules.may_darken:
        is_sure &= ~(decided.plates_in_doubt[entry] & strips.inks[parent]).any(axis=1)
    if not strips.raises:
        is_sure &= ~decided.in_doubt[source]
    return parent[is_sure], entry[is_sure]


def _question_beyond(
    strips: Strips, parent: np.ndarray, entry: np.ndarray, decided: DecidedEdges, rules: Rulebook
) -> Question:
    """Ask about the colour that each `parent` strip spreads, as if it met the colour at its `entry`."""
    own = strips.edge[parent]
    source = decided.edges.twin[own]
    # Of a colour that has two readings, only as much goes on as its own trap carries.
    most = np.where(decided.in_doubt[source, None], strips.tints[parent], 1)
    near_share = decided.decision.near_share[decided.case[own]]
    gain = strips.tints[parent] - decided.tints[own]
    return Question(
        decided.colours,
        near=decided.edges.near[entry],
        far=decided.edges.near[source],
        near_tints=decided.tints[entry],
        far_tints=np.minimum(decided.tints[source], most),
        near_roles=decided.roles[entry],
        far_roles=decided.roles[source],
        steadier=rules.steadier_like(decided.is_slight[entry], near_share, gain),
    )


def inks_that_would_show(strips: Strips, strip: np.ndarray, beyond: np.ndarray) -> np.ndarray:
    """Find the inks of some strips that must stop short of an edge which has these tints `beyond` it."""
    wanted = strips.tints[strip]
    if strips.raises:
        clash = (wanted - beyond > LEAST_STEP) | (beyond <= SAME_TINT)
    else:  # a RIP lets a trap have the first pixels beyond its edge, and even a faint tint there must stay
        clash = beyond - wanted > _FAINTEST_TINT
    if strips.hidden:
        clash &= (strips.inks[strip] | (beyond < LEAST_STEP)).all(axis=1, keepdims=True)
    clash &= ~strips.in_keyline[strip, None]
    return np.asarray((clash | np.isnan(beyond)) & strips.inks[strip])


def needs_held_inks(strips: Strips, strip: np.ndarray, beyond: np.ndarray) -> np.ndarray:
    """Tell whether the colour `beyond` an edge has more than is left of an ink that each strip counts on taking out."""
    if strips.held is None:
        return np.zeros(len(strip), bool)
    return np.asarray(((beyond - strips.tints[strip] > LEAST_STEP) & strips.held[strip]).any(axis=1))
