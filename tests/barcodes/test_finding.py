"""What is taken for a barcode, how much of it, and what it is said to hold."""

import io
import subprocess
import sys

import numpy as np
import pikepdf
import pytest
import zxingcpp
from hypothesis import given, settings
from hypothesis import strategies as st
from support.barcodes import CODES, PICTURES, SHAPES, beside, drawing_of, modules_of, with_guards
from support.pages import WHITE, C, K, Y, add_page, document, pair, ramp

import vectortrap

SIZE = (240, 240)
MIDDLE = (120, 120)
EAN = modules_of("EAN13")
CHANCE = np.random.default_rng(1)


def found_in(content, pdf=None, **resources):
    pdf = pikepdf.new() if pdf is None else pdf
    add_page(pdf, content, SIZE, **resources)
    pdf.save(source := io.BytesIO())
    return vectortrap.preflight(source.getvalue()).barcodes


def art(dark, way="rectangles", module=1, centre=MIDDLE):
    return drawing_of(None, dark, way, module, 0, centre)[0]


def size_of(code):
    return pytest.approx(np.subtract(code.box[2:], code.box[:2]), abs=0.45)


@pytest.mark.parametrize("way", [*SHAPES, *PICTURES, "font"])
@settings(max_examples=4)
@given(kind=st.sampled_from(list(CODES)), angle=st.sampled_from([0, 90, 180, 45]) | st.floats(0, 360))
def test_a_code_is_read_however_it_is_drawn(way, kind, angle):
    kind = "EAN13" if way == "font" else kind
    pdf = pikepdf.new()
    content, resources = drawing_of(pdf, modules_of(kind), way, 1.2, angle, MIDDLE)
    [code] = found_in(f"{K} {content}", pdf, **resources)
    assert (code.symbology, code.content, code.kind) == CODES[kind]
    assert code.module_pt == pytest.approx(1.2, rel=0.04)
    assert np.add(code.box[:2], code.box[2:]) / 2 == pytest.approx(MIDDLE, abs=3)  # a DataBar starts with a space


def composite():
    """A separator, which is the negative of the bars, and a stacked code on top of that."""
    bars, rows = modules_of("DataBarLtd"), modules_of("MicroPDF417", "Hello world")
    separator = ~bars[:1]
    separator[:, :4] = separator[:, -9:] = False
    return np.vstack((beside(1, rows, bars.shape[1] - rows.shape[1] - 1), separator, bars))[:, 1:-5]


@pytest.mark.parametrize(
    ("dark", "content"),
    [
        (with_guards(EAN), "4006381333931"),
        (beside(with_guards(EAN), 7, modules_of("EAN5", "51299", 26)), "4006381333931 51299"),
        (beside(with_guards(EAN), 12, modules_of("EAN2", "07", 26)), "4006381333931"),
        (modules_of("DataBarStk"), "(01)04006381333931"),
        (composite(), "(01)04006381333931"),
    ],
    ids=["guard bars", "add-on", "far add-on", "stacked", "composite"],
)
def test_the_whole_symbol_is_one_code(dark, content):
    [code] = found_in(f"{K} {art(dark)}")
    assert (code.content, dark.shape[::-1]) == (content, size_of(code))


def test_digits_and_a_bearer_bar_are_not_among_the_bars():
    bars = modules_of("ITF")
    framed = np.pad(np.pad(bars, ((0, 0), (10, 10))), 4, constant_values=True)
    [code] = found_in(f"{K} {art(framed, 'one path')} 60 90 2 9 re 70 90 1 9 re f")
    assert (code.symbology, bars.shape[::-1]) == ("ITF-14", size_of(code))


@pytest.mark.parametrize(
    "content",
    [
        f"{K} 72.5 105 95 30 re f {WHITE} {art(~EAN)}",
        f"{Y} {art(~np.pad(EAN, 12), 'one path')}",
        f"{Y} {art(~EAN)} {K} {art(EAN)}",
        f"/White cs 1 scn {art(EAN)} /Overprint gs {K} {art(EAN)}",
        f"{K} {art(modules_of('UPCA'), module=0.9)} {WHITE} 50 90 140 60 re f {K} {art(EAN)}",
    ],
    ids=["spaces on a block", "holes in a panel", "bars and spaces", "on its own white", "pasted over another"],
)
def test_a_code_is_one_whichever_of_its_parts_are_drawn(content):
    [code] = found_in(content)
    assert (code.content, (95, 30)) == ("4006381333931", size_of(code))


