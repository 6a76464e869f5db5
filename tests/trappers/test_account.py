"""The account of the edges, held against the gaps that a slip opens on Ghostscript's plates."""

import numpy as np
import pikepdf
import pytest
from pikepdf import Name
from scipy.ndimage import gaussian_filter
from support.artworks import ARTWORKS, Art
from support.judges import ghostscript
from support.pages import C, K, M, Y, add_page, pair
from support.promises import TRAP_WIDTH, gaps, preset

import vectortrap

PIXEL = 72 / 600
#: In pixels: the mitres at the two ends of an edge.
CORNERS = 60


def line_on(ground, colour, width):
    return f"{ground} 10 10 80 80 re f {colour} {50 - width / 2} 10 {width} 80 re f"


def trapped(folder, content, params=None, **resources):
    """The report, and the pixels that a slip opens after trapping, with y up."""
    add_page(pdf := resources.pop("pdf", None) or pikepdf.new(), content, **resources)
    pdf.save(folder / "job.pdf")
    report = vectortrap.trap(folder / "job.pdf", folder / "out.pdf", {"TrapWidth": TRAP_WIDTH} | (params or {}))
    before, after = gaps(ghostscript(folder / "job.pdf")[1], ghostscript(folder / "out.pdf")[1])
    assert before.sum() > 10 * CORNERS
    return report, after[::-1]


def window(box):
    left, bottom, right, top = (round(each / PIXEL) for each in box)
    return np.s_[max(bottom - 8, 0) : top + 8, max(left - 8, 0) : right + 8]


def assert_is_true(report, open_pixels):
    unlisted = open_pixels.copy()
    for box in (box for shortfall in report.shortfalls for box in shortfall.boxes):
        assert open_pixels[window(box)].any() and max(box[2] - box[0], box[3] - box[1]) <= 72
        unlisted[window(box)] = False
    assert unlisted.sum() < CORNERS


def test_a_full_trap_is_protected(tmp_path):
    report, open_pixels = trapped(tmp_path, pair(M, C))
    assert (report.protected, report.shortfalls) == (1, []) and open_pixels.sum() < CORNERS


SHORTFALLS = {
    "hairline": (f"{pair(M, C)} {K} 49.9 10 0.2 80 re f", {}, 0.1),
    "ThinObjectShare": (line_on(C, M, 1), {"ThinObjectShare": 0.2}, 0.1),
    "CommonDensityLimit": (pair("1 0 0 0.6 k", "1 1 0 0 k"), {"CommonDensityLimit": 0.5}, 0),
    "TrapInkLimit": (pair("0 1 1 0 k", "1 0 0 0.6 k"), {"TrapInkLimit": 170}, 0),
    "MinimumDot": (pair("0 0.2 0 0 k", "0.25 0 0 0 k"), {"MinimumDot": 0.3}, 0),
    "TrapColorScaling": (pair(M, C), {"TrapColorScaling": 0.2}, 0),
    "InkPairs": (pair(M, C), {"InkPairs": [{"Inks": ["Cyan", "Magenta"], "Enabled": False}]}, 0),
    "TrapWidth": (pair(M, C), {"InkPairs": [{"Inks": ["Cyan", "Magenta"], "TrapWidth": 0.1}]}, 0.1),
    "BlackWidth": (pair(M, K), {"BlackWidth": 0.25}, 0.12),
}


@pytest.mark.parametrize("cause", SHORTFALLS)
def test_a_shortfall_has_its_cause_its_width_and_its_place(tmp_path, cause):
    content, params, got = SHORTFALLS[cause]
    report, open_pixels = trapped(tmp_path, content, params | {"SlidingTrapLimit": 1})
    assert {each.cause for each in report.shortfalls} == {cause} and report.protected < 0.02
    for shortfall in report.shortfalls:
        assert (shortfall.needed_pt, shortfall.got_pt) == (TRAP_WIDTH, pytest.approx(got, abs=0.02))
        assert shortfall.length_pt / 80 == pytest.approx(round(shortfall.length_pt / 80), abs=0.03)
    assert_is_true(report, open_pixels)


def test_the_share_goes_by_length(tmp_path):
    content = f"{pair(M, C)} {Y} 10 10 40 20 re f"
    report, _ = trapped(tmp_path, content, {"InkPairs": [{"Inks": ["Cyan", "Magenta"], "Enabled": False}]})
    assert report.protected == pytest.approx((20 + 40) / (20 + 40 + 60), abs=0.02)


