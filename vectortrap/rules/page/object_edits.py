"""ObjectEdits: an operator's own decision on single objects, which are known by their place and their colour."""

from __future__ import annotations

import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from psparams import Setup
from psparams.model import parameter_sets
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.ink.inks import ALL
from vectortrap.model.copies import with_copies
from vectortrap.model.marks import Flat, Guess, Mark, Patterned, Unknown, Varying, bounds_of, has_ink, inks_laid
from vectortrap.model.page import PageContent
from vectortrap.plain_data import plain_data
from vectortrap.rules.edits import ColourKey, colour_name, stated_key
from vectortrap.rules.page.zones import with_the_rest, zones_of

#: In points: how far each side of an object's box may lie from the stated one, and its size if it has been moved.
_SAME_PLACE = 0.1
_SAME_SIZE = 0.03
#: In points: how far a corrected object's box may have changed, if nothing fits more closely.
_NEARLY = 2.0
_DONE = {"Spread": "spread", "Choke": "choked", "Overprint": "set to overprint", "Untrapped": "left untrapped"}
_SWITCHED_OFF = "where trapping is switched off, as in a zone without traps"
_TEXT_KINDS = ("text", "box")


def colour_of(mark: Mark) -> ColourKey | None:
    """Give what an object is painted with, as a ticket has it. A pattern and RGB have no such name."""
    if isinstance(mark.paint, Flat):
        return stated_key(dict(zip(mark.paint.inks, mark.paint.tints, strict=True)))
    return ("Image" if mark.paint.pixel else "Gradient") if isinstance(mark.paint, Varying) else None


def is_text(mark: Mark) -> bool:
    return mark.kind in _TEXT_KINDS


def why_not_overprint(mark: Mark) -> str | None:
    if isinstance(mark.paint, Guess):
        return "its plates are known only to the RIP"
    if not (isinstance(mark.paint, Flat) and mark.is_plain) or ALL in mark.paint.inks:
        return "only an opaque object of one flat colour can be set to overprint"
    return None if has_ink(mark.paint) else "white that overprints would vanish"


@plain_data
class ObjectEdit:
    stated: Mapping[str, Any]

    @property
    def page(self) -> int:
        return int(self.stated["Page"])

    @cached_property
    def box(self) -> Box:
        left, bottom, right, top = map(float, self.stated["Box"].split())
        return left, bottom, right, top

    @cached_property
    def colour(self) -> ColourKey | None:
        return stated_key(self.stated["Color"]) if "Color" in self.stated else None

    @cached_property
    def identity(self) -> int:
        """The same in every zone and process, and for any treatment of the same object."""
        return zlib.crc32(ascii((self.page, self.box, self.colour, bool(self.stated.get("Text")))).encode())

    def describe(self) -> str:
        what = "text" if self.stated.get("Text") else "object"
        colour = "" if self.colour is None else f" in {colour_name(self.colour)}"
        place = "at ({:.0f}, {:.0f}) pt on page {}".format(*self.box[:2], self.page)
        return f"the {what}{colour} {place}, {_DONE[self.stated['Treatment']]}"

    def found_among(self, marks: Sequence[Mark], bounds: np.ndarray) -> list[int]:
        """Find the marks that it is for. `bounds` has a row for each mark."""

        def of_its_colour(rows: np.ndarray) -> list[int]:
            alike = (at for at in np.flatnonzero(rows).tolist() if is_text(marks[at]) == bool(self.stated.get("Text")))
            return [at for at in alike if marks[at].part_of is None and colour_of(marks[at]) == self.colour]

        if self.stated.get("Text"):
            middles = (bounds[:, :2] + bounds[:, 2:]) / 2
            return of_its_colour(((middles >= self.box[:2]) & (middles <= self.box[2:])).all(axis=1))
        shift = bounds - self.box
        if same := of_its_colour(np.abs(shift).max(axis=1) <= _SAME_PLACE):
            return same
        # In a corrected file it may have been moved or reshaped. That counts only if no other object could be meant.
        is_moved = np.abs(shift[:, :2] - shift[:, 2:]).max(axis=1) <= _SAME_SIZE
        likely = of_its_colour(np.abs(shift).max(axis=1) <= _NEARLY) or of_its_colour(is_moved)
        return likely if len(likely) == 1 else []


