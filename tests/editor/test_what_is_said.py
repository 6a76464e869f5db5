"""The editor's sentences, each held against the plates that Ghostscript makes of the exported file."""

import time

import numpy as np
import pikepdf
import pytest
from pikepdf import Dictionary
from support.barcodes import drawn
from support.editing import opened
from support.pages import WHITE, C, K, M, Y, add_page, form, pair, picture
from support.plates import Plates
from support.random_pages import as_pdf, random_page

import psparams
import vectortrap
from vectortrap.editor import cures
from vectortrap.editor.session import View
from vectortrap.editor.ticket import ticket_from, with_edit, with_patch, with_treatment

FLEXO = psparams.preset("flexo")
GROUND = f"{C} 0 0 100 100 re f"
SQUARE = f"{GROUND} {Y} 30 30 40 40 re f"
PAIR = {"First": {"Yellow": 1}, "Second": {"Cyan": 1}}
LEFT_EDGE = PAIR | {"Page": 1, "Edge": "30 30 m 30 70 l"}
ROUND_IT, ACROSS_ITS_LEFT_EDGE = "20 20 m 80 20 l 80 80 l 20 80 l h", "20 47 m 40 47 l 40 52 l 20 52 l h"
#: Pixels to a point.
SCALE = 25


def wide(**ticket):
    return ticket_from({"TrapWidth": 2, "SlidingTrapLimit": 1} | ticket).setup


def zone(path, **params):
    return [{}, {"TrapZone": path} | params]


def square(treatment):
    return [{"Page": 1, "Box": "30 30 70 70", "Color": {"Yellow": 1}, "Treatment": treatment}]


class Desk:
    """One page in the editor."""

    def __init__(self, folder):
        self.pdf, self.job = pikepdf.new(), folder / "job.pdf"

    def open(self, content, setup, **resources):
        add_page(self.pdf, content, **resources)
        self.pdf.save(self.job)
        self.session = opened(self.job, setup)

    def change(self, new):
        self.session.change(self.session.history.revision, "", new)

    def verdict(self, x, y, version=0):
        return self.session.edge(View(1, version), x, y, 0.05)["edge"]["verdict"]

    def rows(self):
        return self.session.pairs(View(1))["rows"]

    def treat(self, x, y, treatment):
        """Gives what is then said of the object there."""
        [picked] = self.session.objects(View(1), (x, y, x, y))["objects"]
        self.change(lambda ticket: with_treatment(ticket, [picked["which"]], treatment))
        return self.session.pairs(View(1))["effects"][-1]["text"]

    def gaps(self):
        return [row for row in self.session.facts(View(1))["check"]["rows"] if row["kind"] == "gap"]

    def plates(self, scale=SCALE):
        self.report = vectortrap.trap(self.job, self.job.with_name("out.pdf"), self.session.history.ticket.setup)
        return Plates(self.job.with_name("out.pdf"), scale)


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def overlap(plates, inks, left, right, y=50):
    """How far, between two places on a level line, these inks all print."""
    line = [plates[ink][int(y * SCALE), int(left * SCALE) : int(right * SCALE)] > 0.2 for ink in inks]
    return pytest.approx(np.all(line, axis=0).sum() / SCALE, abs=2 / SCALE)


def are_alike(plates, others):
    return all(np.array_equal(plates[ink], others[ink]) for ink in plates)


def test_a_thin_black_frame_has_its_own_width_and_the_traps_stop_in_it(desk):
    photo = picture(desk.pdf, [0, 200, 255, 0, 0, 255, 180, 0], width=2)
    frame = "0 0 0 1 K .84 w 30 30 40 40 re S"
    desk.open(f"{GROUND} q 40 0 0 40 30 30 cm /Photo Do Q {frame}", FLEXO, XObject={"Photo": photo})
    plates = desk.plates()
    for x, inks in ((29.58, "CK"), (30.42, "MK")):
        verdict = desk.verdict(x, 50)
        assert sum(verdict["drawn"]) == overlap(plates, inks, 25, 35) == 0.42
        assert "K100 is only 0.84 pt wide here" in verdict["sentence"]
        assert "right under" not in verdict["sentence"]


def test_a_ground_that_runs_right_under_a_frame_is_not_said_to_stop(desk):
    desk.open(f"{GROUND} 0 0 0 1 K .84 w 30 30 40 40 re S", FLEXO)
    verdict = desk.verdict(29.58, 50)
    assert verdict["sentence"].startswith("C100 runs right under K100") and "narrower" not in verdict["sentence"]
    assert sum(verdict["drawn"]) == overlap(desk.plates(), "CK", 25, 35) == 0.84


