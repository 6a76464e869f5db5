"""Small type, thin lines and small reverses whose outline two or more plates have to draw together."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.arrays import as_complex, groups
from vectortrap.geometry.tolerances import JUST_INSIDE, THINNEST_PRINTED
from vectortrap.ink.inks import tint_density
from vectortrap.ink.tints import BARE
from vectortrap.model.marks import Flat, Mark, bounds_of, highest_tints
from vectortrap.preflighting.detail import ONE_PLACE, Detail
from vectortrap.preflighting.findings import Finding, as_one, finding
from vectortrap.preflighting.keylines import RulesWith, by_cure
from vectortrap.preflighting.probe import Probe, Stations, near_together, stations_on
from vectortrap.rules.page.press_limits import PressLimits
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.sides import SAME_SIZE
from vectortrap.rules.widths import STEM

#: A plate helps to draw an edge if its tint steps by this much there. A weaker one leaves no fringe that shows.
_STEP = 0.25
#: On bare stock a weaker one shows too, if it has this density: that is K14, M20 or C22.
_FRINGE_ON_STOCK = 0.1
#: An edge with a smaller step in density hardly shows at all.
_LEAST_CONTRAST = 0.15
#: A line is at least this many times as long as it is wide, and a finding has this many points of outline.
_ELONGATION, _LEAST_OUTLINE = 3, 20
#: A hole has to be longer, since the counter of a bold letter is no reverse.
_ELONGATION_OF_HOLES = 8
#: The width of a line is measured in this many steps up to the limit.
_STEPS = 12


def fine_detail(
    probe: Probe, rules_with: RulesWith, limits: PressLimits, page: int, area: Geometry
) -> Iterator[Finding]:
    """Give a finding for each kind of detail in the `area`, each set of plates that it needs, and each cure."""
    rules, suspects = rules_with({}), _suspects(probe, limits)
    live, drawn = ([at for at in suspects if bool(probe.all_marks[at].live) == wanted] for wanted in (True, False))
    details = [*_in_outlines(probe, rules, limits, drawn), *_in_live_text(probe, rules, limits, live)]
    boxes = np.array([each.box for each in details]).reshape(-1, 4)
    alike: dict[tuple[bool, bool, tuple[str, ...]], list[Detail]] = defaultdict(list)
    for each in compress(details, shapely.intersects_xy(area, (boxes[:, :2] + boxes[:, 2:]) / 2)):
        alike[each.is_type, each.is_reverse, each.plates].append(each)
    for own in alike.values():
        if not own[0].is_reverse:
            yield from as_one(_places(own, probe, page))
            continue
        for reverses in by_cure(own, probe, rules_with, limits):
            for found in as_one(_places(reverses.details, probe, page)):
                yield replace(found, cure=reverses.cure or found.cure, parameters=reverses.keys)


def _places(details: list[Detail], probe: Probe, page: int) -> Iterator[Finding]:
    for rows, box in near_together(np.array([each.box for each in details]), ONE_PLACE):
        own = sorted((details[row] for row in rows), key=lambda each: each.size)
        usual = own[0 if own[0].is_type else len(own) // 2]
        if usual.is_type or sum(each.outline for each in own) >= _LEAST_OUTLINE:
            what = f"{usual.size:.1f} pt type" if usual.is_type else f"lines of {usual.size:.2f} pt"
            colours = f"{probe.describe(usual.colour)} on {probe.describe(usual.ground)}"
            needs = f"{', '.join(usual.plates[:-1])} and {usual.plates[-1]} must register"
            check = "small-reverse" if usual.is_reverse else "small-type" if usual.is_type else "thin-line"
            yield finding(check, page, box, usual.size, f"{what} in {colours}; {needs}")


def _suspects(probe: Probe, limits: PressLimits) -> list[int]:
    """Pick the marks that may be fine, and that lie where two plates may print. Large type may have fine stems."""

    def may_be_fine(mark: Mark) -> bool:
        limit = {"text": np.inf, "stroke": limits.stem_width, "fill": np.inf, "stencil": np.inf}
        return mark.part_of is None and isinstance(mark.paint, Flat) and mark.size + SAME_SIZE < limit.get(mark.kind, 0)

    def may_mix_inks(mark: Mark) -> bool:
        strong = sum(tint >= _STEP / 2 for tint in highest_tints(mark.paint))
        return strong > 1 or (strong == 1 and not mark.hides)

    marks = probe.all_marks
    chosen = np.flatnonzero([may_be_fine(mark) for mark in marks])
    bounds = np.array([marks[at].bounds for at in chosen.tolist()]).reshape(-1, 4)
    mixing, middles = list(filter(may_mix_inks, marks)), as_complex((bounds[:, :2] + bounds[:, 2:]) / 2)
    return list(chosen[probe.may_lie_on(mixing, middles)].tolist())


def _is_small_type(mark: Mark, limits: PressLimits) -> bool:
    return mark.kind == "text" and mark.size + SAME_SIZE < limits.type_size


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
    plates = _leave_fringes(dark, light, probe) & (np.abs(contrast) >= _LEAST_CONTRAST)[:, None]
    rows = np.flatnonzero(plates.sum(axis=1) > 1)
    if len(rows) and rules.traps_anything:
        near, far = (np.where(is_lighter, *pair)[rows] for pair in ((other[0], one[0]), (one[0], other[0])))
        # Most edges are like many others, and deciding is the slow part.
        cases = np.column_stack((near, far, np.rint(20 * dark[rows]), np.rint(20 * light[rows])))
        _, first, which = np.unique(cases, axis=0, return_index=True, return_inverse=True)
        question = Question(probe.palette.colours, near[first], far[first], dark[rows[first]], light[rows[first]])
        decision = rules.decide(question)
        for kind in ("keepaway", "choke"):
            plates[rows] &= ~decision.lowerings[kind].inks[which.ravel()]
    return plates & (plates.sum(axis=1) > 1)[:, None], is_lighter


def _leave_fringes(dark: np.ndarray, light: np.ndarray, probe: Probe) -> np.ndarray:
    """Tell, by edge and plate, which inks of the darker side would show if they slipped into the lighter."""
    shows_on_stock = _is_stock(light, probe)[:, None] & (tint_density(dark, probe.plates.density) >= _FRINGE_ON_STOCK)
    return np.asarray(((dark - light >= _STEP) | shows_on_stock) & probe.plates.trapped)


def _is_stock(tints: np.ndarray, probe: Probe) -> np.ndarray:
    """A white or a varnish alone counts as stock."""
    return np.asarray((tints[:, probe.plates.trapped] <= BARE).all(axis=1))


def _in_outlines(probe: Probe, rules: Rulebook, limits: PressLimits, chosen: Sequence[int]) -> Iterator[Detail]:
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
    measured = counts & ~np.array([_is_small_type(mark, limits) for mark in marks])[places.shape[places.ring]]
    is_like_a_letter = (places.box[:, 2:] - places.box[:, :2]).max(axis=1)[places.ring] < limits.type_size
    for side, sign in enumerate((1, -1)):
        both = [sides[side][1], sides[1 - side][1]]
        limit = np.where(is_like_a_letter & _is_stock(both[0], probe), limits.stem_width, limits.line_width)
        widths[side, measured] = _widths(probe, places, measured, sign * limit[measured], both, plates)
    rows = np.flatnonzero(counts)
    for own in (rows[each] for each in groups(places.ring[rows])):
        ring = places.ring[own[0]]
        mark, length = marks[places.shape[ring]], float(places.length[ring])
        usual = np.sort(widths[:, own])[:, len(own) // 2] if measured[own[0]] else widths[:, own[0]]
        side, is_type = int(usual.argmin()), _is_small_type(mark, limits)
        if not is_type and usual[side] == np.inf:
            continue
        own_side = _side_of(mark, probe, [tints[own[0]] for _, tints in sides])
        side = own_side if is_type else side
        has_own_size = is_type or (side == own_side and mark.kind == "stroke")
        size = mark.size if has_own_size else float(usual[side])
        elongation = _ELONGATION if side == own_side else _ELONGATION_OF_HOLES
        if not is_type and (
            length < 2 * (1 + elongation) * size or (size < THINNEST_PRINTED and mark.kind != "stroke")
        ):
            continue
        row = own[widths[side, own].argsort()[len(own) // 4]]
        is_reverse = bool(is_lighter[row]) == (side == 0)
        if mark.kind == "text" and not is_type and not (is_reverse and side == own_side):
            continue  # of larger type, only the stems of a reverse can fill in
        (colours, tints), (grounds, ground_tints) = sides[side], sides[1 - side]
        yield Detail(
            is_type,
            is_reverse,
            int(colours[row]),
            int(grounds[row]),
            (tints[row], ground_tints[row]),
            probe.plates.named(plates[row]),
            size,
            length,
            tuple(places.box[ring]),
            places.point[own],
        )


def _is_most_of_its_ring(chosen: np.ndarray, places: Stations) -> np.ndarray:
    return np.asarray((2 * np.bincount(places.ring, chosen) > np.bincount(places.ring))[places.ring])


def _side_of(mark: Mark, probe: Probe, tints: list[np.ndarray]) -> int:
    """Tell which side of an outline has the mark's own colour."""
    assert isinstance(mark.paint, Flat)
    own = [(probe.plates.index[ink], tint) for ink, tint in zip(mark.paint.inks, mark.paint.tints, strict=True)]
    first, second = (sum(abs(each[plate] - tint) for plate, tint in own) for each in tints)
    return int(second < first)


