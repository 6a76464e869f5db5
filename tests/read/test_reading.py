"""Paths, clips, forms, layers, page boxes and colour spaces."""

import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name, Object
from support.checks import assert_yellow_is_trapped
from support.pages import ACROSS, GROUND, LOOKS, SPREAD, C, M, Y, form, pair, ramp, separation

from vectortrap.read.fonts.glyph_data import encoding, unicode_of

ZIGZAG = "25 25 m 40 70 l 55 30 l 75 60 l"


@pytest.mark.parametrize(
    "art",
    [
        "20 20 60 60 re 40 40 20 20 re f*",
        "50 80 m 30 20 l 80 58 l 20 58 l 70 20 l f",
        "50 80 m 30 20 l 80 58 l 20 58 l 70 20 l f*",
        "20 20 m 20 90 80 90 80 20 c 50 60 40 30 v 30 40 20 20 y f",
        f"8 w 0 j 0 J {ZIGZAG} S",
        f"8 w 1 j 1 J {ZIGZAG} S",
        f"8 w 2 j 2 J {ZIGZAG} s",
        f"8 w 2 M {ZIGZAG} S",
        f"4 w [9 5 2] 3 d {ZIGZAG} S",
        f"5 w 1 J [0 9] 0 d {ZIGZAG} S",
        f"0 w {ZIGZAG} S",
        f"1 .2 .6 .7 -25 5 cm 6 w {ZIGZAG} S",
        "10 w 30 30 m 30 90 70 90 70 30 c b",
        f"{ZIGZAG} W n 20 35 60 20 re f",
        "20 20 60 60 re 40 40 20 20 re W* n 0 0 100 100 re f",
    ],
)
def test_art_is_trapped_where_a_rip_paints_it(shop, art):
    shop.page(f"{GROUND} {Y} 0 0 1 0 K {art}")
    assert_yellow_is_trapped(shop)


def test_nested_forms_with_matrices_and_boxes(shop):
    inner = form(shop.pdf, "0 0 100 100 re f", BBox=[0, 0, 20, 30], Matrix=[0.8, 0.6, -0.6, 0.8, 20, 0])
    outer = form(shop.pdf, "/Inner Do", Matrix=[1.5, 0, 0, 1.5, 15, 20], Resources={"/XObject": {"/Inner": inner}})
    shop.page(f"{GROUND} {Y} /Outer Do", XObject={"Outer": outer})
    assert_yellow_is_trapped(shop)


@pytest.mark.parametrize("entries", [{"/Rotate": 90}, {"/MediaBox": [-20, 5, 100, 95]}, {"/CropBox": [20, 20, 60, 60]}])
def test_rotated_and_shifted_pages(shop, entries):
    page = shop.page(f"{GROUND} {Y} {ZIGZAG} f")
    for key, value in entries.items():
        page.obj[key] = value
    assert_yellow_is_trapped(shop)


def test_widths_are_true_points_whatever_the_user_unit(shop):
    page = shop.page(f".5 0 0 .5 0 0 cm {pair(Y, C)}", size=(50, 50))
    page.UserUnit = 2
    assert shop.trap().row(*ACROSS) == SPREAD


@pytest.mark.parametrize(
    "ending", ["q q 0 0 5 5 re W n", "Q Q 3 0 0 3 0 0 cm", "BT", "/Tag BMC", "(never closed", "[(a) 5", "<4"]
)
def test_traps_land_right_whatever_the_content_leaves_open(shop, ending):
    assert shop.trap(f"{pair(Y, C)} {ending}").row(*ACROSS) == SPREAD


def device_n(pdf, function):
    return Array([Name.DeviceN, [Name.Gold, Name("/None"), Name.Magenta], Name.DeviceCMYK, function])


def test_indexed_and_device_n_colours(shop):
    calculator = shop.pdf.make_stream(
        b"{exch pop 0 exch 3 -1 roll 0}", FunctionType=4, Domain=[0, 1] * 3, Range=[0, 1] * 4
    )
    spaces = {
        "N": device_n(shop.pdf, calculator),
        "Table": Array([Name.Indexed, Name.DeviceCMYK, 1, b"\0\0\0\0\xff\0\0\0"]),
    }
    shop.page(pair("/N cs 1 1 .2 scn", "/Table cs 1 sc"), ColorSpace=spaces)
    assert shop.trap().at(51) == {"C": 1, "M": 0.2, "Gold": 1}
    assert shop.report.inks[-1].density == pytest.approx(0.16, abs=0.005)


