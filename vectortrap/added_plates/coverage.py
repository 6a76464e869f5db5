"""Where the artwork needs an added plate. This is known even where its colours are not, as in RGB."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from vectortrap.added_plates.keep_outs import KEEP_OUT
from vectortrap.geometry.shape import box_shape
from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Blend, Flat, Guess, Mark, Paint, Patterned, Unknown, Varying, cells_of, inks_laid
from vectortrap.regions.colours.composite import ANYWHERE, composite
from vectortrap.regions.colours.masks import without_idle_masks
from vectortrap.regions.colours.transparency import union
from vectortrap.regions.outlines import with_outlines
from vectortrap.rules.page.added_plates import AddedPlate

#: What a place can be. Higher numbers are places that fade out, each with its own stack of marks.
BARE_STOCK, COVERED, EXCEPTED, UNKNOWN, FIRST_SOFT = range(5)
_MOST_PATTERN_MARKS = 50_000
_SOLID = Flat(("Black",), (1.0,))
_FAINTEST = 0.01


def for_coverage(marks: Sequence[Mark], plate: AddedPlate) -> Iterator[Mark]:
    """Prepare marks for an added plate.

    Processing steps other than a white are no artwork. Guessed colours are taken at our guess.
    Patterns are written out, since a RIP does not overprint through them.
    """
    for mark in marks:
        if mark.step and not mark.step.is_white:
            continue
        if mark.kind == "box":
            mark = replace(mark, paint=Unknown("its text is in RGB and in a font that is not embedded"))
        elif isinstance(mark.paint, Guess):
            mark = replace(mark, paint=mark.paint.roughly or _SOLID)
        if isinstance(mark.paint, Patterned):
            yield from _cells(mark, mark.paint)
        elif not mark.paint.inks or not plate.disregarded.issuperset(mark.paint.inks):
            yield from with_outlines(mark)


def _cells(mark: Mark, pattern: Patterned) -> list[Mark]:
    period = box_shape(pattern.lattice.period, pattern.lattice.matrix).area
    parts = [each for cell in pattern.cell for each in with_outlines(cell)]
    if all(inks_laid(each.paint) and not each.clip.shapes for each in parts):
        filled = shapely.union_all([each.shape.area for each in parts])
        if period.difference(filled).area < _FAINTEST * period.area:
            return [replace(mark, paint=Flat(pattern.inks, (1.0,) * len(pattern.inks)))]
    if pattern.lattice.count(mark.bounds) * len(parts) > _MOST_PATTERN_MARKS:
        return [replace(mark, paint=Unknown("a pattern has too many cells"))]
    return cells_of(mark, mark.bounds, parts)


class Coverage:
    """Numbers stacks of marks as a palette does, by what they mean for one plate."""

    def __init__(self, plate: AddedPlate, plates: Plates) -> None:
        self.plate, self.plates = plate, plates
        self.soft: list[tuple[Mark, ...]] = []
        self.reason = ""
        self._numbers: dict[tuple[object, ...], int] = {}

    def number(self, stack: Sequence[Mark]) -> int:
        if any(mark.kind == KEEP_OUT for mark in stack):
            return EXCEPTED
        key = tuple((mark.paint, mark.overprint, mark.blend, mark.groups, mark.part_of) for mark in stack)
        if key not in self._numbers:
            self._numbers[key] = self._judge(tuple(without_idle_masks(stack)))
        return self._numbers[key]

    def of_paint(self, paint: Paint) -> int:
        inks = set(inks_laid(paint)) - self.plate.disregarded
        is_solid = isinstance(paint, Flat) and max(paint.tints, default=0) == 1
        if inks == {self.plate.ink} and not is_solid:  # the job's own tints of the ink stay as they are
            return EXCEPTED
        return COVERED if inks - self.plate.excepted else EXCEPTED if inks else BARE_STOCK

    def _judge(self, stack: tuple[Mark, ...]) -> int:
        printing = [mark for mark in stack if mark.part_of is None]
        inked = [mark for mark in printing if self.of_paint(mark.paint) == COVERED]
        if any(not _fades(mark) and not isinstance(mark.paint, Unknown) for mark in inked):
            return COVERED
        if unknown := [mark.paint.reason for mark in stack if isinstance(mark.paint, Unknown)]:
            self.reason = unknown[0]
            return UNKNOWN
        varies = any(isinstance(mark.paint, Varying) for mark in stack)
        if inked and varies:
            self.soft.append(stack)
            return FIRST_SOFT + len(self.soft) - 1
        if inked and self.tints(stack, ANYWHERE)[0] > _FAINTEST:
            return COVERED
        return EXCEPTED if any(self.of_paint(mark.paint) == EXCEPTED for mark in printing) else BARE_STOCK

    def tints(self, stack: Sequence[Mark], points: np.ndarray) -> np.ndarray:
        """Work out the plate's tint under a stack that fades. It is as much as the soft masks let through."""
        masks, result = [mark for mark in stack if mark.part_of], np.zeros(len(points))
        for mark in (mark for mark in stack if mark.part_of is None and self.of_paint(mark.paint) == COVERED):
            groups = tuple(replace(group, blend=Blend(mask=group.blend.mask)) for group in mark.groups)
            paint = _as_opacity(mark) if isinstance(mark.paint, Varying) else _SOLID
            alone = replace(mark, paint=paint, overprint=False, blend=Blend(mask=mark.blend.mask), groups=groups)
            result = union(result, composite([*masks, alone], points, self.plates)[:, self.plates.index["Black"]])
        return result


def _is_shadow(mark: Mark) -> bool:
    """Tell whether a mark is an image that is multiplied, and so shows only where it has ink."""
    return mark.kind == "image" and any(blend.mode in ("Multiply", "Darken") for blend in mark.blends)


def _fades(mark: Mark) -> bool:
    return not getattr(mark.paint, "opaque", True) or any(blend.mask for blend in mark.blends) or _is_shadow(mark)


def _as_opacity(mark: Mark) -> Varying:
    paint = mark.paint
    assert isinstance(paint, Varying)

    def sample(points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        tints, alpha = paint.sample(points)
        return tints.max(axis=1, keepdims=True) if _is_shadow(mark) else np.ones((len(points), 1)), alpha

    return replace(paint, inks=_SOLID.inks, sample=sample)
