"""Small type, thin lines and small reverses whose outline two or more plates have to draw together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_complex, groups
from vectortrap.geometry.tolerances import JUST_INSIDE, THINNEST_PRINTED
from vectortrap.model.marks import Flat, Mark, highest_tints
from vectortrap.preflighting.findings import Finding, as_one, finding
from vectortrap.preflighting.probe import Probe, Stations, near_together, stations_on
from vectortrap.rules.page.press_limits import PressLimits
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.sides import SAME_SIZE

#: A plate helps to draw an edge if its tint steps by this much there. A weaker one leaves no fringe that shows.
_STEP = 0.25
#: An edge with a smaller step in density hardly shows at all.
_LEAST_CONTRAST = 0.15
#: A line is at least this many times as long as it is wide, and a finding has this many points of outline.
_ELONGATION, _LEAST_OUTLINE = 3, 20
#: A hole has to be longer, since the counter of a bold letter is no reverse.
_ELONGATION_OF_HOLES = 8
#: The width of a line is measured in this many steps up to the limit.
_STEPS = 12
#: In points: detail that lies this close together is one finding.
_ONE_PLACE = 14


@dataclass(frozen=True)
class _Detail:
    """One ring of an outline, or one glyph. `colour` and `ground` are numbers in the palette."""

    is_type: bool
    is_reverse: bool
    colour: int
    ground: int
    plates: tuple[str, ...]
    size: float
    box: Box
    outline: float


def fine_detail(probe: Probe, rules: Rulebook, limits: PressLimits, page: int, area: Geometry) -> Iterator[Finding]:
    """Give a finding for each kind of detail in the `area`, and each set of plates that it needs."""
    suspects = _suspects(probe, limits)
    live, drawn = ([at for at in suspects if bool(probe.all_marks[at].live) == wanted] for wanted in (True, False))
    details = [*_in_outlines(probe, rules, limits, drawn), *_in_live_text(probe, rules, live)]
    boxes = np.array([each.box for each in details]).reshape(-1, 4)
    alike: dict[tuple[bool, bool, tuple[str, ...]], list[_Detail]] = defaultdict(list)
    for each in compress(details, shapely.intersects_xy(area, (boxes[:, :2] + boxes[:, 2:]) / 2)):
        alike[each.is_type, each.is_reverse, each.plates].append(each)
    for own in alike.values():
        yield from as_one(_places(own, probe, page))


def _places(details: list[_Detail], probe: Probe, page: int) -> Iterator[Finding]:
    for rows, box in near_together(np.array([each.box for each in details]), _ONE_PLACE):
        own = sorted((details[row] for row in rows), key=lambda each: each.size)
        usual = own[0 if own[0].is_type else len(own) // 2]
        if usual.is_type or sum(each.outline for each in own) >= _LEAST_OUTLINE:
            what = f"{usual.size:.1f} pt type" if usual.is_type else f"lines of {usual.size:.2f} pt"
            colours = f"{probe.describe(usual.colour)} on {probe.describe(usual.ground)}"
            needs = f"{', '.join(usual.plates[:-1])} and {usual.plates[-1]} must register"
            check = "small-reverse" if usual.is_reverse else "small-type" if usual.is_type else "thin-line"
            yield finding(check, page, box, usual.size, f"{what} in {colours}; {needs}")


def _suspects(probe: Probe, limits: PressLimits) -> list[int]:
    """Pick the marks that may be fine, and that lie where two plates may print."""

    def may_be_fine(mark: Mark) -> bool:
        limit = {"text": limits.type_size, "stroke": limits.line_width, "fill": np.inf, "stencil": np.inf}
        return mark.part_of is None and isinstance(mark.paint, Flat) and mark.size + SAME_SIZE < limit.get(mark.kind, 0)

    def may_mix_inks(mark: Mark) -> bool:
        strong = sum(tint >= _STEP for tint in highest_tints(mark.paint))
        return strong > 1 or (strong == 1 and not mark.hides)

    marks = probe.all_marks
    chosen = np.flatnonzero([may_be_fine(mark) for mark in marks])
    bounds = np.array([marks[at].bounds for at in chosen.tolist()]).reshape(-1, 4)
    mixing, middles = list(filter(may_mix_inks, marks)), as_complex((bounds[:, :2] + bounds[:, 2:]) / 2)
    return list(chosen[probe.may_lie_on(mixing, middles)].tolist())


def _plates_at_edges(
    probe: Probe, rules: Rulebook, one: tuple[np.ndarray, np.ndarray], other: tuple[np.ndarray, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Give the plates that draw each edge once it is trapped, and whether the first side is the lighter.

    They are those that the darker side has more of, less any that a keepaway holds back. Each side is given by its
    numbers in the palette and its tints.
    """
    contrast = np.nan_to_num(probe.plates.darkness(other[1]) - probe.plates.darkness(one[1]))
    is_lighter = contrast > 0
    dark, light = (np.where(is_lighter[:, None], *pair) for pair in ((other[1], one[1]), (one[1], other[1])))
    plates = (dark - light >= _STEP) & probe.plates.trapped & (np.abs(contrast) >= _LEAST_CONTRAST)[:, None]
    rows = np.flatnonzero(plates.sum(axis=1) > 1)
    if len(rows) and rules.traps_anything:
        near, far = (np.where(is_lighter, *pair)[rows] for pair in ((other[0], one[0]), (one[0], other[0])))
        # Most edges are like many others, and deciding is the slow part.
        cases = np.column_stack((near, far, np.rint(20 * dark[rows]), np.rint(20 * light[rows])))
        _, first, which = np.unique(cases, axis=0, return_index=True, return_inverse=True)
        decision = rules.decide(probe.palette.colours, near[first], far[first], (dark[rows[first]], light[rows[first]]))
        for kind in ("keepaway", "choke"):
            plates[rows] &= ~decision.lowerings[kind].inks[which.ravel()]
    return plates & (plates.sum(axis=1) > 1)[:, None], is_lighter


