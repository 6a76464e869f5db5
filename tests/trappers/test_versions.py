"""Layers: what is hidden gets no traps, and each version of a job gets its own."""

import numpy as np
import pikepdf
import pytest
import shapely
from pikepdf import Array, Dictionary, Name
from support.judges import ghostscript, mupdf
from support.pages import C, K, M, Y, form, picture
from support.plates import Plates, viewed
from support.random_pages import as_pdf

import vectortrap
from vectortrap.ink.inks import PROCESS

#: The cyan and magenta of the ground meet at x = 50, and each language covers part of that edge.
GROUND = f"{C} 0 0 50 100 re f {M} 50 0 50 100 re f"
LANGUAGES = f"{GROUND} {Y} /OC /English BDC 30 10 40 20 re f EMC /OC /French BDC 30 20 40 30 re f EMC"


def layers(pdf, *names):
    made = {name: pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in names}
    pdf.Root.OCProperties = Dictionary(OCGs=list(made.values()), D=Dictionary())
    return made


def switched(path, *off):
    """A copy in which just these layers are off."""
    with pikepdf.open(path) as pdf:
        pdf.Root.OCProperties.D = Dictionary(OFF=[each for each in pdf.Root.OCProperties.OCGs if each.Name in off])
        pdf.save(copy := path.with_stem(f"{path.stem}-without-{'-'.join(off)}"))
    return copy


@pytest.mark.parametrize("how", ["configurations", "radio buttons"])
def test_each_language_has_its_own_traps(shop, how):
    made = layers(shop.pdf, "English", "French")
    shop.pdf.Root.OCProperties.D.OFF = [made["French"]]
    if how == "configurations":
        shop.pdf.Root.OCProperties.Configs = [Dictionary(Name="French", OFF=[made["English"]])]
    else:
        shop.pdf.Root.OCProperties.D.RBGroups = [list(made.values())]
    shop.page(LANGUAGES, Properties=made)
    assert shop.run().trapped
    english, french = (Plates(switched(shop.target, off), 5) for off in ("French", "English"))
    assert [english.inks(*at) for at in ((29, 15), (29, 40), (51, 25), (51, 40), (51, 80))] == [
        "CY",
        "C",
        "Y",
        "CM",
        "CM",
    ]
    assert [french.inks(*at) for at in ((29, 15), (29, 40), (51, 15), (51, 40), (51, 80))] == [
        "C",
        "CY",
        "CM",
        "Y",
        "CM",
    ]
    assert max(english.gaps(3), french.gaps(3)) < 0.01 * shop.before(5).gaps(3)


@pytest.mark.parametrize("step", [30, 7.3])
def test_the_traps_of_a_hidden_version_add_no_plate(shop, step):
    lemon = {"space": "Lemon", "tints": [1]}
    patterned = {"shape": {"box": [10, 10, 20, 20]}, "pattern": {"step": step, "ground": lemon}, "layer": "French"}
    ground = {"shape": {"box": [2, 2, 44, 44]}, "space": "CMYK", "tints": [0, 1, 0, 0]}
    as_pdf([{"items": [ground, patterned | {"space": "Gray", "tints": [0]}]}]).save(shop.source)
    vectortrap.trap(shop.source, shop.target, {"TrapWidth": 1})
    assert ghostscript(shop.target)[1].keys() == ghostscript(shop.source)[1].keys() == set(PROCESS)
    french = ghostscript(switched(shop.target, "English"), 72 * 4)[1]
    assert [french[ink][28 * 4, 38] for ink in ("Lemon", "Magenta")] == [255, 255]


