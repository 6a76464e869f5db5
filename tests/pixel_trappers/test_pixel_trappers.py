import os
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from support.pages import LABEL

import raster_bridge
from raster_bridge import RasterError, trap_pixels, trap_tiff
from raster_bridge.plugins import trapper_named

ALGORITHMS = ["reference", "lut3", "lut5", "hybrid", "joint"]
INKS = {
    ".": (0, 0, 0, 0),
    "c": (255, 0, 0, 0),
    "m": (0, 255, 0, 0),
    "k": (0, 0, 0, 255),
    "r": (0, 255, 255, 0),
    "M": (0, 255, 0, 255),
    "B": (255, 255, 0, 0),
    "R": (150, 100, 100, 255),
}


def stripes(row):
    return np.array([[INKS[letter] for letter in row]] * 9, np.uint8)


def patchwork(seed, height=50, width=300):
    """Flat boxes with specks, which make every kind of window."""
    chance = np.random.default_rng(seed)
    colours = chance.choice([0, 0, 30, 60, 128, 200, 255], (8, 4)).astype(np.uint8)
    page = np.zeros((height, width, 4), np.uint8)
    for size in [40] * 30 + [3] * 200:
        y, x, (tall, wide) = chance.integers(height), chance.integers(width), chance.integers(1, size, 2)
        page[y : y + tall, x : x + wide] = colours[chance.integers(8)]
    return page


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("before", "two_pixels", "one_pixel"),
    [
        ("mmmmkkkkkk", "mmmmMMkkkk", "mmmmMkkkkk"),
        ("mmmmmccccc", "mmmBBccccc", "mmmmBccccc"),
        ("....RRRRRR", "....kkRRRR", "....kRRRRR"),
        ("....rrrrrr", "....mmrrrr", "....mrrrrr"),
        ("....kkkkkk", "....kkkkkk", "....kkkkkk"),
    ],
    ids=["gap at black", "darker keeps its outline", "halo of rich black", "yellow halo", "nothing needed"],
)
def test_across_an_edge(algorithm, before, two_pixels, one_pixel):
    wanted = stripes(one_pixel if algorithm == "lut3" else two_pixels)
    assert np.array_equal(trap_pixels(stripes(before), algorithm), wanted)
    assert np.array_equal(trap_pixels(stripes(before).transpose(1, 0, 2), algorithm), wanted.transpose(1, 0, 2))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_smooth_picture_is_left_alone(algorithm):
    y, x = np.mgrid[:60, :60]
    picture = np.dstack((4 * x, 240 - 4 * x, 4 * y, x + y)) + np.random.default_rng(0).integers(0, 6, (60, 60, 4))
    assert np.array_equal(trap_pixels(picture.astype(np.uint8), algorithm), picture)


@given(st.integers(0, 10_000))
def test_the_tables_of_lut5_give_the_reference_exactly(seed):
    page = patchwork(seed)
    assert np.array_equal(trap_pixels(page, "lut5"), trap_pixels(page, "reference"))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@given(seed=st.integers(0, 10_000), top=st.integers(6, 30), left=st.integers(6, 200))
def test_a_tile_is_trapped_as_the_whole_is_and_white_stays_white(algorithm, seed, top, left):
    page, reach = patchwork(seed), trapper_named(algorithm).reach
    whole, tile = trap_pixels(page, algorithm), trap_pixels(page[top - reach :, left - reach :], algorithm)
    assert np.array_equal(tile[reach:, reach:], whole[top:, left:])
    assert not whole[~page.any(axis=2)].any()


def test_threads_change_nothing(monkeypatch):
    page = patchwork(1, height=100)
    whole = trap_pixels(page, "joint")
    monkeypatch.setattr("raster_bridge.trappers._PIXELS_PER_TASK", 1)
    assert np.array_equal(trap_pixels(page, "joint"), whole)


@pytest.mark.parametrize(("density", "trapped"), [(0.2, [4, 5]), (1.2, [2, 3])])
def test_a_spot_plane_goes_by_its_density(density, trapped):
    page = np.zeros((6, 8, 5), np.uint8)
    page[:, :4, 4] = page[:, 4:, 1] = 255
    row = trap_pixels(page, densities=(0.61, 0.76, 0.16, 1.7, density))[3]
    assert np.flatnonzero(row[:, 4] & row[:, 1]).tolist() == trapped


