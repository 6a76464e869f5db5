import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import LinearNDInterpolator
from support.pages import document, pair
from support.plates import Plates

from vectortrap.ink.rgb import Press, Separator
from vectortrap.ink.separation import default_ramps
from vectortrap.ink.tables import CORNERS, NODES, RAMP_ENDS, interpolated, separation_table, smoothed

RED, CYAN = "1 0 0 rg", "0 1 1 rg"


@given(st.sampled_from(RAMP_ENDS), st.floats(0, 0.6))
def test_the_built_in_ramps_follow_the_colour_model(ends, share):
    colour = np.array([(1 - share) * np.array(CORNERS[ends[0]]) + share * np.array(CORNERS[ends[1]])])
    by_ramps = Separator(Press(ramps=default_ramps())).separate(colour)
    assert by_ramps == pytest.approx(Separator().separate(colour), abs=0.07)


@given(st.floats(0, 1))
def test_the_greys_of_the_built_in_ramps_are_black_alone(grey):
    assert not Separator(Press(ramps=default_ramps())).separate(np.full((1, 3), grey))[0, :3].any()


def test_no_stray_ink_along_the_ramps_where_delaunay_has_some():
    ramps, steps = default_ramps(), np.linspace(0, 1, NODES)[:, None]
    # A shop measures each ramp at its own number of steps.
    thinned = {ends: np.s_[:: (1, 4, 8)[number % 3]] for number, ends in enumerate(ramps)}
    places = {ends: (1 - steps) * CORNERS[ends[0]] + steps * CORNERS[ends[1]] for ends in ramps}
    own, points = ({ends: each[ends][thinned[ends]] for ends in ramps} for each in (ramps, places))
    own["white", "black"], points["white", "black"] = ramps["white", "black"][::8], places["white", "black"][::8]
    delaunay = LinearNDInterpolator(np.vstack(list(points.values())), np.vstack(list(own.values())), fill_value=0)

    def stray(separate):
        return max(separate(places[ends])[:, ~ramps[ends].any(axis=0)].max(initial=0) for ends in ramps)

    assert stray(lambda rgb: interpolated(own, rgb)) < 1e-6
    assert stray(delaunay) > 0.05


def test_smoothing_calms_noise_and_leaves_the_corners_alone():
    clean = separation_table(default_ramps())
    noisy = np.clip(clean + np.random.default_rng(1).normal(0, 0.03, clean.shape) * (clean > 0), 0, 1)
    result, corners = smoothed(noisy), np.s_[:: NODES - 1, :: NODES - 1, :: NODES - 1]
    assert np.array_equal(result[corners], noisy[corners])
    assert np.abs(result - clean).mean() < 0.5 * np.abs(noisy - clean).mean()
    assert not result[(np.arange(NODES),) * 3][:, :3].any()


def test_a_shops_own_ramps(cli, tmp_path):
    document(pair(RED, CYAN)).save(tmp_path / "job.pdf")
    (tmp_path / "ramps.json").write_text(json.dumps({"red-white": [[0, 0.9, 0.8, 0], [0, 0, 0, 0]]}), "utf-16")
    assert cli("trap", "job.pdf", "-o", "out.pdf", "--convert-rgb", "--ramps", "ramps.json").returncode == 0
    assert Plates(tmp_path / "out.pdf").at(30) == {"M": 0.9, "Y": 0.8}
    (tmp_path / "ramps.json").write_text('{"white-rde": []}')
    done = cli("trap", "job.pdf", "-o", "out.pdf", "--ramps", "ramps.json")
    assert (done.returncode, "white-red" in done.text) == (2, True)
