"""ColorPairs along single edges, and what an edit may ask for."""

import pikepdf
import pytest
from support.artworks import Art, glyphs, live_text, varying
from support.editing import opened
from support.pages import ACROSS, SPREAD, UNTRAPPED, C, M, Y, form, pair

from vectortrap.editor.session import View

YELLOW_ON_CYAN = {"First": {"Yellow": 1}, "Second": {"Cyan": 1}}
ROUND_THE_FIGURE = "40 40 m 60 40 l 60 60 l 40 60 l 40 40 l"


def along(edge, **values):
    return [YELLOW_ON_CYAN | {"Page": 1, "Edge": edge, "Enabled": False} | values]


def test_one_use_of_a_glyph(shop):
    glyphs(shop.pdf, Art())
    plates = shop.trap(ColorPairs=along(ROUND_THE_FIGURE))
    assert (plates.inks(61), plates.inks(33, 20), plates.inks(33, 80), shop.report.warnings) == ("C", "CY", "CY", [])


def test_one_edge_of_a_gradient(shop):
    varying(shop.pdf, Art())
    plates = shop.trap(ColorPairs=along("60 40 m 60 60 l", First="Gradient"))
    assert plates.row(39, 61) == ["CY", "C"]


def test_one_copy_on_a_sheet(shop):
    label = form(shop.pdf, f"{Y} 0 0 20 40 re f {C} 20 0 20 40 re f " + f"{M} 2 2 3 3 re f " * 9, BBox=[0, 0, 40, 40])
    places = " ".join(f"q 1 0 0 1 {x} {y} cm /Label Do Q" for x in (5, 55) for y in (5, 55))
    shop.page(places, XObject={"Label": label})
    plates = shop.trap(ColorPairs=along("75 55 m 75 95 l"))
    assert plates.row(26, 76, y=25) + plates.row(26, 76, y=75) == ["CY", "CY", "CY", "C"]


def test_text_in_a_font_that_is_not_embedded_is_picked_by_its_box(shop):
    live_text(shop.pdf, Art())
    assert shop.trap().inks(56) == "CY"
    which = opened(shop.source).edge(View(1), 55, 50, 1)["edge"]["which"]
    assert (shop.trap(ColorPairs=[which | {"Enabled": False}]).inks(56), shop.report.warnings) == ("C", [])


def test_an_edge_overrides_its_pair_in_any_order_and_only_on_its_page(shop):
    shop.page(pair(Y, C))
    shop.page(pair(Y, C))
    edits = [*along("50 10 m 50 90 l", Enabled=True), YELLOW_ON_CYAN | {"Enabled": False}]
    assert shop.trap(ColorPairs=edits).row(*ACROSS) == SPREAD
    with pikepdf.open(shop.target) as pdf:
        assert "/XObject" not in pdf.pages[1].Resources


@pytest.mark.parametrize(
    ("values", "left", "right"),
    [
        ({"Spread": "Both", "TrapWidth": 4}, {"C": 1, "Y": 1}, {"C": 1, "Y": 1}),
        ({"TrapColorScaling": 0.4}, {"Y": 1}, {"C": 1, "Y": 0.4}),
        ({"Reverse": True}, {}, {"C": 1}),
    ],
)
def test_centre_tint_and_reverse(shop, values, left, right):
    plates = shop.trap(pair(Y, C), ColorPairs=[YELLOW_ON_CYAN | values])
    assert (plates.at(48.5), plates.at(51.5)) == (left, right)


def test_an_edit_that_no_longer_matches_is_reported(shop):
    edits = [*along("30 10 m 30 90 l"), {"First": {"Yellow": 1}, "Second": {"Cyan": 0.9}, "Enabled": False}]
    assert shop.trap(pair(Y, C), ColorPairs=edits).row(*ACROSS) == SPREAD
    assert sorted(shop.report.warnings) == [
        "the edit of Y100 against C100 on page 1, from (30, 10) pt matches no edge, and has no effect",
        "the edit of Y100 against C90 matches no edge, and has no effect",
    ]


def test_no_edit_traps_what_is_not_known(shop):
    edit = {"First": {"Yellow": 1}, "Second": {"Cyan": 1}, "Spread": "Both"}
    assert shop.trap(pair("1 1 0 rg", C), ColorPairs=[edit]).row(*ACROSS)[1:] == UNTRAPPED[1:]


def test_switching_off_leaves_the_designers_own_narrow_keepaway(shop):
    shop.page("0 0 0 1 k 10 10 80 80 re f 0.6 0 0 1 k 11 11 78 78 re f")
    assert shop.trap().inks(12) == "K"
    plates = shop.trap(ColorPairs=[{"First": {"Cyan": 0.6, "Black": 1}, "Second": {}, "Enabled": False}])
    assert (plates.inks(12), shop.report.warnings) == ("CK", [])


def test_a_keepaway_is_explained(shop):
    shop.run("0.6 0.4 0.4 1 k 10 10 80 80 re f")
    sentence = opened(shop.source).edge(View(1), 10, 50, 1)["edge"]["verdict"]["sentence"]
    assert sentence.startswith("Cyan, Magenta and Yellow are kept 2 pt away from the edge of C60 M40 Y40 K100")
