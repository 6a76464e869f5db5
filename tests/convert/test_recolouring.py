"""--to-process, --clean-dots and --prepare, and what converting does with shadows and the ink limit."""

import io
import json

import numpy as np
import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name
from support.pages import (
    GROUND,
    LOOKS,
    C,
    K,
    Y,
    add_page,
    document,
    form,
    group,
    pair,
    picture,
    ramp,
    separation,
    spot,
    step_layer,
)
from support.plates import Plates
from support.profiles import PRESS, profile_path

import vectortrap
from vectortrap.workflow.cups import filtered

IN_PROCESS = {"C": 1, "M": 0.7, "K": 0.2}
BOX, PLACED = "20 20 60 60 re f", "q 60 0 0 60 20 20 cm /{} Do Q"


def changed(shop, content=None, params=None, scale=2, **options):
    if content:
        shop.page(content)
    shop.pdf.save(shop.source)
    shop.report = vectortrap.trap(shop.source, shop.target, {"Enabled": False} | (params or {}), **options)
    return Plates(shop.target, scale)


def kinds_of_artwork(pdf, space, tint, indexed):
    """Resources that paint one colour in every way there is."""
    byte = [round(255 * each) for each in tint]
    own = Dictionary(ColorSpace=Dictionary(S=space))
    colour = f"/S cs {' '.join(map(str, tint))} scn"
    shading = Dictionary(ShadingType=2, ColorSpace=space, Coords=[0, 0, 100, 0], Function=ramp(tint, tint))
    corners = [(0, 0), (255, 0), (128, 255)]
    mesh = pdf.make_stream(
        bytes(value for corner in corners for value in (0, *corner, *byte)),
        ShadingType=4, ColorSpace=space, BitsPerCoordinate=8, BitsPerComponent=8, BitsPerFlag=8,
        Decode=[0, 100, 0, 100, *[0, 1] * len(tint)],
    )  # fmt: skip
    cell = {"PatternType": 1, "TilingType": 1, "BBox": [0, 0, 100, 100], "XStep": 100, "YStep": 100}
    return {
        "ColorSpace": {"S": space, "Palette": indexed, "Uncoloured": Array([Name.Pattern, space])},
        "XObject": {
            "Form": form(pdf, f"{colour} {BOX}", Resources=own),
            "Image": picture(pdf, byte, space),
            "Indexed": picture(pdf, [0], indexed),
            "Stencil": pdf.make_stream(b"\0", Subtype=Name.Image, Width=1, Height=1, ImageMask=True),
        },
        "Shading": {"Axial": shading, "Mesh": mesh},
        "Pattern": {
            "Shaded": Dictionary(PatternType=2, Shading=shading),
            "Cell": pdf.make_stream(f"{colour} {BOX}".encode(), PaintType=1, Resources=own, **cell),
            "Bare": pdf.make_stream(BOX.encode(), PaintType=2, Resources=Dictionary(), **cell),
        },
    }


ARTWORK = {
    "fill": f"/S cs TINT scn {BOX}",
    "stroke": "/S CS TINT SCN 30 w 0 50 m 100 50 l S",
    "text": "/S cs TINT scn BT /Helvetica 200 Tf 22 0 Td (I) Tj ET",
    "palette": f"/Palette cs 0 sc {BOX}",
    "form": "/Form Do",
    "image": PLACED.format("Image"),
    "indexed image": PLACED.format("Indexed"),
    "stencil": "/S cs TINT scn " + PLACED.format("Stencil"),
    "inline image": "q 60 0 0 60 20 20 cm BI /W 1 /H 1 /BPC 8 /CS /S /F /AHx ID HEX> EI Q",
    "gradient": "/Axial sh",
    "mesh": "/Mesh sh",
    "gradient pattern": f"/Pattern cs /Shaded scn {BOX}",
    "pattern": f"/Pattern cs /Cell scn {BOX}",
    "uncoloured pattern": f"/Uncoloured cs TINT /Bare scn {BOX}",
}


def page_for_each(shop, space, tint):
    byte = bytes(round(255 * each) for each in tint)
    resources = kinds_of_artwork(shop.pdf, space, tint, Array([Name.Indexed, space, 0, byte]))
    for content in ARTWORK.values():
        shop.page(content.replace("TINT", " ".join(map(str, tint))).replace("HEX", byte.hex()), **resources)


