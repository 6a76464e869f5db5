import subprocess

import numpy as np
import pytest
from support.checks import assert_yellow_is_trapped
from support.fonts import font_of_kind
from support.pages import GROUND, WHITE, C, K, M, Y, pair, picture
from support.plates import viewed

KINDS = ["Type 1", "CFF", "OpenType", "TrueType", "CID CFF", "CID TrueType", "own CMap", "vertical", "Type 3"]


def text_page(shop, kind, template):
    font, code = font_of_kind(shop.pdf, kind)
    shop.page(
        f"{GROUND} {Y} 0 0 1 0 K BT /F 18 Tf {template.replace('@', code)}", Font={"F": shop.pdf.make_indirect(font)}
    )


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_font(shop, kind):
    text_page(shop, kind, "25 72 Td [<@@> -150 <@>] TJ ET")
    assert_yellow_is_trapped(shop)


@pytest.mark.parametrize(
    "template",
    [
        "20 60 Td 3 Tc 70 Tz 4 Ts <@@> Tj 25 TL <@> ' 1 2 <@@> \" ET",
        ".8 .6 -.2 .9 30 25 Tm <@@@> Tj ET",
        "20 50 Td -6 Tc <@@@@> Tj ET",
        "1 Tr 1.5 w 20 50 Td <@@@> Tj ET",
        "2 Tr 1.5 w 20 50 Td <@@@> Tj ET",
        "7 Tr 20 50 Td <@@@> Tj ET 0 0 100 57 re f",
        "4 Tr 20 50 Td <@@@> Tj ET",
    ],
)
def test_spacing_matrices_and_render_modes(shop, template):
    text_page(shop, "TrueType", template)
    assert_yellow_is_trapped(shop)


def test_invisible_text_is_not_trapped(shop):
    text_page(shop, "CFF", "3 Tr 20 50 Td <@@@> Tj ET")
    assert shop.run().traps == 0


def test_a_broken_font_is_reported(shop):
    text_page(shop, "TrueType", "20 50 Td <@> Tj ET")
    shop.pdf.pages[0].Resources.Font.F.FontDescriptor.FontFile2.write(b"not a font")
    assert "the font Ell cannot be read" in shop.run().untrapped[0].reason


WORD = "BT /Helvetica 30 Tf 20 40 Td (Trap) Tj ET"


def test_light_text_in_a_font_that_is_not_embedded(shop):
    shop.page(f"{GROUND} {Y} {WORD}")
    assert_yellow_is_trapped(shop)
    yellow = viewed(shop.source)[..., 2] < 5
    assert yellow.sum() > 2000
    assert np.abs(viewed(shop.target) - viewed(shop.source))[yellow].mean() < 10


def test_dark_text_in_a_font_that_is_not_embedded_crossing_an_edge(shop):
    after, before = shop.trap(f"{pair(Y, C)} {K} {WORD}", TrapWidth=0.5), shop.before()
    assert after.gaps(3) < 0.01 * before.gaps(3)
    assert np.array_equal(after["K"], before["K"])
    assert not shop.report.untrapped


def test_a_trap_does_not_run_through_white_text_that_is_not_embedded(shop):
    after, before = shop.trap(f"{pair(Y, M)} {WHITE} {WORD}"), shop.before()
    paper = np.all([plate == 0 for plate in before.values()], axis=0)
    assert after.inks(51, 20) == "MY"
    assert after["Y"][paper].max() == 0


def test_text_is_not_doubled_in_searches(shop):
    assert shop.run(f"{GROUND} {Y} {WORD}").traps
    assert subprocess.check_output(["pdftotext", shop.target, "-"]).split() == [b"Trap"]


#: Its stem runs from x = 48.3 to 51.9 or so, and from y = 30 to 59.
STEM = "BT /Helvetica 40 Tf 44.3 30 Td (I) Tj ET"


def test_an_edge_that_a_letter_hides_spreads_nothing_beside_it(shop):
    plates = shop.trap(f"{pair(Y, C)} {WHITE} {STEM}", TrapWidth=4, scale=5)
    assert plates.row(51, 52.6, 53.6, y=45) == ["", "C", "C"]
    assert [plates.inks(52.6, y) for y in (28.5, 60.5)] == ["CY", "CY"]


