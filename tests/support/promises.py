"""The three promises of what a trap may change, and the gaps that are left, judged on the plates of two outside RIPs.

A RIP counts only where it prints the untrapped page as the standard says, or where both RIPs print it alike.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.ndimage import maximum_filter, minimum_filter

import psparams
import vectortrap
from support import standard
from support.judges import JUDGES
from support.random_pages import as_pdf
from support.standard import is_hairline
from vectortrap.model.marks import Unknown
from vectortrap.rips.quirks import GS_10_00, QUIRKS

TRAP_WIDTH = 0.48
#: In pixels: the black width, a bevelled corner, and one for scan conversion.
REACH = 11
#: Of 255.
NOISE, SOLID = 8, 242
#: Pixels that scan conversion at corners may account for.
ALLOWED = 50
#: In the report, of a place at which the engine met a fault. That fails a page too.
FAULT = "could not be"
#: In pixels: each plate in turn is moved by these steps.
SLIPS, SLIP = ((3, 0), (-3, 0), (0, 3), (0, -3)), 3
#: A page keeps its gaps if more than half of them stay open, and more than this many pixels.
FEW_GAPS = 500
DENSITIES = {"Cyan": 0.61, "Magenta": 0.76, "Yellow": 0.16, "Black": 1.7, "Lemon": 0.17, "Navy": 1.2, "Coral": 0.45}


@dataclass
class Verdict:
    #: The pixels that break each promise, by the judge and the promise, if there are more than are allowed.
    harm: dict = field(default_factory=dict)
    #: The pixels at which a slip opens a gap, before and after trapping, for each judge.
    gaps: dict = field(default_factory=dict)


def preset(name):
    """A preset's keys, with the width that this judge is made for. It knows nothing of text that overprints."""
    return psparams.preset(name).params.stated_values() | {"TrapWidth": TRAP_WIDTH, "BlackOverprintTextSize": 0}


def _pairs(before, after):
    blank = np.zeros_like(before["Black"])
    pairs = {ink: [side.get(ink, blank).astype(np.int16) for side in (before, after)] for ink in before | after}
    return {ink: pair for ink, pair in pairs.items() if np.any(pair) or ink == "Black"}


def broken(before, after, black_limit=1):
    """For each promise, the pixels that break it. Ink may be held back under a black of this tint."""
    pairs = _pairs(before, after).values()
    edge = np.any([maximum_filter(old, 3) - minimum_filter(old, 3) > NOISE for old, _ in pairs], axis=0)
    changed = np.any([abs(new - old) > NOISE for old, new in pairs], axis=0)
    risen = np.any([new > maximum_filter(old, 2 * REACH + 1) + 2 * NOISE for old, new in pairs], axis=0)
    fallen = np.any([new < minimum_filter(old, 3) - 2 * NOISE for old, new in pairs], axis=0)
    under_black = np.minimum(maximum_filter(before["Black"], 3), after["Black"]) >= black_limit * SOLID
    # A see-through hairline on a black lightens one row of pixels, and the keepaway rightly goes on under it.
    is_line_on_black = minimum_filter(maximum_filter(after["Black"], 3), 3) >= black_limit * SOLID
    under_black |= is_line_on_black & (after["Black"] >= np.maximum(before["Black"], 0.8 * black_limit * SOLID))
    return {"strays": changed & ~maximum_filter(edge, 2 * REACH + 1), "rises": risen, "falls": fallen & ~under_black}


def _is_right_by_the_others(reading, before, after, other_rip):
    """Find ink that rises only because this RIP has lost it, where the standard and the other RIP have it close by.

    So too ink that falls only because this RIP has put it beyond the edge at which they both have it.
    At the tip of a shape or along an edge, neither is enough to be seen as a departure from the standard.
    """
    is_right = np.zeros(before["Black"].shape, bool)
    for ink in after.keys() & other_rip.keys() & reading.least.keys():
        own, new = (side.get(ink, 0 * other_rip[ink]).astype(int) for side in (before, after))
        agreed = maximum_filter(np.minimum(other_rip[ink], _in_pixels(reading.least[ink])), 2 * REACH + 1)
        is_right |= (new > maximum_filter(own, 2 * REACH + 1) + 2 * NOISE) & (new <= agreed + 2 * NOISE)
        agreed = np.maximum(minimum_filter(other_rip[ink], 3), _in_pixels(minimum_filter(reading.most[ink], 3)))
        is_right |= (new < minimum_filter(own, 3) - 2 * NOISE) & (new >= agreed - 2 * NOISE)
    return is_right


def _near_agreed_edges(reading, other_rip):
    """Find the pixels near an edge that the standard and the other RIP both have, however faint this RIP prints it."""
    edge = np.zeros(other_rip["Black"].shape, bool)
    for ink in other_rip.keys() & reading.most.keys():
        steps = [
            maximum_filter(own, 3) - minimum_filter(own, 3) for own in (other_rip[ink], _in_pixels(reading.most[ink]))
        ]
        edge |= np.minimum(*steps) > NOISE
    return maximum_filter(edge, 2 * REACH + 1)


