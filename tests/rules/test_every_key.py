"""Every key and the hook, on every kind of artwork, upright and turned. A new key needs a row in CASES."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

import numpy as np
import pikepdf
import pytest
from support.artworks import ARTWORKS, BLACK, CYAN, PAPER, YELLOW, Art
from support.judges import ghostscript
from support.plates import SHORT

import psparams
import vectortrap
from vectortrap.ink.rgb import Press
from vectortrap.model.traps import Pixels
from vectortrap.run.worker import PageWorker, Settings

SCALE, TURNS = 5, (0, 90)
#: In points. A RIP paints every pixel that a trap touches, and it rounds text and patterns in ways of their own.
TOLERANCE = 0.45
BASE = {"TrapWidth": 2, "SlidingTrapLimit": 1, "ImageInternalTrapping": True}

TEXT, PIXELS = ("glyphs", "live_text"), ("steep_gradient", "inside_image")
#: Those whose ground is an object of its own, and those whose traps are polygons with corners.
ON_GROUND, OUTLINED = ("flat", "varying", *TEXT), ("flat", "glyphs", "varying", "patterns")
ON_IMAGE, ON_BLACK, RICH_BLACK = Art(ground_as="image"), Art(ground=BLACK), (0.6, 0, 0, 1)
SHARING_CYAN, MUCH_ALIKE = Art((1, 0, 0.6, 0), (1, 0.4, 0, 0)), Art((1, 0.5, 0.3, 0.3), (1, 0.75, 0, 0.3))

# What is added beside one edge of the figure: for each ink, points times tint, or that across and up the page.
NOTHING, SPREAD, CHOKE, CENTRED = {}, {"Y": 2}, {"C": 2}, {"Y": 1, "C": 1}
# A keyline is for a flat reverse that is narrower than two trap widths.
REVERSED, NO_KEYLINE = Art(PAPER, (0.5, 0, 1, 0)), {("varying", *PIXELS): NOTHING}
FIGURE_IS_FINE = {"TrapWidth": 11, "BlackWidth": 1}
WITH_KEYLINE = FIGURE_IS_FINE | {"ReverseKeyline": 4}
# For keys that shape a corner or fill the figure: whether the plates differ from those without the key.
CHANGED, SAME = "changed", "the same"


def yellow_is(details):
    stated = f"<< /Type 1001 /ColorantDetails << /Yellow << {details} >> >> >>"
    return f"<< /Trapping true /TrappingDetails {stated} >> setpagedevice"


def yellow_and_cyan(**stated):
    return [{"Inks": ["Yellow", "Cyan"], **stated}]


def edited(**stated):
    """Yellow against cyan, under all the names that the artworks give them. Of two alike, the lighter is the first."""
    yellow, cyan = {"Yellow": 1}, {"Cyan": 1}
    pairs = [(yellow, cyan), (yellow, "Gradient"), ("Gradient", cyan), ("Gradient", "Gradient"), ("Image", "Image")]
    return [{"First": first, "Second": second, **stated} for first, second in pairs]


@dataclass(eq=False)
class Case:
    """With `key` set to `value`, and the keys in `also`, the artworks get `usually`, but for some named in `but`."""

    key: str
    value: object
    usually: object
    but: dict = field(default_factory=dict)
    art: Art = field(default_factory=Art)
    also: dict = field(default_factory=dict)

    def expected(self, artwork):
        return next((own for names, own in self.but.items() if artwork in names), self.usually)


CASES = [
    Case("Enabled", True, SPREAD),
    Case("Enabled", False, NOTHING),
    Case("TrapWidth", 4, {"Y": 4}),
    Case("TrapWidthY", 4, {"Y": (2, 4)}),
    Case("BlackWidth", 3, {"Y": 6}, art=ON_BLACK),
    Case("MinimumBlackWidth", 6, {"Y": (6, 3)}, art=ON_BLACK, also={"TrapWidthY": 1}),
    Case("BlackColorLimit", 0.8, {"Y": 4}, art=Art(ground=(0, 0, 0, 0.8))),
    Case("BlackDensityLimit", 0.5, {"Y": 4}),
    Case("StepLimit", 0.5, {"Y": 0.8}, art=Art((0.4, 0, 1, 0), (1, 0, 0.6, 0))),
    Case("StepLimit", 1, NOTHING, art=Art((0.4, 0, 1, 0), (1, 0, 0.6, 0))),
    Case("SlidingTrapLimit", 0, CENTRED),
    Case("TrapColorScaling", 0.5, {"Y": 1}),
    Case("TrapJoinStyle", "Bevel", SAME, {OUTLINED: CHANGED}),
    Case("TrapEndStyle", "Overlap", SAME, {OUTLINED: CHANGED}, Art(banded=True)),
    Case("ImageToObjectTrapping", True, SPREAD, {ON_GROUND: CENTRED}, ON_IMAGE),
    Case("ImageToObjectTrapping", False, SPREAD, {ON_GROUND: NOTHING}, ON_IMAGE),
    Case("ImageTrapPlacement", "Spread", SPREAD, {ON_GROUND: CHOKE}, ON_IMAGE),
    Case("ImageTrapWidth", 4, SPREAD, {ON_GROUND: {"Y": 2, "C": 2}}, ON_IMAGE),
    Case("ImageTrapWidthY", 4, SPREAD, {ON_GROUND: {"Y": (1, 2), "C": (1, 2)}}, ON_IMAGE),
    Case(
        "ImageToImageTrapping", True, SPREAD, {(*TEXT, "varying"): CENTRED}, Art(ground_as="image", figure_as="image")
    ),
    Case("ImageInternalTrapping", False, SPREAD, {("inside_image",): NOTHING}),
    Case("LineArtTrapping", True, SPREAD, also={"ImageInternalTrapping": False}),
    Case("ImagemaskTrapping", False, SPREAD, {("flat",): NOTHING}, Art(figure_as="stencil")),
    Case("ImageResolution", 18, SPREAD, {PIXELS: {"Y": 4}}),
    Case("ColorantZoneDetails", {"Yellow": {"TrapWidth": 4, "TrapColorScaling": 0.25}}, {"Y": 1}),
    Case("TrapSetName", "Covers", SAME),
    Case("HalftoneName", "Fine", SAME),
    Case("Keepaway", "Black", {"C": -2.4}, {PIXELS: NOTHING}, Art(PAPER, RICH_BLACK)),
    Case("KeepawayWidth", 1.5, {"C": -0.9}, {PIXELS: NOTHING}, Art(PAPER, RICH_BLACK)),
    Case("BarWidthReduction", 0.4, SAME),
    Case("Keepaway", "Off", NOTHING, art=Art(PAPER, RICH_BLACK)),
    Case("BlackOverprintTextSize", 70, SAME, {TEXT: CHANGED}, Art(BLACK)),
    Case("BlackOverprintLineWidth", 20, SAME, {("flat",): CHANGED}, Art(BLACK, figure_as="stroke")),
    Case("SmallTextSize", 70, SPREAD, {TEXT: {"Y": 1}}),
    Case("SmallTextScaling", 0, SPREAD, {TEXT: NOTHING}, also={"SmallTextSize": 70}),
    Case("InkPairs", yellow_and_cyan(Enabled=False), NOTHING),
    Case("InkPairs", yellow_and_cyan(Spread="Cyan"), CHOKE),
    Case("InkPairs", yellow_and_cyan(TrapWidth=3), {"Y": (3, 6)}, also={"TrapWidthY": 4}),
    Case("InkPairs", yellow_and_cyan(Reverse=True), {"Y": -2}, {PIXELS: NOTHING}),
    Case("ColorPairs", edited(Spread="Second", TrapWidth=3), {"C": 3}),
    Case("ColorPairs", edited(Enabled=False), NOTHING),
    Case("ObjectEdits", [{"Page": 99, "Box": "0 0 1 1", "Treatment": "Untrapped"}], SAME),
    Case("CommonDensityLimit", 0.5, NOTHING, art=SHARING_CYAN),
    Case("CommonDensityLimit", 0.7, {"Y": 1.2}, art=SHARING_CYAN),
    Case("TrapInkLimit", 150, {"Y": 1}),
    Case("MinimumDot", 0.65, NOTHING, art=SHARING_CYAN),
    Case("ThinObjectShare", 0.15, {"Y": 1.5}, {("live_text",): {"Y": 0.5}}, Art(CYAN, YELLOW), {"TrapWidth": 3}),
    Case("ThinObjects", "Edge", SAME),
    Case("LeastVisible", False, {"Y": 1.2}, also={"TrapWidth": 4}, art=MUCH_ALIKE),
    Case("LeastVisible", True, NOTHING, also={"TrapWidth": 4}, art=MUCH_ALIKE),
    Case("TrapFeather", 1, {"Y": 2}, also={"TrapWidth": 4}),
    Case("SolidTraps", True, NOTHING, also={"TrapInkLimit": 150}),
    Case("TrapDirection", "Order", CHOKE),
    Case("TrapDirection", "Reverse", {"Y": -2}, {PIXELS: NOTHING}),
    Case("ReverseKeyline", 4, {"C": 1.1, "Y": -4}, NO_KEYLINE, REVERSED, FIGURE_IS_FINE),
    Case("KeylineInk", "Black", {"C": -2, "Y": -4, "K": 1.8}, NO_KEYLINE, REVERSED, WITH_KEYLINE),
    Case("ProtectBarcodes", False, SAME),
    Case("WhiteUnderBarcodes", True, SAME),
    Case("AddedPlates", [{"Ink": "White", "Choke": 1}], SAME),
    Case("ColorantType", yellow_is("/ColorantType /Underprint"), {"Y": 2}, also={"SlidingTrapLimit": 0}),
    Case("NeutralDensity", yellow_is("/NeutralDensity 1"), CHOKE),
    Case("ColorantType", yellow_is("/ColorantType /Opaque"), CHOKE),
    Case("on_pair", lambda meeting: replace(meeting, spread=1, choke=3), {"Y": 1, "C": 3}),
    Case("on_pair", lambda meeting: replace(meeting, choke=2), {"C": 1}, {PIXELS: NOTHING}, Art((0.5, 0, 0, 0))),
]


def turns_for(case):
    """A page's Rotate bears only on widths that differ across and up."""
    return TURNS if any(key.endswith("WidthY") for key in (case.key, *case.also)) else TURNS[:1]


