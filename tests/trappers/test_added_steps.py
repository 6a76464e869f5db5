"""Added plates among the processing steps of ISO 19593-1, and beside the job's own white."""

import pikepdf
import pytest
from support.pages import GROUND, C, K, M, picture, separation, spot, step_layer

from vectortrap.pdf.objects import reachable

BOTH = [{"Ink": "White", "Choke": 1}, {"Ink": "Varnish", "Choke": -1}]
AREA = "/Overprint gs /Emboss cs 1 scn /Emboss CS 1 SCN 60 0 40 100 re"


def added(plates, x, y=50):
    return sorted(plates.at(x, y).keys() & {"White", "Varnish"})


@pytest.mark.parametrize(("painting", "is_hidden"), [("f", False), ("S", False), ("f", True)])
@pytest.mark.parametrize(
    ("kind", "left"), [("VarnishFree", ["White"]), ("InkFree", ["Varnish"]), ("InkVarnishFree", [])]
)
def test_an_added_plate_keeps_out_of_an_area_that_must_be_free(shop, kind, left, painting, is_hidden):
    layer = step_layer(shop.pdf, "Free", "Structural", kind)
    if is_hidden:
        shop.pdf.Root.OCProperties.D.OFF.append(layer)
    text = f"{K} BT /Helvetica 60 Tf 86 20 Td (I) Tj ET"
    shop.page(f"/OC /L BDC q {AREA} {painting} Q EMC {C} 10 10 75 80 re f {text}", Properties={"L": layer})
    plates = shop.trap(AddedPlates=BOTH, scale=4)
    assert [added(plates, x) for x in (59, 60.8, 75, 94.5)] == [["Varnish", "White"], left, left, left]


def test_a_legend_is_no_artwork(shop):
    shop.page(f"{GROUND} /OC /L BDC {K} 10 93 80 5 re f EMC", Properties={"L": step_layer(shop.pdf, "Key", "Legend")})
    plates = shop.trap(AddedPlates=BOTH, scale=4)
    assert [added(plates, 50, y) for y in (50, 95)] == [["Varnish", "White"], []]


def test_each_added_plate_has_its_step_and_names_only_its_own_ink(shop):
    steps = {
        "Braille": ["/Braille"],
        "Deboss": ["/Structural", "/Debossing"],
        "Cold Foil": ["/Structural", "/ColdFoilStamping"],
        "Hot Foil": ["/Structural", "/FoilStamping"],
        "Emboss": ["/Structural", "/Embossing"],
    }
    fade = picture(shop.pdf, [255, 0, 0, 0], SMask=picture(shop.pdf, [255, 128, 40], pikepdf.Name.DeviceGray, 3))
    shop.page(f"{C} 10 10 80 40 re f q 80 0 0 30 10 60 cm /Fade Do Q", XObject={"Fade": fade})
    plates = shop.trap(AddedPlates=[{"Ink": ink} for ink in steps], scale=2)
    assert plates.at(50, 75) == dict.fromkeys(["C", *steps], 0.5)
    with pikepdf.open(shop.target) as pdf:
        tagged = {str(each.Name): each.get("/GTS_Metadata", {}) for each in pdf.Root.OCProperties.OCGs}
        assert {ink: [str(value) for _, value in sorted(tagged[f"{ink} (added)"].items())] for ink in steps} == steps
        spaces = [
            each for each in reachable(pdf.pages[0].Resources) if isinstance(each, pikepdf.Array) and len(each) > 3
        ]
        assert {str(each[1])[1:] for each in spaces if each[0] == "/Separation"} == set(steps)
        assert not any(each[0] == "/DeviceN" for each in spaces)


def test_an_added_white_goes_on_the_jobs_own_and_leaves_its_tints(shop):
    own = {"Own": separation("Spot White", [0, 0.3, 0, 0]), "Unused": separation("Opaque White", [0, 0.3, 0, 0])}
    shop.page(f"{M} 10 10 80 30 re f {spot('Own', 0.5)} 10 60 80 30 re f", ColorSpace=own)
    plates = shop.trap(AddedPlates=[{"Ink": "White", "Choke": 1}], scale=4)
    assert [plates.at(50, y) for y in (25, 75)] == [{"M": 1, "Spot White": 1}, {"Spot White": 0.5}]
    assert "White" not in plates
    assert shop.report.warnings == ["page 1: the added white goes on the plate of the job's own white, Spot White"]
