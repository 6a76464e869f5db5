import io

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.barcodes import MODULES, TEXTS, drawn, scanned
from support.pages import WHITE, C, K, Y, add_page, form, group, picture, ramp, separation
from support.plates import Plates

import psparams
import vectortrap
from vectortrap.geometry.bitmap import extreme_nearby

SIZE, SCALE = (160, 160), 10
RED, BLACK, BARS = "0 1 1 0 k 0 0 160 160 re f", f"{K} 0 0 160 160 re f", "/Bars cs 1 scn /Bars CS 1 SCN"


def job(kind, way, angle=0, ground=RED, bars=BARS, over="", **more):
    pdf = pikepdf.new()
    code, resources = drawn(pdf, kind, way, angle)
    resources["XObject"]["Photo"] = picture(pdf, [0, 200, 255, 0, 0, 20, 120, 0], width=2)
    shading = Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[0, 0, 160, 0])
    shading.Function = ramp([0, 1, 1, 0], [0, 0, 0.4, 0])
    resources |= {"ColorSpace": {"Bars": separation("Bars", [0.9, 0.1, 0, 0])}, "Shading": {"Fade": shading}}
    page = add_page(pdf, f"{ground} {bars} {code} {over}", SIZE, **resources)
    for key, value in more.items():
        page.obj[f"/{key}"] = value
    return pdf


def reduced(pdf, folder, reduction=0.4, options=None, **params):
    pdf.save(folder / "job.pdf")
    setup = psparams.preset("flexo").with_values({"BarWidthReduction": reduction} | params)
    report = vectortrap.trap(folder / "job.pdf", folder / "out.pdf", setup, **options or {})
    return Plates(folder / "job.pdf", SCALE), Plates(folder / "out.pdf", SCALE), report


def with_gain(plates, ink, points):
    """A simulated press, on which one ink grows by so much on each side."""
    return plates | {ink: extreme_nearby(plates[ink], round(points * SCALE), np.maximum)}


def runs(line):
    """The start and end of each inked stretch, in points."""
    return np.flatnonzero(np.diff(line > 0.5)).reshape(-1, 2) / SCALE


@pytest.mark.parametrize(
    ("kind", "way", "angle"),
    [
        ("EAN13", "rectangles", 0),
        ("EAN13", "font", 90),
        ("EAN13", "strokes", 33),
        ("EAN13", "stencil", 180),
        ("Code128", "one path", 0),
        ("QRCode", "modules", 0),
        ("QRCode", "one path", 20),
        ("DataMatrix", "stencil", 270),
    ],
)
def test_a_code_scans_after_a_simulated_gain_only_if_it_was_reduced(tmp_path, kind, way, angle):
    reduction = 0.55 * MODULES[kind]
    before, after, report = reduced(job(kind, way, angle), tmp_path, reduction)
    gain = 0.9 if MODULES[kind] > 1 else 0.2 if angle % 90 else 0.3
    assert [code.reduction for code in report.barcodes] == [reduction]
    assert scanned(with_gain(before, "Bars", gain), angle) == []
    assert scanned(with_gain(after, "Bars", gain), angle) == [TEXTS[kind]]
    assert scanned(with_gain(after, "Bars", reduction / 2), angle) == [TEXTS[kind]]
    assert after.gaps(4) < 0.02 * before.gaps(4)


@pytest.mark.parametrize(
    ("ground", "more"),
    [
        ("", {}),
        (RED, {}),
        ("/Fade sh", {}),
        ("q 160 0 0 160 0 0 cm /Photo Do Q", {}),
        (f"{Y} 0 0 80 160 re f 0 1 0 0 k 80 0 80 160 re f", {}),
        (f"q /Half gs {Y} 0 0 160 160 re f Q", {"Group": group()}),
    ],
    ids=["paper", "flat", "gradient", "picture", "two grounds", "transparent"],
)
def test_each_bar_loses_half_on_each_side_and_its_ground_fills_in(tmp_path, ground, more):
    before, after, report = reduced(job("EAN13", "one path", 0, ground, K, **more), tmp_path, options={"verify": True})
    old, new = (runs(each["K"][800]) for each in (before, after))
    assert new - old == pytest.approx(np.tile([0.2, -0.2], (30, 1)), abs=0.01)
    assert np.array_equal(*(each["K"][:, 360] for each in (before, after)))
    for ink in "MY":
        differs = np.abs(after[ink][800] - before[ink][1000]) > 0.02  # from the ground above the code
        assert differs[after["K"][800] < 0.5].sum() < 12  # where two grounds meet, one is trapped under the other
    assert report.verified and report.trapped


