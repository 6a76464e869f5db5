"""Content that the fuzzer has tripped over, and the fuzzer's own harness."""

import random

import pytest
from support import fuzzing
from support.fonts import font_of_kind
from support.pages import ACROSS, SPREAD, C, M, Y, pair

import vectortrap
from vectortrap.pdf.objects import name_text, table_bytes

VAST = f"1{'0' * 200}."
STENCIL = "BI /W 8 /H 2 /IM true /F {} ID {}> EI"


def test_the_fuzzer_finds_nothing_near_its_seeds():
    chance = random.Random(0)
    for seed in fuzzing.seeds()[1::4]:
        fuzzing.run(seed + chance.randbytes(2))  # it asserts that nothing fails


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("9 0 0 9 12 12 cm BI /W 2 /H /BPC 8 /CS /G /F /AHx ID 00ff> EI", "its dictionary is damaged"),
        (f"{VAST} 0 0 9 12 12 cm {STENCIL.format('/AHx', '0f0f')}", "at an absurd size"),
        ("/Pattern cs /Far scn 12 12 9 9 re f", "reaches too far from the page"),
    ],
)
def test_an_absurd_object_is_reported_and_costs_only_its_own_place(shop, content, reason):
    entries = {"PatternType": 1, "PaintType": 1, "BBox": [0, 0, 4, 4], "XStep": 4, "YStep": 4}
    cell = shop.pdf.make_stream(f"{M} 0 0 2 4 re f".encode(), Matrix=[1, 0, 0, 1, 10**8, 0], **entries)
    shop.page(f"{pair(Y, C)} {M} {content}", Pattern={"Far": cell})
    report = shop.run()
    assert report.traps and report.untrapped
    assert all(reason in left.reason and left.box[3] < 30 for left in report.untrapped)


def test_a_number_in_the_place_of_a_name_or_a_table_is_no_count_of_bytes():
    assert name_text(2**40) == str(2**40)
    with pytest.raises(ValueError, match="neither a stream nor a string"):
        table_bytes(2**40, vectortrap.Limits())


def test_a_glyph_at_infinity_leaves_the_rest_of_its_clip_whole(shop):
    text = f"BT /Ell 40 Tf 7 Tr 20 30 Td (L) Tj 0 {'9' * 320}. Td (L) Tj ET"
    shop.page(f"{Y} 0 0 100 100 re f {text} {C} 0 0 100 100 re f", Font={"Ell": font_of_kind(shop.pdf, "TrueType")[0]})
    report = shop.run()
    assert report.traps and not report.untrapped


def test_a_cap_or_a_join_that_does_not_exist_fails_nothing(shop):
    plates = shop.trap(f"{pair(Y, C)} {M.upper()} {VAST} J {VAST} j 20 20 m 30 20 l 30 30 l S")
    assert plates.row(*ACROSS) == SPREAD and not shop.report.untrapped


def test_preflight_checks_the_rest_of_a_page_whose_stencil_cannot_be_decoded(shop):
    stencil = STENCIL.format("[/AHx /LZW]", "ffffffff")
    shop.page(f"1 1 0 0 k 10 60 80 0.1 re f 20 0 0 20 9 9 cm {stencil}")
    shop.pdf.save(shop.source)
    result = vectortrap.preflight(shop.source)
    assert any("cannot be decoded" in warning for warning in result.warnings)
    assert not any("could not be processed" in warning for warning in result.warnings)