def test_a_spot_with_a_lab_alternate_takes_its_density_from_lightness(shop):
    lab = Array([Name.Lab, Dictionary(WhitePoint=[0.9642, 1, 0.8249], Range=[-128, 127] * 2)])
    shop.page(
        pair("/Ink cs 1 scn", M),
        ColorSpace={"Ink": Array([Name.Separation, Name.Slate, lab, ramp([100, 0, 0], [37.8, 0, 0])])},
    )
    assert shop.trap().row(49, 51) == ["MSlate", "M"]
    assert shop.report.inks[-1].density == pytest.approx(1, abs=0.01)


def test_a_default_colour_space_stands_in_for_the_device_space(shop):
    shop.page(pair(Y, "1 g"), ColorSpace={"DefaultGray": separation("Navy", LOOKS["Navy"])})
    assert shop.trap().row(*ACROSS) == ["Y", "YNavy", "YNavy", "Navy"]


def test_ink_names_keep_their_bytes_and_two_encodings_are_two_plates(shop):
    lemon, navy = (Array([Name.Separation, Object.parse(name), Name.DeviceCMYK, ramp([0] * 4, LOOKS[look])])
                   for name, look in ((b"/Gr#fcn", "Lemon"), (b"/Gr#c3#bcn", "Navy")))  # fmt: skip
    page = shop.page(pair("/Gr#fcn cs 1 scn", "/Other cs 1 scn"), ColorSpace={"Other": navy})
    page.Resources.ColorSpace[lemon[1]] = lemon
    after, before = shop.trap(), shop.before()
    assert after.keys() == before.keys()
    assert after.at(51) == before.at(49) | before.at(51)
    assert len(after.at(51)) == 2


def test_what_cannot_be_read_is_reported_and_the_rest_is_trapped(shop):
    plates = shop.trap(f"{pair(Y, C)} /Missing cs 1 scn 40 70 20 10 re f")
    assert plates.row(*ACROSS) == SPREAD
    [left] = shop.report.untrapped
    assert (left.page, left.box) == (1, (40, 70, 60, 80))
    assert "Missing" in left.reason
    assert not shop.report.trapped


def test_a_printing_annotation_is_reported(shop):
    page = shop.page(pair(Y, C))
    look = Dictionary(N=form(shop.pdf, f"{M} 0 0 100 100 re f"))
    page.Annots = [Dictionary(Subtype=Name.Stamp, F=4, Rect=[20, 20, 40, 40], AP=look)]
    assert "Stamp annotation" in shop.run().untrapped[0].reason


def test_damage_is_found_in_whatever_language_qpdf_speaks(shop, monkeypatch):
    real = pikepdf.Pdf.get_warnings
    monkeypatch.setattr(pikepdf.Pdf, "get_warnings", lambda pdf: [text[::-1] for text in real(pdf)])
    broken = form(shop.pdf, f"[1 {') ' * 9}] 0 d {M} 0 0 100 100 re f", BBox=[40, 40, 60, 60])
    shop.page(f"{pair(Y, C)} /Broken Do", XObject={"Broken": broken})
    plates = shop.trap()
    assert (plates.inks(51, 20), plates.at(41)) == ("CY", shop.before().at(41))
    assert "damaged content may paint here" in [left.reason for left in shop.report.untrapped]


def test_nothing_is_trapped_beneath_a_form_that_cannot_be_parsed(shop):
    broken = form(shop.pdf, f"{M} 0 0 100 100 re f [1 junk] 0 d", BBox=[40, 40, 60, 60])
    shop.page(f"{pair(Y, C)} /Broken Do", XObject={"Broken": broken})
    plates = shop.trap()
    assert (plates.inks(51, 20), plates.at(51)) == ("CY", shop.before().at(51))
    assert "damaged" in shop.report.untrapped[0].reason


@pytest.mark.parametrize(
    ("name", "code", "glyph", "letter"),
    [
        ("WinAnsiEncoding", 0x80, "Euro", "€"),
        ("WinAnsiEncoding", 0xAD, "hyphen", "-"),
        ("MacRomanEncoding", 0x8A, "adieresis", "ä"),
        ("MacRomanEncoding", 0xF0, None, ""),
        ("StandardEncoding", 0x27, "quoteright", "\u2019"),
        ("Symbol", 0x61, "alpha", "\u03b1"),
    ],
)
def test_the_predefined_encodings_name_their_glyphs(name, code, glyph, letter):
    assert (encoding(name).get(code), unicode_of(glyph)) == (glyph, letter)