def test_a_version_that_only_lacks_a_layer(shop):
    made = layers(shop.pdf, "Sticker")
    shop.pdf.Root.OCProperties.Configs = [Dictionary(Name="Plain", BaseState=Name.OFF)]
    shop.page(f"{GROUND} {Y} /OC /Sticker BDC 30 30 40 40 re f EMC", Properties=made)
    shop.run()
    assert Plates(shop.target, 5).row(29, 51) == ["CY", "Y"]
    assert Plates(switched(shop.target, "Sticker"), 5).row(29, 51) == ["C", "CM"]
    for viewer in ("poppler", "pdfium"):
        assert np.array_equal(
            viewed(shop.target, viewer=viewer)[200, 204], viewed(shop.source, viewer=viewer)[200, 204]
        )
    shapes = vectortrap.page_traps(shop.source, params={"TrapWidth": 2}).traps
    assert not any(shape.geometry.intersects(shapely.Point(50.5, 50)) for shape in shapes)


def test_switching_the_traps_off_hides_those_of_every_version(shop):
    made = layers(shop.pdf, "English", "French")
    shop.pdf.Root.OCProperties.Configs = [Dictionary(OFF=[layer]) for layer in made.values()]
    words = "BT /Helvetica 30 Tf 5 60 Td (I) Tj ET"
    shop.page(f"{LANGUAGES} {words} 1 0 0 1 k 20 15 15 20 re f", Properties=made)
    assert shop.run().traps
    plates, before = Plates(switched(shop.target, "Traps"), 5), shop.before(5)
    assert all(np.array_equal(plates[ink], before[ink]) for ink in before)


@pytest.mark.parametrize("applied", [True, False])
def test_a_layer_that_some_rips_print_and_others_do_not(shop, applied):
    made = layers(shop.pdf, "Guides")
    made["Guides"].Usage = Dictionary(Print=Dictionary(PrintState=Name.OFF))
    if applied:
        usage = Dictionary(Event=Name.Print, Category=[Name.Print], OCGs=[made["Guides"]])
        shop.pdf.Root.OCProperties.D.AS = [usage]
    shop.page(f"{GROUND} {Y} /OC /Guides BDC 30 30 40 40 re f EMC", Properties=made)
    shop.run()
    assert any(pair.colour == "Y100" for pair in shop.report.pairs) != applied
    printed, left_out = ["CY", "Y"], ["C", "CM"]
    assert Plates(switched(shop.target), 5).row(29, 51) == printed
    assert Plates(switched(shop.target, "Guides"), 5).row(29, 51) == left_out
    # Ghostscript 10.08 heeds PrintState for the layer but not for "this layer is off", so it prints neither's traps.
    assert Plates(shop.target, 5).row(29, 51) in (printed, left_out, ["C", "M"])


@pytest.mark.parametrize("how", ["off", "PrintState with no AS", "membership", "expression", "form"])
def test_what_is_hidden_gets_no_traps(shop, how):
    draft = layers(shop.pdf, "Draft")["Draft"]
    shop.pdf.Root.OCProperties.D.OFF = [draft]
    if how == "PrintState with no AS":
        draft.Usage = Dictionary(Print=Dictionary(PrintState=Name.ON))
    switch = {
        "membership": Dictionary(Type=Name.OCMD, OCGs=[draft]),
        "expression": Dictionary(Type=Name.OCMD, VE=Array([Name.Not, [Name.Not, draft]])),
    }.get(how, draft)
    art = f"{Y} 30 30 20 20 re f"
    content = "/Art Do" if how == "form" else f"/OC /Draft BDC {art} EMC"
    shop.page(
        f"{C} 0 0 100 100 re f {content} {K} 70 70 9 9 re f",
        Properties={"Draft": switch},
        XObject={"Art": form(shop.pdf, art, OC=draft)},
    )
    assert [(pair.colour, pair.into) for pair in shop.run(options={"verify": True}).pairs] == [("C100", "K100")]


def plates_of(path):
    return mupdf(path, 144)[1]  # Ghostscript 10.00 ignores the condition that a layer is off


def changed_between(first, second):
    """Give the pixels that differ on any plate, with row 0 at the foot of the page."""
    return np.any([first[ink] != second[ink] for ink in first], axis=0)[::-1]


