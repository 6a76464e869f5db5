"""Shadings, patterns and transparency."""

import struct

import numpy as np
import pytest
from pikepdf import Array, Dictionary, Name
from support.checks import assert_yellow_is_trapped, grown
from support.pages import GROUND, C, M, Y, form, pair, ramp

PALE, SOLID, CYAN = [0, 0, 0.5, 0], [0, 0, 1, 0], [1, 0, 0, 0]


def mesh(pdf, kind, records, **entries):
    data = b"".join(struct.pack(f"{len(record)}B", *record) for record in records)
    sizes = {"BitsPerCoordinate": 8, "BitsPerComponent": 8, "BitsPerFlag": 8, "Decode": [0, 255, 0, 255, 0, 1]}
    return pdf.make_stream(
        data, ShadingType=kind, ColorSpace=Name.DeviceCMYK, Function=ramp(PALE, SOLID), **sizes, **entries
    )


def shading(pdf, kind):
    rim = [20, 20, 15, 35, 25, 45, 20, 60, 30, 70, 40, 55, 50, 60, 55, 45, 45, 35, 50, 20, 40, 15, 30, 25]
    beside = [60, 25, 70, 15, 80, 20, 85, 35, 75, 45, 80, 60, 70, 65, 60, 55]
    plain = {"ColorSpace": Name.DeviceCMYK, "Function": ramp(PALE, SOLID)}
    if kind == "function":
        function = pdf.make_stream(
            b"{add 4 div .5 add 0 0 3 -1 roll 0}", FunctionType=4, Domain=[0, 1] * 2, Range=[0, 1] * 4
        )
        return Dictionary(
            ShadingType=1, ColorSpace=Name.DeviceCMYK, Function=function, Matrix=[40, 10, -10, 40, 35, 25]
        )
    return {
        "axial": lambda: Dictionary(ShadingType=2, Coords=[30, 30, 60, 50], BBox=[20, 20, 80, 80], **plain),
        "ring": lambda: Dictionary(ShadingType=3, Coords=[45, 50, 10, 50, 50, 30], **plain),
        "cone": lambda: Dictionary(ShadingType=3, Coords=[35, 40, 5, 65, 55, 15], Extend=[True, False], **plain),
        "triangles": lambda: mesh(
            pdf, 4, [(0, 20, 20, 0), (0, 70, 25, 255), (0, 40, 60, 99), (1, 80, 70, 0), (2, 75, 85, 0)]
        ),
        "lattice": lambda: mesh(pdf, 5, [(20, 20, 0), (70, 25, 255), (25, 70, 255), (80, 80, 0)], VerticesPerRow=2),
        "Coons": lambda: mesh(pdf, 6, [(0, *rim, 0, 255, 99, 200), (2, *beside, 255, 0)]),
        "tensor": lambda: mesh(pdf, 7, [(0, *rim, 30, 30, 30, 50, 40, 50, 40, 30, 0, 255, 99, 200)]),
    }[kind]()


@pytest.mark.parametrize("kind", ["function", "axial", "ring", "cone", "triangles", "lattice", "Coons", "tensor"])
def test_each_shading_spreads_its_own_colour(shop, kind):
    shop.page(f"{GROUND} /Ramp sh", Shading={"Ramp": shading(shop.pdf, kind)})
    after, before = shop.trap(TrapWidth=0.8), shop.before()
    assert after.gaps(4) < 0.01 * before.gaps(4)
    assert np.array_equal(after["C"], before["C"])
    rows, columns = np.nonzero((before["Y"][:, :-6] > 0) & (before["Y"][:, 3:-3] == 0) & (before["Y"][:, 6:] == 0))
    assert np.percentile(np.abs(after["Y"][rows, columns + 4] - before["Y"][rows, columns]), 90) < 0.06
    assert not (after["Y"] > 0)[~grown(before["Y"] > 0, 12)].any()


def axial(function, coords):
    return {"Ramp": Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=coords, Function=function)}


