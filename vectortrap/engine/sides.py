"""The colour on each side of every edge, and what the rules make of the two."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from vectortrap import rules
from vectortrap.engine.job import FARTHEST_PROBE, ZoneJob, underlap
from vectortrap.errors import FATAL, cause
from vectortrap.geometry.arrays import as_points, groups
from vectortrap.regions.colours import PAPER, Colour
from vectortrap.regions.composite import composite
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import TOUCHING
from vectortrap.regions.slivers import THINNEST_PRINTED
from vectortrap.shapes.rays import Strips

#: Long edges are cut so that their boxes stay tight.
_LONGEST_EDGE = 24.0
#: Along a colour that varies, the rules are asked again at least this often, in points.
_SMOOTH_STEP = 1.0
_FINEST_STEP = 0.24


@dataclass(frozen=True)
class Judged:
    """`tints` is the colour on each edge's own side, NaN if it is not known.

    `decision` has a row for each distinct case. `colours` is the palette, where those that failed
    to be sampled have become unknown.
    """

    edges: Edges
    colours: list[Colour]
    tints: np.ndarray
    #: Whether RIPs differ on `tints`.
    in_doubt: np.ndarray
    decision: rules.Decision
    case: np.ndarray
    at_image: np.ndarray


def judge(edges: Edges, colours: list[Colour], job: ZoneJob, only: int | None = None) -> Judged:
    """With `only`, just the edges of that colour are judged."""
    colours = list(colours)
    step = np.array([_step(colour, job) for colour in colours])
    edges = edges.divided(
        np.where(_open(edges, colours, only), np.minimum(step[edges.near], step[edges.far]), _LONGEST_EDGE)
    )
    table = [_flat_readings(colour, len(job.plates))[:, None] for colour in colours]
    row, usable = edges.near.copy(), _open(edges, colours, only)
    usable[edges.twin[usable]] = True
    sampled = np.flatnonzero(usable & np.array([bool(colour.stack) for colour in colours])[edges.near])
    rows = len(table)
    for members in (sampled[group] for group in groups(edges.near[sampled])):
        number = edges.near[members[0]]
        try:
            table.append(_sample(colours, edges, members, job))
        except FATAL:
            raise
        except Exception as fault:
            colours[number] = Colour(unknown=cause(fault))
            continue
        row[members], rows = rows + np.arange(len(members)), rows + len(members)
    readings, usable = np.concatenate(table, axis=1), _open(edges, colours, only)
    tints = readings[0]
    _, first, case = np.unique(np.where(usable, row * rows + row[edges.twin], -1), True, True)

    def side(own: np.ndarray, other: np.ndarray) -> rules.Side:
        near, far = edges.near[own], edges.near[other]
        stencil, small_text = np.array([(colour.stencil, colour.small_text) for colour in colours])[near].T
        return rules.Side(tints[row[own]] * usable[first, None], _own_images(near, far, colours), stencil, small_text)

    twin = edges.twin[first]
    near, far = side(first, twin), side(twin, first)
    certain = rules.certain_part(readings[:, row[first]], readings[:, row[twin]])
    decision = job.decide(near, replace(far, tints=certain * usable[first, None]))
    in_doubt = np.abs(readings[0] - readings[1]).max(axis=1) > rules.SAME_TINT
    own = np.where(np.array([colour.unknown is None for colour in colours])[edges.near, None], tints[row], np.nan)
    return Judged(edges, colours, own, in_doubt[row], decision, case, (near.image | far.image)[case])


def _flat_readings(colour: Colour, plates: int) -> np.ndarray:
    tints = np.zeros(plates) if colour.tints is None else colour.tints
    return np.array([tints, tints if colour.other_reading is None else colour.other_reading])


def _own_images(near: np.ndarray, far: np.ndarray, colours: list[Colour]) -> np.ndarray:
    """Whether an image ends at each edge. One that carries on across it makes no image edge."""
    pairs, which = np.unique(near * len(colours) + far, return_inverse=True)
    ends = [bool(colours[pair // len(colours)].images - colours[pair % len(colours)].images) for pair in pairs.tolist()]
    return np.array(ends, bool)[which]


def _open(edges: Edges, colours: list[Colour], only: int | None) -> np.ndarray:
    """Edges that might get a trap. The others are not worth decoding an image for."""
    known, image = np.array([(colour.unknown is None, bool(colour.images)) for colour in colours]).T
    near, far = edges.near, edges.far
    result = (
        (far != OUTSIDE)
        & ~edges.on_sliver[edges.twin]
        & known[near]
        & known[far]
        & (only is None or (near == only) | (far == only))
    )
    return result & ~(image[near] & (far == PAPER)) & ~(image[far] & (near == PAPER))


def _step(colour: Colour, job: ZoneJob) -> float:
    if not colour.stack:
        return _LONGEST_EDGE
    return max(min(colour.pixel or _SMOOTH_STEP, _SMOOTH_STEP), job.analysis_pixel or _FINEST_STEP)


def _sample(colours: list[Colour], edges: Edges, chosen: np.ndarray, job: ZoneJob) -> np.ndarray:
    """Both readings, just inside each of one colour's edges, or past the fade where a soft mask ends."""
    colour = colours[edges.near[chosen[0]]]
    across, which = np.unique(edges.far[chosen], return_inverse=True)
    fade = np.array([colour.fade_into(colours[number]) for number in across.tolist()])[which]
    depth = np.maximum(np.minimum(fade, FARTHEST_PROBE * job.params.trap_width), job.probe_depth(colour))
    points = (edges.start[chosen] + edges.end[chosen]) / 2 + 1j * edges.heading[chosen] * depth
    tints = composite(colour.stack, as_points(points), job.plates)
    return np.array(
        [tints, composite(colour.stack, as_points(points), job.plates, True) if colour.is_doubtful else tints]
    )


