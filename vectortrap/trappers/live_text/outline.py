"""Text in a font that is not embedded. Its outline is unknown, so its trap is the same text, stroked."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.tolerances import MOST_UNDERLAP
from vectortrap.ink.inks import ALL
from vectortrap.model.account import KINDS, Stretches
from vectortrap.model.marks import NO_CIRCUMSTANCE, Flat, LiveGlyph, Mark, Skipped, inks_laid
from vectortrap.model.roles import Role
from vectortrap.model.traps import LiveTrap, TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour, Palette
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.sides import FLAT_TINT
from vectortrap.rules.decision import Decision
from vectortrap.rules.distances import underlap
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.sides import certain_part
from vectortrap.rules.widths import STEM, Aspect, within_stems
from vectortrap.trappers.account.estimates import LETTER_OUTLINE, account_of_pair
from vectortrap.trappers.account.pieces import pieces_round, sides_as_decided
from vectortrap.trappers.live_text.blended import blended_traps
from vectortrap.trappers.live_text.runs import IN_GROUND, IN_TEXT, INNER, OUTER, REFILL, TextRun, shown
from vectortrap.trappers.live_text.strokes import stroked
from vectortrap.trappers.live_text.weaker_text import NearWeakerText
from vectortrap.trappers.scene import Scene
from vectortrap.trappers.tally import VARIES_IN_KNOCKOUT, inks_in_words, missed_blacks

_SAMPLES_ACROSS = (16, 128)
_MOST_MITRE_STEPS = 4
#: The colours of a ground and of the text on it, their tints, and their roles.
_Colours = tuple[tuple[Colour, Colour], np.ndarray, tuple[int, int]]


@plain_data
class _OnGround:
    """Some glyphs, the `area` in which they lie on one ground, and the colours of that and of the text."""

    glyphs: tuple[LiveGlyph, ...]
    area: Geometry
    #: The same with the places where it is not trapped, near parts of it that are hidden.
    whole_area: Geometry
    near_veils: Callable[[], Outline]
    #: All the other grounds nearby.
    others: Geometry
    colours: tuple[Colour, Colour]
    tints: np.ndarray
    roles: tuple[int, int]

    @property
    def is_ground_flat(self) -> bool:
        return self.colours[IN_GROUND].tints is not None


def trap(run: TextRun) -> TrapResult:
    scene = run.scene
    first = scene.subjects[0]
    palette = scene.rules.palette()
    # What see-through text prints depends on all the marks beneath it, so it is laid over them as one large box.
    marks = run.beneath if first.is_plain else [*run.beneath, run.veil]
    regions = visible_regions(marks, scene.core, palette)
    near_weaker_text = NearWeakerText(run, regions, palette)
    result = TrapResult()
    for number, own in regions.areas_by_colour():
        near_veils = cache(partial(near_weaker_text.or_veils, number))
        result.extend(_on_one_ground(run, palette.colours[number], own, near_veils, palette))
    if scene.over_traps and run.own_inks.any() and not run.window.is_empty:
        # Traps between the colours beneath run on under the text, so it is painted over them once more.
        paint = scene.overprint(_over(first, np.zeros(len(scene.rules.plates)), palette), run.own_inks)
        result.live.append(LiveTrap(run.glyphs, Outline.of_area(run.window), paint, run.glyphs[0].stroke, stage=REFILL))
    # The colours trap alike with or without a white that is drawn over them, but its plate is then not ours to change.
    live = _without_inks(result.live, run.backing_inks)
    return replace(result, live=[replace(each, on_see_through=bool(palette.see_through)) for each in live])


def _on_one_ground(
    run: TextRun, ground: Colour, own: Geometry, near_veils: Callable[[], Outline], palette: Palette
) -> TrapResult:
    """Trap the letters where they lie in a ground's `own` area."""
    scene = run.scene
    first = scene.subjects[0]
    whole_area = only_polygons(own.intersection(run.window))
    area = whole_area if run.trappable is run.window else only_polygons(own.intersection(run.trappable))
    if whole_area.is_empty:
        return TrapResult()
    colours = None
    if not first.is_plain:
        colours = _colours_through(ground, first, scene.rules)
        if colours is None:  # unless it can be blended, the tiles report it
            doubt = ground.as_far_as_known.doubt
            can_blend = doubt and doubt.has_trapped_outline and not area.is_empty
            return blended_traps(run, ground.as_far_as_known, area, near_veils) if can_blend else TrapResult()
        ground = colours[0][IN_GROUND]
    if reason := _why_not_on(ground, run):
        return TrapResult() if area.is_empty else TrapResult(skipped=[Skipped(area.bounds, reason)])

    # On a colour that varies, each glyph has a ground of its own; near an edited edge, a decision of its own.
    is_alike = ground.tints is not None and not scene.rules.has_edited_edge_in(scene.core)
    lots = [scene.subjects] if is_alike else [[glyph] for glyph in scene.subjects]
    result = TrapResult()
    for glyphs in lots:
        around = shapely.box(*affine.padded(affine.enclosing([glyph.bounds for glyph in glyphs]), scene.rules.reach))
        others = shapely.box(*scene.core).intersection(around).difference(own)
        sides = colours or _colours_on(ground, glyphs[0], palette, scene.rules)
        text = _OnGround(shown(glyphs), area, whole_area, near_veils, others, *sides)
        result.extend(_traps_of(text, glyphs, scene))
    return result


