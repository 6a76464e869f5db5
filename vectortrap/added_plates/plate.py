"""An added plate, drawn as overprinting fills, with inlays where the artwork fades out."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.added_plates.coverage import BARE_STOCK, COVERED, FIRST_SOFT, UNKNOWN, Coverage, for_coverage
from vectortrap.added_plates.fading import fading_inlays
from vectortrap.added_plates.glyphs import free_glyphs
from vectortrap.added_plates.live import live_text_on_plate
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.outline import NO_OUTLINE, Outline
from vectortrap.geometry.shape import Clip
from vectortrap.geometry.tolerances import MOST_UNDERLAP
from vectortrap.ink.tints import LEAST_STEP
from vectortrap.limits import check_time
from vectortrap.model.copies import places_of
from vectortrap.model.marks import Skipped
from vectortrap.model.traps import Overprint, Trap, TrapResult
from vectortrap.plain_data import plain_data
from vectortrap.regions.blends import with_blends_as_one
from vectortrap.regions.edges import Edges
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.tiles import tiles
from vectortrap.rules.distances import PAST_A_CORNER
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.keepaway import CHOKED_SHARE
from vectortrap.rules.page.added_plates import AddedPlate
from vectortrap.shapes.clearance import Neighbourhood
from vectortrap.shapes.outlines import trap_outlines
from vectortrap.trappers.scene import Mapper, Scene, SceneWork, do_work

_IN_KNOCKOUT = "nothing overprints on a page whose group is a knockout group"
_ACROSS = 0.01


@plain_data
class PlateMaker:
    """A trapper, whose traps are the plate."""

    plate: AddedPlate
    mapper: Mapper = map

    @property
    def margin(self) -> float:
        return 2 * PAST_A_CORNER * abs(self.plate.choke) / CHOKED_SHARE + MOST_UNDERLAP

    def __call__(self, page: Scene) -> TrapResult:
        if page.whole_colours:
            return self._left_out(page.core, _IN_KNOCKOUT)
        result, marks = TrapResult(), list(for_coverage(with_blends_as_one(page.marks, LEAST_STEP), self.plate))
        outlined, glyphs = free_glyphs([mark for mark in marks if not mark.live], page, self.plate)
        for shape, uses in glyphs.items():
            box = affine.padded(shape.bounds, self.margin)
            alone = replace(uses[0], shape=shape, clip=Clip(box), bounds=shape.bounds)
            once = self._attempt(replace(page, marks=[alone], core=box, page=box, zone=None))
            result.extend(TrapResult(once.traps).repeated_at(places_of(uses)))
            if once.skipped:
                outlined += uses
        boxes = tiles(outlined, page.core, self.margin, page.rules.plates, 0)
        work: list[SceneWork] = [(self._attempt, replace(page, marks=each.marks, core=each.core)) for each in boxes]
        for part in self.mapper(do_work, work):
            result.extend(part)
        result.extend(live_text_on_plate(replace(page, marks=marks), self.plate))
        return result

    def _attempt(self, scene: Scene) -> TrapResult:
        check_time()
        try:
            return self._tile(scene)
        except Exception as fault:
            return self._left_out(scene.core, contained(fault))

    def _left_out(self, box: affine.Box, reason: str) -> TrapResult:
        return TrapResult(skipped=[Skipped(box, f"the added plate {self.plate.ink} is missing here: {reason}")])

    def _tile(self, scene: Scene) -> TrapResult:
        result, coverage, choke = TrapResult(), Coverage(self.plate, scene.rules.plates), self.plate.choke
        regions = visible_regions(
            scene.marks, affine.overlap(affine.padded(scene.core, self.margin), scene.page), coverage
        )
        edges, solid = regions.edges, Overprint((self.plate.ink,), (1.0,), (0.0,) * 4)

        def outline_of(*colours: int) -> Outline:
            return Outline.joined([edges.outline_of(np.flatnonzero(regions.colour == each)) for each in colours])

        inked = [COVERED, *range(FIRST_SOFT, FIRST_SOFT + len(coverage.soft))]
        cut = _strips(edges, np.isin(edges.near, inked) & (edges.far == BARE_STOCK), choke)
        for number, stack in enumerate(coverage.soft, FIRST_SOFT):
            if soft := scene.inside_window(outline_of(number).difference(cut)):
                result.traps += fading_inlays(soft, stack, coverage)
        grown = _strips(edges, (edges.near == BARE_STOCK) & (edges.far == COVERED), -choke)
        others = outline_of(*np.setdiff1d(regions.colour, (BARE_STOCK, COVERED)))
        covered = Outline.joined([outline_of(COVERED), grown.difference(others)])
        if outline := scene.inside_window(covered.difference(cut)):
            result.traps.append(Trap(outline, solid))
        for polygon in regions.polygons[regions.colour == UNKNOWN]:
            if scene.inside_window(Outline.of_area(polygon)):
                result.extend(self._left_out(polygon.bounds, coverage.reason))
        return result


def _strips(edges: Edges, wanted: np.ndarray, width: float) -> Outline:
    """Draw a band of this width inside the `wanted` edges.

    One that is cut out of the plate is narrower in thin parts.
    """
    edge = np.flatnonzero(wanted)
    if width <= 0 or not len(edge):
        return NO_OUTLINE
    ones, is_choke = np.ones((len(edge), 1)), edges.near[edge[0]] != BARE_STOCK
    # It reaches a little across its edge, so that rounding leaves no hairline there.
    strips = Strips(
        edge,
        width=width * ones[:, 0],
        underlap=_ACROSS * ones[:, 0],
        inks=ones > 0,
        tints=ones,
        wraps=np.zeros((len(edge), 2), bool),
        raises=True,
        varies=np.zeros(len(edge), bool),
        under=0 * ones,
        in_keyline=np.zeros(len(edge), bool),
        share=CHOKED_SHARE * ones[:, 0] if is_choke else None,
    )
    everywhere = np.ones((len(edges.near), 1))  # no neighbour is an obstacle
    runs = trap_outlines(Neighbourhood(edges), strips, (edge[:0], edge[:0]), everywhere, "Round", (1.0, 1.0))
    region = edges.region[edge[runs.first_strip]]
    return edges.cutter.cut(runs.rings, runs.underlaps, region, runs.depth, None)
