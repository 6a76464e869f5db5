"""A page, cut into scenes for the trappers: by zone, by version of the job, and by kind of artwork."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from psparams import Setup
from vectortrap.barcodes.finding import Code, barcodes_of
from vectortrap.ink.colour_model import assumed_model
from vectortrap.ink.inks import ALL, Plates, new_spot, plates_for
from vectortrap.ink.names import by_ink
from vectortrap.model.marks import Flat, Mark
from vectortrap.model.page import PageContent, PageTraps
from vectortrap.model.traps import Found
from vectortrap.regions.masks import with_trimmed_masks
from vectortrap.rips.quirks import STANDARD, Rip
from vectortrap.rules.added_plates import added_plate, stated_plates
from vectortrap.rules.hook import PairHook
from vectortrap.rules.ink_doubts import doubts_on_page
from vectortrap.rules.keepaway import missed_keepaway_warning
from vectortrap.rules.overprint import without_clear_inks
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.zones import zones_of
from vectortrap.trappers.added.plate import PlateMaker
from vectortrap.trappers.artwork import Mapper, trap_artwork
from vectortrap.trappers.barcode_zones import with_barcodes_apart
from vectortrap.trappers.guesses import with_guesses_as_one
from vectortrap.trappers.live_runs import with_text_as_boxes
from vectortrap.trappers.protocol import Scene
from vectortrap.trappers.sheet import Memory, trap_sheet
from vectortrap.trappers.versions import in_versions


@dataclass(frozen=True)
class Means:
    """What a page is trapped with."""

    on_pair: PairHook | None = None
    mapper: Mapper = map
    #: For a job of several pages: the traps of repeated forms on those before, by their set-up.
    memory: dict[Hashable, Memory] | None = None
    #: For the parts of one tile, which count for no progress of their own.
    on_idle_cores: Mapper = map
    #: Whether the file may hold no CMYK, so that viewers are given the look of its traps in RGB.
    for_screen: bool = False
    rip: Rip = STANDARD


def trap_page(
    content: PageContent, step_inks: frozenset[str], setup: Setup, index: int, page_count: int, means: Means
) -> PageTraps:
    stated, box = stated_plates(setup, index, page_count), content.box
    spots = dict(content.inks.spots) | {ink: new_spot(ink) for ink in stated if by_ink(content.inks.spots, ink) is None}
    plates = plates_for(spots, step_inks, setup, content.inks.model, means.for_screen)
    found, reach = Found(skipped=list(content.skipped)), 0.0
    with found.timing("barcodes"):
        codes = barcodes_of(content)
    found.note_ink(in_artwork=_flat_totals(content.distinct_marks, plates))
    # In a knockout group a trap erases all beneath it, so it has to bring its whole colour.
    page = Scene(content.marks, box, box, Rulebook(plates, setup.params, whole_colours=content.framing.knockout))
    page = replace(page, on_idle_cores=means.on_idle_cores)
    may_darken = content.framing.transparent and not content.framing.knockout
    for params, zone in zones_of(setup, index, page_count, box):
        rules = Rulebook(plates, params, means.on_pair, content.quarter_turns % 2 == 1, page=index + 1)
        rules = replace(rules, rip=means.rip, whole_colours=page.whole_colours, may_darken=may_darken)
        if rules.traps_anything:
            setting = (plates.inks, plates.model, *plates.rank.tolist(), *spots.values(), repr(params))
            setting += (rules.sideways, rules.whole_colours, may_darken)
            memory = None if means.memory is None else means.memory.setdefault(setting, {})
            trap = partial(_trap_parts, content=content, codes=codes, mapper=means.mapper)
            found.extend(trap_sheet(replace(page, rules=rules, zone=zone), content.copies, rules.margin, trap, memory))
            reach = max(reach, rules.farthest)
    found.skipped = with_guesses_as_one(found.skipped, has_profile=plates.model is not assumed_model())
    added = {}
    for maker in (PlateMaker(added_plate(each, plates), means.mapper) for each in stated.values()):
        with found.timing("added plates"):
            make = partial(_make_plate, content=content, maker=maker)
            added[maker.plate.ink] = trap_sheet(page, content.copies, maker.margin, make, None)
        found.skipped += added[maker.plate.ink].skipped
    return PageTraps(
        index + 1,
        box,
        found,
        inks=tuple(ink for ink in plates.inks if ink.name != ALL),
        spots=spots,
        plates=plates,
        warnings=(*content.warnings, *_warnings(content, plates, found, reach > 0)),
        framing=content.framing,
        enabled=reach > 0,
        reach=reach,
        barcodes=tuple((code.symbol.kind, code.symbol.area().bounds) for code in codes),
        added={ink: plate for ink, plate in added.items() if plate.has_traps},
    )


def with_settled_marks(scene: Scene, for_added_plate: bool = False) -> Scene:
    marks = with_text_as_boxes(without_clear_inks(list(scene.marks), scene.rules.plates), for_added_plate)
    return replace(scene, marks=with_trimmed_masks(marks))


def _trap_parts(scenes: list[Scene], content: PageContent, codes: list[Code], mapper: Mapper) -> list[Found]:
    zones = [
        (number, zone)
        for number, scene in enumerate(scenes)
        for zone in with_barcodes_apart(with_settled_marks(scene), codes)
    ]
    versions = [
        (number, each) for number, zone in zones for each in in_versions(zone, content.versions, zone.rules.margin)
    ]
    found = [Found() for _ in scenes]
    for (number, version), result in zip(
        versions, trap_artwork([each.scene for _, each in versions], mapper), strict=True
    ):
        found[number].extend(version.switched(result))
    return found


def _make_plate(scenes: list[Scene], content: PageContent, maker: PlateMaker) -> list[Found]:
    found = [Found() for _ in scenes]
    for own, scene in zip(found, scenes, strict=True):
        for version in in_versions(with_settled_marks(scene, for_added_plate=True), content.versions, maker.margin):
            own.extend(version.switched(maker(version.scene)))
    return found


def _flat_totals(marks: Sequence[Mark], plates: Plates) -> np.ndarray:
    """The total ink of each flat colour, even of those that need no trap."""
    counted = set(plates.named(plates.trapped))
    paints = {mark.paint for mark in marks if isinstance(mark.paint, Flat) and mark.is_plain}
    return np.array([sum(compress(paint.tints, map(counted.__contains__, paint.inks))) for paint in paints])


def _warnings(content: PageContent, plates: Plates, found: Found, enabled: bool) -> Iterator[str]:
    for ink, doubt in doubts_on_page(content, plates):
        yield f"{ink} {doubt}"
    if found.missed_blacks:
        yield missed_keepaway_warning(found.missed_blacks)
    if not enabled:
        yield "the parameters switch trapping off"
