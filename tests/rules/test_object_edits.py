import json
import random

import numpy as np
import pytest
from pikepdf import Dictionary
from support.pages import WHITE, C, K, M, Y, form, group, picture
from support.plates import Plates
from support.promises import harm_in, trial
from support.random_pages import as_pdf, random_page

import psparams
import vectortrap
from vectortrap.editor.inspecting.objects import PickedObject
from vectortrap.ink.rgb import Press
from vectortrap.read.library import Library
from vectortrap.read.page import read_page

GROUND = f"{C} 0 0 100 100 re f"
SQUARES = f"{GROUND} {Y} 10 40 30 30 re f 60 40 30 30 re f"
#: Just outside and inside the left side of each square.
ACROSS = (9, 11, 59, 61)
VERIFIED = {"verify": True}


def edit(treatment, box="10 40 40 70", **more):
    return {"Page": 1, "Box": box, "Color": {"Yellow": 1}, "Treatment": treatment} | more


def plates(shop, content, *edits, **params):
    report = shop.run(content, options=VERIFIED, ObjectEdits=list(edits), **params)
    assert report.verified
    return Plates(shop.target)


@pytest.mark.parametrize(
    ("treatment", "left_square", "middle"),
    [
        ("Spread", ["CY", "Y"], "Y"),
        ("Choke", ["C", "CY"], "Y"),
        ("Untrapped", ["C", "Y"], "Y"),
        ("Overprint", ["C", "CY"], "CY"),
    ],
)
def test_an_edit_is_for_its_own_object_and_passes_verifying(shop, treatment, left_square, middle):
    after = plates(shop, SQUARES, edit(treatment))
    assert (after.row(*ACROSS), after.inks(25), after.inks(75)) == ([*left_square, "CY", "Y"], middle, "Y")
    assert shop.report.warnings == []


def test_overprint_shows_what_was_hidden_on_a_turned_page_with_transparency(shop):
    page = shop.page(f"{M} 15 45 10 10 re f {Y} 10 40 30 30 re f /Half gs {K} 80 80 9 9 re f")
    page.Rotate, page.Group = 90, group()
    after = plates(shop, None, edit("Overprint"))
    assert (after.inks(50, 80), after.inks(65, 65)) == ("MY", "Y")


def test_overprint_does_not_repaint_a_picture_that_lies_over_the_object(shop):
    photo = picture(shop.pdf, [0, 255, 0, 0, 0, 20, 0, 0] * 20, width=40)
    shop.page(f"{SQUARES} /Overprint gs 7 0 0 20 15 45 cm /Photo Do", XObject={"Photo": photo})
    after, inside = plates(shop, None, edit("Overprint")), np.s_[480:620, 175:195]
    assert np.array_equal(after["M"][inside], shop.before()["M"][inside]) and after.inks(32) == "CY"


def test_no_edit_puts_ink_on_paper_or_makes_white_vanish(shop):
    content = f"{Y} 10 40 30 30 re f {C} 50 0 50 100 re f {WHITE} 60 40 30 30 re f"
    after = plates(shop, content, edit("Spread"), edit("Overprint", "60 40 90 70", Color={}))
    assert after.row(9, 75) == ["", ""]
    assert "white that overprints would vanish" in shop.report.warnings[0]


