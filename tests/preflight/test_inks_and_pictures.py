import io

import numpy as np
import pikepdf
import pytest
from pikepdf import Name
from support.pages import GROUND, WHITE, add_page, document, separation, spot
from support.profiles import PRESS, tagged

import vectortrap

TYPE, BOX = "BT /Helvetica 30 Tf 15 40 Td (SALE) Tj ET", "20 20 60 60 re f"


def findings(pdf, **options):
    pdf.save(data := io.BytesIO())
    return [(each.check, each.description) for each in vectortrap.preflight(data.getvalue(), **options).findings]


@pytest.mark.parametrize(
    ("content", "check", "words"),
    [
        (f"{GROUND} /Overprint gs 0 0 0 .04 k {TYPE}", "white-overprint", "a pale"),
        (f"{GROUND} /Multiply gs {WHITE} {BOX}", "white-overprint", "a white object"),
        (f"{GROUND} {spot('Foil', 0)} {BOX}", "finishing-knockout", "Foil knocks out"),
        (f"/All cs 1 scn {BOX}", "total-ink", "400% in the registration colour"),
        (f"/Overprint gs 0 0 0 .04 k {BOX}", None, ""),
        (f"{GROUND} /Multiply gs 0 0 0 .08 k {BOX}", None, ""),
        ("/All cs 1 scn /All CS 1 SCN 5 5 12 12 re f 0 50 m 100 50 l S", None, ""),
    ],
)
def test_overprint_and_registration_colour(content, check, words):
    add_page(
        pdf := pikepdf.new(),
        content.replace(TYPE, TYPE.replace("SALE", "S")),
        ColorSpace={"All": separation("All", [1] * 4)},
    )
    found = [each for each in findings(pdf) if each[0] not in ("unused-ink", "surplus-ink")]
    assert [(name, words in text) for name, text in found] == [(check, True)] * bool(check)


@pytest.mark.parametrize(("pixels", "is_sharp", "found"), [(60, True, 1), (130, True, 0), (60, False, 0)])
def test_a_coarse_picture_is_listed_unless_it_has_no_detail(pixels, is_sharp, found):
    pdf, ramp = pikepdf.new(), np.arange(pixels) * (80 if is_sharp else 2)
    samples = np.tile(ramp.astype(np.uint8), pixels).tobytes()
    size = {"Width": pixels, "Height": pixels, "BitsPerComponent": 8}
    image = pdf.make_stream(samples, Subtype=Name.Image, ColorSpace=Name.DeviceGray, **size)
    add_page(pdf, "60 0 0 60 20 20 cm /I Do", XObject={"I": image})
    assert findings(pdf) == [("low-resolution", "a picture has 72 ppi, and needs 150 or more")] * found


def test_tagged_cmyk_is_listed_and_its_cure_cures_it():
    pdf = pikepdf.new()
    add_page(pdf, f"/Tagged cs 1 0 0 0 scn {BOX}", ColorSpace={"Tagged": tagged(pdf, PRESS)})
    assert [check for check, _ in findings(pdf)] == ["tagged-cmyk"]
    assert findings(pdf, prepare=True) == []


def test_inks_are_counted_page_by_page():
    pages = [f"{GROUND} {spot(ink)} {BOX}" for ink in ("Navy", "Lemon", "Silver")]
    assert findings(document(*pages), press_units=2) == []
    crowded = findings(document(*pages, f"{pages[0]} {spot('Lemon')} 0 0 9 9 re f"), press_units=2)
    assert crowded == [("surplus-ink", "Lemon is among the least used of 3 inks, and the press has 2 units")]
