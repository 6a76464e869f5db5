"""The tints that a stack of marks prints, with overprint and transparency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from vectortrap.ink.inks import ALL, Plates
from vectortrap.kernels.sampling import composited
from vectortrap.model.marks import Flat, Group, Mark, Paint, SoftMask, Varying
from vectortrap.regions.colours.transparency import (
    additive_luminosity,
    as_in_older_pdf,
    blended,
    luminosity,
    union,
)
from vectortrap.rips.degrees import (
    darkest_painted_mask,
    has_two_readings,
    is_faint_pile,
    is_gradient_without_ink,
    may_knock_out,
    paints_greys,
    rounded_down,
)

#: Where to sample a stack that has only flat paints.
ANYWHERE = np.zeros((1, 2))
#: Two readings of a tint that differ by no more than this are one.
SAME_READING = 0.01
_CLEAREST = 1e-9
#: The tints of each paint by point and plate, its opacity, and the plates that it leaves out.
_Sampled = dict[Paint, tuple[np.ndarray, np.ndarray, np.ndarray]]


def composite(stack: Sequence[Mark], points: np.ndarray, plates: Plates) -> np.ndarray:
    """Give a row of tints for each point (ISO 32000-1, 11.4.8). Every mark is taken to cover every point."""
    return _reading(stack, points, plates, {}, other_reading=False)


def both_readings(stack: Sequence[Mark], points: np.ndarray, plates: Plates) -> np.ndarray:
    """Give the tints by reading, point and plate. The first reading is that of `composite`.

    Where RIPs differ by degree, their tints lie between the two. If a glyph perhaps covers the points, they are instead
    without it and with it.
    """
    sampled: _Sampled = {}
    usual = _reading(stack, points, plates, sampled, other_reading=False)
    other = _reading(stack, points, plates, sampled, other_reading=True) if may_differ(stack) else usual
    return np.array([usual, other])


def may_differ(stack: Sequence[Mark]) -> bool:
    """Tell whether a stack's two readings may differ."""
    return has_two_readings(stack) or any(mark.kind == "glyph box" for mark in stack)


def _reading(
    stack: Sequence[Mark], points: np.ndarray, plates: Plates, sampled: _Sampled, other_reading: bool
) -> np.ndarray:
    if any(mark.kind == "glyph box" for mark in stack):
        stack = [mark for mark in stack if other_reading or mark.kind != "glyph box"]
        other_reading = False
    if any(map(is_gradient_without_ink, stack)):
        stack = [
            replace(mark, overprint=False) if is_gradient_without_ink(mark) else mark
            for mark in stack
            if other_reading or not is_gradient_without_ink(mark)
        ]
    compositor = _Compositor(stack, points, plates, sampled, other_reading)
    is_simple = len(stack) == 1 and stack[0].is_plain and not compositor.rounds_down
    tints, alpha = compositor.paint(stack[0])[:2] if is_simple else compositor.layer(None)
    result = np.multiply(tints, alpha, out=np.empty((len(points), len(plates))))
    return np.clip(result, 0, 1, out=result)