def _widths(
    probe: Probe, places: Stations, chosen: np.ndarray, limit: np.ndarray, tints: list[np.ndarray], plates: np.ndarray
) -> np.ndarray:
    """Measure how far the colour goes on from each chosen place. Beyond its limit, whose sign is the side, it is inf.

    It is inf too unless the same plates step back at the far side, as they do across a line. `tints` are those on
    this side of each place, and on the other.
    """
    point, normal, own, drawing = places.point[chosen], places.normal[chosen], tints[0][chosen], plates[chosen]
    back = np.sign(tints[1][chosen] - own)
    widths, going = np.full(len(point), np.inf), np.arange(len(point))
    for step in range(1, _STEPS + 1):
        if not len(going):
            break
        there = probe.colours_at(point[going] + normal[going] * limit[going] * (step - 0.1) / _STEPS)[1]
        steps = ((there - own[going]) * back[going] >= _STEP / 2) & drawing[going]
        across = going[steps.sum(axis=1) > 1]
        widths[across] = np.abs(limit[across]) * (step - 0.5) / _STEPS
        going = going[((np.abs(there - own[going]) < _STEP / 2) | ~drawing[going]).all(axis=1)]
    return widths


def _in_live_text(probe: Probe, rules: Rulebook, limits: PressLimits, chosen: Sequence[int]) -> Iterator[Detail]:
    """A glyph with no outline is taken to have the usual stems, and to lie on what is at the middle of its box."""
    chosen = [at for at in chosen if STEM * probe.all_marks[at].size + SAME_SIZE < limits.stem_width]
    if not chosen:
        return
    marks = [probe.all_marks[at] for at in chosen]
    bounds = bounds_of(marks)
    middles = as_complex((bounds[:, :2] + bounds[:, 2:]) / 2)
    ground = probe.colours_at(middles)
    numbers = np.array([probe.palette.number(_with_glyph(probe, *each)) for each in zip(middles, marks, strict=True)])
    tints = np.vstack([probe.tints_of(*each) for each in zip(numbers.tolist(), middles[:, None], strict=True)])
    plates, is_lighter = _plates_at_edges(probe, rules, (numbers, tints), ground)
    for row in np.flatnonzero(plates.any(axis=1) & (probe.opaque_tops(middles) < chosen)).tolist():
        mark, is_reverse = marks[row], bool(is_lighter[row])
        is_type = _is_small_type(mark, limits)
        if is_type or is_reverse:
            yield Detail(
                is_type,
                is_reverse,
                numbers[row],
                ground[0][row],
                (tints[row], ground[1][row]),
                probe.plates.named(plates[row]),
                mark.size if is_type else STEM * mark.size,
                2 * mark.size,  # the two sides of one stem
                mark.bounds,
                np.zeros(0, complex),
            )


def _with_glyph(probe: Probe, point: complex, glyph: Mark) -> list[Mark]:
    return [glyph] if glyph.hides else [*probe.stack_at(point), glyph]