def test_a_cure_cures(cli, tmp_path):
    content, params, _ = SHORTFALLS["CommonDensityLimit"]
    [shortfall] = trapped(tmp_path, content, params)[0].shortfalls
    done = cli("trap", "job.pdf", "-o", "cured.pdf", "--preset", "flexo", *shortfall.cure.split())
    assert "100% of the edges" in done.text


@pytest.mark.parametrize("artwork", ARTWORKS)
def test_every_kind_of_artwork_is_accounted_for(tmp_path, artwork):
    def report_with(**params):
        pdf = pikepdf.new()
        ARTWORKS[artwork](pdf, Art(figure=(0, 1, 0, 0)))
        pdf.save(tmp_path / "job.pdf")
        params |= {"TrapWidth": 1, "ImageInternalTrapping": True}
        return vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.pdf", params)

    assert report_with().protected > 0.9
    off = report_with(InkPairs=[{"Inks": ["Cyan", "Magenta"], "Enabled": False}])
    assert off.protected < 0.1 and off.shortfalls[0].cause == "InkPairs" and off.shortfalls[0].length_pt > 40


def test_a_zone_without_traps_is_listed_and_still_marked(shop):
    zone = "<< /Enabled false >> settrapparams newpath 0 0 moveto 100 0 lineto 100 70 lineto 0 70 lineto settrapzone"
    whole = "newpath 0 0 moveto 100 0 lineto 100 100 lineto 0 100 lineto settrapzone"
    report = shop.run(pair(M, C), f"{whole} {zone}")
    [shortfall] = report.shortfalls
    assert (shortfall.cause, shortfall.length_pt, report.trapped) == ("Enabled", pytest.approx(60, abs=1), True)


def with_picture(folder, tints, params=None):
    pdf, (height, width, _) = pikepdf.new(), tints.shape
    size = {"Width": width, "Height": height, "BitsPerComponent": 8}
    samples = np.rint(tints * 255).astype(np.uint8).tobytes()
    image = pdf.make_stream(samples, Subtype=Name.Image, ColorSpace=Name.DeviceCMYK, **size)
    return trapped(folder, "q 80 0 0 80 10 10 cm /Picture Do Q", params, pdf=pdf, XObject={"Picture": image})


def flattened_artwork():
    y, x = np.mgrid[-1:1:333j, -1:1:333j]
    return np.where((np.hypot(x, y) < 0.7)[..., None], (0, 1, 0, 0), (1, 0, 0, 0))


def photograph():
    """It has the same hard edge, and texture on both sides."""
    grain = gaussian_filter(np.random.default_rng(1).normal(size=(333, 333, 4)), (1, 1, 0)) * 0.2
    return np.clip(0.15 + 0.7 * flattened_artwork() + grain, 0, 1) * (1, 1, 0.2, 0)


def test_a_flattened_page_is_not_marked_and_the_key_is_named(tmp_path):
    report, open_pixels = with_picture(tmp_path, flattened_artwork())
    assert not report.trapped and "LineArtTrapping" in report.unmarked_because
    assert "--set LineArtTrapping=true" in report.warnings[0]
    assert report.shortfalls[0].length_pt == pytest.approx(np.pi * 56, rel=0.25)
    assert_is_true(report, open_pixels)


def test_a_key_that_is_stated_off_leaves_the_page_marked(tmp_path):
    report, _ = with_picture(tmp_path, flattened_artwork(), {"ImageInternalTrapping": False})
    assert report.trapped and report.shortfalls


@pytest.mark.parametrize("name", ["sheetfed", "flexo", "screen", "newsprint"])
def test_a_preset_traps_flattened_artwork(tmp_path, name):
    report, open_pixels = with_picture(tmp_path, flattened_artwork(), preset(name))
    assert report.trapped and report.protected > 0.9 and open_pixels.sum() < 5 * CORNERS


def test_a_preset_never_traps_inside_a_photograph(tmp_path):
    report, open_pixels = with_picture(tmp_path, photograph(), preset("flexo"))
    assert (report.traps, [each.cause for each in report.shortfalls]) == (0, ["ImageInternalTrapping"])
    assert_is_true(report, open_pixels)


def test_a_hairline_under_transparency_is_listed(shop):
    hairline = "1 0 0 0 K .05 w 20 50 m 80 50 l S"
    report = shop.run(f"0 0 1 0 k 10 10 80 80 re f {hairline} /Half gs 0 .05 0 0 k 15 15 70 70 re f")
    assert [(row.cause, row.got_pt) for row in report.shortfalls] == [("hairline", 0)]
