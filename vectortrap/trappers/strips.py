"""The rules' decisions, laid out as strips along the edges that they were made for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vectortrap.geometry.arrays import expand
from vectortrap.regions.edges import OUTSIDE
from vectortrap.regions.faces import TOUCHING
from vectortrap.regions.slivers import THINNEST_PRINTED, facing_across
from vectortrap.rules.contrast import LEAST_STEP
from vectortrap.rules.rulebook import Rulebook, underlap
from vectortrap.rules.sides import SAME_TINT
from vectortrap.shapes.rays import Strips
from vectortrap.trappers.judging import Judged
from vectortrap.trappers.passages import Passages
from vectortrap.trappers.protocol import Scene
from vectortrap.trappers.readings import in_smooth_gradient


def strips_along(judged: Judged, kind: str, wanted: np.ndarray, scene: Scene) -> Strips:
    """Lay out one kind of trap along the `wanted` edges."""
    edges, change, raises = judged.edges, dict(judged.decision.changes())[kind], kind == "spread"
    estimated, varies = np.array([(colour.estimated, bool(colour.stack)) for colour in judged.colours]).T
    # The width of the sliver, if one lies between an edge and its twin.
    apart = np.abs(((edges.start[edges.twin] - edges.start) * edges.heading.conj()).imag)
    # A RIP paints every pixel that a trap touches, so one in a sliver, or a keepaway beside one, would spill.
    if raises:
        # That does no harm in a seam of flattened artwork, which has the colour of both its sides.
        is_seam = np.bincount(edges.region, edges.length * np.where(judged.unseen, 1, -3))[edges.region] > 0
        barred = edges.on_sliver & ((varies[edges.near] & ~is_seam) | scene.whole_colours)
        # A colour that is only glimpsed across a sliver would leave a dash.
        is_glimpse = np.bincount(edges.stretch, edges.length)[edges.stretch] < scene.rules.usual_width
        barred |= is_glimpse & (apart > TOUCHING) & (edges.twin != OUTSIDE)
    else:
        barred = edges.on_sliver | (apart > TOUCHING)
    edge = np.flatnonzero((change.width[judged.case] > 0) & wanted & ~barred)
    case, twin = judged.case[edge], edges.twin[edge]
    width, inks, tints, share = change.width[case], change.inks[case], judged.decision.tints[case], change.share[case]
    # A trap reaches back across its edge only where that is sure to change nothing.
    differs = ((np.abs(tints - judged.tints[twin]) > SAME_TINT) & inks).any(axis=1)
    unsure = varies[edges.far[edge]]
    asked = np.flatnonzero(unsure & ~differs & raises)
    unsure[asked] = ~in_smooth_gradient(edges, twin[asked], judged.colours, scene.rules.plates)
    unsure |= estimated[edges.far[edge]] | judged.in_doubt[twin] | (apart[edge] >= THINNEST_PRINTED)
    # A faint trap would lighten the colour across its edge, so its underlap is painted apart, in that colour's tints.
    is_faint = differs & judged.decision.is_faint[case] & raises
    back = np.where((differs & ~is_faint) | unsure | scene.whole_colours, 0, underlap(width))
    strips = Strips(edge, width, back, inks, tints, _overlap_ends(judged, edge, kind, scene), raises)
    if raises:
        narrowed = _within_share(width, share, judged.object_width[edge])
        strips = replace(strips, width=narrowed, back_tints=np.where(differs[:, None], judged.tints[twin], tints))
        strips, may_fill = (
            replace(strips, to_far_edge=scene.rules.runs_to_far_edge),
            (share == 1) | np.isinf(judged.object_width[edge]),
        )
    else:  # what takes ink away must spare even the thin parts of a large area
        strips, may_fill = replace(strips, share=share, hidden=kind == "choke"), share == 1
    slits = facing_across(edges, edge[may_fill], 2 * width[may_fill], scene.rules.widest_slit)
    return replace(
        strips, together=judged.decision.carries_rgb[case] | scene.whole_colours, leaves_slit=np.isin(edge, slits)
    )


def _within_share(width: np.ndarray, share: np.ndarray, object_width: np.ndarray) -> np.ndarray:
    """A spread in a thin object has one width all round it."""
    return np.minimum(width, np.where(share < 1, object_width, np.inf) * share / 2)


def _overlap_ends(judged: Judged, edge: np.ndarray, kind: str, scene: Scene) -> np.ndarray:
    """Whether each edge's trap wraps round a third colour at its start, and at its end. A choke always goes on."""
    edges, tints, wraps = judged.edges, judged.tints, np.zeros((len(edge), 2), bool)
    for end, beside in enumerate((edges.preceding[edge], edges.following[edge])):
        rows = np.flatnonzero((edges.far[beside] != edges.far[edge]) & (edges.far[beside] != OUTSIDE))
        own, third = edge[rows], edges.twin[beside[rows]]
        around = edges.following if end == 0 else edges.preceding
        if kind == "choke":
            wraps[rows, end] = scene.rules.plates.total(tints[third]) > LEAST_STEP
        elif kind == "spread":
            onward = (edges.preceding if end == 0 else edges.following)[third]
            goes_on = (edges.far[onward] == edges.far[own]) & (judged.decision.spread.width[judged.case[onward]] > 0)
            wraps[rows, end] = scene.rules.wraps_round(tints[edges.twin[own]], tints[own], tints[third], goes_on)
        # Where the spreading colour only seems to end, its next strip makes the corner.
        wraps[rows, end] &= ~judged.unseen[around[edges.twin[own]]]
        wraps[rows, end] |= judged.is_slight[third]
    return wraps