def test_text_a_picture_a_pattern_and_one_copy_of_a_form_can_be_edited(shop):
    cell = shop.pdf.make_stream(f"{Y} 0 0 1 1 re f".encode(), PatternType=1, PaintType=1, TilingType=2)
    cell.BBox, cell.XStep, cell.YStep, cell.Resources = [0, 0, 1, 1], 2, 2, Dictionary()
    stamp = form(shop.pdf, f"{Y} 2 2 26 26 re f" + " q Q" * 10, BBox=[0, 0, 31, 31], Resources={})
    content = (
        f"{GROUND} /Stamp Do q 1 0 0 1 50 0 cm /Stamp Do Q q 20 0 0 20 70 70 cm /Photo Do Q "
        f"q /Pattern cs /Dots scn 0 35 100 20 re f Q {Y} BT /Helvetica 40 Tf 5 62 Td (I) Tj 30 0 Td (I) Tj ET"
    )
    shop.page(content, XObject={"Stamp": stamp, "Photo": picture(shop.pdf, [0, 255, 0, 0])}, Pattern={"Dots": cell})
    pattern = {"Page": 1, "Box": "0 35 100 55", "Treatment": "Untrapped"}
    edits = (
        edit("Untrapped", "2 2 28 28"),
        edit("Choke", "70 70 90 90", Color="Image"),
        edit("Untrapped", "0 60 20 99", Text=True),
    )
    after = plates(shop, None, pattern, *edits)
    assert shop.report.warnings == []
    assert after.row(1, 51, y=15) + after.row(69, 71, y=80) + after.row(19.5, y=44.5) == ["C", "CY", "C", "CM", "C"]
    assert after.row(8, 38, y=75) == ["C", "CY"]


@pytest.mark.parametrize(
    ("squares", "trapped"),
    [("12 45 30 30 re f", False), ("10 40 31 30 re f", False), ("13 40 30 30 re f 60 40 30 30 re f", True)],
    ids=["moved", "reshaped", "two could be meant"],
)
def test_an_edit_finds_its_object_in_a_corrected_file_or_warns(shop, squares, trapped):
    shop.run(f"{GROUND} {Y} {squares}", ObjectEdits=[edit("Untrapped")])
    assert (shop.report.traps > 0, any("matches no object" in each for each in shop.report.warnings)) == (trapped,) * 2


def test_an_object_overrides_its_pair_and_gives_way_to_a_stretch_that_ends_where_it_was_drawn(shop):
    pair = {"First": {"Yellow": 1}, "Second": {"Cyan": 1}}
    stretch = pair | {"Page": 1, "Edge": "10 47 m 10 53 l", "Stretch": True, "Spread": "First", "Enabled": True}
    after = plates(shop, SQUARES, edit("Choke"), ColorPairs=[stretch, pair | {"Enabled": False}])
    assert [after.row(9, 11, y=y) for y in (46.4, 47.4, 52.6, 53.6)] == [
        ["C", "CY"],
        ["CY", "Y"],
        ["CY", "Y"],
        ["C", "CY"],
    ]
    assert after.row(59, 61) == ["C", "Y"]


@pytest.mark.parametrize("kind", ["ps", "json", "jdf"])
def test_every_format_keeps_the_edits(kind):
    edits = [edit("Spread", Text=True), edit("Choke", "-1.5 0 2 3", Color="Image")]
    again = psparams.validate(psparams.dumps(psparams.Setup().with_values({"ObjectEdits": edits}), kind))
    assert (again.setup.params.as_dict()["ObjectEdits"], again.diagnostics) == (edits, ())


@pytest.mark.parametrize(
    "wrong", [{"Box": "1 2 3"}, {"Page": 1.5}, {"Treatment": "Grow"}, {"Box": None}, {"Page": None}]
)
def test_a_wrong_edit_is_an_error(wrong):
    assert not psparams.validate(json.dumps({"ObjectEdits": [edit("Spread") | wrong]})).valid


def random_edits(pages, treatments):
    """For about half of the objects on each page."""
    library, chance = Library(as_pdf(pages), Press(), vectortrap.Limits()), random.Random(1)
    for number, page in enumerate(library.pdf.pages, 1):
        for mark in read_page(library, page.obj).marks:
            if mark.part_of is None and chance.random() < 0.5:
                yield PickedObject((), (mark,)).stated(number) | {"Treatment": chance.choice(treatments)}


def test_edits_of_random_objects_keep_the_promise(tmp_path):
    pages = [random_page(seed) for seed in range(880_000, 880_008)]
    edits = list(random_edits(pages, ["Spread", "Choke", "Untrapped"]))
    report, verdicts = trial(pages, tmp_path, {"ObjectEdits": edits})
    assert len(edits) > 10 and report.traps and not any("matches no object" in each for each in report.warnings)
    assert harm_in(verdicts) == {}
