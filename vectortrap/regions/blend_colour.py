"""The colour of many flat marks that lie on each other, looked up point by point."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.bitmap import runs_of
from vectortrap.geometry.scanlines import WORD, Membership
from vectortrap.model.marks import NORMAL, Blend, Flat, Group, Mark
from vectortrap.regions.clipped import clipped_areas

#: Hard edges within a blend are looked for at this many places across it, and no closer than this many points.
_PROBES, _FINEST_PROBE = 300, 0.4
#: In rows: where to look for a colour, from a point that rounding has put outside every step.
_NEARBY = [far * np.array(way) for far in (1, 3, 9) for way in ((0, 1), (0, -1), (1, 0), (-1, 0))]


@dataclass(frozen=True, slots=True)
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
        self.steps, self.least_step = steps, least_step
        self.bounds = affine.enclosing([step.mark.bounds for step in steps])
        self.tints = np.array([step.colour.tints for step in steps])
        self.alpha = np.array([step.blend.alpha for step in steps])
        self._is_one_veil = (
            steps[0].blend.mode == "Normal" and not np.ptp(self.tints, axis=0).any() and not np.ptp(self.alpha)
        )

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
    def _tables(self) -> np.ndarray:
        """For each eight steps and each choice among them: what they let through, ink by ink, and what they add."""
        count, inks = -(-len(self.steps) // WORD) * WORD, self.tints.shape[1]
        alpha, tints = np.zeros((count, 1)), np.zeros((count, inks))
        alpha[: len(self.steps), 0], tints[: len(self.steps)] = self.alpha, self.tints
        multiplies = self.steps[0].blend.mode == "Multiply"
        kept, added = (
            each.reshape(-1, 8, inks) for each in (1 - alpha * (tints if multiplies else 1 + 0 * tints), alpha * tints)
        )
        tables = np.zeros((count // 8, 256, 2, inks), np.float32)
        tables[:, :, 0] = 1
        for bit in range(8):
            with_it = np.arange(256) >> bit & 1 == 1
            tables[:, with_it] *= kept[:, bit, None, None]
            tables[:, with_it, 1] += added[:, bit, None]
        return tables

    def _piled(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        if self._is_one_veil:
            layers = sum(np.bitwise_count(bits).astype(int) for bits in self._membership.at(points))
            return np.broadcast_to(self.tints[0], (len(points), self.tints.shape[1])), 1 - (1 - self.alpha[0]) ** layers
        pile = np.zeros((len(points), *self._tables.shape[2:]), np.float32)
        pile[:, 0] = 1
        for word, bits in enumerate(self._membership.at(points)):
            for byte in range(WORD // 8) if bits.any() else ():
                own = self._tables[word * WORD // 8 + byte, bits >> 8 * byte & 255]
                pile *= own[:, :1]
                pile[:, 1] += own[:, 1]
        if self.steps[0].blend.mode == "Multiply":
            return pile[:, 1].astype(float), 1.0
        alpha = 1 - pile[:, 0, 0].astype(float)
        return pile[:, 1] / np.maximum(alpha, 1e-6)[:, None], alpha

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
            tints, alpha, inside = self.tints[step], self.alpha[step], step >= 0
        else:
            (tints, opacity), inside = self._piled(points), np.ones(len(points), bool)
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
