"""Kinds of artwork on which a trap is easily wrong."""

import numpy as np
import pytest
from pikepdf import Dictionary, Name
from support.pages import ACROSS, GROUND, SPREAD, C, K, M, Y, form, group, pair, picture
from support.plates import Plates
from support.promises import harm_in, trial
from support.random_pages import flat

FOR_GHOSTSCRIPT = {"rip": "ghostscript-10.00"}
CLEAR = {"Clear": Dictionary(ca=0)}


def test_needles_covered_letters_and_traces_of_hue_spread_nothing(tmp_path):
    wedge = {"box": [2, 5.63, 35, 15.01], "figure": "triangle"}
    cells = {"step": 30, "ground": {"space": "CMYK", "tints": [0, 0, 1, 0]}}
    to_white = {"space": "CMYK", "to": [[1, 0, 0, 0], [0.63, 0, 0, 0], [0, 0, 0, 0]], "type": 3, "fills": True}
    pages = [
        [flat(None, [1, 1, 0, 0], shape=wedge, pattern=cells)],
        [flat([5.78, 0.59, 32, 25.41], [0, 1, 0, 0], text="Helvetica"), flat([6.78, 0.4, 31, 35], [1, 0, 1, 1])],
        [
            flat([2, 2, 44, 44], [0, 0, 1, 0]),
            flat([19.78, 1.23, 18.18, 24.63], [1, 0, 1, 0], mode="Hue", shading=to_white),
        ],
    ]
    report, verdicts = trial([{"items": items} for items in pages], tmp_path)
    assert not harm_in(verdicts) and all(report.pages.values())


def test_for_ghostscript_text_patterns_and_outlines_that_knock_out_in_doubt_are_left_alone(tmp_path):
    ground, dark = flat([2, 2, 44, 44], [0, 0, 0.8, 0]), flat([14, 14, 28, 26], [1, 1, 0, 0])
    mask = {"space": "Gray", "items": [{"shape": {"box": [8, 18, 30, 20]}, "space": "Gray", "tints": [0.8]}]}
    wedge = {"box": [12, 17, 28, 19], "figure": "triangle"}
    photo = {"space": "CMYK", "to": [[0, 0.8, 0, 0], [0, 0.4, 0, 0], [0, 1, 0, 0]], "pixels": 40}
    black = {"space": "CMYK", "tints": [0, 0, 0, 1]}
    knockout = {"knockout": True, "isolated": True}
    in_groups = [
        flat([8, 16, 30, 24], [0, 1, 0, 0], text="Boxes", mask=mask),
        flat([8, 16, 30, 24], [0, 1, 0, 0], text="Boxes", alpha=0),
        flat(None, [0, 1, 0, 0], shape=wedge, pattern={"step": 30, "ground": black}, mask=mask),
    ]
    pages = [{"items": [ground, {"items": [dark, item], "group": knockout}]} for item in in_groups]
    on_photo = [flat([6, 6, 30, 33], [0, 0.1, 0, 0], image=photo), flat([9, 7, 34, 34], [0, 0, 1, 0], text="Helvetica")]
    outlined = flat([3, 1, 33, 27], [0, 0, 0, 1], outline=black, only="/OP", alpha=0.8, clip={"box": [8, 6, 32, 26]})
    pages += [{"items": on_photo, "group": knockout}, {"items": [flat([2, 2, 44, 44], [1, 1, 0, 0]), outlined]}]
    report, verdicts = trial(pages, tmp_path, **FOR_GHOSTSCRIPT)
    assert not harm_in(verdicts) and {left.page for left in report.untrapped} == {1, 2, 3, 4, 5}


def test_a_patterns_lines_have_the_width_with_which_its_form_began(shop):
    tiling = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "XStep": 50, "YStep": 100, "BBox": [0, 0, 50, 100]}
    lines = shop.pdf.make_stream(b"0 0 1 0 K 25 0 m 25 100 l S", Resources=Dictionary(), **tiling)
    art = form(shop.pdf, "1 w /Pattern cs /Lines scn 5 20 40 60 re f", Resources={"/Pattern": {"/Lines": lines}})
    shop.page(f"{C} 0 0 100 100 re f 10 w /Art Do", XObject={"Art": art})
    assert shop.trap().row(17, 19, 21, 23.5) == ["C", "CY", "Y", "Y"]