def _in_outlines(probe: Probe, rules: Rulebook, limits: PressLimits, chosen: Sequence[int]) -> Iterator[_Detail]:
    """Look across the outlines of the chosen marks. A ring counts if most of it borders on something fine."""
    if not chosen:
        return
    marks = [probe.all_marks[at] for at in chosen]
    places = stations_on([mark.shape for mark in marks])
    sides = [probe.colours_at(places.point + sign * JUST_INSIDE * places.normal) for sign in (1, -1)]
    plates, is_lighter = _plates_at_edges(probe, rules, *sides)
    needs_register = np.asarray(plates.any(axis=1))
    counts = needs_register & _is_most_of_its_ring(needs_register, places)
    widths = np.full((2, len(counts)), np.inf)
    measured = counts & np.array([mark.kind != "text" for mark in marks])[places.shape[places.ring]]
    for side, sign in enumerate((1, -1)):
        both = [sides[side][1], sides[1 - side][1]]
        widths[side, measured] = _widths(probe, places, measured, sign * limits.line_width, both, plates)
    rows = np.flatnonzero(counts)
    for own in (rows[each] for each in groups(places.ring[rows])):
        ring = places.ring[own[0]]
        mark, length = marks[places.shape[ring]], float(places.length[ring])
        usual = np.sort(widths[:, own])[:, len(own) // 2] if measured[own[0]] else widths[:, own[0]]
        side, is_type = int(usual.argmin()), mark.kind == "text"
        if not is_type and usual[side] == np.inf:
            continue
        own_side = _side_of(mark, probe, [tints[own[0]] for _, tints in sides])
        side = own_side if is_type else side
        size = mark.size if side == own_side and mark.kind in ("text", "stroke") else float(usual[side])
        elongation = _ELONGATION if side == own_side else _ELONGATION_OF_HOLES
        if not is_type and (
            length < 2 * (1 + elongation) * size or (size < THINNEST_PRINTED and mark.kind != "stroke")
        ):
            continue
        row = own[widths[side, own].argsort()[len(own) // 4]]
        colour, ground = int(sides[side][0][row]), int(sides[1 - side][0][row])
        is_reverse, names = bool(is_lighter[row]) == (side == 0), probe.plates.named(plates[row])
        yield _Detail(is_type, is_reverse, colour, ground, names, size, tuple(places.box[ring]), length)


def _is_most_of_its_ring(chosen: np.ndarray, places: Stations) -> np.ndarray:
    return np.asarray((2 * np.bincount(places.ring, chosen) > np.bincount(places.ring))[places.ring])


def _side_of(mark: Mark, probe: Probe, tints: list[np.ndarray]) -> int:
    """Tell which side of an outline has the mark's own colour."""
    assert isinstance(mark.paint, Flat)
    own = [(probe.plates.index[ink], tint) for ink, tint in zip(mark.paint.inks, mark.paint.tints, strict=True)]
    first, second = (sum(abs(each[plate] - tint) for plate, tint in own) for each in tints)
    return int(second < first)


def _widths(
    probe: Probe, places: Stations, chosen: np.ndarray, limit: float, tints: list[np.ndarray], plates: np.ndarray
) -> np.ndarray:
    """Measure how far the colour goes on from each chosen place. Beyond the limit, whose sign is the side, it is inf.

    It is inf too unless the same plates step back at the far side, as they do across a line. `tints` are those on
    this side of each place, and on the other.
    """
    point, normal, own, drawing = places.point[chosen], places.normal[chosen], tints[0][chosen], plates[chosen]
    back = np.sign(tints[1][chosen] - own)
    widths, going = np.full(len(point), np.inf), np.arange(len(point))
    for step in range(1, _STEPS + 1):
        if not len(going):
            break
        there = probe.colours_at(point[going] + normal[going] * limit * (step - 0.1) / _STEPS)[1]
        steps = ((there - own[going]) * back[going] >= _STEP / 2) & drawing[going]
        widths[going[steps.sum(axis=1) > 1]] = abs(limit) * (step - 0.5) / _STEPS
        going = going[((np.abs(there - own[going]) < _STEP / 2) | ~drawing[going]).all(axis=1)]
    return widths


def _in_live_text(probe: Probe, rules: Rulebook, chosen: Sequence[int]) -> Iterator[_Detail]:
    """A glyph with no outline is taken to lie on whatever is at the middle of its box."""
    if not chosen:
        return
    marks = [probe.all_marks[at] for at in chosen]
    bounds = np.array([mark.bounds for mark in marks])
    middles = as_complex((bounds[:, :2] + bounds[:, 2:]) / 2)
    ground = probe.colours_at(middles)
    numbers = np.array([probe.palette.number(_with_glyph(probe, *each)) for each in zip(middles, marks, strict=True)])
    tints = np.vstack([probe.tints_of(*each) for each in zip(numbers.tolist(), middles[:, None], strict=True)])
    plates, is_lighter = _plates_at_edges(probe, rules, (numbers, tints), ground)
    for row in np.flatnonzero(plates.any(axis=1) & (probe.opaque_tops(middles) < chosen)).tolist():
        mark, names = marks[row], probe.plates.named(plates[row])
        yield _Detail(True, bool(is_lighter[row]), numbers[row], ground[0][row], names, mark.size, mark.bounds, 0)


def _with_glyph(probe: Probe, point: complex, glyph: Mark) -> list[Mark]:
    return [glyph] if glyph.hides else [*probe.stack_at(point), glyph]
