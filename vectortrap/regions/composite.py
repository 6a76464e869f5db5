"""The tints that a stack of marks prints, with overprint and transparency."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from vectortrap.ink.inks import ALL, Plates
from vectortrap.model.marks import Flat, Group, Mark, SoftMask, Varying
from vectortrap.regions.transparency import (
    CHANGED_MODES,
    additive_luminosity,
    as_in_older_pdf,
    blended,
    composited,
    luminosity,
    union,
)

#: Where to sample a stack that has only flat paints.
ANYWHERE = np.zeros((1, 2))
#: Ghostscript 10.00 puts the greys of a soft mask, other than an image's, through this gamma. Colours it may put
#: through a profile, which makes them at most as dark as a grey of their strongest ink.
_MASK_GAMMA = 2.2


def composite(stack: Sequence[Mark], points: np.ndarray, plates: Plates, other_reading: bool = False) -> np.ndarray:
    """A row of tints for each point. Every mark is taken to cover every point, whatever its shape."""
    compositor = _Compositor(stack, points, plates, other_reading)
    tints, alpha = compositor.paint(stack[0])[:2] if len(stack) == 1 and stack[0].is_plain else compositor.layer(None)
    return np.clip(tints * alpha, 0, 1)


def has_two_readings(stack: Sequence[Mark]) -> bool:
    """Whether RIPs may differ on it by degree. Their tints then lie between `composite`'s two readings."""
    for text in filter(_is_overprinting_text, stack[1:]):
        if not stack[0].is_opaque or any(group.isolated for group in text.groups):
            return True
    return any(
        (blend.mask and blend.mask.luminosity)
        or blend.mode in CHANGED_MODES
        or (mark.overprint and blend.mode != "Normal")
        for mark in stack
        for blend in mark.blends
    )


def _is_overprinting_text(mark: Mark) -> bool:
    """On see-through artwork, in the page or in an isolated group, Ghostscript 10.00 lets it knock out."""
    return mark.overprint and mark.kind == "text"


def paints_greys(mark: Mark) -> bool:
    """Whether a mark in a soft mask gives it tones between black and white, other than an image's."""
    if isinstance(mark.paint, Flat):
        tints = dict(zip(mark.paint.inks, mark.paint.tints, strict=True))
        return any(tints.values()) and tints.get("Black") != 1
    return mark.kind not in ("image", "rim")


class _Compositor:
    def __init__(self, stack: Sequence[Mark], points: np.ndarray, plates: Plates, other_reading: bool) -> None:
        self.stack, self.points, self.plates, self.other_reading = stack, points, plates, other_reading
        self.blank, self.clear = np.zeros((len(points), len(plates))), np.zeros((len(points), 1))
        self.masks: dict[SoftMask, np.ndarray] = {}

    def layer(self, part_of: SoftMask | None) -> tuple[np.ndarray, np.ndarray]:
        return self.group([mark for mark in self.stack if mark.part_of is part_of], 0, self.blank, self.clear, False)

    def group(
        self, marks: list[Mark], depth: int, backdrop: np.ndarray, backdrop_alpha: np.ndarray, knockout: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The group's own tints and opacity, with the backdrop taken out again."""
        runs = groupby(marks, lambda mark: mark.groups[depth] if len(mark.groups) > depth else mark)
        elements = [(element, list(members)) for element, members in runs]
        tints, alpha, own_alpha = backdrop, backdrop_alpha, self.clear
        for element, members in elements[-1:] if knockout else elements:
            kept = None
            if isinstance(element, Group):
                beneath = (self.blank, self.clear) if element.isolated else (tints, alpha)
                over, over_alpha = self.group(members, depth + 1, beneath[0], beneath[1], element.knockout)
            else:
                over, over_alpha, kept = self.paint(element)
                if self.other_reading and _is_overprinting_text(element):
                    kept = kept & (alpha == 1)
            over_alpha = over_alpha * element.blend.alpha
            if element.blend.mask:
                over_alpha = over_alpha * self.mask(element.blend.mask)
            mixed = self.mixed(element.blend.mode, tints, over, kept)
            tints = composited(tints, alpha, over, over_alpha, mixed)
            alpha, own_alpha = union(alpha, over_alpha), union(own_alpha, over_alpha)
        if backdrop_alpha is not self.clear:
            tints = tints + (tints - backdrop) * (backdrop_alpha / np.maximum(own_alpha, 1e-9) - backdrop_alpha)
        return np.clip(tints, 0, 1), own_alpha

    def mixed(self, mode: str, under: np.ndarray, over: np.ndarray, kept: np.ndarray | None) -> np.ndarray:
        if self.other_reading:
            # To the letter of the standard, an ink that overprint lets through is then blended with itself.
            over = over if kept is None else np.where(kept, under, over)
            return as_in_older_pdf(mode, over, blended(mode, under, over))
        mixed = blended(mode, under, over)
        return mixed if kept is None else np.where(kept, under, mixed)

    def paint(self, mark: Mark) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """Its tints, its opacity, and the plates that it leaves as they are."""
        paint = mark.paint
        assert isinstance(paint, Flat | Varying)
        values, alpha = (np.array([paint.tints]), 1.0) if isinstance(paint, Flat) else paint.sample(self.points)
        tints, kept = self.blank.copy(), np.ones(len(self.plates), bool)
        for column, ink in enumerate(paint.inks):
            if ink in self.plates.index:
                plate = np.s_[:] if ink == ALL else np.s_[self.plates.index[ink] : self.plates.index[ink] + 1]
                tints[:, plate], kept[plate] = values[:, column : column + 1], False
        return tints, self.clear + np.reshape(alpha, (-1, 1)), kept if mark.overprint else None

    def mask(self, mask: SoftMask) -> np.ndarray:
        if mask not in self.masks:
            tints, alpha = self.layer(mask)
            value = self.lightness(mask, tints, alpha) if mask.luminosity else alpha
            self.masks[mask] = np.clip(mask.transfer(value), 0, 1) if mask.transfer else value
        return self.masks[mask]

    def lightness(self, mask: SoftMask, tints: np.ndarray, alpha: np.ndarray) -> np.ndarray:
        formula = additive_luminosity if self.other_reading else luminosity
        lightness, backdrop = formula(tints)[:, None], 0.0 if mask.backdrop is None else formula(mask.backdrop)
        if self.other_reading and any(mark.part_of is mask and paints_greys(mark) for mark in self.stack):
            lightness = np.maximum(1 - tints[:, :3].max(axis=1, keepdims=True) - tints[:, 3:4], 0) ** _MASK_GAMMA
        return alpha * lightness + (1 - alpha) * backdrop
