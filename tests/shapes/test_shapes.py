"""Joins and ends, and what holds for any artwork."""

import io

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.pages import GROUND, C, K, M, Y, document, pair

from psparams import Setup
from vectortrap.geometry.affine import IDENTITY
from vectortrap.geometry.path import Path
from vectortrap.geometry.polygons import area_of_rings, filled
from vectortrap.geometry.stroke import ROUND, Pen, stroke_rings
from vectortrap.geometry.tolerances import MOST_UNDERLAP
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits
from vectortrap.run.worker import PageWorker, Settings

points = st.tuples(st.integers(10, 90), st.integers(10, 90))
polygons = st.lists(points, min_size=3, max_size=6, unique=True)


@pytest.mark.parametrize(("style", "area"), [("Miter", 0.7071), ("Round", 0.7228), ("Bevel", 0.8284)])
def test_the_area_of_a_join_at_a_right_angle(shop, style, area):
    plates = shop.trap(f"{GROUND} {Y} 20 20 30 30 re f", scale=25, TrapWidth=16, TrapJoinStyle=style)
    assert plates["Y"][1250:, 1250:].sum() / 400**2 == pytest.approx(area, abs=0.006)


def drawn(plates, left, top, columns, rows):
    """A square for each point, sampled off centre so that no sample lies on a diagonal."""
    letters = {"C": "c", "Y": "y", "M": "m", "CY": "G", "MY": "R", "CM": "B", "CMY": "#", "": "."}
    return ["".join(letters[plates.inks(left + x + 0.25, top - y - 0.5)] for x in range(columns)) for y in range(rows)]


def test_a_miter_end_is_cut_back_along_the_bisector(shop):
    assert drawn(shop.trap(pair(Y, C), TrapWidth=4), 48, 91, 8, 6) == [
        "........",
        "yyGccccc",
        "yyGGcccc",
        "yyGGGccc",
        "yyGGGGcc",
        "yyGGGGcc",
    ]


THREE_COLOURS = f"{pair(Y, C)} {M} 10 60 80 30 re f"


def test_miter_ends_where_three_colours_meet(shop):
    assert drawn(shop.trap(THREE_COLOURS, TrapWidth=3), 48, 64, 7, 8) == [
        "mmmmmmm",
        "RRBBBBB",
        "RRBBBBB",
        "RRBBBBB",
        "yyGcccc",
        "yyGGccc",
        "yyGGGcc",
        "yyGGGcc",
    ]


def test_an_overlap_end_wraps_the_lightest_trap_round_the_meeting_point(shop):
    assert drawn(shop.trap(THREE_COLOURS, TrapWidth=3, TrapEndStyle="Overlap"), 48, 64, 7, 8) == [
        "mmmmmmm",
        "RR##BBB",
        "RR###BB",
        "RR###BB",
        "yyGGGcc",
        "yyGGGcc",
        "yyGGGcc",
        "yyGGGcc",
    ]


def test_a_dot_smaller_than_the_trap_is_filled_without_a_hole(shop):
    plates = shop.trap(f"{GROUND} 0 0 0 1 K 1 J 5 w 50 50 m 50 50 l S")
    assert plates["C"][450:550, 450:550].min() == 1


def path_of(polygon):
    return " ".join(f"{x} {y} {'l' if index else 'm'}" for index, (x, y) in enumerate(polygon))


@given(
    st.lists(st.tuples(st.sampled_from([C, M, Y, K]), polygons), min_size=2, max_size=5),
    st.sampled_from(["Miter", "Round", "Bevel"]),
)
def test_a_trap_stays_near_its_ink_and_off_the_paper(artwork, join):
    # Whatever else is drawn, one edge in the corner is sure to need a trap.
    artwork = [*artwork, (Y, [(0, 0), (4, 0), (0, 4)]), (C, [(4, 4), (4, 0), (0, 4)])]
    pdf = document(" ".join(f"{colour} {path_of(polygon)} f" for colour, polygon in artwork))
    pdf.save(io.BytesIO())
    setup = Setup().with_values({"TrapWidth": 1, "BlackWidth": 1, "TrapJoinStyle": join})
    found = PageWorker(pdf, Settings(setup, Press(), Limits())).traps(0).result
    assert found.traps and not found.skipped
    areas = [(colour, filled([[complex(*point) for point in polygon]])) for colour, polygon in artwork]
    inked = shapely.union_all([area for _, area in areas]).buffer(MOST_UNDERLAP)  # traps bridge a crack that thin
    for trap in found.traps:
        source = {"Cyan": C, "Magenta": M, "Yellow": Y, "Black": K}[trap.paint.inks[0]]
        near_ink = shapely.union_all([area for colour, area in areas if colour == source]).buffer(1.5)
        assert trap.outline.area().difference(inked & near_ink).area < 0.01


@given(polygons, st.integers(1, 12))
def test_a_round_pen_covers_what_lies_within_its_radius(line, width):
    path = Path(["m"] + ["l"] * (len(line) - 1), [float(value) for point in line for value in point])
    area = area_of_rings(stroke_rings(path, Pen(width, ROUND, ROUND), IDENTITY))
    expected = shapely.union_all(
        shapely.buffer(shapely.linestrings(np.stack((line[:-1], line[1:]), 1)), width / 2, quad_segs=32)
    )
    assert area.is_valid
    assert area.symmetric_difference(expected).area < 0.02 * expected.length


@given(polygons)
def test_even_odd_never_fills_more_than_non_zero(polygon):
    ring = [complex(*point) for point in polygon]
    odd, winding = filled([ring], even_odd=True), filled([ring])
    assert odd.is_valid and winding.is_valid
    assert odd.difference(winding.buffer(0.01)).area < 1e-6