def test_a_width_up_the_page_is_given_where_it_holds(desk):
    desk.open(SQUARE, wide(TrapWidthY=1))
    assert [sum(desk.verdict(*place)["drawn"]) for place in ((30, 50), (50, 30))] == [2, 1]
    plates = desk.plates(10)
    assert [plates.inks(*place) for place in ((28.5, 50), (50, 29.5), (50, 28.5))] == ["CY", "CY", "C"]


def test_text_in_a_font_that_is_not_embedded_has_the_trap_that_is_said(desk):
    desk.open(f"{GROUND} {M} BT /Helvetica 20 Tf 20 45 Td (I) Tj ET", FLEXO)
    verdict = desk.verdict(22.5, 50)
    assert verdict["sentence"].startswith("C100 spreads 0.36 pt under M100")
    assert 2 * sum(verdict["drawn"]) == pytest.approx(overlap(desk.plates(), "CM", 15, 30).expected, abs=0.15)


def test_each_copy_of_a_form_and_each_cell_of_a_pattern_has_its_narrowed_trap(desk):
    stamp = form(desk.pdf, f"{M} 5 5 3 20 re f" + " q Q" * 10, BBox=[0, 0, 45, 45], Resources={})
    cell = desk.pdf.make_stream(f"{M} 3 2 2 16 re f".encode(), PatternType=1, PaintType=1, TilingType=2)
    cell.BBox, cell.XStep, cell.YStep, cell.Resources = [0, 0, 20, 20], 20, 20, Dictionary()
    content = f"{GROUND} /Stamp Do q 1 0 0 1 50 0 cm /Stamp Do Q /Pattern cs /Bars scn 0 60 100 40 re f"
    desk.open(content, wide(ThinObjectShare=0.4), XObject={"Stamp": stamp}, Pattern={"Bars": cell})
    plates = desk.plates()
    for x, y, width in ((5, 15, 0.6), (55, 15, 0.6), (63, 70, 0.4)):
        assert width == sum(desk.verdict(x, y)["drawn"]) == overlap(plates, "CM", x - 1, x + 1, y)


def test_each_version_has_its_own_widths(desk):
    home, export = (desk.pdf.make_indirect(Dictionary(Type="/OCG", Name=name)) for name in ("Home", "Export"))
    desk.pdf.Root.OCProperties = Dictionary(OCGs=[home, export], D=Dictionary(OFF=[export], RBGroups=[[home, export]]))
    content = f"{GROUND} {M} /OC /Home BDC 30 30 3 40 re f EMC /OC /Export BDC 30 30 5 40 re f EMC"
    desk.open(content, wide(ThinObjectShare=0.4), Properties={"Home": home, "Export": export})
    assert [sum(desk.verdict(30, 50, version)["drawn"]) for version in (0, 1)] == [0.6, 1]


@pytest.mark.parametrize(
    ("content", "ticket", "words", "inks"),
    [
        (
            pair(Y, C),
            {"TrapDirection": "Order"},
            "C100 spreads 2 pt under Y100, because it prints earlier",
            ["CY", "C"],
        ),
        (pair(Y, C), {"TrapDirection": "Reverse"}, "because TrapDirection asks for a reverse trap", ["", "C"]),
        (f".8 .6 0 0 k 0 0 100 100 re f {WHITE} 50 9 1 80 re f", {"ReverseKeyline": 1}, "keyline 1 pt wide", ["C", ""]),
    ],
)
def test_the_key_that_has_decided_is_named(desk, content, ticket, words, inks):
    desk.open(content, wide(**ticket))
    assert words in desk.verdict(50, 50)["sentence"]
    assert desk.plates(10).row(49.5, 50.5) == inks


def test_the_tint_is_that_of_the_plate(desk):
    desk.open(pair("0 0 .9 0 k", C), FLEXO)
    assert 0.9 > desk.verdict(50, 50)["tint"] == pytest.approx(desk.plates(10)["Y"][500, 503] / 0.9, abs=0.01)


def test_a_pair_in_a_zone_without_traps_has_none(desk):
    desk.open(SQUARE, wide(Zones=zone(ROUND_IT, Enabled=False)))
    [row] = desk.rows()
    assert (row["verdict"]["kind"], row["drawn"]) == (None, [0, 0])
    assert row["verdict"]["sentence"] == "No trap: trapping is switched off in this zone."
    assert are_alike(desk.plates(5), Plates(desk.job, 5))