def _not_embedded(glyph: LiveGlyph, cause: str) -> str:
    return f"the font {glyph.font_name} is not embedded, and {cause}"


def _why_not_on(ground: Colour, run: TextRun) -> str | None:
    if ground.unknown or ground.is_patterned or ground.other_reading is not None:
        return _not_embedded(run.glyphs[0], "its text lies on a pattern, on other such text or on an unknown colour")
    return VARIES_IN_KNOCKOUT if run.scene.whole_colours and ground.tints is None else None


def _traps_of(text: _OnGround, glyphs: Sequence[Mark], scene: Scene) -> TrapResult:
    rules = scene.rules
    result = TrapResult()
    if scene.subjects[0].kind == "overprinted" and rules.is_first_pass:
        result.extend(_restored_ground(text, scene))
    if scene.over_traps and not scene.subjects[0].hides and text.is_ground_flat:
        result.extend(_without_keepaways(text, scene))
    if not text.area.is_empty:
        edited = rules.edits_along(np.repeat(glyphs[0].shape.area.boundary, 2)) if rules.edits_single_edges else None
        decision = rules.decide(Question.on_both_sides(text.colours, text.tints, text.roles, edited))
        result.extend(_edge_traps(text, glyphs, scene, decision))
        result.stretches += _account(text, glyphs, decision, rules)
    return result


def _without_inks(traps: list[LiveTrap], inks: set[str]) -> Iterator[LiveTrap]:
    for trap in traps:
        if (paint := trap.paint.only(lambda ink: ink not in inks)).inks:
            yield replace(trap, paint=paint)


def _colours_through(veiled: Colour, glyph: Mark, rules: Rulebook) -> _Colours | None:
    """Part a colour that see-through text perhaps covers into the ground and the text. None if it is not flat."""
    both = veiled.partly_known
    if not (both and both.doubt and both.doubt.has_trapped_outline and both.doubt.is_shown_again):
        return None
    if both.tints is None or both.other_reading is None:
        return None
    colours = Colour(both.tints), Colour(both.other_reading, roles=both.roles)
    return colours, both.readings, (0, int(rules.roles_by_width(STEM * glyph.size)))


def _colours_on(ground: Colour, glyph: Mark, palette: Palette, rules: Rulebook) -> _Colours:
    text = palette.colours[palette.number([*ground.stack, glyph])]
    tints = ground.tints
    is_flat_fragment = False
    if tints is None:
        around = _tints_around(ground, glyph, rules)
        # One colour for all that varies round the glyph: as much of it as differs from the text everywhere.
        tints = certain_part(_over(glyph, around.min(axis=0), palette)[None], around)
        is_flat_fragment = ground.is_fragments and bool(np.ptp(around, axis=0).max() <= 2 * FLAT_TINT)
    roles = (Role.FLAT_FRAGMENT if is_flat_fragment else Role.NONE, int(rules.roles_by_width(STEM * glyph.size)))
    return (ground, text), np.array([tints, _over(glyph, tints, palette)]), roles


def _tints_around(ground: Colour, glyph: Mark, rules: Rulebook) -> np.ndarray:
    left, bottom, right, top = affine.padded(glyph.bounds, rules.reach)
    steps = int(np.clip(max(right - left, top - bottom) / (ground.pixel or np.inf), *_SAMPLES_ACROSS))
    points = np.stack(np.meshgrid(np.linspace(left, right, steps), np.linspace(bottom, top, steps)), axis=-1)
    return ground.readings_at(points.reshape(-1, 2), rules.plates).reshape(-1, len(rules.plates))


def _over(glyph: Mark, ground: np.ndarray, palette: Palette) -> np.ndarray:
    """Give the tints that a glyph prints on a ground with these."""
    tints = text_on(glyph, ground, palette).tints
    assert tints is not None
    return tints