class _Compositor:
    """Each of its arrays has a row for each point, or just one row if that holds at them all."""

    def __init__(
        self, stack: Sequence[Mark], points: np.ndarray, plates: Plates, sampled: _Sampled, other_reading: bool
    ) -> None:
        self.sampled = sampled
        self.stack = stack
        self.points = points
        self.plates = plates
        self.other_reading = other_reading
        self.blank = np.zeros((1, len(plates)))
        self.clear = np.zeros((1, 1))
        self.rounds_down = other_reading and is_faint_pile(stack)
        self.masks: dict[SoftMask, np.ndarray] = {}

    def layer(self, part_of: SoftMask | None) -> tuple[np.ndarray, np.ndarray]:
        return self.group([mark for mark in self.stack if mark.part_of is part_of], 0, self.blank, self.clear, False)

    def group(
        self, marks: list[Mark], depth: int, backdrop: np.ndarray, backdrop_alpha: np.ndarray, knockout: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """Composite a group (ISO 32000-1, 11.4.8).

        Returns its own tints and opacity, with the backdrop taken out again.
        """
        runs = groupby(marks, lambda mark: mark.groups[depth] if len(mark.groups) > depth else mark)
        elements = [(element, list(members)) for element, members in runs]
        tints = backdrop
        alpha = backdrop_alpha
        own_alpha = self.clear
        for element, members in elements[-1:] if knockout else elements:
            kept = None
            if isinstance(element, Group):
                beneath = (self.blank, self.clear) if element.isolated else (tints, alpha)
                over, over_alpha = self.group(members, depth + 1, beneath[0], beneath[1], element.knockout)
            else:
                over, over_alpha, kept = self.paint(element)
                over = rounded_down(element, over) if self.rounds_down else over
            if element.blend.alpha != 1:
                over_alpha = over_alpha * element.blend.alpha
            if element.blend.mask:
                over_alpha = over_alpha * self.mask(element.blend.mask)
            if alpha is self.clear:  # with nothing beneath it, it is as it is
                tints = over
                alpha = own_alpha = over_alpha
                continue
            # ISO 32000-1, 11.7.4.3: an ink that overprint lets through is then blended with itself.
            blends_kept = kept is not None and element.blend.mode != "Normal" and not self.other_reading
            over = np.where(kept, tints * alpha, over) if kept is not None and blends_kept else over
            mixed = self.mixed(element.blend.mode, tints, over, None if blends_kept else kept)
            tints = composited(tints, alpha, over, over_alpha, mixed)
            alpha = union(alpha, over_alpha)
            own_alpha = alpha if backdrop_alpha is self.clear else union(own_alpha, over_alpha)
        if backdrop_alpha is not self.clear:
            tints = tints + (tints - backdrop) * (backdrop_alpha / np.maximum(own_alpha, _CLEAREST) - backdrop_alpha)
        return tints.clip(0, 1), own_alpha

    def mixed(self, mode: str, under: np.ndarray, over: np.ndarray, kept: np.ndarray | None) -> np.ndarray:
        mixed = blended(mode, under, over)
        mixed = as_in_older_pdf(mode, over, mixed) if self.other_reading else mixed
        return mixed if kept is None else np.where(kept, under, mixed)

    def paint(self, mark: Mark) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """Give a mark's tints, its opacity, and the plates that it overprints (ISO 32000-1, 8.6.7)."""
        if mark.paint not in self.sampled:
            self.sampled[mark.paint] = self.on_plates(mark.paint)
        tints, alpha, left_out = self.sampled[mark.paint]
        # Traps are made for the first reading, so that is the one with the most gaps to close.
        overprints = mark.overprint and (self.other_reading or not may_knock_out(mark))
        return tints, alpha, left_out if overprints else None

    def on_plates(self, paint: Paint) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        assert isinstance(paint, Flat | Varying)
        values, opacity = (np.array([paint.tints]), 1.0) if isinstance(paint, Flat) else paint.sample(self.points)
        alpha = np.asarray(opacity, float).reshape(-1, 1)
        if paint.inks == self.plates.names and ALL not in paint.inks:
            return np.asarray(values, float), alpha, np.zeros(len(self.plates), bool)
        tints = np.zeros((len(values), len(self.plates)))
        left_out = np.ones(len(self.plates), bool)
        for column, ink in enumerate(paint.inks):
            if ink in self.plates.index:
                plate = np.s_[:] if ink == ALL else np.s_[self.plates.index[ink] : self.plates.index[ink] + 1]
                tints[:, plate] = values[:, column : column + 1]
                left_out[plate] = False
        return tints, alpha, left_out

    def mask(self, mask: SoftMask) -> np.ndarray:
        if mask not in self.masks:
            tints, alpha = self.layer(mask)
            value = self.lightness(mask, tints, alpha) if mask.luminosity else alpha
            self.masks[mask] = np.clip(mask.transfer(value), 0, 1) if mask.transfer else value
        return self.masks[mask]

    def lightness(self, mask: SoftMask, tints: np.ndarray, alpha: np.ndarray) -> np.ndarray:
        formula = additive_luminosity if self.other_reading else luminosity
        lightness = formula(tints)[:, None]
        backdrop = 0.0 if mask.backdrop is None else formula(mask.backdrop)
        if self.other_reading and any(mark.part_of is mask and paints_greys(mark) for mark in self.stack):
            lightness = np.minimum(lightness, darkest_painted_mask(tints))
        return alpha * lightness + (1 - alpha) * backdrop
