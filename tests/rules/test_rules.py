"""What prints across an edge, for each rule."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import ACROSS, GROUND, SPREAD, UNTRAPPED, WHITE, C, K, M, Y, pair, separation, spot

RICH = ".6 0 0 1 k"


def details(entries, order=""):
    return f"<< /TrappingDetails << /TrappingOrder [{order}] /ColorantDetails << {entries} >> >> >> setpagedevice"


@pytest.mark.parametrize(
    "content",
    [pair(Y, C), f"{GROUND} {Y} 20 20 30 60 re f", f"{Y} 10 10 80 80 re f {C} 50 20 30 60 re f"],
    ids=["abutting", "lighter on top", "darker on top"],
)
def test_the_lighter_colour_spreads_whatever_the_order(shop, content):
    assert shop.trap(content).row(*ACROSS) == SPREAD


@pytest.mark.parametrize("left", [WHITE, ".3 0 0 0 k", "1 0 1 0 k", ".5 0 .04 0 k"])
def test_no_trap_unless_one_ink_steps_up_and_another_down(shop, left):
    assert shop.run(pair(left, C)).traps == 0


@pytest.mark.parametrize(
    ("params", "trapped"),
    [
        ({"StepLimit": 0.2}, True),
        ({"StepLimit": 0.3}, False),
        ({"StepLimit": 0.2, "ColorantZoneDetails": {"Yellow": {"StepLimit": 0.3}}}, False),
    ],
)
def test_step_limit(shop, params, trapped):
    plates = shop.trap(pair(".2 0 .5 0 k", ".8 0 .4 0 k"), **params)
    assert plates.at(51) == {"C": 0.8, "Y": 0.5 if trapped else 0.4}


def test_switched_off(shop):
    assert shop.trap(pair(Y, C), Enabled=False).row(*ACROSS) == UNTRAPPED
    assert not shop.report.trapped


def test_colour_scaling_lightens_the_trap_and_not_its_source(shop):
    plates = shop.trap(pair(Y, C), TrapColorScaling=0.5)
    assert (plates.at(49.9), plates.at(51)) == ({"Y": 1}, {"C": 1, "Y": 0.5})


def test_similar_densities_slide(shop):
    # 0.61 / 0.76 is 0.80, which at a limit of 0.5 puts 30% of the width on the lighter side.
    plates = shop.trap(pair(C, M), TrapWidth=10, SlidingTrapLimit=0.5)
    assert plates.row(46.7, 47.3, 56.7, 57.3) == ["C", "CM", "CM", "M"]


@pytest.mark.parametrize(
    ("params", "width"),
    [
        ({}, 4),
        ({"MinimumBlackWidth": 6}, 6),
        ({"TrapWidth": 0, "MinimumBlackWidth": 3}, 3),
        ({"SlidingTrapLimit": 0}, 4),
    ],
)
def test_black_width(shop, params, width):
    assert shop.trap(pair(M, K), **params).row(49.6, 49.7 + width, 50.3 + width) == ["M", "MK", "K"]


@pytest.mark.parametrize(("params", "beyond"), [({}, "K"), ({"BlackColorLimit": 0.8}, "YK")])
def test_a_tint_of_black_is_black_only_within_the_limit(shop, params, beyond):
    assert shop.trap(pair(Y, ".2 g"), **params).row(51, 53) == ["YK", beyond]


def test_black_traps_can_be_switched_off(shop):
    assert shop.run(pair(M, K), BlackWidth=0).traps == 0


@pytest.mark.parametrize(("left", "inks"), [(WHITE, ["", "K", "K", "CK"]), (Y, ["Y", "YK", "YK", "CK"])])
def test_support_inks_keep_away_from_light_neighbours(shop, left, inks):
    assert shop.trap(pair(left, RICH)).row(49.6, 50.4, 53.6, 54.4) == inks


def test_support_inks_stay_beside_a_dark_neighbour(shop):
    assert shop.trap(pair(M, RICH)).inks(51) == "CMK"


@pytest.mark.parametrize(("beyond", "inks"), [(WHITE, ["MK", "K", ""]), (M, ["MK", "MK", "M"]), (Y, ["MK", "YK", "Y"])])
def test_a_trap_stops_in_the_middle_of_a_thin_object(shop, beyond, inks):
    assert shop.trap(f"{pair(M, beyond)} {K} 50 10 3 80 re f").row(51.2, 51.8, 53.3) == inks


def test_a_trap_touches_neither_paper_nor_a_third_colour(shop):
    plates = shop.trap(f"{pair(Y, C)} {M} 50.8 40 5 20 re f")
    assert plates.inks(51, 90.3) == ""
    assert plates.inks(51.5, 50) == "CM"


@pytest.mark.parametrize(("gap", "inks"), [(0.005, "CY"), (0.02, "CY"), (0.2, "CY"), (1.2, "C")])
def test_objects_less_than_half_a_trap_apart_touch(shop, gap, inks):
    plates = shop.trap(f"{Y} 10 30 {40 - gap} 40 re f {C} 50 10 40 80 re f")
    assert (plates.inks(51), plates.inks(51, 20)) == (inks, "C")


def test_a_colour_that_peeks_out_by_a_rounding_error_does_not_spread(shop):
    assert shop.run(f"{Y} 9.995 10 80 80 re f {GROUND}").traps == 0


@pytest.mark.parametrize(("state", "inks"), [("/Overprint gs", ["MY", "CMY", "CM"]), ("/OverprintAll gs", ["M"] * 3)])
def test_overprint_mode(shop, state, inks):
    assert shop.trap(f"{pair(Y, C)} {state} 0 .2 0 0 k 30 30 40 40 re f").row(49, 51, 53) == inks


def test_grey_does_not_overprint_process_inks(shop):
    assert shop.trap(f"{GROUND} /Overprint gs 0 g 50 30 30 40 re f").row(53, 55) == ["CK", "K"]


@pytest.mark.parametrize(
    ("setup", "inks"),
    [
        ("", ["Lemon", "MLemon"]),
        (details("/Lemon << /NeutralDensity 1.2 >>"), ["MLemon", "M"]),
        (details("/Lemon << /ColorantType /Opaque >>"), ["MLemon", "M"]),
        (details("/Lemon << /ColorantType /OpaqueIgnore >>"), ["Lemon", "M"]),
        (details("/Lemon << /ColorantType /Transparent >>"), ["Lemon", "M"]),
    ],
)
def test_ink_details(shop, setup, inks):
    assert shop.trap(pair(spot("Lemon"), M), setup).row(49, 51) == inks


@pytest.mark.parametrize(
    ("order", "inks"), [("/Navy /Silver", ["NavySilver", "Navy"]), ("/Silver /Navy", ["Silver", "NavySilver"])]
)
def test_the_earlier_of_two_opaque_inks_goes_under(shop, order, inks):
    setup = details("/Navy << /ColorantType /Opaque >> /Silver << /ColorantType /Opaque >>", order)
    assert shop.trap(pair(spot("Silver"), spot("Navy")), setup).row(49, 51) == inks


def test_edges_beneath_an_opaque_ink_are_left(shop):
    content = f"{pair(Y, C)} /Overprint gs {spot('Silver')} 30 40 40 20 re f"
    plates = shop.trap(content, details("/Silver << /ColorantType /Opaque >>"))
    assert (plates.inks(51), plates.inks(51, 20)) == ("CSilver", "CY")


def test_a_die_line_is_known_by_its_name(shop):
    plates = shop.trap(f"{pair(Y, C)} /Overprint gs {spot('CutContour')} 50.5 20 .5 60 re f")
    assert plates.row(50.7, 51.6) == ["CYCutContour", "CY"]
    assert [(ink.name, ink.type) for ink in shop.report.inks if ink.note] == [("CutContour", "Transparent")]


def test_an_ink_on_a_processing_step_layer_is_transparent(shop):
    step = Dictionary(GTS_ProcStepsGroup=Name.Structural)
    layer = shop.pdf.make_indirect(Dictionary(Type=Name.OCG, Name="Cutting", GTS_Metadata=step))
    shop.page(f"{Y} 10 10 40 80 re f /OC /L BDC {spot('Navy')} 50 10 40 80 re f EMC", Properties={"L": layer})
    assert shop.run().traps == 0
    assert "processing-step" in shop.report.inks[-1].note


def test_registration_marks_are_never_trapped_and_none_paints_nothing(shop):
    spaces = {"A": separation("All", [1, 1, 1, 1]), "N": separation("None", [0, 1, 0, 0])}
    shop.page(f"{pair(Y, C)} /A cs 1 scn 30 70 40 25 re f /N cs 1 scn 30 30 40 30 re f", ColorSpace=spaces)
    plates = shop.trap()
    assert plates.row(*ACROSS) == SPREAD
    assert plates.inks(40, 94.5) == plates.inks(31, 71) == "CMYK"


def test_an_ink_name_that_is_not_utf8_gets_no_second_plate(shop):
    space = separation("x", [0, 0, 0.9, 0])
    space[1] = pikepdf.Object.parse(b"/Gr#fcn")
    shop.page(pair("/Ink cs 1 scn", M), ColorSpace={"Ink": space})
    plates = shop.trap()
    assert plates.keys() == shop.before().keys()
    assert len(plates.at(51)) == 2
    assert shop.report.inks[-1].name == "Grün"