def strips_of(judged: Judged, change: rules.Change, wanted: np.ndarray, job: ZoneJob) -> Strips:
    """The strips for one kind of change, along the `wanted` edges."""
    edges, raises = judged.edges, change is judged.decision.spread
    kinds = [(colour.estimated, colour.is_picture, bool(colour.stack)) for colour in judged.colours]
    estimated, image, varies = np.array(kinds).T
    # A RIP paints every pixel that a trap touches, so one in a sliver, or a keepaway beside one, would spill.
    apart = np.abs(((edges.start[edges.twin] - edges.start) * edges.heading.conj()).imag)
    if raises:
        barred = edges.on_sliver & (varies[edges.near] | job.whole_colours)
    else:
        barred = edges.on_sliver | (apart > TOUCHING) | image[edges.near]
    edge = np.flatnonzero((change.width[judged.case] > 0) & wanted & ~barred)
    case, twin = judged.case[edge], edges.twin[edge]
    width, inks, tints = change.width[case], change.inks[case], judged.decision.tints[case]
    harmless = (
        ~((np.abs(tints - judged.tints[twin]) > rules.SAME_TINT) & inks).any(axis=1) & ~estimated[edges.far[edge]]
    )
    harmless &= ~judged.in_doubt[twin] & (apart[edge] < THINNEST_PRINTED)
    wraps = np.zeros((len(edge), 2), bool)
    if raises and job.params.trap_end_style == "Overlap":
        darkness = job.plates.darkness(judged.tints)
        for side, beside in enumerate((edges.preceding[edge], edges.following[edge])):
            third = (edges.far[beside] != edges.far[edge]) & (edges.far[beside] != OUTSIDE)
            wraps[:, side] = third & (darkness[twin] < np.minimum(darkness[edge], darkness[edges.twin[beside]]))
    return Strips(
        edge,
        width,
        underlap(width) * (harmless & (not job.whole_colours)),
        inks,
        tints,
        wraps,
        raises,
        job.whole_colours,
    )
