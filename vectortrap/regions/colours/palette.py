"""The distinct colours that stacks of marks come to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from operator import attrgetter
from typing import Any

import numpy as np

from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Flat, Group, Guess, Mark, Paint, Patterned, Unknown, Varying, has_ink, inks_laid
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.composite import ANYWHERE, SAME_READING, both_readings, composite, may_differ
from vectortrap.regions.colours.doubts import Doubt, doubt_in, with_estimates
from vectortrap.regions.colours.masks import without_idle_masks
from vectortrap.rips.quirks import Rip

PAPER = 0
#: All of a mark that bears on the colour.
_PAINTING = attrgetter("paint", "overprint", "blend", "groups", "part_of", "kind", "circumstances")
#: Flat colours are the same if their tints are, to this many decimals.
_DECIMALS = 4


@plain_data
class Colour:
    """Flat with its `tints`, or varying with its `stack`, or `unknown` for that reason."""

    tints: np.ndarray | None = None
    stack: tuple[Mark, ...] = ()
    unknown: str | None = None
    estimated: bool = False
    #: What the rules single its topmost mark out for, such as being small text; the bits of a `Role`.
    roles: int = 0
    #: The images that show, as opposed to those that only shade, like a drop shadow.
    images: frozenset[Paint] = frozenset()
    #: Whether the stack holds a repeating pattern.
    is_patterned: bool = False
    #: The inks of an object in it that is made to overprint. The other inks have to be painted back.
    overprinted: tuple[str, ...] = ()
    #: For a flat colour on which RIPs differ by degree: the other end of the range, of which `tints` is one.
    other_reading: np.ndarray | None = None
    #: For a picture: the tints of the flat marks that overprint or multiply it, if there are any.
    over_picture: np.ndarray | None = None
    #: For an unknown colour of which some plates are known: the same colour with its tints, and with a `doubt`.
    partly_known: Colour | None = None
    doubt: Doubt | None = None
    #: For an unknown colour: whether it is a pattern of several inks, which may need traps within itself.
    has_inner_edges: bool = False

    @cached_property
    def is_doubtful(self) -> bool:
        """Whether its tints may lie anywhere between two readings."""
        return self.other_reading is not None or may_differ(self.stack)

    @property
    def as_far_as_known(self) -> Colour:
        return self.partly_known or self

    @property
    def readings(self) -> np.ndarray:
        """For a flat colour: a row of tints for each of its two readings, which may be the same."""
        return np.array([self.tints, self.tints if self.other_reading is None else self.other_reading])

    def readings_at(self, points: np.ndarray, plates: Plates) -> np.ndarray:
        """Give its tints by reading, point and plate."""
        if self.tints is None:
            return both_readings(self.stack, points, plates)
        return np.repeat(self.readings[:, None], len(points), axis=1)

    @property
    def is_one_known_colour(self) -> bool:
        return self.tints is not None and not (self.is_doubtful or self.doubt)

    @property
    def is_known_but_for_glyph(self) -> bool:
        """Whether its tints are certain, both without a glyph that perhaps covers it and with that glyph."""
        if self.unknown or self.is_patterned:
            return False
        return self.doubt.is_shown_again if self.doubt else not self.is_doubtful

    @property
    def pixel(self) -> float | None:
        """The size of the finest image pixel in it, if it has any."""
        sizes = [mark.paint.pixel for mark in self.stack if isinstance(mark.paint, Varying) and mark.paint.pixel]
        return min(sizes, default=None)

    @property
    def is_picture(self) -> bool:
        """Whether an image or its soft edge shows in it, or images are all there is, however they are blended."""
        kinds = {mark.kind for mark in self.stack if mark.part_of is None}
        return bool(self.images) or "rim" in kinds or kinds == {"image"}

    @property
    def has_blended_picture(self) -> bool:
        """Whether a whole picture is blended into it. A shadow or a glow is no such thing, having a soft edge."""
        pictures = (mark for mark in self.stack if mark.kind == "image" and mark.part_of is None)
        return any(isinstance(mark.paint, Varying) and mark.paint.opaque and not mark.blend.mask for mark in pictures)

    @property
    def has_see_through_mesh(self) -> bool:
        return any(isinstance(mark.paint, Varying) and mark.paint.is_mesh and not mark.is_plain for mark in self.stack)

    @property
    def is_fragments(self) -> bool:
        return bool(self.images) and all(isinstance(image, Varying) and image.is_fragment for image in self.images)

    def fade_into(self, other: Colour) -> float:
        """Measure how far an edge is blurred, if it is the line between a soft image's body and its faint rim."""
        own, theirs = ({(mark.paint, mark.kind) for mark in colour.stack} for colour in (self, other))
        shared = {paint for paint, _ in own - theirs} & {paint for paint, _ in theirs - own}
        return max((paint.fade for paint in shared if isinstance(paint, Varying)), default=0.0)

    def describe(self, plates: Plates) -> str:
        if self.doubt and self.doubt.plates.any() and self.tints is not None:
            certain = np.where(self.doubt.plates, 0, self.tints)
            name = "RGB" if self.doubt.is_estimate else "an unknown colour"
            return f"{name} + {plates.describe(certain)}" if certain.any() else name
        if self.tints is not None:
            return plates.describe(self.tints)
        if self.images:
            return "image"
        return "soft effect" if self.pixel else "gradient"


