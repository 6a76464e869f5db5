"""Opaque inks, underprints and finishing, on the plates."""

import numpy as np
import pytest
from pikepdf import Dictionary, Name
from support.pages import ACROSS, SPREAD, WHITE, C, K, M, Y, pair, picture, separation, spot
from support.plates import Plates

RICH_BLACK, BOX = ".6 .4 .4 1 k", "10 10 80 80 re f"
FLOOD = f"/Overprint gs {spot('White')} 0 0 100 100 re f"


def details(order="", **types):
    inks = " ".join(f"/{ink} << /ColorantType /{kind} >>" for ink, kind in types.items())
    names = " ".join(f"/{ink}" for ink in order.split())
    return f"<< /TrappingDetails << /TrappingOrder [{names}] /ColorantDetails << {inks} >> >> >> setpagedevice"


@pytest.mark.parametrize(
    "setup", ["", details(White="Opaque"), details("White Cyan Magenta Yellow Black", White="Opaque")]
)
def test_colours_on_a_white_trap_as_on_paper(shop, setup):
    plates = shop.trap(f"{Y} 10 50 40 40 re f {C} 50 50 40 40 re f {RICH_BLACK} 10 10 40 30 re f {FLOOD}", setup)
    assert plates.row(*ACROSS, y=70) == [f"{inks}White" for inks in SPREAD]
    assert plates.row(45, 47, 51, y=25) == ["CMYKWhite", "KWhite", "White"]
    assert plates["White"].min() == 1


def test_an_opaque_ink_covers_only_those_before_it(shop):
    art = f"{pair(Y, C)} /Overprint gs {spot('Silver')} 0 50 100 50 re f"
    plates = shop.trap(art, details("Yellow Cyan Silver", Silver="Opaque"))
    assert (plates.inks(51, 70), plates.inks(51, 30)) == ("CSilver", "CY")
    assert shop.trap(setup=details("Silver Yellow Cyan", Silver="Opaque")).inks(51, 70) == "CYSilver"


@pytest.mark.parametrize(
    ("order", "expected"), [("Magenta Silver", ["MSilver", "M"]), ("Silver Magenta", ["Silver", "MSilver"])]
)
def test_an_opaque_ink_hides_a_trap_only_of_earlier_inks(shop, order, expected):
    assert shop.trap(pair(spot("Silver"), M), details(order, Silver="Opaque")).row(49, 51) == expected


def test_inks_under_an_opaque_one_are_choked_and_it_keeps_its_outline(shop):
    plates = shop.trap(
        f"{Y} 50 0 50 100 re f {K} 10 10 40 80 re f /Overprint gs {spot('Silver')} 10 10 40 80 re f",
        details(Silver="Opaque"),
    )
    assert plates.row(9.5, 11, 13, 47, 49, 51) == ["", "Silver", "KSilver", "KSilver", "YSilver", "Y"]
    assert np.array_equal(plates["Silver"], shop.before()["Silver"])


def test_an_underprint_is_choked_at_bare_stock_only(shop):
    plates = shop.trap(f"{spot('White')} {BOX} /Overprint gs {Y} 10 10 40 80 re f {C} 50 10 30 80 re f")
    assert plates.row(9.5, 11, 13, 51, 79, 89.5) == ["", "Y", "YWhite", "CYWhite", "CWhite", "White"]
    assert [(ink.type, ink.note) for ink in shop.report.inks[4:]] == [("Underprint", "a white, by its name")]
    assert shop.trap(Keepaway="Off").inks(11) == "YWhite"


def test_an_underprint_is_choked_under_an_image_and_stays_under_a_thin_line(shop):
    photo = picture(shop.pdf, [255, 0, 0, 0, 40, 0, 0, 0, 0, 200, 0, 0], width=3)
    art = f"q 60 0 0 80 10 10 cm /Photo Do Q {M} 80 10 2 80 re f"
    art += f" /Overprint gs {spot('White')} 10 10 60 80 re 80 10 2 80 re f"
    shop.page(art, XObject={"Photo": photo})
    after, before = shop.trap(), shop.before()
    assert after.row(11, 13, 69, 80.3, 81) == ["C", "CWhite", "M", "M", "MWhite"]
    assert after["White"][882:898, 105:695].max() == 0
    assert all(np.array_equal(after[ink], before[ink]) for ink in "CMYK")