def job(art, turns=TURNS):
    pdf = pikepdf.new()
    for turn in turns:
        for draw in ARTWORKS.values():
            draw(pdf, art).Rotate = turn
    return pdf


def plates(path):
    """By artwork and turn, as the page is shown. The first row is at the top."""
    pages = ghostscript(path, 72 * SCALE)
    places = [(artwork, turn) for turn in TURNS for artwork in ARTWORKS]
    return {
        place: {SHORT.get(ink, ink): own for ink, own in pages[at].items()}
        for at, place in enumerate(places[: len(pages)], 1)
    }


@pytest.fixture(scope="module")
def press(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")

    @cache
    def untrapped(art, turns):
        job(art, turns).save(folder / "job.pdf")
        return (folder / "job.pdf").read_bytes(), plates(folder / "job.pdf")

    def trapped(art, turns, values, details="", hook=None):
        setup = psparams.validate(f"<< >> settrapparams {details}").setup.with_values(BASE | values)
        assert vectortrap.trap(untrapped(art, turns)[0], folder / "out.pdf", setup, on_pair=hook).untrapped == []
        return plates(folder / "out.pdf")

    @cache
    def without_key(art, turns):
        return trapped(art, turns, {})

    @cache
    def compared(case):
        """For each artwork and turn, what the case does to it."""
        stated = {"on_pair": {"hook": case.value}} | {key: {"details": case.value} for key in psparams.keys.INK_KEYS}
        own = {} if case.key in stated else {case.key: case.value}
        turns = turns_for(case)
        before = untrapped(case.art, turns)[1]
        after = trapped(case.art, turns, case.also | own, **stated.get(case.key, {}))
        if isinstance(case.usually, str):
            assert all(added(before[place], after[place]) for place in after)
            return {place: difference(without_key(case.art, turns)[place], after[place]) for place in after}
        return {place: added(before[place], after[place]) for place in after}

    return compared


def difference(first, second):
    return SAME if all(np.array_equal(first[ink], second[ink]) for ink in first) else CHANGED


def added(before, after):
    """From the figure's middle to the right, and upward. A pattern's next cell begins 20 pt out."""
    middle, amounts = 50 * SCALE, {}
    for ink in "CYK":
        gain = (after[ink].astype(int) - before[ink]) / 255 / SCALE
        length = (20 if not any(plate[middle, -1] for plate in before.values()) else 40) * SCALE
        across, up = gain[middle, middle : middle + length].sum(), gain[middle - length : middle, middle].sum()
        if max(abs(across), abs(up)) > TOLERANCE:
            amounts[ink] = (across, up)
    return amounts


@pytest.mark.xdist_group("keys")
@pytest.mark.parametrize("artwork", ARTWORKS)
@pytest.mark.parametrize(
    ("case", "turn"), [pytest.param(case, turn, id=f"{case.key}-{turn}") for case in CASES for turn in turns_for(case)]
)
def test_a_key_acts_alike_on_all_artwork(press, case, artwork, turn):
    found, expected = press(case)[artwork, turn], case.expected(artwork)
    if not isinstance(expected, str):
        expected = {
            ink: pytest.approx(np.broadcast_to(own, 2).tolist(), abs=TOLERANCE) for ink, own in expected.items()
        }
    assert found == expected


def test_every_key_has_a_case():
    assert {case.key for case in CASES} == {*psparams.KEYS, "NeutralDensity", "ColorantType", "on_pair"}


def test_only_the_rules_read_parameters():
    package = Path(vectortrap.__file__).parent
    places = ("added_plates", "regions", "shapes", "trappers", "write")
    others = [file for place in places for file in (package / place).rglob("*.py")]
    assert len(others) > 40
    assert [file.name for file in others if re.search(r"params\.|\._params", file.read_text("utf-8"))] == []


def test_each_artwork_reaches_the_trapper_that_it_is_named_for():
    settings = Settings(psparams.Setup().with_values(BASE), Press(), vectortrap.Limits())
    worker, made = PageWorker(job(Art()), settings), {}
    for index, name in enumerate(ARTWORKS):
        found = worker.traps(index).result
        kinds = Counter(repeats=len(found.repeats), strokes=len(found.live))
        for trap in found.traps:
            inside = any("lighter side" in colour for _, colour, _ in found.pairs)
            kinds["cells" if trap.cell_mask else "pixels" if inside else type(trap.paint).__name__] += 1
        made[name] = set(+kinds)
    assert made == {
        "flat": {"Overprint"},
        "glyphs": {"repeats"},
        "live_text": {"strokes"},
        "varying": {Pixels.__name__},
        "patterns": {"cells"},
        "steep_gradient": {"pixels"},
        "inside_image": {"pixels"},
    }
