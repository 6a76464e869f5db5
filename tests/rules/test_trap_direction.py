"""TrapDirection, on Ghostscript's plates. Cyan, magenta, yellow and black print in that order unless it is stated."""

import pytest
from support.barcodes import drawn
from support.pages import ACROSS, GROUND, C, K, M, Y, pair, spot

#: Points across the edge at x = 50, with two in the 2 pt on each side of it.
BOTH_SIDES = (47.6, 48.4, 49.6, 50.4, 51.6, 52.4)


def printing(*inks):
    order = " ".join(f"/{ink}" for ink in inks)
    return f"<< /Trapping true /TrappingDetails << /Type 1001 /TrappingOrder [{order}] >> >> setpagedevice"


@pytest.mark.parametrize("least_visible", [False, True])
def test_by_order_the_earlier_ink_goes_under_the_later_although_it_is_darker(shop, least_visible):
    plates = shop.trap(pair(Y, C), TrapDirection="Order", LeastVisible=least_visible)
    assert plates.row(*BOTH_SIDES) == ["Y", "CY", "CY", "C", "C", "C"]


def test_the_stated_order_turns_it_round(shop):
    plates = shop.trap(pair(Y, C), printing("Yellow", "Cyan"), TrapDirection="Order")
    assert plates.row(*BOTH_SIDES) == ["Y", "Y", "Y", "CY", "CY", "C"]


def test_by_order_even_black_goes_under_a_later_ink(shop):
    plates = shop.trap(pair(Y, K), printing("Black", "Yellow"), TrapDirection="Order")
    assert plates.row(*BOTH_SIDES) == ["Y", "YK", "YK", "K", "K", "K"]


def test_by_order_a_trap_never_slides(shop):
    plates = shop.trap(pair(M, C), TrapDirection="Order", SlidingTrapLimit=0)
    assert plates.row(*BOTH_SIDES) == ["M", "CM", "CM", "C", "C", "C"]


def test_of_built_colours_the_one_with_the_last_ink_keeps_its_outline(shop):
    plates = shop.trap(pair("1 0 1 0 k", M), TrapDirection="Order")
    assert plates.row(*BOTH_SIDES) == ["CY", "CMY", "CMY", "M", "M", "M"]


def test_a_stated_pair_wins_over_the_order(shop):
    pairs = [{"Inks": ["Yellow", "Cyan"], "Spread": "Yellow"}]
    assert shop.trap(pair(Y, C), TrapDirection="Order", InkPairs=pairs).row(*ACROSS) == ["Y", "CY", "CY", "C"]


@pytest.mark.parametrize("least_visible", [False, True])
def test_reverse_cuts_the_lighter_colour_back_so_that_no_inks_touch(shop, least_visible):
    plates = shop.trap(pair(spot("Lemon"), spot("Navy")), TrapDirection="Reverse", LeastVisible=least_visible)
    assert plates.row(*BOTH_SIDES) == ["Lemon", "", "", "Navy", "Navy", "Navy"]
    assert [each.kind for each in shop.report.pairs] == ["reverse"]


def test_reverse_leaves_edges_with_paper_and_tints_of_one_ink(shop):
    plates = shop.trap(f"{GROUND} .5 0 0 0 k 50 10 40 80 re f", TrapDirection="Reverse")
    assert [plates.at(x) for x in (10.4, 49.6, 50.4)] == [{"C": 1}, {"C": 1}, {"C": 0.5}]


def test_a_stated_pair_can_still_overlap_in_a_reversed_job(shop):
    pairs = [{"Inks": ["Yellow", "Cyan"], "Reverse": False}]
    assert shop.trap(pair(Y, C), TrapDirection="Reverse", InkPairs=pairs).row(*ACROSS) == ["Y", "CY", "CY", "C"]


@pytest.mark.parametrize("direction", ["Order", "Reverse"])
def test_bars_keep_their_width(shop, direction):
    bars = drawn(shop.pdf, "EAN13", "rectangles", 0)[0]
    shop.page(f"{Y} 0 0 160 160 re f {C} {bars} {M} 0 0 20 10 re f", size=(160, 160))
    plates, before = shop.trap(TrapDirection=direction), shop.before()
    assert shop.report.barcodes and (plates["C"] == before["C"]).all()
    assert (plates["Y"][300:1300] >= before["Y"][300:1300]).all()
