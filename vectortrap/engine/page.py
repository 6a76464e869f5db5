"""The traps of one page."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from psparams import Setup, TrapParams
from vectortrap import rules
from vectortrap.engine.black import with_black_overprinting
from vectortrap.engine.guesses import with_guesses_as_one, without_lone_guesses
from vectortrap.engine.islands import trap_islands
from vectortrap.engine.job import ZoneJob
from vectortrap.engine.live_text import in_scene, trap_live_text
from vectortrap.engine.tile import trap_tile
from vectortrap.engine.versions import trap_versions
from vectortrap.engine.zones import zones_of
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.hooks import PairHook
from vectortrap.ink.inks import ALL, Plates, plates_for
from vectortrap.marks import Mark, Tiled, Unknown
from vectortrap.read.page import PageContent
from vectortrap.regions.masks import with_trimmed_masks
from vectortrap.regions.outlines import with_outlines
from vectortrap.regions.sift import sift
from vectortrap.regions.tiles import Tile, tiles
from vectortrap.traps import Found, PageTraps

_NEAR_PATTERN = 20
#: Like `map`; it may use several processes.
Mapper = Callable[[Callable[[Tile], Found], list[Tile]], Iterable[Found]]


def trap_page(
    content: PageContent,
    setup: Setup,
    index: int,
    page_count: int,
    on_pair: PairHook | None = None,
    spread: Mapper = map,
) -> PageTraps:
    plates = plates_for(content.spots, content.non_printing, setup)
    marks = with_trimmed_masks([_settled(mark) for mark in _without_clear_inks(content.marks, plates)])
    found, warnings, reach = Found(skipped=list(content.skipped)), list(content.warnings), 0.0
    for params, area in zones_of(setup, index, page_count, content.box):
        if params.enabled and (on_pair or rules.reach(params) > 0):
            # In a knockout group a trap erases all beneath it, so it has to bring its whole colour.
            job = ZoneJob(plates, _upright(params, content.quarter_turns), area, content.framing.knockout, on_pair)
            trapper = partial(trap_zone, page=content.box, spread=spread)
            found.extend(trap_versions(marks, content.versions, content.box, job, trapper))
            reach = max(reach, job.farthest)
    found.skipped = with_guesses_as_one(found.skipped)
    if not reach:
        warnings.append("the parameters switch trapping off")
    inks = tuple(ink for ink in plates.inks if ink.name != ALL)
    return PageTraps(
        index + 1, content.box, found, inks, content.spots, tuple(warnings), content.framing, reach > 0, reach
    )


def trap_zone(marks: Sequence[Mark], job: ZoneJob, page: Box, spread: Mapper) -> Found:
    box = page if job.area is None else affine.overlap(job.area.bounds, page)
    if job.area is not None:
        reach = affine.padded(box, job.margin)
        marks = [mark for mark in marks if not affine.is_empty(affine.overlap(mark.bounds, reach))]
    marks, guessed = without_lone_guesses(marks, job)
    marks = with_black_overprinting(marks, job.params)
    sifted = sift(marks, job.plates, job.margin)
    found, ordinary = trap_islands(marks, sifted.islands, job)
    found.skipped += guessed
    wanted = sorted(sifted.busy + ordinary)
    scene = [outlined for mark in in_scene(marks, wanted) for outlined in with_outlines(mark)]
    for part in spread(lambda tile: trap_tile(tile, job, page), list(tiles(scene, box, job.margin, job.plates))):
        found.extend(part)
    if live := [index for index in wanted if marks[index].live]:
        found.extend(trap_live_text(marks, live, found.traps, job))
    return found


def _upright(params: TrapParams, quarter_turns: int) -> TrapParams:
    """Across and up are as the page is shown, which on a turned page is the other way round."""
    if quarter_turns % 2 == 0:
        return params
    across, up = rules.stretch(params, False), rules.stretch(params, True)
    image_width = params.trap_width if params.image_trap_width is None else params.image_trap_width
    if across == up == 1:
        return params
    return replace(
        params,
        trap_width=params.trap_width / across,
        trap_width_y=params.trap_width,
        minimum_black_width=params.minimum_black_width / across,
        image_trap_width=image_width / up,
        image_trap_width_y=image_width,
    )


def _without_clear_inks(marks: list[Mark], plates: Plates) -> list[Mark]:
    """They are kept where they meet a repeating pattern, whose traps must repaint them."""
    patterns = [affine.padded(mark.bounds, _NEAR_PATTERN) for mark in marks if isinstance(mark.paint, Tiled)]
    if all(ink.type != "Transparent" for ink in plates.inks):
        return marks
    return [
        mark
        for mark in marks
        if not _only_clear_ink(mark, plates)
        or any(not affine.is_empty(affine.overlap(mark.bounds, box)) for box in patterns)
    ]


def _only_clear_ink(mark: Mark, plates: Plates) -> bool:
    """A varnish or die line that overprints neither traps nor hides anything."""
    if not (mark.overprint or mark.blend.mode in ("Multiply", "Darken")) or mark.part_of or not mark.paint.inks:
        return False
    if any(group.knockout for group in mark.groups):
        return False
    return all(plates.inks[plates.index[ink]].type == "Transparent" for ink in mark.paint.inks)


def _settled(mark: Mark) -> Mark:
    if mark.live is None or mark.is_plain:
        return mark
    reason = f"the font {mark.live.font_name} is not embedded, and its text is transparent"
    return replace(mark, live=None, paint=Unknown(reason, mark.paint.inks))
