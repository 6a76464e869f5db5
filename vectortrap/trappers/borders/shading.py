"""Traps whose colour varies. The outline stays a vector clip, and small overprinting inlays fill it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import halves
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.tolerances import COARSE_PIXEL
from vectortrap.ink.inks import PROCESS, Plates
from vectortrap.model.marks import OwnColour
from vectortrap.model.traps import InOwnColour, Pixels, Trap
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.borders.flat_pieces import flat_pieces
from vectortrap.trappers.borders.inlays import FADED, EdgeSamples, InlayGrid, WantedInlay, fill_inlays
from vectortrap.trappers.scene import Scene

#: In points: the size of an inlay's pixels for a gradient. For an image they are no finer than `COARSE_PIXEL`.
_SMOOTH_PIXEL = 0.5
#: An inlay is split until it is small, or mostly trap.
_SMALL_INLAY = 4_000
_LARGEST_INLAY = 100_000
_LEAST_FILL = 0.12
#: A trap whose tints vary by less than this is flat.
_EVEN = 0.01
#: In points: neighbouring inlays overlap by this much, so that rounding leaves no seam.
_OVERLAP = 0.01


class Shader:
    """Paints the traps of some strips, from a sample in the middle of each strip's edge.

    The traps that it gives have empty inlays. `finished` fills them, all those in one colour together.
    """

    def __init__(self, strips: Strips, decided: DecidedEdges, scene: Scene) -> None:
        self.scene = scene
        self.strips = strips
        self.decided = decided
        self._wanted: dict[int, list[WantedInlay]] = defaultdict(list)

    @cached_property
    def samples(self) -> EdgeSamples:
        return EdgeSamples(self.strips, self.decided, self.scene.rules)

    def traps(self, outline: Outline, inks: np.ndarray, along: np.ndarray, near: int, far: int) -> list[Trap]:
        """Paint `inks` inside an outline that lies in the colour `near`, from the samples `along` its edge."""
        scene = self.scene
        samples = self.samples
        tints = self.strips.tints[along]
        ground = self.decided.colours[near]
        if ground.tints is not None and (tints.max(axis=0) - tints.min(axis=0)).max() < _EVEN:
            return [Trap(outline, scene.overprint(tints[0], inks))]
        if scene.whole_colours and (ground.tints is not None or (self.strips.raises and scene.rules.may_darken)):
            pieces = flat_pieces(outline, as_points(samples.points[along]), tints, samples.reach(along))
            return [Trap(piece, scene.overprint(own, inks)) for piece, own in pieces]
        pixel = _pixel_between(ground, self.decided.colours[far], scene.rules)
        traps = []
        names = scene.rules.plates.named(inks)
        for piece in _pieces(outline, pixel):
            grid = InlayGrid.round(piece.bounds, pixel)
            paint = Pixels(names, grid.box, np.empty((grid.height, grid.width, len(names) + len(PROCESS)), np.uint8))
            is_spared = np.zeros((grid.height, grid.width), bool)
            limit = affine.padded(piece.bounds, COARSE_PIXEL)[2:]
            self._wanted[near].append(WantedInlay(grid, along, inks, paint.samples, is_spared, limit))
            traps.append(Trap(piece, paint))
        return traps

    def finished(self, traps: list[Trap]) -> list[Trap]:
        """Fill the inlays of these traps, and cut out of their outlines the pixels that must not be painted."""
        spared: dict[int, Outline] = {}
        for near, inlays in self._wanted.items():
            fill_inlays(inlays, self.samples, self.decided.colours[near], self.scene.rules)
            spared |= {
                id(inlay.pixels): inlay.grid.outline_of(inlay.is_spared) for inlay in inlays if inlay.is_spared.any()
            }
        self._wanted.clear()

        def cut(trap: Trap) -> Trap:
            holes = spared.get(id(trap.paint.samples)) if isinstance(trap.paint, Pixels) else None
            return replace(trap, outline=trap.outline.difference(holes)) if holes else trap

        return [trap for trap in map(cut, traps) if trap.outline]

    def where_key_ink_holds(self, outline: Outline, along: np.ndarray, near: Colour) -> Outline:
        """Keep the part of an outline in which the ink that carries the edge stays as strong as it is there."""
        rules = self.scene.rules
        faded = []
        for piece in _pieces(outline, COARSE_PIXEL):
            grid = InlayGrid.round(piece.bounds, COARSE_PIXEL)
            at_edge = self.samples.under[self.samples.nearest(grid, along).ravel()]
            tints = composite(near.stack, as_points(grid.centres.ravel()), rules.plates)
            is_faded = rules.key_ink_lost(at_edge, tints).reshape(grid.height, grid.width) > FADED
            if is_faded.any():
                faded.append(grid.outline_of(is_faded))
        return outline.difference(Outline.joined(faded)) if faded else outline

    def traps_in_own_colour(self, outline: Outline, own: OwnColour, along: np.ndarray, far: Colour) -> Iterator[Trap]:
        """Paint an outline in the RGB that the colour `far` has across the edge from the samples `along` it."""
        values = own.at(self.decided.probes[self.decided.edges.twin[self.strips.edge[along]]])
        if far.tints is not None:
            yield Trap(outline, InOwnColour(own.space, own.intent, values[None, :1]))
            return
        pixel = _pixel_between(far, far, self.scene.rules)
        for piece in _pieces(outline, pixel):
            grid = InlayGrid.round(piece.bounds, pixel)
            nearest = along.searchsorted(self.samples.nearest(grid, along))
            yield Trap(piece, InOwnColour(own.space, own.intent, values[nearest], grid.box))


def _pixel_between(near: Colour, far: Colour, rules: Rulebook) -> float:
    pixel = min(_SMOOTH_PIXEL, (near.pixel or np.inf) / 2, far.pixel or np.inf)
    return max(pixel, rules.analysis_pixel or COARSE_PIXEL)


def repainted(outline: Outline, inks: np.ndarray, colour: Colour, plates: Plates) -> list[Trap]:
    """Paint `inks` inside an outline just as `colour` has them."""
    pixel = max(min(_SMOOTH_PIXEL, colour.pixel or np.inf), COARSE_PIXEL)
    traps = []
    for piece in _pieces(outline, pixel):
        grid = InlayGrid.round(piece.bounds, pixel)
        tints = composite(colour.stack, as_points(grid.centres.ravel()), plates).reshape(grid.height, grid.width, -1)
        if (used := inks & tints.any(axis=(0, 1))).any():
            samples = np.rint(np.dstack((tints[..., used], plates.look(tints))) * 255).astype(np.uint8)
            traps.append(Trap(piece, Pixels(plates.named(used), grid.box, samples)))
    return traps


def _pieces(outline: Outline, pixel: float) -> Iterator[Outline]:
    """Cut an outline into parts that are each worth one inlay."""
    x0, y0, x1, y1 = bounds = outline.bounds
    size = ((x1 - x0) / pixel + 2) * ((y1 - y0) / pixel + 2)
    if size <= _SMALL_INLAY or (size <= _LARGEST_INLAY and outline.square_points > _LEAST_FILL * size * pixel**2):
        yield outline
        return
    for half in halves(bounds):
        if part := outline.within(affine.padded(half, _OVERLAP)):
            yield from _pieces(part, pixel)