@pytest.mark.parametrize(("kind", "way"), [("EAN13", "rectangles"), ("QRCode", "one path")])
def test_in_a_reversed_code_the_ground_is_what_shrinks(tmp_path, kind, way):
    before, after, _ = reduced(job(kind, way, 0, BLACK, WHITE), tmp_path, options={"verify": True})
    row = 800 if kind == "EAN13" else 600  # through the middle of the outermost modules
    old, new = (runs(1 - each["K"][row]) for each in (before, after))
    assert (new - old).mean(axis=0) == pytest.approx([-0.2, 0.2], abs=0.11)


def test_the_digits_and_a_logo_keep_their_shape(tmp_path):
    digit = f"{K} 40 58 3 5 re f"
    before, after, _ = reduced(job("EAN13", "rectangles", 0, "", K, digit), tmp_path)
    assert np.array_equal(after["K"][570:640], before["K"][570:640])
    before, after, _ = reduced(job("QRCode", "one path", 0, "", K, f"{C} 76.5 76.5 7 7 re f"), tmp_path, Enabled=False)
    assert np.array_equal(after["C"], before["C"]) and after["K"].sum() < 0.9 * before["K"].sum()


def two_codes(content):
    pdf = pikepdf.new()
    code = form(pdf, f"{K} {drawn(pdf, 'EAN13', 'rectangles', 0, (50, 20))[0]}", Resources={})
    return pdf, add_page(pdf, content, SIZE, XObject={"Code": code})


def test_a_zone_has_its_own_value_and_repeated_codes_are_all_reduced(tmp_path):
    pdf, _ = two_codes(f"{Y} 0 0 160 160 re f /Code Do 1 0 0 1 0 100 cm /Code Do")
    before, after, _ = reduced(pdf, tmp_path)
    for row in (200, 1200):
        assert np.diff(runs(before["K"][row]) - runs(after["K"][row])) == pytest.approx(0.4, abs=0.01)
    assert after.gaps(4) == 0
    zones = '{"Zones": [{"BarWidthReduction": 0.2}, {"TrapZone": "0 90 160 70 re", "BarWidthReduction": 0.6}]}'
    report = vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.pdf", psparams.validate(zones).setup)
    after = Plates(tmp_path / "out.pdf", SCALE)
    for row, code in zip((200, 1200), report.barcodes, strict=True):
        assert np.diff(runs(before["K"][row]) - runs(after["K"][row])) == pytest.approx(code.reduction, abs=0.01)
    assert [code.reduction for code in report.barcodes] == [0.2, 0.6]


def test_each_version_of_a_job_has_its_own_code_reduced(tmp_path):
    pdf = pikepdf.new()
    first, second = (pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in ("Home", "Export"))
    pdf.Root.OCProperties = Dictionary(OCGs=[first, second], D=Dictionary(OFF=[second], RBGroups=[[first, second]]))
    codes = [drawn(pdf, kind, "rectangles", 0)[0] for kind in ("EAN13", "Code128")]
    content = f"{RED} {K} /OC /A BDC {codes[0]} EMC /OC /B BDC {codes[1]} EMC"
    add_page(pdf, content, SIZE, Properties={"A": first, "B": second})
    before, after, report = reduced(pdf, tmp_path, options={"verify": True})
    assert np.diff(runs(before["K"][800]) - runs(after["K"][800])) == pytest.approx(0.4, abs=0.01)
    assert [code.reduction for code in report.barcodes] == [0.4, 0.4]


def test_an_added_white_follows_the_reduced_bars_and_untrap_undoes_all(tmp_path):
    before, after, _ = reduced(job("EAN13", "one path", 0, "", K), tmp_path, AddedPlates=[{"Ink": "White"}])
    assert runs(after["White"][800]) == pytest.approx(runs(after["K"][800]), abs=0.01)
    vectortrap.untrap(tmp_path / "out.pdf", tmp_path / "back.pdf")
    assert np.array_equal(Plates(tmp_path / "back.pdf", SCALE)["K"], before["K"])


@pytest.mark.parametrize(
    ("bars", "reduction", "cause"),
    [(K, 0.9, "too much for bars or spaces of 0.94 pt"), ("0 0 0 rg", 0.4, "--convert-rgb")],
)
def test_a_code_that_cannot_be_reduced_is_reported_and_left_whole(tmp_path, bars, reduction, cause):
    before, after, report = reduced(job("EAN13", "rectangles", 0, "", bars), tmp_path, reduction)
    assert np.array_equal(after["K"], before["K"]) and not report.trapped
    assert [code.reduction for code in report.barcodes] == [0]
    assert any("not reduced" in place.reason and cause in place.reason for place in report.untrapped)


def test_a_reduction_that_finds_no_code_says_so():
    pdf = pikepdf.new()
    add_page(pdf, f"{K} 0 0 9 9 re f")
    pdf.save(source := io.BytesIO())
    report = vectortrap.trap(source.getvalue(), io.BytesIO(), {"BarWidthReduction": 0.3})
    assert any("no barcode was found" in warning for warning in report.warnings)
