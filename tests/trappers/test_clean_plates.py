"""What an operator looks for under a loupe: horns, slits, spikes, dashes and notches."""

import numpy as np
import pytest
from pikepdf import Dictionary, Name
from scipy.ndimage import binary_opening, distance_transform_edt
from support.pages import GROUND, WHITE, C, K, M, Y, form, pair, picture, ramp, spot

BLUE, RICH_BLACK = "1 .6 0 0 k", ".6 .4 .4 1 k"
LEAST_VISIBLE = {"LeastVisible": True, "TrapEndStyle": "Overlap"}


def image(pdf, pixels, space=Name.DeviceCMYK, **entries):
    """From rows of tints, the top one first."""
    own = picture(pdf, np.rint(np.multiply(pixels, 255)).astype(np.uint8), space, len(pixels[0]), **entries)
    own.Height = len(pixels)
    return own


def cut_out(pdf, colour, opacity):
    return image(pdf, np.full((*np.shape(opacity), 4), colour), SMask=image(pdf, opacity, Name.DeviceGray))


def disc(size=40, radius=10):
    """A mask with a soft edge and a wholly clear margin."""
    y, x = np.mgrid[:size, :size] - (size - 1) / 2
    return np.clip((radius - np.hypot(x, y)) / 2 + 0.5, 0, 1)


def assert_is_offset(plates, before, ink, width, window):
    """In the window, the ink is its own area made wider all round. Corners may differ by a fifth of the width."""
    distance = distance_transform_edt(before[ink] < 0.5) / plates.scale
    has_ink = plates[ink] > 0.5
    assert has_ink[window][distance[window] < 0.8 * width].all()
    assert not has_ink[window][distance[window] > 1.2 * width].any()


def test_a_spread_between_letters_has_no_horns_or_slits(shop):
    letters = "45 44 1 12 re 49 44 1 8 re 49 54 1 2 re 53 44 1 12 re f"
    plates = shop.trap(f"{BLUE} 10 10 80 80 re f {Y} {letters}", ThinObjectShare=0.4, TrapJoinStyle="Round")
    assert_is_offset(plates, shop.before(), "Y", 2, np.s_[:, :])


def test_the_inside_of_a_letter_is_ground_too(shop):
    plates = shop.trap(f"{GROUND} {Y} 45 45 10 10 re 47 47 6 6 re f*", ThinObjectShare=0.4)
    assert plates.row(48.8, 49.3) == ["CY", "C"]


def test_a_thin_object_gets_one_width_all_round(shop):
    plates = shop.trap(f"{Y} 10 10 80 80 re f {C} 48 30 4 40 re f", ThinObjectShare=0.5)
    rows, columns = np.nonzero(plates["Y"][200:800, 200:800] < 0.5)
    assert (np.ptp(columns), np.ptp(rows)) == pytest.approx((18, 378), abs=2)
    assert len(rows) == (np.ptp(columns) + 1) * (np.ptp(rows) + 1)


def test_an_object_is_as_thin_in_every_tile(shop, monkeypatch):
    """The tail of a large area runs into tiles that see nothing else of it."""
    art = (
        f"{Y} 0 0 100 100 re f {C} 5 30 m 25 30 l 25 49 l 95 49 l 95 51 l 25 51 l 25 70 l 5 70 l f {K} 30 90 60 1 re f"
    )
    whole = shop.trap(art, TrapWidth=0.5, ThinObjectShare=0.3)
    monkeypatch.setattr("vectortrap.regions.tiles._MOST_VERTICES", 1)
    monkeypatch.setattr("vectortrap.regions.tiles.SMALLEST_IN_MARGINS", 2)
    assert np.array_equal(shop.trap(TrapWidth=0.5, ThinObjectShare=0.3)["Y"], whole["Y"])


@pytest.mark.parametrize(("art", "ink"), [(f"{Y} 10 10 80 80 re f {C}", "Y"), (".6 0 0 1 k", "C")])
def test_two_traps_leave_no_slit_that_is_too_narrow_to_print(shop, art, ink):
    plates = shop.trap(f"{art} 30 20 4.3 60 re 60 20 5.4 60 re f", BlackWidth=1)
    assert np.ptp(plates[ink][500, 302:342]) == 0
    assert np.ptp(plates[ink][500, 602:652]) > 0.5


def test_the_ground_runs_right_under_small_dark_type(shop):
    art = f"{GROUND} {spot('Navy')} 48 30 3.5 40 re f"
    assert shop.trap(art, ThinObjectShare=0.4).inks(49.75) == "Navy"
    assert shop.trap(ThinObjectShare=0.4, **LEAST_VISIBLE)["C"][200:800, 200:800].min() > 0.75


def test_the_lightest_plate_has_no_notch_where_a_wedge_meets_it(shop):
    art = f"{Y} 0 0 100 100 re f {C} 20 20 60 30 re f {spot('Navy')} 40 50 m 80 50 l 80 35 l f"
    plates = shop.trap(art, TrapEndStyle="Overlap")
    assert_is_offset(plates, shop.before(), "Y", 2, np.s_[400:600, 300:700])


