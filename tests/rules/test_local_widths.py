"""What is asked for one place changes only that place."""

import io
from dataclasses import replace

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.pages import C, M, Y, document, spot

import psparams
import vectortrap

#: Two spots meet along x = 20, at the foot of the page. All other artwork lies above y = 30.
CORNER = f"{spot('Lemon')} 10 2 10 8 re f {spot('Navy')} 20 2 10 8 re f"
FAR_FROM_IT = shapely.box(0, 25, 100, 100)
SPOTS = {"First": {"Lemon": 1}, "Second": {"Navy": 1}}
ASKED = {
    "a pair of inks": lambda width: {"InkPairs": [{"Inks": ["Lemon", "Navy"], "TrapWidth": width}]},
    "a pair that the job lacks": lambda width: {"InkPairs": [{"Inks": ["Cyan", "Ghost"], "TrapWidth": width}]},
    "a pair of colours": lambda width: {"ColorPairs": [SPOTS | {"TrapWidth": width}]},
    "one edge": lambda width: {"ColorPairs": [SPOTS | {"TrapWidth": width, "Page": 1, "Edge": "20 2 m 20 10 l"}]},
}

tints = st.tuples(*[st.sampled_from([0, 0, 0.4, 1])] * 4)
bars = st.tuples(tints, st.integers(5, 85), st.integers(30, 70), st.sampled_from([0.5, 1.5, 3, 6, 9]), st.booleans())


def page_of(shapes):
    drawn = [f"{CORNER} {C} 0 30 100 70 re f"]
    for colour, x, y, width, is_upright in shapes:
        size = f"{width} 25" if is_upright else f"25 {width}"
        drawn.append(f"{' '.join(map(str, colour))} k {x} {y} {size} re f")
    document(" ".join(drawn)).save(job := io.BytesIO())
    return job.getvalue()


def traps_far_away(job, setup):
    traps = vectortrap.page_traps(job, params=setup).traps
    return [(trap.inks, trap.tints, trap.geometry.wkb) for trap in traps if trap.geometry.intersects(FAR_FROM_IT)]


@pytest.mark.parametrize("asked", [*ASKED, "a zone"])
@settings(max_examples=8)
@given(st.lists(bars, min_size=3, max_size=8), st.sampled_from([0.1, 1.5, 3, 7]), st.sampled_from(psparams.PRESETS))
def test_a_width_for_one_place_leaves_the_traps_far_from_it_the_same(asked, shapes, width, preset):
    job, usual = page_of(shapes), psparams.preset(preset)
    if asked == "a zone":
        corner = (("m", 5, 0), ("l", 35, 0), ("l", 35, 12), ("l", 5, 12))
        own = usual.with_values({"TrapWidth": width}).params
        setup = replace(usual, zones=(psparams.Zone(usual.params), psparams.Zone(own, corner)))
    else:
        setup = usual.with_values(ASKED[asked](width))
    assert traps_far_away(job, setup) == traps_far_away(job, usual)


@pytest.mark.parametrize("asked", ["a pair of inks", "a pair of colours", "one edge"])
def test_the_place_itself_gets_its_width_once(shop, asked):
    plates = shop.trap(f"{CORNER} {Y} 10 40 40 40 re f {M} 50 40 40 40 re f", TrapWidth=0.5, **ASKED[asked](3))
    assert [plates.inks(x, 6) for x in (22.8, 23.2)] == ["LemonNavy", "Navy"]
    assert plates.row(50.3, 50.8, y=60) == ["MY", "M"]
    assert shop.report.traps == 2
