"""All the checks of one page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import Geometry

from psparams import Setup, TrapParams
from vectortrap.barcodes.code import Code
from vectortrap.barcodes.finding import find_barcodes
from vectortrap.barcodes.listing import listed
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.ink.inks import Ink, Plates, plates_for
from vectortrap.ink.known import KnownInks
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.model.marks import IN_BLENDING_SPACE, IN_RGB, Guess, Mark, has_ink
from vectortrap.model.page import PageContent
from vectortrap.plan.page import page_rules
from vectortrap.preflighting.codes import codes_without_white, poor_code
from vectortrap.preflighting.findings import Finding, as_one, finding
from vectortrap.preflighting.fine_detail import fine_detail
from vectortrap.preflighting.inks import InkUse, ink_uses
from vectortrap.preflighting.overprints import cutting_finish, longer_side, vanishing_white
from vectortrap.preflighting.pictures import coarse_pictures
from vectortrap.preflighting.probe import Probe, near_together
from vectortrap.preflighting.tints import out_of_range, registration_artwork
from vectortrap.regions.blends import with_blends_as_one
from vectortrap.regions.colours.masks import with_trimmed_masks
from vectortrap.report import Barcode
from vectortrap.rips.quirks import STANDARD
from vectortrap.rules.page.die_lines import erased_die_lines, printing_die_layers
from vectortrap.rules.page.ink_doubts import hide_option
from vectortrap.rules.page.press_limits import limits_of
from vectortrap.rules.page.zones import zones_of
from vectortrap.rules.rulebook import Rulebook

#: In points: objects in RGB that lie this close together are one finding.
_ONE_PLACE = 36


@dataclass
class PageFindings:
    findings: list[Finding] = field(default_factory=list)
    #: What could not be checked.
    warnings: list[str] = field(default_factory=list)
    inks: tuple[Ink, ...] = ()
    uses: dict[str, InkUse] = field(default_factory=dict)
    barcodes: list[Barcode] = field(default_factory=list)


def check_page(
    content: PageContent, bleed: Box, known: KnownInks, setup: Setup, index: int, page_count: int
) -> PageFindings:
    """Check what lies inside the `bleed`, in every version of the job. A form that repeats is checked once."""
    plates, page = plates_for(content.inks.spots, known, setup, content.inks.model), index + 1
    marks = content.distinct_marks
    result = PageFindings(inks=plates.inks, uses=ink_uses(marks, bleed, page))
    result.warnings += (each.reason for each in content.skipped)
    marks = with_trimmed_masks([mark for mark in marks if not affine.is_empty(affine.overlap(mark.bounds, bleed))])
    zones = list(zones_of(setup, index, page_count, content.box))
    for shown in _versions(marks, content):
        probe = Probe(with_blends_as_one(shown, LEAST_STEP), bleed, page_rules(content, plates, setup.params, STANDARD))
        codes = find_barcodes(shown)
        result.findings += (
            *as_one(vanishing_white(probe, page)),
            *cutting_finish(probe, page),
            *_in_rgb(shown, bleed, page),
            *as_one(coarse_pictures(shown, bleed, page)),
        )
        result.findings += (each for code in codes for each in poor_code(code, probe, page))
        result.findings += codes_without_white(codes, content, known, setup, index, page_count)
        result.barcodes += [entry for code in codes if (entry := listed(code.symbol, page)) not in result.barcodes]
        for params, area in _with_the_rest(zones, setup.params, content.box):
            result.findings += _by_limits(probe, codes, content, params, page, area)
        result.warnings += probe.unknown
    result.findings += _about_layers_and_dies(content, plates, page)
    if content.tagged:
        what = f"{content.tagged} is tagged with another profile than the press's"
        result.findings.append(finding("tagged-cmyk", page, bleed, 1, what, ConvertRGB=True))
    return result


def _about_layers_and_dies(content: PageContent, plates: Plates, page: int) -> Iterator[Finding]:
    layers = {
        name: (box, f"{name} prints in {', '.join(inks)}") for name, inks, box in printing_die_layers(content, plates)
    }
    layers |= {name: (box, f"{name} prints") for name, box in content.misnamed_layers.items()}
    for name, (box, what) in layers.items():
        cure = f"Add {hide_option(name)}"
        yield finding("non-printing-layer", page, box, longer_side(box), what, cure, HideLayers=[name])
    for ink, box in erased_die_lines(content.distinct_marks, plates).items():
        yield finding("erased-die-line", page, box, longer_side(box), f"later artwork knocks out a line of {ink}")


def _versions(marks: list[Mark], content: PageContent) -> Iterator[list[Mark]]:
    layers = frozenset().union(*{mark.showing.layers for mark in marks})
    firsts = {each.off & layers: number for number, each in reversed(list(enumerate(content.versions))) if each.offered}
    return ([mark for mark in marks if number not in mark.showing.hidden_in] for number in sorted(firsts.values()))


def _with_the_rest(
    zones: list[tuple[TrapParams, Geometry | None]], usual: TrapParams, page: Box
) -> list[tuple[TrapParams, Geometry]]:
    """What lies outside every zone is not trapped, but it is still printed."""
    whole = shapely.box(*page)
    areas = [(params, whole if area is None else area) for params, area in zones]
    rest = whole.difference(shapely.union_all([area for _, area in areas]))
    return areas if rest.is_empty else [*areas, (replace(usual, enabled=False), rest)]


def _by_limits(
    probe: Probe, codes: Sequence[Code], content: PageContent, params: TrapParams, page: int, area: Geometry
) -> Iterator[Finding]:
    def rules_with(keys: dict[str, float]) -> Rulebook:
        return page_rules(content, probe.plates, Setup(params).with_values(keys).params, STANDARD)

    yield from out_of_range(probe, limits_of(params), page, area)
    yield from as_one(registration_artwork(probe, limits_of(params), page, area))
    # A barcode has findings of its own, and its bars are not listed again as lines.
    bars = shapely.union_all([code.symbol.footprint for code in codes])
    yield from fine_detail(probe, rules_with, limits_of(params), page, area.difference(bars))


def _in_rgb(marks: Sequence[Mark], bleed: Box, page: int) -> Iterator[Finding]:
    def reason(mark: Mark) -> str | None:
        if mark.part_of or not has_ink(mark.paint):
            return None
        return mark.paint.reason if isinstance(mark.paint, Guess) else IN_RGB if mark.paint.estimated else None

    reasons = list(map(reason, marks))
    for wanted in (IN_RGB, IN_BLENDING_SPACE):
        own = [mark for mark, why in zip(marks, reasons, strict=True) if why == wanted]
        places = near_together(np.array([affine.overlap(mark.bounds, bleed) for mark in own]), _ONE_PLACE)
        what = f"{len(own):,} objects are {wanted}" if len(own) > 1 else f"an object is {wanted}"
        yield from as_one(finding("rgb", page, box, len(own), what, ConvertRGB=True) for _, box in places)
