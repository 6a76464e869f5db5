import numpy as np
import pikepdf
import pytest
from support.barcodes import TEXTS, drawn, scanned
from support.pages import C, K, Y, add_page, separation
from support.plates import Plates

import psparams
import vectortrap

SIZE = (160, 160)
#: The red is darker than the blue by density, and lighter to a scanner.
RED, BARS = "0 1 1 0 k 0 0 160 160 re f", "/Bars cs 1 scn /Bars CS 1 SCN"


def job(kind, way, angle, ground=RED, bars=BARS):
    pdf = pikepdf.new()
    code, resources = drawn(pdf, kind, way, angle)
    blue = separation("Bars", [0.9, 0.1, 0, 0])
    add_page(pdf, f"{ground} {bars} {code}", SIZE, ColorSpace={"Bars": blue}, **resources)
    return pdf


def before_and_after(pdf, folder, **params):
    pdf.save(folder / "job.pdf")
    report = vectortrap.trap(folder / "job.pdf", folder / "out.pdf", psparams.preset("flexo").with_values(params))
    return Plates(folder / "job.pdf", 8), Plates(folder / "out.pdf", 8), report


@pytest.mark.parametrize(
    ("kind", "way", "angle"),
    [
        ("EAN13", "font", 90),
        ("EAN13", "strokes", 33),
        ("Code128", "stencil", 125),
        ("QRCode", "one path", 20),
        ("DataMatrix", "stencil", 270),
    ],
)
def test_a_trapped_code_scans_with_any_plate_slipped(tmp_path, kind, way, angle):
    before, after, _ = before_and_after(job(kind, way, angle), tmp_path)
    assert np.array_equal(after["Bars"], before["Bars"])
    assert after.gaps(4) < 0.02 * before.gaps(4)
    for ink in ("Bars", "M", "Y"):
        for slip in ((0, 4), (4, 0), (-3, -3)):
            assert scanned(after, angle, ink, slip) == [TEXTS[kind]]


def test_without_protection_the_same_code_fills_in(tmp_path):
    _, after, _ = before_and_after(job("EAN13", "rectangles", 0), tmp_path, ProtectBarcodes=False, ThinObjectShare=1)
    assert scanned(after, 0) == []


def test_nothing_spreads_into_a_quiet_zone_and_its_ground_still_spreads_out(tmp_path):
    ground = f"{Y} 0 0 80 160 re f {K} 80 0 80 160 re f 0 .8 0 0 k 29 50 102 60 re f"
    _, after, report = before_and_after(job("EAN13", "rectangles", 0, ground), tmp_path)
    assert after.row(29.3, 131.5, y=80) == ["M", "MK"]
    assert (after.inks(29.3, 55), report.trapped) == ("MY", True)


def test_a_trapped_edge_on_the_border_of_a_quiet_zone_is_not_listed_as_open(tmp_path):
    ground = f"{K} 0 0 160 160 re f {Y} 29 50 102 60 re f"
    _, after, report = before_and_after(job("EAN13", "rectangles", 0, ground), tmp_path)
    assert after.inks(28.7, 80) == "YK"
    assert [row.cause for row in report.shortfalls] == []


def test_a_code_whose_spaces_are_drawn_is_left_open(tmp_path):
    before, after, report = before_and_after(job("EAN13", "one path", 0, f"{C} 0 0 160 160 re f", Y), tmp_path)
    assert all(np.array_equal(after[ink], before[ink]) for ink in after)
    assert list(report.left_open) == ["ProtectBarcodes"]


def test_nothing_spreads_inside_a_picture_of_a_code(tmp_path):
    pdf = pikepdf.new()
    code, resources = drawn(pdf, "QRCode", "one-bit picture", 0, (50, 50))
    blue_on_red = bytes([255, 0, 0, 0, 0, 255, 255, 0])
    resources["XObject"]["Code"].ColorSpace = [pikepdf.Name.Indexed, pikepdf.Name.DeviceCMYK, 1, blue_on_red]
    add_page(pdf, code, **resources)
    before, after, report = before_and_after(pdf, tmp_path, ImageInternalTrapping=True)
    assert all(np.array_equal(after[ink], before[ink]) for ink in before)
    assert [code.content for code in report.barcodes] == [TEXTS["QRCode"]]
