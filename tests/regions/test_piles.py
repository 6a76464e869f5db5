"""Outlines that are drawn over themselves many times trap as they would if drawn once, and cost little."""

import io

import numpy as np
import pikepdf
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.fonts import font_of_kind
from support.pages import C, Y, add_page, form

import psparams
import vectortrap
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.path import Path
from vectortrap.geometry.piles import traced_once
from vectortrap.geometry.shape import Filled
from vectortrap.geometry.tolerances import SAME_OUTLINE, THINNEST_LINE
from vectortrap.kernels.guards.pace import steps_spent

chances = st.integers(0, 10**6).map(np.random.default_rng)
TRIANGLE = np.array([15 + 20j, 85 + 31j, 42 + 83j])
COPIES = 601
FLEXO = psparams.preset("flexo")


def shaken(points, chance, most):
    return points + chance.uniform(-most, most, len(points)) + 1j * chance.uniform(-most, most, len(points))


def subpath(points):
    return " ".join(f"{z.real:.4f} {z.imag:.4f} {'l' if at else 'm'}" for at, z in enumerate(points)) + " h "


def lines_of(starts, ends):
    return shapely.linestrings(as_points(np.column_stack((starts, ends))).reshape(-1, 2, 2))


@given(chances, st.sampled_from([0, 0.005, 0.03, 0.2]))
def test_traced_lines_stay_near_the_outlines_and_still_enclose_what_they_did(chance, shake):
    corners = (10 + chance.uniform(0, 8, 5)) * np.exp(2j * np.pi * np.arange(5) / 5)
    rings = []
    for _ in range(12):
        # Each copy has vertices of its own along the sides.
        along = corners + (np.roll(corners, -1) - corners) * chance.random(5)
        rings.append(shaken(np.column_stack((corners, along)).ravel(), chance, shake)[:: chance.choice([1, -1])])
    starts, ends = np.concatenate(rings), np.concatenate([np.roll(ring, -1) for ring in rings])
    tails, heads, source = traced_once(starts, ends, SAME_OUTLINE)
    lines, segments = lines_of(tails, heads), lines_of(starts, ends)
    for own in (tails, heads):
        assert shapely.distance(shapely.points(as_points(own)), segments[source]).max() <= SAME_OUTLINE + 1e-9
    whole = shapely.union_all(lines)
    assert shapely.distance(shapely.points(as_points((starts + ends) / 2)), whole).max() <= SAME_OUTLINE + 1e-9
    assert shapely.polygonize([whole]).intersects(shapely.Point(0, 0))
    if shake <= 0.005:
        assert len(lines) < 20


@settings(max_examples=25)
@given(chances, st.booleans(), st.sampled_from([0, 0.005]))
def test_a_pile_fills_what_its_windings_say(chance, even_odd, shake):
    figures = chance.uniform(0, 100, (3, 4)) + 1j * chance.uniform(0, 100, (3, 4))
    pile, plain = Path(), Path()

    def add(path, points):
        path.verbs += "mlllh"
        path.numbers += as_points(points).ravel().tolist()

    for figure in figures:
        surplus = chance.integers(1, 3)
        for way in chance.permutation([1] * (60 + surplus) + [-1] * 60):
            add(pile, shaken(figure, chance, shake)[::way])
        for _ in range(surplus):
            add(plain, figure)
    shape = Filled(pile, even_odd)
    assert len(shape.rings) < 400
    assert shape.area.symmetric_difference(Filled(plain, even_odd).area).buffer(-THINNEST_LINE).is_empty


def artwork(kind, count, shake):
    chance = np.random.default_rng(1)
    outlines = [subpath(shaken(TRIANGLE, chance, shake)[:: (1, -1)[at % 2]]) for at in range(count)]
    places = [f"1 0 0 1 {z.real:.4f} {z.imag:.4f}" for z in shaken(np.full(count, 20 + 30j), chance, shake)]
    stops = np.append(chance.random(count - 1), 1)
    return {
        "fill": "".join(outlines) + "f",
        "even-odd fill": "".join(outlines) + "f*",
        "stroke": "".join(outlines) + "S",
        "far vertex": "".join(outlines) + "95 5 m 9999999999999999 6 l 95 9 l f",
        "clip": "".join(outlines) + "W n 0 0 100 100 re f",
        "clips": "W n ".join(outlines) + "W n 0 0 100 100 re f",
        "retraced line": "1 j 1 J 10 10 m "
        + "".join(f"{10 + 80 * at:.3f} {10 + 53 * at:.3f} l " for at in stops)
        + "S",
        "glyphs": "BT /Ell 40 Tf " + "".join(f"{place} Tm (L) Tj " for place in places) + "ET",
        "forms": "".join(f"q {place} cm /Badge Do Q " for place in places),
    }[kind]


def traps_and_steps(content):
    pdf = pikepdf.new()
    badge = form(pdf, subpath(TRIANGLE / 2) + "f " + "20 20 2 2 re f " * 3, BBox=[0, 0, 50, 50])
    resources = {"Font": {"Ell": font_of_kind(pdf, "TrueType")[0]}, "XObject": {"Badge": badge}}
    add_page(pdf, f"{Y} 0 0 100 100 re f {C} {C.upper()} 3 w {content}", **resources)
    pdf.save(job := io.BytesIO())
    before = steps_spent()
    result = vectortrap.page_traps(job.getvalue(), params=FLEXO)
    assert result.traps and not result.untrapped
    return shapely.union_all([trap.geometry for trap in result.traps]), steps_spent() - before


@pytest.mark.parametrize("shake", [0, 0.005])
@pytest.mark.parametrize(
    "kind", ["fill", "even-odd fill", "stroke", "far vertex", "clip", "clips", "retraced line", "glyphs", "forms"]
)
def test_many_copies_trap_as_one_does_and_cost_little(kind, shake):
    once, _ = traps_and_steps(artwork(kind, 1, 0))
    piled, steps = traps_and_steps(artwork(kind, COPIES, shake))
    assert piled.symmetric_difference(once).buffer(-SAME_OUTLINE).is_empty
    assert steps < 20_000 * COPIES