def object_edits(setup: Setup) -> list[ObjectEdit]:
    """An edit holds for its whole object, even if only a zone states it. A later one for the same object wins."""
    every = (ObjectEdit(each) for params in parameter_sets(setup) for each in params.object_edits)
    return list({edit.identity: edit for edit in every}.values())


@plain_data
class EditedPage:
    content: PageContent
    #: The identities of the edits that have found their objects.
    met: frozenset[int] = frozenset()
    #: The boxes of the objects that now overprint.
    overprinted: tuple[Box, ...] = ()
    #: The edits that do not hold everywhere, each with the end of a sentence about it.
    hindered: tuple[tuple[ObjectEdit, str], ...] = ()

    @property
    def warnings(self) -> list[str]:
        return [f"the edit of {edit.describe()} {words}" for edit, words in self.hindered]


def with_object_edits(content: PageContent, setup: Setup, index: int, page_count: int) -> EditedPage:
    if not (edits := [edit for edit in object_edits(setup) if edit.page == index + 1]):
        return EditedPage(content)
    # A copy of a form that has an edited object is no longer like the other copies.
    if any(not affine.is_empty(affine.overlap(copy.box, edit.box)) for copy in content.copies for edit in edits):
        content = replace(content, marks=with_copies(content.marks, content.copies), copies=())
    marks = list(content.marks)
    bounds = bounds_of(content.marks)
    switched_off = _area_without_traps(setup, index, page_count, content.box)
    met = set()
    overprinted = []
    hindered = []
    for edit in edits:
        if not (found := edit.found_among(content.marks, bounds)):
            continue
        met.add(edit.identity)
        treatment = edit.stated["Treatment"]
        box = affine.enclosing(bounds[found].tolist())
        on_page = shapely.box(*affine.overlap(box, content.box))
        if treatment == "Overprint":
            causes = [why_not_overprint(content.marks[at]) for at in found]
            causes.append(f"it lies {_SWITCHED_OFF}" if switched_off.covers(on_page) else None)
            if cause := next(filter(None, causes), None):
                hindered.append((edit, f"has no effect, since {cause}"))
                continue
            if _lies_on_unknown_plates(box, content.marks[: found[-1]], bounds[: found[-1]]):
                hindered.append((edit, "has no effect where it lies on a colour whose plates only the RIP knows"))
            overprinted.append(box)
        if treatment != "Untrapped" and switched_off.intersection(on_page).area > 0:
            hindered.append((edit, f"has no effect {_SWITCHED_OFF}"))
        for at in found:
            marks[at] = _treated(content.marks[at], treatment)
    return EditedPage(replace(content, marks=marks), frozenset(met), tuple(overprinted), tuple(hindered))


def _lies_on_unknown_plates(box: Box, beneath: Sequence[Mark], bounds: np.ndarray) -> bool:
    """The inks of such a ground cannot be painted back."""
    overlaps = ((bounds[:, :2] < box[2:]) & (bounds[:, 2:] > box[:2])).all(axis=1)
    under = (beneath[at] for at in np.flatnonzero(overlaps).tolist())
    return any(isinstance(mark.paint, Guess | Unknown) and not mark.part_of for mark in under)


def _area_without_traps(setup: Setup, index: int, page_count: int, page: Box) -> Geometry:
    whole = shapely.box(*page)
    zones = with_the_rest(list(zones_of(setup, index, page_count, page)), setup.params, page)
    return whole.difference(shapely.union_all([area or whole for params, area in zones if params.enabled]))


def _treated(mark: Mark, treatment: str) -> Mark:
    paint = mark.paint
    if treatment == "Overprint" and isinstance(paint, Flat):
        own = Flat(tuple(inks_laid(paint)), tuple(filter(None, paint.tints)), paint.estimated)
        return mark if mark.overprint and own == paint else replace(mark, paint=own, overprint=True, kind="overprinted")
    if isinstance(paint, Patterned):
        paint = replace(paint, cell=tuple(replace(each, treatment=treatment) for each in paint.cell))
    return replace(mark, paint=paint, treatment=treatment)


def unmatched_objects(setup: Setup, met: frozenset[int], pages: Collection[int], page_count: int) -> Iterator[str]:
    """Warn of each edit that has found no object, unless it is for another page than these."""
    for edit in object_edits(setup):
        if edit.identity not in met and (edit.page in pages or len(pages) == page_count):
            yield f"the edit of {edit.describe()} matches no object, and has no effect"
