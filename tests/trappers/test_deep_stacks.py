"""Hundreds of outlines on each other."""

import subprocess
import sys

import numpy as np
import pytest
from pikepdf import Dictionary, Name
from support.judges import JUDGES, ghostscript
from support.pages import GROUND, C, K, M, Y, form, pair
from support.promises import ALLOWED, broken

from vectortrap import limits
from vectortrap.regions import faces

PAGE = f"{Y} 0 0 100 100 re f"


def star(x, y, turn=0.0, points=7):
    corners = complex(x, y) + np.resize([26, 15], 2 * points) * np.exp(
        1j * (turn + np.arange(2 * points) * np.pi / points)
    )
    return " ".join(f"{at.real:.3f} {at.imag:.3f} {'l' if n else 'm'}" for n, at in enumerate(corners)) + " f"


def extrusion(colour, steps=120):
    return " ".join(f"{colour(n / steps)} {star(40 + 18 * n / steps, 60 - 18 * n / steps)}" for n in range(steps))


def knot(count):
    return " ".join(f"{(C, M)[n % 2]} {star(50 + n % 3, 50, n * 0.011, 40)}" for n in range(count))


@pytest.fixture
def cut(monkeypatch):
    """The number of faces that pages were cut into."""
    counts = []

    class Counted(faces.Regions):
        def __init__(self, cut, face_colour, stacking):
            super().__init__(cut, face_colour, stacking)
            counts.append(len(face_colour))

    monkeypatch.setattr(faces, "Regions", Counted)
    return counts


def assert_trapped_and_unharmed(shop, closed=0.97):
    after, before = shop.trap(TrapWidth=0.48), shop.before()
    assert not shop.report.untrapped
    assert after.gaps(3) <= (1 - closed) * before.gaps(3)
    harm = broken(*(ghostscript(path)[1] for path in (shop.source, shop.target)))
    assert np.any(list(harm.values()), axis=0).sum() <= ALLOWED
    return before, after


@pytest.mark.parametrize(
    "colour", [lambda _: C, lambda share: f"{1 - share:.3f} {share:.3f} 0 0 k"], ids=["flat", "blend"]
)
def test_an_extrusion_costs_what_shows_of_it_and_its_face_keeps_its_outline(shop, cut, colour):
    shop.page(f"{PAGE} {extrusion(colour)} {K} {star(58, 42)}")
    before, after = assert_trapped_and_unharmed(shop)
    assert before.gaps(3) > 3000 and sum(cut) < 100
    assert np.array_equal(before["K"], after["K"])


@pytest.mark.parametrize("mode", ["Normal", "Multiply"])
def test_a_pile_of_veils_is_trapped_with_the_colour_that_it_adds_up_to(shop, cut, mode):
    veil = Dictionary(ca=5 / 255, BM=Name(f"/{mode}"))
    shop.page(f"{pair(Y, C)} /Veil gs {extrusion(lambda share: f'0 1 0 {share:.2f} k', 60)}", ExtGState={"Veil": veil})
    before, after = assert_trapped_and_unharmed(shop)
    assert sum(cut) < 100
    trap, yellow = after.at(50.25), before.at(49.7)["Y"]
    assert trap == pytest.approx(before.at(50.25) | {"Y": trap["Y"]}, abs=0.051)
    assert yellow - 0.16 < trap["Y"] <= yellow  # a RIP that rounds every step down prints less of it


@pytest.mark.parametrize("judge", JUDGES.values(), ids=JUDGES)
@pytest.mark.parametrize("opacities", [[0.01] * 300, [0.01, 0.012] * 10, [0.03] * 40], ids=len)
def test_a_faint_pile_spreads_no_more_than_a_rip_that_rounds_every_step_prints(shop, judge, opacities):
    states = {f"A{number}": Dictionary(ca=opacity) for number, opacity in enumerate(opacities)}
    pile = " ".join(f"/{name} gs 10 10 40 80 re f" for name in states)
    shop.page(f"{K} 50 10 40 80 re f {C} {pile}", ExtGState=states)
    shop.run(TrapWidth=1)
    cyan = judge(shop.target, 144)[1]["Cyan"].astype(int)
    in_pile, in_trap = cyan[100, 90], cyan[100, 102]
    assert in_trap <= in_pile + 4 and (in_trap > in_pile / 3 or in_pile < 40)


def test_a_blend_in_a_knockout_group_as_illustrator_writes_it(shop, cut):
    group = {"S": Name.Transparency}
    steps = {
        f"S{n}": form(shop.pdf, f"1 {n / 80} 0 0 k {star(40 + n / 4, 50)}", Group=Dictionary(**group))
        for n in range(80)
    }
    content = " ".join(f"/{name} Do" for name in steps)
    blend = form(
        shop.pdf, content, Group=Dictionary(K=True, **group), Resources=Dictionary(XObject=Dictionary(**steps))
    )
    shop.page(f"{PAGE} /Most gs /Blend Do", XObject={"Blend": blend}, ExtGState={"Most": Dictionary(ca=0.95)})
    assert_trapped_and_unharmed(shop)
    assert sum(cut) < 100


def test_hidden_outlines_are_not_cut(shop, cut):
    shop.page(f"{PAGE} {knot(60)} {K} 50 15 m 85 30 l 85 70 l 50 85 l 15 70 l 15 30 l f")
    assert_trapped_and_unharmed(shop)
    assert sum(cut) < 20


def test_what_passes_the_memory_limit_is_reported_and_the_rest_is_trapped(shop, monkeypatch):
    monkeypatch.setattr(limits, "_BYTES_PER_VERTEX", 10**6)
    # Veils that take turns cannot be taken for one.
    veils = " ".join(
        f"q /{('Half', 'Multiply')[n % 2]} gs {(C, M)[n % 2]} {star(30, 50, n * 0.002)} Q" for n in range(150)
    )
    plates = shop.trap(f"{Y} 70 0 15 100 re f {C} 85 0 15 100 re f {veils}", TrapWidth=0.4)
    assert plates.inks(85.2) == "CY"
    assert shop.report.untrapped and all("--max-memory-mb" in left.reason for left in shop.report.untrapped)


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_a_knot_is_trapped_under_ulimit(shop):
    shop.page(
        f"{GROUND} {Y} 10 10 8 80 re f "
        + " ".join(f"{(Y, M)[n % 2]} {star(50 + n % 3, 50, n * 0.0007, 12)}" for n in range(400))
    )
    shop.pdf.save(shop.source)
    command = ["sh", "-c", 'ulimit -v 900000; exec "$@"', "sh", sys.executable, "-m", "vectortrap", "trap"]
    done = subprocess.run([*command, shop.source, "-o", shop.target, "--strict"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_sliver_at_the_edge_of_a_blend_does_not_spread(shop):
    steps = " ".join(f"{(Y, M)[n % 2]} 20 20 {30.08 if n == 0 else 30} 60 re f" for n in range(70))
    plates = shop.trap(f"1 0 0 .5 k 10 10 80 80 re f {steps}", TrapWidth=1)
    assert plates.row(50.5, 50.9, 51.5) == ["CMK", "CMK", "CK"]
