"""The outlines of the traps along judged edges, before they are given a colour."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.polygons import IntRing, intersect_rings, ring_boxes
from vectortrap.model.disputes import IN_DOUBT
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import KEEPAWAYS, SPREADS, Found, Trap
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import TOUCHING
from vectortrap.regions.slivers import THINNEST_PRINTED
from vectortrap.rules.contrast import LEAST_STEP
from vectortrap.rules.decision import Change
from vectortrap.rules.rulebook import underlap
from vectortrap.rules.sides import SAME_TINT
from vectortrap.rules.widths import Stretch
from vectortrap.shapes.outlines import runs
from vectortrap.shapes.rays import Strips
from vectortrap.trappers.judging import Judged
from vectortrap.trappers.protocol import Scene
from vectortrap.trappers.tally import boxes_by_region, count_left_open, count_pairs
from vectortrap.trappers.visible import Visible

_MANY = 6


@dataclass
class InkOutlines:
    """The outlines in which one set of inks changes, and one of their strips to take the colour from."""

    strip: int
    outlines: list[list[IntRing]] = field(default_factory=list)


@dataclass(frozen=True)
class Border:
    """The spreads, or the keepaways, that lie in the colour `near` along its edges with the colour `far`."""

    judged: Judged
    strips: Strips
    near: int
    far: int
    #: By the inks that change, with a bit for each plate.
    by_inks: dict[int, InkOutlines] = field(default_factory=dict)


#: Gives a border's traps, each with the least tint that it paints.
Painter = Callable[[Border, Scene], Iterator[tuple[Trap, float]]]


def traps_along(scene: Scene, visible: Visible, wanted: np.ndarray, paint: Painter) -> Found:
    """The keepaways and the spreads along the `wanted` ones of the judged edges."""
    judged, rules, found = visible.judged, scene.rules, Found(edits_met=visible.judged.decision.edits_met)
    if not wanted.any():
        return found
    wanted = wanted & _within(judged.edges, affine.padded(scene.core, rules.margin / 2))
    owns = scene.owns(judged.edges)
    if scene.whole_colours:  # such a trap would have to know all the inks that it lies in
        unsure = wanted & judged.in_doubt & (judged.decision.widest[judged.case] > 0)
        found.skipped += [Skipped(box, IN_DOUBT) for _, box in boxes_by_region(judged.edges, unsure & owns)]
        wanted = wanted & ~unsure
    stretches: dict[Stretch, np.ndarray] = defaultdict(lambda: np.zeros_like(wanted))
    for at_image in (False, True):
        stretches[rules.stretch(at_image)] |= wanted & (judged.decision.at_image[judged.case] == at_image)
    found.left_open = count_left_open(judged.edges, judged.decision.left_open, judged.case, wanted & owns, scene)
    changes = [(kind, change) for kind, change in judged.decision.changes() if change.width.any()]
    for (kind, change), (stretch, chosen) in product(changes, stretches.items()):
        strips = _strips(visible, change, chosen, scene)
        if not len(strips.edge):
            continue
        for border in _borders(visible, strips, stretch, scene):
            doubt = judged.colours[border.far].is_doubtful and not scene.whole_colours
            for trap, tint in paint(border, scene):
                stage, strength = (SPREADS, tint) if strips.raises else (KEEPAWAYS, 1 - tint)
                found.traps.append(
                    replace(trap, lowers=not strips.raises, beside_doubt=doubt, stage=stage, strength=strength)
                )
        owned = strips.edge[owns[strips.edge]]
        found.note_ink(rules.plates.total(strips.tints[owns[strips.edge]]) * strips.raises)
        found.pairs.update(count_pairs(kind, judged.edges, owned, judged.colours, scene))
    return found


def _within(edges: Edges, box: Box) -> np.ndarray:
    start, end = as_points(edges.start), as_points(edges.end)
    return (np.maximum(start, end) >= box[:2]).all(axis=1) & (np.minimum(start, end) <= box[2:]).all(axis=1)


def _strips(visible: Visible, change: Change, wanted: np.ndarray, scene: Scene) -> Strips:
    judged = visible.judged
    edges, raises = judged.edges, change is judged.decision.spread
    estimated, varies = np.array([(colour.estimated, bool(colour.stack)) for colour in judged.colours]).T
    # The width of the sliver, if one lies between an edge and its twin.
    apart = np.abs(((edges.start[edges.twin] - edges.start) * edges.heading.conj()).imag)
    # A RIP paints every pixel that a trap touches, so one in a sliver, or a keepaway beside one, would spill.
    if raises:
        barred = edges.on_sliver & (varies[edges.near] | scene.whole_colours)
    else:
        barred = edges.on_sliver | (apart > TOUCHING)
    edge = np.flatnonzero((change.width[judged.case] > 0) & wanted & ~barred)
    case, twin = judged.case[edge], edges.twin[edge]
    width, inks, tints = change.width[case], change.inks[case], judged.decision.tints[case]
    # A trap reaches back across its edge only where that is sure to change nothing, so never into a colour that varies.
    differs = ((np.abs(tints - judged.tints[twin]) > SAME_TINT) & inks).any(axis=1)
    unsure = (estimated | varies)[edges.far[edge]] | judged.in_doubt[twin] | (apart[edge] >= THINNEST_PRINTED)
    back = np.where(differs | unsure | scene.whole_colours, 0, underlap(width))
    hidden = change is judged.decision.lowerings["choke"]
    wraps = _overlap_ends(judged, edge, scene, hidden) if raises or hidden else np.zeros((len(edge), 2), bool)
    to_far_edge = raises and scene.rules.runs_to_far_edge
    return Strips(
        edge, width, back, inks, tints, wraps, raises, scene.whole_colours, change.share[case], to_far_edge, hidden
    )


def _overlap_ends(judged: Judged, edge: np.ndarray, scene: Scene, hidden: bool) -> np.ndarray:
    """Whether each edge's trap wraps round a third colour at its start, and at its end. A hidden one goes on."""
    edges, tints, wraps = judged.edges, judged.tints, np.zeros((len(edge), 2), bool)
    for end, beside in enumerate((edges.preceding[edge], edges.following[edge])):
        rows = np.flatnonzero((edges.far[beside] != edges.far[edge]) & (edges.far[beside] != OUTSIDE))
        own, third = edge[rows], edges.twin[beside[rows]]
        if hidden:
            wraps[rows, end] = scene.rules.plates.total(tints[third]) > LEAST_STEP
        else:
            wraps[rows, end] = scene.rules.wraps_round(tints[edges.twin[own]], tints[own], tints[third])
    return wraps