def middles(shop):
    return {kind: Plates(shop.target, 1, page).at(50) for page, kind in enumerate(ARTWORK, 1)}


def test_a_spot_becomes_process_colour_in_every_kind_of_artwork(shop):
    page_for_each(shop, separation("Navy", LOOKS["Navy"]), [1])
    assert "Navy" not in changed(shop, to_process="Navy")
    assert middles(shop) == dict.fromkeys(ARTWORK, IN_PROCESS)
    assert shop.report.prepared == {"ToProcess": ["Navy"]}


def test_small_dots_go_from_every_kind_of_artwork_but_a_mesh_which_is_told(shop):
    page_for_each(shop, Name.DeviceCMYK, [0.8, 0.1, 0, 0.06])
    changed(shop, params={"MinimumDot": 0.1}, clean_dots=True)
    cleaned = {"C": 0.8, "M": 0.1}
    assert middles(shop) == dict.fromkeys(ARTWORK, cleaned) | {"mesh": cleaned | {"K": 0.05}}
    assert any("it is a mesh" in warning for warning in shop.report.warnings)


def test_tints_and_mixtures_of_a_spot_keep_their_look_and_other_spots_stay(shop):
    mixing = shop.pdf.make_stream(b"{ 0 }", FunctionType=4, Domain=[0, 1] * 3, Range=[0, 1] * 4)
    mixture = Array([Name.DeviceN, [Name.Navy, Name.Magenta, Name.Lemon], Name.DeviceCMYK, mixing])
    shop.page(
        pair(spot("Navy", 0.5), "/Mix cs 1 .5 .4 scn") + f" {spot('Lemon')} 0 0 5 5 re f", ColorSpace={"Mix": mixture}
    )
    plates = changed(shop, to_process=["Navy"])
    assert plates.at(30) == {"C": 0.5, "M": 0.35, "K": 0.1}
    assert plates.at(70) == {"C": 1, "M": 0.85, "K": 0.2, "Lemon": 0.4}


@pytest.mark.parametrize(
    ("content", "printed", "is_transparent"),
    [
        (f"0 0 1 0 k {BOX} /OverprintAll gs {spot('Navy')} {BOX}", IN_PROCESS | {"Y": 1}, False),
        (f"0 .5 1 0 k {BOX} /Overprint gs {spot('Navy')} {BOX}", IN_PROCESS | {"M": 0.85, "Y": 1}, True),
        (f"0 .5 1 0 k {BOX} /Overprint gs " + PLACED.format("Image"), IN_PROCESS | {"M": 0.85, "Y": 1}, True),
        (f"{spot('Navy')} {BOX} /Overprint gs {K} {BOX}", IN_PROCESS | {"K": 1}, False),
        (f"{spot('Navy')} {BOX} /Overprint gs .5 g {BOX}", IN_PROCESS | {"K": 0.6}, True),
        (f"{spot('Navy')} {BOX} /Overprint gs {spot('Lemon')} {BOX}", IN_PROCESS | {"Lemon": 1}, False),
    ],
)
def test_overprints_keep_their_look(shop, content, printed, is_transparent):
    knockout = "/Overprint gs /Off gs 0 0 .5 0 k 60 60 10 10 re f"
    states = {"Off": Dictionary(op=False, OP=False)}
    shop.page(
        f"{content} {knockout}",
        XObject={"Image": picture(shop.pdf, [255], separation("Navy", LOOKS["Navy"]))},
        ExtGState=states,
    )
    plates = changed(shop, to_process="Navy")
    assert (plates.at(40), plates.at(65, 65)) == (printed, {"Y": 0.5})
    with pikepdf.open(shop.target) as pdf:
        assert (
            any(each.get("/BM") == "/Multiply" for each in pdf.pages[0].Resources.ExtGState.values()) == is_transparent
        )