def test_a_trap_slides_where_lighter_and_darker_change_places(shop):
    shop.page(
        "q 10 10 40 80 re W n /Ramp sh Q .7 0 0 0 k 50 10 40 80 re f",
        Shading=axial(ramp([0, 0.2, 0, 0], [0, 1, 0, 0]), [0, 10, 0, 90]),
    )
    plates = shop.trap(TrapWidth=4, SlidingTrapLimit=0.6)
    both = ((plates["M"] > 0.1) & (plates["C"] > 0.1))[160:840]
    start, width = both.argmax(axis=1), both.sum(axis=1)
    assert (start[0], start[-1]) == (pytest.approx(500, abs=2), pytest.approx(460, abs=2))
    assert np.abs(np.diff(start)).max() <= 4
    assert width.min() >= 38


@pytest.mark.parametrize("fade", [0, 0.01])
def test_a_hard_or_steep_stop_is_trapped(shop, fade):
    stops = [ramp(SOLID, SOLID), ramp(SOLID, CYAN), ramp(CYAN, CYAN)]
    function = Dictionary(FunctionType=3, Domain=[0, 1], Bounds=[0.5 - fade, 0.5], Encode=[0, 1] * 3, Functions=stops)
    shop.page("/Ramp sh", Shading=axial(function, [10, 0, 90, 0]))
    assert shop.trap().row(47, 50.9, 53) == ["Y", "CY", "C"]


def test_least_visible_leaves_the_inside_of_a_see_through_mesh_as_it_does_a_photograph(shop):
    rows = [[(x, y, shade) for x, shade in ((10, 0), (49, 0), (51, 255), (90, 255))] for y in (10, 90)]
    lattice = mesh(shop.pdf, 5, rows[0] + rows[1], VerticesPerRow=4)
    lattice.Function = ramp([0, 1, 0, 0], CYAN)
    shop.page("/Veil gs /Mesh sh", Shading={"Mesh": lattice}, ExtGState={"Veil": Dictionary(ca=0.9)})
    shop.run(LeastVisible=True)
    assert shop.report.traps == 0 and [each.cause for each in shop.report.shortfalls] == ["ImageInternalTrapping"]
    assert (shop.trap(LeastVisible=True, ImageInternalTrapping=True)["C"] - shop.before()["C"]).max() > 0.3


def tiling(pdf, content, paint_type=1, **entries):
    entries = {"BBox": [0, 0, 13.37, 13.37], "XStep": 13.37, "YStep": 13.37, "TilingType": 1} | entries
    return pdf.make_stream(content.encode(), PatternType=1, PaintType=paint_type, Resources=Dictionary(), **entries)


@pytest.mark.parametrize(
    "entries",
    [
        {"Matrix": [1, 0, 0, 1, -3000, 2000]},
        {"Matrix": [0.8, 0.6, -0.6, 0.8, 0, 0]},
        {"BBox": [2, 2, 10, 10]},
        {"TilingType": 2},
    ],
    ids=["far from its origin", "turned", "cell smaller than step", "exact"],
)
def test_a_pattern_is_trapped_wherever_the_rip_puts_its_cells(shop, entries):
    cell = tiling(shop.pdf, f"{Y} 2 2 m 10 3 l 5 10 l f", **entries)
    shop.page(f"{GROUND} /Pattern cs /Cells scn 20 20 60 60 re f", Pattern={"Cells": cell})
    after, before = shop.trap(TrapWidth=0.8), shop.before()
    assert after.gaps(4) < 0.07 * before.gaps(4)  # what is left is at the rim, where cells are cut off
    assert not ((after["Y"] > 0) & ~grown(before["Y"] > 0, 14)).any()
    assert not (after["C"] != before["C"])[~grown(before["C"] > 0, 3) | (before["C"] > 0)].any()


def test_an_uncoloured_pattern_under_a_varnish(shop):
    resources = {
        "Pattern": {"Cells": tiling(shop.pdf, "2 2 6 6 re f", 2)},
        "ColorSpace": {"Tint": Array([Name.Pattern, Name.DeviceCMYK])},
    }
    shop.page(
        f"{GROUND} /Tint cs 0 0 1 0 /Cells scn 20 20 60 60 re f /Overprint gs /CutContour cs 1 scn 0 0 100 100 re f",
        **resources,
    )
    after = shop.trap(TrapWidth=0.8)
    assert after["CutContour"].min() == 1
    assert ((after["Y"] > 0) & (after["C"] > 0)).sum() > 10_000


