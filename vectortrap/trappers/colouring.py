"""Give the outlines of traps their colour: one overprinting fill, or tiles where a colour varies."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from vectortrap.geometry.polygons import IntRing
from vectortrap.model.traps import KEEPAWAYS, SPREADS, Outline, Trap
from vectortrap.rules.rulebook import PAST_A_CORNER
from vectortrap.shapes.rays import Strips
from vectortrap.trappers.judging import Judged
from vectortrap.trappers.protocol import Scene
from vectortrap.trappers.shading import EdgeSamples, shaded_traps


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
    #: By the inks that change, with a bit for each plate, and by a number for their tints.
    by_inks: dict[tuple[int, int], InkOutlines] = field(default_factory=dict)


def coloured(border: Border, scene: Scene) -> Iterator[Trap]:
    """Give a border's traps, each with its place in the painting order."""
    near, far, raises = border.judged.colours[border.near], border.judged.colours[border.far], border.strips.raises
    doubt = far.is_doubtful and not scene.whole_colours
    for trap, least_tint in (_varying if near.stack or far.stack else _flat)(border, scene):
        stage, strength = (SPREADS, least_tint) if raises else (KEEPAWAYS, 1 - least_tint)
        yield replace(trap, lowers=not raises, beside_doubt=doubt, stage=stage, strength=strength)


def inks_in(bits: int, plates: int) -> np.ndarray:
    return np.array([bits >> plate & 1 for plate in range(plates)], bool)


def _flat(border: Border, scene: Scene) -> Iterator[tuple[Trap, float]]:
    for (bits, _), own in border.by_inks.items():
        colour = scene.overprint(border.strips.tints[own.strip], inks_in(bits, len(scene.rules.plates)))
        yield from ((Trap(Outline.of(rings), colour), min(colour.tints)) for rings in own.outlines)


def _varying(border: Border, scene: Scene) -> Iterator[tuple[Trap, float]]:
    """Along a photograph the inks that change differ from place to place, so each ink gets its own outline."""
    edges, strips, plates = border.judged.edges, border.strips, range(len(scene.rules.plates))
    near, far = border.judged.colours[border.near], border.judged.colours[border.far]
    alike: dict[tuple[tuple[int, int], ...], list[int]] = defaultdict(list)
    for plate in plates:
        if ink_sets := tuple(key for key in border.by_inks if key[0] >> plate & 1):
            alike[ink_sets].append(plate)
    along = np.flatnonzero((edges.near[strips.host] == border.near) & (edges.far[strips.edge] == border.far))
    for ink_sets, own in alike.items():
        samples = _samples(border, along[strips.inks[along][:, own].any(axis=1)], scene)
        rings = [ring for key in ink_sets for outline in border.by_inks[key].outlines for ring in outline]
        least_tint = float(samples.tints[:, own].mean(axis=0).min())
        yield from ((each, least_tint) for each in shaded_traps(rings, np.isin(plates, own), samples, near, far, scene))


def _samples(border: Border, chosen: np.ndarray, scene: Scene) -> EdgeSamples:
    edges, strips = border.judged.edges, border.strips
    edge, under = strips.edge[chosen], border.judged.tints[strips.host[chosen]]
    reach = PAST_A_CORNER * strips.width[chosen].max() * scene.rules.tallness + edges.length[edge].max() / 2
    middles, inward = (edges.start[edge] + edges.end[edge]) / 2, 1j * edges.heading[edge]
    return EdgeSamples(middles, inward, under, strips.tints[chosen], strips.inks[chosen], reach, strips.raises)