def test_an_edge_that_a_letter_only_comes_near_keeps_its_trap(shop):
    plates = shop.trap(f"{pair(Y, C)} {WHITE} 1 0 0 1 -4 0 cm {STEM}", TrapWidth=4, scale=5)
    assert plates.row(46, 49, 50.5, 52, 53.6, y=45) == ["", "Y", "CY", "CY", "CY"]


def test_a_ground_that_a_letter_hides_does_not_spread_into_it(shop):
    plates = shop.trap(f"{GROUND} {Y} 49 10 1 80 re f {K} {STEM}", TrapWidth=1, scale=5)
    assert (plates.inks(49.5, 20), "Y" in plates.inks(49.7, 45)) == ("Y", False)


def test_beside_a_letter_on_an_image_edge_the_trap_is_left_out_and_reported(shop):
    photo = picture(shop.pdf, [255, 0, 0, 0, 200, 0, 0, 0], width=2)
    shop.page(f"{Y} 10 10 40 80 re f q 40 0 0 80 50 10 cm /Photo Do Q {WHITE} {STEM}", XObject={"Photo": photo})
    plates = shop.trap(TrapWidth=3, ImageTrapPlacement="Choke", scale=5)
    assert (plates.inks(52.6, 45), plates.inks(52.6, 87)) == ("C", "CY")
    assert ["may hide an edge" in left.reason for left in shop.report.untrapped] == [True]


#: The bar of this letter crosses x = 50 at y = 57, and its stem lies to the left of that.
BAR = "BT /Helvetica 40 Tf 30 30 Td (T) Tj ET"


def test_an_edge_that_shows_through_a_letter_is_trapped_in_the_colours_that_meet_there(shop):
    shop.page(f"{pair(Y, C)} /Half gs {M} {BAR}")
    plates = shop.trap(TrapWidth=1, scale=5)
    assert plates.at(50.5, 20) == {"C": 1, "Y": 1}
    assert plates.at(50.5, 57) == {"C": 0.5, "M": 0.5, "Y": 0.5}


def test_between_see_through_letters_a_trap_has_only_the_ink_that_suits_the_letters_and_is_listed(shop):
    shop.page(f"{pair(Y, C)} /Half gs {M} {BAR}")
    assert shop.trap(TrapWidth=1, scale=5).at(50.5, 40) == {"C": 1, "Y": 0.5}
    assert ["its text is transparent" in left.reason for left in shop.report.untrapped] == [True]


def test_a_letter_is_trapped_where_it_comes_out_from_under_a_tinted_panel(shop):
    shop.page(f"{Y} {BAR} /Half gs {C} 50 10 40 80 re f")
    plates = shop.trap(TrapWidth=1, scale=5)
    assert plates.row(49, 50.5, 52, y=57) == ["Y", "CY", "CY"]
    assert (plates.at(50.5, 57)["Y"], plates.at(52, 57)["Y"]) == (1, 0.5)
    assert plates.inks(50.5, 40) == "C" and not shop.report.untrapped


def test_a_letter_spreads_under_a_photograph_that_lies_over_it(shop):
    photo = picture(shop.pdf, [255, 0, 0, 0, 200, 0, 0, 0], width=2)
    shop.page(f"{Y} {BAR} q 40 0 0 80 50 10 cm /Photo Do Q", XObject={"Photo": photo})
    plates = shop.trap(TrapWidth=1, ImageTrapPlacement="Choke", scale=5)
    assert plates.row(49, 50.5, 52, y=57) == ["Y", "CY", "C"]
    assert plates.inks(50.5, 40) == "C" and not shop.report.untrapped


def test_a_watermark_on_a_photograph_is_trapped(shop):
    photo = picture(shop.pdf, [0, 0, 255, 0, 0, 0, 230, 0], width=2)
    shop.page(f"q 80 0 0 80 10 10 cm /Photo Do Q /Half gs {C} {WORD}", XObject={"Photo": photo})
    after, before = shop.trap(TrapWidth=1), shop.before()
    assert (after["Y"] > before["Y"] + 0.3).sum() > 1000 and (after["Y"] >= before["Y"] - 0.01).all()
    assert not shop.report.untrapped


def test_the_outline_of_a_letter_is_trapped_under_an_overprinting_panel(shop):
    shop.page(f"{GROUND} {K} {WORD} /Overprint gs 0 1 0 0 k 10 10 80 80 re f")
    after, before = shop.trap(TrapWidth=0.5), shop.before()
    assert ((after["C"] > 0.9) & (before["C"] < 0.1)).sum() > 1000 and not shop.report.untrapped
