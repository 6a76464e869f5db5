"""--convert-rgb: the plates of the converted file."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name
from support.pages import C, M, Y, document, form, group, pair, picture, ramp, spot
from support.plates import Plates
from support.profiles import OTHER_PRESS, PRESS, WIDE_RGB, intents, profile_path, tagged

import vectortrap

CYAN, GREEN, ALL = "0 1 1 rg", ".2 .7 .3", "0 0 100 100 re f"
#: The nearest that the assumed press prints to the yellow and the cyan of a screen.
AS_YELLOW, AS_CYAN = {"C": 0.1, "Y": 1}, {"C": 0.5, "Y": 0.2}
OPAQUE_SILVER = "<< /TrappingDetails << /ColorantDetails << /Silver << /ColorantType /Opaque >> >> >> >> setpagedevice"
LAB = Array([Name.Lab, Dictionary(WhitePoint=[0.9642, 1, 0.8249], Range=[-128, 127] * 2)])


def converted(shop, page=1, scale=4, **options):
    shop.run(options={"convert_rgb": True, **options}, TrapWidth=0.25)
    return Plates(shop.target, scale, page)


def cyan_things(pdf):
    palette = Array([Name.Indexed, Name.DeviceRGB, 0, b"\0\xff\xff"])
    shading = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceRGB, Coords=[0, 0, 99, 0], Function=ramp([0, 1, 1], [0, 1, 1])
    )
    cell = {"PatternType": 1, "TilingType": 1, "BBox": [0, 0, 100, 100], "XStep": 100, "YStep": 100}
    return {
        "XObject": {
            "Photo": picture(pdf, [0, 255, 255], Name.DeviceRGB),
            "Logo": picture(pdf, [0], palette),
            "Form": form(pdf, f"{CYAN} 50 10 40 80 re f"),
            "Heir": form(pdf, "0 1 1 sc 50 10 40 80 re f"),
        },
        "Shading": {"Ramp": shading},
        "ColorSpace": {"Palette": palette, "Uncoloured": Array([Name.Pattern, Name.DeviceRGB])},
        "Pattern": {
            "Tile": pdf.make_stream(f"{CYAN} {ALL}".encode(), PaintType=1, Resources=Dictionary(), **cell),
            "Stencil": pdf.make_stream(ALL.encode(), PaintType=2, Resources=Dictionary(), **cell),
            "Blend": Dictionary(PatternType=2, Shading=shading),
        },
    }


@pytest.mark.parametrize(
    "content",
    [
        f"{CYAN} 50 10 40 80 re f",
        "/DeviceRGB CS 0 1 1 SC 40 w 70 10 m 70 90 l S",
        "/Palette cs 50 10 40 80 re f",
        "40 0 0 80 50 10 cm /Photo Do",
        "40 0 0 80 50 10 cm /Logo Do",
        "40 0 0 80 50 10 cm BI /W 1 /H 1 /BPC 8 /CS /RGB /F /AHx ID 00ffff> EI",
        "/Form Do",
        "/Heir Do",
        "50 10 40 80 re W n /Ramp sh",
        "/Pattern cs /Tile scn 50 10 40 80 re f",
        "/Pattern cs /Blend scn 50 10 40 80 re f",
        "/Uncoloured cs 0 1 1 /Stencil scn 50 10 40 80 re f",
    ],
)
def test_converted_rgb_gives_the_plates_that_were_trapped(shop, content):
    shop.page(f"1 1 0 rg 10 10 40 80 re f {content}", **cyan_things(shop.pdf))
    shop.run(options={"convert_rgb": True})
    plates = Plates(shop.target, 5)
    assert (plates.at(30), plates.at(70), plates.gaps(2)) == (AS_YELLOW, AS_CYAN, 0)
    assert not shop.report.untrapped and not shop.report.warnings


def test_untrap_keeps_the_conversion(shop):
    shop.run(pair("0.5 0.5 0.5 rg", CYAN), options={"convert_rgb": True})
    assert vectortrap.untrap(shop.target, shop.target) == 1
    assert Plates(shop.target).row(30, 49.6, 50.4, 70) == ["K", "K", "CY", "CY"]


def test_a_profile_separates_as_the_rip_does_with_it(shop):
    shop.page(pair("0.8 0.4 0.2 rg", CYAN))
    ours, rip = converted(shop, profile=profile_path(PRESS)), shop.before(4)
    assert max(abs(ours[ink][200, 120] - rip[ink][200, 120]) for ink in "CMYK") < 0.06


@pytest.mark.parametrize("press", [True, False])
def test_default_rgb_converts_as_its_profile_does(shop, press):
    wide, photo = tagged(shop.pdf, WIDE_RGB), picture(shop.pdf, [51, 178, 77], Name.DeviceRGB)
    art = f"{GREEN} rg {ALL} 50 0 0 100 50 0 cm /Photo Do"
    shop.page(art, XObject={"Photo": photo}, ColorSpace={"DefaultRGB": wide})
    shop.page(f"/Wide cs {GREEN} scn {ALL}", ColorSpace={"Wide": wide})
    shop.page(art, XObject={"Photo": photo})
    if press:
        shop.pdf.Root.OutputIntents = intents(shop.pdf)
    by_default, stated, in_srgb = converted(shop), Plates(shop.target, 1, 2), Plates(shop.target, 1, 3)
    assert by_default.at(25) == stated.at(25) != in_srgb.at(25)
    assert by_default.at(75) == pytest.approx(by_default.at(25), abs=0.051)


def test_each_page_is_converted_for_its_own_press(shop):
    logo = form(shop.pdf, f"{GREEN} rg {ALL}")
    shop.page("/Logo Do", XObject={"Logo": logo}).OutputIntents = intents(shop.pdf)
    shop.page("/Logo Do", XObject={"Logo": logo})
    own, unstated = converted(shop).at(50), Plates(shop.target, 1, 2).at(50)
    assert own == converted(shop, profile=profile_path(PRESS)).at(50)
    assert unstated != own


def test_calibrated_rgb_and_lab_go_straight_to_the_press(shop):
    matrix = [0.4124, 0.2126, 0.0193, 0.3576, 0.7152, 0.1192, 0.1805, 0.0722, 0.9505]
    linear = Array([Name.CalRGB, Dictionary(WhitePoint=[0.9505, 1, 1.089], Gamma=[1, 1, 1], Matrix=matrix)])
    shop.page(pair("/Linear cs .2 .2 .2 scn", "/Lab cs 55 -37 -50 scn"), ColorSpace={"Linear": linear, "Lab": LAB})
    plates = converted(shop, profile=profile_path(PRESS))
    assert [plates[ink][200, 120] for ink in "CMYK"] == pytest.approx([0.53, 0.45, 0.45, 0.09], abs=0.02)
    assert [plates[ink][200, 280] for ink in "CMYK"] == pytest.approx([1, 0.18, 0, 0], abs=0.04)


def test_rendering_intents_count_however_they_are_stated(shop):
    colour, intent = "0.8 0.6 0.4 rg", Name.AbsoluteColorimetric
    photo = picture(shop.pdf, [204, 153, 102], Name.DeviceRGB, Intent=intent)
    shop.page(
        f"{colour} {ALL} q {intent} ri 20 0 20 100 re f Q q /Intent gs {colour} 40 0 20 100 re f Q "
        "q 20 0 0 100 60 0 cm /Photo Do Q 80 0 20 100 re f",
        ExtGState={"Intent": Dictionary(RI=intent)},
        XObject={"Photo": photo},
    )
    plates = converted(shop, profile=profile_path(PRESS))
    assert plates.at(10) == plates.at(90) != plates.at(30) == plates.at(50) == plates.at(70)


@pytest.mark.parametrize("converts", [True, False])
def test_black_point_compensation_can_be_switched_off(shop, converts):
    dark, photo = ".15 .1 .2 rg", picture(shop.pdf, [38, 26, 51], Name.DeviceRGB, Intent=Name.RelativeColorimetric)
    states = {name: Dictionary(UseBlackPtComp=Name(f"/{name}")) for name in ("ON", "OFF")}
    grounds = (f"{dark} {ALL}", f"/OFF gs /ON gs {dark} {ALL}", f"{dark} /OFF gs {ALL}")
    for ground in (*grounds, "/OFF gs q 100 0 0 100 0 0 cm /Photo Do Q"):
        shop.page(f"{ground} {spot('Silver')} 50 0 50 100 re f", ExtGState=states, XObject={"Photo": photo})
    shop.run(setup=OPAQUE_SILVER, options={"profile": profile_path(PRESS), "convert_rgb": converts})
    # Converting shows in the artwork, and reading in the trap that goes under the silver.
    blacks = [Plates(shop.target, 2, page).at(25 if converts else 51)["K"] for page in (1, 2, 3, 4)]
    assert blacks == [0.6, 0.6, 0.8, 0.8]


def test_a_profile_that_is_not_the_output_intents_gets_a_warning(shop, cli):
    shop.page(pair(Y, C))
    shop.page(pair(Y, C)).OutputIntents = intents(shop.pdf, OTHER_PRESS)
    shop.pdf.Root.OutputIntents = intents(shop.pdf)
    shop.pdf.Root.OutputIntents[0].Info = "Coated"
    assert shop.run(options={"profile": profile_path(PRESS), "pages": [1]}).warnings == []
    [warning] = shop.run(options={"profile": profile_path(OTHER_PRESS)}).warnings
    assert "differs from the job's output intent (Coated)" in warning
    assert warning in vectortrap.preflight(shop.source, profile=profile_path(OTHER_PRESS)).warnings
    assert warning in cli("proof", shop.source, "--pages", 1, "--dpi", 72, "--profile", profile_path(OTHER_PRESS)).text


def test_black_type_and_thin_rules_become_black_alone(shop):
    shop.page(
        "0 0 0 rg 0 0 0 RG BT /Helvetica 80 Tf 0 20 Td (I) Tj ET 30 10 1 80 re f 1 w 40 10 m 40 90 l S "
        "60 10 30 80 re f .4 .4 .4 rg 50 10 1 80 re f"
    )
    plates = converted(shop, profile=profile_path(PRESS))
    assert [plates.at(x) for x in (11, 30.5, 40, 50.5)] == [{"K": 1}] * 3 + [{"K": 0.75}]
    assert plates.inks(75) == "CMYK"


def test_overprinting_rgb_still_covers_what_is_beneath(shop):
    shop.page(f"{M} {ALL} /Overprint gs {CYAN} 20 20 60 60 re f")
    assert converted(shop).at(50) == AS_CYAN


def test_tagged_cmyk_becomes_plain_with_the_same_numbers(shop):
    other = tagged(shop.pdf, OTHER_PRESS)
    shop.pdf.Root.OutputIntents = intents(shop.pdf)
    shop.page(
        f"/Tagged cs .6 0 0 .2 scn {ALL} .6 0 0 .2 k 30 0 30 100 re f 40 0 0 100 60 0 cm /Photo Do",
        ColorSpace={"Tagged": other, "DefaultCMYK": other},
        XObject={"Photo": picture(shop.pdf, [153, 0, 0, 51], other)},
    )
    plates = converted(shop)
    assert [plates.at(x) for x in (15, 45, 80)] == [{"C": 0.6, "K": 0.2}] * 3
    assert not shop.report.warnings


def test_a_changed_blending_space_is_told_only_where_it_changes_the_look(shop):
    veil, shade = "q /Half gs .9 g 0 0 100 20 re f Q", "q /Half gs 0 0 1 rg 30 40 10 20 re f Q"
    shop.page(f"1 1 0 rg 10 30 80 60 re f {veil} {shade}").Group = group("RGB")
    converted(shop)
    assert shop.report.trapped
    assert [each.partition("changes its look; ")[2] for each in shop.report.warnings] == [
        "check (30, 40) to (40, 60) pt"
    ]


@pytest.mark.parametrize(
    ("art", "options", "is_told"), [(CYAN, (), True), (C, (), False), (CYAN, ("--profile",), False)]
)
def test_the_summary_names_the_press_that_was_assumed(cli, tmp_path, art, options, is_told):
    document(pair(Y, art)).save(tmp_path / "job.pdf")
    text = cli(
        "trap", "job.pdf", "-o", "out.pdf", "--convert-rgb", *options, *[profile_path(PRESS)] * len(options)
    ).text
    assert ("an assumed press, web offset on coated paper" in text and "--profile" in text) == is_told


def test_rgb_that_is_left_alone_is_advised_a_profile_first(shop):
    [left] = shop.run(pair(Y, CYAN)).untrapped
    assert 0 < left.reason.index("--profile") < left.reason.index("--convert-rgb")


def test_colours_in_a_grey_group_stay_grey(shop):
    shop.page("/Grey Do", XObject={"Grey": form(shop.pdf, pair(C, M), Group=group("Gray", I=True))})
    plates = converted(shop)
    assert (plates.at(30), plates.at(70)) == ({"K": 0.3}, {"K": 0.6})


def test_an_image_that_also_makes_a_soft_mask_keeps_its_lightness_there(shop):
    photo = picture(shop.pdf, [0, 255, 255], Name.DeviceRGB)
    shown = "100 0 0 100 0 0 cm /Photo Do"
    mask = form(shop.pdf, shown, Group=group("RGB"), Resources={"/XObject": {"/Photo": photo}})
    shop.page(
        f"q 0 0 40 100 re W n {shown} Q /Masked gs {Y} 60 0 40 100 re f",
        XObject={"Photo": photo},
        ExtGState={"Masked": Dictionary(SMask=Dictionary(S=Name.Luminosity, G=mask))},
    )
    plates = converted(shop)
    assert plates.at(20) == AS_CYAN
    assert np.array_equal(plates["Y"][:, 240:], shop.before(4)["Y"][:, 240:])


def test_tags_still_find_their_text(shop):
    page = shop.page("/P <</MCID 0>> BDC 0 0 0 rg BT /Helvetica 9 Tf 9 9 Td (Hello) Tj ET EMC")
    page.Group = group("RGB")
    converted(shop)
    with pikepdf.open(shop.target) as pdf:
        assert b"/MCID 0" in pdf.pages[0].Contents.read_bytes()
