import math
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from PIL import Image
from support.plates import viewed

from vectortrap.diagrams.diagram import _wedge, inked_areas


@pytest.mark.parametrize("degrees", [30, 90, 140])
@pytest.mark.parametrize("style", ["Miter", "Round", "Bevel"])
def test_a_join_is_the_notes_construction_at_any_angle(style, degrees):
    half_turn = math.radians(180 - degrees) / 2
    objects = {"C": shapely.box(-999, -999, 999, 999), "Y": _wedge(-math.pi + half_turn, -half_turn)}
    yellow = inked_areas(objects, 50, trap_join_style=style)["Y"]
    tip = {"Round": 50 * (0.25 * math.cos(half_turn) + 0.75)}.get(style, 50)
    assert yellow.bounds[3] == pytest.approx(tip, abs=0.01)
    level = yellow.intersection(shapely.LineString([(-99, 49.999), (99, 49.999)])).length
    assert level == pytest.approx(100 * math.tan(half_turn / 2) * (style == "Bevel"), abs=0.05)


def test_a_miter_end_is_cut_along_the_bisector():
    objects = {
        "C": shapely.box(-999, -999, 999, 0),
        "Y": shapely.box(-999, -999, 0, 0),
        "M": shapely.box(-999, 0, 999, 999),
    }
    under_cyan = inked_areas(objects, 56)["Y"].intersection(shapely.box(0, -100, 99, 0))
    assert under_cyan.area == pytest.approx(56 * 100 - 56**2 / 2, abs=1)


def labels(path):
    return [node.text for node in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


def test_one_style_has_the_notes_points_and_its_width(cli, tmp_path):
    cli("diagram", "--join", "bevel", "--angle", "60", "--set", "TrapWidth=0.4", "-o", "d.svg")
    assert {*"ABXYRSPQ", "Bevel join", "0.4 pt", "Z = 60°"} <= set(labels(tmp_path / "d.svg"))
    assert "Miter end" not in labels(tmp_path / "d.svg")


def test_the_sheet_is_the_same_picture_in_every_format(cli, tmp_path):
    for suffix in ("svg", "pdf", "png"):
        assert cli("diagram", "-o", f"d.{suffix}").returncode == 0
    assert sum(text.endswith((" join", " end")) for text in labels(tmp_path / "d.svg")) == 5
    with Image.open(tmp_path / "d.png") as png:
        assert np.abs(viewed(tmp_path / "d.pdf", 3) - np.asarray(png)[::-1]).mean() < 4


@pytest.mark.parametrize(
    "arguments", [["-o", "d.gif"], ["--angle", "180", "-o", "d.svg"], ["--angle", "nan", "-o", "d.svg"]]
)
def test_wrong_options(cli, arguments):
    assert cli("diagram", *arguments).returncode == 2