def showing(stack: Sequence[Mark]) -> tuple[Mark, ...]:
    """Drop the marks of a stack that a later one hides."""
    lowest = next((index for index in reversed(range(len(stack))) if stack[index].hides), 0)
    return tuple(without_idle_masks([mark for index, mark in enumerate(stack) if index >= lowest or mark.part_of]))


def _without_knocked_out(stack: tuple[Mark, ...]) -> tuple[Mark, ...]:
    """Drop the marks that a later element of their knockout group replaces (ISO 32000-1, 11.4.6)."""
    last: dict[Group, Group | Mark] = {}
    kept = []
    for mark in reversed(stack):
        elements: list[Group | Mark] = [*mark.groups[1:], mark]
        in_knockouts = [(group, each) for group, each in zip(mark.groups, elements, strict=False) if group.knockout]
        if mark.kind == "glyph box" or all(last.get(group, each) is each for group, each in in_knockouts):
            kept.append(mark)
            # A glyph's box and a pattern have holes, in which they replace nothing.
            last.update(() if mark.kind == "glyph box" or isinstance(mark.paint, Patterned) else in_knockouts)
    return stack if len(kept) == len(stack) else tuple(without_idle_masks(kept[::-1]))


def is_backing(mark: Mark, plates: Plates) -> bool:
    """Tell whether it only lays a white or a primer, which prints beneath the artwork although it is drawn over it."""
    if not (mark.overprint or mark.blend.mode in ("Multiply", "Darken")) or not mark.paint.inks:
        return False
    return all(plates.base[plates.index[ink]] for ink in mark.paint.inks)


def _shows_as_image(mark: Mark) -> bool:
    return mark.kind == "image" and mark.part_of is None and all(blend.mode == "Normal" for blend in mark.blends)


def _over_picture(stack: Sequence[Mark], plates: Plates) -> np.ndarray | None:
    def is_flat(mark: Mark) -> bool:
        keeps_ink = all(blend.mode in ("Normal", "Multiply", "Darken") and not blend.mask for blend in mark.blends)
        return isinstance(mark.paint, Flat) and keeps_ink

    above = list(takewhile(is_flat, (mark for mark in reversed(stack) if mark.part_of is None)))
    return composite(above[::-1], ANYWHERE, plates)[0] if above else None


def unknown_colour(reason: str, stack: Sequence[Mark]) -> Colour:
    """Make the colour of a stack whose tints cannot be worked out. RGB is left to the line that names its option."""
    printing = [mark for mark in stack if mark.part_of is None and not isinstance(mark.paint, Guess)]
    inks = {ink for mark in printing for ink in inks_laid(mark.paint)}
    return Colour(unknown=reason, has_inner_edges=len(inks) > 1 and any(mark.kind == "pattern" for mark in printing))


def _unknown(reason: str, stack: Sequence[Mark]) -> tuple[Any, Colour]:
    """Make an unknown colour, with its key.

    What shows from beneath it keeps its edges, so that they are reported even under a veil over the whole page.
    """
    beneath = takewhile(lambda mark: not isinstance(mark.paint, Unknown), stack)
    paints = tuple(mark.paint for mark in beneath if mark.part_of is None and has_ink(mark.paint))
    colour = unknown_colour(reason, stack)
    return (reason, paints, colour.has_inner_edges), colour


