"""RGB beside a spot or beside solid black is trapped in its own colour, so the RIP separates trap and artwork alike."""

import io

import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name
from support.pages import C, K, pair, picture, ramp, spot

import vectortrap

LEFT = "10 10 40 80 re"
ORANGES = {
    "flat": f"1 .7 .2 rg {LEFT} f",
    "Lab": f"/Lab cs 80 15 60 sc {LEFT} f",
    "gradient": f"q {LEFT} W n /Fade sh Q",
    "image": "q 0 80 -40 0 50 10 cm /Photo Do Q",
}


def page_with(shop, content):
    fade = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceRGB, Coords=[0, 0, 0, 100], Function=ramp([1, 0.6, 0.1], [1, 0.8, 0.3])
    )
    lab = Array([Name.Lab, Dictionary(WhitePoint=[0.9642, 1, 0.8249], Range=[-128, 127, -128, 127])])
    photo = picture(shop.pdf, [255, 150, 20, 255, 200, 80], Name.DeviceRGB, width=2)
    shop.page(content, ColorSpace={"Lab": lab}, Shading={"Fade": fade}, XObject={"Photo": photo})


@pytest.mark.parametrize(
    ("kind", "ink"),
    [("flat", "Navy"), ("flat", "K"), ("Lab", "K"), ("gradient", "Navy"), ("image", "Navy"), ("image", "K")],
)
def test_light_rgb_spreads_under_a_dark_solid(shop, kind, ink):
    dark = K if ink == "K" else spot(ink)
    page_with(shop, f"{ORANGES[kind]} {dark} 50 10 40 80 re f")
    plates, before = shop.trap(), shop.before()
    for y in (30, 70):
        assert plates.at(50.5, y) == pytest.approx(plates.at(47, y) | {ink: 1}, abs=0.05)
        assert plates.at(47, y) == before.at(47, y) and plates.at(60, y) == {ink: 1}
    assert shop.report.untrapped == [] and shop.report.assumed_press is None


def test_a_light_spot_spreads_under_dark_rgb(shop):
    plates = shop.trap(pair(spot("Lemon"), "0 .1 .5 rg"))
    assert plates.at(51) == plates.at(60) | {"Lemon": 1} and shop.report.trapped


def test_rgb_beside_process_colour_is_still_reported(shop):
    report = shop.run(pair("1 .7 .2 rg", C))
    assert (report.traps, report.trapped) == (0, False) and "--convert-rgb" in report.untrapped[0].reason


def test_untrap_takes_traps_in_rgb_off_again(shop):
    page_with(shop, f"{ORANGES['image']} {K} 50 10 40 80 re f")
    assert shop.run().traps
    vectortrap.untrap(shop.target, undone := io.BytesIO())
    with pikepdf.open(undone) as pdf, pikepdf.open(shop.source) as original:
        contents = [pikepdf.unparse_content_stream(pikepdf.parse_content_stream(p.pages[0])) for p in (pdf, original)]
    assert contents[0] == contents[1]


def test_the_trap_asks_for_the_same_black_point_as_its_colour(shop):
    plain = Dictionary(UseBlackPtComp=Name.OFF, RI=Name.Saturation)
    shop.page(pair("/Plain gs 1 .7 .2 rg", K), ExtGState={"Plain": plain})
    shop.run()
    with pikepdf.open(shop.target) as pdf:
        traps = pdf.pages[0].Resources.XObject.VTRP0
        states = [traps.Resources.ExtGState[each.operands[0]] for each in pikepdf.parse_content_stream(traps, "gs")]
        assert states[-1].UseBlackPtComp == Name.OFF and b"/Saturation ri" in traps.read_bytes()
