"""ReverseKeyline and KeylineInk, on Ghostscript's plates."""

import numpy as np
import pytest
from pikepdf import Dictionary, Name
from support.barcodes import drawn
from support.checks import grown
from support.fonts import font_of_kind
from support.pages import WHITE, C, K, M, Y, ramp, spot

import psparams

PANEL = "0 0 100 100 re f"
BLUE, GREEN, RICH = "1 .3 0 0 k", ".9 .3 1 .2 k", ".6 .5 .5 1 k"
#: It is 2 pt wide, and so a small reverse for the shop's traps of 2 pt.
STEM = f"{WHITE} 49 30 2 40 re f"
#: Points in the stem, in a keyline of 1.5 pt on its right, and beyond that.
IN_STEM, IN_KEYLINE, IN_GROUND = 50, 52.2, 52.8


def keylined(shop, content=None, **params):
    return shop.trap(content, **{"ReverseKeyline": 1.5, **params})


def assert_one_ink_draws_the_edge(shop, plates, ink):
    """Round all that was bare there is that `ink` alone, and nothing has changed beyond the keyline."""
    before = shop.before()
    bare = np.max(list(before.values()), axis=0) == 0
    inside = ~grown(~bare, 2)
    ring = grown(inside, 10) & ~grown(bare, 2)
    assert ring.sum() > 500 and plates[ink][ring].min() > 0.5
    for name, plate in plates.items():
        assert name == ink or not plate[ring].any()
        assert not plate[inside].any()
        assert np.allclose(plate[~grown(bare, 18)], before[name][~grown(bare, 18)], atol=0.01)


def test_the_densest_ink_draws_the_line_as_dark_as_the_ground(shop):
    plates = keylined(shop, f".6 .2 0 0 k {PANEL} {STEM} 10 10 20 20 re f")
    assert [plates.at(x) for x in (IN_STEM, IN_KEYLINE, IN_GROUND)] == [{}, {"C": 0.75}, {"C": 0.6, "M": 0.2}]
    assert plates.at(30.5, 20) == {"C": 0.6, "M": 0.2}  # the square is no small reverse
    assert {pair.kind for pair in shop.report.pairs} == {"keyline", "keepaway"}


def test_a_white_that_peeps_out_along_the_edge_of_its_colour_is_no_reverse(shop):
    white = spot("White")
    plates = keylined(shop, f"{white} 10 10 80 80 re f {BLUE} 11 10 79 80 re f {white} 49 30 2 40 re f")
    assert (plates.at(11.7).get("M"), plates.at(IN_KEYLINE).get("M")) == (0.3, None)


def test_an_ink_that_would_be_a_halo_gives_way_to_a_darker_one_of_the_ground(shop):
    assert keylined(shop, f"{GREEN} {PANEL} {STEM}").at(IN_KEYLINE) == {"K": 0.8}


@pytest.mark.parametrize(("ink", "plate", "tint"), [("Black", "K", 0.7), ("Magenta", "M", 1), ("Navy", "Navy", 0.8)])
def test_keyline_ink_chooses_the_ink(shop, ink, plate, tint):
    plates = keylined(shop, f"{BLUE} {PANEL} {STEM} {spot('Navy')} 5 5 9 9 re f", KeylineInk=ink)
    assert plates.at(IN_KEYLINE) == {plate: pytest.approx(tint, abs=0.051)}


@pytest.mark.parametrize("ink", ["Nowhere", "CutContour"])
def test_an_ink_that_cannot_draw_it_is_named_and_the_darkest_is_taken(shop, ink):
    die_line = f"/Overprint gs {spot('CutContour')} 5 5 9 9 re f"
    assert keylined(shop, f"{BLUE} {PANEL} {STEM} {die_line}", KeylineInk=ink).at(IN_KEYLINE) == {"C": 1}
    assert any(f"KeylineInk {ink}" in warning for warning in shop.report.warnings)


def test_a_line_plate_gets_a_solid_keyline(shop):
    plates = keylined(shop, f"{BLUE} {PANEL} {STEM} {K} 5 5 9 9 re f", KeylineInk="Black", LeastVisible=True)
    assert plates.at(IN_KEYLINE) == {"K": 1}


def test_a_rich_black_keeps_its_black_and_its_wider_keepaway(shop):
    plates = keylined(shop, f"{RICH} {PANEL} {STEM}", KeylineInk="Cyan")
    assert plates.row(IN_KEYLINE, 54.7, 55.3) == ["K", "K", "CMYK"]


def test_a_white_that_shows_alone_is_a_reverse_and_still_spreads(shop):
    plates = keylined(shop, f"{BLUE} {PANEL} {spot('White')} 49 30 2 40 re f")
    assert plates.row(IN_STEM, IN_KEYLINE, IN_GROUND, 53.3) == ["White", "CWhite", "CMWhite", "CM"]


@pytest.mark.parametrize(
    "content",
    [
        f"{C} {PANEL} {STEM}",
        f"{BLUE} {PANEL} {WHITE} 46.5 30 4.5 40 re f",
        f"{BLUE} {PANEL} {Y} 49 30 2 40 re f",
        f"{BLUE} 47 20 6 60 re f {M} 0 0 47 100 re 53 0 47 100 re f {WHITE} 49 20 2 60 re f",
    ],
    ids=["one ink", "too wide", "a colour", "between fine lines"],
)
def test_there_is_no_keyline_but_round_a_small_reverse_in_a_built_ground(shop, content):
    assert "K" not in keylined(shop, content, KeylineInk="Black").at(IN_KEYLINE)
    assert "keyline" not in {pair.kind for pair in shop.report.pairs}