def test_a_choke_runs_straight_on_under_several_colours_and_a_keyline(shop):
    art = f"{Y} {BOX} {C} 10 10 m 30 10 l 90 70 l 90 90 l f {K} 10 10 1.5 80 re f"
    white = shop.trap(f"{art} /Overprint gs {spot('White')} {BOX}")["White"]
    assert (white[100:113, 130:900].max(), white[121:125, 130:870].min(), white[500, 100:114].max()) == (0, 1, 0)


def test_an_underprint_that_shows_alone_spreads_under_its_neighbour(shop):
    assert shop.trap(pair(spot("White"), Y)).row(*ACROSS) == ["White", "YWhite", "YWhite", "Y"]


@pytest.mark.parametrize("how", ["/Overprint gs", "/Multiply gs", ""])
def test_a_finishing_plate_never_changes_and_changes_nothing(shop, how):
    art = (
        f"{RICH_BLACK} 10 60 80 30 re f {Y} 10 10 40 40 re f {C} 50 10 40 40 re f {how} {spot('Foil')} 20 65 20 20 re f"
    )
    after = shop.trap(f"{art} /CutContour CS 1 SCN .25 w 70 0 m 70 100 l S", Keepaway="All")
    before = shop.before()
    assert all(np.array_equal(after[ink], before[ink]) for ink in ("Foil", "CutContour"))
    assert after.row(19, 69, 71, y=75) == ["CMYK"] * 3
    assert after.inks(51, 30) == "CY"
    assert len([warning for warning in shop.report.warnings if "cuts the artwork" in warning]) == (0 if how else 2)


def test_a_stated_type_wins_over_the_name(shop):
    assert shop.trap(pair(spot("Foil"), C), details(Foil="Normal")).inks(51) == "CFoil"


def step(shop, group):
    metadata = Dictionary(GTS_ProcStepsGroup=Name(f"/{group}"))
    return shop.pdf.make_indirect(Dictionary(Type=Name.OCG, Name=group, GTS_Metadata=metadata))


def test_a_processing_step_makes_an_ink_finishing_on_every_page_but_a_legend_does_not(shop):
    layers = {"Cut": step(shop, "Structural"), "Legend": step(shop, "Legend")}
    shop.pdf.Root.OCProperties = Dictionary(OCGs=list(layers.values()), D=Dictionary())
    shop.page(f"{pair(spot('Lemon'), C)} /Overprint gs {spot('Navy')} 0 0 100 30 re f")
    swatches = f"/OC /Cut BDC {spot('Navy')} 0 0 5 5 re f EMC /OC /Legend BDC {spot('Lemon')} 9 0 5 5 re f EMC"
    shop.page(swatches, Properties=layers)
    assert shop.trap().inks(51, 20) == "CLemonNavy"
    assert {ink.name: ink.type for ink in shop.report.inks[4:]} == {"Lemon": "Normal", "Navy": "Transparent"}


@pytest.mark.parametrize("options", [{}, {"pages": "2"}, {"jobs": 2}])
def test_an_ink_that_is_defined_twice_is_what_the_first_definition_says(shop, options):
    for name, look in (("Z", [1, 0, 1, 0.5]), ("A", [0.4, 0, 0.5, 0])):
        shop.page(pair(spot(name), M), ColorSpace={name: separation("House", look)})
    [warning] = shop.run(options=options).warnings
    assert warning.startswith("page 2: House is defined twice")
    assert Plates(shop.target, page=2).row(49, 51) == ["MHouse", "M"]


def test_paper_in_a_white_is_no_edge_of_the_colours(shop):
    plates = shop.trap(f"{pair(Y, C)} {WHITE} 20 20 10 10 re f {FLOOD}")
    assert plates.row(19, 21, y=25) == ["YWhite", "White"]


def test_live_text_under_a_white_that_is_drawn_over_it(shop):
    plates = shop.trap(f"{C} 0 0 100 100 re f {Y} BT /Helvetica 70 Tf 40 24 Td (I) Tj ET {FLOOD}")
    assert (plates.row(44, 46, 50), plates["White"].min(), shop.report.untrapped) == (
        ["CWhite", "CYWhite", "YWhite"],
        1,
        [],
    )
