"""Traps whose colour varies. The outline stays a vector clip, and small overprinting tiles fill it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, halves
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.tolerances import COARSE_PIXEL, THINNEST_PRINTED
from vectortrap.ink.inks import Plates, tint_density
from vectortrap.model.marks import OwnColour
from vectortrap.model.traps import InOwnColour, Pixels, Trap
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.borders.flat_pieces import flat_pieces
from vectortrap.trappers.scene import Scene

#: In points: the size of a tile's pixels for a gradient. For an image they are no finer than `COARSE_PIXEL`.
_SMOOTH_PIXEL = 0.5
#: A tile is split until it is small, or mostly trap.
_SMALL_TILE, _LARGEST_TILE, _LEAST_FILL = 4_000, 100_000, 0.12
#: A trap whose tints vary by less than this is flat.
_EVEN = 0.01
#: A keepaway ends where the ink that carries the outline has lost this much.
_FADED = 0.03


@dataclass(frozen=True)
class EdgeSamples:
    """Places along an edge, as x + iy, with the colour that the trap has there and the inks that it changes."""

    points: np.ndarray
    #: The direction at each that leads into the colour that the trap lies in.
    inward: np.ndarray
    #: The colour there before it is trapped.
    under: np.ndarray
    tints: np.ndarray
    inks: np.ndarray
    reach: float
    raises: bool


def shaded_traps(
    outline: Outline, inks: np.ndarray, along: EdgeSamples, near: Colour, far: Colour, scene: Scene
) -> list[Trap]:
    """Paint `inks` inside an outline, which lie in the colour `near`."""
    if near.tints is not None and np.ptp(along.tints, axis=0).max() < _EVEN:
        return [Trap(outline, scene.overprint(along.tints[0], inks))]
    if scene.whole_colours and (near.tints is not None or (along.raises and scene.rules.may_darken)):
        pieces = flat_pieces(outline.rings(), as_points(along.points), along.tints, along.reach)
        return [Trap(Outline.of(piece), scene.overprint(tints, inks)) for piece, tints in pieces]
    pixel = _pixel_between(near, far, scene.rules)
    return [
        Trap(piece, _tile(piece.bounds, pixel, inks, along, near, scene.rules)) for piece in _pieces(outline, pixel)
    ]


def traps_in_own_colour(
    outline: Outline, own: OwnColour, probes: np.ndarray, along: EdgeSamples, far: Colour, scene: Scene
) -> Iterator[Trap]:
    """Paint an outline in the RGB that the colour `far` has at its `probes`, of which there is one for each sample."""
    values, pixel = own.at(probes), _pixel_between(far, far, scene.rules)
    if far.tints is not None:
        yield Trap(outline, InOwnColour(own.space, own.intent, values[None, :1]))
        return
    for piece in _pieces(outline, pixel):
        box, nearest = _samples_in_tile(piece.bounds, pixel, along)
        yield Trap(piece, InOwnColour(own.space, own.intent, values[nearest[::-1]], box))


def _pixel_between(near: Colour, far: Colour, rules: Rulebook) -> float:
    pixel = min(_SMOOTH_PIXEL, (near.pixel or np.inf) / 2, far.pixel or np.inf)
    return max(pixel, rules.analysis_pixel or COARSE_PIXEL)


def repainted(outline: Outline, inks: np.ndarray, colour: Colour, plates: Plates) -> list[Trap]:
    """Paint `inks` inside an outline just as `colour` has them."""
    pixel = max(min(_SMOOTH_PIXEL, colour.pixel or np.inf), COARSE_PIXEL)
    traps = []
    for piece in _pieces(outline, pixel):
        left, bottom, right, top = affine.padded(piece.bounds, COARSE_PIXEL)
        xs, ys = np.arange(left, right, pixel), np.arange(bottom, top, pixel)
        points = np.stack(np.meshgrid(xs, ys[::-1]), axis=-1).reshape(-1, 2) + pixel / 2
        tints = composite(colour.stack, points, plates).reshape(len(ys), len(xs), -1)
        if (used := inks & tints.any(axis=(0, 1))).any():
            samples = np.rint(np.dstack((tints[..., used], plates.look(tints))) * 255).astype(np.uint8)
            box = (left, bottom, left + len(xs) * pixel, bottom + len(ys) * pixel)
            traps.append(Trap(piece, Pixels(plates.named(used), box, samples)))
    return traps


def _pieces(outline: Outline, pixel: float) -> Iterator[Outline]:
    """Cut an outline into parts that are each worth one tile."""
    x0, y0, x1, y1 = bounds = outline.bounds
    size = ((x1 - x0) / pixel + 2) * ((y1 - y0) / pixel + 2)
    if size <= _SMALL_TILE or (size <= _LARGEST_TILE and outline.square_points > _LEAST_FILL * size * pixel**2):
        yield outline
        return
    for half in halves(bounds):
        if part := outline.within(affine.padded(half, 0.01)):
            yield from _pieces(part, pixel)


def _samples_in_tile(bounds: Box, pixel: float, along: EdgeSamples) -> tuple[Box, np.ndarray]:
    """Give the box of a tile for these bounds, and the nearest sample to each pixel, from the bottom row up."""
    # A RIP paints every device pixel that the clip touches, so the tile goes a little beyond it.
    left, bottom, right, top = affine.padded(bounds, COARSE_PIXEL)
    shape = int(np.ceil((top - bottom) / pixel)), int(np.ceil((right - left) / pixel))
    box = (left, bottom, left + shape[1] * pixel, bottom + shape[0] * pixel)
    return box, _nearest_sample(along, complex(left, bottom), shape, pixel)


def _tile(bounds: Box, pixel: float, inks: np.ndarray, along: EdgeSamples, near: Colour, rules: Rulebook) -> Pixels:
    box, nearest = _samples_in_tile(bounds, pixel, along)
    row, column = np.nonzero(nearest >= 0)
    nearby = nearest[row, column]
    centres = complex(*box[:2]) + (column + 0.5 + 1j * (row + 0.5)) * pixel
    least, most = _tints_beneath(centres, pixel, along, nearby, near, rules)
    at_edge, changes = along.tints[nearby], along.inks[nearby] | inks
    if along.raises:
        colour = np.where(changes, np.maximum(most, at_edge), most)
        colour = rules.within_ink_limit(most, colour, rules.plates.total(at_edge))
        if near.stack:  # right at the edge a RIP may give the pixel to the spreading colour, which must keep its ink
            is_inside = ((centres - along.points[nearby]) * along.inward[nearby].conj()).real > COARSE_PIXEL + pixel / 2
            colour = np.where(
                is_inside[:, None], most + (colour - most) * rules.hidden_share(least, along.under[nearby]), colour
            )
    else:  # only as far as the ink that carries the outline stays as strong as at the edge
        key_ink = tint_density(at_edge, rules.plates.density).argmax(axis=1)[:, None]
        holds = np.take_along_axis(at_edge - least, key_ink, 1) <= _FADED
        colour = np.where(changes & (holds | rules.plates.underprint), np.minimum(least, at_edge), most)
    samples = np.zeros((*nearest.shape, inks.sum() + 4), np.uint8)
    samples[row, column] = np.rint(np.hstack((colour[:, inks], rules.plates.look(colour))) * 255)
    return Pixels(rules.plates.named(inks), box, samples[::-1])


def _tints_beneath(
    centres: np.ndarray, pixel: float, along: EdgeSamples, nearby: np.ndarray, near: Colour, rules: Rulebook
) -> tuple[np.ndarray, np.ndarray]:
    """Find the least and the most of each ink at the corners of each pixel of a tile, so that no detail loses ink."""
    if near.tints is not None:
        return near.tints, near.tints
    corners = [-1 - 1j, 1 + 1j, -1 + 1j, 1 - 1j] if near.images or not along.raises else [0]
    inward, samples = along.inward[nearby], []
    # An image's last row may show as a sliver that is too thin to spread, and yet must keep its ink.
    least_depth = (THINNEST_PRINTED if near.images else rules.probe_depth(near)) if along.raises else 0
    readings = (False, True) if near.is_doubtful and not along.raises else (False,)
    # A pixel that is well across its edge is painted only beyond a hairline, where the same colour shows again.
    at_edge = ((centres - along.points[nearby]) * inward.conj()).real > -pixel / 2 - 2 * COARSE_PIXEL
    for points in (centres + corner * pixel / 2 for corner in corners):
        # Across the edge an image goes on unseen, with inks that must not be brought to light.
        depth = ((points - along.points[nearby]) * inward.conj()).real
        inside = points + inward * np.maximum(least_depth - depth, 0) * at_edge
        samples += [composite(near.stack, as_points(inside), rules.plates, other) for other in readings]
    return np.minimum.reduce(samples), np.maximum.reduce(samples)


def _nearest_sample(along: EdgeSamples, corner: complex, shape: tuple[int, int], pixel: float) -> np.ndarray:
    """Find the nearest sample to each pixel that a trap could cover. The other pixels get -1."""
    rim = int(np.ceil((along.reach + 2 * COARSE_PIXEL) / pixel)) + 1
    nearest = np.full((shape[0] + 2 * rim, shape[1] + 2 * rim), -1, np.int32)
    places = (along.points - corner) / pixel + complex(rim, rim)
    inside = (
        (places.real >= 0) & (places.real < nearest.shape[1]) & (places.imag >= 0) & (places.imag < nearest.shape[0])
    )
    nearest[places.imag[inside].astype(int), places.real[inside].astype(int)] = np.flatnonzero(inside)
    for _ in range(rim):
        for view in (nearest, nearest[::-1], nearest.T, nearest.T[::-1]):
            np.copyto(view[1:], view[:-1], where=view[1:] < 0)
    return nearest[rim:-rim, rim:-rim]
