"""Fine detail keeps its colour, and each stretch of edge has one smooth trap. All is read from plates."""

import numpy as np
import pytest
from pikepdf import Dictionary, Name
from support.checks import grown
from support.pages import WHITE, C, M, Y, picture, ramp, spot

FINE = {"LeastVisible": True, "ThinObjectShare": 0.5}
PANEL = "10 10 80 80 re f"


def width_of(is_inked):
    """Measure a row or column of a plate, in points."""
    return is_inked.sum() / 10


def test_the_ground_between_fine_details_keeps_half_its_colour(shop):
    """Cyan over magenta is a dark blue, which would swallow a ground of 3 pt."""
    plates = shop.trap(f"{M} {PANEL} {C} 44 20 3 60 re 50 20 3 60 re f", **FINE)
    is_magenta_alone = (plates["M"] > 0.9) & (plates["C"] == 0)
    is_cyan_alone = (plates["C"] > 0.9) & (plates["M"] == 0)
    assert width_of(is_magenta_alone[500, 470:500]) >= 1.3
    assert width_of(is_cyan_alone[500, 440:470]) >= 1.3
    assert plates.gaps(5) == 0
    assert "ThinObjectShare" in {row["cause"] for row in shop.report.as_dict()["shortfalls"]}


def test_a_trap_that_hardly_shows_keeps_its_full_width(shop):
    plates = shop.trap(f"0 0 .3 0 k {PANEL} 1 1 0 .6 k 47 20 6 60 re f", **FINE)
    assert width_of(plates["Y"][500, 470:530] > 0) == pytest.approx(4, abs=0.25)


def test_a_trap_tapers_towards_a_tip_and_leaves_no_crumbs(shop):
    plates = shop.trap(f"{C} {PANEL} {M} 20 44 m 80 50 l 20 56 l f", **FINE)
    is_alone = (plates["M"] > 0.9) & (plates["C"] == 0)
    across = np.array([width_of(is_alone[:, column]) for column in range(300, 760, 10)])
    assert across.min() > 0
    assert (np.diff(across) <= 0.15).all()


def test_a_frame_round_a_mottled_picture_has_its_trap_on_one_side(shop):
    """The picture is lighter and darker than the frame by turns."""
    magenta = np.tile([150, 255], 16)
    photo = picture(shop.pdf, [tint for each in magenta for tint in (0, int(each), 0, 0)], width=len(magenta))
    shop.page(f"{C} 10 50 80 40 re f 80 0 0 40 10 10 cm /Photo Do", XObject={"Photo": photo})
    plates = shop.trap(ImageTrapPlacement="Normal")
    in_frame, in_picture = plates["M"][510, 150:850] > 0, plates["C"][490, 150:850] > 0
    assert (in_frame | in_picture).all()
    assert len(set(in_frame)) == len(set(in_picture)) == 1


def test_the_ink_along_a_gradient_changes_without_steps(shop):
    shading = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[10, 0, 90, 0], Function=ramp([0, 0, 0.3, 0], [0, 0, 1, 0])
    )
    shop.page(f"q 10 10 80 40 re W n /Fade sh Q {C} 10 50 80 40 re f", Shading={"Fade": shading})
    along = shop.trap(LeastVisible=True)["Y"][510, 150:850]
    assert along.min() > 0.1 and np.abs(np.diff(along)).max() < 0.03


def test_a_keepaway_is_a_parallel_offset_with_no_ears(shop):
    reverse = "30 30 m 70 30 l 70 70 l 52 70 l 50 45 l 48 70 l 30 70 l f"
    plates = shop.trap(f".6 0 0 1 k {PANEL} {WHITE} {reverse}", BlackWidth=0.5, TrapJoinStyle="Round", **FINE)
    is_bare = shop.before()["K"] == 0
    is_held_back = (plates["C"] == 0) & ~is_bare
    assert not (is_held_back & ~grown(is_bare, 12)).any()
    assert is_held_back[285:298, 320:680].mean() > 0.6
    assert not (plates["C"] > 0)[grown(is_bare, 5)].any()