def fade(start, end, left=0, right=100):
    return Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[left, 0, right, 0], Function=ramp(start, end))


def test_a_highlight_in_a_gradient_is_no_reverse(shop):
    glint = fade([0, 0, 0, 0], [0.4, 0.4, 0.4, 0], 30, 70)
    shop.page(f"{BLUE} {PANEL} 30 49 40 2 re W n /Glint sh", Shading={"Glint": glint})
    assert keylined(shop).at(31, 52) == {"C": 1, "M": 0.3}


@pytest.mark.parametrize("preset", [None, "flexo"])
@pytest.mark.parametrize("way", ["outlines", "holes", "glyphs", "live text"])
@pytest.mark.parametrize("ground", ["flat", "gradient"])
def test_every_kind_of_reverse_gets_its_keyline(shop, ground, way, preset):
    bars = " ".join(f"{x} 30 2 40 re" for x in (20, 24, 60))
    ink = {"flat": f"{GREEN} {PANEL}", "gradient": "/Fade sh"}[ground]
    content = {
        "outlines": f"{ink} {WHITE} {bars} f",
        "holes": f"0 0 100 100 re {bars} W* n {ink}",
        "glyphs": f"{ink} {WHITE} BT /Font 10 Tf 8 Tc 20 45 Td (LLLL) Tj ET",
        "live text": f"{ink} {WHITE} BT /Helvetica 24 Tf 10 45 Td (Hello) Tj ET",
    }[way]
    shading = fade([1, 0.9, 0.9, 0.2], [0.7, 0.6, 0.9, 0.1])
    shop.page(content, Shading={"Fade": shading}, Font={"Font": font_of_kind(shop.pdf, "Type 1")[0]})
    params = psparams.preset(preset).params.stated_values() if preset else {}
    plates = keylined(shop, **params | {"TrapWidth": 2, "KeylineInk": "Black"})
    assert_one_ink_draws_the_edge(shop, plates, "K")


@pytest.mark.parametrize("reverse", [STEM, f"{WHITE} BT /Helvetica 24 Tf 10 45 Td (Hello) Tj ET"])
def test_trap_feather_does_not_fade_it(shop, reverse):
    plates = keylined(shop, f"{GREEN} {PANEL} {reverse}", TrapFeather=1)
    assert_one_ink_draws_the_edge(shop, plates, "K")


@pytest.mark.parametrize("neighbour", [Y, M, K, ".2 .3 1 0 k"])
def test_beside_a_third_colour_the_ground_is_held_back_only_where_the_keyline_is(shop, neighbour):
    plates = keylined(shop, f"{BLUE} {PANEL} {neighbour} 52.4 0 50 100 re f {STEM}", KeylineInk="Black")
    between = np.s_[280:720, 512:523]
    assert ((plates["K"][between] > 0.6) | (plates["C"][between] > 0.95)).all()


@pytest.mark.parametrize(
    "other_ground",
    ["1 .6 0 0 k 0 50 100 50 re", "1 .6 0 0 k 20 0 m 80 100 l 0 100 l", ".9 .3 0 0 k 51.5 0 50 100 re"],
    ids=["across", "slanting", "a shade alongside"],
)
def test_it_has_no_notch_where_it_runs_into_another_ground(shop, other_ground):
    plates = keylined(shop, f"{BLUE} {PANEL} {other_ground} f {STEM}", KeylineInk="Black")
    assert_one_ink_draws_the_edge(shop, plates, "K")


def test_it_has_no_pinholes_at_corners_where_it_is_blended_with_a_gradient(shop):
    tips = " ".join(f"{x} 30 m {x + 1.1} 30 l {x + 0.3 * n} 45 l" for n, x in enumerate(range(10, 90, 8)))
    content = f"/Fade sh {WHITE} {tips} f /Half gs {K} 0 90 5 5 re f"
    shop.page(content, Shading={"Fade": fade([1, 0.6, 0, 0], [0.8, 0.4, 0, 0])})
    plates, before = keylined(shop, KeylineInk="Black"), shop.before()
    assert plates.inks(9.5, 31) == "K"
    is_pinhole = (plates["C"] + plates["K"] < 0.5) & ~grown(before["C"] == 0, 2)
    assert is_pinhole.sum() < 5  # the RIP's rounding


def test_the_spaces_of_a_barcode_get_none_and_a_reverse_beside_it_does(shop):
    bars = drawn(shop.pdf, "EAN13", "rectangles", 0)[0]
    shop.page(f"{BLUE} 0 0 160 160 re f {WHITE} 5 40 150 80 re 50 125 60 2 re f {BLUE} {bars}", size=(160, 160))
    plates, before = keylined(shop, KeylineInk="Black"), shop.before()
    assert shop.report.barcodes and plates.inks(80, 124.5) == "K"
    assert all(np.array_equal(plates[ink][380:1220], before[ink][380:1220]) for ink in plates)
