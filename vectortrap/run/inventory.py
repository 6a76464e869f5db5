"""A whole job's inks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from psparams import Setup
from psparams.text import decode_name
from vectortrap.ink.inks import ALL, Ink, Spot, plates_for
from vectortrap.ink.known import KnownInks
from vectortrap.ink.names import folded
from vectortrap.model.marks import Guess, best_known, inks_laid
from vectortrap.model.page import PageContent
from vectortrap.read.library import Library
from vectortrap.read.page import read_pages
from vectortrap.rules.page import ink_doubts

FORMAT_VERSION = 1


def ink_warnings(inks: list[Ink], known: KnownInks, setup: Setup, library: Library) -> Iterator[str]:
    """`inks` are those of the pages that were trapped."""
    yield from (f"{ink} {doubt}" for ink, doubt in ink_doubts.doubts_of_names(inks, known, setup))
    yield from about_statements(inks, setup, library)


def about_statements(inks: list[Ink], setup: Setup, library: Library) -> Iterator[str]:
    names = [ink.name for ink in inks]
    if lacking := ink_doubts.missing(ink_doubts.stated_inks(setup), names):
        names += [name for name in map(decode_name, library.definitions.names()) if name not in (ALL, "None")]
        yield from (ink_doubts.not_in_job(name, names) for name in ink_doubts.missing(lacking, names))
    listed = set(map(folded, setup.trapping_order))
    unlisted = [ink.name for ink in inks if ink.type == "Opaque" and folded(ink.name) not in listed]
    if listed and unlisted:
        yield f"the printing order leaves out the opaque {', '.join(unlisted)}; vectortrap inks shows what is assumed"


def inventory(library: Library, indices: Iterable[int], known: KnownInks, setup: Setup) -> dict[str, Any]:
    """What `vectortrap inks` prints."""
    warnings = []
    spots: dict[str, Spot] = {}
    pages: dict[str, list[int]] = {}
    doubts: dict[ink_doubts.Doubt, None] = {}
    for number, page in read_pages(library, indices):
        if isinstance(page, str):
            warnings.append(f"page {number} could not be read: {page}")
            continue
        spots = page.inks.spots | spots
        for name in _inks_on(page):
            pages.setdefault(name, []).append(number)
        plates = plates_for(page.inks.spots, known, setup)
        doubts |= dict.fromkeys(ink_doubts.doubts_on_page(page, plates))
        warnings += [f"page {number}: {doubt}" for doubt in ink_doubts.doubts_of_layers(page, plates)]
        if any(isinstance(mark.paint, Guess) for mark in page.distinct_marks):
            warnings.append(f"page {number} has colours whose plates only the RIP knows; their inks are our guess")
    plates = plates_for(dict(sorted(spots.items())), known, setup)
    inks = [plates.inks[column] for column in plates.rank.argsort() if plates.names[column] in pages.keys() - {ALL}]
    doubts |= dict.fromkeys(ink_doubts.doubts_of_names(inks, known, setup))
    listed = [
        vars(ink)
        | {"density": round(ink.density, 3), "order": order, "pages": pages[ink.name]}
        | {"color": [round(tint, 3) for tint in plates.solid_look(ink.name)]}
        | {"doubts": [doubt for name, doubt in doubts if name == ink.name]}
        for order, ink in enumerate(inks, 1)
    ]
    return {
        "version": FORMAT_VERSION,
        "inks": listed,
        "warnings": [*warnings, *about_statements(inks, setup, library)],
    }


def _inks_on(page: PageContent) -> set[str]:
    paints = {mark.paint for mark in page.distinct_marks if mark.part_of is None}
    return {ink for paint in paints for ink in inks_laid(best_known(paint))}
