"""A page in tiles, and glyphs that are trapped once."""

import numpy as np
import pytest
from support.checks import assert_yellow_is_trapped, grown
from support.fonts import font_of_kind
from support.pages import GROUND, WHITE, C, K, Y, pair

import vectortrap
from vectortrap.plan import glyphs
from vectortrap.regions import areas

ZIGZAG = "25 25 m 40 70 l 55 30 l 75 60 l"


def test_a_page_in_many_tiles_has_no_seams(shop, monkeypatch):
    monkeypatch.setattr("vectortrap.regions.tiles._MOST_VERTICES", 1)
    shop.page(f"{GROUND} 0 0 1 0 K 6 w {ZIGZAG} S")
    assert_yellow_is_trapped(shop)


def test_a_region_that_fails_is_reported_and_kept_small(shop, monkeypatch):
    def failing(marks, box, palette, *more, real=areas.visible_regions):
        if box[0] < 50 < box[2] and box[1] < 20 < box[3]:
            raise ArithmeticError("no convergence")
        return real(marks, box, palette, *more)

    monkeypatch.setattr(areas, "visible_regions", failing)
    plates = shop.trap(pair(Y, C))
    assert (plates.inks(51, 20), plates.inks(51, 70)) == ("C", "CY")
    assert all("no convergence" in left.reason and left.box[3] < 50 for left in shop.report.untrapped)
    assert shop.report.untrapped


def test_a_fault_that_has_no_one_place_is_not_met_again_and_again(shop, monkeypatch):
    attempts = []

    def failing(marks, box, *_):
        attempts.append(box)
        raise IndexError("always")

    monkeypatch.setattr(areas, "visible_regions", failing)
    shop.page(pair(Y, C))
    shop.pdf.save(shop.source)
    [left] = vectortrap.trap(shop.source, shop.target).untrapped
    assert (left.box, "always" in left.reason, len(attempts)) == ((0, 0, 100, 100), True, 3)


@pytest.mark.parametrize(
    ("ground", "ink", "params"),
    [
        (C, Y, {"TrapJoinStyle": "Round"}),
        (Y, C, {"TrapWidthY": 2}),
        (".6 0 0 1 k", WHITE, {}),
        (C, K, {"BlackOverprintTextSize": 20}),
    ],
)
def test_a_repeated_glyph_prints_as_if_each_use_were_trapped_alone(shop, monkeypatch, ground, ink, params):
    text = f"{ground} 0 0 100 100 re f {ink} BT /Ell 20 Tf 4 Tc 20 40 Td (LLLL) Tj ET"
    shop.page(text, Font={"Ell": font_of_kind(shop.pdf, "TrueType")[0]})
    repeated, pairs = shop.trap(TrapWidth=1, **params), shop.report.pairs
    assert b"/S0" in shop.target.read_bytes()
    monkeypatch.setattr(glyphs, "_FEWEST_USES", 99)
    alone = shop.trap(TrapWidth=1, **params)
    assert b"/S0" not in shop.target.read_bytes()
    assert shop.report.pairs == pairs
    for plate, before in shop.before().items():
        changed, differs = alone[plate] != before, alone[plate] != repeated[plate]
        # The two are rounded to the grid from different origins, which can move a pixel at a trap's rim.
        assert differs.sum() <= 0.02 * changed.sum()
        assert not (differs & ~grown(changed, 1)).any()
    assert any(not np.array_equal(alone[plate], before) for plate, before in shop.before().items())
