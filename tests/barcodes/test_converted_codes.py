"""Converting RGB keeps a black code on the black plate."""

import numpy as np
import pikepdf
import pytest
from support.barcodes import drawing_of, modules_of, scanned
from support.pages import add_page, form
from support.plates import Plates

import vectortrap

BLACK, PANEL = "0 0 0 rg 0 0 0 RG", "5 5 20 20 re f"


def converted(pdf, folder):
    pdf.save(folder / "job.pdf")
    vectortrap.trap(folder / "job.pdf", folder / "out.pdf", {"Enabled": False}, convert_rgb=True)
    return Plates(folder / "out.pdf", 4)


@pytest.mark.parametrize(
    ("kind", "way", "angle"),
    [("EAN8", "rectangles", 0), ("EAN8", "strokes", 90), ("QRCode", "one path", 30), ("QRCode", "RGB picture", 0)],
)
def test_a_black_code_in_a_form_has_no_other_ink_and_a_black_panel_has(tmp_path, kind, way, angle):
    pdf = pikepdf.new()
    content, resources = drawing_of(pdf, modules_of(kind, height=12), way, 4, angle, (200, 200))
    pictures = pikepdf.Dictionary(**resources["XObject"])
    code = form(
        pdf,
        f"{BLACK} {content}",
        BBox=[0, 0, 400, 400],
        Resources={"/XObject": pictures},
    )
    add_page(pdf, f"{BLACK} {PANEL} .85 0 0 .85 0 0 cm /Code Do", (300, 300), XObject={"Code": code})
    plates = converted(pdf, tmp_path)
    assert plates.inks(15, 15) == "CMYK"
    assert not any(plates[ink][120:, 120:].any() for ink in "CMY")
    assert len(scanned(plates, angle)) == 1 and plates["K"][120:, 120:].max() == 1


def test_a_black_ground_behind_a_codes_panel_stays_rich_and_a_blue_code_stays_blue(tmp_path):
    pdf, dark = pikepdf.new(), modules_of("EAN8", height=12)
    black, blue = (drawing_of(pdf, dark, "rectangles", 1.5, 0, (80, y))[0] for y in (60, 100))
    add_page(pdf, f"{BLACK} 0 0 160 160 re f 1 g 10 40 140 80 re f {BLACK} {black} 0 0 .6 rg {blue}", (160, 160))
    plates = converted(pdf, tmp_path)
    assert plates.inks(80, 10) == "CMYK"
    assert not plates["C"][240, 60:580].any()
    assert np.array_equal(plates["C"][400, 60:580] > 0.5, plates["K"][240, 60:580] > 0.5)