def text_on(glyph: Mark, ground: np.ndarray, palette: Palette) -> Colour:
    """Give the colour that a glyph prints on a ground with these tints."""
    named = [column for column, name in enumerate(palette.plates.names) if name != ALL]
    paint = Flat(tuple(palette.plates.names[column] for column in named), tuple(ground[named].tolist()))
    beneath = replace(glyph, paint=paint, overprint=False, kind="fill", circumstances=NO_CIRCUMSTANCE)
    return palette.colours[palette.number([beneath, replace(glyph, circumstances=NO_CIRCUMSTANCE)])]


def _restored_ground(text: _OnGround, scene: Scene) -> TrapResult:
    """Paint the ground's inks back under text that the rules make overprint."""
    result = TrapResult()
    printed = text.tints[IN_TEXT]
    if (beneath := (text.tints[IN_GROUND] > 0) & scene.rules.plates.movable).any():
        clip = Outline.of_area(text.whole_area)
        paint = scene.overprint(printed, beneath)
        result.live.append(LiveTrap(text.glyphs, clip, paint, text.glyphs[0].stroke, stage=INNER))
        inks = " and ".join(scene.subjects[0].paint.inks)
        result.pairs["overprint", inks, scene.rules.plates.describe(printed)] += len(text.glyphs)
    return result


def _without_keepaways(text: _OnGround, scene: Scene) -> TrapResult:
    """Put back the inks that a keepaway took from under black, where overprinting text knocks that black out."""
    ground, printed = text.tints
    kept = (printed == ground) & (ground > 0) & scene.rules.plates.movable
    if not (printed < ground).any() or not kept.any():
        return TrapResult()
    clip = Outline.of_area(text.whole_area)
    paint = scene.overprint(printed, kept)
    return TrapResult(live=[LiveTrap(text.glyphs, clip, paint, text.glyphs[0].stroke, stage=REFILL)])


def _why_not_inside(text: _OnGround, first: Mark) -> str | None:
    """Tell why no trap can be painted inside the letters, if that is so."""
    if text.glyphs[0].stroke is not None:
        return "its text is stroked"  # so a second stroke cannot make the trap
    ground = text.colours[IN_GROUND]
    beneath = {ink for mark in ground.stack for ink in inks_laid(mark.paint)}
    # MuPDF does not overprint inside a clip that is text, and only flat inks can be painted there again.
    if ground.tints is None and not first.hides and beneath.difference(first.paint.inks):
        return "its text overprints an image or a gradient"
    return None


def _edge_traps(text: _OnGround, glyphs: Sequence[Mark], scene: Scene, decision: Decision) -> TrapResult:
    """Trap the outlines of the letters."""
    plates = scene.rules.plates
    first = scene.subjects[0]
    result = TrapResult(edits_met=decision.edits_met, missed_blacks=missed_blacks(decision, np.arange(2), plates))
    result.left_open.update(dict.fromkeys(decision.keys_that_leave_open(), len(text.glyphs)))
    result.note_ink(plates.total(decision.tints[decision.spread.width > 0]), plates.total(text.tints))
    drawn = np.zeros((2, len(KINDS)))  # by side and kind of trap
    for kind, change in decision.changes():
        lowers = kind in decision.lowerings
        for side in np.flatnonzero(change.width).tolist():
            clip = Outline.of_area(text.area) if side == IN_TEXT else _room_in_ground(text, lowers)
            if not clip:
                continue
            if side == IN_TEXT and (cause := _why_not_inside(text, first)):
                result.skipped.append(Skipped(text.area.bounds, _not_embedded(text.glyphs[0], cause)))
                continue
            # The ground is a large area, of which only a trap that takes ink away spares the narrow parts.
            share = float(change.share[side]) if lowers or side == IN_TEXT else 1
            width = within_stems(float(change.width[side]), share, first.size)
            drawn[side, KINDS.index(kind)] = width
            result.live += _on_one_side(text, scene, decision, kind, side, clip, width)
            pair = (kind, plates.describe(text.tints[1 - side]), plates.describe(text.tints[side]))
            result.pairs[pair] += len(text.glyphs)
            result.inks_changed[pair] = inks_in_words(kind, decision, side, plates)
    if any(each.inside_only for each in result.live):
        is_known = text.is_ground_flat or first.hides or np.isin(plates.names, first.paint.inks)
        untouched = (decision.tints[IN_TEXT] == text.tints[IN_TEXT]) & is_known
        result.live += _filled_again(text, untouched & plates.movable, scene)
    if scene.keeps_pieces and decision.is_in_pass.all():
        sides = sides_as_decided(text.colours, decision, text.tints, text.roles, plates)
        result.pieces += pieces_round(glyphs, text.area, sides, drawn, scene.rules.aspect(decision.at_image[0]))
    return result