def test_an_edge_has_each_zones_trap_up_to_its_border(desk):
    desk.open(SQUARE, wide(Zones=zone(ACROSS_ITS_LEFT_EDGE, TrapWidth=1)))
    plates = desk.plates()
    for y, width in ((46.5, 2), (47.5, 1), (51.5, 1), (52.5, 2)):
        assert sum(desk.verdict(30, y)["drawn"]) == overlap(plates, "CY", 25, 35, y) == width


def test_a_colour_in_a_barcodes_quiet_zone_has_the_trap_on_its_own_side(desk):
    code = drawn(desk.pdf, "EAN13", "rectangles", 0, centre=(50, 50))[0]
    desk.open(f"{Y} 0 0 100 100 re f {C} 0 0 3 100 re f {K} {code}", wide(TrapWidth=1))
    verdict = desk.verdict(3, 50)
    assert sum(verdict["drawn"]) == overlap(desk.plates(), "CY", 0, 5) == 1
    assert "gap" not in verdict["sentence"]


@pytest.mark.parametrize(
    ("content", "ticket", "place", "words"),
    [
        (f"{GROUND} {WHITE} BT /Helvetica 40 Tf 20 40 Td (I) Tj ET", {}, (25, 50), "one side has no ink to trap to"),
        (f"{GROUND} {WHITE} 20 45 60 10 re f", {}, (50, 50), "one side has no ink to trap to"),
        (SQUARE, {"Zones": zone(ROUND_IT, Enabled=False)}, (50, 50), "The zone wins over your edit of the object."),
        (f"{Y} 0 0 100 100 re f {K} CODE", {"TrapWidth": 0.3}, (5.8, 50), "the barcode wins over your edit"),
    ],
    ids=["white type", "a white bar", "in a zone", "a barcode's bar"],
)
def test_a_choke_that_changes_no_plate_claims_no_spread(desk, content, ticket, place, words):
    code = drawn(desk.pdf, "EAN13", "rectangles", 0, centre=(50, 50))[0]
    desk.open(content.replace("CODE", code), wide(**ticket))
    before, effect = desk.plates(10), desk.treat(*place, "Choke")
    assert effect.startswith("This edit makes no trap.") and words in effect
    assert are_alike(desk.plates(10), before)


def test_a_choke_is_said_to_hold_as_far_as_it_does(desk):
    desk.open(SQUARE, wide())
    assert desk.treat(50, 50, "Choke") == "The colours round it spread under it."
    desk.change(lambda ticket: with_edit(ticket, LEFT_EDGE, {"Enabled": False}))
    assert "under it along 75% of its edges. Elsewhere: No trap: you switched" in desk.treat(50, 50, "Choke")
    assert desk.plates(10).row(31, 69) == ["Y", "CY"]


@pytest.mark.parametrize(
    ("content", "ticket", "words", "overprints"),
    [
        (
            SQUARE,
            {"Zones": zone(ROUND_IT, Enabled=False)},
            "no effect, since it lies where trapping is switched off",
            0,
        ),
        (SQUARE, {"Zones": zone(ACROSS_ITS_LEFT_EDGE, Enabled=False)}, "no effect where trapping is switched off", 1),
        (SQUARE.replace(C, "0 1 1 rg"), {}, "no effect where it lies on a colour whose plates only the RIP knows", 0),
    ],
    ids=["in a zone", "partly in a zone", "on RGB"],
)
def test_an_overprint_that_is_cancelled_says_so_in_the_editor_and_the_report(desk, content, ticket, words, overprints):
    desk.open(content, wide(**ticket))
    assert words in desk.treat(50, 50, "Overprint")
    assert desk.plates(10).row(35, 60) == ["Y", "CY" if overprints else "Y"]
    assert sum(words in warning for warning in desk.report.warnings) == 1


@pytest.mark.parametrize(
    ("ticket", "winner", "inks"),
    [
        (
            {"ColorPairs": [PAIR | {"Spread": "First"}], "ObjectEdits": square("Choke")},
            "For the direction, your edit of the object wins over your edit of the pair.",
            ["C", "C", "CY"],
        ),
        (
            {"ColorPairs": [LEFT_EDGE | {"Spread": "First"}], "ObjectEdits": square("Choke")},
            "For the direction, your edit of the edge wins over your edit of the object.",
            ["CY", "CY", "Y"],
        ),
        (
            {"ColorPairs": [PAIR | {"Enabled": False}, LEFT_EDGE | {"Spread": "First"}]},
            "Your edit of the pair wins over your edit of the edge.",
            ["C", "C", "Y"],
        ),
        (
            {"ColorPairs": [PAIR | {"TrapWidth": 1}], "Zones": zone(ROUND_IT, TrapWidth=3)},
            "For the width, your edit of the pair wins over the zone.",
            ["C", "CY", "Y"],
        ),
        (
            {"ColorPairs": [LEFT_EDGE | {"Spread": "First"}], "Zones": zone(ROUND_IT, Enabled=False)},
            "The zone wins over your edit of the edge.",
            ["C", "C", "Y"],
        ),
        (
            {"ColorPairs": [PAIR | {"Spread": "Second"}], "ObjectEdits": square("Choke")},
            "because you chose so.",
            ["C", "C", "CY"],
        ),
    ],
    ids=["object and pair", "edge and object", "pair off", "pair and zone", "zone off", "they agree"],
)
def test_where_edits_disagree_the_winner_is_named(desk, ticket, winner, inks):
    desk.open(SQUARE, wide(**ticket))
    assert desk.verdict(30, 50)["sentence"].endswith(winner)
    assert desk.plates(10).row(28.5, 29.5, 31) == inks