@dataclass
class _Batch:
    """Runs that lie in the same region, face the same colour and change the same inks."""

    strip: int
    rings: list[IntRing] = field(default_factory=list)
    underlaps: list[IntRing] = field(default_factory=list)


def _near_each(boundary: list[IntRing], batches: list[_Batch]) -> list[list[IntRing]]:
    """Of a ground with many holes, each batch is cut only to the rings that it comes near."""
    if len(boundary) < _MANY or len(batches) < _MANY:
        return [boundary] * len(batches)
    tree = shapely.STRtree(ring_boxes(boundary))
    return [[boundary[ring] for ring in np.unique(tree.query(ring_boxes(each.rings))[1])] for each in batches]


def _borders(visible: Visible, strips: Strips, stretch: Stretch, scene: Scene) -> list[Border]:
    """The strips' outlines, cut to the regions that they lie in."""
    judged, edges = visible.judged, visible.judged.edges
    region, near, far = (column[strips.edge].tolist() for column in (edges.region, edges.near, edges.far))
    batches: dict[int, dict[tuple[int, int], _Batch]] = defaultdict(dict)
    for run in runs(edges, strips, judged.tints, scene.rules.join_style, stretch):
        own, key = batches[region[run.first_strip]], (far[run.first_strip], run.inks)
        if key not in own:
            own[key] = _Batch(run.first_strip)
        own[key].rings.append(run.ring)
        own[key].underlaps.append(run.underlap)
    borders: dict[tuple[int, int], Border] = {}
    for inside, own in batches.items():
        boundaries = _near_each(visible.outlines.rings_of(inside), list(own.values()))
        for ((across, inks), batch), boundary in zip(own.items(), boundaries, strict=True):
            if rings := scene.inside_window(intersect_rings(batch.rings, boundary + batch.underlaps)):
                if (pair := (near[batch.strip], across)) not in borders:
                    borders[pair] = Border(judged, strips, *pair)
                borders[pair].by_inks.setdefault(inks, InkOutlines(batch.strip)).outlines.append(rings)
    return list(borders.values())
