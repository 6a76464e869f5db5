"""The compiled regions against a slow oracle, on shapes that touch, coincide and have no area."""

import numpy as np
import pytest
import shapely
from support import oracle

from vectortrap.geometry.affine import IDENTITY, overlap
from vectortrap.geometry.path import Path
from vectortrap.geometry.shape import Clip, Filled, Placed, Stroked, box_shape
from vectortrap.geometry.stroke import Pen
from vectortrap.geometry.tolerances import TOUCHING
from vectortrap.model.marks import Flat, Mark
from vectortrap.regions.edges import OUTSIDE
from vectortrap.regions.faces import visible_regions

BOX = (0.0, 0.0, 40.0, 30.0)


class ByPaints:
    def __init__(self):
        self.numbers = {(): 0}

    def number(self, stack):
        return self.numbers.setdefault(tuple(mark.paint for mark in stack), len(self.numbers))


def random_shape(chance, step):
    """With a coarse `step`, corners often coincide or lie on other shapes' sides."""

    def numbers(count):
        return (np.round(chance.uniform(-6, 46, count) / step) * step).tolist()

    kind, path = chance.integers(5), Path()
    if kind == 0:
        x0, y0, x1, y1 = numbers(4)
        return box_shape((min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)))
    for _ in range(chance.integers(1, 3)):
        path.add("m", *numbers(2))
        for verb in chance.choice(["l", "l", "l", "c"], chance.integers(1, 6)).tolist():
            path.add(verb, *numbers(2 if verb == "l" else 6))
    if kind == 1:
        dashes = (3.0, 2.0) * int(chance.random() < 0.3)
        return Stroked(
            path, Pen(chance.choice([0.5, 2.0]), *chance.integers(3, size=2).tolist(), dashes=dashes), IDENTITY
        )
    return Filled(path, even_odd=kind == 2)


def random_marks(seed):
    chance = np.random.default_rng(seed)
    step, shapes, marks = chance.choice([0.001, 2, 5, 10]), [], []
    for _ in range(chance.integers(1, 10)):
        if shapes and chance.random() < 0.3:
            shapes.append(Placed(shapes[chance.integers(len(shapes))], *chance.choice([0, 0, 0.002, step], 2).tolist()))
        else:
            shapes.append(random_shape(chance, step))
        clip = Clip((-99, -99, 99, 99))
        if chance.random() < 0.3:
            clip = clip.narrowed(shapes[0] if chance.random() < 0.5 else random_shape(chance, step))
        bounds, paint = overlap(shapes[-1].bounds, clip.box), Flat(("Cyan",), (chance.integers(4) / 4,))
        if bounds[0] < bounds[2] and bounds[1] < bounds[3]:
            marks.append(Mark(shapes[-1], clip, bounds, paint, overprint=chance.random() < 0.15))
    return marks


def check_edges(regions):
    edges = regions.edges
    inner = np.flatnonzero(edges.twin != OUTSIDE)
    twin = edges.twin[inner]
    assert np.array_equal(edges.twin[twin], inner) and np.array_equal(edges.start[twin], edges.end[inner])
    assert (edges.near[twin] != edges.near[inner]).all()
    assert edges.length[edges.twin == OUTSIDE].sum() == pytest.approx(2 * (40 + 30))
    assert regions.area.sum() == pytest.approx(40 * 30) and (regions.area > 0).all()
    assert shapely.is_valid(regions.polygons).all()
    assert shapely.area(regions.polygons) == pytest.approx(regions.area, abs=1e-6)


def check_against_the_oracle(seed):
    marks, palette = random_marks(seed), ByPaints()
    regions, expected = visible_regions(marks, BOX, palette), oracle.areas_by_colour(marks, BOX, palette)
    check_edges(regions)
    found = dict(regions.areas_by_colour())
    for number in found.keys() | expected.keys():
        wrong = shapely.symmetric_difference(
            found.get(number, shapely.Polygon()), expected.get(number, shapely.Polygon())
        )
        # Only slivers may differ, since they take a neighbour's colour. A tapering one is wider at its end.
        assert wrong.buffer(-2 * TOUCHING).is_empty, (seed, number)


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_regions_are_those_of_the_oracle(first):
    for seed in range(first, first + 50):
        check_against_the_oracle(seed)


def test_a_hairline_gap_between_two_shapes_is_closed():
    boxes = [(5, 5, 20, 25), (20.02, 8, 35, 22)]
    marks = [Mark(box_shape(box), Clip(BOX), box, Flat((ink,), (1.0,))) for box, ink in zip(boxes, "CM", strict=True)]
    edges = visible_regions(marks, BOX, ByPaints()).edges
    assert edges.length[(edges.near > 0) & (edges.far > 0)].sum() == pytest.approx(2 * 14, abs=0.1)


def test_many_lines_through_nearly_one_point_make_sound_regions():
    chance, marks = np.random.default_rng(1), []
    for turn in np.linspace(0, np.pi, 60, endpoint=False):
        middle, arm = 20 + 15j + complex(*chance.normal(0, 0.002, 2)), 12 * np.exp(1j * turn)
        corners = np.array([middle - arm, middle + arm, middle + arm * np.exp(0.02j)])
        shape = Filled(Path(list("mll"), corners.view(float).tolist()))
        marks.append(Mark(shape, Clip(BOX), shape.bounds, Flat(("Cyan",), (chance.integers(3) / 2,))))
    check_edges(visible_regions(marks, BOX, ByPaints()))
