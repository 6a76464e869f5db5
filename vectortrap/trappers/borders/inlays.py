"""Work out the pixels of the inlays that paint a trap whose colour varies."""

from __future__ import annotations

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_complex, as_points, length_along
from vectortrap.geometry.bitmap import pixel_outline
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.tolerances import COARSE_PIXEL, FINEST_DETAIL, THINNEST_PRINTED
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.tints import BARE, LEAST_STEP, SAME_TINT
from vectortrap.kernels.inlay_pixels import InlayPixels
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.composite import both_readings, composite
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.edges import Edges
from vectortrap.rules.distances import PAST_A_CORNER
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.rulebook import Rulebook
from vectortrap.shapes.rays import continuing

#: A keepaway ends where the ink that carries the outline has lost this much.
FADED = 0.03
#: Inlays are filled together until they have this many pixels near an edge, which bounds the memory.
_PIXELS_AT_ONCE = 20_000


class InlayGrid(NamedTuple):
    """The pixels of an inlay, by its lower left corner."""

    corner: complex
    pixel: float
    height: int
    width: int

    @classmethod
    def round(cls, bounds: Box, pixel: float) -> InlayGrid:
        """A RIP paints every device pixel that the clip touches, so the inlay goes a little beyond its `bounds`."""
        left, bottom, right, top = affine.padded(bounds, COARSE_PIXEL)
        return cls(complex(left, bottom), pixel, math.ceil((top - bottom) / pixel), math.ceil((right - left) / pixel))

    @property
    def box(self) -> Box:
        left = self.corner.real
        bottom = self.corner.imag
        return (left, bottom, left + self.width * self.pixel, bottom + self.height * self.pixel)

    @property
    def centres(self) -> np.ndarray:
        """The middle of each pixel, as x + iy, by row from the top."""
        across = np.arange(self.width) + 0.5
        up = np.arange(self.height)[::-1, None] + 0.5
        return np.asarray(self.corner + self.pixel * (across + 1j * up))

    def outline_of(self, pixels: np.ndarray) -> Outline:
        """Give the outline of some pixels, which are by row from the top."""
        return pixel_outline(pixels[::-1], np.array([self.corner.real, self.corner.imag]), self.pixel)


class WantedInlay(NamedTuple):
    """An inlay that paints `inks`, from the samples `along` its edge. Its bytes are to go into `pixels`."""

    grid: InlayGrid
    along: np.ndarray
    inks: np.ndarray
    pixels: np.ndarray
    #: It is to be set for the pixels that must not be painted at all.
    is_spared: np.ndarray
    #: The right and the top of what it may paint. Its last pixels reach farther, over artwork that must not count.
    limit: tuple[float, float]


class EdgeSamples:
    """The middle of each strip's edge, as x + iy, with the colour that its trap has there and the inks that change."""

    def __init__(self, strips: Strips, decided: DecidedEdges, rules: Rulebook) -> None:
        edges = decided.edges
        edge = strips.edge
        self.points = edges.middle[edge]
        #: The direction that leads into the colour that the trap lies in, and that colour before it is trapped.
        self.inward = edges.inward[edge]
        self.under = strips.under
        #: The most that a trap may bring across its edge. A keyline stays on its own side, and its ink is not there.
        self.far = np.where(strips.in_keyline[:, None], strips.tints, decided.tints[edges.twin[edge]])
        self.tints = strips.tints
        self.inks = strips.inks
        self.raises = strips.raises
        self._depth = PAST_A_CORNER * strips.width * rules.tallness
        self._half_length = edges.length[edge] / 2
        self._slope = _slope_along(strips, edges)
        self.pixels = InlayPixels(self.points)

    def tints_at(self, points: np.ndarray, nearby: np.ndarray) -> np.ndarray:
        """Give the trap's colour at some points, between their `nearby` samples and the next ones along the edge."""
        distance = length_along(points - self.points[nearby], -1j * self.inward[nearby])
        distance = np.clip(distance, -self._half_length[nearby], self._half_length[nearby])
        return np.asarray(self.tints.take(nearby, 0) + self._slope.take(nearby, 0) * distance[:, None])

    def reach(self, along: np.ndarray) -> float:
        """Say how far a trap can lie from the nearest of these samples."""
        return float(self._depth[along].max() + self._half_length[along].max())

    def add_inlay(self, grid: InlayGrid, along: np.ndarray) -> int:
        """Add to `pixels` those of an inlay that a trap could cover, and return how many they are."""
        return self.pixels.add(along, *grid, math.ceil((self.reach(along) + 2 * COARSE_PIXEL) / grid.pixel) + 1)

    def nearest(self, grid: InlayGrid, along: np.ndarray) -> np.ndarray:
        """Give the nearest sample to each pixel of an inlay, from its top row down. Far from all, it is the last."""
        self.add_inlay(grid, along)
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
    before = steps[:-1]
    after = steps[1:]
    return np.asarray(np.clip(before, np.minimum(after, 0), np.maximum(after, 0)))


