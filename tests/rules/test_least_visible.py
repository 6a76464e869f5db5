"""LeastVisible and TrapFeather."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pikepdf import Array, Dictionary, Name
from support.editing import opened
from support.pages import ACROSS, GROUND, C, K, M, Y, pair, picture, ramp, spot
from support.profiles import OTHER_PRESS, intents

import psparams
from vectortrap.editor.session import View
from vectortrap.ink.inks import PROCESS_DENSITY, plates_for, tint_density
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.ink.rgb import Separator
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.question import Question
from vectortrap.rules.rulebook import Rulebook

ON = {"LeastVisible": True}
#: A plate that has a halftone somewhere may get a tint from a trap.
SCREENS = ".5 .5 .5 .5 k 94 94 5 5 re f "
RULES = Rulebook(plates_for({}, NOTHING_KNOWN, psparams.Setup()), psparams.Setup().with_values(ON).params)
tints = st.tuples(*[st.sampled_from([0, 0, 0.1, 0.3, 0.5, 0.8, 1])] * 4).map(lambda colour: np.array(colour, float))


def density(colour):
    return tint_density(colour, PROCESS_DENSITY).sum()


@given(tints, tints)
def test_no_slip_of_one_plate_shows_a_gap_and_no_ink_is_invented(first, second):
    decision = RULES.decide(Question.on_both_sides((Colour(first), Colour(second))))
    lighter = min(density(first), density(second))
    least = min(lighter - max(lighter / 4, 0.05), 1.5)
    assert sorted(decision.spread.width.tolist()) in ([0, 0], [0, 0.25], [0, 0.5])
    assert (decision.tints <= np.maximum(first, second) + 1e-9).all()
    for own, other in (decision.tints, decision.tints[::-1]):
        assert all(density(np.where(ink, other, own)) >= least for ink in np.eye(4, dtype=bool))


def test_a_trap_keeps_its_width_and_carries_only_the_ink_that_it_needs(shop):
    plates = shop.trap(SCREENS + pair("0 .2 1 0 k", "1 .6 0 .2 k"), **ON)
    assert [plates.at(x).get("Y", 0) for x in ACROSS] == [1, 0.7, 0.7, 0]
    assert plates.gaps(19) == 0
    # The pixels on the edge itself keep what the artwork gave them.
    assert (plates["Y"] >= shop.before()["Y"]).all()


@pytest.mark.parametrize("order", [1, -1])
def test_a_faint_trap_takes_no_pixel_from_the_upper_colour_and_leaves_no_seam(shop, order):
    shapes = [f"{C} 10 10 40.03 80 re f", f"{Y} 50.03 10 39.97 80 re f"][::order]
    plates, before = shop.trap(" ".join(shapes), **ON), shop.before()
    assert (plates["Y"] >= before["Y"]).all()
    assert plates["Y"][500, 485:515].min() > 0.7


def test_where_no_gap_would_show_there_is_no_trap(shop):
    art = pair("1 .6 .2 .3 k", "1 .7 0 .3 k")
    assert shop.run(art).traps == 1
    assert shop.run(**ON).traps == 0


def test_a_band_of_another_hue_counts_as_a_gap(shop):
    """Without the cyan of the blue, magenta is nearly as dark as the red. But it is plainly neither colour."""
    assert 0.2 < shop.trap(SCREENS + pair("0 1 1 0 k", "1 1 0 0 k"), **ON).at(51)["Y"] < 0.6


def test_the_darker_colour_spreads_where_that_shows_less(shop):
    plates = shop.trap(SCREENS + pair(C, M), **ON)
    assert [plates.at(x) for x in (47.6, 49, 51)] == [{"C": 1}, {"C": 1, "M": 0.75}, {"M": 1}]


def test_a_thin_object_keeps_its_colour_although_a_trap_in_it_would_show_less(shop):
    plates = shop.trap(f"{M} 10 10 80 80 re f {C} 48 20 4 60 re f", **ON)
    assert plates.row(47, 49, 53) == ["CM", "C", "CM"]


def test_black_keeps_its_direction_and_its_width(shop):
    assert shop.trap(pair(M, K), **ON).row(49, 51, 53.6, 54.4) == ["M", "MK", "MK", "K"]


def test_a_white_keeps_its_full_tint(shop):
    assert shop.trap(pair(spot("White"), C), **ON).at(51) == {"C": 1, "White": 1}


@pytest.mark.parametrize(
    ("stated", "inks"),
    [
        ({"InkPairs": [{"Inks": ["Cyan", "Magenta"], "Spread": "Cyan"}]}, {"C": 1, "M": 1}),
        (
            {"ColorPairs": [{"First": {"Cyan": 1}, "Second": {"Magenta": 1}, "TrapColorScaling": 0.5}]},
            {"C": 0.5, "M": 1},
        ),
    ],
)
def test_a_stated_pair_wins(shop, stated, inks):
    plates = shop.trap(pair(C, M), **ON, **stated)
    assert (plates.at(49), plates.at(51)) == ({"C": 1}, inks)


def test_it_replaces_the_image_placement_and_follows_the_picture(shop):
    photo = picture(shop.pdf, [0, 0, 80, 0, 255, 200, 0, 100], width=2)
    shop.page("0 .8 0 0 k 10 50 80 40 re f 80 0 0 40 10 10 cm /Photo Do", XObject={"Photo": photo})
    plates = shop.trap(**ON, ImageTrapPlacement="Spread")
    assert (plates.inks(30, 51), plates.inks(30, 49), plates.inks(70, 51)) == ("MY", "Y", "M")


def test_a_designers_own_trap_keeps_its_ink(shop):
    plates = shop.trap(f"{SCREENS} {pair(Y, C)} 1 0 1 0 k 50 10 .6 80 re f", **ON)
    assert [plates.at(x) for x in (50.3, 51.5)] == [{"C": 1, "Y": 1}, {"C": 1, "Y": 0.8}]


def test_a_spot_given_in_lab_is_trapped_for_the_darker_reading_of_its_density(shop):
    lab = Array([Name.Lab, Dictionary(WhitePoint=[0.9642, 1, 0.8249], Range=[-128, 127] * 2)])
    sun = Array([Name.Separation, Name.Sun, lab, ramp([100, 0, 0], [88, 0, 80])])
    look = Separator().separate_lab(np.array([[88.0, 0, 80]]))[0]
    shop.page(pair(spot("Sun"), "1 .7 0 0 k"), ColorSpace={"Sun": sun})
    trap = shop.trap(**ON)["Sun"][500, 510]
    stated = next(ink.density for ink in shop.report.inks if ink.name == "Sun")
    assert stated < 0.85 * density(look)
    assert tint_density(trap, density(look)) > 0.78 * density(look)


def test_the_colours_of_the_jobs_own_press_decide(shop):
    art = SCREENS + pair("0 1 1 0 k", "1 1 0 0 k")
    assumed = shop.trap(art, **ON)
    shop.pdf.Root.OutputIntents = intents(shop.pdf, OTHER_PRESS)
    own = shop.trap(**ON)
    assert (own.at(49), own.at(51)) != (assumed.at(49), assumed.at(51))


@pytest.mark.parametrize(
    ("art", "words"),
    [
        (pair(C, M), "M100 spreads 1 pt into C100, because that shows least: a colour difference of 50, against 65"),
        (pair(Y, C), "outweighs a colour difference of 62, against 25 the other way; it carries only Y77"),
        (pair("1 .6 .2 .3 k", "1 .7 0 .3 k"), "No trap: a slip would leave enough ink"),
        (f"{GROUND} {spot('Navy')} 50 20 1 60 re f", "C100 runs right under Navy 100%, because an opening"),
    ],
)  # fmt: skip
def test_the_editor_explains_the_choice(shop, art, words):
    shop.page(SCREENS + art)
    shop.pdf.save(shop.source)
    session = opened(shop.source, psparams.Setup().with_values(ON | {"TrapWidth": 1}))
    assert words in session.edge(View(1), 49.9, 50, 0.5)["edge"]["verdict"]["sentence"]


@pytest.mark.parametrize("name", psparams.PRESETS)
def test_every_preset_has_it_and_takes_in_converted_blacks(name):
    params = psparams.preset(name).params
    assert (params.least_visible, params.trap_end_style, params.black_color_limit < 0.9) == (True, "Overlap", True)


def test_validate_names_the_keys_that_it_replaces():
    [warning] = psparams.validate("<< /LeastVisible true /TrapColorScaling 0.5 >>").diagnostics
    assert "TrapColorScaling has no effect" in warning.message
    assert not psparams.validate("<< /TrapFeather 1.5 >>").valid


@pytest.mark.parametrize("to", ["ps", "json", "jdf"])
def test_both_keys_go_through_every_format(cli, tmp_path, to):
    (tmp_path / "typed.toml").write_text('LeastVisible = "yes"\nTrapFeather = "40%"')
    params = psparams.validate(cli("params", "typed.toml", "--to", to).stdout, f"again.{to}").setup.params
    assert (params.least_visible, params.trap_feather) == (True, 0.4)


def test_a_feathered_trap_fades_over_its_far_side(shop):
    plates = shop.trap(pair(Y, C), TrapWidth=4, TrapFeather=0.5)
    yellow = plates["Y"][500, 495:550]
    assert (np.diff(yellow) <= 0).all() and len(np.unique(yellow)) > 6
    assert yellow[[0, 23, 35, 44, 47]] == pytest.approx([1, 1, 0.5, 0.06, 0], abs=0.07)
    assert np.array_equal(plates["C"], shop.before()["C"])


def test_a_feather_ends_at_the_least_dot_and_leaves_a_keepaway_sharp(shop):
    art = f"{pair(Y, C)} .6 0 0 1 k 10 92 80 8 re f"
    plates = shop.trap(art, TrapFeather=1, MinimumDot=0.3, BlackWidth=1)
    assert plates["Y"][plates["Y"] > 0].min() > 0.3
    assert np.unique(plates["C"][920:960, 500]).round(2).tolist() == pytest.approx([0, 0.6])
