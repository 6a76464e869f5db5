"""An edge's plates are decided as a whole: hold back, spread, and then limit what results."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.pages import WHITE, K, Y, pair, picture, spot

import psparams
from vectortrap.ink.inks import plates_for
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.gaps import shows_as_gap
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook

HEAVY_BLACK = ".75 .7 .65 .9 k"


@pytest.mark.parametrize("black", ["flat", "over a picture"])
def test_the_inks_that_are_held_back_make_room_for_the_spread(shop, black):
    over_picture = "q 40 0 0 80 50 10 cm /Photo Do Q /Overprint gs 0 0 0 .9 k 50 10 40 80 re f"
    right = f"{HEAVY_BLACK} 50 10 40 80 re f" if black == "flat" else over_picture
    photo = picture(shop.pdf, [191, 179, 166, 0, 190, 180, 166, 0], width=2)
    shop.page(f"{spot('Lemon')} 10 10 40 80 re f {right}", XObject={"Photo": photo})
    plates = shop.trap(TrapInkLimit=300, BlackColorLimit=0.88, BlackWidth=1)
    assert plates.at(51) == {"Lemon": 1, "K": 0.9}
    assert sum(plates.values()).max() < 3.03


def test_a_spread_ends_with_the_keepaway_that_makes_room_for_it(shop):
    plates = shop.trap(pair(spot("Lemon"), HEAVY_BLACK), TrapInkLimit=300, BlackColorLimit=0.88, KeepawayWidth=1)
    assert plates.row(50.5, 51.5) == ["KLemon", "CMYK"]


def test_solid_black_draws_the_edge_even_on_a_darker_spot(shop):
    art = f"{spot('Navy')} 0 0 100 100 re f q /Overprint gs {K} 0 0 100 100 re f Q {WHITE} 30 30 40 40 re f"
    dark_navy = "<< /TrappingDetails << /ColorantDetails << /Navy << /NeutralDensity 2.2 >> >> >> >> setpagedevice"
    assert shop.trap(art, dark_navy).row(29, 25) == ["K", "KNavy"]


def test_support_inks_stay_where_no_spread_takes_their_place(shop):
    art = f"{pair(Y, '.6 .4 0 1 k')}"
    plates = shop.trap(art, InkPairs=[{"Inks": ["Yellow", "Black"], "Enabled": False}])
    assert plates.row(51, 89) == ["CMK", "K"]


def test_a_thin_rich_black_keeps_the_support_inks_that_its_other_side_needs(shop):
    plates = shop.trap("1 0 1 0 k 10 10 40 80 re f 1 .6 1 1 k 50 10 3 80 re f", TrapWidth=2)
    assert plates.row(51.8, 52.2) == ["CYK", "K"]
    assert plates.gaps(19) <= shop.before().gaps(19)


tints = st.sampled_from([0, 0, 0.04, 0.1, 0.3, 0.6, 0.9, 1])
limits = st.fixed_dictionaries(
    {},
    optional={
        "TrapInkLimit": st.sampled_from([100, 180, 240]),
        "MinimumDot": st.sampled_from([0.1, 0.4]),
        "TrapColorScaling": st.sampled_from([0, 0.3]),
        "CommonDensityLimit": st.just(0.1),
        "LeastVisible": st.just(True),
        "StepLimit": st.just(1),
    },
)


@given(st.tuples(tints, tints, tints), st.tuples(tints, tints, tints), limits)
def test_no_slip_opens_a_gap_beside_a_rich_black_that_it_did_not_open_before(support, neighbour, values):
    setup = psparams.Setup().with_values(values)
    plates = plates_for({}, NOTHING_KNOWN, setup)
    black, light = np.array([*support, 1.0]), np.array([*neighbour, 0.0])
    trapped = Rulebook(plates, setup.params).decide(Question.on_both_sides((Colour(black), Colour(light)))).tints[0]
    for slipping in np.eye(4, dtype=bool):
        before, after = (plates.darkness(np.where(slipping, light, each)) for each in (black, trapped))
        assert shows_as_gap(after, plates.darkness(light)) <= shows_as_gap(before, plates.darkness(light))
    assert plates.total(trapped) <= max(values.get("TrapInkLimit", 400) / 100, black.sum(), light.sum()) + 1e-6
