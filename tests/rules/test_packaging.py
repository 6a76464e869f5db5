"""The rules for wide traps: thin objects, rims, ink limits and flattened artwork."""

import numpy as np
import pytest
from support.pages import WHITE, C, K, M, Y, pair, picture

from vectortrap.cli.summary import summary

RICH_BLACK, BLUE, PAGE = ".6 .4 .4 1 k", "1 .7 0 0 k", "0 0 100 100 re f"
YELLOW, CYAN = [0, 0, 255, 0], [255, 0, 0, 0]


def test_a_thin_object_keeps_its_share_and_a_thick_one_its_corners(shop):
    plates = shop.trap(f"{Y} {PAGE} {C} 20 10 4 80 re 50 10 30 80 re f {K} 30 10 4 80 re f", ThinObjectShare=0.5)
    assert plates.row(20.8, 21.3, 22.7, 23.2, 32, 51.8, 52.3) == ["CY", "C", "C", "CY", "YK", "CY", "C"]
    assert plates.inks(51.8, 11.8) == "CY"


@pytest.mark.parametrize("as_image", [False, True])
@pytest.mark.parametrize(("rule", "expected"), [("Center", ["CY", "C", ""]), ("Edge", ["CY", "CY", ""])])
def test_how_far_a_trap_runs_in_a_thin_object(shop, as_image, rule, expected):
    photo = picture(shop.pdf, YELLOW * 8 + CYAN + [0] * 4, width=10)
    art = "50 0 0 80 10 10 cm /Photo Do" if as_image else f"{Y} 10 10 40 80 re f {C} 50 10 5 80 re f"
    shop.page(art, XObject={"Photo": photo})
    plates = shop.trap(TrapWidth=6, ThinObjects=rule, ImageInternalTrapping=True, ImageResolution=144)
    assert plates.row(52, 54.3, 55.3) == expected


def test_keepaway_all_leaves_no_bright_rim_beside_a_colour(shop):
    plates = shop.trap(f"{BLUE} {PAGE} {Y} 20 20 20 60 re f {WHITE} 60 20 20 60 re f", Keepaway="All")
    assert plates.row(19, 59) == ["CMY", "C"]


@pytest.mark.parametrize(("ground", "rim", "figure", "inks"), [(RICH_BLACK, K, WHITE, "K"), (K, "0 0 1 1 k", Y, "YK")])
def test_a_rim_that_the_designer_drew_too_narrow_is_widened(shop, ground, rim, figure, inks):
    plates = shop.trap(f"{ground} {PAGE} {rim} 37.5 17.5 25 65 re f {figure} 40 20 20 60 re f")
    assert plates.row(36.3, 39, 35.7) == [inks, inks, shop.before().inks(5)]


def test_a_rim_that_is_wide_enough_stays(shop):
    assert shop.trap(f"{RICH_BLACK} {PAGE} {K} 35 15 30 70 re f {WHITE} 40 20 20 60 re f").inks(34.7) == "CMYK"


def test_half_a_keyline_is_not_taken_for_a_narrow_keepaway(shop):
    after = shop.trap(".3 0 0 0 k 20.03 20 60 60 re f /Overprint gs 0 0 0 1 K 2 w 20.03 20 m 20.03 80 l S")
    assert np.array_equal(after["C"], shop.before()["C"])


def test_the_ink_limit_is_never_below_the_artworks_own(shop):
    art = f"{C} {PAGE} 0 1 1 0 k 20 20 20 60 re f .9 .9 .9 0 k 60 20 20 60 re f 0 0 0 .3 k 65 30 10 40 re f"
    plates = shop.trap(art, TrapInkLimit=230)
    assert plates.at(21) == {"C": 0.3, "M": 1, "Y": 1}
    assert plates.at(64) == {"C": 0.9, "M": 0.9, "Y": 0.9}
    assert shop.report.total_ink is None


def test_the_ink_limit_holds_on_a_ground_that_gets_darker_inside_the_trap(shop):
    photo = picture(shop.pdf, CYAN + [255, 200, 0, 0] * 39, width=40)
    shop.page(f"{Y} {PAGE} 40 0 0 80 50 10 cm /Photo Do", XObject={"Photo": photo})
    plates = shop.trap(TrapInkLimit=200, ImageTrapPlacement="Choke")
    assert (plates.at(50.3)["Y"], plates.at(51.6)["Y"]) == (1, 0.2)


def test_the_summary_gives_the_total_ink_and_the_edges_left_open(shop):
    photos = {"A": picture(shop.pdf, YELLOW), "B": picture(shop.pdf, CYAN)}
    art = f"{BLUE} 0 60 50 40 re f {Y} 50 60 50 40 re f {M} 50 50 50 10 re f"
    shop.page(f"{art} q 40 0 0 30 10 10 cm /A Do Q 40 0 0 30 50 10 cm /B Do", XObject=photos)
    report = shop.run()
    assert "Total ink reaches 270% in traps, against 170% in the artwork" in summary(report)
    assert "ImageToImageTrapping leaves 1 edge open" in summary(report)
    report = shop.run(InkPairs=[{"Inks": ["Yellow", "Cyan"], "Enabled": False}])
    assert (report.left_open, report.trapped) == ({"ImageToImageTrapping": 1, "InkPairs": 1}, True)


def test_a_reverse_trap_cuts_the_named_ink_and_never_an_image(shop):
    shop.page(f"{pair(Y, C)} 40 0 0 20 10 10 cm /Photo Do", XObject={"Photo": picture(shop.pdf, YELLOW)})
    reverse = {"Inks": ["Yellow", "Cyan"], "Reverse": True}
    plates = shop.trap(InkPairs=[reverse])
    assert (plates.row(47.7, 49, 51), plates.row(49, 51, 52.3, y=20)) == (["Y", "", "C"], ["Y", "", "C"])
    assert shop.trap(InkPairs=[reverse | {"Spread": "Cyan", "TrapWidth": 1}]).row(49, 50.5, 51.3) == ["Y", "", "C"]


@pytest.mark.parametrize(("samples", "trapped"), [(YELLOW * 2, True), ([*YELLOW, 0, 90, 255, 0], False)])
def test_a_flat_fragment_is_trapped_like_the_object_that_it_was(shop, samples, trapped):
    tiles = {"Shape": picture(shop.pdf, samples, width=2), "Ground": picture(shop.pdf, CYAN)}
    ground = f"{C} 0 0 50 100 re f q 50 0 50 100 re W n 52 0 0 100 49 0 cm /Ground Do Q"
    shop.page(f"{ground} {Y} 30 40 20 20 re f 50 40 20 20 re W n 22 0 0 22 49 39 cm /Shape Do", XObject=tiles)
    plates = shop.trap()
    assert np.array_equal(plates["Y"][370:430, 400], plates["Y"][370:430, 560]) == trapped
    assert plates.inks(40, 38.5) == "CY"