def test_a_clear_object_knocks_out_in_its_group(shop):
    art = form(shop.pdf, f"{M} 30 30 40 40 re f /Clear gs 20 20 30 60 re f", Group=group(K=True))
    shop.page(f"{GROUND} /Art Do", XObject={"Art": art}, ExtGState=CLEAR).Group = group()
    assert shop.trap().row(29, 31, *ACROSS) == ["C", "C", "C", "CM", "CM", "M"]


def test_alpha_that_counts_as_shape_is_left_alone_only_in_a_knockout_group(shop):
    page = shop.page(f"{pair(Y, C)} /Shape gs {M} 30 30 40 40 re f", ExtGState={"Shape": Dictionary(ca=0.5, AIS=True)})
    assert shop.run().trapped
    page.Group = group(K=True)
    assert {(left.box, left.reason[:13]) for left in shop.run().untrapped} == {((30, 30, 70, 70), "RIPs disagree")}


def test_on_a_knockout_page_a_trap_brings_its_whole_colour(shop):
    shop.page(f"{pair(Y, C)} /Half gs 0 0 5 5 re f").Group = group(K=True)
    assert shop.trap().row(*ACROSS) == SPREAD


@pytest.mark.parametrize("page_group", [True, False])
def test_inlays_keep_the_inks_of_see_through_artwork(shop, page_group):
    photo = picture(shop.pdf, [0, 0, 255, 0, 0, 0, 100, 0], width=2)
    page = shop.page(
        "q 0 80 -40 0 50 10 cm /Photo Do Q /Half gs .4 0 0 .6 k 50 10 40 80 re f", XObject={"Photo": photo}
    )
    if page_group:
        page.Group = group()
    plates = shop.trap()
    assert (plates.at(50.5, 30), plates.at(50.5, 70)) == ({"C": 0.2, "K": 0.3, "Y": 1}, {"C": 0.2, "K": 0.3, "Y": 0.4})


def test_under_a_soft_mask_a_trap_keeps_within_what_any_rip_prints(shop):
    mask = form(shop.pdf, ".5 g 0 0 100 100 re f", Group=group("Gray"))
    masked = {"Masked": Dictionary(SMask=Dictionary(S=Name.Luminosity, G=mask))}
    shop.page(f"{C} 50 10 40 80 re f /Masked gs {Y} 10 10 40 80 re f", ExtGState=masked)
    plates = shop.trap()
    assert 0.15 < plates.at(51)["Y"] <= plates.at(49)["Y"] <= 0.5


def test_a_trap_takes_no_ink_from_the_outline_of_masked_text(tmp_path):
    mask = {"space": "RGB", "items": [flat([14.15, 14.67, 26.23, 29.89], [0.96, 0, 1], space="RGB")]}
    text = flat([8.13, 12.69, 19.18, 29.51], [1], space="Black", text="Boxes")
    page = {"items": [flat([2, 2, 44, 44], [1, 0.72, 0.9, 0]), {"mask": mask, "items": [text]}]}
    report, verdicts = trial([page], tmp_path)
    assert not harm_in(verdicts) and report.traps


def test_overprinting_text_in_an_isolated_group_spreads_no_ink_that_it_may_knock_out(tmp_path):
    text = flat([10, 10, 30, 40], [0, 0.7, 0, 0], text="Boxes", overprint=1, clip={"box": [0, 14, 48, 34]})
    art = {"items": [flat([4, 14, 40, 30], [1, 0, 0, 0], alpha=0.7), text], "group": {"isolated": True}}
    report, verdicts = trial([{"items": [flat([2, 2, 44, 44], [0, 0, 1, 1]), art]}], tmp_path)
    assert not harm_in(verdicts) and report.traps


@pytest.mark.parametrize("ground", [[0, 0, 0, 0.5], [0, 0, 0.65, 0.3]])
def test_a_sliver_of_an_images_last_row_keeps_its_ink(tmp_path, ground):
    rows = {"space": "CMYK", "to": [[1, 0, 0.3, 0], [1, 0, 1, 0], [1, 0, 0.3, 0]], "pixels": 2}
    photo = flat([5, 9.386, 38, 20], [1, 0, 1, 0], image=rows, clip={"box": [0, 19.17, 48, 28]})
    report, verdicts = trial([{"items": [flat([2, 2, 44, 44], ground), photo]}], tmp_path)
    assert not harm_in(verdicts) and report.traps


