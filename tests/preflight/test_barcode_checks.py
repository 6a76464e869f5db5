"""What preflight says of barcodes."""

import io
import json

import numpy as np
import pikepdf
import pytest
from support.barcodes import beside, drawing_of, modules_of, with_guards
from support.pages import WHITE, C, K, M, add_page

import vectortrap

SIZE = (200, 160)
EAN, QR = with_guards(modules_of("EAN13")), modules_of("QRCode")
FLOOD = "0 0 200 160 re f"


def art(dark, way="rectangles", module=1, angle=0):
    """The EAN then runs from x = 52.5 to 147.5."""
    return drawing_of(None, dark, way, module, angle, (100, 80))[0]


def page(content):
    pdf = pikepdf.new()
    add_page(pdf, content, SIZE)
    pdf.save(source := io.BytesIO())
    return source.getvalue()


def checks_in(content):
    return [each.check for each in vectortrap.preflight(page(content)).findings if each.check != "rgb"]


@pytest.mark.parametrize(
    ("content", "checks"),
    [
        (f"{K} {art(EAN, angle=30)}", []),
        (f"0 0 0 rg {art(EAN)}", []),
        (f"0 1 1 0 k {FLOOD} {C} {art(EAN)}", []),
        (f"1 1 0 0 k {art(EAN)}", ["barcode-inks"]),
        (f"{M} {art(EAN)}", ["barcode-contrast"]),
        (f"{C} {FLOOD} {K} {art(EAN)}", ["barcode-contrast"]),
        (f"{K} {FLOOD} {WHITE} {art(EAN)}", ["barcode-contrast"]),
        (f"{K} {FLOOD} {WHITE} {art(QR, module=2)}", ["barcode-reversed"]),
        (f"/White cs 1 scn {art(~np.pad(EAN, 12), 'one path')}", []),
        (f"/White cs 1 scn {art(EAN)}", ["barcode-contrast"]),
    ],
    ids=[
        "black", "RGB", "blue on red", "two inks", "red", "black on blue", "reversed", "reversed QR code",
        "white spaces on bare metal", "white bars on bare metal",
    ],
)  # fmt: skip
def test_barcodes_are_judged_under_red_light(content, checks):
    assert checks_in(content) == checks


@pytest.mark.parametrize(
    ("content", "clear"),
    [
        (f"{K} {art(EAN)} 0 60 43.5 40 re f", 9),
        (f"{K} {art(EAN, angle=180)} 0 60 43.5 40 re f", None),
        (f"{K} {art(EAN)} 0 0 51.5 160 re f", 1),
        (f"{K} {art(EAN)} {C} 150.5 80 1 5 re f", 3),
        (f"{K} {art(EAN)} {M} 148 60 20 40 re f {K} 45 58 5 8 re f", None),
        (f"1 0 0 1 48.5 0 cm {K} {art(EAN)}", 4),
        (f"/White cs 1 scn 30 50 121.5 60 re f /Overprint gs {K} {art(EAN)}", 4),
        (f"{K} {art(beside(EAN, 9, modules_of('EAN2', '07', 30)))} 167.5 60 9 40 re f", None),
        (f"{K} {art(QR, module=2)} 60 103 80 9 re f", 1),
        (f"{K} {art(modules_of('DataBarOmni'))} 150 0 50 160 re f", None),
    ],
    ids=[
        "before the start", "after the end", "right beside it", "a blue speck", "red, and a digit", "the page's edge",
        "the end of its white", "after an add-on", "above a QR code", "a DataBar needs none",
    ],
)  # fmt: skip
def test_a_quiet_zone_is_as_wide_as_its_symbology_needs(content, clear):
    result = vectortrap.preflight(page(content))
    found = [each.size for each in result.findings if each.check == "barcode-quiet-zone"]
    assert found == ([] if clear is None else [pytest.approx(clear, abs=0.3)])
    assert [bool(code.content) for code in result.barcodes] == [True]


def with_last_digit_twice(dark):
    wrong = dark.copy()
    wrong[:, 85:92] = dark[:, 78:85]
    return wrong


@pytest.mark.parametrize(
    ("content", "checks"),
    [
        (art(with_last_digit_twice(EAN)), ["barcode-check-digit"]),
        (art(modules_of("ITF", "04006381333930"), module=1.42 / 1.2), ["barcode-check-digit", "barcode-module"]),
        (art(EAN, module=0.264 * 72 / 25.4), []),
        (art(EAN, module=0.7), ["barcode-module"]),
        (art(EAN[:, 10:]), ["barcode-unread"]),
    ],
    ids=["EAN", "ITF-14", "80%", "smaller", "cut short"],
)
def test_a_wrong_check_digit_a_small_module_and_an_unread_code_are_found(content, checks):
    assert checks_in(f"{K} {content}") == checks


def test_each_code_is_listed_and_its_content_stays_text(cli, tmp_path):
    text = '<script>"x"</script>\nWarning: \x1b[31m'
    (tmp_path / "job.pdf").write_bytes(page(f"{K} {art(modules_of('QRCode', text), module=2)}"))
    [code] = json.loads(cli("preflight", "job.pdf", "--json").stdout)["barcodes"]
    assert (code["symbology"], code["module_pt"]) == ("QR Code", 2)
    assert code["content"].startswith('<script>"x"</script>')
    for done in (cli("preflight", "job.pdf"), cli("trap", "job.pdf", "-o", "out.pdf")):
        [line] = [line for line in done.text.splitlines() if "Warning" in line]
        assert 'QR Code "<script>' in line and line.isprintable()
