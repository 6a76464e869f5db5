"""`--flatten-annotations` makes the annotations that print part of the artwork, so that they can be trapped."""

import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.judges import mupdf
from support.pages import GROUND, C, Y, form

FLATTEN = {"flatten_annotations": True}
PRINTS, NO_ROTATE = 4, 16


def add_field(shop, content=GROUND, flags=PRINTS):
    appearance = form(shop.pdf, f"{Y} 0 0 10 10 re f", BBox=[0, 0, 10, 10])
    entries = {"Rect": [30, 30, 50, 70], "F": flags, "FT": Name.Tx, "T": "Price", "AP": Dictionary(N=appearance)}
    field = shop.pdf.make_indirect(Dictionary(Type=Name.Annot, Subtype=Name.Widget, **entries))
    link = Dictionary(Type=Name.Annot, Subtype=Name.Link, Rect=[0, 0, 5, 5], Border=[0, 0, 0])
    shop.page(content).Annots = [field, shop.pdf.make_indirect(link)]
    shop.pdf.Root.AcroForm = Dictionary(Fields=[field])


def test_without_it_the_summary_names_the_option(shop):
    add_field(shop)
    assert "--flatten-annotations" in shop.run().untrapped[0].reason


@pytest.mark.parametrize("content", [GROUND, f"{GROUND} q 2 0 0 2 0 0 cm q"], ids=["plain", "unbalanced"])
def test_a_form_field_is_trapped_where_it_stood(shop, content):
    add_field(shop, content)
    assert shop.trap(options=FLATTEN).row(27, 29, 31, 49, 51, 53) == ["C", "CY", "Y", "Y", "CY", "C"]
    assert shop.report.trapped and "untrap does not undo" in shop.report.warnings[0]
    with pikepdf.open(shop.target) as pdf:
        assert [each.Subtype for each in pdf.pages[0].Annots] == ["/Link"] and not len(pdf.Root.AcroForm.Fields)


def test_a_field_that_does_not_print_stays(shop):
    add_field(shop, flags=0)
    assert shop.run(options=FLATTEN).warnings == []
    with pikepdf.open(shop.target) as pdf:
        assert len(pdf.pages[0].Annots) == 2


@pytest.mark.parametrize(
    ("rotate", "box"),
    [(0, (30, 30, 50, 70)), (90, (30, 70, 70, 90)), (180, (10, 70, 30, 110)), (270, (-10, 50, 30, 70))],
)
def test_one_that_stays_upright_on_a_turned_page_is_reported_and_flattened_where_it_prints(shop, rotate, box):
    add_field(shop, f"{C} 0 0 100 100 re f", PRINTS | NO_ROTATE)
    shop.pdf.pages[0].Rotate = rotate
    assert [each.box for each in shop.run().untrapped] == [box]
    shop.run(options=FLATTEN, TrapWidth=0.1)
    supplied, flattened = (mupdf(path, 72)[1]["Yellow"] > 0 for path in (shop.source, shop.target))
    assert supplied.sum() >= 600 and (supplied != flattened).sum() < supplied.sum() / 4