def test_an_overprinting_drop_shadow_is_in_no_doubt(shop):
    shade = picture(shop.pdf, [77], Name.DeviceGray)
    mask = form(
        shop.pdf, "100 0 0 100 0 0 cm /Shade Do", Group=group("Gray"), Resources={"/XObject": {"/Shade": shade}}
    )
    masked = {"Masked": Dictionary(SMask=Dictionary(S=Name.Luminosity, G=mask))}
    shop.page(f"{pair(Y, C)} /Masked gs /Multiply gs /Overprint gs {K} 30 30 40 40 re f", ExtGState=masked)
    assert (shop.trap().at(51), shop.report.trapped) == ({"C": 1, "Y": 1, "K": 0.3}, True)


def test_where_the_rip_departs_from_the_standard_the_edge_is_left_alone_and_reported(shop):
    art = form(shop.pdf, f"/Overprint gs {M} 30 30 40 40 re f", Group=group(K=True, I=True))
    shop.page(f"{pair(Y, C)} /Art Do", XObject={"Art": art}, ExtGState={"Overprint": Dictionary(op=True)})
    after, before = shop.trap(options=FOR_GHOSTSCRIPT), shop.before()
    assert all(np.array_equal(after[ink][310:690, 310:690], before[ink][310:690, 310:690]) for ink in before)
    assert after.inks(51, 20) == "CY"
    assert {(left.box, left.reason[:11]) for left in shop.report.untrapped} == {((30, 30, 70, 70), "Ghostscript")}


@pytest.mark.parametrize(
    "sliver",
    [
        f"{GROUND} {Y} 50 20 .08 60 re f",
        f"{Y} 10 10 80 80 re f {C} 10 10 40 80 re 50.15 10 39.85 80 re f",
        f"{GROUND} {Y} 49.5 10 m 50.5 10 l 50.02 20 l 50 80 l 49.98 20 l f",
    ],
)
def test_a_sliver_too_thin_to_print_does_not_spread(shop, sliver):
    plates = shop.trap(sliver, TrapWidth=0.5, scale=20)
    assert plates.row(49.7, 50.4) == ["C", "C"]


def test_the_colours_on_both_sides_of_a_sliver_trap_to_each_other(shop):
    plates = shop.trap(f"{M} 10 10 80 80 re f {Y} 10 10 39.9 80 re f {C} 50 10 40 80 re f", TrapWidth=1)
    assert (plates.row(49.5, 50.5, 51.5), plates.gaps(5)) == (["Y", "CY", "C"], 0)


def test_a_line_that_prints_is_spread_in_full_up_to_its_corners(shop):
    plates = shop.trap(f"{GROUND} {Y} 50 20 .2 60 re f", TrapWidth=1)
    assert [plates.inks(*at) for at in ((49.3, 50), (51, 50), (50.1, 80.7))] == ["CY"] * 3


def test_black_is_not_kept_away_from_a_crack_that_does_not_print(shop):
    shop.run(".6 0 0 1 k 10 10 40 80 re 50.08 10 39.92 80 re f", TrapWidth=0.5)
    assert Plates(shop.target).row(10.5, 49.5, 50.5) == ["K", "CK", "CK"]


@pytest.mark.parametrize(
    "veil",
    [
        flat([0, 0, 48, 48], [0, 1, 0, 0], pattern={"step": 9}, alpha=0.5),
        flat([2, 2, 44, 44], [1, 0, 0], space="RGB", alpha=0.2),
        {"items": [flat([2, 2, 44, 44], [0, 0.1, 0, 0], overprint=1)], "group": {"knockout": True}},
    ],
    ids=["pattern", "RGB", "overprint"],
)
def test_edges_that_lie_wholly_under_an_unknown_veil_are_reported(tmp_path, veil):
    beneath = [flat([10, 10, 14, 28], [0, 0, 1, 0]), flat([24, 10, 14, 28], [1, 0, 0, 0])]
    report, _ = trial([{"items": [*beneath, veil]}], tmp_path, **FOR_GHOSTSCRIPT)
    assert (report.traps, report.trapped, [left.box for left in report.untrapped]) == (0, False, [(10, 10, 38, 38)])