def fill_inlays(inlays: list[WantedInlay], samples: EdgeSamples, near: Colour, rules: Rulebook) -> None:
    """Fill some inlays that lie in the colour `near`."""
    counts = []
    total = 0
    first = 0
    for last, inlay in enumerate(inlays, 1):
        counts.append(samples.add_inlay(inlay.grid, inlay.along))
        total += counts[-1]
        if total > _PIXELS_AT_ONCE or last == len(inlays):
            _fill_together(inlays[first:last], counts[first:last], samples, near, rules)
            total = 0
            first = last


@plain_data
class _Pixels:
    """Some pixels of inlays that lie in one colour. Every array has a row for each."""

    #: As x + iy, and the length of a side in points.
    centre: np.ndarray
    size: np.ndarray
    #: The number of the nearest sample.
    nearby: np.ndarray
    #: By plate: whether the trap changes it, and the least and the most that the artwork has of it in the pixel.
    changes: np.ndarray
    least: np.ndarray
    most: np.ndarray


def _fill_together(
    inlays: list[WantedInlay], counts: list[int], samples: EdgeSamples, near: Colour, rules: Rulebook
) -> None:
    numbers, nearby, centres = samples.pixels.take()
    size = np.repeat([inlay.grid.pixel for inlay in inlays], counts)
    changes = np.repeat([inlay.inks for inlay in inlays], counts, axis=0) | samples.inks.take(nearby, 0)
    limits = np.repeat([inlay.limit for inlay in inlays], counts, axis=0)
    beneath = _tints_beneath(centres, size, limits, samples, nearby, near, rules)
    pixels = _Pixels(centres, size, nearby, changes, *beneath)
    colour, is_spared = (_spread if samples.raises else _held_back)(pixels, samples, near, rules)

    # A row for each pixel of all the inlays, with a byte for each plate and then for its look.
    ends = list(accumulate(inlay.grid.height * inlay.grid.width for inlay in inlays))
    columns = np.zeros((ends[-1], len(rules.plates) + len(PROCESS)), np.uint8)
    columns[numbers] = np.rint(np.hstack((colour, rules.plates.look(colour))) * 255)
    spared = np.zeros(ends[-1], bool)
    spared[numbers] = is_spared
    for inlay, (start, end) in zip(inlays, pairwise([0, *ends]), strict=True):
        is_wanted = np.append(inlay.inks, np.ones(len(PROCESS), bool))
        columns[start:end].compress(is_wanted, axis=1, out=inlay.pixels.reshape(end - start, -1))
        inlay.is_spared.ravel()[:] = spared[start:end]


def _held_back(pixels: _Pixels, samples: EdgeSamples, near: Colour, rules: Rulebook) -> tuple[np.ndarray, np.ndarray]:
    """Give the colour of a keepaway's pixels, and whether to spare each.

    It goes only as far as the ink that carries the outline stays as strong as at the edge.
    """
    holds = rules.key_ink_lost(samples.under.take(pixels.nearby, 0), pixels.least)[:, None] <= FADED
    is_lowered = pixels.changes & (holds | rules.plates.underprint)
    is_spared = np.zeros(len(pixels.centre), bool)
    if near.is_doubtful:  # no one tint leaves both readings as they are
        is_spared = ~is_lowered.any(axis=1) & ((pixels.most - pixels.least > LEAST_STEP) & pixels.changes).any(axis=1)
    lowered = np.minimum(pixels.least, samples.tints.take(pixels.nearby, 0))
    return np.where(is_lowered, lowered, pixels.most), is_spared


