"""The distinct colours that stacks of marks come to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

import numpy as np

from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Flat, Mark, Paint, Tiled, Unknown, Varying, has_ink
from vectortrap.regions.composite import ANYWHERE, composite, has_two_readings
from vectortrap.regions.disputes import dispute
from vectortrap.regions.masks import without_idle_masks

PAPER = 0
_SAME_READING = 0.01


@dataclass(frozen=True, eq=False)
class Colour:
    """Flat with its `tints`, or varying with its `stack`, or `unknown` for that reason."""

    tints: np.ndarray | None = None
    stack: tuple[Mark, ...] = ()
    unknown: str | None = None
    estimated: bool = False
    #: What the rules single its topmost mark out for, such as being small text; a bit for each.
    roles: int = 0
    #: The images that show, as opposed to those that only shade, like a drop shadow.
    images: frozenset[Paint] = frozenset()
    #: Whether the stack holds a repeating pattern.
    tiled: bool = False
    #: Whether black in it is made to overprint, so that the other inks have to be painted back.
    overprinted: bool = False
    #: For a flat colour on which RIPs differ by degree: the other end of the range, of which `tints` is one.
    other_reading: np.ndarray | None = None
    #: For a picture: the tints of the flat marks that overprint or multiply it, if there are any.
    over_picture: np.ndarray | None = None

    @property
    def is_doubtful(self) -> bool:
        return self.other_reading is not None or has_two_readings(self.stack)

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
    def is_tiles(self) -> bool:
        return bool(self.images) and all(isinstance(image, Varying) and image.is_tile for image in self.images)

    def fade_into(self, other: Colour) -> float:
        """How far their common edge is blurred, if it runs through a soft mask that both show."""
        shared = {mark.paint for mark in self.stack} & {mark.paint for mark in other.stack}
        return max((paint.fade for paint in shared if isinstance(paint, Varying)), default=0.0)

    def describe(self, plates: Plates) -> str:
        if self.tints is not None:
            return plates.describe(self.tints)
        return "image" if self.images else "soft effect" if self.pixel else "gradient"


def showing(stack: Sequence[Mark]) -> tuple[Mark, ...]:
    """Drop the marks of a stack that a later one hides."""
    lowest = next((index for index in reversed(range(len(stack))) if stack[index].hides), 0)
    return tuple(without_idle_masks([mark for index, mark in enumerate(stack) if index >= lowest or mark.part_of]))


def is_backing(mark: Mark, plates: Plates) -> bool:
    """Whether it only lays a white or a primer, which prints beneath the artwork although it is drawn over it."""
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


def _unknown(reason: str, beneath: Sequence[Mark]) -> tuple[Any, Colour]:
    """What shows from `beneath` it keeps its edges, so that they are reported even under a veil over the whole page."""
    paints = tuple(mark.paint for mark in beneath if mark.part_of is None and has_ink(mark.paint))
    return (reason, paints), Colour(unknown=reason)


class Palette:
    """Numbers colours as they turn up. Paper is 0. The same tints in other `roles` are another colour."""

    def __init__(self, plates: Plates, roles_of: Callable[[Mark], int]) -> None:
        self.plates, self.roles_of = plates, roles_of
        self.colours: list[Colour] = []
        #: The colours that somewhere let the paper show through.
        self.sheer: set[int] = set()
        self._by_value: dict[Any, int] = {}
        self._by_stack: dict[Any, int] = {}
        self.number(())

    def number(self, stack: Sequence[Mark]) -> int:
        """`stack` is every mark that covers a place, from the bottom up."""
        stack = showing(stack) if len(stack) != 1 or stack[0].part_of else stack
        top = next(
            (mark for mark in reversed(stack) if mark.part_of is None and not is_backing(mark, self.plates)), None
        )
        roles = 0 if top is None else self.roles_of(top)
        key = (roles, *((m.paint, m.overprint, m.blend, m.groups, m.part_of, m.kind) for m in stack))
        if key not in self._by_stack:
            value, colour = self._colour(tuple(stack), roles)
            if value not in self._by_value:
                self._by_value[value] = len(self.colours)
                self.colours.append(colour)
            self._by_stack[key] = self._by_value[value] if value is not None else self._by_value.pop(None)
            if stack and not any(mark.is_opaque for mark in stack):
                self.sheer.add(self._by_stack[key])
        return self._by_stack[key]

    def _colour(self, stack: tuple[Mark, ...], roles: int) -> tuple[Any, Colour]:
        """The colour, and what makes it the same as another; None if nothing does."""
        for index, mark in enumerate(stack):
            if isinstance(mark.paint, Unknown):
                return _unknown(mark.paint.reason, stack[:index])
        if reason := dispute(stack):
            return _unknown(reason, stack)
        estimated = any(mark.paint.estimated for mark in stack if mark.part_of is None)
        overprinted = any(mark.kind == "overprinted" for mark in stack)
        if lattices := {mark.paint.lattice for mark in stack if isinstance(mark.paint, Tiled)}:
            if len(lattices) == 1 and not any(isinstance(mark.paint, Varying) for mark in stack):
                return None, Colour(stack=stack, tiled=True)
            return _unknown("a repeating pattern lies on another, or on a colour that varies", stack)
        if not all(isinstance(mark.paint, Flat) for mark in stack):
            images = frozenset(mark.paint for mark in stack if _shows_as_image(mark))
            colour = Colour(stack=stack, estimated=estimated, roles=roles, images=images, overprinted=overprinted)
            return None, replace(colour, over_picture=_over_picture(stack, self.plates))
        tints = np.round(composite(stack, ANYWHERE, self.plates)[0], 4) + 0.0
        estimated &= bool(tints.any())
        overprinted &= bool((tints > 0).sum() > 1)
        other = np.round(composite(stack, ANYWHERE, self.plates, True)[0], 4) if has_two_readings(stack) else tints
        doubt = other if np.abs(other - tints).max() > _SAME_READING else None
        colour = Colour(tints, estimated=estimated, roles=roles, overprinted=overprinted, other_reading=doubt)
        return (tints.tobytes(), None if doubt is None else doubt.tobytes(), estimated, roles, overprinted), colour
