"""--to-process: turn spot inks into the process colours that look like them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely
from pikepdf import Name

from vectortrap.convert.colours.document import Outcome, recolour
from vectortrap.convert.colours.mixed_spaces import MixedSpaces
from vectortrap.convert.colours.setting import Painting, Recolouring, Setting, Target
from vectortrap.convert.variants import painted_in_masks
from vectortrap.ink.definitions import colorants_of
from vectortrap.ink.inks import PROCESS, Spot
from vectortrap.ink.separation import within_limit
from vectortrap.ink.spaces import Space
from vectortrap.model.copies import with_copies
from vectortrap.model.marks import Flat, Mark, Patterned, best_known, boxes_of, inks_laid
from vectortrap.model.page import PageContent
from vectortrap.pdf.objects import entry, inherited, is_dictionary, reachable
from vectortrap.read.library import Library
from vectortrap.read.page import read_pages

_OVERPRINTS_CHANGE = "the overprints of {} may look different, since the output can have no transparency"
#: A colour that overprints, by the inks that it lays, and for a flat one by its tints too.
Overprinter = tuple[tuple[str, float | None], ...]


def to_process(library: Library, spots: Mapping[str, Spot], ink_limit: float, may_multiply: bool) -> Outcome:
    """Convert every page, since pages share what they use. `ink_limit` is the most total ink, with 1 for a solid."""
    pages = (page for _, page in read_pages(library, range(len(library.pdf.pages))) if isinstance(page, PageContent))
    clashing = {colour for page in pages for colour in _clashing_overprints(page, spots)}
    outcome = recolour(library, _ToProcess(library, spots, ink_limit, clashing), may_multiply)
    if not outcome.warnings:
        _forget(library, {spot.stored_name for spot in spots.values()})
    if clashing and not may_multiply:
        outcome.warnings.append(_OVERPRINTS_CHANGE.format(" and ".join(spots)))
    return outcome


class _ToProcess(Recolouring):
    outcome = "turned into process colour"

    def __init__(
        self, library: Library, spots: Mapping[str, Spot], ink_limit: float, clashing: Collection[Overprinter]
    ) -> None:
        self.spots, self.ink_limit, self.clashing = spots, ink_limit, clashing
        self.mixed = MixedSpaces(library)

    def picture_setting(self, setting: Setting) -> Setting:
        return replace(setting, is_see_through=False)

    def target(self, space: Space, setting: Setting) -> Target | None:
        if not self.spots.keys() & space.inks:
            return None
        staying = tuple(ink for ink in space.inks if ink not in PROCESS and ink not in self.spots)
        # An overprint must leave alone the plates that it has no ink for.
        needed = _plates_after(space.inks, self.spots) if setting.overprints else PROCESS
        process = tuple(ink for ink in PROCESS if ink in needed) or PROCESS[:1]

        def values(components: np.ndarray) -> np.ndarray:
            tints = dict(zip(space.inks, space.tints(components).T, strict=True))
            cmyk = self._mixed(tints)
            return np.column_stack(
                [*(cmyk[:, PROCESS.index(ink)] for ink in process), *(tints[ink] for ink in staying)]
            )

        is_plain = (*process, *staying) == PROCESS and not setting.overprints
        return Target(
            Name.DeviceCMYK if is_plain else self.mixed.of((*process, *staying), setting.spaces.spots), values
        )

    def _mixed(self, tints: Mapping[str, np.ndarray]) -> np.ndarray:
        """Give the CMYK of rows of tints. As in the colour model, a spot lies on the other inks as a filter."""
        clear = np.ones((len(next(iter(tints.values()))), len(PROCESS)))
        for ink, tint in tints.items():
            if ink in PROCESS:
                clear[:, PROCESS.index(ink)] *= 1 - tint
            elif ink in self.spots:
                clear *= 1 - np.outer(tint, self.spots[ink].look)
        return within_limit(1 - clear, self.ink_limit)

    def multiplies(self, space: Space, colours: Callable[[], np.ndarray] | Sequence[float], how: Painting) -> bool:
        if not (how.overprints and self.clashing):
            return False
        if callable(colours):
            return _varying(space.inks) in self.clashing
        return _flat(space.inks, space.tints(np.array([colours], float))[0].tolist()) in self.clashing


def _plates_after(inks: Collection[str], spots: Mapping[str, Spot]) -> set[str]:
    """Give the process plates that these inks will be on."""
    from_spots = {
        plate for ink in inks if ink in spots for plate, tint in zip(PROCESS, spots[ink].look, strict=True) if tint
    }
    return from_spots | set(PROCESS).intersection(inks)


def _flat(inks: Sequence[str], tints: Sequence[float]) -> Overprinter:
    return tuple((ink, round(tint, 3)) for ink, tint in zip(inks, tints, strict=True) if tint)


def _varying(inks: Sequence[str]) -> Overprinter:
    return tuple((ink, None) for ink in inks)


def _clashing_overprints(page: PageContent, spots: Mapping[str, Spot]) -> Iterator[Overprinter]:
    """Find the colours that overprint an ink with which they will now share a plate. Overprint would replace that."""
    marks = [mark for mark in with_copies(page.marks, page.copies) if mark.part_of is None]
    marks = [each for mark in marks for each in _with_cell(mark)]
    boxes = boxes_of(marks)
    overprinting = np.flatnonzero([mark.overprint and mark.blend.mode == "Normal" for mark in marks])
    above, below = shapely.STRtree(boxes).query(boxes[overprinting])
    pairs = zip(overprinting[above].tolist(), below.tolist(), strict=True)
    paints = [best_known(mark.paint) for mark in marks]
    for upper, lower in {(paints[upper], paints[lower]) for upper, lower in pairs if upper > lower}:
        # A solid replaces a tint just as it would cover it.
        solids = (
            {ink for ink, tint in zip(upper.inks, upper.tints, strict=True) if tint == 1}
            if isinstance(upper, Flat)
            else set()
        )
        replaced = _plates_after(upper.inks, spots) - solids
        if replaced & _plates_after(set(inks_laid(lower)) - set(upper.inks), spots):
            yield _flat(upper.inks, upper.tints) if isinstance(upper, Flat) else _varying(upper.inks)


def _with_cell(mark: Mark) -> list[Mark]:
    """The objects of a repeating pattern count as lying all over it."""
    return (
        [replace(each, bounds=mark.bounds) for each in mark.paint.cell] if isinstance(mark.paint, Patterned) else [mark]
    )


def _forget(library: Library, inks: set[bytes]) -> None:
    """Take the spent colour spaces out of the resources, or a RIP would still make blank plates for them."""
    in_masks = {
        str(each.operands[0])
        for obj in painted_in_masks(library)
        if "/BBox" in obj
        for each in library.content(obj).instructions
        if each.operator.unparse().lower() == b"cs" and len(each.operands)
    }
    seen: set[tuple[int, int]] = set()
    for page in library.pdf.pages:
        for named in (entry(obj, "/ColorSpace") for obj in list(reachable(inherited(page.obj, "/Resources"), seen))):
            for name in named.keys() - in_masks if is_dictionary(named) else ():
                if any(inks.intersection(colorants_of(each)) for each in reachable(named[name])):
                    del named[name]