def test_a_spot_that_is_given_in_lab_is_separated_to_that_colour(shop):
    lab = Array([Name.Lab, Dictionary(WhitePoint=[0.9642, 1, 0.8249], Range=[-128, 127, -128, 127])])
    green = Array([Name.Separation, Name.Leaf, lab, ramp([100, 0, 0], [55, -60, 30])])
    shop.page(f"/Leaf cs 1 scn {BOX}", ColorSpace={"Leaf": green})
    tints = changed(shop, to_process="Leaf").at(50)
    assert tints.keys() <= {"C", "M", "Y", "K"} and min(tints["C"], tints["Y"]) >= 0.8 and tints.get("M", 0) <= 0.1


def test_an_outline_that_overprints_is_multiplied_and_its_fill_is_not(shop):
    content = f"0 .5 1 0 k 0 0 100 100 re f /Stroke gs {C} /Navy CS 1 SCN 10 w 20 20 60 60 re B"
    shop.page(content, ExtGState={"Stroke": Dictionary(OP=True, op=False)})
    plates = changed(shop, to_process="Navy")
    assert [plates.at(x) for x in (17, 50)] == [IN_PROCESS | {"M": 0.85, "Y": 1}, {"C": 1}]


def test_pdfx_1a_cannot_multiply_and_says_so(shop):
    shop.pdf.docinfo.GTS_PDFXVersion = "PDF/X-1a:2001"
    changed(shop, f"0 .5 1 0 k {BOX} /Overprint gs {spot('Navy')} {BOX}", to_process="Navy")
    assert any("overprints of Navy may look different" in warning for warning in shop.report.warnings)


def test_a_gradient_ends_at_the_minimum_dot_and_finishing_is_left(shop):
    fade = Dictionary(
        ShadingType=2, ColorSpace=separation("Navy", LOOKS["Navy"]), Coords=[0, 0, 100, 0], Function=ramp([0], [0.5])
    )
    shop.page(
        f"q 0 40 100 20 re W n /Fade sh Q .97 g 0 0 9 9 re f {spot('Foil', 0.05)} 0 80 9 9 re f", Shading={"Fade": fade}
    )
    plates = changed(shop, params={"MinimumDot": 0.1}, scale=4, clean_dots=True)
    row = plates["Navy"][200]
    assert not row[:76].any() and np.abs(row[84:] - np.linspace(0, 0.5, 400)[84:]).max() < 0.02
    assert [plates.at(5, y) for y in (5, 85)] == [{}, {"Foil": 0.05}]


def test_a_cleaned_overprint_still_replaces_its_plate(shop):
    content = (
        f"0 0 1 .5 k {BOX} /Overprint gs 1 0 0 .04 k {BOX} /DeviceCMYK cs 0 .04 0 0 sc 0 1 0 0 sc 60 60 10 10 re f"
    )
    plates = changed(shop, content, {"MinimumDot": 0.1}, clean_dots=True)
    assert (plates.at(40), plates.at(65, 65)) == ({"C": 1, "Y": 1}, {"C": 1, "M": 1, "Y": 1})


@pytest.mark.parametrize("profile", [None, profile_path(PRESS)])
def test_converting_keeps_within_the_ink_limit(shop, profile):
    dark = picture(shop.pdf, [0, 0, 0, 40, 10, 0, 0, 10, 50], Name.DeviceRGB, 3)
    shop.page(f"0 0 0 rg 0 0 100 20 re f .2 .1 0 rg 0 80 100 20 re f {PLACED.format('Dark')}", XObject={"Dark": dark})
    plates = changed(shop, params={"TrapInkLimit": 220}, convert_rgb=True, profile=profile)
    total = sum(plates.values())
    assert 2.1 < total.max() < 2.21 and min(plates.at(50, y)["K"] for y in (10, 50, 90)) >= 0.7


@pytest.mark.parametrize(
    "shadow", [f"/Half gs 0 0 0 rg {BOX}", PLACED.format("Soft"), "/Multiply gs /Half gs /Group Do"]
)
def test_a_black_shadow_stays_on_the_black_plate_and_washes_nothing_out(shop, shadow):
    soft = picture(shop.pdf, [0, 0, 0], Name.DeviceRGB, SMask=picture(shop.pdf, [128], Name.DeviceGray))
    objects = {"Soft": soft, "Group": form(shop.pdf, f"0 0 0 rg {BOX}", Group=group("RGB"))}
    shop.page(f"0 1 1 0 k 50 0 50 100 re f {shadow}", XObject=objects)
    plates = changed(shop, convert_rgb=True)
    assert [plates.at(x) for x in (30, 70)] == [{"K": 0.5}, {"M": 1, "Y": 1, "K": 0.5}]