def test_a_shadows_clear_frame_makes_no_notch(shop):
    shadow = cut_out(shop.pdf, (0, 0, 0, 1), disc() / 2)
    blob = "1 J 0 0 1 0 K 30 w 40 50 m 52 55 l S"
    art = f"{BLUE} 0 0 100 100 re f q /Multiply gs 50 0 0 100 0 0 cm /Shadow Do Q {blob}"
    shop.page(art, XObject={"Shadow": shadow})
    assert_is_offset(shop.trap(), shop.before(), "Y", 2, np.s_[:, :])


def test_a_seam_in_flattened_artwork_makes_no_slit(shop):
    art = f"{Y} 10 10 40 80 re f 0 .1 1 0 k 10 49.96 40 .08 re f {C} 50 10 40 80 re f"
    assert shop.trap(art, scale=40)["Y"][1900:2100, 2040].min() > 0.95


def test_a_choked_white_is_even_under_a_keyline(shop):
    art = f"{spot('White')} 20 20 60 60 re f /Overprint gs {M} 20 20 60 60 re f {K} 20 20 .8 60 re f"
    assert ["White" in shop.trap(art).at(21.5), "White" in shop.trap().at(22.5)] == [False, True]


@pytest.mark.parametrize("params", [{"ImageTrapPlacement": "Normal"}, LEAST_VISIBLE])
def test_a_halftone_leaves_a_bright_line_clean_and_keeps_its_own_holes(shop, params):
    y, x = np.mgrid[:200, :200] % 25 - 12
    dots = np.clip((np.hypot(x, y) - 8) / 2, 0, 1)[..., None] * (1, 0, 0, 0.3)
    shop.page("q 100 0 0 100 0 0 cm /Dots Do Q 0 .5 .6 0 k 46 0 8 100 re f", XObject={"Dots": image(shop.pdf, dots)})
    plates, before = shop.trap(**params), shop.before()
    assert not plates["C"][:, 463:537].any()
    assert plates.at(45, 50)["M"] > 0.3
    holes = binary_opening((before["C"] == 0) & (before["M"] == 0), np.ones((9, 9)))
    assert (plates["M"][holes] > 0.05).mean() < 0.005


def test_a_dark_speck_at_a_pictures_edge_makes_no_dark_spike(shop):
    pixels = np.full((100, 1, 4), (0, 0, 1.0, 0))
    pixels[50] = (1, 0, 1, 0.8)
    shop.page(f"{M} 50 0 50 100 re f 50 0 0 100 0 0 cm /Photo Do", XObject={"Photo": image(shop.pdf, pixels)})
    plates = shop.trap(ImageTrapPlacement="Normal")
    assert not plates["M"][:, :495].any()
    assert plates["K"][:, 505:].max() < 0.5


def test_a_dark_cut_out_does_not_grow(shop):
    flea = cut_out(shop.pdf, (0.9, 0.8, 0, 0.2), disc())
    shop.page(f"{spot('Lemon')} 0 0 100 100 re f 40 0 0 40 30 30 cm /Flea Do", XObject={"Flea": flea})
    plates, before = shop.trap(**LEAST_VISIBLE), shop.before()
    assert np.abs(plates["C"] - before["C"]).max() < 0.02
    assert plates.at(41.5)["Lemon"] > before.at(41.5).get("Lemon", 0) + 0.4


@pytest.mark.parametrize("is_on", [False, True])
def test_a_cut_out_on_another_picture_is_an_edge_between_images(shop, is_on):
    pictures = {"Sky": picture(shop.pdf, [255, 0, 0, 0]), "Sun": cut_out(shop.pdf, (0, 0, 1, 0), disc())}
    shop.page("100 0 0 100 0 0 cm /Sky Do .4 0 0 .4 .3 .3 cm /Sun Do", XObject=pictures)
    report = shop.run(ImageToImageTrapping=is_on)
    assert (bool(report.traps), "ImageToImageTrapping" in report.left_open) == (is_on, not is_on)


def test_a_clip_that_cuts_nothing_off_leaves_a_picture_a_picture(shop):
    art = f"50 -60 m 160 50 l 50 160 l -60 50 l W n q 40 0 0 80 10 10 cm /Photo Do Q {C} 50 10 40 80 re f"
    placed = form(shop.pdf, art, Resources={"/XObject": {"/Photo": picture(shop.pdf, [0, 0, 255, 0])}})
    shop.page("/Placed Do", XObject={"Placed": placed})
    assert shop.trap().row(49.5, 50.5, 51.5) == ["CY", "CY", "C"]


