"""Doubt covers only the place and the plates that it is about."""

from pikepdf import Dictionary, Name
from support.pages import ACROSS, SPREAD, C, K, M, Y, form, group, pair, ramp, spot
from support.random_pages import as_pdf, flat

import vectortrap

STROKES_OVERPRINT = {"Strokes": Dictionary(OP=True, op=False, OPM=1)}


def test_an_overprinting_keyline_does_not_leave_its_whole_panel_open(shop):
    panel = f"/Strokes gs 0 0 0 1 K {spot('Lemon')} 10 10 60 80 re B"
    shop.page(f"q {panel} Q {C} 50 30 10 40 re f /Half gs {M} 0 0 5 5 re f", ExtGState=STROKES_OVERPRINT)
    plates = shop.trap()
    assert plates.at(51) == {"C": 1, "Lemon": 1}
    assert "Lemon" in [ink.name for ink in shop.report.inks]


def test_an_ink_is_listed_although_its_object_is_in_doubt(shop):
    art = form(shop.pdf, f"/Shape gs {spot('Navy')} 30 30 40 40 re f")
    page = shop.page(
        f"{pair(Y, C)} /Art Do /Navy cs", XObject={"Art": art}, ExtGState={"Shape": Dictionary(ca=0.5, AIS=True)}
    )
    page.Group = group(K=True)
    assert shop.run().untrapped and "Navy" in [ink.name for ink in shop.report.inks]


def test_doubt_about_the_process_plates_leaves_the_spots_to_be_trapped(shop):
    plates = shop.trap(f"{pair(spot('Lemon'), spot('Navy'))} /Half gs 1 .8 .8 rg 0 40 100 20 re f")
    assert [{"Lemon", "Navy"} & set(plates.at(x)) for x in (49, 51)] == [{"Lemon"}, {"Lemon", "Navy"}]


def test_edges_under_a_see_through_pattern_are_trapped(shop):
    tiling = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "XStep": 20, "YStep": 20, "BBox": [0, 0, 20, 20]}
    dots = shop.pdf.make_stream(f"{K} 5 5 10 10 re f".encode(), Resources=Dictionary(), **tiling)
    shop.page(f"{pair(Y, C)} /Half gs /Pattern cs /Dots scn 0 0 100 100 re f", Pattern={"Dots": dots})
    plates = shop.trap()
    assert plates.row(*ACROSS, y=40) == SPREAD and shop.report.trapped
    assert plates.at(51, 50) == {"C": 0.5, "Y": 0.5, "K": 0.5}


def test_a_pattern_on_a_gradient_is_trapped(shop):
    tiling = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "XStep": 40, "YStep": 40, "BBox": [0, 0, 40, 40]}
    squares = shop.pdf.make_stream(f"{Y} 10 10 20 20 re f".encode(), Resources=Dictionary(), **tiling)
    fade = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[0, 0, 100, 0], Function=ramp([1, 0, 0, 0], [0.7, 0.3, 0, 0])
    )
    content = "/Fade sh /Pattern cs /Squares scn 0 0 80 80 re f"
    shop.page(content, Pattern={"Squares": squares}, Shading={"Fade": fade})
    plates = shop.trap()
    assert shop.report.trapped and plates.gaps(10) < shop.before().gaps(10) / 50


def test_a_pattern_that_cannot_be_trapped_is_listed_even_on_bare_paper(tmp_path):
    cell = {"step": 9, "ground": {"space": "Navy", "tints": [1]}}
    as_pdf([{"items": [flat([8, 8, 30, 30], [0, 0, 1, 0], pattern=cell, mode="Screen")]}]).save(tmp_path / "job.pdf")
    report = vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.pdf")
    assert [left.box for left in report.untrapped] == [(8, 8, 38, 38)] and not report.trapped
