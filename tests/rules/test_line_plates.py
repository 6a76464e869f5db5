"""A plate of solids gets no halftone from a trap, and SolidTraps keeps every solid ink solid."""

import numpy as np
import pytest
from support.pages import C, K, Y, pair, spot

import psparams

ON = {"LeastVisible": True}
YELLOW_TINT, CYAN_TINT = "0 0 .5 0 k 94 94 5 5 re f ", ".5 0 0 0 k 94 94 5 5 re f "


def tints_of(plate):
    """The tints in the middle of the page, away from the corner that has the swatch."""
    return np.unique(plate[150:850, 150:850].astype(float).round(2)).tolist()


@pytest.mark.parametrize(
    ("swatch", "keys", "is_solid"),
    [("", {}, True), (CYAN_TINT, {}, True), (YELLOW_TINT, {}, False), (YELLOW_TINT, {"SolidTraps": True}, True)],
)
def test_a_solid_spreads_as_a_tint_only_on_a_plate_that_has_one(shop, swatch, keys, is_solid):
    plates = shop.trap(swatch + pair(Y, C), **ON, **keys)
    assert plates.gaps(19) == 0
    assert (tints_of(plates["Y"]) == [0, 1]) == is_solid


@pytest.mark.parametrize("keys", [{"TrapInkLimit": 150}, {"TrapFeather": 0.5}])
def test_neither_a_limit_nor_a_feather_screens_a_solid(shop, keys):
    plates = shop.trap(YELLOW_TINT + pair(Y, C), **ON, SolidTraps=True, **keys)
    assert set(tints_of(plates["Y"])) <= {0, 1}
    assert plates.gaps(19) == 0 or shop.report.as_dict()["shortfalls"]


def test_an_ink_that_is_a_tint_on_its_own_side_still_spreads_as_one(shop):
    plates = shop.trap(pair(spot("Lemon", 0.6), C), **ON, SolidTraps=True)
    assert 0.3 < plates.at(51)["Lemon"] <= 0.6


def test_the_ground_runs_on_evenly_under_small_black_type(shop):
    letter = f"{K} 30 30 1.5 20 re 30 48.5 12 1.5 re 30 40 9 1.5 re f"
    plates = shop.trap(f".2 0 .7 0 k 10 10 80 80 re f {letter}", **ON)
    assert (tints_of(plates["C"]), tints_of(plates["Y"])) == ([0.2], [0.7])


@pytest.mark.parametrize("name", psparams.PRESETS)
def test_the_presets_for_flexo_and_screen_keep_solids_solid(name):
    assert psparams.preset(name).params.solid_traps == (name in ("flexo", "screen"))
