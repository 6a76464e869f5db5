"""A form that is stepped and repeated prints as if each copy had been trapped by itself."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary, Name
from support.barcodes import drawn
from support.pages import C, K, M, Y, add_page, form, ramp

import vectortrap
from vectortrap.plan import retrying
from vectortrap.plan.tile import trap_tile
from vectortrap.read import copies, outlined_type

STRIPES = " ".join(f"{(M, K)[n % 2]} {4 + 5 * n} 4 2 6 re f" for n in range(6))
LABEL = f"{Y} 0 0 22 40 re f {C} 22 0 18 40 re f {STRIPES} q 8 14 20 8 re W n /Blush sh Q"
LABEL += f" {Y} BT /F 14 Tf 24 26 Td (H) Tj ET"
PLACES = ["1 0 0 1 5 5", "1 0 0 1 45 5", "1 0 0 1 85 5", "-1 0 0 -1 45 85", "0 1 -1 0 85 45", "1 0 0 1 90 50"]
PLACES += ["1 0 0 1 5 95", ".8 0 0 .8 50 95", "1 0 0 1 90 95"]


def label(pdf):
    blush = Dictionary(
        ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[0, 0, 40, 0], Function=ramp([0, 1, 0, 0], [0, 0.5, 0, 0.2])
    )
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    resources = Dictionary(Shading=Dictionary(Blush=blush), Font=Dictionary(F=pdf.make_indirect(font)))
    return form(pdf, LABEL, BBox=[0, 0, 40, 40], Resources=resources)


def placed(places):
    return " ".join(f"q {place} cm /Label Do Q" for place in places)


@pytest.mark.parametrize(
    ("ground", "params"),
    [
        ("", {}),
        (f"{M} 0 0 140 140 re f", {"TrapWidthY": 2}),
        ("", {"AddedPlates": [{"Ink": "White", "Choke": 1}]}),
    ],
    ids=["paper", "ground", "white"],
)
def test_copies_print_as_if_each_were_trapped_alone(shop, monkeypatch, ground, params):
    shop.page(f"{ground} {placed(PLACES)} {M} 100 100 10 30 re f", size=(140, 140), XObject={"Label": label(shop.pdf)})
    shared = shop.trap(scale=6, TrapWidth=1, **params)
    with pikepdf.open(shop.target) as pdf:
        assert "/S0" in pdf.pages[0].Resources.XObject.VTRP0.Resources.XObject
    monkeypatch.setattr(copies, "_SMALLEST", 1000)
    alone = shop.trap(scale=6, TrapWidth=1, **params)
    assert alone.keys() == shared.keys()
    changed = sum((np.abs(alone[ink] - plate) > 0.1).sum() for ink, plate in shop.before(6).items())
    assert sum((np.abs(alone[ink] - shared[ink]) > 0.1).sum() for ink in alone) < 0.01 * changed


def tiles_for(monkeypatch, pdf, path):
    done = []
    monkeypatch.setattr(retrying, "trap_tile", lambda scene, *more: done.append(scene) or trap_tile(scene, *more))
    pdf.save(path)
    report = vectortrap.trap(path, path.with_name("out.pdf"))
    monkeypatch.undo()
    return len(done), report


def test_more_copies_and_more_pages_cost_no_more_tiles(tmp_path, monkeypatch):
    counts = []
    for side, pages in ((3, 1), (7, 1), (7, 4)):
        pdf = pikepdf.new()
        objects = {"Label": label(pdf)}
        places = [f"1 0 0 1 {5 + 40 * x} {5 + 44 * y}" for x in range(side) for y in range(side)]
        for _ in range(pages):
            add_page(pdf, placed(places), size=(320, 320), XObject=objects)
        count, report = tiles_for(monkeypatch, pdf, tmp_path / "job.pdf")
        counts.append(count)
    assert counts[0] == counts[1] == counts[2] < 20
    assert len(set(report.pages.values())) == 1
    vectortrap.trap(tmp_path / "job.pdf", tmp_path / "two.pdf", jobs=2)
    assert (tmp_path / "two.pdf").read_bytes() == (tmp_path / "out.pdf").read_bytes()


def test_every_copy_of_a_barcode_is_listed_and_protected(shop):
    code, _ = drawn(shop.pdf, "EAN13", "rectangles", 0, (60, 20))
    art = form(shop.pdf, f"0 1 1 0 k 0 0 120 40 re f {C} {code}", BBox=[0, 0, 120, 40], Resources=Dictionary())
    shop.page(placed(["1 0 0 1 5 5", "-1 0 0 -1 125 95"]), size=(140, 100), XObject={"Label": art})
    plates = shop.trap(TrapWidth=0.5)
    assert [round(code.box[1]) for code in shop.report.barcodes] == [11, 61]
    assert np.array_equal(plates["C"], shop.before()["C"])


def test_progress_moves_within_a_page(shop):
    shop.page(placed(PLACES), size=(140, 140), XObject={"Label": label(shop.pdf)})
    told = []
    shop.run(options={"page_progress": lambda page, share: told.append((page, share))})
    assert len(told) > 5 and told == sorted(set(told)) and (1, 0) < told[0] < told[-1] < (1, 1)


def outlined_letters(colour):
    """An L, ten times over, with the rounding that a producer leaves in each copy."""
    corners = [(0, 0), (4, 0), (4, 1.5), (1.5, 1.5), (1.5, 7), (0, 7)]
    letters = ([(6 + 7 * (n % 5) + x + n * x / 2e4, 8 + 14 * (n // 5) + y) for x, y in corners] for n in range(10))
    paths = (" ".join(f"{x:.4f} {y} {'l' if at else 'm'}" for at, (x, y) in enumerate(each)) for each in letters)
    return f"{colour} {' f '.join(paths)} f"


def test_outlined_type_in_a_repeated_form_is_trapped_once_and_prints_the_same(shop, monkeypatch):
    art = form(shop.pdf, f"{Y} 0 0 44 40 re f {outlined_letters(C)}", BBox=[0, 0, 44, 40], Resources=Dictionary())
    shop.page(placed(["1 0 0 1 3 3", "1 0 0 1 53 3", "1 0 0 1 3 53"]), XObject={"Label": art})
    shared = shop.trap(TrapWidth=0.3)
    with pikepdf.open(shop.target) as pdf:
        copy = pdf.pages[0].Resources.XObject.VTRP0.Resources.XObject.S0
        assert copy.read_bytes().count(b"/S0 Do") == 9
    monkeypatch.setattr(outlined_type, "_LARGEST", 0)
    alone = shop.trap(TrapWidth=0.3)
    changed = (np.abs(alone["Y"] - shop.before()["Y"]) > 0.1).sum()
    assert (np.abs(alone["Y"] - shared["Y"]) > 0.1).sum() < 0.02 * changed
