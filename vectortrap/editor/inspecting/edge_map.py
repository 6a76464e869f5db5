"""Every edge between two colours in a part of a page, trapped or not, for a person to pick from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.code import Code
from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points, groups
from vectortrap.geometry.tolerances import JUST_INSIDE
from vectortrap.model.marks import Mark, Patterned, cells_of
from vectortrap.plan.barcode_zones import with_barcodes_apart
from vectortrap.plan.marks import marks_in_zone, with_page_marks
from vectortrap.plan.work import tile_scenes
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.edges import OUTSIDE
from vectortrap.regions.survey import survey
from vectortrap.rules.edits import ColourKey, key_of
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.protocol import Tile
from vectortrap.trappers.scene import Scene

_MOST_PATTERN_MARKS = 3000


@dataclass(frozen=True)
class Boundary:
    """The straight pieces along which two colours meet in one tile. Points are x + iy."""

    keys: tuple[ColourKey, ColourKey]
    colours: tuple[Colour, Colour]
    start: np.ndarray
    end: np.ndarray
    #: By piece, side and plate.
    tints: np.ndarray
    #: By piece and side: the roles that depend on the place.
    roles: np.ndarray
    rules: Rulebook


def boundaries_in(page: Scene, codes: Sequence[Code], everything: bool = False) -> Iterator[Boundary]:
    """Artwork of a single ink is passed over, unless `everything` is wanted.

    Text in a font that is not embedded has the boxes of its glyphs for an outline. A repeating pattern is mapped only
    if few of its cells are in the scene.
    """
    page = with_page_marks(replace(page, marks=with_cells(page.marks, page.box)))
    for zone in with_barcodes_apart(page, codes):
        rules, near = zone.rules, zone.marks_near(zone.core if zone.zone is None else zone.zone.bounds)
        marks = marks_in_zone(near, rules)
        zone = replace(zone, marks=[replace(mark, live=None) if mark.live else mark for mark in marks])
        fewest = 0 if everything else rules.fewest_inks
        surveyed = survey(zone.marks, rules.plates, rules.margin, fewest)
        wanted = sorted(surveyed.busy + [lone.mark for lone in surveyed.lone])
        # An edge along the border of a barcode's area is the rest's, whose rules may trap it.
        area = zone.zone and zone.zone.buffer(JUST_INSIDE if rules is page.rules else -JUST_INSIDE)
        for scene in tile_scenes(zone, wanted, fewest):
            try:
                yield from list(_in_tile(scene, area))
            except Exception as fault:
                contained(fault)  # trapping meets the same fault, and reports it with its place


def with_cells(marks: Sequence[Mark], box: Box) -> list[Mark]:
    """Write out the repeating patterns that have few enough cells in a box."""
    written = []
    for mark in marks:
        paint, part = mark.paint, affine.overlap(mark.bounds, box)
        is_few = isinstance(paint, Patterned) and paint.lattice.count(part) * len(paint.cell) <= _MOST_PATTERN_MARKS
        written += cells_of(mark, part) if is_few and not affine.is_empty(part) else [mark]
    return written


def _in_tile(scene: Scene, area: Geometry | None) -> Iterator[Boundary]:
    decided, plates = Tile.of_detail(scene, scene.box).decided, scene.rules.plates
    edges, colours = decided.edges, decided.colours
    start, end = _inside(edges.start, edges.end, scene.core)
    wanted = (edges.far != OUTSIDE) & (start != end) & ~edges.on_sliver & ~edges.on_sliver[edges.twin]
    if area is not None:
        shapely.prepare(area)
        wanted &= shapely.contains_xy(area, as_points((start + end) / 2))
    chosen = np.flatnonzero(wanted)
    keys = {number: key_of(colours[number], plates) for number in np.unique(edges.near).tolist()}
    for rows in (chosen[each] for each in groups(edges.near[chosen] * len(colours) + edges.far[chosen])):
        near, far = int(edges.near[rows[0]]), int(edges.far[rows[0]])
        if colours[near].is_patterned or colours[far].is_patterned:
            continue
        # Each boundary is there once from either side.
        if (ascii(keys[near]), near) < (ascii(keys[far]), far) and (
            keys[near] != keys[far] or isinstance(keys[near], str)
        ):
            tints = np.nan_to_num(np.stack((decided.tints[rows], decided.tints[edges.twin[rows]]), axis=1))
            roles = np.column_stack((decided.roles[rows], decided.roles[edges.twin[rows]]))
            both = (keys[near], keys[far]), (colours[near], colours[far])
            yield Boundary(*both, start[rows], end[rows], tints, roles, scene.rules)


def _inside(start: np.ndarray, end: np.ndarray, box: Box) -> tuple[np.ndarray, np.ndarray]:
    """The part of each piece that lies in the box. One that lies outside shrinks to a point."""
    origin, step = as_points(start), as_points(end - start)
    step = np.where(step == 0, 1e-12, step)
    crossings = np.sort([(box[:2] - origin) / step, (box[2:] - origin) / step], axis=0)
    enters, leaves = np.clip(crossings[0].max(axis=1), 0, 1), np.clip(crossings[1].min(axis=1), 0, 1)
    return start + (end - start) * enters, start + (end - start) * np.maximum(enters, leaves)
