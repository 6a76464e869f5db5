"""The colour of many flat marks that lie on each other, looked up point by point."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.bitmap import runs_of
from vectortrap.geometry.scanlines import WORD, Membership
from vectortrap.model.marks import NORMAL, Blend, Flat, Group, Mark
from vectortrap.plain_data import plain_value
from vectortrap.regions.clipped import clipped_areas

#: Hard edges within a blend are looked for at this many places across it, and no closer than this many points.
_PROBES = 300
_FINEST_PROBE = 0.4
#: In rows: where to look for a colour, from a point that rounding has put outside every step.
_NEARBY = [far * np.array(way) for far in (1, 3, 9) for way in ((0, 1), (0, -1), (1, 0), (-1, 0))]
_BYTE = 8
_CLEAREST = 1e-6


@plain_value
class Step:
    """A flat mark, with any group that holds it alone folded into its own `blend`."""

    mark: Mark
    colour: Flat
    groups: tuple[Group, ...]
    blend: Blend

    @property
    def replaces(self) -> bool:
        """Whether the steps beneath it do not show through."""
        return self.blend == NORMAL or (bool(self.groups) and self.groups[-1].knockout)


class BlendColour:
    def __init__(self, steps: list[Step], least_step: float) -> None:
        self.steps = steps
        self.least_step = least_step
        self.bounds = affine.enclosing([step.mark.bounds for step in steps])
        self.tints = np.array([step.colour.tints for step in steps])
        self.alpha = np.array([step.blend.alpha for step in steps])
        are_alike = not np.ptp(self.tints, axis=0).any() and not np.ptp(self.alpha)
        self._is_one_veil = are_alike and steps[0].blend.mode == "Normal"

    @cached_property
    def areas(self) -> np.ndarray:
        return clipped_areas([step.mark for step in self.steps], self.bounds)

    @cached_property
    def _membership(self) -> Membership:
        return Membership(self.areas)

    def sample(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        if not self.steps[0].replaces:
            return self._piled(points)
        top = self._membership.topmost(points)
        for step in _NEARBY:
            if len(lost := np.flatnonzero(top < 0)):
                top[lost] = self._membership.topmost(points[lost] + step * self._membership.pitch)
        return self.tints[top], self.alpha[top]

    @cached_property
    def _tables(self) -> tuple[np.ndarray, np.ndarray]:
        """Give the share of each ink that some steps let through, and the tint that they add.

        Both are by eight steps, by the byte that says which of those cover a point, and by ink.
        """
        count = math.ceil(len(self.steps) / WORD) * WORD
        padding = ((0, count - len(self.steps)), (0, 0))
        alpha = np.pad(self.alpha[:, None].astype(float), padding)
        tints = np.pad(self.tints.astype(float), padding)
        hiding = tints if self.steps[0].blend.mode == "Multiply" else np.ones_like(tints)
        step_keeps, step_adds = (
            each.reshape(-1, _BYTE, tints.shape[1]) for each in (1 - alpha * hiding, alpha * tints)
        )

        kept = np.ones((count // _BYTE, 2**_BYTE, tints.shape[1]), np.float32)
        added = np.zeros_like(kept)
        for bit in range(_BYTE):
            has_step = np.arange(2**_BYTE) & (1 << bit) != 0
            kept[:, has_step] *= step_keeps[:, bit, None]
            added[:, has_step] *= step_keeps[:, bit, None]
            added[:, has_step] += step_adds[:, bit, None]
        return kept, added

    def _piled(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        """Give the tints and the opacity of see-through steps. Each word of bits says which of them cover a point."""
        words = self._membership.at(points)
        shape = (len(points), self.tints.shape[1])
        if self._is_one_veil:
            layers = sum(np.bitwise_count(bits).astype(int) for bits in words)
            return np.broadcast_to(self.tints[0], shape), 1 - (1 - self.alpha[0]) ** layers
        keeps, adds = self._tables
        kept = np.ones(shape, np.float32)
        added = np.zeros_like(kept)
        for word, bits in enumerate(words):
            for first in range(0, WORD, _BYTE) if bits.any() else ():
                row = ((word * WORD + first) // _BYTE, (bits >> first) % 2**_BYTE)
                kept *= keeps[row]
                added = added * keeps[row] + adds[row]
        if self.steps[0].blend.mode == "Multiply":
            return added.astype(float), 1.0
        alpha = 1 - kept[:, 0].astype(float)
        return added / np.maximum(alpha, _CLEAREST)[:, None], alpha

    def steep(self, _slope: float) -> np.ndarray:
        return self._hard_edges

    @cached_property
    def _hard_edges(self) -> np.ndarray:
        """Boxes round the places where many steps end together."""
        left, bottom, right, top = self.bounds
        size = max(_FINEST_PROBE, max(right - left, top - bottom) / _PROBES)
        x, y = np.meshgrid(np.arange(left, right + size, size), np.arange(bottom, top + size, size))
        points = np.column_stack((x.ravel(), y.ravel()))
        if self.steps[0].replaces:
            step = self._membership.topmost(points)
            tints = self.tints[step]
            alpha = self.alpha[step]
            inside = step >= 0
        else:
            tints, opacity = self._piled(points)
            inside = np.ones(len(points), bool)
            alpha = np.broadcast_to(opacity, len(points))
        # Against a ground that is not known here, less opacity is more of some ink.
        values = np.column_stack((tints * alpha[:, None], 1 - alpha)).reshape(*x.shape, -1)
        values[~inside.reshape(x.shape)] = np.nan
        hard = np.zeros(x.shape, bool)
        for own, marks in ((values, hard), (values.transpose(1, 0, 2), hard.T)):
            change = np.diff(own, axis=0)
            marks[:-1] |= np.minimum(change.max(axis=2), -change.min(axis=2)) >= 2 * self.least_step
        row, first, last = runs_of(hard)
        return np.asarray(shapely.box(x[0, first], y[row, 0], x[0, last - 1] + size, y[row, 0] + size))
