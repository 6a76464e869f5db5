"""A page's plates as the standard says, from our own reader. They only tell where an outside RIP is fit to judge."""

from dataclasses import dataclass, replace

import numpy as np
import pikepdf
import shapely
from scipy.ndimage import maximum_filter, minimum_filter, uniform_filter

import psparams
from support.judges import DPI
from vectortrap.geometry import affine
from vectortrap.geometry.arrays import groups, row_numbers
from vectortrap.ink.inks import plates_for
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits
from vectortrap.model.marks import Guess, Patterned, Unknown
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.regions.cells import cells_over
from vectortrap.regions.colours.composite import both_readings
from vectortrap.regions.colours.doubts import with_estimates
from vectortrap.regions.colours.palette import showing

#: The page is sampled at every second pixel.
STEP = 2
_SAMPLE = STEP * 72 / DPI
#: Of 255: the most by which two renderings of one colour differ.
SAME = 12


@dataclass
class Reading:
    """The least and the most of each ink at each sample, and the marks that show there."""

    least: dict
    most: dict
    stacks: list
    stack_at: np.ndarray
    #: Where a layer shows on the screen but does not print. No judge is taken to be right there.
    on_screen_only: np.ndarray

    def where(self, holds):
        """Find the samples whose stack of marks is one for which `holds`."""
        return np.array([bool(holds(stack)) for stack in self.stacks])[self.stack_at]

    def departs(self, plates):
        """Find the samples at which a RIP's plates are other than these."""
        return departs(self.least, self.most, plates) | self.on_screen_only

    def has_lost_an_ink(self, plates, other_rip):
        """Find even a speck of ink that the standard and the other RIP both have, and these plates lack."""
        lost = np.zeros(self.stack_at.shape, bool)
        (_, most), (theirs, _) = extremes(plates), extremes(other_rip)
        for ink in most.keys() & theirs.keys() & self.least.keys():
            lost |= np.minimum(self.least[ink], theirs[ink]) > maximum_filter(most[ink], 9) + SAME
        return lost

    def lacks_a_plate(self, plates):
        """MuPDF misses a spot that only a pattern names, and so prints the page in another way once a trap does."""
        return any(tints.max() > 0 and ink not in (*plates, "All") for ink, tints in self.most.items())


def extremes(plates):
    """Give the least and the most of each ink within each sample."""
    blocks = {ink: [plate[y::STEP, x::STEP] for y in range(STEP) for x in range(STEP)] for ink, plate in plates.items()}
    return [{ink: extreme(own, axis=0).astype(int) for ink, own in blocks.items()} for extreme in (np.min, np.max)]


def differ(first, second):
    """Find where either of two RIPs has a tint that the other has nowhere near."""
    return departs(*extremes(first), second, are_tints=True)


def departs(least, most, plates, are_tints=False):
    """Find where either has a tint that the other has nowhere near. An outline may lie one sample away.

    `are_tints` says that `least` and `most` both occur in each sample, and are not just the ends of a range.
    """
    (low, high), blank = extremes(plates), np.zeros_like(least["Black"])
    wrong = np.zeros(blank.shape, bool)
    for ink in {*least, *plates} - {"All"}:
        ours, theirs = [[each.get(ink, blank) for each in side] for side in ((least, most), (low, high))]
        for (own_low, own_high), (other_low, other_high) in ((ours, theirs), (theirs, ours)):
            own_low, own_high = (own_high, own_low) if are_tints else (own_low, own_high)
            wrong |= (own_high < minimum_filter(other_low, 3) - SAME) | (own_low > maximum_filter(other_high, 3) + SAME)
    # A few samples at the tip of a corner are no departure.
    return wrong & (uniform_filter(wrong.astype(float), 9) > 6 / 81)


def readings(path):
    with pikepdf.open(path) as pdf:
        library = Library(pdf, Press(), Limits())
        for page in pdf.pages:
            yield _reading(read_page(library, page.obj))


def _reading(content):
    plates = plates_for(content.inks.spots, NOTHING_KNOWN, psparams.Setup())
    (left, bottom, right, top), size = content.box, _SAMPLE
    x, y = np.meshgrid(np.arange(left + size / 4, right, size), np.arange(top - size / 4, bottom, -size))
    points = np.column_stack((x.ravel(), y.ravel()))
    marks = [each for mark in content.marks if 0 not in mark.showing.hidden_in for each in _written_out(mark)]
    covers = np.column_stack([np.zeros(len(points), bool), *(_covers(mark, points) for mark in marks)])
    stack_at, stacks, ranges = row_numbers(covers), [], np.zeros((2, len(points), len(plates)))
    for rows in groups(stack_at):
        stack = [mark for mark, there in zip(marks, covers[rows[0], 1:], strict=True) if there]
        stack_at[rows] = len(stacks)
        stacks.append(showing(stack))
        ranges[:, rows] = _range_of(stack, points[rows], plates)
    least, most = (dict(zip(plates.names, (255 * each.T).reshape(-1, *x.shape), strict=True)) for each in ranges)
    # The first version that the file does not offer is the default one as the screen shows it.
    screen = next((number for number, version in enumerate(content.versions) if not version.offered), 0)
    guides = [mark for mark in content.marks if 0 in mark.showing.hidden_in and screen not in mark.showing.hidden_in]
    on_screen_only = np.any([covers[:, 0], *(_covers(mark, points) for mark in guides)], axis=0)
    return Reading(least, most, stacks, stack_at.reshape(x.shape), on_screen_only.reshape(x.shape))


def _written_out(mark):
    if not isinstance(mark.paint, Patterned):
        return [mark]
    clip = mark.clip.narrowed(mark.shape)
    return [replace(cell, clip=clip, circumstances=mark.circumstances) for cell in cells_over(mark, mark.bounds)]


def is_hairline(mark):
    return mark.kind == "stroke" and mark.size < _SAMPLE


def _covers(mark, points):
    bounds = affine.padded(mark.bounds, _SAMPLE / 2) if is_hairline(mark) else mark.bounds
    inside = ((points >= bounds[:2]) & (points <= bounds[2:])).all(axis=1)
    for shape in (mark.shape, *mark.clip.shapes):
        # A RIP gives even the thinnest line a pixel.
        shapely.prepare(
            area := shape.area.buffer(_SAMPLE / 2) if shape is mark.shape and is_hairline(mark) else shape.area
        )
        inside[inside] = shapely.contains_xy(area, points[inside])
    return inside


def _range_of(stack, points, plates):
    """Text in a font that is not embedded may or may not cover a point of its box."""
    is_box = [bool(mark.live) or mark.kind == "box" for mark in stack]
    stacks = [stack, [mark for mark, box in zip(stack, is_box, strict=True) if not box]] if any(is_box) else [stack]
    tints = []
    for each in map(showing, stacks):
        known = with_estimates(each)
        tints += list(both_readings(known, points, plates))
        for paint in (mark.paint for mark in each if isinstance(mark.paint, Unknown)):
            free = np.arange(len(plates)) < (4 if isinstance(paint, Guess) and paint.own else len(plates))
            tints += [np.where(free, extreme, tints[0]) for extreme in (0, 1)]
    return np.min(tints, axis=0), np.max(tints, axis=0)
