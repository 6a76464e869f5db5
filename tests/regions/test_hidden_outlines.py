"""Leaving out hidden outlines, and looking up many areas at once, change no answer."""

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from vectortrap.geometry.scanlines import Membership
from vectortrap.geometry.shape import Clip, known_shape
from vectortrap.model.marks import Flat, Mark
from vectortrap.regions.stacking import Stacking

seeds = st.integers(0, 10**6)


def blobs(seed, count):
    chance = np.random.default_rng(seed)
    lines = shapely.linestrings(chance.uniform(-5, 45, (count, 3, 2)))
    return shapely.buffer(lines, chance.uniform(0.02, 7, count), quad_segs=4), chance


@settings(max_examples=25)
@given(seeds)
def test_only_what_is_hidden_is_left_out(seed):
    (areas, chance), box = blobs(seed, 25), (0, 0, 40, 40)
    marks = [
        Mark(
            known_shape(area), Clip(box), area.bounds, Flat(("Cyan",), (number / 25,)), overprint=chance.random() > 0.8
        )
        for number, area in enumerate(areas)
    ]
    kept = shapely.multilinestrings(np.column_stack(Stacking(marks, box).outlines()[0]).view(float).reshape(-1, 2, 2))
    assert kept.length < 0.8 * shapely.length(areas).sum()
    tree = shapely.STRtree(kept.geoms)
    for index, area in enumerate(areas):
        lid = shapely.union_all([mark.shape.area for mark in marks[index + 1 :] if mark.hides])
        shows = area.boundary.intersection(shapely.box(*box)).difference(lid)
        points = shapely.points(shapely.get_coordinates(shapely.segmentize(shows, 0.2)))
        assert len(set(tree.query(points, "dwithin", distance=0.002)[0])) == len(points)


@settings(max_examples=15)
@given(seeds)
def test_the_topmost_of_many_areas(seed):
    areas, chance = blobs(seed, 110)
    points = chance.uniform(-15, 55, (500, 2))
    clear = ~shapely.dwithin(shapely.union_all(shapely.boundary(areas[80:])), shapely.points(points), 0.1)
    inside = shapely.intersects_xy(areas[:, None], *points.T)
    expected = np.where(inside, np.arange(110)[:, None], -1).max(axis=0)
    sure = clear & (expected >= 80)
    assert sure.sum() > 30
    assert np.array_equal(Membership(areas).topmost(points)[sure], expected[sure])
