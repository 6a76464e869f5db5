"""Cutting outlines to regions keeps just the points that it should, on shapes that touch, coincide and collapse."""

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from vectortrap.geometry.outline import Outline, RegionCutter
from vectortrap.geometry.polygons import GRID


def random_rings(chance, count, step):
    """A coarse `step` makes many rings share corners and sides."""
    return [(chance.integers(0, 20 * GRID // step, (chance.integers(3, 9), 2)) * step).tolist() for _ in range(count)]


def sides(rings):
    starts = np.array([point for ring in rings for point in ring], np.int64).reshape(-1, 2)
    return starts, np.array([point for ring in rings for point in ring[1:] + ring[:1]], np.int64).reshape(-1, 2)


def winding(rings, points):
    (x0, y0), (x1, y1), (x, y) = *(ends.T[:, :, None] for ends in sides(rings)), points.T
    is_left = (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)
    return ((y0 <= y) & (y < y1) & is_left).sum(axis=0) - ((y1 <= y) & (y < y0) & ~is_left).sum(axis=0)


def rings_of(area):
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    return [np.rint(shapely.get_coordinates(ring)[:-1]).astype(int).tolist() for ring in rings]


def cutter_for(regions):
    numbers = [number for number, rings in enumerate(regions) for ring in rings for _ in ring]
    return RegionCutter(*sides([ring for rings in regions for ring in rings]), np.array(numbers, np.int64))


@settings(max_examples=150)
@given(st.integers(0, 10**6), st.sampled_from([1, GRID, 4 * GRID]), st.sampled_from([100 * GRID, GRID / 10]))
def test_a_piece_keeps_what_lies_in_its_region_or_its_underlap(seed, step, longest_edge):
    chance = np.random.default_rng(seed)
    own, more = random_rings(chance, 3, step), random_rings(chance, 1, step)
    hulls = [
        [shapely.MultiPoint(ring).convex_hull.buffer(0) for ring in random_rings(chance, 2, step)] for _ in range(3)
    ]
    regions = [rings_of(shapely.segmentize(first ^ second, longest_edge)) for first, second in hulls]
    cut = cutter_for(regions).cut(Outline.of(own), Outline.of(more), np.array([1]), np.array([20.0]), (2, 4, 16, 17.5))

    points = chance.uniform(0, 20 * GRID, (600, 2))
    lines = shapely.multilinestrings(np.stack(sides(own + more + regions[1]), axis=1))
    points = points[~shapely.dwithin(lines, shapely.points(points), 4)]
    expected = (winding(own, points) != 0) & ((winding(regions[1], points) != 0) | (winding(more, points) != 0))
    expected &= ((points > (2 * GRID, 4 * GRID)) & (points < (16 * GRID, 17.5 * GRID))).all(axis=1)
    assert np.array_equal(winding(cut.rings(), points), expected)


def test_a_piece_far_from_every_edge_is_kept_only_inside_its_region():
    cutter = cutter_for([rings_of(shapely.box(0, 0, 20_000, 20_000) - shapely.box(5_000, 5_000, 15_000, 15_000))])
    for corner, is_kept in ((2, True), (9, False), (30, False)):
        square = Outline.of([((np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) + corner) * GRID).tolist()])
        assert bool(cutter.cut(square, Outline.of([]), np.array([0]), np.array([0.5]), None)) == is_kept
