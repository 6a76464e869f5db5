"""A keyline is no damage, but the same change is in any other place, width or ink, and without the key."""

import io
import json

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.pages import WHITE, K, add_page, ramp, separation, spot

import psparams
import vectortrap

#: Its densest ink is cyan. The stem is a small reverse for traps of 0.5 pt, and the square is not.
BLUE = "1 .3 0 0 k"
ARTWORK = f"{BLUE} 0 0 30 30 re f {WHITE} 4 2 .6 26 re 16 2 6 26 re f 0 0 0 .5 k 28 0 2 2 re f"
NARROW = {"TrapWidth": 0.5, "BlackWidth": 1}
KEYLINE = NARROW | {"ReverseKeyline": 0.5, "KeylineInk": "Black"}
BESIDE_STEM, BESIDE_SQUARE = 4.6, 22


def keyline_at(x, y, ink="Black", tint=0.7):
    box = (x, y - 1, x + 0.5, y + 1)
    return [(box, "Cyan", 0, True), (box, "Magenta", 0, True), (box, ink, tint, False)]


def saved(content, **resources):
    add_page(pdf := pikepdf.new(), content, size=(60, 30), **resources)
    pdf.save(data := io.BytesIO())
    return data.getvalue()


def grounds_with_keylines(job, params, **options):
    report = vectortrap.trap(job, io.BytesIO(), params, verify=True, **options)
    assert report.verified and not report.unjudged
    return {pair.into for pair in report.pairs if pair.kind == "keyline"}


def test_a_keyline_in_the_grounds_own_ink_is_no_damage():
    content = f".6 .3 0 0 k 0 0 10 30 re f .9 .3 1 .2 k 10 0 10 30 re f {K} 20 0 5 30 re f {WHITE} 5 5 .6 20 re f"
    content += f" {spot('White')} 15 5 .6 20 re f"
    params = NARROW | {"ReverseKeyline": 1.2, "LeastVisible": True}  # black is a line plate
    assert grounds_with_keylines(saved(content), params, write_as="trapnet") == {"C60 M30", "C90 M30 Y100 K20"}


def test_nor_is_one_in_a_stated_ink_round_a_knob_bold_live_text_or_in_a_gradient():
    name = "Bleu (nuit) \\ é<&>"
    fade = Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[40, 0, 60, 0])
    fade.Function = ramp([1, 0.8, 0, 0], [0.3, 0.1, 0, 0])
    bold = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name("/Helvetica-Bold"))
    content = f"/Fade sh {BLUE} 0 0 20 15 re f 1 .5 0 0 k 0 15 30 15 re f .6 .5 .5 .9 k 32 0 6 30 re f"
    content += " /Odd cs .5 scn 25 0 3 3 re f"
    content += f" {WHITE} 2 22 24 .4 re 24 21 2.4 2.4 re 35 5 .6 9 re 43 5 m 43.6 5 l 57 25 l 56.4 25 l f"
    content += " BT /Bold 10 Tf 2 4 Td (HIMH) Tj ET"
    odd = separation(name, [1, 0.8, 0, 0.4])
    job = saved(content, Shading={"Fade": fade}, Font={"Bold": bold}, ColorSpace={"Odd": odd})
    assert len(grounds_with_keylines(job, KEYLINE | {"KeylineInk": name})) >= 3


def test_only_a_keyline_such_as_was_asked_for_passes(judged):
    wrong = {
        "round a large reverse": keyline_at(BESIDE_SQUARE, 4),
        "too wide": keyline_at(BESIDE_STEM + 1, 8),
        "another ink": keyline_at(BESIDE_STEM, 12, "Yellow", 1),
        "too dark": keyline_at(BESIDE_STEM, 16, tint=1),
        "too light": keyline_at(BESIDE_STEM, 20, tint=0.1),
        "in the reverse": [((4, 22.5, 4.6, 24.5), "Black", 0.7, False)],
    }
    assert judged(ARTWORK, KEYLINE, wrong | {"right": keyline_at(BESIDE_STEM, 27)})[1] == set(wrong)


def test_each_zone_allows_its_own_keylines_and_only_in_built_colours(judged):
    zones = [
        {"TrapZone": "0 0 30 30 re", **NARROW},
        {"TrapZone": "0 0 30 14 re", **KEYLINE},
        {"TrapZone": "0 23 30 7 re", **NARROW, "ReverseKeyline": 0.5},
    ]
    setup = psparams.validate(json.dumps({"Zones": zones})).setup
    content = f"{ARTWORK} 1 0 0 0 k 7 2 8 8 re f {WHITE} 11 3 .6 6 re f"
    wrong = {
        "in a ground of one ink": keyline_at(11.6, 6, tint=0.6),
        "without the key": keyline_at(BESIDE_STEM, 18),
        "an ink that the ground lacks": keyline_at(BESIDE_STEM, 26),
    }
    assert judged(content, setup, wrong)[1] == set(wrong)


@pytest.mark.parametrize(("trap_width", "idle"), [(0.5, ["Yellow"]), (0.2, ["Yellow", "Black"])])
def test_a_plate_that_only_the_keylines_print_is_not_called_idle(trap_width, idle):
    job = saved(f"{BLUE} 0 0 30 30 re f {WHITE} 4 2 .6 26 re f")
    assert vectortrap.trap(job, io.BytesIO(), KEYLINE | {"TrapWidth": trap_width}).idle_inks == idle