def _spread(pixels: _Pixels, samples: EdgeSamples, near: Colour, rules: Rulebook) -> tuple[np.ndarray, np.ndarray]:
    """Give the colour of a spread's pixels, and whether to spare each."""
    most = pixels.most
    at_edge = samples.tints_at(pixels.centre, pixels.nearby)
    colour = np.where(pixels.changes, np.maximum(most, at_edge), most)
    if rules.limits_ink:
        is_held_back = at_edge < samples.under.take(pixels.nearby, 0) - SAME_TINT
        left = np.where(is_held_back, np.minimum(most, at_edge), most)
        colour = most + rules.within_limits(left, left + colour - most, rules.plates.total(at_edge)) - left
    is_on_stock = np.zeros(len(colour), bool)
    if near.stack:
        colour, is_on_stock = _faded(colour, pixels, samples, rules)
    if near.is_doubtful and rules.may_darken:
        # A blended trap need not carry the colour that it lies in, which a RIP may print lighter than we read it.
        weaker = np.minimum(colour, near.readings_at(as_points(pixels.centre), rules.plates)[1])
        colour = np.where(colour > most + SAME_TINT, colour, weaker)
    return colour, is_on_stock & (not rules.may_darken)


def _faded(colour: np.ndarray, pixels: _Pixels, samples: EdgeSamples, rules: Rulebook) -> tuple[np.ndarray, np.ndarray]:
    """Fade a spread where the colour that it lies in is too light to hide it. Tell too where that is bare stock."""
    depth = length_along(pixels.centre - samples.points[pixels.nearby], samples.inward[pixels.nearby])
    hidden = rules.hidden_share(colour, pixels.least, samples.under.take(pixels.nearby, 0))
    # Right at the edge a RIP may give the pixel to the spreading colour, which must keep its ink. Bare stock must
    # get none, so there the pixel is not painted.
    is_at_edge = depth <= COARSE_PIXEL + pixels.size / 2
    is_on_stock = (pixels.least.max(axis=1) <= BARE) & (hidden.min(axis=1) < 1)
    is_faded = ~is_at_edge | (is_on_stock & rules.may_darken)
    colour = colour - (colour - pixels.most) * np.where(is_faded[:, None], 1 - hidden, 0)
    if rules.may_darken:  # the trap is blended, and across its edge it adds none of the colour that it lies in
        is_across = depth < -pixels.size / 2
        colour = np.where(is_across[:, None], np.minimum(colour, samples.far.take(pixels.nearby, 0)), colour)
    return colour, is_on_stock


def _tints_beneath(
    centres: np.ndarray,
    pixel: np.ndarray,
    limits: np.ndarray,
    samples: EdgeSamples,
    nearby: np.ndarray,
    near: Colour,
    rules: Rulebook,
) -> tuple[np.ndarray, np.ndarray]:
    """Find the least and the most of each ink at the corners of each pixel of an inlay, so that no detail loses ink."""
    if near.tints is not None:
        return near.tints, near.tints
    corners = [-1 - 1j, 1 + 1j, -1 + 1j, 1 - 1j] if near.images or not samples.raises else [0]
    inward = samples.inward[nearby]
    on_edge = samples.points[nearby]
    places = []
    # An image's last row may show as a sliver that is too thin to spread, and yet must keep its ink.
    least_depth: np.ndarray | float = 0
    if samples.raises:
        least_depth = THINNEST_PRINTED if near.images else rules.probe_depth(near)
    # A pixel that is well across its edge is painted only beyond a hairline, where the same colour shows again.
    at_edge = length_along(centres - on_edge, inward) > -pixel / 2 - 2 * COARSE_PIXEL
    for corner in corners:
        points = as_complex(np.minimum(as_points(centres + corner * pixel / 2), limits))
        # Across the edge an image goes on unseen, with inks that must not be brought to light.
        depth = length_along(points - on_edge, inward)
        places.append(points + np.where(at_edge, inward * np.maximum(least_depth - depth, 0), 0))
    read = both_readings if near.is_doubtful and not samples.raises else composite
    found = read(near.stack, as_points(np.array(places)), rules.plates).reshape(-1, len(centres), len(rules.plates))
    return found.min(axis=0), found.max(axis=0)