def test_a_code_that_is_filled_with_a_gradient_is_read():
    fade = {"/ShadingType": 2, "/ColorSpace": pikepdf.Name.DeviceCMYK, "/Coords": [0, 0, 240, 0]}
    fade["/Function"] = ramp([1, 0, 0, 0.5], [0, 0, 0, 1])
    through = art(modules_of("QRCode"), "one path", 2).replace(" f Q", " W n /Fade sh Q")
    assert [code.content for code in found_in(through, Shading={"Fade": fade})] == ["lot 4711"]


def test_a_code_that_is_covered_is_none():
    assert found_in(f"{K} {art(EAN)} {C} 50 90 140 60 re f") == []


def test_a_qr_code_of_dots_is_read():
    dark = modules_of("QRCode")
    finders = np.zeros_like(dark)
    finders[:7, :7] = finders[:7, -7:] = finders[-7:, :7] = True
    curves = "1 0 m 1 .55 .55 1 0 1 c -.55 1 -1 .55 -1 0 c -1 -.55 -.55 -1 0 -1 c .55 -1 1 -.55 1 0 c"
    places = np.argwhere((dark & ~finders)[::-1]) * 4 + 80
    dots = " ".join(f"q 1.6 0 0 1.6 {x} {y} cm {curves} f Q" for y, x in places)
    [code] = found_in(f"{K} {art(dark & finders, module=4)} {dots}")
    assert (code.content, code.module_pt) == ("lot 4711", pytest.approx(4, rel=0.05))


def test_a_maxicode_is_read_upside_down():
    pdf, symbol = pikepdf.new(), zxingcpp.create_barcode("parcel 9", zxingcpp.BarcodeFormat.MaxiCode)
    dark = np.array(symbol.to_image(scale=3, add_quiet_zones=False)) < 128
    content, resources = drawing_of(pdf, dark, "stencil", 80 / len(dark), 180, MIDDLE)
    assert [code.content for code in found_in(f"{K} {content}", pdf, **resources)] == ["parcel 9"]


def test_codes_side_by_side_are_each_found():
    places = [(x, y) for x in (40, 90, 140) for y in (40, 90)]
    codes = [art(modules_of("QRCode"), "one path", 2, place) for place in places]
    codes += [art(EAN, centre=(x, y)) for x in (60, 170) for y in (170, 203)]
    assert sorted(code.kind for code in found_in(f"{K} {' '.join(codes)}")) == ["QR"] * 6 + ["linear"] * 4


def stripes(widths, spaces):
    starts = np.cumsum(np.add(widths, spaces)) - np.add(widths, spaces)
    return " ".join(f"{5 + x:.3f} 20 {width:.3f} 60 re" for x, width in zip(starts, widths, strict=True)) + " f"


def scrambled(dark):
    noise = dark.copy()
    noise[8:, 8:] = CHANCE.random(noise[8:, 8:].shape) < 0.5
    return noise


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (stripes([1.4, 4.2, 4.2, 1.4, 4.2, 1.4], [2.8] * 6), "linear"),
        (stripes(CHANCE.integers(1, 4, 24), CHANCE.integers(1, 4, 24)), "linear"),
        (art(scrambled(modules_of("QRCode")), module=2), "matrix"),
    ],
    ids=["Pharmacode", "placeholder", "placeholder for a QR code"],
)
def test_what_only_looks_like_a_code_is_unread(content, kind):
    assert [(code.kind, code.symbology, code.content) for code in found_in(f"{K} {content}")] == [(kind, None, None)]


@pytest.mark.parametrize(
    "content",
    [
        stripes([1] * 30, [2] * 30),
        stripes([1, 3, 1] * 10, [1, 1, 3] * 10),
        stripes(np.linspace(0.5, 3, 30), np.linspace(3, 0.5, 30)),
        stripes(CHANCE.uniform(0.5, 3, 30), CHANCE.uniform(0.5, 3, 30)),
        art(np.indices((20, 20)).sum(axis=0) % 2 == 0, module=4),
        art(CHANCE.random((24, 24)) < 0.5, module=4),
        " ".join(f"{x} {y} 14 14 re {x + 2} {y + 2} 10 10 re f*" for x in (10, 46) for y in (10, 46)),
    ],
    ids=["pinstripes", "ticking", "graded", "random", "chequers", "mosaic", "frames"],
)
def test_ornaments_are_no_codes(content):
    assert found_in(f"{K} {content}") == []


def test_the_decoder_is_not_loaded_for_a_page_without_a_candidate(tmp_path):
    document(pair(Y, C) + stripes([1] * 30, [2] * 30)).save(tmp_path / "job.pdf")
    script = "import sys, vectortrap; vectortrap.trap('job.pdf', 'out.pdf', jobs=1); print('zxingcpp' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout == "False\n"
