"""Axial and radial shadings. A hard stop splits one in two, so that the stop is an edge like any other."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.bitmap import runs_of
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.ink.functions import Function
from vectortrap.kernels.sampling import along_ramp
from vectortrap.pdf.objects import listed, numbers
from vectortrap.plain_data import plain_data

_RAMP_STEPS = 1024
_HARD_STOP = 0.15
_MOST_STOPS = 200


@plain_data
class Ramp:
    """A gradient's colours between two hard stops: rising positions from 0 to 1, and a row of tints at each."""

    positions: np.ndarray
    table: np.ndarray

    @cached_property
    def most(self) -> tuple[float, ...]:
        return tuple(self.table.max(axis=0).tolist())

    @cached_property
    def trade(self) -> np.ndarray:
        """How much one ink rises and another falls, from each position to the next."""
        change = np.diff(self.table, axis=0)
        return np.asarray(np.minimum(change.max(axis=1), -change.min(axis=1)))


def ramps_of(colour: Function, first: float, last: float) -> list[Ramp]:
    """Sample a gradient's function between its hard stops."""

    def tints(positions: np.ndarray) -> np.ndarray:
        return colour(first + positions[:, None] * (last - first))

    positions = np.clip(np.linspace(0, 1, _RAMP_STEPS + 1), 1e-6, 1 - 1e-6)
    table = tints(positions)
    stops = np.flatnonzero(np.abs(np.diff(table, axis=0)).max(axis=1, initial=0) > _HARD_STOP)[:_MOST_STOPS]
    positions[[0, -1]] = 0, 1
    cuts = [0.0]
    for stop in stops:
        fine = np.linspace(positions[stop], positions[stop + 1], 65)
        cuts.append(fine[np.abs(np.diff(tints(fine), axis=0)).max(axis=1).argmax() + 1])
    parts = zip(pairwise([*cuts, 1.0]), np.split(positions, stops + 1), np.split(table, stops + 1), strict=True)
    return [
        Ramp(np.r_[start, own, end], np.ascontiguousarray(np.pad(rows, ((1, 1), (0, 0)), "edge"), float))
        for (start, end), own, rows in parts
    ]


@plain_data
class Band:
    """The part of a gradient from `start` to `end`, which has no hard stop."""

    geometry: _Axial | _Radial
    matrix: Matrix
    start: float
    end: float
    ramp: Ramp
    #: Whether the band paints all of the page that matters.
    is_everywhere: bool

    def tints(self, points: np.ndarray) -> np.ndarray:
        """Give the tints at points of the shading's own space."""
        position = np.ascontiguousarray(self.geometry.position(points, self.end))
        return along_ramp(position, self.ramp.positions, self.ramp.table)

    def position(self, points: np.ndarray) -> np.ndarray:
        """Give how far along the whole gradient each point lies, kept clear of this band's hard stops."""
        return np.clip(self.geometry.position(points, self.end), self.ramp.positions[1], self.ramp.positions[-2])

    def area(self) -> Geometry:
        return self._on_page(self.start, self.end)

    def steep(self, slope: float) -> list[Geometry]:
        positions = self.ramp.positions
        length = np.maximum(np.diff(positions) * self.geometry.length * affine.magnification(self.matrix), 1e-9)
        _, first, last = runs_of((self.ramp.trade > slope * length)[None])
        return list(map(self._on_page, positions[first], positions[last]))

    def _on_page(self, start: float, end: float) -> Geometry:
        return shapely.transform(self.geometry.swept(start, end), lambda points: affine.apply(self.matrix, points))


