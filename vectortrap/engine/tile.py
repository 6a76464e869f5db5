"""The traps of one tile."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
import shapely

from vectortrap import rules
from vectortrap.engine.bands import Stations, band_traps
from vectortrap.engine.black import restored_grounds
from vectortrap.engine.interior import interior_traps
from vectortrap.engine.job import MOST_UNDERLAP, ZoneJob
from vectortrap.engine.sides import Judged, judge, strips_of
from vectortrap.engine.tally import count_pairs, unknown_edges
from vectortrap.engine.weaves import DIRECTIONS, PAST_SLIVERS, Thread, Weave, shifted, weave_of
from vectortrap.errors import FATAL, cause
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.polygons import IntRing, grid_rings, intersect_rings, on_grid, rings_bounds
from vectortrap.limits import check_time
from vectortrap.marks import Skipped
from vectortrap.regions.colours import Colour, Palette
from vectortrap.regions.edges import Edges
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.overlaps import widened
from vectortrap.regions.slivers import seen_through_slivers
from vectortrap.regions.tiles import Tile, halves
from vectortrap.shapes.outlines import runs
from vectortrap.shapes.rays import Strips
from vectortrap.traps import Found, Outline, Overprint, Pixels, Screen, Trap

#: Tiles overlap by this much, so that a viewer's antialiasing leaves no seam.
_SEAM = 0.05
_RETRIES = 6


def trap_tile(tile: Tile, job: ZoneJob, page: Box, retries: int = _RETRIES) -> Found:
    """A tile that fails is halved and tried again, so that as little as possible is left untrapped."""
    check_time()
    try:
        return _TileTrapper(tile, job, page).trap()
    except FATAL:
        raise
    except Exception as fault:
        if not retries:
            return Found(skipped=[Skipped(tile.core, f"this region could not be processed: {cause(fault)}")])
    found = Found()
    for half in halves(tile.core):
        outer = affine.padded(half, job.margin)
        marks = [mark for mark in tile.marks if not affine.is_empty(affine.overlap(mark.bounds, outer))]
        found.extend(trap_tile(Tile(half, marks), job, page, retries - 1))
    return found


@dataclass
class _Batch:
    """Runs that lie in the same region, face the same colour and change the same inks."""

    strip: int
    rings: list[IntRing] = field(default_factory=list)
    underlaps: list[IntRing] = field(default_factory=list)


#: By the inks that change, a bit for each: a strip to take the colour from, and the finished shapes.
_Shapes = dict[int, tuple[int, list[list[IntRing]]]]


class _TileTrapper:
    def __init__(self, tile: Tile, job: ZoneJob, page: Box) -> None:
        self.core, self.job = tile.core, job
        palette = Palette(job.plates, job.params)
        box = affine.overlap(affine.padded(tile.core, job.margin), page)
        self.regions, self.edges = widened(visible_regions(tile.marks, box, palette), palette)
        self.colours, self.sheer = palette.colours, list(palette.sheer)
        self.weaves: dict[int, Weave] = {}
        for number in np.unique(self.regions.colour).tolist():
            if self.colours[number].tiled:
                try:
                    self.weaves[number] = weave_of(self.colours[number], job, trap_tile)
                    self.colours[number] = self.weaves[number].threads[0].colour
                except ValueError as fault:
                    self.colours[number] = Colour(unknown=cause(fault))
        known = np.array([colour.unknown is None for colour in self.colours])
        self._outlines = self.edges
        self.edges = seen_through_slivers(self.regions, self.edges, job.params.trap_width, known)
        self.judged = judge(self.edges, self.colours, job)
        self.window = shapely.box(*affine.padded(tile.core, _SEAM))
        self.window = self.window if job.area is None else shapely.intersection(self.window, job.area)
        self.window_rings = grid_rings(self.window)
        self._corners = on_grid(self._outlines.start)

    def trap(self) -> Found:
        edges, colours = self.judged.edges, self.judged.colours
        found = interior_traps(self.regions, colours, self.window, self.job)
        found.skipped += unknown_edges(edges, colours, self._owned(edges))
        found.extend(restored_grounds(self.regions, colours, self.window, self.job))
        woven = list(self.weaves)
        found.extend(self._edge_traps(~np.isin(edges.near, woven) & ~np.isin(edges.far, woven)))
        if self.job.whole_colours:
            found = _only_flat(found, "colour that varies cannot be trapped on a page whose group is a knockout group")
        self.job = replace(self.job, whole_colours=True)
        for number, weave in self.weaves.items():
            found.extend(self._pattern_traps(number, weave))
        return replace(found, traps=self._with_sheer_noted(found.traps))

    def _with_sheer_noted(self, traps: list[Trap]) -> list[Trap]:
        sheer = self.regions.polygons[np.isin(self.regions.colour, self.sheer)]
        if not len(sheer) or not traps:
            return traps
        boxes = [shapely.box(*affine.padded(trap.outline.bounds, MOST_UNDERLAP)) for trap in traps]
        on_sheer = set(shapely.STRtree(boxes).query(sheer, "intersects")[1].tolist())
        return [replace(trap, on_sheer=True) if index in on_sheer else trap for index, trap in enumerate(traps)]

    def _owned(self, edges: Edges) -> np.ndarray:
        shapely.prepare(self.window)
        return shapely.contains_xy(self.window, as_points((edges.start + edges.end) / 2))

    def _edge_traps(self, wanted: np.ndarray) -> Found:
        judged, job, found = self.judged, self.job, Found()
        edges = judged.edges
        wanted = wanted & _within(edges, affine.padded(self.core, job.margin / 2))
        stretches = np.where(judged.at_image, rules.stretch(job.params, True), rules.stretch(job.params, False))
        for (kind, change), stretch in product(judged.decision.changes(), np.unique(stretches).tolist()):
            strips = strips_of(judged, change, wanted & (stretches == stretch), job)
            if len(strips.edge):
                traps = [
                    each
                    for pair, shapes in self._shapes(strips, stretch).items()
                    for each in self._painted(*pair, shapes, strips)
                ]
                # Overprinting replaces a plate's value, so where traps overlap the stronger must come last.
                traps.sort(key=lambda each: each[0], reverse=not strips.raises)
                found.traps += [trap if strips.raises else replace(trap, lowers=True) for _, trap in traps]
                owned = strips.edge[self._owned(edges)[strips.edge]]
                found.pairs.update(count_pairs(kind, edges, owned, judged.colours, job.plates))
        return found

    def _pattern_traps(self, number: int, weave: Weave) -> Found:
        """The traps within a pattern, then those along its rim: once for each of its colours, where that shows."""
        found = Found(pairs=weave.inner.pairs.copy())
        area = shapely.multipolygons(self.regions.polygons[self.regions.colour == number])
        for part, paint, screen in weave.traps_in(area):
            if rings := self._inside_window(grid_rings(part)):
                found.traps.append(Trap(Outline.of(rings), paint, screen))
        woven = list(self.weaves)
        for thread in weave.threads:
            near, far = self._judge_threads({number: thread}, number)
            for wanted, step in self._by_direction((near == number) & ~np.isin(far, woven)):
                # A thread that ends just outside the rim would still touch the first pixels inside it.
                goes_on = shifted(thread.area, -PAST_SLIVERS * step / abs(step))
                found.extend(self._rim_traps(wanted, weave.screen(thread.area.intersection(goes_on))))
            for wanted, step in self._by_direction((far == number) & ~np.isin(near, woven)):
                found.extend(self._rim_traps(wanted, weave.screen(shifted(thread.area, step))))
        for other in np.intersect1d(self.edges.far[self.edges.near == number], woven).tolist():
            found.extend(self._traps_between_patterns(number, other))
        return found

    def _traps_between_patterns(self, number: int, other: int) -> Found:
        """Where the ground changes beneath one pattern, each thread meets those that show in the same place."""
        found, mine, theirs = Found(), self.weaves[number], self.weaves[other]
        if mine.lattice != theirs.lattice:
            ends = as_points(self.edges.start[(self.edges.near == number) & (self.edges.far == other)])
            box = affine.enclosing([(x, y, x, y) for x, y in ends.tolist()])
            return Found(skipped=[Skipped(box, "a repeating pattern meets another")])
        for own, facing in product(mine.threads, theirs.threads):
            if own.area.intersection(facing.area).area:
                near, far = self._judge_threads({number: own, other: facing}, number)
                for wanted, step in self._by_direction((near == number) & (far == other)):
                    found.extend(
                        self._rim_traps(wanted, mine.screen(own.area.intersection(shifted(facing.area, step))))
                    )
        return found

    def _by_direction(self, wanted: np.ndarray) -> Iterator[tuple[np.ndarray, complex]]:
        """The wanted edges that get a trap, by the way that it spreads, and a step just across the widest of each."""
        judged = self.judged
        width = np.maximum(judged.decision.spread.width, judged.decision.keepaway.width)[judged.case] * wanted
        way = np.rint(np.angle(1j * judged.edges.heading) / (2 * np.pi) * len(DIRECTIONS)).astype(int) % len(DIRECTIONS)
        for each in np.unique(way[width > 0]):
            yield wanted & (way == each), DIRECTIONS[each] * (width[way == each].max() + PAST_SLIVERS)

    def _judge_threads(self, threads: dict[int, Thread], only: int) -> tuple[np.ndarray, np.ndarray]:
        """Judge the edges of the colour `only` anew, with these threads in their patterns' places."""
        colours = [threads[number].colour if number in threads else own for number, own in enumerate(self.colours)]
        self.judged = judge(self.edges, colours, self.job, only)
        return self.judged.edges.near, self.judged.edges.far

    def _rim_traps(self, wanted: np.ndarray, screen: Screen | None) -> Found:
        rim = _only_flat(self._edge_traps(wanted), "a repeating pattern meets a colour that varies")
        return replace(rim, traps=[replace(trap, screen=screen) for trap in rim.traps]) if screen else Found()

    def _region_rings(self, region: int) -> list[IntRing]:
        first, last = self._outlines.region.searchsorted((region, region + 1))
        corners, ring = self._corners[first:last], self._outlines.ring[first:last]
        if ring[0] == ring[-1]:
            return [corners.tolist()]
        return [part.tolist() for part in np.split(corners, np.flatnonzero(np.diff(ring)) + 1)]

    def _shapes(self, strips: Strips, stretch: float) -> dict[tuple[int, int], _Shapes]:
        """The outlines, cut to their regions, by near and far colour."""
        edges, job = self.judged.edges, self.job
        region, near, far = (column[strips.edge].tolist() for column in (edges.region, edges.near, edges.far))
        batches: dict[int, dict[tuple[int, int], _Batch]] = defaultdict(dict)
        for run in runs(edges.stretched(stretch), strips, self.judged.tints, job.params.trap_join_style, stretch):
            own, key = batches[region[run.first_strip]], (far[run.first_strip], run.inks)
            batch = own.get(key) or own.setdefault(key, _Batch(run.first_strip))
            batch.rings.append(run.ring)
            batch.underlaps.append(run.underlap)
        shapes: dict[tuple[int, int], _Shapes] = defaultdict(dict)
        for inside, own in batches.items():
            boundary = self._region_rings(inside)
            for (across, inks), batch in own.items():
                if rings := self._inside_window(intersect_rings(batch.rings, boundary + batch.underlaps)):
                    shapes[near[batch.strip], across].setdefault(inks, (batch.strip, []))[1].append(rings)
        return shapes

    def _inside_window(self, rings: list[IntRing]) -> list[IntRing]:
        if not rings or (self.job.area is None and affine.holds(self.core, rings_bounds(rings))):
            return rings
        return intersect_rings(rings, self.window_rings)

    def _painted(self, near: int, far: int, shapes: _Shapes, strips: Strips) -> Iterator[tuple[float, Trap]]:
        """Each trap with its strength."""
        job, judged = self.job, self.judged
        plates = range(len(job.plates))
        if not (judged.colours[near].stack or judged.colours[far].stack):
            for inks, (strip, parts) in shapes.items():
                paint = job.overprint(strips.tints[strip], np.array([inks >> plate & 1 for plate in plates], bool))
                yield from ((min(paint.tints), Trap(Outline.of(rings), paint)) for rings in parts)
            return
        # Along a photograph the inks that change differ from place to place, so each gets its own outline.
        alike: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for plate in plates:
            alike[tuple(inks for inks in shapes if inks >> plate & 1)].append(plate)
        along = np.flatnonzero((judged.edges.near[strips.edge] == near) & (judged.edges.far[strips.edge] == far))
        for keys, members in alike.items():
            if keys:
                stations = _stations(judged, strips, along[strips.inks[along][:, members].any(axis=1)], job)
                rings = [ring for inks in keys for part in shapes[inks][1] for ring in part]
                traps = band_traps(
                    rings, np.isin(plates, members), stations, judged.colours[near], judged.colours[far], job
                )
                yield from ((float(stations.tints[:, members].mean(axis=0).min()), trap) for trap in traps)


def _only_flat(found: Found, reason: str) -> Found:
    tiles = [Skipped(trap.outline.bounds, reason) for trap in found.traps if isinstance(trap.paint, Pixels)]
    flat = [trap for trap in found.traps if isinstance(trap.paint, Overprint)]
    return replace(found, traps=flat, skipped=found.skipped + tiles)


def _stations(judged: Judged, strips: Strips, chosen: np.ndarray, job: ZoneJob) -> Stations:
    edges, edge = judged.edges, strips.edge[chosen]
    reach = 1.2 * strips.width[chosen].max() * job.tallness + edges.length[edge].max() / 2
    middles, inward = (edges.start[edge] + edges.end[edge]) / 2, 1j * edges.heading[edge]
    return Stations(middles, inward, strips.tints[chosen], strips.inks[chosen], reach, strips.raises)


def _within(edges: Edges, box: Box) -> np.ndarray:
    start, end = as_points(edges.start), as_points(edges.end)
    return (np.maximum(start, end) >= box[:2]).all(axis=1) & (np.minimum(start, end) <= box[2:]).all(axis=1)
