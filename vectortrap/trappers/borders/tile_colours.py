"""Work out the pixels of the tiles that paint a trap whose colour varies."""

from __future__ import annotations

import math
from functools import reduce
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.bitmap import pixel_rings
from vectortrap.geometry.polygons import IntRing
from vectortrap.geometry.tolerances import COARSE_PIXEL, FINEST_DETAIL, THINNEST_PRINTED
from vectortrap.ink.tints import BARE, LEAST_STEP, SAME_TINT
from vectortrap.kernels.tile_pixels import TilePixels
from vectortrap.regions.colours.composite import composite
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.edges import Edges
from vectortrap.rules.distances import PAST_A_CORNER
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.rulebook import Rulebook
from vectortrap.shapes.rays import continuing

#: A keepaway ends where the ink that carries the outline has lost this much.
_FADED = 0.03
#: Tiles are filled together until they have this many pixels near an edge, which bounds the memory.
_PIXELS_AT_ONCE = 20_000


class TileGrid(NamedTuple):
    """The pixels of a tile, by its lower left corner."""

    corner: complex
    pixel: float
    height: int
    width: int

    @classmethod
    def round(cls, bounds: Box, pixel: float) -> TileGrid:
        """A RIP paints every device pixel that the clip touches, so the tile goes a little beyond its `bounds`."""
        left, bottom, right, top = affine.padded(bounds, COARSE_PIXEL)
        return cls(complex(left, bottom), pixel, math.ceil((top - bottom) / pixel), math.ceil((right - left) / pixel))

    @property
    def box(self) -> Box:
        left, bottom = self.corner.real, self.corner.imag
        return (left, bottom, left + self.width * self.pixel, bottom + self.height * self.pixel)

    def rings_of(self, pixels: np.ndarray) -> list[IntRing]:
        """Give the outlines of some pixels, which are by row from the top."""
        return pixel_rings(pixels[::-1], np.array([self.corner.real, self.corner.imag]), self.pixel)


class WantedTile(NamedTuple):
    """A tile that paints `inks`, from the samples `along` its edge. Its bytes are to go into `pixels`."""

    grid: TileGrid
    along: np.ndarray
    inks: np.ndarray
    pixels: np.ndarray
    #: It is to be set for the pixels that must not be painted at all.
    is_spared: np.ndarray


class EdgeSamples:
    """The middle of each strip's edge, as x + iy, with the colour that its trap has there and the inks that change."""

    def __init__(self, strips: Strips, decided: DecidedEdges, rules: Rulebook) -> None:
        edges, edge = decided.edges, strips.edge
        self.points = (edges.start[edge] + edges.end[edge]) / 2
        #: The direction that leads into the colour that the trap lies in, and that colour before it is trapped.
        self.inward, self.under = 1j * edges.heading[edge], strips.under
        #: The most that a trap may bring across its edge. A keyline stays on its own side, and its ink is not there.
        self.far = np.where(strips.in_keyline[:, None], strips.tints, decided.tints[edges.twin[edge]])
        self.tints, self.inks, self.raises = strips.tints, strips.inks, strips.raises
        self._depth, self._half_length = PAST_A_CORNER * strips.width * rules.tallness, edges.length[edge] / 2
        self._slope = _slope_along(strips, edges)
        self.pixels = TilePixels(self.points)

    def tints_at(self, points: np.ndarray, nearby: np.ndarray) -> np.ndarray:
        """Give the trap's colour at some points, between their `nearby` samples and the next ones along the edge."""
        along = -((points - self.points[nearby]) * self.inward[nearby].conj()).imag
        along = np.clip(along, -self._half_length[nearby], self._half_length[nearby])
        return np.asarray(self.tints.take(nearby, 0) + self._slope.take(nearby, 0) * along[:, None])

    def reach(self, along: np.ndarray) -> float:
        """Say how far a trap can lie from the nearest of these samples."""
        return float(self._depth[along].max() + self._half_length[along].max())

    def add_tile(self, grid: TileGrid, along: np.ndarray) -> int:
        """Add to `pixels` those of a tile that a trap could cover, and return how many they are."""
        return self.pixels.add(along, *grid, math.ceil((self.reach(along) + 2 * COARSE_PIXEL) / grid.pixel) + 1)

    def nearest(self, grid: TileGrid, along: np.ndarray) -> np.ndarray:
        """Give the nearest sample to each pixel of a tile, from its top row down. Far from all, it is the last."""
        self.add_tile(grid, along)
        numbers, found, _ = self.pixels.take()
        nearest = np.full(grid.height * grid.width, along[-1])
        nearest[numbers] = found
        return nearest.reshape(grid.height, grid.width)