def with_guests(
    strips: Strips, passages: Passages, judged: Judged, kind: str, scene: Scene
) -> tuple[Strips, tuple[np.ndarray, np.ndarray]]:
    """Add a strip for each further region that a trap passes into, and give the walls of them all."""
    edges, (parent, entry) = judged.edges, passages.entries
    source = edges.twin[strips.edge[parent]]
    is_known = ~np.isnan(judged.sure_tints).any(axis=1)
    # A spread must know only the plates that it changes. One that brings its whole colour, or a keepaway, needs all.
    # Where it is blended it can lower no ink, so it may go on into a colour that has two readings.
    must_know = (strips.inks[parent] & (not scene.rules.may_darken)) | (scene.whole_colours or not strips.raises)
    doubted = judged.plates_in_doubt[entry] & must_know
    sure = is_known[entry] & ~doubted.any(axis=1) & ~edges.on_sliver[entry]
    sure &= is_known[source] & (strips.raises | ~judged.in_doubt[source])
    parent, entry, source = parent[sure], entry[sure], source[sure]
    if not len(parent):
        return strips, passages.walls
    near_share, gain = judged.decision.near_share[judged.case], strips.tints - judged.tints[strips.edge]
    steadier = scene.rules.steadier_like(judged.is_slight[entry], near_share[strips.edge[parent]], gain[parent])
    # Of a colour that has two readings, only as much goes on as its own trap carries.
    spreading = np.minimum(judged.tints[source], np.where(judged.in_doubt[source, None], strips.tints[parent], 1))
    tints, roles = (judged.tints[entry], spreading), (judged.roles[entry], judged.roles[source])
    decision = scene.rules.decide(judged.colours, edges.near[entry], edges.near[source], tints, None, roles, steadier)
    change = dict(decision.changes())[kind]
    width = np.minimum(change.width, strips.width[parent])
    if strips.raises:
        width = _within_share(width, change.share, judged.object_width[entry])
    inks = change.inks & strips.inks[parent]
    rows = np.flatnonzero((width > 0) & inks.any(axis=1))
    parents = np.append(np.arange(len(strips.edge)), parent[rows])
    with_them = replace(
        strips,
        edge=strips.edge[parents],
        entry=np.append(strips.edge, entry[rows]),
        width=np.append(strips.width, width[rows]),
        underlap=np.append(strips.underlap, np.zeros(len(rows))),
        inks=np.vstack((strips.inks, inks[rows])),
        tints=np.vstack((strips.tints, decision.tints[rows])),
        back_tints=strips.tints_behind[parents],
        wraps=strips.wraps[parents],
        together=None if strips.together is None else strips.together[parents],
        leaves_slit=None if strips.leaves_slit is None else strips.leaves_slit[parents],
        share=None if strips.share is None else strips.share[parents],
    )
    wall_of, wall = passages.walls
    first = wall_of.searchsorted(parents)
    strip, rank = expand(wall_of.searchsorted(parents, side="right") - first)
    return with_them, (strip, wall[first[strip] + rank])


def in_bands(strips: Strips, judged: Judged, rules: Rulebook) -> Iterator[Strips]:
    """Give the strips once, or once for each band if they are spreads that TrapFeather fades."""
    if not strips.raises:
        yield strips
        return
    under = judged.tints[strips.host]
    carried = strips.inks & judged.decision.carries_rgb[judged.case[strips.edge], None]
    for band, tints in rules.feathered(under, strips.tints):
        if tints is strips.tints:
            yield replace(strips, band=band)
        else:
            inks = (strips.inks & (tints > under)) | carried  # RGB cannot be painted fainter
            yield replace(strips, band=band, tints=tints, inks=inks, underlap=0 * strips.underlap)