def unprepared(pdf):
    notes = step_layer(pdf, "Notes - do not print")
    art = f"{pair('1 1 0 rg', '0 .5 1 rg')} {spot('CutContour')} 20 0 5 100 re f {spot('Silver')} 0 0 5 5 re f"
    page = add_page(pdf, f"{art} /OC /L BDC {K} 70 40 10 20 re f EMC", Properties={"L": notes})
    stamp = Dictionary(N=form(pdf, f"{K} 0 0 100 100 re f"))
    page.Annots = [Dictionary(Subtype=Name.Stamp, Rect=[30, 70, 40, 80], F=4, AP=stamp)]
    return pdf


def assert_is_prepared(path):
    plates = Plates(path, 4)
    assert (
        {"Y", "CutContour"} <= plates.at(22).keys() and plates.at(75) == plates.at(85) and plates.at(35, 75) == {"K": 1}
    )
    assert plates.at(50.5)["Y"] > 0.5


def test_prepare_applies_the_sure_cures_lists_them_and_keeps_the_original(cli, tmp_path):
    unprepared(pikepdf.new()).save(tmp_path / "job.pdf")
    done = cli("trap", "job.pdf", "-o", "job.pdf", "--preset", "screen", "--prepare", "--strict", "--report", "r.json")
    assert done.returncode == 0 and (tmp_path / "job.original.pdf").exists()
    assert_is_prepared(tmp_path / "job.pdf")
    steps = {
        "ConvertRGB": True,
        "FlattenAnnotations": True,
        "OverprintFinishing": True,
        "HideLayers": ["Notes - do not print"],
    }
    assert json.loads((tmp_path / "r.json").read_text())["prepared"] == steps
    assert "the layer Notes - do not print was switched off" in done.text and "--ink Silver=opaque" in done.text


def test_prepare_says_nothing_and_changes_nothing_in_a_sound_job(cli, tmp_path):
    for name in ("job.pdf", "plain.pdf"):
        document(pair(Y, C)).save(tmp_path / name, deterministic_id=True)
    done = cli("trap", "job.pdf", "-o", "job.pdf", "--prepare", "--clean-dots", "--preset", "flexo")
    cli("trap", "plain.pdf", "-o", "plain.pdf", "--preset", "flexo")
    assert "Before trapping" not in done.text and not (tmp_path / "job.original.pdf").exists()
    assert (tmp_path / "job.pdf").read_bytes() == (tmp_path / "plain.pdf").read_bytes()


def test_prepare_works_in_a_ticket_of_a_hot_folder_and_in_cups(cli, tmp_path):
    (tmp_path / "in").mkdir()
    unprepared(pikepdf.new()).save(tmp_path / "in" / "job.pdf")
    (tmp_path / "cups.pdf").write_bytes(
        filtered((tmp_path / "in" / "job.pdf").read_bytes(), "TrapPreset=screen TrapPrepare")
    )
    (tmp_path / "in" / "job.json").write_text('{"Preparation": {"Prepare": true, "ToProcess": ["Absent"]}}')
    assert (
        cli("watch", "in", "out", "--once", "--settle", "0", "--interval", "0.05", "--preset", "screen").returncode == 0
    )
    assert_is_prepared(tmp_path / "out" / "job.pdf")
    assert_is_prepared(tmp_path / "cups.pdf")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"to_process": "Navvy"}, "the nearest name is Navy"),
        ({"to_process": "Cyan"}, "a spot ink"),
        ({"clean_dots": True}, "MinimumDot"),
    ],
)
def test_bad_values_are_refused(options, words):
    document(f"{GROUND} {spot('Navy')} {BOX}").save(job := io.BytesIO())
    with pytest.raises(vectortrap.OptionError, match=words):
        vectortrap.trap(job.getvalue(), io.BytesIO(), **options)