def group(pdf, content, **entries):
    states = Dictionary(Half=Dictionary(ca=0.5), Multiply=Dictionary(BM=Name.Multiply))
    return form(pdf, content, Group=Dictionary(S=Name.Transparency, **entries), Resources=Dictionary(ExtGState=states))


def assert_left_spreads(shop):
    """Our compositing must agree with the RIP's: the trap is the larger of the two colours that it gets."""
    after, before = shop.trap(), shop.before()
    assert shop.report.traps
    for plate, tints in before.items():
        wanted = max(tints[500, 450], tints[500, 550])
        assert max(after[plate][500, 490], after[plate][500, 510]) == pytest.approx(wanted, abs=0.02)
    assert any(
        all(after[plate][500, x] > max(tints[500, 450], tints[500, 550]) - 0.02 for plate, tints in before.items())
        for x in (490, 510)
    )


@pytest.mark.parametrize(
    "mode",
    [
        "Normal",
        "Multiply",
        "Screen",
        "Overlay",
        "Darken",
        "Lighten",
        "ColorDodge",
        "ColorBurn",
        "HardLight",
        "SoftLight",
        "Difference",
        "Exclusion",
        "Hue",
        "Saturation",
        "Color",
        "Luminosity",
    ],
)
def test_blend_modes(shop, mode):
    content = f"{pair('.1 .4 .9 0 k', '.9 .5 .2 .1 k')} /Mode gs .3 .6 .4 .1 k 30 30 40 40 re f"
    shop.page(content, ExtGState={"Mode": Dictionary(BM=Name(f"/{mode}"), ca=0.4)})
    assert_left_spreads(shop)


@pytest.mark.parametrize("entries", [{}, {"I": True}, {"K": True}, {"I": True, "K": True}])
def test_groups(shop, entries):
    inner = group(shop.pdf, f"/Half gs {M} 30 30 40 40 re f /Multiply gs 0 .2 0 .4 k 35 35 30 30 re f", **entries)
    shop.page(f"{pair(Y, C)} /Half gs /Group Do", XObject={"Group": inner})
    assert_left_spreads(shop)


@pytest.mark.parametrize("kind", ["Luminosity", "Alpha"])
def test_the_edges_of_a_soft_mask_are_trapped(shop, kind):
    mask = Dictionary(S=Name(f"/{kind}"), G=group(shop.pdf, "1 g 30 30 m 70 40 l 50 70 l f", CS=Name.DeviceGray))
    shop.page(f"{GROUND} /Mask gs {Y} 20 20 60 60 re f", ExtGState={"Mask": Dictionary(SMask=mask)})
    assert_yellow_is_trapped(shop)


def test_an_edge_under_a_drop_shadow(shop):
    def grey(data, **entries):
        size = {"Width": 1, "Height": len(data), "BitsPerComponent": 8}
        return shop.pdf.make_stream(data, Subtype=Name.Image, ColorSpace=Name.DeviceGray, **size, **entries)

    shadow = grey(b"\0", SMask=grey(bytes(range(0, 160, 4))))
    shop.page(f"{pair(Y, C)} /Multiply gs 40 0 0 40 30 30 cm /Shadow Do", XObject={"Shadow": shadow})
    after = shop.trap()
    assert after.row(49.5, 51.5, 52.5) == ["YK", "CYK", "CK"]
    assert np.array_equal(after["K"], shop.before()["K"])


def test_a_cell_beyond_the_corner_of_a_patterns_area_spreads_nothing(shop):
    cell = tiling(shop.pdf, f"{Y} 1 1 5 5 re f", BBox=[0, 0, 10, 10], XStep=10, YStep=10)
    shop.page(f"{GROUND} /Pattern cs /Cells scn 20.5 20.5 30.3 30.3 re f", Pattern={"Cells": cell})
    after, before = shop.trap(TrapWidth=2), shop.before()
    assert after.inks(27, 23) == "CY"
    assert not ((after["Y"] > 0) & ~grown(before["Y"] > 0, 24)).any()