def bands_of(obj: Any, ramps: list[Ramp], matrix: Matrix, box: Box) -> list[Band]:
    """Cut a gradient into bands at its hard stops. `box` is the part of the page that matters."""
    coords, extend = numbers(obj.Coords), [bool(flag) for flag in listed(obj.get("/Extend"))] or [False, False]
    view = affine.transformed_box(affine.invert(matrix), affine.padded(box, 1))
    tolerance = FLATNESS / affine.magnification(matrix)
    geometry = _Axial(coords, view) if obj.ShadingType == 2 else _Radial(coords, view, tolerance)
    before, after = geometry.extent()
    stops = [ramp.positions[0] for ramp in ramps[1:]]
    limits = [min(before, 0) if extend[0] else 0, *stops, max(after, 1) if extend[1] else 1]
    return [
        Band(geometry, matrix, start, end, ramp, obj.ShadingType == 2 and start <= before and after <= end)
        for (start, end), ramp in zip(pairwise(limits), ramps, strict=True)
    ]


class _Axial:
    def __init__(self, coords: list[float], view: Box) -> None:
        self.origin = complex(*coords[:2])
        self.axis = complex(*coords[2:4]) - self.origin or 1e-9
        self.length = abs(self.axis)
        corners = np.array([complex(x, y) for x in view[::2] for y in view[1::2]])
        self.view = (corners - self.origin) / self.axis

    def extent(self) -> tuple[float, float]:
        """Give the positions to which the gradient has to be extended."""
        return self.view.real.min(), self.view.real.max()

    def swept(self, start: float, end: float) -> Geometry:
        frame = (self.axis.real, self.axis.imag, -self.axis.imag, self.axis.real, self.origin.real, self.origin.imag)
        band = shapely.box(start, self.view.imag.min(), end, self.view.imag.max())
        return shapely.transform(band, lambda points: affine.apply(frame, points))

    def position(self, points: np.ndarray, _: float) -> np.ndarray:
        along = self.axis / self.length**2
        return (points[:, 0] - self.origin.real) * along.real + (points[:, 1] - self.origin.imag) * along.imag


class _Radial:
    def __init__(self, coords: list[float], view: Box, tolerance: float) -> None:
        x0, y0, self.radius, x1, y1, last_radius = coords
        self.centre, self.drift, self.growth = complex(x0, y0), complex(x1 - x0, y1 - y0), last_radius - self.radius
        self.farthest = max(abs(complex(x, y) - self.centre) for x in view[::2] for y in view[1::2])
        self.tolerance, self.length = tolerance, abs(self.drift) + abs(self.growth)

    def extent(self) -> tuple[float, float]:
        """Give the positions at which the circles shrink to nothing, or have left the view behind."""
        pace = max(abs(abs(self.growth) - abs(self.drift)), 1e-3 * abs(self.drift), 1e-12)
        far = 1 + 1.1 * (self.farthest + self.radius) / pace
        vanishing = -self.radius / self.growth if self.growth else 0
        return (vanishing if self.growth > 0 else -far), (vanishing if self.growth < 0 else far)

    def _disc(self, position: float) -> Geometry:
        centre, radius = self.centre + self.drift * position, max(self.radius + self.growth * position, 1e-9)
        steps = int(np.clip(0.56 * np.sqrt(radius / self.tolerance), 2, 400))
        return shapely.Point(centre.real, centre.imag).buffer(radius, quad_segs=steps)

    def swept(self, start: float, end: float) -> Geometry:
        """Find the area that the circles sweep.

        No circle in between passes through a point that is inside both the first and the last.
        """
        first, last = self._disc(start), self._disc(end)
        hull, untouched = shapely.GeometryCollection([first, last]).convex_hull, first.intersection(last)
        return hull.difference(untouched) if untouched.area > self.tolerance**2 else hull

    def position(self, points: np.ndarray, end: float) -> np.ndarray:
        """Find the last circle through each point, up to `end`."""
        offset = points[:, 0] + 1j * points[:, 1] - self.centre
        a = abs(self.drift) ** 2 - self.growth**2 or -1e-12
        b = (offset * self.drift.conjugate()).real + self.radius * self.growth
        root = np.sqrt(np.maximum(b * b - a * (np.abs(offset) ** 2 - self.radius**2), 0)) / abs(a)
        later, earlier = b / a + root, b / a - root
        exists = self.radius + self.growth * later >= 0
        return np.where(exists & ((later <= end) | (self.radius + self.growth * earlier < 0)), later, earlier)
