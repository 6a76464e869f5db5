"""A page, cut into scenes for the trappers: by zone, by version of the job, and by kind of artwork."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress

import numpy as np
from shapely import Geometry

from psparams import Setup, TrapParams
from vectortrap.barcodes.code import Code
from vectortrap.barcodes.finding import barcodes_of
from vectortrap.barcodes.listing import listed
from vectortrap.ink.colour_model import assumed_model
from vectortrap.ink.inks import ALL, PROCESS, Plates, Spot, plates_for
from vectortrap.ink.known import KnownInks
from vectortrap.model.marks import INK_MAKING_MODES, Flat, Guess, Mark, Paint, Unknown, has_ink, inks_laid
from vectortrap.model.page import Keylines, PageContent, PageTraps
from vectortrap.model.traps import TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.plan.account import page_account
from vectortrap.plan.bar_reduction import ReducedBars, reduce_bars
from vectortrap.plan.barcode_zones import with_barcodes_apart
from vectortrap.plan.guesses import with_guesses_as_one
from vectortrap.plan.layer_areas import layer_areas
from vectortrap.plan.marks import with_page_marks
from vectortrap.plan.sheet import TrapsByCell, trap_sheet
from vectortrap.plan.versions import in_versions
from vectortrap.plan.work import trap_artwork
from vectortrap.rips.quirks import STANDARD, Rip
from vectortrap.rules.keepaway import missed_keepaway_warning
from vectortrap.rules.keyline import keyline_warnings
from vectortrap.rules.page.added_plates import (
    about_colours,
    about_own_white,
    added_plate,
    stated_plates,
    with_added_spots,
)
from vectortrap.rules.page.bar_reduction import reduction_of
from vectortrap.rules.page.ink_doubts import doubts_of_layers, doubts_on_page
from vectortrap.rules.page.keylines import keylines_asked
from vectortrap.rules.page.object_edits import with_object_edits
from vectortrap.rules.page.overprint import that_bears_on_traps
from vectortrap.rules.page.zones import cut_to, with_the_rest, zones_of
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.stated.hook import PairHook
from vectortrap.trappers.scene import Mapper, Scene


@plain_data
class PageContext:
    """What a page is trapped with."""

    on_pair: PairHook | None = None
    mapper: Mapper = map
    #: For a job of several pages: the traps of repeated forms on those before, by their set-up.
    memory: dict[Hashable, TrapsByCell] | None = None
    #: For the parts of one tile, which count for no progress of their own.
    on_idle_cores: Mapper = map
    #: Whether the file may hold no CMYK, so that viewers are given the look of its traps in RGB.
    for_screen: bool = False
    rip: Rip = STANDARD
    #: Whether the account is to have every piece of edge, as the editor needs.
    keeps_pieces: bool = False
    for_postscript: bool = False
    #: If only a part of the page is wanted, as for a quick look or a trial in the editor: that part.
    within: Geometry | None = None
    find_barcodes: Callable[[PageContent], list[Code]] = barcodes_of


def trap_page(
    content: PageContent, known: KnownInks, setup: Setup, index: int, page_count: int, context: PageContext
) -> PageTraps:
    edited = with_object_edits(content, setup, index, page_count)
    content = edited.content
    stated, box = stated_plates(setup, known, index, page_count), content.box
    spots = with_added_spots(content.inks.spots, stated)
    plates = plates_for(spots, known, setup, content.inks.model, context.for_screen)
    result, reach = TrapResult(skipped=list(content.skipped), edits_met=edited.met), 0.0
    with result.timing("barcodes"):
        codes = context.find_barcodes(content)
    result.note_ink(in_artwork=_flat_totals(content.distinct_marks, plates))
    page = Scene(content.marks, box, box, page_rules(content, plates, setup.params, context.rip))
    page = replace(page, on_idle_cores=context.on_idle_cores, keeps_pieces=context.keeps_pieces)
    zones = list(zones_of(setup, index, page_count, box))
    with result.timing("barcodes"):
        wanted = [reduction_of(code.symbol, zones) for code in codes]
        bars = reduce_bars(page, content, codes, wanted, context.for_postscript)
    result.extend(bars.result)
    keylines = []
    for params, zone in cut_to(context.within, with_the_rest(zones, setup.params, box)):
        rules = page_rules(content, plates, params, context.rip, index + 1, context.on_pair)
        if rules.traps_anything and rules.draws_keylines:
            keylines.append(keylines_asked(params, rules, rules.line_plates, content, zone))
        for own in rules.passes():
            trap = partial(_trap_parts, content=content, codes=codes, bars=bars, mapper=context.mapper)
            memory = None if context.memory is None else context.memory.setdefault(_setting(own, params, spots), {})
            traps = trap_sheet(replace(page, rules=own, zone=zone), content.copies, own.margin, trap, memory)
            if not own.traps_anything:  # it is only accounted for
                traps = TrapResult(stretches=traps.stretches, pieces=traps.pieces, warnings=traps.warnings)
            result.extend(traps if own.is_first_pass else _with_new_reasons_only(traps, result))
            reach = max(reach, rules.farthest if rules.traps_anything else 0)
    result.put_in_painting_order()
    stated_keys = {key for params, _ in zones for key in params.stated}
    account = page_account(index + 1, result.stretches, result.skipped, stated_keys)
    result.stretches = []
    result.skipped = with_guesses_as_one(result.skipped, has_profile=plates.model is not assumed_model())
    added: dict[str, TrapResult] = {}
    about_codes = list(bars.warnings)
    wanted_part = page.limited_to(context.within) if context.within else page
    for each in stated.values():
        from vectortrap.plan.added_plate import plate_on_page

        plate = added_plate(each, plates)
        with result.timing("added plates"):
            added[plate.ink], bare_codes = plate_on_page(
                plate, wanted_part, content, codes, bars, zones, context.mapper
            )
        about_codes += bare_codes
        result.skipped += added[plate.ink].skipped
    on_layers = that_bears_on_traps(content.on_layers, known, setup) if result.has_traps else []
    warnings = [*content.warnings, *edited.warnings, *about_codes, *_warnings(content, plates, result, reach > 0)]
    warnings += about_own_white(stated, known, setup)
    warnings += about_colours(stated, content.inks.spots, known, setup)
    warnings += keyline_warnings([params for params, _ in zones], plates)
    return PageTraps(
        index + 1,
        box,
        result,
        inks=tuple(ink for ink in plates.inks if ink.name != ALL),
        spots=spots,
        plates=plates,
        warnings=tuple(warnings),
        framing=content.framing,
        enabled=reach > 0,
        reach=reach + max(map(abs, bars.reductions), default=0),
        barcodes=tuple(
            listed(code.symbol, index + 1, reduction) for code, reduction in zip(codes, bars.reductions, strict=True)
        ),
        overprinted=edited.overprinted,
        account=account,
        printing=inks_that_may_print(content.distinct_marks) | set(added) | _keyline_inks(keylines, result),
        keylines=tuple(keylines),
        crop_box=content.crop_box,
        layer_areas=layer_areas(on_layers, content.versions[0].off, box, reach),
        added={ink: plate for ink, plate in added.items() if plate.has_traps},
    )


def page_rules(
    content: PageContent,
    plates: Plates,
    params: TrapParams,
    rip: Rip,
    number: int | None = None,
    on_pair: PairHook | None = None,
) -> Rulebook:
    """Make the rules for one zone of a page.

    In a knockout group a trap erases all beneath it (ISO 32000-1, 11.4.6), so it has to bring its whole colour.
    """
    framing, sideways = content.framing, content.quarter_turns % 2 == 1
    may_darken = framing.transparent and not framing.knockout
    return Rulebook(
        plates,
        params,
        on_pair,
        sideways,
        number,
        rip=rip,
        whole_colours=framing.knockout,
        may_darken=may_darken,
        line_plates=content.line_plates if params.least_visible else frozenset(),
    )


def _setting(rules: Rulebook, params: TrapParams, spots: Mapping[str, Spot]) -> Hashable:
    """Give all that the traps of a repeated form depend on, but for the artwork."""
    plates = rules.plates
    inks = (
        plates.inks,
        plates.model,
        *plates.rank.tolist(),
        *spots.values(),
        plates.look(np.eye(len(plates))).tobytes(),
    )
    page = (rules.sideways, rules.whole_colours, rules.may_darken, rules.line_plates)
    return (*inks, repr(params), rules.width_class, *page)


def _with_new_reasons_only(later: TrapResult, first: TrapResult) -> TrapResult:
    """A later pass meets again the artwork that cannot be trapped, which the first has reported."""
    told = {each.reason for each in first.skipped}
    return replace(later, skipped=[each for each in later.skipped if each.reason not in told])


def _trap_parts(
    scenes: list[Scene], content: PageContent, codes: list[Code], bars: ReducedBars, mapper: Mapper
) -> list[TrapResult]:
    zones = [
        (number, zone)
        for number, scene in enumerate(scenes)
        for zone in with_barcodes_apart(bars.shown_in(with_page_marks(scene)), codes)
    ]
    versions = [
        (number, version)
        for number, zone in zones
        for version in in_versions(zone, content.versions, zone.rules.margin, for_traps=True)
    ]
    result = [TrapResult() for _ in scenes]
    traps_by_version = trap_artwork([version.scene for _, version in versions], mapper)
    for (number, version), traps in zip(versions, traps_by_version, strict=True):
        result[number].extend(version.switched(traps))
    return result


def _paints_of(marks: Sequence[Mark]) -> set[Paint]:
    """Give the marks' paints, with our own idea of those whose plates only the RIP knows."""
    paints = {mark.paint for mark in marks if mark.part_of is None}
    return {(isinstance(paint, Guess) and paint.roughly) or paint for paint in paints}


