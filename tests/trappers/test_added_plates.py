"""A white or a varnish, made from the artwork."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.artworks import ARTWORKS, PAPER, Art
from support.checks import grown
from support.fonts import font_of_kind
from support.pages import WHITE, C, K, M, Y, form, group, pair, picture, spot
from support.plates import Plates, viewed

import vectortrap
from vectortrap.added_plates import glyphs


def white(choke=1, **more):
    return {"AddedPlates": [{"Ink": "White", "Choke": choke, **more}]}


def inked(plates):
    return np.any([plates[ink] > 0.1 for ink in "CMYK"], axis=0)


def test_only_the_edge_with_bare_stock_moves(shop):
    art = f"{pair(Y, C)} {K} 10 5 80 5 re f {WHITE} 20 40 10 20 re f"
    plates = shop.trap(art, **white(Except=["Black"]))
    assert plates.row(9.5, 10.8, 11.2, 19.2, 25, 51, 89.2) == ["", "Y", "YWhite", "Y", "", "CYWhite", "C"]
    assert (plates["White"][102, 300], plates["White"][:98].max()) == (1, 0)
    assert (shop.report.added_plates, shop.report.trapped) == (["White"], True)


def test_a_varnish_spreads_and_leaves_finishing_out(shop):
    art = f"{pair(Y, C)} /CutContour CS 1 SCN 5 0 m 5 100 l 30 0 m 30 100 l S"
    plates = shop.trap(art, AddedPlates=[{"Ink": "Varnish", "Choke": -2}])
    assert [plates["Varnish"][500, x] for x in (50, 77, 83, 300, 917, 923)] == [0, 0, 1, 1, 1, 0]


def test_thin_parts_do_not_vanish(shop):
    plates = shop.trap(f"{pair(Y, C)} {M} 3 10 1 80 re f 0 1 0 0 K .3 w 95 10 m 95 90 l S", **white())
    assert plates.row(3.1, 3.5, 3.9) == ["M", "MWhite", "M"]
    assert plates["White"][150:850, 945:955].max(axis=1).min() == 1


@pytest.mark.parametrize("artwork", ARTWORKS)
def test_it_lies_under_every_kind_of_artwork_and_changes_no_other_plate(shop, artwork):
    opaque_ground = artwork in ("steep_gradient", "inside_image")
    ARTWORKS[artwork](shop.pdf, Art() if opaque_ground else Art(ground=PAPER))
    shop.pdf.save(shop.source)
    assert not vectortrap.trap(shop.source, shop.target, white() | {"Enabled": False}).untrapped
    before, after = shop.before(), Plates(shop.target)
    assert all(np.array_equal(after[ink], before[ink]) for ink in before)
    assert after["White"][~grown(~inked(before), 13)].min() == 1
    assert after["White"][grown(~inked(before), 5)].max(initial=0) == 0


def test_it_fades_with_a_soft_mask(shop):
    mask = picture(shop.pdf, [0, 255, 255, 102], Name.DeviceGray, width=4)
    fade = Dictionary(S=Name.Luminosity, G=form(shop.pdf, "1 g 0 0 50 100 re f", Group=group("Gray")))
    art = f"q 80 0 0 40 10 50 cm /Cutout Do Q /Fade gs {M} 10 10 80 30 re f"
    cutout = picture(shop.pdf, [255, 0, 0, 0], SMask=mask)
    shop.page(art, XObject={"Cutout": cutout}, ExtGState={"Fade": Dictionary(SMask=fade)})
    shop.pdf.save(shop.source)
    vectortrap.trap(shop.source, shop.target, white() | {"Enabled": False})
    before, after = shop.before(), Plates(shop.target)
    assert [after.at(x, 70).get("White") for x in (20, 30.5, 32, 60, 80, 89.5)] == [None, None, 1, 1, 0.4, None]
    assert after.row(30, 49.5, 70, y=25) == ["MWhite", "M", ""]
    assert all(np.abs(after[ink] - before[ink]).max() < 0.01 for ink in before)


def test_it_is_made_for_rgb_too_and_says_where_it_cannot_be(shop):
    plates = shop.trap(f"{pair(Y, C)} 1 0 0 rg 0 0 8 8 re f BT /Helvetica 6 Tf 40 92 Td (Hi) Tj ET", **white())
    assert plates.at(4, 4)["White"] == 1
    assert plates["White"][910:].max() == 0
    assert any("the added plate White is missing" in place.reason for place in shop.report.untrapped)


def test_glyphs_that_repeat_get_the_plate_that_each_would_alone(shop, monkeypatch):
    font, _ = font_of_kind(shop.pdf, "TrueType")
    shop.page(
        f"{Y} 0 0 30 100 re f {C} BT /Ell 24 Tf 10 60 Td (LLLLL) Tj -6 Tc 30 -40 Td (LLL) Tj ET", Font={"Ell": font}
    )
    repeated = shop.trap(**white())["White"]
    monkeypatch.setattr(glyphs, "_is_whole_glyph", lambda *_: False)
    assert (shop.trap(**white())["White"] != repeated).sum() < 0.02 * repeated[:, 350:].sum()


def test_live_text_knocks_its_hole_in_the_plate(shop):
    plates = shop.trap(f"{pair(Y, C)} {WHITE} BT /Helvetica 70 Tf 60 24 Td (I) Tj ET", **white())
    assert plates.row(64, 66.3, 70) == ["CWhite", "C", ""]


def test_a_retrap_replaces_it_and_untrap_removes_it(shop, tmp_path):
    shop.run(pair(Y, C), options={"verify": True}, **white())
    vectortrap.trap(shop.target, shop.target, white(3))
    assert Plates(shop.target).row(12, 13.3) == ["Y", "YWhite"]
    with pikepdf.open(shop.target, allow_overwriting_input=True) as pdf:
        traps, plate = pdf.Root.OCProperties.OCGs
        assert (traps.Name, plate.Name) == ("Traps", "White (added)")
        pdf.Root.OCProperties.D = Dictionary(OFF=[plate])
        pdf.save(tmp_path / "off.pdf")
    assert Plates(tmp_path / "off.pdf").inks(50.1) == "CY"
    vectortrap.untrap(shop.target, shop.target)
    assert set(Plates(shop.target)) == set("CMYK")
    with pikepdf.open(shop.target) as pdf:
        assert "/OCProperties" not in pdf.Root


@pytest.mark.parametrize("viewer", ["pdfium", "mupdf"])
def test_it_does_not_hide_the_artwork_in_a_viewer(shop, viewer):
    shop.run(pair(Y, C), **white())
    assert np.array_equal(*(viewed(path, viewer=viewer)[200, 100] for path in (shop.source, shop.target)))


def test_it_joins_the_jobs_own_white_and_goes_into_postscript(shop, tmp_path):
    shop.page(f"{Y} 10 10 40 80 re f {spot('White')} 50 10 20 80 re f")
    shop.pdf.save(shop.source)
    vectortrap.trap(shop.source, tmp_path / "out.ps", white())
    assert Plates(tmp_path / "out.ps").row(10.5, 12, 49.5, 69.5) == ["Y", "YWhite", "YWhite", "White"]