def _on_one_side(
    text: _OnGround, scene: Scene, decision: Decision, kind: str, side: int, clip: Outline, width: float
) -> Iterator[LiveTrap]:
    """Give the copies of the text that paint one kind of trap, on one side of its outline."""
    change = decision.change_of(kind)
    inks = change.inks[side]
    tints = decision.tints[side]
    lowers = kind in decision.lowerings
    bands = scene.rules.feathered(text.tints[side], tints) if kind == "spread" else [(1.0, tints)]
    for band, own in bands:
        if (changed := inks & (own != text.tints[side])).any():
            copy = LiveTrap(text.glyphs, clip, scene.overprint(own, changed), lowers=lowers)
            yield from _beside_outline(copy, text, side, band * width, scene.rules.aspect(decision.at_image[0]))
    if side == IN_GROUND:
        refill = scene.overprint(text.tints[IN_TEXT], inks)
        yield LiveTrap(text.glyphs, clip, refill, text.glyphs[0].stroke, stage=REFILL)
    elif text.is_ground_flat and np.allclose(tints[inks], text.tints[IN_GROUND, inks]):
        # A RIP rounds a glyph's bitmap and its outline differently, which would leave a hairline.
        stroke = 2 * float(underlap(change.width[side]))
        yield LiveTrap(text.glyphs, clip, scene.overprint(tints, inks), stroke, stage=INNER, lowers=lowers)


def _room_in_ground(text: _OnGround, lowers: bool) -> Outline:
    """Give the area in which a trap may lie round the letters."""
    room = Outline.of_area(text.area).difference(text.near_veils())
    # A RIP's clip takes in every pixel that it touches, and the next ground must lose no ink.
    return room.grown(-MOST_UNDERLAP) if lowers else room


def _account(text: _OnGround, glyphs: Sequence[Mark], decision: Decision, rules: Rulebook) -> list[Stretches]:
    """Account for the outlines of the letters that lie on this ground."""
    ground = text.colours[IN_GROUND]
    size = glyphs[0].size
    boxes = [glyph.bounds for glyph in glyphs if text.area.intersects(shapely.box(*glyph.bounds))]
    samples = text.tints[:, None]
    if ground.tints is None:
        around = _tints_around(ground, glyphs[0], rules)
        is_replaced = glyphs[0].hides | np.isin(rules.plates.names, glyphs[0].paint.inks)
        samples = np.array([around, np.where(is_replaced, text.tints[IN_TEXT], around)])
    drawn = decision.spread.width.copy()
    drawn[IN_TEXT] = within_stems(drawn[IN_TEXT], decision.spread.share[IN_TEXT], size)
    names = ground.describe(rules.plates), rules.plates.describe(text.tints[IN_TEXT])
    return account_of_pair(names, samples, decision, drawn, boxes, LETTER_OUTLINE * size * len(boxes), rules)


def _filled_again(text: _OnGround, inks: np.ndarray, scene: Scene) -> list[LiveTrap]:
    """Paint the text's own inks once more, since MuPDF does not overprint inside a clip that is text."""
    if not (inks := inks & (text.tints[IN_TEXT] > 0)).any():
        return []
    paint = scene.overprint(text.tints[IN_TEXT], inks)
    return [LiveTrap(text.glyphs, Outline.of_area(text.area), paint, stage=INNER)]


def _beside_outline(copy: LiveTrap, text: _OnGround, side: int, width: float, aspect: Aspect) -> list[LiveTrap]:
    """Stroke a copy of the text, so that it reaches this far to one side of the outline."""
    if side == IN_GROUND:
        return [replace(stroked(copy, width, aspect, text.glyphs[0].stroke or 0), stage=OUTER)]
    return [
        stroked(replace(copy, clip=part, inside_only=True, stage=INNER), own_width, aspect)
        for part, own_width in _mitred(text, width, min(aspect))
    ]


def _mitred(text: _OnGround, width: float, least_aspect: float) -> Iterator[tuple[Outline, float]]:
    """Make the clips for a trap inside the text, each with its width. The trap narrows towards the next ground.

    A letter may hide the edge between two grounds. Its outline then faces one of them, while the other is beneath it.
    """
    near = shapely.dwithin(text.area, text.others, width / least_aspect)
    steps = min(_MOST_MITRE_STEPS, math.ceil(width / MOST_UNDERLAP)) if near else 1
    for own in np.linspace(0, width, steps + 1)[1:].tolist():
        clear = max(0, own / least_aspect - MOST_UNDERLAP)
        area = text.area.difference(text.others.buffer(clear, quad_segs=2)) if near else text.area
        if clip := Outline.of_area(area):
            yield clip, own
