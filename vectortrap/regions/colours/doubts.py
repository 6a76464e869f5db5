"""Find the plates on which the tints of a stack of marks are not certain. Its other plates can still be trapped."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from vectortrap.geometry import affine
from vectortrap.ink.inks import ALL, PROCESS, Plates
from vectortrap.model.marks import (
    INK_MAKING_MODES,
    GlyphBox,
    Guess,
    Mark,
    OwnColour,
    Patterned,
    Unknown,
    Varying,
    inks_laid,
)
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.composite import ANYWHERE, SAME_READING, both_readings
from vectortrap.rips.degrees import has_two_readings
from vectortrap.rips.quirks import Rip

#: The readings of a colour that varies are compared at this many points across it, and as many up it.
_PROBES = 32


@plain_data
class Doubt:
    """The `plates` on which a colour's tints are not certain, and the `reason`, in the words of the report."""

    reason: str
    plates: np.ndarray
    #: Equal for two colours that have the same tints on those plates, whatever they are.
    source: Hashable
    #: Whether RGB is the only cause. The colour then has our estimate on those plates, and otherwise no ink.
    is_estimate: bool = False
    #: The mark whose RGB alone makes the process plates, where it is opaque.
    rgb_mark: Mark | None = None
    #: Whether all the RGB is see-through, which means that the page has transparency.
    is_see_through: bool = False
    #: The glyph that perhaps covers the place, if that is the only cause. The colour's two readings are then without
    #: it and with it, and no plate is left out.
    glyph: GlyphBox | None = None
    #: Whether that glyph can be shown again to paint a trap, and each of the two readings is certain.
    is_shown_again: bool = False
    #: With a glyph: the marks that show, of which the glyph has the kind `glyph box`.
    marks: tuple[Mark, ...] = ()

    @property
    def has_trapped_outline(self) -> bool:
        """Whether there is a glyph, and its own outline is trapped apart."""
        return self.glyph is not None and self.glyph.is_trapped

    @property
    def own_colour(self) -> OwnColour | None:
        return _own_colour(self.rgb_mark) if self.rgb_mark else None


def _own_colour(mark: Mark) -> OwnColour | None:
    return mark.paint.own if isinstance(mark.paint, Guess) else None


def doubt_in(stack: Sequence[Mark], plates: Plates, rip: Rip) -> Doubt | None:
    """Find the plates that are in doubt.

    `stack` is what shows at a place, from the bottom up. Returns None if all its tints are certain.
    """
    by_rip = dict(rip.doubts(with_estimates(stack)))
    unknown = [m for m in stack if isinstance(m.paint, Unknown)]
    if not (by_rip or unknown):
        return None
    if not by_rip and (doubt := _doubt_of_glyph(stack, plates)):
        return doubt
    unsure = _unsure_plates(stack, plates) | _columns(set().union(*by_rip.values()), plates)
    if by_rip and any(map(_makes_ink, stack)):
        unsure[: len(PROCESS)] = True
    if not unsure.any():
        return None
    unreadable = [mark for mark in unknown if not _own_colour(mark)]
    reasons = [mark.paint.reason for mark in unreadable or unknown if isinstance(mark.paint, Unknown)]
    causes = [mark for mark in stack if not _only_overprints(mark) or (_named_plates(mark, plates) & unsure).any()]
    is_estimate = not (by_rip or unreadable)
    return Doubt(
        reason=reasons[0] if unreadable or not by_rip else next(iter(by_rip)),
        plates=unsure,
        source=_styles(causes),
        is_estimate=is_estimate,
        rgb_mark=causes[-1] if is_estimate and _covers_in_rgb(causes[-1]) and unsure[: len(PROCESS)].all() else None,
        is_see_through=not any(mark.is_opaque for mark in unknown),
    )


def _doubt_of_glyph(stack: Sequence[Mark], plates: Plates) -> Doubt | None:
    """Describe the doubt if only one text is unknown, and every reading lies between those without it and with it."""
    unknown = [mark for mark in stack if isinstance(mark.paint, Unknown)]
    glyph = unknown[0].paint
    styles = {(mark.paint, mark.blend, mark.groups, mark.overprint) for mark in unknown}
    if len(styles) > 1 or not isinstance(glyph, GlyphBox):
        return None
    known = with_estimates(stack)
    is_certain = True
    if has_two_readings(known):
        if any(isinstance(mark.paint, Patterned) for mark in known):
            return None
        usual, others = readings_with_glyph(known, _probes(known), plates)
        if np.abs(others - np.clip(others, usual.min(axis=0), usual.max(axis=0))).max() > SAME_READING:
            return None
        is_certain = bool(np.abs(others - usual).max() <= SAME_READING)
    is_shown = glyph.is_trapped and is_certain
    return Doubt(
        glyph.reason,
        np.zeros(len(plates), bool),
        (glyph, is_shown, None if is_certain else _styles(known)),
        glyph=glyph,
        is_shown_again=is_shown,
        marks=known,
    )