def test_the_shortfalls_come_with_the_traps_and_the_trial_confirms_only_those_that_open(desk):
    desk.open(f"{SQUARE} {M} 10 10 80 3 re f", wide(ThinObjectShare=0.4))
    [row] = desk.gaps()
    assert row["text"].startswith("166 pt of edge has 0.6 pt of the 2 pt that a slip needs") and not row["trial"]
    desk.plates(2)
    assert desk.session.facts(View(1))["protected"] == pytest.approx(desk.report.protected, abs=0.001)
    assert desk.report.protected == pytest.approx(160 / 326, abs=0.01)

    def tried():
        while (check := desk.session.check(View(1)))["working"]:
            time.sleep(0.05)
        return [row["trial"] for row in check["rows"] if row["kind"] == "gap"]

    assert [each.partition(":")[0] for each in tried()] == ["The trial confirms it"]
    # The trial slips by the narrowest width of any zone, which these traps do hide.
    desk.change(lambda ticket: ticket_from(ticket.document | {"Zones": zone("0 95 m 5 95 l 5 99 l h", TrapWidth=0.4)}))
    assert tried() == ["The trial opens no gap at the worst of these places."]


def test_a_small_reverse_has_a_button_that_draws_its_keyline(desk):
    desk.open(f".7 .4 0 0 k 0 0 100 100 re f {WHITE} 49 30 2 40 re f", wide(KeylineInk="Black"))
    [finding] = vectortrap.preflight(desk.job, wide()).findings
    [cure] = cures.for_finding(finding)
    desk.change(lambda old: with_patch(old, cure["patch"]))
    assert (cure["label"], desk.plates(5).row(50, 52, 54)) == ("Draw keylines", ["", "K", "CM"])


def test_keeping_the_pieces_changes_no_trap_and_every_pair_has_a_sentence(tmp_path):
    as_pdf([random_page(seed) for seed in range(310_000, 310_006)]).save(job := tmp_path / "job.pdf")
    session, report = opened(job, FLEXO), vectortrap.trap(job, tmp_path / "out.pdf", FLEXO)
    assert {page: session.facts(View(page))["traps"] for page in report.pages} == report.pages
    rows = [row for page in report.pages for row in session.pairs(View(page))["rows"]]
    assert len(rows) > 20 and all(row["verdict"]["sentence"].endswith(".") for row in rows)


def test_two_gradients_are_two_colours_and_a_plain_gradient_in_a_ticket_is_both(desk):
    def ramp(start, end):
        function = Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=start, C1=end)
        return Dictionary(ShadingType=2, ColorSpace=pikepdf.Name.DeviceCMYK, Coords=[0, 20, 0, 80], Function=function)

    ramps = {"A": ramp([0, 0.8, 0, 0], [0, 1, 0, 0]), "B": ramp([0.7, 0, 0, 0], [0.9, 0, 0, 0])}
    clipped = "q 10 20 30 60 re W n /A sh Q q 60 20 30 60 re W n /B sh Q"
    desk.open(f"{Y} 0 0 100 100 re f {clipped}", wide(), Shading=ramps)
    rows = {row["colours"][0]["name"]: row for row in desk.rows()}
    assert sorted(rows) == ["gradient up to C90", "gradient up to M100"]
    desk.change(lambda old: with_edit(old, rows["gradient up to C90"]["which"], {"Enabled": False}))
    assert desk.plates(5).row(11, 61) == ["MY", "C"]
    setup = desk.session.history.ticket.setup
    assert all(psparams.validate(psparams.dumps(setup, to), f"job.{to}").setup == setup for to in ("ps", "jdf"))
    desk.change(lambda old: with_edit(old, {"First": "Gradient", "Second": {"Yellow": 1}}, {"Enabled": False}))
    assert desk.plates(5).row(11, 61) == ["M", "C"]
