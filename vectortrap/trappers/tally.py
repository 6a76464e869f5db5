"""What a tile's edges add to the report."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import (
    as_points,
    firsts_of,
    grouped,
)
from vectortrap.geometry.polygons import gathered
from vectortrap.ink.inks import Plates
from vectortrap.model.causes import WORDING, Cause
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import Pair, Pixels, TrapResult
from vectortrap.regions.colours.palette import PAPER, Colour
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.rules.decision import Decision
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.trappers.scene import Scene

RIPS_DIFFER = "RIPs differ on the tints that this soft mask, blend mode or overprint gives; flatten it first"
VARIES_IN_KNOCKOUT = (
    "the page's group is a knockout group, so no trap can lie in a colour that varies; flatten it first"
)


def count_pairs(kind: str, edges: Edges, trapped: np.ndarray, colours: list[Colour], scene: Scene) -> Counter[Pair]:
    """Count the traps by their pair of colours.

    Each stretch of boundary between two colours counts once if any of it is trapped.
    """
    counts: Counter[Pair] = Counter()
    for code, count in _stretches_by(edges.near * len(colours) + edges.far, edges, trapped, scene).items():
        near, far = (colours[number].describe(scene.rules.plates) for number in divmod(code, len(colours)))
        counts[kind, far, near] += count
    return counts


def examples_of(kind: str, decided: DecidedEdges, trapped: np.ndarray, plates: Plates) -> TrapResult:
    """Say what the traps of each pair do, by one of their edges.

    That is the longest, or where a colour varies the one at which the two differ most, which is then given too.
    """
    edges = decided.edges
    tints = decided.tints
    result = TrapResult()
    contrast = np.abs(tints[trapped] - tints[edges.twin[trapped]]).sum(axis=1)
    chosen = trapped[np.lexsort((-edges.length[trapped], -contrast))]
    first = firsts_of(edges.near[chosen] * len(decided.colours) + edges.far[chosen])
    name_of = cache(lambda number: decided.colours[number].describe(plates))
    for edge in chosen[np.sort(first)].tolist():
        if (pair := (kind, name_of(edges.far[edge]), name_of(edges.near[edge]))) in result.inks_changed:
            continue
        result.inks_changed[pair] = inks_in_words(kind, decided.decision, decided.case[edge], plates)
        if decided.varies[edge]:
            sides = (edges.twin[edge], edge)
            far, near = (replace(decided.colours[edges.near[side]], tints=tints[side]) for side in sides)
            middle = complex(edges.middle[edge])
            result.examples[pair] = middle, far.describe(plates), near.describe(plates)
    return result


def inks_in_words(kind: str, decision: Decision, row: int, plates: Plates) -> str:
    """Name the inks that one kind of trap changes. Those that it adds come with their tints."""
    inks = decision.change_of(kind).inks[row]
    return (
        ", ".join(plates.named(inks))
        if kind in decision.lowerings
        else plates.describe(np.where(inks, decision.tints[row], 0))
    )


def count_left_open(edges: Edges, keys: np.ndarray, case: np.ndarray, wanted: np.ndarray, scene: Scene) -> Counter[str]:
    """Count the edges that each key leaves open. `keys` has the cause that leaves each case open."""
    counts: Counter[str] = Counter()
    for number, count in _stretches_by(case, edges, np.flatnonzero((keys != Cause.NONE)[case] & wanted), scene).items():
        counts[WORDING[keys[number]].name] += count
    return counts


def missed_blacks(decision: Decision, cases: np.ndarray, plates: Plates) -> dict[str, float]:
    """Name the lightest rich black among these cases that only BlackColorLimit keeps from a keepaway, with its tint."""
    cases = cases[decision.missed_black[cases] > 0]
    lightest = cases[np.argsort(decision.missed_black[cases], kind="stable")[:1]].tolist()
    return {plates.describe(decision.tints[case]): float(decision.missed_black[case]) for case in lightest}


def _stretches_by(label: np.ndarray, edges: Edges, chosen: np.ndarray, scene: Scene) -> dict[int, int]:
    first = chosen[firsts_of(edges.stretch[chosen])]
    labels, which = np.unique(label[first], return_inverse=True)
    counts = np.bincount(which, scene.times_at(edges.start[first].real)).astype(int)
    return dict(zip(labels.tolist(), counts.tolist(), strict=True))


def unknown_edges(decided: DecidedEdges, owned: np.ndarray) -> list[Skipped]:
    """Find where an unknown colour or plate meets ink. Against bare paper only a pattern has gaps, within itself."""
    edges = decided.edges
    unknown = np.array([colour.unknown is not None for colour in decided.colours])
    has_inner_edges = np.array([colour.has_inner_edges for colour in decided.colours])[edges.near]
    meets_ink = (unknown[edges.near] | decided.is_unsettled) & (edges.far != OUTSIDE) & (edges.far != PAPER)
    return places_in_doubt(decided, (meets_ink | has_inner_edges) & owned)


def places_in_doubt(decided: DecidedEdges, wanted: np.ndarray) -> list[Skipped]:
    """Report these edges, each for the doubt on its own side, or else for that on the other."""
    edges = decided.edges
    reasons = [colour.unknown or (colour.doubt and colour.doubt.reason) for colour in decided.colours]
    cause = np.where(np.array(list(map(bool, reasons)))[edges.near], edges.near, edges.far)
    places: dict[str, list[Box]] = defaultdict(list)
    for members in grouped(np.flatnonzero(wanted), edges.region * len(reasons) + cause):
        places[reasons[cause[members[0]]] or RIPS_DIFFER].append(_box_round(edges, members))
    return [Skipped(box, reason) for reason, boxes in places.items() for box in gathered(boxes)]


def places_along(edges: Edges, wanted: np.ndarray, reason: str) -> list[Skipped]:
    boxes = [_box_round(edges, members) for members in grouped(np.flatnonzero(wanted), edges.region)]
    return [Skipped(box, reason) for box in gathered(boxes)] if boxes else []


def _box_round(edges: Edges, chosen: np.ndarray) -> Box:
    return affine.box_round(as_points(np.concatenate((edges.start[chosen], edges.end[chosen]))))


def only_flat(result: TrapResult, reason: str) -> TrapResult:
    """Leave out the traps whose colour varies, and report them."""
    varying = [Skipped(trap.outline.bounds, reason) for trap in result.traps if isinstance(trap.paint, Pixels)]
    flat = [trap for trap in result.traps if not isinstance(trap.paint, Pixels)]
    return replace(result, traps=flat, skipped=result.skipped + varying)