def readings_with_glyph(stack: Sequence[Mark], points: np.ndarray, plates: Plates) -> np.ndarray:
    """Give the tints of a stack that a glyph perhaps covers: by reading, without and with it, point and plate."""
    both = [mark for mark in stack if mark.kind != "glyph box"], [replace(mark, kind="text") for mark in stack]
    return np.stack([both_readings(each, points, plates) for each in both], axis=1)


def _probes(stack: Sequence[Mark]) -> np.ndarray:
    """Give points all over the part of the page in which these marks vary together."""
    if not (varying := [mark.bounds for mark in stack if isinstance(mark.paint, Varying)]):
        return ANYWHERE
    left, bottom, right, top = reduce(affine.overlap, varying)
    return np.mgrid[left : right : _PROBES * 1j, bottom : top : _PROBES * 1j].reshape(2, -1).T


def _styles(marks: Iterable[Mark]) -> Hashable:
    return tuple((mark.paint, mark.overprint, mark.blend, mark.groups, mark.kind) for mark in marks)


def with_estimates(stack: Sequence[Mark]) -> tuple[Mark, ...]:
    """Give the marks with our estimate in the place of RGB, and without those of which nothing is known.

    The boxes of two letters overlap, but the letters do not. So only the last such box is kept.
    """
    last_box = next((mark for mark in reversed(stack) if isinstance(mark.paint, GlyphBox)), None)
    known = []
    for mark in stack:
        if own := _own_colour(mark):
            known.append(replace(mark, paint=own.estimate))
        elif mark is last_box and isinstance(mark.paint, GlyphBox) and mark.paint.colour:
            known.append(replace(mark, paint=mark.paint.colour, kind="glyph box"))
        elif not isinstance(mark.paint, Unknown):
            known.append(mark)
    return tuple(known)


def _columns(inks: Iterable[str], plates: Plates) -> np.ndarray:
    inks = list(inks)
    return np.isin(plates.names, inks) | (ALL in inks)


def _named_plates(mark: Mark, plates: Plates) -> np.ndarray:
    is_anything = isinstance(mark.paint, Unknown) and not mark.paint.inks
    if _own_colour(mark):
        return _columns(PROCESS, plates)
    return _columns([ALL] if is_anything else mark.paint.inks, plates)


def _only_overprints(mark: Mark) -> bool:
    """Tell whether it leaves the plates that it does not name as they are.

    Most blend modes blend those with themselves.
    """
    return mark.overprint and all(blend.mode in ("Normal", "Darken") for blend in mark.blends)


def _makes_ink(mark: Mark) -> bool:
    return any(blend.mode in INK_MAKING_MODES for blend in mark.blends)


def _unsure_plates(stack: Sequence[Mark], plates: Plates) -> np.ndarray:
    """Follow the stack upward. An unknown mark unsettles its own inks, and all that it may knock out."""
    unsure, laid = np.zeros((2, len(plates)), bool)
    in_unknown_mask = any(mark.part_of and isinstance(mark.paint, Unknown) for mark in stack)
    for mark in (mark for mark in stack if mark.part_of is None):
        named = _named_plates(mark, plates)
        is_unknown = isinstance(mark.paint, Unknown)
        if _own_colour(mark) and not in_unknown_mask:
            unsure |= named
        elif is_unknown or (in_unknown_mask and not mark.is_plain):
            unsure |= named if mark.overprint and mark.is_plain else named | laid
        elif mark.is_opaque:
            unsure &= ~named
        if _makes_ink(mark) and unsure.any():
            unsure[: len(PROCESS)] = True
        laid |= named if is_unknown or _makes_ink(mark) else _columns(inks_laid(mark.paint), plates)
    return unsure


def _covers_in_rgb(mark: Mark) -> bool:
    return bool(_own_colour(mark)) and mark.is_plain and mark.kind != "rim"