@pytest.mark.parametrize("kink", [0.003, 0.05])
def test_a_kink_in_an_outline_does_not_narrow_the_trap_along_it(shop, kink):
    outline = f"20 20 m 80 20 l 80 60 l {80 - kink} {60 - kink} l {80 - 2 * kink} 60 l 20 60 l f"
    plates = shop.trap(f"{Y} {PANEL} {C} {outline}", **FINE)
    depths = [width_of(plates["Y"][400:600, column] > 0) for column in range(300, 740, 20)]
    assert min(depths) >= 1.9


def test_a_keepaway_runs_out_gently_where_a_gradient_stops_being_black(shop):
    fade = ramp([0, 0.6, 0.6, 1], [0, 0.6, 0.6, 0.8])
    shading = Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[10, 0, 90, 0], Function=fade)
    shop.page("q 10 10 80 40 re W n /Fade sh Q", Shading={"Fade": shading})
    plates = shop.trap(BlackColorLimit=0.88, BlackWidth=1)
    held_back = np.array([width_of(plates["M"][400:500, column] == 0) for column in range(200, 800, 10)])
    assert (held_back[0], held_back[-1]) == pytest.approx((2, 0), abs=0.15)
    assert np.abs(np.diff(held_back)).max() < 0.7


def test_black_stays_where_it_is_about_to_take_a_keepaways_edge_over_from_a_dark_spot(shop):
    fade = ramp([0, 0.6, 0, 0.6], [0, 0.6, 0, 1])
    shading = Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[10, 0, 90, 0], Function=fade)
    navy = f"/Overprint gs {spot('Navy')} 10 10 80 40 re f"
    shop.page(f"q 10 10 80 40 re W n /Fade sh Q {navy}", Shading={"Fade": shading})
    plates = shop.trap(BlackColorLimit=0.88, BlackDensityLimit=0.9, BlackWidth=1)
    assert (plates.inks(30, 49), plates.inks(85, 49)) == ("KNavy", "K")
    assert plates["K"][490, 150:850].min() > 0.6


def test_a_trap_has_no_notch_where_its_ground_changes_colour(shop):
    grounds = "1 .2 0 0 k 10 10 80 80 re f 1 .3 0 0 k 10 10 m 90 10 l 90 55 l 51.5 50.2 l 50.8 50.1 l 10 45 l f"
    plates = shop.trap(f"{grounds} 0 .5 1 0 k 10 10 40 80 re f", **FINE | {"TrapEndStyle": "Overlap"})
    assert min(width_of(plates["Y"][row, 500:600] > 0) for row in range(400, 600)) >= 1.8


def test_the_spread_of_a_needle_has_no_knob_on_its_point(shop):
    plates = shop.trap(f"0 1 .7 0 k {PANEL} .5 0 .4 0 k 20 49 m 70 50 l 20 51 l f", **FINE, TrapJoinStyle="Round")
    across = np.array([width_of(plates["C"][:, column] > 0) for column in range(500, 740, 4)])
    assert across[0] > 2 and (np.diff(across) <= 0.15).all()


def test_a_narrowed_trap_along_a_rough_edge_has_no_notches(shop):
    """The outline has a hook every few points, as a brush stroke has."""
    hooks = "".join(f"{x} 53 l {x + 0.9} 52.7 l {x + 0.3} 53 l " for x in range(25, 76, 10))
    stroke = f"80 47 m 20 47 l 20 53 l {hooks} 80 53 l f"
    plates = shop.trap(f"{C} {PANEL} {M} {stroke}", **FINE)
    is_alone = (plates["M"] > 0.9) & (plates["C"] == 0)
    core = [width_of(is_alone[470:530, column]) for column in range(280, 720)]
    assert 2.6 <= min(core) <= max(core) <= 3.4


def test_the_ink_along_a_short_gradient_changes_at_every_pixel_of_its_trap(shop):
    """The rules are asked once a point, and the trap's pixels are half that."""
    shading = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[40, 0, 50, 0], Function=ramp([0, 0, 0.3, 0], [0, 0, 0.9, 0])
    )
    shop.page(f"q 40 10 10 40 re W n /Fade sh Q {C} 10 50 80 40 re f", Shading={"Fade": shading})
    along = shop.trap()["Y"][510, 420:480]
    assert np.ptp(along) > 0.3 and np.abs(np.diff(along)).max() < 0.04