def gaps(before, after):
    """Before and after: the pixels that a slip leaves a quarter lighter than every colour nearby."""
    tints = np.arange(256, dtype=np.float32) / 255
    tables = {ink: -1.7 * np.log10(1 - tints * (1 - 10 ** (-0.6 * solid))) for ink, solid in DENSITIES.items()}
    sides = np.array([[tables[ink][plate] for plate in pair] for ink, pair in _pairs(before, after).items()])
    lightest = minimum_filter(sides[:, 0].sum(axis=0), 2 * SLIP + 3)
    limit = np.minimum(lightest - np.maximum(lightest / 4, 0.05), 1.5)
    loss = np.max([(sides - np.roll(sides, slip, (2, 3))).max(axis=0) for slip in SLIPS], axis=0)
    opened = sides.sum(axis=0) - loss < limit
    opened[:, :SLIP] = opened[:, -SLIP:] = opened[:, :, :SLIP] = opened[:, :, -SLIP:] = False
    return opened


def _in_pixels(samples):
    return samples.repeat(standard.STEP, axis=0).repeat(standard.STEP, axis=1)


def _is_misprinted_only_by_old_ghostscript(stack):
    return any(quirk.inks_in_doubt(stack) for quirk in QUIRKS if quirk.wrong_in == (GS_10_00,))


def _is_misprinted_over_rgb(stack):
    """The standard has no plates for RGB, so no departure from them shows the fault there."""
    return any(isinstance(mark.paint, Unknown) for mark in stack) and _is_misprinted_only_by_old_ghostscript(stack)


def _verdict(reading, plates, black_limit):
    """`plates` has the page before and after trapping, by each judge."""
    first, second = (before for before, _ in plates.values())
    # Where only the old Ghostscript errs, a current one would disagree with whatever both judges make of it.
    disagree = standard.differ(first, second) | reading.where(_is_misprinted_only_by_old_ghostscript)
    # The rules leave registration colour alone, and also the inside of a picture and the edge between two.
    in_all_inks = maximum_filter(
        _in_pixels(reading.where(lambda stack: any("All" in mark.paint.inks for mark in stack))), 2 * SLIP + 3
    )
    is_picture = reading.where(lambda stack: any(mark.kind in ("image", "rim") and not mark.part_of for mark in stack))
    in_pictures, verdict = minimum_filter(_in_pixels(is_picture), 2 * SLIP + 3), Verdict()
    # The standard's plates are too rough here to say which of two RIPs is right.
    is_rough = reading.where(lambda stack: any(mark.live or is_hairline(mark) for mark in stack))
    for judge, (before, after) in plates.items():
        unfit = ((reading.departs(before) | is_rough) & maximum_filter(disagree, 3)) | reading.lacks_a_plate(before)
        other_rip = second if before is first else first
        unfit |= reading.has_lost_an_ink(before, other_rip)
        if judge == "Ghostscript":
            unfit |= reading.where(_is_misprinted_over_rgb) & standard.differ(first, second)
        counts = ~maximum_filter(_in_pixels(unfit), 2 * REACH + 5)
        is_judged = counts & ~_is_right_by_the_others(reading, before, after, other_rip)
        pixels = {promise: where & is_judged for promise, where in broken(before, after, black_limit).items()}
        if pixels["strays"].any():
            pixels["strays"] &= ~_near_agreed_edges(reading, other_rip)
        if np.any(list(pixels.values()), axis=0).sum() > ALLOWED:
            verdict.harm |= {f"{judge}: {name}": int(where.sum()) for name, where in pixels.items() if where.any()}
        verdict.gaps[judge] = (gaps(before, after) & counts & ~in_pictures & ~in_all_inks).sum(axis=(1, 2))
    return verdict


def trial(pages, folder, params=None, **options):
    """Trap generated pages. Returns the report, and a verdict on each page."""
    source, target = Path(folder, "random.pdf"), Path(folder, "trapped.pdf")
    as_pdf(pages).save(source)
    report = vectortrap.trap(source, target, {"TrapWidth": TRAP_WIDTH} | (params or {}), **options)
    plates, verdicts = {name: (judge(source), judge(target)) for name, judge in JUDGES.items()}, []
    for number, reading in enumerate(standard.readings(source), 1):
        own = {name: (old[number], new[number]) for name, (old, new) in plates.items()}
        verdicts.append(_verdict(reading, own, report.params["BlackColorLimit"]))
        verdicts[-1].harm |= {
            left.reason: 1 for left in report.untrapped if left.page == number and FAULT in left.reason
        }
    return report, verdicts


def harm_in(verdicts, names=None):
    """The harm on each page that has any, by the page's name or number."""
    names = names or range(1, len(verdicts) + 1)
    return {name: verdict.harm for name, verdict in zip(names, verdicts, strict=True) if verdict.harm}


def is_silently_open(report, number, verdict):
    """Whether a page keeps most of its gaps in every RIP, with no word in the report."""
    keeps_gaps = all(after > max(before / 2, FEW_GAPS) for before, after in verdict.gaps.values())
    is_listed = any(each.page == number for each in (*report.untrapped, *report.shortfalls))
    return keeps_gaps and not is_listed
