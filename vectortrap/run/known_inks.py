"""Gather what a file states of its inks, and what the shop's library adds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pikepdf

from psparams import Setup
from psparams.text import decode_name
from vectortrap.ink.definitions import colorants_of, named_resources, named_spaces
from vectortrap.ink.inks import ALL, PROCESS
from vectortrap.ink.known import KnownInks, entries_for
from vectortrap.ink.names import PRIMER, WHITE, folded, stem, use_named
from vectortrap.model.page import PageContent
from vectortrap.model.steps import types_by_steps
from vectortrap.pdf.objects import entry, is_dictionary, listed, name_text
from vectortrap.read.layers import processing_step
from vectortrap.read.library import Library
from vectortrap.read.page import read_pages
from vectortrap.write.metadata.xmp import RDF, raw_metadata, read_xmp

_ESKO_INKS = "http://ns.esko-graphics.com/grinfo/1.0/"
_ESKO_INK = "http://ns.esko-graphics.com/inkinfo/1.0/"
#: Esko calls every other ink normal, even a die line, so that says nothing.
_ESKO_TYPES = {"opaque": "Opaque", "varnish": "Transparent", "technical": "Transparent"}
#: An ink whose solidity in the MixingHints reaches this hides what it lies on.
_OPAQUE_SOLIDITY = 0.9


def known_inks(library: Library, shops: Setup) -> KnownInks:
    """`shops` is the shop's ink library. Each source in turn overrules those before it."""
    resources = list(named_resources(library.pdf))
    spaces = list(filter(colorants_of, resources))
    spots = spots_in(spaces)
    known = _by_mixing_hints(KnownInks(), spaces)
    known = _by_esko(known, library.pdf, spots)
    # The catalogue's list of layers is lost when pages are copied to another file.
    if any(processing_step(entry(each, "/OC") or each) for each in resources):
        pages = read_pages(library, range(len(library.pdf.pages)))
        by_step = (page.inks.by_step for _, page in pages if isinstance(page, PageContent))
        known = known.with_types(types_by_steps(by_step), "on a processing-step layer")
    known = known.with_library(shops, spots)
    # A pattern such as * is meant for spots.
    process = {ink: shops.inks[name] for ink in PROCESS for name in shops.inks if folded(name).title() == ink}
    known = known.with_library(replace(shops, inks=process), PROCESS)
    return replace(known, whites=tuple(_whites_in_use(spots, known, library)))


def spots_in(spaces: Sequence[Any]) -> list[str]:
    names = dict.fromkeys(decode_name(name) for space in spaces for name in colorants_of(space))
    return [name for name in names if name not in (*PROCESS, ALL, "None")]


def twins_in_library(pdf: pikepdf.Pdf, shops: Setup) -> dict[str, str]:
    """Give the job's spots that the library merges, each with the ink that it becomes."""
    aliases = shops.preparation.aliases
    spots = spots_in(list(named_spaces(pdf))) if aliases else []
    targets = set(map(folded, aliases.values()))
    return {spot: into[0] for spot in spots if folded(spot) not in targets and (into := entries_for(spot, aliases))}


def _whites_in_use(spots: Sequence[str], known: KnownInks, library: Library) -> Iterator[str]:
    for spot in spots:
        is_tagged = spot in known.details and known.details[spot].colorant_type == "Underprint"
        is_white = use_named(spot) == WHITE or (is_tagged and use_named(spot) != PRIMER)
        if is_white and spot in map(decode_name, library.definitions.names()):
            yield spot


def _without_whites(types: dict[str, str]) -> dict[str, str]:
    """Every white is opaque, and one that is called so is still printed under the colours."""
    return {ink: kind for ink, kind in types.items() if kind != "Opaque" or use_named(ink) not in (WHITE, PRIMER)}


def _by_mixing_hints(known: KnownInks, spaces: Sequence[Any]) -> KnownInks:
    solidities: dict[str, float] = {}
    order: list[str] = []
    for space in spaces:
        hints = entry(space[4], "/MixingHints") if len(space) > 4 else None
        if not is_dictionary(hints):
            continue
        for name in listed(space[1]):
            with suppress(TypeError, ValueError):  # most inks have none
                solidities.setdefault(name_text(name), float(entry(hints, "/Solidities", name)))
        own = [name_text(name) for name in listed(entry(hints, "/PrintingOrder")) if isinstance(name, pikepdf.Name)]
        order = max(order, own, key=len)
    opaque = {ink: "Opaque" for ink, each in solidities.items() if each >= _OPAQUE_SOLIDITY and ink not in PROCESS}
    return replace(known.with_types(_without_whites(opaque), "by the file's mixing hints"), order=tuple(order))


def _by_esko(known: KnownInks, pdf: pikepdf.Pdf, spots: Sequence[str]) -> KnownInks:
    if _ESKO_INKS.encode() not in raw_metadata(pdf) or (xmp := read_xmp(pdf)) is None:
        return known
    types: dict[str, str] = {}
    order = []
    for item in xmp.rdf.iterfind(f".//{{{_ESKO_INKS}}}inks/*/{{{RDF}}}li"):
        if (ink := _job_ink(_esko_field(item, "name"), spots)) is None:
            continue
        order.append(ink)
        if (kind := _ESKO_TYPES.get(_esko_field(item, "attribute").lower())) and ink not in PROCESS:
            types[ink] = kind
    known = known.with_types(_without_whites(types), "by the file's Esko metadata")
    return replace(known, order=tuple(order) or known.order)


def _esko_field(item: Any, name: str) -> str:
    """A field of XMP may stand as an element or as an attribute."""
    tag = f"{{{_ESKO_INK}}}{name}"
    values = (node.text if node.tag == tag else node.get(tag) for node in item.iter("*"))
    return str(next(filter(None, values), "")).strip()


def _job_ink(name: str, spots: Sequence[str]) -> str | None:
    """Esko writes cyan for Cyan, and 485 for PANTONE 485 C."""
    inks = (*spots, *PROCESS)
    exact = (ink for ink in inks if folded(ink) == folded(name))
    alike = (ink for ink in (*PROCESS, *spots) if stem(ink) == stem(name))
    return next(exact, None) or next(alike, None)