class Palette:
    """Numbers colours as they turn up. Paper is 0. The same tints in other `roles` are another colour."""

    def __init__(self, plates: Plates, roles_of: Callable[[Mark], int], rip: Rip) -> None:
        self.plates = plates
        self.roles_of = roles_of
        self.rip = rip
        self.colours: list[Colour] = []
        #: The colours that somewhere have transparency in them, so that a RIP may take them to be see-through.
        self.see_through: set[int] = set()
        self._by_value: dict[Any, int] = {}
        self._by_stack: dict[Any, int] = {}
        self.number(())

    def number(self, stack: Sequence[Mark]) -> int:
        """Give the number of a stack's colour. `stack` is every mark that covers a place, from the bottom up."""
        if len(stack) != 1 or stack[0].part_of:
            stack = showing(stack)
        printing = (mark for mark in reversed(stack) if mark.part_of is None and not is_backing(mark, self.plates))
        top = next(printing, None)
        roles = 0 if top is None else int(self.roles_of(top))
        key = (roles, *map(_PAINTING, stack))
        if key not in self._by_stack:
            self._by_stack[key] = self._numbered(*self._colour(tuple(stack), roles))
            if not all(mark.is_opaque for mark in stack):
                self.see_through.add(self._by_stack[key])
        return self._by_stack[key]

    def _numbered(self, value: Any, colour: Colour) -> int:
        if value is None or value not in self._by_value:
            self._by_value[value] = len(self.colours)
            self.colours.append(colour)
        return self._by_value[value]

    def _colour(self, stack: tuple[Mark, ...], roles: int) -> tuple[Any, Colour]:
        """Work out a stack's colour.

        Returns a key that equal colours share, or None if it equals no other, and the colour.
        """
        doubt = doubt_in(stack, self.plates, self.rip)
        known = with_estimates(stack)
        if not (doubt and doubt.glyph):  # a glyph changes only plates that are in doubt anyway
            known = tuple(mark for mark in known if mark.kind != "glyph box")
        if doubt is None:
            return self._known_colour(known, roles)
        certain = {ink for mark in known for ink in inks_laid(mark.paint)}.difference(self.plates.named(doubt.plates))
        if not (doubt.is_estimate or doubt.glyph or certain) or any(
            isinstance(mark.paint, Patterned) for mark in known
        ):
            return _unknown(doubt.reason, stack)
        value, colour = self._known_colour(known, roles)
        if colour.tints is not None and not doubt.is_estimate:
            other = None if colour.other_reading is None else np.where(doubt.plates, 0, colour.other_reading)
            colour = replace(colour, tints=np.where(doubt.plates, 0, colour.tints), other_reading=other)
        # An object that the rules make overprint cannot have a ground painted back whose tints are not known.
        colour = replace(colour, doubt=doubt, overprinted=())
        return value and (value, doubt.source), Colour(unknown=doubt.reason, partly_known=colour)

    def _known_colour(self, stack: tuple[Mark, ...], roles: int) -> tuple[Any, Colour]:
        stack = _without_knocked_out(stack)
        estimated = any(mark.paint.estimated for mark in stack if mark.part_of is None)
        overprinted = tuple(
            dict.fromkeys(ink for mark in stack if mark.kind == "overprinted" for ink in mark.paint.inks)
        )
        if lattices := {mark.paint.lattice for mark in stack if isinstance(mark.paint, Patterned)}:
            if len(lattices) == 1:
                return None, Colour(stack=stack, is_patterned=True)
            return _unknown("a repeating pattern lies on another; expand them first", stack)
        if not all(isinstance(mark.paint, Flat) for mark in stack):
            images = frozenset(mark.paint for mark in stack if _shows_as_image(mark))
            colour = Colour(stack=stack, estimated=estimated, roles=roles, images=images, overprinted=overprinted)
            return None, replace(colour, over_picture=_over_picture(stack, self.plates))
        tints, other = both_readings(stack, ANYWHERE, self.plates)[:, 0].round(_DECIMALS) + 0.0  # -0.0 has other bytes
        estimated &= bool(tints.any())
        overprinted = overprinted if np.count_nonzero(tints) > len(overprinted) else ()
        doubt = other if np.abs(other - tints).max() > SAME_READING else None
        colour = Colour(tints, estimated=estimated, roles=roles, overprinted=overprinted, other_reading=doubt)
        return (tints.tobytes(), None if doubt is None else doubt.tobytes(), estimated, roles, overprinted), colour
