"""An added plate at text in a font that is not embedded: the same text once more, in the plate's ink."""

from __future__ import annotations

import shapely
from shapely import Geometry

from vectortrap.added_plates.coverage import BARE_STOCK, COVERED, Coverage
from vectortrap.added_plates.keep_outs import KEEP_OUT
from vectortrap.geometry.outline import Outline
from vectortrap.model.traps import LiveTrap, Overprint, TrapResult
from vectortrap.regions.clipped import clipped_areas
from vectortrap.regions.faces import visible_regions
from vectortrap.rules.keepaway import CHOKED_SHARE
from vectortrap.rules.page.added_plates import AddedPlate
from vectortrap.rules.widths import within_stems
from vectortrap.trappers.live_text.runs import live_scenes
from vectortrap.trappers.scene import Scene


def live_text_on_plate(page: Scene, plate: AddedPlate) -> TrapResult:
    result = TrapResult()
    for scene in live_scenes(page, range(len(page.marks)), (), abs(plate.choke) + page.rules.margin):
        result.live += _run(scene, plate)
    return result


def _run(scene: Scene, plate: AddedPlate) -> list[LiveTrap]:
    first, coverage = scene.subjects[0], Coverage(plate, scene.rules.plates)
    own, start = coverage.of_paint(first.paint), scene.marks.index(first)
    if own != COVERED and not first.hides:
        return []
    others = [mark for mark in scene.marks if not mark.live]
    regions = visible_regions(others, scene.core, coverage)
    # Text adds to the plate where the rest of the artwork gives none, and knocks a hole in it where that does.
    area = shapely.union_all(regions.polygons[(regions.colour == COVERED) != (own == COVERED)])
    clips = [shapely.box(*first.clip.box), *(shape.area for shape in first.clip.shapes), scene.window]
    later = (mark for mark in scene.marks[start:] if not mark.live)
    above = [mark for mark in later if mark.hides or mark.kind == KEEP_OUT or own != COVERED]
    area = shapely.intersection_all([area, *clips]).difference(shapely.union_all(clipped_areas(above, scene.core)))
    bare = shapely.union_all(regions.polygons[regions.colour == BARE_STOCK])
    glyphs = tuple(mark.live for mark in scene.subjects if mark.live)

    def copy(inside: Geometry, tint: float, stroke: float | None) -> list[LiveTrap]:
        clip, paint = Outline.of_area(inside), Overprint((plate.ink,), (tint,), (0.0,) * 4)
        return [LiveTrap(glyphs, clip, paint, stroke, on_see_through=True)] if clip else []

    pen, choke = glyphs[0].stroke, plate.choke
    choke = within_stems(choke, CHOKED_SHARE, first.size) if own == COVERED and choke > 0 else choke
    if pen is not None:
        width = pen - 2 * choke if own == COVERED else pen + 2 * choke * (own == BARE_STOCK)
        return copy(area, float(own == COVERED), max(width, (1 - CHOKED_SHARE) * pen))
    traps = copy(area, float(own == COVERED), None)
    if choke and own == COVERED:
        traps += copy(area.intersection(bare), float(choke < 0), 2 * abs(choke))
    elif choke and own == BARE_STOCK:
        traps += copy(area, float(choke < 0), 2 * abs(choke))
    return traps
