"""Shapes of one colour as a scanner meets them: runs of ink along upright scan lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.symbol import Gauge
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_complex, as_points, components, expand, groups
from vectortrap.geometry.bitmap import extreme_nearby, runs_of
from vectortrap.geometry.polygons import polygon_parts
from vectortrap.geometry.scanlines import Segments
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.plain_data import plain_data

#: No window is drawn with more scan lines, or more pixels along them.
_MOST_LINES = 3000
#: This share of the widths may be slivers, which are no narrowest bar.
_SLIVERS = 0.08
#: A code is made of separate dots if this share of its runs are the narrowest, with spaces under this share of them.
_DOTTED = 0.8
#: In modules: edges, and widths, that differ by less than this are the same but for a picture's pixels.
_SAME_EDGE = 0.45
_SAME_WIDTH = 0.55
#: In points: what scan lines measure alike may still differ by this much.
_ROUNDING = 1e-6


def _outlines(areas: Sequence[Geometry]) -> Segments:
    return Segments.of(shapely.orient_polygons(polygon_parts(np.array(areas, object))[0]))


def upright_box(area: Geometry, turn: complex) -> Box:
    """Give the bounds of an area as seen with `turn` pointing to the right."""
    return affine.box_round(as_points(as_complex(shapely.get_coordinates(area)) / turn))


@plain_data
class Silhouette:
    """Coats of areas, from the bottom up, each of which inks or clears. Areas may overlap, and are never united."""

    coats: tuple[tuple[Segments, bool], ...] = ()

    def with_ink(self, areas: Sequence[Geometry]) -> Silhouette:
        return Silhouette((*self.coats, (_outlines(areas), True)))

    def without(self, areas: Sequence[Geometry]) -> Silhouette:
        return Silhouette((*self.coats, (_outlines(areas), False)))

    def holes_in(self, ground: Geometry) -> Silhouette:
        """Give what it leaves of a ground."""
        return Silhouette(((_outlines([ground]), True), *((outlines, not inks) for outlines, inks in self.coats)))

    def drawn(self, window: Geometry, turn: complex, pitch: float) -> Drawing:
        left, bottom, right, top = upright_box(window, turn)
        pitch = max(pitch, max(right - left, top - bottom) / _MOST_LINES)
        lines = int((top - bottom) / pitch) + 1
        crossings = []
        for number, (outlines, _) in enumerate(self.coats):
            upright = Segments(outlines.start / turn, outlines.end / turn, outlines.area)
            entering = np.where(upright.end.imag < upright.start.imag, 1, -1)
            # Each line is scanned twice, so that it cannot slip between two modules that are meant to abut.
            for shift in (-TOUCHING / 2, TOUCHING / 2):
                segment, line, x = upright.crossings(bottom + shift, pitch, lines)
                crossings.append((line, np.clip(x, left, right), entering[segment], np.full(len(x), number)))
        line, x, change, coat = map(np.concatenate, zip(*crossings, strict=True))
        order = np.argsort(line * (right - left + 1) + x)
        change = change[order]
        coat = coat[order]
        is_inked = np.zeros(len(order), bool)
        for number, (_, inks) in enumerate(self.coats):
            is_inked[np.cumsum(np.where(coat == number, change, 0)) > 0] = inks
        edges = order[np.diff(is_inked, prepend=False)]
        return Drawing(turn, bottom, pitch, line[edges[::2]], x[edges[::2]], x[edges[1::2]]).without_slivers()


@plain_data
class Drawing:
    """Runs of ink, in order. Lengths are in points, and `turn` takes x + iy from here to the page."""

    turn: complex
    #: Line 0 lies half a `pitch` above `bottom`.
    bottom: float
    pitch: float
    line: np.ndarray
    left: np.ndarray
    right: np.ndarray

    def __len__(self) -> int:
        return len(self.line)

    @property
    def y(self) -> np.ndarray:
        return np.asarray(self.bottom + (self.line + 0.5) * self.pitch)

    @property
    def box(self) -> Box:
        return self.left.min(), self.y[0] - self.pitch / 2, self.right.max(), self.y[-1] + self.pitch / 2

    def only(self, chosen: np.ndarray) -> Drawing:
        return replace(self, line=self.line[chosen], left=self.left[chosen], right=self.right[chosen])

    def within(self, box: Box) -> Drawing:
        """Keep what lies in a box."""
        left, bottom, right, top = box
        cut = replace(self, left=np.maximum(self.left, left), right=np.minimum(self.right, right))
        return cut.only((cut.right - cut.left > TOUCHING) & (self.y >= bottom) & (self.y <= top))

    def meeting(self, box: Box) -> Drawing:
        """Keep the whole of each run that reaches into a box."""
        left, bottom, right, top = box
        return self.only((self.right > left) & (self.left < right) & (self.y >= bottom) & (self.y <= top))

    def without_slivers(self) -> Drawing:
        """Join the runs that are meant to abut, and drop those that are too thin to print."""
        if not len(self):
            return self
        is_apart = (np.diff(self.line) > 0) | (self.left[1:] - self.right[:-1] > TOUCHING)
        joined = replace(self.only(np.append(True, is_apart)), right=self.right[np.append(is_apart, True)])
        return joined.only(joined.right - joined.left > TOUCHING)

    @property
    def inked_area(self) -> float:
        return float((self.right - self.left).sum() * self.pitch)

    def widened(self, gain: float) -> Drawing:
        return replace(self, left=self.left - gain / 2, right=self.right + gain / 2).without_slivers()

    def fattened(self, gain: float) -> Drawing:
        """Make the ink so many points wider and taller, as a press does. Below 0 it gets thinner."""
        reach = round(abs(gain) / 2 / self.pitch)
        ink = extreme_nearby(np.pad(self.pixels(), reach), reach, np.maximum if gain > 0 else np.minimum)
        line, first, last = runs_of(ink)
        left = self.left.min() - reach * self.pitch
        bottom = self.bottom + (self.line[0] - reach) * self.pitch
        return Drawing(self.turn, bottom, self.pitch, line, left + first * self.pitch, left + last * self.pitch)

    def pixels(self) -> np.ndarray:
        """Give the ink in its `box`, with the lowest line first. A pixel is a `pitch` each way."""
        first, last = np.rint((np.array([self.left, self.right]) - self.left.min()) / self.pitch).astype(int)
        changes = np.zeros((self.line[-1] - self.line[0] + 1, last.max() + 1), np.int8)
        np.add.at(changes, (self.line - self.line[0], first), 1)
        np.add.at(changes, (self.line - self.line[0], last), -1)
        return np.asarray(changes.cumsum(axis=1, dtype=np.int8) > 0)

    def gauge(self) -> Gauge | None:
        """Measure the narrowest bars and spaces. None if no line crosses two bars."""
        if not len(self):
            return None
        # Round modules have their true width only on the lines that hold the most ink.
        ink = np.bincount(self.line, self.right - self.left)
        changes = np.abs(np.diff(ink, prepend=-1)) > _ROUNDING
        levels = np.pad(ink[changes], 1)
        is_fullest = (levels[1:-1] > np.maximum(levels[:-2], levels[2:]))[np.cumsum(changes) - 1]
        # A line along the border of two rows meets slivers of both.
        count = np.pad(np.bincount(self.line), 1)
        is_steady = (count[1:-1] == count[:-2]) & (count[1:-1] == count[2:])
        runs = self.only(is_steady[self.line])
        dots = self.only((is_fullest & is_steady)[self.line])._narrowest()
        return dots if dots and dots.is_dotted else runs._narrowest()

    def _narrowest(self) -> Gauge | None:
        bars = self.right - self.left
        spaces = (self.left[1:] - self.right[:-1])[np.diff(self.line) == 0]
        spaces = spaces[spaces > 0]
        if not len(spaces):
            return None
        least = [np.quantile(widths, _SLIVERS, method="lower") for widths in (bars, spaces)]
        slack = sum(least) / 2 * _SAME_WIDTH
        narrow_bars = bars[np.abs(bars - least[0]) <= slack]
        narrow_spaces = spaces[np.abs(spaces - least[1]) <= slack]
        bar = float(narrow_bars.mean())
        space = float(narrow_spaces.mean())
        if len(narrow_bars) > _DOTTED * len(bars) and space < _DOTTED * bar:
            return Gauge(bar, space, bar + space, is_dotted=True)
        return Gauge(bar, space, (bar + space) / 2)

    def bars(self, module: float) -> np.ndarray:
        """Stack the runs that have the same edges into boxes. Each has the width of the line through its middle."""
        if not len(self):
            return np.zeros((0, 4))
        slack = _SAME_EDGE * module
        span = np.ptp(self.left) + 2 * module
        place = self.line * span + self.left
        above = np.minimum(np.searchsorted(place, place + span - slack), len(self) - 1)
        goes_on = (np.abs(place[above] - place - span) <= slack) & (np.abs(self.right[above] - self.right) <= slack)
        stacks = groups(components(len(self), np.flatnonzero(goes_on), above[goes_on]))
        lowest, middle, highest = np.array([(runs[0], runs[len(runs) // 2], runs[-1]) for runs in stacks]).T
        y = self.y
        half = self.pitch / 2
        return np.column_stack((self.left[middle], y[lowest] - half, self.right[middle], y[highest] + half))

    def of_bars(self, bars: np.ndarray, height: float) -> Drawing:
        """Draw a row of bars, given as boxes in order, all equally tall."""
        lines = int(height / self.pitch) + 1
        line, bar = expand(np.full(lines, len(bars)))
        middle = np.median(bars[:, 1] + bars[:, 3]) / 2
        return Drawing(self.turn, middle - lines * self.pitch / 2, self.pitch, line, bars[bar, 0], bars[bar, 2])