@pytest.mark.parametrize("how", ["marked content", "form", "image"])
@pytest.mark.parametrize("was_off", [False, True])
def test_traps_print_only_while_the_layers_near_them_are_as_they_were(shop, how, was_off):
    promo = layers(shop.pdf, "Promo")["Promo"]
    shop.pdf.Root.OCProperties.D.OFF = [promo] * was_off
    square = f"{Y} 40 10 20 20 re f"
    art = {"marked content": f"/OC /Promo BDC {square} EMC", "form": "/Form Do"}
    art["image"] = "20 0 0 20 40 10 cm /Image Do"
    placed = {"Form": form(shop.pdf, square, OC=promo, BBox=[40, 10, 60, 30])}
    placed["Image"] = picture(shop.pdf, [0, 0, 255, 0], OC=promo)
    shop.page(f"{GROUND} {art[how]}", Properties={"Promo": promo}, XObject=placed)
    shop.run()
    as_made = changed_between(plates_of(shop.source), plates_of(shop.target))
    assert as_made[16, 101] and as_made[:70, 70:90].any() != was_off
    others = [] if was_off else ["Promo"]
    after_switching = changed_between(*(plates_of(switched(path, *others)) for path in (shop.source, shop.target)))
    assert not after_switching[14:66].any()
    assert np.array_equal(after_switching[90:], as_made[90:]) and as_made[90:, 101].all()


@pytest.mark.parametrize("line", ["/Overprint gs /CutContour CS 1 SCN 49 5 m 49 95 l S", "0 0 0 1 K 5 5 90 90 re S"])
def test_switching_off_a_die_line_or_a_frame_leaves_the_other_traps(shop, line):
    shop.page(f"{GROUND} /OC /Die BDC {line} EMC", Properties=layers(shop.pdf, "Die"))
    shop.run()
    assert Plates(switched(shop.target, "Die"), 5).inks(51, 50) == "CM"


def languages_in_black(shop, tint):
    made = layers(shop.pdf, "English", "French")
    shop.pdf.Root.OCProperties.D.OFF = [made["French"]]
    shop.pdf.Root.OCProperties.D.RBGroups = [list(made.values())]
    words = "/OC /English BDC 20 30 25 30 re f EMC /OC /French BDC 40 20 25 30 re f EMC"
    ground = f"0 .2 1 .2 k 10 40 40 40 re f {C} 50 40 40 40 re f"
    shop.page(f"{ground} /Overprint gs 0 0 0 {tint} k {words}", Properties=made)
    report = shop.run(BlackColorLimit=0.88)
    return report, *(Plates(switched(shop.target, off), 5) for off in ("French", "English"))


def test_versions_that_only_overprint_black_keep_the_same_colour_plates(shop):
    report, english, french = languages_in_black(shop, 1)
    assert all(np.array_equal(english[ink], french[ink]) for ink in "CMY")
    assert english.at(51, 45) == {"C": 1, "M": 0.2, "Y": 1, "K": 0.2}
    assert french.at(51, 45) == {"C": 1, "M": 0.2, "Y": 1, "K": 1}
    assert any("differs only on Black, so the other plates are kept the same" in each for each in report.warnings)


def test_a_colour_that_knocks_out_of_a_version_is_trapped_to_it(shop):
    made = layers(shop.pdf, "English", "French")
    shop.pdf.Root.OCProperties.D.OFF = [made["French"]]
    shop.pdf.Root.OCProperties.D.RBGroups = [list(made.values())]
    bar = "q /Overprint gs 0 0 0 1 k /OC /English BDC 20 40 40 20 re f EMC Q"
    shop.page(f"{bar} {C} 50 30 30 40 re f", Properties=made)
    report = shop.run()
    assert Plates(shop.target, 5).inks(49, 50) == "CK"
    assert any("their traps may differ on Cyan" in each for each in report.warnings)


def test_versions_that_cannot_share_their_plates_name_those_that_differ(shop):
    report, english, french = languages_in_black(shop, 0.9)
    assert not np.array_equal(english["Y"], french["Y"])
    assert any("differs only on Black, but their traps may differ on" in each for each in report.warnings)
