"""What a tile's edges add to the report."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from vectortrap.geometry.affine import Box, enclosing, padded
from vectortrap.geometry.arrays import as_points, groups
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import Found, Pair, Pixels
from vectortrap.regions.colours import PAPER, Colour
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import TOUCHING
from vectortrap.rules.decision import Decision
from vectortrap.trappers.protocol import Scene


def count_pairs(kind: str, edges: Edges, trapped: np.ndarray, colours: list[Colour], scene: Scene) -> Counter[Pair]:
    """Each stretch of boundary between two colours counts once if any of it is trapped."""
    counts: Counter[Pair] = Counter()
    for code, count in _stretches_by(edges.near * len(colours) + edges.far, edges, trapped, scene).items():
        near, far = (colours[number].describe(scene.rules.plates) for number in divmod(code, len(colours)))
        counts[kind, far, near] += count
    return counts


def count_left_open(edges: Edges, keys: np.ndarray, case: np.ndarray, wanted: np.ndarray, scene: Scene) -> Counter[str]:
    """`keys` has the key that leaves each case open."""
    counts: Counter[str] = Counter()
    for number, count in _stretches_by(case, edges, np.flatnonzero((keys != "")[case] & wanted), scene).items():
        counts[str(keys[number])] += count
    return counts


def missed_blacks(decision: Decision, cases: np.ndarray, plates: Plates) -> dict[str, float]:
    """Name the lightest rich black among these cases that only BlackColorLimit keeps from a keepaway, with its tint."""
    cases = cases[decision.missed_black[cases] > 0]
    lightest = cases[np.argsort(decision.missed_black[cases], kind="stable")[:1]].tolist()
    return {plates.describe(decision.tints[case]): float(decision.missed_black[case]) for case in lightest}


def _stretches_by(label: np.ndarray, edges: Edges, chosen: np.ndarray, scene: Scene) -> dict[int, int]:
    first = chosen[np.unique(edges.stretch[chosen], return_index=True)[1]]
    labels, which = np.unique(label[first], return_inverse=True)
    counts = np.bincount(which, scene.times_at(edges.start[first].real)).astype(int)
    return dict(zip(labels.tolist(), counts.tolist(), strict=True))


def unknown_edges(edges: Edges, colours: list[Colour], owned: np.ndarray) -> list[Skipped]:
    """Where something unreadable meets ink. Against bare paper there is no gap to close."""
    unknown = np.array([colour.unknown is not None for colour in colours])
    chosen = unknown[edges.near] & (edges.far != OUTSIDE) & (edges.far != PAPER) & owned
    places: dict[str, list[Box]] = defaultdict(list)
    for number, box in boxes_by_region(edges, chosen):
        places[colours[number].unknown or ""].append(box)
    return [Skipped(box, reason) for reason, boxes in places.items() for box in _gathered(boxes)]


def _gathered(boxes: list[Box]) -> list[Box]:
    """Those that touch are one place."""
    places = shapely.get_parts(shapely.union_all([shapely.box(*padded(box, TOUCHING)) for box in boxes]))
    place, own = shapely.STRtree(shapely.points([box[:2] for box in boxes])).query(places, "intersects")
    return [enclosing([boxes[index] for index in own[rows].tolist()]) for rows in groups(place)]


def boxes_by_region(edges: Edges, wanted: np.ndarray) -> Iterator[tuple[int, Box]]:
    """For each region that has `wanted` edges: the number of its colour, and the box round them."""
    chosen = np.flatnonzero(wanted)
    for members in (chosen[rows] for rows in groups(edges.region[chosen])):
        points = as_points(np.concatenate((edges.start[members], edges.end[members])))
        (x0, y0), (x1, y1) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        yield edges.near[members[0]], (x0, y0, x1, y1)


def only_flat(found: Found, reason: str) -> Found:
    """With the traps whose colour varies left out, and reported."""
    varying = [Skipped(trap.outline.bounds, reason) for trap in found.traps if isinstance(trap.paint, Pixels)]
    flat = [trap for trap in found.traps if not isinstance(trap.paint, Pixels)]
    return replace(found, traps=flat, skipped=found.skipped + varying)
