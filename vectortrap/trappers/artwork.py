"""Parts of a page, cut into scenes for the trappers by the kind of their artwork."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import shapely
from shapely import Geometry

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import Found
from vectortrap.regions.blends import with_blends_as_one
from vectortrap.regions.outlines import with_outlines
from vectortrap.regions.survey import survey
from vectortrap.regions.tiles import tiles
from vectortrap.trappers import glyphs, live_cover, live_crossings, live_text, tile
from vectortrap.trappers.guesses import without_lone_guesses
from vectortrap.trappers.live_ground import GroundTraps
from vectortrap.trappers.live_runs import Run, live_scenes, without_live_text
from vectortrap.trappers.protocol import Scene, Trapper

Work = tuple[Trapper, Scene]
#: Like `map`; it may use several processes.
Mapper = Callable[[Callable[[Work], Found], list[Work]], Iterable[Found]]


@dataclass
class _Part:
    scene: Scene
    found: Found
    #: The indices of the marks that are trapped in tiles, or as live text.
    wanted: list[int]
    work: list[Work]


def trap_artwork(scenes: list[Scene], mapper: Mapper) -> list[Found]:
    """Each scene is one zone in one version. Their tiles are worked on together, which keeps every core busy."""
    parts = list(map(_surveyed, scenes))
    results = iter(mapper(do_work, [each for part in parts for each in part.work]))
    owners = [part.found for part in parts for _ in part.work]
    for found, result in zip(owners, results, strict=True):
        found.extend(result)
    for part in parts:
        with part.found.timing("live text"):
            _trap_live_text(part)
    return [part.found for part in parts]


def _trap_live_text(part: _Part) -> None:
    found, page = part.found, part.scene
    if not (runs := list(live_scenes(page, part.wanted, found.traps, page.rules.margin / 2))):
        return
    ground = GroundTraps(found.traps)
    for run in map(Run, runs):
        for trap in (live_text.trap, live_cover.trap, live_crossings.trap):
            try:
                found.extend(trap(run))
            except Exception as fault:
                reason = f"text in a font that is not embedded could not be trapped: {contained(fault)}"
                found.skipped.append(Skipped(run.scene.core, reason))
        if run.scene.over_traps:
            found.extend(ground.withdraw_under(run))
    found.traps = ground.remaining()
    found.live.sort(key=lambda trap: trap.stage)


def do_work(work: Work) -> Found:
    return work[0](work[1])


def _surveyed(page: Scene) -> _Part:
    found, rules = Found(), page.rules
    with found.timing("survey"):
        if page.zone is not None or page.core != page.page:
            core = page.core if page.zone is None else affine.overlap(page.zone.bounds, page.core)
            page = replace(page, core=core, marks=page.marks_near(core), zone=page.zone or shapely.box(*core))
        marks, guessed = without_lone_guesses(page)
        page = replace(page, marks=with_blends_as_one(rules.as_printed(marks), rules.least_step))
        surveyed = survey(page.marks, rules.plates, rules.margin, rules.fewest_inks)
        lone = glyphs.sort_lone_marks(page, surveyed.lone)
        wanted = sorted(surveyed.busy + lone.ordinary)
        work: list[Work] = [(tile.trap_all_that_can_be, each) for each in tile_scenes(page, wanted, rules.fewest_inks)]
    found.skipped += lone.skipped + guessed
    return _Part(page, found, wanted, work + [(glyphs.trap, each) for each in lone.scenes])


def tile_scenes(page: Scene, wanted: list[int], fewest_inks: int) -> list[Scene]:
    marks = [
        outlined
        for mark in without_live_text(page.marks, wanted, page.rules.plates)
        for outlined in with_outlines(mark)
    ]
    boxes = tiles(marks, page.core, page.rules.margin, page.rules.plates, fewest_inks)
    return [replace(page, marks=each.marks, core=each.core, zone=_within(page.zone, each.core)) for each in boxes]


def _within(zone: Geometry | None, box: affine.Box) -> Geometry | None:
    """A tile that lies wholly in its zone is quicker to trap without one."""
    return None if zone is None or zone.covers(shapely.box(*box)) else zone
