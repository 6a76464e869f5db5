"""Make the bars of a barcode narrower and let the spaces fill in, or the other way round.

The growing colour is painted over both sides of each new edge, and the other is then painted up to that edge again.
A RIP therefore rounds the bars just as if they had been drawn narrower.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.code import Code
from vectortrap.barcodes.symbol import Symbol
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import GRID, only_polygons, polygon_parts
from vectortrap.geometry.shape import Clip, known_shape
from vectortrap.geometry.tolerances import COARSE_PIXEL
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.marks import IN_RGB, Flat, Mark
from vectortrap.model.traps import InOwnColour, Pixels, Trap, TrapPaint
from vectortrap.plain_data import plain_data
from vectortrap.rules.page.bar_reduction import gains_on, why_not
from vectortrap.trappers.bars.checking import fault_in
from vectortrap.trappers.bars.patches import CodePatches, Patch
from vectortrap.trappers.scene import Scene

_BARE = Flat(PROCESS, (0.0,) * len(PROCESS))
#: In points: a ground that varies is sampled this finely, and at no more than so many points along a side.
_PIXEL = 2 * COARSE_PIXEL
_MOST_PIXELS = 600
#: In points: a piece that is thinner than this comes of rounding, as along a bar that is turned.
_ROUNDING = 4 / GRID
NEEDS_CONVERTING = "it or its ground is in RGB that cannot be painted again; add --convert-rgb"
_UNSEEN = "it does not show against its ground"


class Irreducible(Exception):
    """Its text says why."""


@plain_data
class Narrowed:
    #: They are painted before any other trap.
    traps: list[Trap]
    #: On top of the page's own, these show the artwork as it is with those traps.
    marks: list[Mark]


def narrowed(code: Code, patches: CodePatches, reduction: float, scene: Scene) -> Narrowed:
    """Raises Irreducible unless the whole code can be done, and then passes its check."""
    if not (patches.bars and patches.spaces):
        raise Irreducible(_UNSEEN)
    symbol = code.symbol
    plates = scene.rules.plates
    _check_known([patches.bars[0], patches.spaces[0]])
    is_reversed = gains_on(plates, patches.spaces[0].usual_tints(plates), patches.bars[0].usual_tints(plates))
    widening = reduction if is_reversed else -reduction
    if cause := why_not(reduction, symbol.gauge.space if widening > 0 else symbol.gauge.bar):
        raise Irreducible(cause)
    strips = _strips(symbol, patches, widening)
    if not strips:
        raise Irreducible(_UNSEEN)
    taken = shapely.union_all([strip for _, strip in strips])
    if widening > 0:
        after = _mitred(taken, _ROUNDING).union(patches.bar_area)
        shrinking = patches.spaces
    else:
        after = patches.bar_area.difference(_mitred(taken, _ROUNDING))
        shrinking = patches.bars
    if cause := fault_in(symbol, patches, after, widening):
        raise Irreducible(cause)
    # The grey pixels along a picture's edges are painted over too.
    lap = COARSE_PIXEL + (code.tones.blur if code.tones else 0)
    traps = _painted(strips, taken, shrinking, lap, scene)
    return Narrowed(traps, [mark for patch, strip in strips for mark in _shown_on(strip, patch)])


def _strips(symbol: Symbol, patches: CodePatches, widening: float) -> list[tuple[Patch, Geometry]]:
    """Give the area that each growing colour takes from its neighbours."""
    if widening > 0:
        growing = [(patch, only_polygons(patch.area.intersection(patches.bar_area))) for patch in patches.bars]
        free = shapely.union_all([patch.area for patch in patches.spaces]).intersection(patches.window)
    else:
        growing = [(patch, patch.area) for patch in patches.spaces]
        free = patches.bar_area
    strips = []
    for patch, area in growing:
        strip = _without_specks(only_polygons(free).intersection(_grown(area, symbol, abs(widening) / 2)))
        if not strip.is_empty:
            strips.append((patch, strip))
            free = only_polygons(free).difference(strip)
    return strips


def _painted(
    strips: list[tuple[Patch, Geometry]], taken: Geometry, shrinking: list[Patch], lap: float, scene: Scene
) -> list[Trap]:
    """Paint each strip `lap` points too wide, and then the rims of the shrinking colours."""
    rim = _mitred(taken, lap + COARSE_PIXEL)
    rims = [(patch, _without_specks(patch.area.intersection(rim).difference(taken))) for patch in shrinking]
    rims = [(patch, area) for patch, area in rims if not area.is_empty]
    if not rims:
        raise Irreducible(_UNSEEN)
    _check_known([patch for patch, _ in strips + rims])
    repainted = shapely.union_all([area for _, area in rims])
    painter = _Painter(scene, rim.bounds)
    traps = list[Trap]()
    for patch, strip in strips:
        lapping = _mitred(strip, lap).intersection(shapely.union_all([patch.area, strip, repainted]))
        traps += painter.over([each for each, _ in rims], patch, _without_slits(only_polygons(lapping)))
    for patch, area in rims:
        traps += painter.over([each for each, _ in strips], patch, area)
    return traps


def _check_known(patches: list[Patch]) -> None:
    for patch in (patch for patch in patches if not (patch.is_known or patch.own_colour)):
        if patch.colour.unknown == IN_RGB:
            raise Irreducible(NEEDS_CONVERTING)
        usual = (
            "it lies on a repeating pattern"
            if patch.colour.is_patterned
            else "RIPs differ on its tints or its ground's"
        )
        raise Irreducible(patch.colour.unknown or usual)


def _mitred(area: Geometry, distance: float) -> Geometry:
    return shapely.buffer(area, distance, join_style="mitre")


def _without_specks(area: Geometry) -> Geometry:
    """Take out the slivers and spurs that come of rounding."""
    return only_polygons(_mitred(_mitred(only_polygons(area), -_ROUNDING), _ROUNDING))


def _without_slits(area: Geometry) -> Geometry:
    """Close the cracks that rounding leaves between the parts of an area."""
    return only_polygons(_mitred(_mitred(area, _ROUNDING), -_ROUNDING))


def _grown(area: Geometry, symbol: Symbol, distance: float) -> Geometry:
    """Grow an area all round, but in a code of bars only across them, so that they keep their height."""
    if not symbol.kind.has_bars:
        return _mitred(area, distance)
    step = symbol.across / abs(symbol.across) * distance
    moved = (shapely.transform(area, lambda points, by=by: np.add(points, (by.real, by.imag))) for by in (step, -step))
    return shapely.union_all([area, *moved])


def _shown_on(strip: Geometry, patch: Patch) -> Iterator[Mark]:
    shape = known_shape(strip)
    clip = Clip(strip.bounds)
    own = [mark for mark in patch.stack if mark.part_of is None]
    if not (own and own[0].hides):
        yield Mark(shape, clip, clip.box, _BARE)
    yield from (replace(mark, shape=shape, clip=clip, bounds=clip.box) for mark in own)


class _Painter:
    """Paints one patch's colour in the place of others, anywhere in `box`."""

    def __init__(self, scene: Scene, box: Box) -> None:
        self.scene = scene
        self.plates = scene.rules.plates
        self.box = affine.padded(box, _PIXEL)
        left, bottom, right, top = self.box
        self.size = [min(int(side / _PIXEL) + 1, _MOST_PIXELS) for side in (top - bottom, right - left)]
        rows, columns = (np.indices(self.size).reshape(2, -1) + 0.5) / np.array(self.size)[:, None]
        self.points = np.column_stack((left + columns * (right - left), top - rows * (top - bottom)))
        self._tints: dict[int, np.ndarray] = {}

    def tints_of(self, patch: Patch) -> np.ndarray:
        """Give a row for each pixel, or a single row for a flat colour."""
        if id(patch) not in self._tints:
            self._tints[id(patch)] = patch.tints_at(self.points if patch.colour.stack else self.points[:1], self.plates)
        return self._tints[id(patch)]

    def over(self, others: list[Patch], patch: Patch, area: Geometry) -> Iterator[Trap]:
        """The inks that fall and those that rise get a trap each, since some pages need a blend mode for them."""
        own = patch.own_colour
        outline = Outline.joined(_pieces(area))
        # RGB is painted on bare paper, since a blend mode could not take the other colour away.
        tints = np.zeros((1, len(self.plates))) if own else self.tints_of(patch)
        changes = [tints - self.tints_of(other) for other in others]
        falls = (np.vstack(changes) < -SAME_TINT).any(axis=0) & self.plates.movable
        rises = (np.vstack(changes) > SAME_TINT).any(axis=0) & self.plates.movable
        if own or any(other.own_colour for other in others):  # the RIP may have put any tint on these plates
            falls[: len(PROCESS)] = True
            rises[: len(PROCESS)] = tints[:, : len(PROCESS)].any(axis=0)
        is_see_through = not all(mark.is_opaque for each in (patch, *others) for mark in each.stack)
        for inks, lowers in ((falls, True), (rises & ~falls, False)):
            if inks.any():
                paint = self._paint(tints, inks, as_pixels=bool((inks & falls & rises).any()))
                yield Trap(outline, paint, lowers=lowers, on_see_through=is_see_through)
        if own:
            yield Trap(outline, InOwnColour(own.space, own.intent, own.at(self.points[:1])[None]))

    def _paint(self, tints: np.ndarray, inks: np.ndarray, as_pixels: bool) -> TrapPaint:
        """Pixels that take ink away are never blended, so they can also raise an ink where that is needed."""
        if len(tints) == 1 and (self.scene.whole_colours or not as_pixels):
            return self.scene.overprint(tints[0], inks)
        if self.scene.whole_colours:
            raise Irreducible("its colours vary, and the page is a knockout group")
        samples = np.rint(np.hstack((tints[:, inks], self.plates.look(tints))) * 255).astype(np.uint8)
        size = self.size if len(tints) > 1 else (1, 1)
        return Pixels(self.plates.named(inks), self.box, samples.reshape(*size, -1))


def _pieces(area: Geometry) -> list[Outline]:
    parts = (Outline.of_area(part) for part in polygon_parts(area)[0])
    return [replace(part, piece=part.piece + number) for number, part in enumerate(parts)]