@pytest.fixture(scope="module")
def label(tmp_path_factory):
    path = tmp_path_factory.mktemp("label") / "label.tif"
    subprocess.run(["gs", "-q", "-sDEVICE=tiff32nc", "-r300", "-o", path, LABEL], check=True)
    return tifffile.imread(path)


def gaps(page, slip):
    inked = np.moveaxis(page > 100, 2, 0).copy()
    count, found = inked.sum(axis=0, dtype=np.uint8), 0
    for plate, axis, step in product(inked, (0, 1), (slip, -slip)):
        bared = plate & (count == 1) & np.roll((count > 0) & ~plate, step, axis)
        found += np.count_nonzero(bared[5:-5, 5:-5])
    return found


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_gaps_close_on_the_label(label, algorithm):
    slip = 1 if algorithm == "lut3" else 2
    assert gaps(trap_pixels(label, algorithm), slip) < 0.1 * gaps(label, slip)


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"compression": "lzw", "predictor": True, "rowsperstrip": 7},
        {"compression": "packbits"},
        {"compression": "zlib", "tile": (32, 48)},
        {"planarconfig": "separate"},
    ],
)
def test_a_tiff_in_bands_keeps_its_resolution_and_profile(tmp_path, monkeypatch, layout):
    page = patchwork(2, height=101)
    stored = np.moveaxis(page, 2, 0) if "planarconfig" in layout else page
    tifffile.imwrite(
        tmp_path / "a.tif", stored, photometric="separated", resolution=(600, 1200), iccprofile=b"press", **layout
    )
    monkeypatch.setattr("raster_bridge.tiff._BAND_BYTES", 13 * 1200)
    trap_tiff(tmp_path / "a.tif", tmp_path / "b.tif", "joint")
    with tifffile.TiffFile(tmp_path / "b.tif") as tiff:
        assert np.array_equal(tiff.asarray(), trap_pixels(page, "joint"))
        assert (tiff.pages[0].resolution, tiff.pages[0].iccprofile) == ((600, 1200), b"press")


@pytest.mark.parametrize(
    ("shape", "dtype", "photometric", "words"),
    [
        ((8, 8, 3), "u1", "rgb", "RGB"),
        ((8, 8), "u1", "minisblack", "greyscale"),
        ((8, 8, 4), "f4", "separated", "32 bits"),
        ((2, 8, 8, 4), "u1", "separated", "2 pages"),
    ],
)
def test_other_tiffs_are_refused_with_the_cause(cli, tmp_path, shape, dtype, photometric, words):
    tifffile.imwrite(tmp_path / "a.tif", np.zeros(shape, dtype), photometric=photometric)
    done = cli("raster", "a.tif", "-o", "b.tif")
    assert (done.returncode, words in done.text, (tmp_path / "b.tif").exists()) == (3, True, False)


def test_wrong_arrays_and_names():
    with pytest.raises(RasterError, match="uint8"):
        trap_pixels(np.zeros((4, 4, 3), np.uint8))
    with pytest.raises(RasterError, match="installed are"):
        trap_pixels(stripes("mk"), "best")
    assert raster_bridge.algorithms() == sorted(ALGORITHMS)


def test_the_plugin_in_the_manual_installs_and_runs(cli, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "tiff.md").read_text()
    (project := tmp_path / "plugin").mkdir()
    for name, text in re.findall(r"```\w+\n# (\S+)\n(.*?)```", manual, re.DOTALL):
        (project / name).write_text(text)
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-build-isolation", "--target"]
    subprocess.run([*install, tmp_path / "site", project], check=True)
    tifffile.imwrite(tmp_path / "a.tif", stripes("rrmm."), photometric="separated")
    cli(
        "raster",
        "a.tif",
        "-o",
        "b.tif",
        "--algorithm",
        "yellow",
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
    )
    assert np.array_equal(tifffile.imread(tmp_path / "b.tif"), stripes("rrrm."))
