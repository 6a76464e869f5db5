"""Parts of a page, cut into scenes for the trappers by the kind of their artwork.

The trappers are loaded only once there is work for them, since importing is a good part of a short run.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.model.traps import TrapResult
from vectortrap.plan import glyphs
from vectortrap.plan.guesses import without_lone_guesses
from vectortrap.plan.marks import marks_for_tiles, marks_in_zone
from vectortrap.regions.survey import survey
from vectortrap.regions.tiles import tiles
from vectortrap.trappers.scene import Mapper, Scene, SceneWork, do_work


@dataclass
class _Part:
    scene: Scene
    result: TrapResult
    #: The indices of the marks that are trapped in tiles, or as live text.
    wanted: list[int]
    work: list[SceneWork]


def trap_artwork(scenes: list[Scene], mapper: Mapper) -> list[TrapResult]:
    """Trap all the artwork in these scenes.

    Each scene is one zone in one version. Their tiles are worked on together, which keeps every core busy.
    """
    parts = list(map(_surveyed, scenes))
    results = iter(mapper(do_work, [each for part in parts for each in part.work]))
    owners = [part.result for part in parts for _ in part.work]
    for owner, of_tile in zip(owners, results, strict=True):
        owner.extend(of_tile)
    return list(map(_with_live_text, parts))


def _with_live_text(part: _Part) -> TrapResult:
    if not any(part.scene.marks[index].live for index in part.wanted):
        return part.result
    from vectortrap.trappers.live_text.all_runs import with_live_text

    return with_live_text(part.scene, part.wanted, part.result)


def _surveyed(page: Scene) -> _Part:
    result, rules = TrapResult(), page.rules
    with result.timing("survey"):
        if page.zone is not None or page.core != page.page:
            page = page.limited_to(page.zone or shapely.box(*page.core))
        marks, guessed = without_lone_guesses(page)
        page = replace(page, marks=marks_in_zone(marks, rules))
        surveyed = survey(page.marks, rules.plates, rules.margin, rules.fewest_inks)
        lone = glyphs.sort_lone_marks(page, surveyed.lone)
        wanted = sorted(surveyed.busy + lone.ordinary)
        scenes = [each for each in tile_scenes(page, wanted, rules.fewest_inks) if rules.has_edges_in(each.box)]
    result.skipped += lone.skipped + guessed
    return _Part(page, result, wanted, _work_on(scenes, lone.scenes))


def _work_on(tile_parts: list[Scene], glyph_sheets: list[Scene]) -> list[SceneWork]:
    if not (tile_parts or glyph_sheets):
        return []
    from vectortrap.plan import glyph_sheet, retrying

    work: list[SceneWork] = [(retrying.trap_all_that_can_be, each) for each in tile_parts]
    work += [(glyph_sheet.trap, each) for each in glyph_sheets]
    return work


def tile_scenes(page: Scene, wanted: list[int], fewest_inks: int) -> list[Scene]:
    marks = marks_for_tiles(page.marks, wanted, page.rules.plates)
    boxes = tiles(marks, page.core, page.rules.margin, page.rules.plates, fewest_inks)
    in_zone = (each for each in boxes if page.zone is None or page.zone.intersects(shapely.box(*each.core)))
    return [replace(page, marks=each.marks, core=each.core, zone=_within(page.zone, each.core)) for each in in_zone]


def _within(zone: Geometry | None, box: affine.Box) -> Geometry | None:
    """Give a tile its zone, or None if it lies wholly inside, since it is then quicker to trap."""
    return None if zone is None or zone.covers(shapely.box(*box)) else zone