def _slope_along(strips: Strips, edges: Edges) -> np.ndarray:
    """Give each strip's change of tints for each point along its edge.

    It is the lesser of those to its two neighbours, so that no tint goes beyond what either has.
    """
    apart = (edges.length[strips.edge[:-1]] + edges.length[strips.edge[1:]]) / 2
    steps = np.diff(strips.tints, axis=0) * (continuing(edges, strips)[1:] / np.maximum(apart, FINEST_DETAIL))[:, None]
    steps = np.pad(steps, ((1, 1), (0, 0)))
    before, after = steps[:-1], steps[1:]
    return np.asarray(np.clip(before, np.minimum(after, 0), np.maximum(after, 0)))


def fill_tiles(tiles: list[WantedTile], samples: EdgeSamples, near: Colour, rules: Rulebook) -> None:
    """Fill some tiles that lie in the colour `near`."""
    counts, total, first = [], 0, 0
    for last, tile in enumerate(tiles, 1):
        counts.append(samples.add_tile(tile.grid, tile.along))
        total += counts[-1]
        if total > _PIXELS_AT_ONCE or last == len(tiles):
            _fill_together(tiles[first:last], counts[first:last], samples, near, rules)
            total, first = 0, last


def _fill_together(
    tiles: list[WantedTile], counts: list[int], samples: EdgeSamples, near: Colour, rules: Rulebook
) -> None:
    numbers, nearby, centres = samples.pixels.take()
    pixel = np.repeat([tile.grid.pixel for tile in tiles], counts)
    inks = np.repeat([tile.inks for tile in tiles], counts, axis=0)
    colour, is_spared = _colours(centres, pixel, inks, samples, nearby, near, rules)
    ends = list(accumulate(tile.grid.height * tile.grid.width for tile in tiles))
    columns, is_look = np.zeros((ends[-1], len(rules.plates) + 4), np.uint8), np.ones(4, bool)
    columns[numbers] = np.rint(np.hstack((colour, rules.plates.look(colour))) * 255)
    spared = np.zeros(ends[-1], bool)
    spared[numbers] = is_spared
    for tile, (start, end) in zip(tiles, pairwise([0, *ends]), strict=True):
        columns[start:end].compress(np.concatenate((tile.inks, is_look)), 1, tile.pixels.reshape(end - start, -1))
        tile.is_spared.ravel()[:] = spared[start:end]


