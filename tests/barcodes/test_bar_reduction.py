import io

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.barcodes import MODULES, TEXTS, beside, drawing_of, drawn, modules_of, scanned, with_guards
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
        ("EAN13", "font", 90),
        ("EAN13", "strokes", 33),
        ("QRCode", "modules", 0),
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
        (RED, {}),
        ("/Fade sh", {}),
        ("q 160 0 0 160 0 0 cm /Photo Do Q", {}),
        (f"{Y} 0 0 80 160 re f 0 1 0 0 k 80 0 80 160 re f", {}),
        (f"q /Half gs {Y} 0 0 160 160 re f Q", {"Group": group()}),
    ],
    ids=["flat", "gradient", "picture", "two grounds", "transparent"],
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
    ("way", "reduction", "cause"),
    [("rectangles", 0.9, "too much for bars or spaces of 0.94 pt"), ("RGB picture", 0.4, "--convert-rgb")],
)
def test_a_code_that_cannot_be_reduced_is_reported_and_left_whole(tmp_path, way, reduction, cause):
    before, after, report = reduced(job("EAN13", way, 0, "", K), tmp_path, reduction)
    assert np.array_equal(after["K"], before["K"]) and not report.trapped
    assert [code.reduction for code in report.barcodes] == [0]
    assert any("not reduced" in place.reason and cause in place.reason for place in report.untrapped)


def test_a_reduction_that_finds_no_code_says_so():
    pdf = pikepdf.new()
    add_page(pdf, f"{K} 0 0 9 9 re f")
    pdf.save(source := io.BytesIO())
    report = vectortrap.trap(source.getvalue(), io.BytesIO(), {"BarWidthReduction": 0.3})
    assert any("no barcode was found" in warning for warning in report.warnings)


def plain(dark, way="rectangles", over="", module=1):
    pdf = pikepdf.new()
    code, resources = drawing_of(pdf, dark, way, module, 0, (80.5, 30))
    add_page(pdf, f"{K} {code} {over}", (160, 60), **resources)
    return pdf


def widths(plates, y):
    return np.diff(runs(plates["K"][round(y * SCALE)])).ravel()


def test_guard_bars_and_an_add_on_are_reduced_but_not_a_digit_between_them(tmp_path):
    dark = beside(with_guards(modules_of("EAN13", height=25)), 9, modules_of("EAN2", "07", 25), 1)
    before, after, _ = reduced(plain(dark, over="30 15 1 4.4 re 35 15 3 4.4 re f"), tmp_path)
    assert widths(before, 30) - widths(after, 30) == pytest.approx([0.4] * 37)
    assert widths(before, 17) - widths(after, 17) == pytest.approx([0.4, 0.4, 0, 0] + [0.4] * 11)


def test_a_bearer_bar_keeps_its_shape(tmp_path):
    bars = modules_of("ITF", "123456", 20)
    framed = np.pad(np.pad(bars, ((0, 0), (10, 10))), 4, constant_values=True)
    before, after, _ = reduced(plain(framed, "one path"), tmp_path)
    assert widths(before, 30) - widths(after, 30) == pytest.approx([0] + [0.4] * 19 + [0])
    assert all(np.array_equal(after["K"][rows], before["K"][rows]) for rows in (np.s_[:200], np.s_[401:]))


@pytest.mark.parametrize("way", ["one-bit picture", "grey picture", "cut-out picture"])
def test_a_picture_of_a_code_is_reduced(tmp_path, way):
    before, after, report = reduced(plain(modules_of("EAN13"), way), tmp_path, options={"verify": True})
    loss = widths(before, 30) - widths(after, 30)
    assert loss == pytest.approx([0.4] * 30, abs=0.21) and loss.mean() == pytest.approx(0.4, abs=0.12)
    assert (report.untrapped, report.warnings, report.verified) == ([], [], True)


@pytest.mark.parametrize(
    ("ground", "bars"),
    [("", "0 0 0 rg"), ("1 .8 0 rg 0 0 160 160 re f", K), (f"q /Half gs 0 0 9 9 re f Q {RED}", "0 0 .4 rg")],
    ids=["bars", "ground", "on a page with transparency"],
)
def test_a_code_in_rgb_is_reduced_in_its_own_colours(tmp_path, ground, bars):
    before, after, report = reduced(job("EAN13", "one path", 0, ground, bars), tmp_path, Enabled=False)
    assert [code.reduction for code in report.barcodes] == [0.4]
    for ink in before:
        old, new = before[ink][800], after[ink][800]
        is_bar = np.abs(old - old[0]) > 0.01
        is_still_bar = extreme_nearby(is_bar[None], 2, np.minimum)[0]
        assert new == pytest.approx(np.where(is_still_bar, old, old[0]), abs=0.01), ink


def test_a_coloured_picture_is_reduced_in_each_copy_of_a_form(tmp_path):
    """Its ground has more ink than its modules."""
    pdf = pikepdf.new()
    content, resources = drawing_of(pdf, modules_of("QRCode"), "one-bit picture", 1.4, 0, (35, 35))
    image = resources["XObject"]["Code"]
    image.ColorSpace = [Name.Indexed, Name.DeviceCMYK, 1, bytes([255, 0, 0, 0, 0, 150, 255, 0])]
    label = form(pdf, content + " q Q" * 20, BBox=[0, 0, 70, 70], Resources={"/XObject": {"/Code": image}})
    add_page(pdf, "/Label Do 0 1 -1 0 140 0 cm /Label Do", (140, 70), XObject={"Label": label})
    before, after, report = reduced(pdf, tmp_path, options={"verify": True})
    assert [(code.content, code.reduction) for code in report.barcodes] == [(TEXTS["QRCode"], 0.4)] * 2
    old, new = (np.diff(runs(each["C"][350])).ravel() for each in (before, after))
    assert old - new == pytest.approx([0.4] * len(old), abs=0.11)
    assert after["Y"][350, 50:650][after["C"][350, 50:650] < 0.5].min() == 1


def test_a_value_below_0_widens_the_bars(tmp_path):
    before, after, report = reduced(plain(modules_of("EAN13")), tmp_path, -0.6, {"verify": True})
    assert runs(after["K"][300]) - runs(before["K"][300]) == pytest.approx(np.tile([-0.3, 0.3], (30, 1)))
    assert ([code.reduction for code in report.barcodes], report.verified) == ([-0.6], True)


def warnings_and_report(pdf, reduction):
    pdf.save(source := io.BytesIO())
    report = vectortrap.trap(source.getvalue(), io.BytesIO(), {"BarWidthReduction": reduction})
    return " ".join([*report.warnings, *(place.reason for place in report.untrapped)]), report


def test_a_code_that_is_reduced_already_is_read_and_told_with_the_amount():
    thinner = np.repeat(beside(modules_of("EAN13"), 1), 5, axis=1)
    thinner &= np.roll(thinner, 2, axis=1)
    said, report = warnings_and_report(plain(np.repeat(thinner, 4, axis=0), module=0.2), 0.1)
    assert "reduced by 0.40 pt already" in said and "0.50 pt in all" in said
    assert [(code.content, code.module_pt) for code in report.barcodes] == [(TEXTS["EAN13"], 1)]


def test_a_code_with_a_bar_that_cannot_be_reduced_is_left_whole():
    """A block of the bars' colour touches the first bar, which so has no space on that side to fill in."""
    said, report = warnings_and_report(plain(modules_of("DataBarOmni"), over=f"{K} 10 0 23.5 60 re f"), 0.3)
    assert [code.reduction for code in report.barcodes] == [0] and "not reduced" in said