def inks_that_may_print(marks: Sequence[Mark]) -> frozenset[str]:
    """Give the inks that these marks may lay. RGB, and what cannot be read, may lay any process ink."""
    paints = _paints_of(marks)
    inks = {ink for paint in paints for ink in inks_laid(paint)}
    is_any = ALL in inks or any(isinstance(paint, Unknown) or (paint.estimated and has_ink(paint)) for paint in paints)
    makes_ink = any(blend.mode in INK_MAKING_MODES for mark in marks if not mark.is_plain for blend in mark.blends)
    return frozenset(inks.union(PROCESS) if is_any or makes_ink else inks)


def _keyline_inks(keylines: Sequence[Keylines], result: TrapResult) -> set[str]:
    """KeylineInk may name a process ink that the artwork does not print."""
    is_drawn = any(kind == "keyline" for kind, _, _ in result.pairs)
    return {each.ink for each in keylines if each.ink and is_drawn}


def _flat_totals(marks: Sequence[Mark], plates: Plates) -> np.ndarray:
    """Add up the total ink of each flat colour, even of those that need no trap. RGB counts as we would separate it."""
    counted = set(plates.named(plates.trapped))
    paints = [paint for paint in _paints_of([mark for mark in marks if mark.is_plain]) if isinstance(paint, Flat)]
    return np.array([sum(compress(paint.tints, map(counted.__contains__, paint.inks))) for paint in paints])


def _warnings(content: PageContent, plates: Plates, result: TrapResult, enabled: bool) -> Iterator[str]:
    for ink, doubt in doubts_on_page(content, plates):
        yield f"{ink} {doubt}"
    yield from doubts_of_layers(content, plates)
    yield from result.warnings
    if result.missed_blacks:
        yield missed_keepaway_warning(result.missed_blacks)
    if not enabled:
        yield "the parameters switch trapping off"
