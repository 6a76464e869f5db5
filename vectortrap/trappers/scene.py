"""A piece of work: a part of a page, with its marks and the rules that hold there."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import field, replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.tolerances import TILE_OVERLAP
from vectortrap.model.marks import Mark
from vectortrap.model.traps import Overprint, TrapResult
from vectortrap.plain_data import plain_value
from vectortrap.regions.edges import Edges
from vectortrap.regions.kept import KeptGeometry
from vectortrap.rules.rulebook import Rulebook


@plain_value
class Scene:
    """A part of a page. Traps are made in `core`, from the `marks` that come within the rules' margin of it."""

    marks: Sequence[Mark]
    core: Box
    page: Box
    rules: Rulebook
    #: Where these rules hold; None for everywhere.
    zone: Geometry | None = None
    #: For text: the glyphs that the scene was cut out for.
    subjects: Sequence[Mark] = ()
    #: Whether traps of other scenes, painted earlier, may lie here.
    over_traps: bool = False
    #: For a sheet of glyphs: how often what lies at each x stands on the page.
    uses: Callable[[np.ndarray], np.ndarray] | None = None
    #: Like `map`, on any cores that are idle. For a scene that turns out to be a lot of work.
    on_idle_cores: Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]] = field(default=map, repr=False)
    #: Whether the account is to have every piece of edge, as the editor needs.
    keeps_pieces: bool = False
    #: The areas and edges from an earlier trapping. They hold only while `marks` is the very list that they came from.
    kept: KeptGeometry | None = field(default=None, repr=False)

    @property
    def whole_colours(self) -> bool:
        return self.rules.whole_colours

    @property
    def box(self) -> Box:
        """The part of the page that bears on its traps."""
        return affine.overlap(affine.padded(self.core, self.rules.margin), self.page)

    @property
    def window_box(self) -> Box:
        return affine.padded(self.core, TILE_OVERLAP)

    @cached_property
    def window(self) -> Geometry:
        """All that this scene's traps may cover."""
        box = shapely.box(*self.window_box)
        window = box if self.zone is None else shapely.intersection(box, self.zone)
        shapely.prepare(window)
        return window

    @cached_property
    def _window_outline(self) -> Outline:
        return Outline.of_area(self.window)

    def inside_window(self, outline: Outline) -> Outline:
        if not outline or (self.zone is None and affine.holds(self.core, outline.bounds)):
            return outline
        return outline.intersection(self._window_outline)

    def inside_zone(self, outline: Outline) -> Outline:
        """Cut an outline that lies in the `window_box` to the zone."""
        if self.zone is None or not outline:
            return outline
        shapely.prepare(self.zone)
        crosses = ~shapely.covers(self.zone, shapely.box(*outline.ring_bounds.T))
        return outline.with_each_piece(outline.piece[crosses], lambda _, piece: self.inside_window(piece))

    def owns(self, edges: Edges) -> np.ndarray:
        """Tell whether each edge is this scene's to report, and not a neighbour's."""
        middles = as_points(edges.middle)
        if self.zone is not None:
            return shapely.contains_xy(self.window, middles)
        return np.asarray(((middles > self.window_box[:2]) & (middles < self.window_box[2:])).all(axis=1))

    def own_parts(self, start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Cut straight lines, given as x + iy, to the core and the zone. Returns the length and box of each."""
        ends = np.stack((as_points(start), as_points(end)), axis=1)
        length = np.abs(end - start)
        boxes = np.hstack((ends.min(axis=1), ends.max(axis=1)))
        is_inside = ((boxes[:, :2] >= self.core[:2]) & (boxes[:, 2:] <= self.core[2:])).all(axis=1)
        rows = np.flatnonzero(~is_inside) if self.zone is None else np.arange(len(start))
        lines = shapely.linestrings(ends[rows])
        own = shapely.box(*self.core) if self.zone is None else self.window.intersection(shapely.box(*self.core))
        shapely.prepare(own)
        is_met = shapely.intersects(own, lines)
        is_cut = is_met & ~shapely.covers(own, lines)
        length[rows[~is_met]] = 0
        parts = shapely.intersection(lines[is_cut], own)
        length[rows[is_cut]] = shapely.length(parts)
        boxes[rows[is_cut]] = shapely.bounds(parts)
        return length, boxes

    def times_at(self, x: np.ndarray) -> np.ndarray:
        return np.ones(len(x), int) if self.uses is None else self.uses(x)

    def marks_near(self, box: Box) -> list[Mark]:
        outer = affine.padded(box, self.rules.margin)
        return [mark for mark in self.marks if not affine.is_empty(affine.overlap(mark.bounds, outer))]

    def limited_to(self, zone: Geometry) -> Scene:
        """Give the part of it that lies in a zone, with only the marks that bear on that."""
        core = affine.overlap(zone.bounds, self.core)
        marks = self.marks_near(core)
        reach = np.array([affine.padded(mark.bounds, self.rules.margin) for mark in marks]).reshape(-1, 4)
        shapely.prepare(zone)
        is_near = shapely.intersects(zone, shapely.box(*reach.T))
        return replace(self, core=core, marks=list(compress(marks, is_near)), zone=zone)

    def overprint(self, colour: np.ndarray, inks: np.ndarray) -> Overprint:
        """Make the paint that turns these inks to their tints in `colour`."""
        inks = inks | (colour > 0) if self.whole_colours else inks
        tints = colour[inks].round(4).tolist()
        look = self.rules.plates.look(colour).round(3).tolist()
        return Overprint(self.rules.plates.named(inks), tuple(tints), tuple(look))


#: A scene, and the function that makes its traps.
SceneWork = tuple[Callable[[Scene], TrapResult], Scene]
#: Like `map`; it may use several processes.
Mapper = Callable[[Callable[[SceneWork], TrapResult], list[SceneWork]], Iterable[TrapResult]]


def do_work(work: SceneWork) -> TrapResult:
    make_traps, scene = work
    return make_traps(scene)