@pytest.mark.parametrize("state", ["Overprint", "Multiply"])
def test_a_picture_under_solid_black_is_kept_away_from_a_reverse(shop, state):
    art = f"q 100 0 0 100 0 0 cm /Photo Do Q q /{state} gs {K} 10 50 80 40 re f Q {WHITE} 45 20 10 60 re f"
    shop.page(art, XObject={"Photo": picture(shop.pdf, [150, 120, 120, 0, 160, 100, 120, 0], width=2)})
    plates = shop.trap()
    assert (plates.row(40, 42, 44.5, 50, y=70), plates.inks(44.5, 30)) == (["CMYK", "K", "K", ""], "CMY")


def test_a_keepaway_goes_on_in_the_clear_margin_of_a_cut_out(shop):
    art = f"{RICH_BLACK} 0 0 100 100 re f {WHITE} 85 10 4 80 re f 70 0 0 70 25 30 cm /Ball Do"
    shop.page(art, XObject={"Ball": cut_out(shop.pdf, (0, 0.5, 1, 0), disc())})
    plates = shop.trap()
    assert plates["C"][120:880, 815:849].max() == 0
    assert plates.inks(80, 60) == "CMYK"


@pytest.mark.parametrize("figure", ["40 40 20 20 re f", "BT /Helvetica 30 Tf 30 40 Td (HI) Tj ET"])
def test_a_nearly_solid_black_with_no_keepaway_is_told_with_the_value_to_set(shop, figure):
    [warning] = shop.run(f".9 .8 .6 .98 k 0 0 100 100 re f {WHITE} {figure}").warnings
    assert "C90 M80 Y60 K98" in warning and warning.endswith("--set BlackColorLimit=0.98")
    report = shop.run(BlackColorLimit=0.98)
    assert (report.warnings, [each.kind for each in report.pairs]) == ([], ["keepaway"])


def test_a_dark_grey_or_a_plain_black_gets_no_such_warning(shop):
    assert shop.run(pair(".5 .4 .4 .7 k", "0 0 0 .98 k")).warnings == []


def test_a_keyline_round_a_radial_gradient_has_no_open_seam(shop):
    glow = ramp([0, 0, 1, 0], [0, 1, 0.6, 0])
    disc = Dictionary(ShadingType=3, ColorSpace=Name.DeviceCMYK, Coords=[50, 50, 0, 50, 50, 30], Function=glow)
    rim = "80 50 m 80 66.57 66.57 80 50 80 c 33.43 80 20 66.57 20 50 c"
    rim += " 20 33.43 33.43 20 50 20 c 66.57 20 80 33.43 80 50 c"
    shop.page(f"{C} 5 5 90 90 re f /Disc sh 0 0 0 1 K 2 w {rim} s", Shading={"Disc": disc})
    assert shop.trap(TrapWidth=0.48, scale=600 / 72).gaps(3) < shop.before(600 / 72).gaps(3) / 500


def test_a_shadow_is_read_right_at_the_edge_of_an_object_that_it_shows_through(shop):
    opacity = np.tile(np.clip(np.arange(100) - 46, 0, 4) / 4, (2, 1))
    shadow = cut_out(shop.pdf, (0, 0, 0, 0.4), opacity)
    content = f"q 100 0 0 80 0 10 cm /Shadow Do Q /Nearly gs {spot('Navy')} 50 10 40 80 re f"
    shop.page(content, XObject={"Shadow": shadow}, ExtGState={"Nearly": Dictionary(ca=0.99)})
    plates = shop.trap()
    assert plates.at(50.5)["K"] == plates.at(49.5)["K"] == 0.3


def test_a_spread_goes_on_under_a_faint_veil_on_which_rips_differ(shop):
    grey = form(shop.pdf, ".5 g 0 0 100 100 re f", Group=Dictionary(S=Name.Transparency, CS=Name.DeviceGray))
    masked = {"Masked": Dictionary(SMask=Dictionary(S=Name.Luminosity, G=grey))}
    shop.page(f"{pair(Y, C)} /Masked gs 1 0 .2 0 k 51 10 30 80 re f", ExtGState=masked)
    plates = shop.trap(TrapWidth=3, scale=5)
    assert [plates.at(x)["Y"] for x in (50.5, 51.5, 52.5)] == [1, 1, 1]
    assert plates.at(54)["Y"] < 0.15


def test_a_keepaway_in_a_grainy_shadow_is_unbroken(shop):
    grain = np.tile([0, 0.025], 50)
    black = np.clip(1 - grain[:, None] - np.arange(200) * 0.0125, 0, 1)
    shadow = cut_out(shop.pdf, (0, 0, 0, 1), black)
    content = ".6 0 0 0 k 50 30 40 40 re f /Multiply gs 40 0 0 40 50 30 cm /Shadow Do"
    shop.page(content, XObject={"Shadow": shadow}, ExtGState={"Multiply": Dictionary(BM=Name.Multiply)})
    depth = (shop.trap(BlackColorLimit=0.88, **LEAST_VISIBLE)["C"][340:660, 500:560] < 0.3).sum(axis=1)
    assert depth.min() > 4