def _colours(
    centres: np.ndarray,
    pixel: np.ndarray,
    inks: np.ndarray,
    samples: EdgeSamples,
    nearby: np.ndarray,
    near: Colour,
    rules: Rulebook,
) -> tuple[np.ndarray, np.ndarray]:
    """Give the trapped colour of some pixels, and whether to spare each. `nearby` is the nearest sample to each."""
    least, most = _tints_beneath(centres, pixel, samples, nearby, near, rules)
    at_edge = samples.tints_at(centres, nearby) if samples.raises else samples.tints.take(nearby, 0)
    changes = samples.inks.take(nearby, 0) | inks
    is_spared = np.zeros(len(centres), bool)
    if not samples.raises:  # only as far as the ink that carries the outline stays as strong as at the edge
        holds = rules.key_ink_lost(samples.under.take(nearby, 0), least)[:, None] <= _FADED
        is_lowered = changes & (holds | rules.plates.underprint)
        if near.is_doubtful:  # no one tint leaves both readings as they are
            is_spared = ~is_lowered.any(axis=1) & ((most - least) * changes > LEAST_STEP).any(axis=1)
        return np.where(is_lowered, np.minimum(least, at_edge), most), is_spared
    colour = np.maximum(most, at_edge * changes)
    if rules.limits_ink:
        is_held_back = at_edge < samples.under.take(nearby, 0) - SAME_TINT
        left = np.where(is_held_back, np.minimum(most, at_edge), most)
        colour = most + rules.within_limits(left, left + colour - most, rules.plates.total(at_edge)) - left
    if near.stack:
        depth = ((centres - samples.points[nearby]) * samples.inward[nearby].conj()).real
        hidden = rules.hidden_share(colour, least, samples.under.take(nearby, 0))
        # Right at the edge a RIP may give the pixel to the spreading colour, which must keep its ink. Bare stock must
        # get none, so there the pixel is not painted.
        is_at_edge = depth <= COARSE_PIXEL + pixel / 2
        is_spared = (least.max(axis=1) <= BARE) & (hidden.min(axis=1) < 1)
        is_faded = ~is_at_edge | (is_spared & rules.may_darken)
        colour -= (colour - most) * np.where(is_faded[:, None], 1 - hidden, 0)
        if rules.may_darken:  # the trap is blended, and across its edge it adds none of the colour that it lies in
            colour = np.where((depth < -pixel / 2)[:, None], np.minimum(colour, samples.far.take(nearby, 0)), colour)
    if near.is_doubtful and rules.may_darken:
        # A blended trap need not carry the colour that it lies in, which a RIP may print lighter than we read it.
        colour = np.where(colour > most + SAME_TINT, colour, np.minimum(colour, _other_reading(centres, near, rules)))
    return colour, is_spared & (not rules.may_darken)


def _other_reading(points: np.ndarray, colour: Colour, rules: Rulebook) -> np.ndarray:
    if not colour.stack:
        return np.asarray(colour.readings[1])
    return composite(colour.stack, as_points(points), rules.plates, other_reading=True)


def _tints_beneath(
    centres: np.ndarray, pixel: np.ndarray, samples: EdgeSamples, nearby: np.ndarray, near: Colour, rules: Rulebook
) -> tuple[np.ndarray, np.ndarray]:
    """Find the least and the most of each ink at the corners of each pixel of a tile, so that no detail loses ink."""
    if near.tints is not None:
        return near.tints, near.tints
    corners = [-1 - 1j, 1 + 1j, -1 + 1j, 1 - 1j] if near.images or not samples.raises else [0]
    inward, on_edge, found = samples.inward[nearby], samples.points[nearby], []
    # An image's last row may show as a sliver that is too thin to spread, and yet must keep its ink.
    least_depth = (THINNEST_PRINTED if near.images else rules.probe_depth(near)) if samples.raises else 0
    readings = (False, True) if near.is_doubtful and not samples.raises else (False,)
    # A pixel that is well across its edge is painted only beyond a hairline, where the same colour shows again.
    at_edge = ((centres - on_edge) * inward.conj()).real > -pixel / 2 - 2 * COARSE_PIXEL
    for points in (centres + corner * pixel / 2 for corner in corners):
        # Across the edge an image goes on unseen, with inks that must not be brought to light.
        depth = ((points - on_edge) * inward.conj()).real
        inside = points + inward * np.maximum(least_depth - depth, 0) * at_edge
        found += [composite(near.stack, as_points(inside), rules.plates, other) for other in readings]
    return reduce(np.minimum, found), reduce(np.maximum, found)
