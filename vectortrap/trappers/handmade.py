"""Traps and keepaways that the designer has drawn, but too narrow.

The inks do not trade places at either edge of such a rim, so left alone it would keep the edge from being trapped
at all. It is counted as the colour that it lies in, and so gets the full width.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import shapely

from vectortrap.geometry.arrays import run_starts
from vectortrap.geometry.polygons import IntRing
from vectortrap.regions.colours import PAPER, Colour
from vectortrap.regions.edges import OUTSIDE, Edges, edges_of
from vectortrap.regions.faces import Regions, merged
from vectortrap.rules.rulebook import Rulebook

#: Each of a rim's two sides is at least this share of its outline.
_LEAST_SHARE = 0.2
#: A rim that has this share of the width is wide enough.
_NEARLY = 0.9
_SAME_TINT = 0.02


@dataclass(frozen=True)
class Widened:
    regions: Regions
    edges: Edges
    #: The edits that match the colours on the two sides of a rim.
    edits_met: frozenset[int]
    #: The spreads that have been taken for the colour they lie in, by the number of that region.
    rims: dict[int, list[IntRing]] = field(default_factory=dict)


def widened(regions: Regions, colours: list[Colour], rules: Rulebook) -> Widened:
    edges, perimeter = edges_of(regions), shapely.length(regions.polygons)
    thickness = regions.thickness
    narrow = (thickness < _NEARLY * rules.reach) & (regions.colour != PAPER)
    chosen = np.flatnonzero(narrow[edges.region] & (edges.far != OUTSIDE))
    keys, which = np.unique(edges.region[chosen] * len(colours) + edges.far[chosen], return_inverse=True)
    region, far = np.divmod(keys, len(colours))
    long = np.bincount(which, edges.length[chosen], len(keys)) > _LEAST_SHARE * perimeter[region]
    beside = np.zeros(len(keys))
    np.maximum.at(beside, which, thickness[edges.region[edges.twin[chosen]]])
    region, far, beside = region[long], far[long], beside[long]
    starts = run_starts(region)
    starts = starts[np.diff(starts, append=len(region)) == 2]
    rims, sides = region[starts], np.column_stack((far[starts], far[starts + 1]))
    host, width, edits_met = _as_traps(colours, regions.colour[rims], sides, rules)
    # A keepaway stops at the middle. In a keyline centred on an edge, it would only take the colour's last pixel.
    half_way = (thickness[rims] + beside[starts + (host == sides[:, 1])]) / 2
    room = np.where((sides == PAPER).any(axis=1), half_way, np.inf)
    too_narrow = thickness[rims] < _NEARLY * np.minimum(width, room)
    if not too_narrow.any():
        return Widened(regions, edges, edits_met)
    colour = regions.colour.copy()
    colour[rims[too_narrow]] = host[too_narrow]
    darker = rims[too_narrow][_adds_ink(colours, regions.colour[rims[too_narrow]], host[too_narrow])]
    places, regions = (
        shapely.point_on_surface(regions.polygons[darker]),
        merged(regions.polygons, colour, regions.stacking),
    )
    outlines: dict[int, list[IntRing]] = {}
    for region, rim in shapely.STRtree(places).query(regions.polygons, "contains").T.tolist():
        outlines.setdefault(region, []).extend(edges.rings_of(darker[rim]))
    return Widened(regions, edges_of(regions), edits_met, outlines)


def _adds_ink(colours: list[Colour], rim: np.ndarray, host: np.ndarray) -> np.ndarray:
    """Whether each rim is a spread, and no keepaway."""
    return np.array(
        [np.greater(colours[own].tints, colours[other].tints).any() for own, other in zip(rim, host, strict=True)]
    )


def _as_traps(
    colours: list[Colour], rim: np.ndarray, sides: np.ndarray, rules: Rulebook
) -> tuple[np.ndarray, np.ndarray, frozenset[int]]:
    """For each rim between two sides: the one that it is a trap in, and the width that it should have, or 0."""
    blank = np.full(len(rules.plates), np.nan)
    table = np.array([blank if colour.tints is None or colour.is_doubtful else colour.tints for colour in colours])
    tints, own = table[sides], table[rim][:, None]
    step, lost = tints[:, 0] - tints[:, 1], tints - own > _SAME_TINT
    trades = np.minimum(step.max(axis=1), -step.min(axis=1)) > _SAME_TINT
    overlaps = trades & (np.abs(tints.max(axis=1) - own[:, 0]).max(axis=1) <= _SAME_TINT)
    lessened = lost.any(axis=2) & (own <= tints + _SAME_TINT).all(axis=2) & ~np.isnan(step).any(axis=1, keepdims=True)
    width, rows = np.zeros(sides.shape), np.flatnonzero(overlaps | lessened.any(axis=1))
    edits_met = frozenset[int]()
    if len(rows):
        near, far = sides[rows].ravel(), sides[rows, ::-1].ravel()
        decision = rules.decide(colours, near, far, (table[near], table[far]))
        edits_met = decision.edits_met
        lost, beyond = lost[rows].reshape(len(near), -1), table[near] > table[far]
        for change in decision.lowerings.values():
            # It has lost all that the rules would take away, and still has the ink that carries the outline.
            fits = (lost >= change.inks).all(axis=1) & ~(lost & beyond & ~change.inks).any(axis=1)
            width[rows] = np.maximum(width[rows], (change.width * fits).reshape(-1, 2) * lessened[rows])
        spread, darkness = decision.spread.width.reshape(-1, 2), rules.plates.darkness(tints[rows])
        receives = np.where(spread[:, 0] == spread[:, 1], darkness.argmax(axis=1), spread.argmax(axis=1))
        full = np.maximum(spread.sum(axis=1), rules.usual_width)[:, None] * (receives[:, None] == (0, 1))
        width[rows] = np.where(overlaps[rows, None], full, width[rows])
    return np.take_along_axis(sides, width.argmax(axis=1)[:, None], 1)[:, 0], width.max(axis=1), edits_met
