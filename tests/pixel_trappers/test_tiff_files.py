"""The kinds of TIFF that RIPs and Photoshop write."""

import struct
import subprocess

import numpy as np
import pytest
import tifffile
from support.pages import C, Y, document, pair, spot

from raster_bridge import trap_pixels, trap_tiff


def halves(left, right, dtype=np.uint8):
    return np.repeat(np.array([[left] * 8 + [right] * 8], dtype), 70, axis=0)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("compression", [None, "lzw", "packbits"])
def test_sixteen_bits_and_tags_in_either_byte_order(tmp_path, order, compression):
    tags = [(274, "H", 1, 3), (286, "2I", 1, (1, 2)), (285, "s", 0, "Front")]
    page = halves((0, 0, 50_001, 7), (60_003, 0, 0, 0), np.uint16)
    tifffile.imwrite(
        tmp_path / "a.tif", page, photometric="separated", byteorder=order, compression=compression, extratags=tags
    )
    trap_tiff(tmp_path / "a.tif", tmp_path / "b.tif")
    page[:, 8:10, 2] = 50_001
    with tifffile.TiffFile(tmp_path / "b.tif") as tiff:
        assert [tiff.pages[0].tags.valueof(tag[0]) for tag in tags] == [3, (1, 2), "Front"]
        assert np.array_equal(tiff.asarray(), page)


def photoshop(*channels):
    """Its resources, for extra channels that each have a name and a kind."""
    names = b"".join(struct.pack(">I", len(name)) + name.encode("utf-16-be") for name, _ in channels)
    display = struct.pack(">I", 1) + b"".join(bytes(12) + bytes([kind]) for _, kind in channels)
    blocks = (
        b"8BIM" + struct.pack(">HHI", number, 0, len(data)) + data + bytes(len(data) % 2)
        for number, data in ((1045, names), (1077, display))
    )
    data = b"".join(blocks)
    return 34377, "B", len(data), data


@pytest.mark.parametrize(
    ("tag", "navy", "yellow"),
    [
        ((333, "s", 0, "C\0M\0Y\0K\0Navy\0Varnish"), (0, 0, 0, 0, 255, 9), (0, 0, 255, 0, 0, 99)),
        (photoshop(("Navy", 2), ("Mask", 0)), (0, 0, 0, 0, 0, 9), (0, 0, 255, 0, 255, 99)),
    ],
    ids=["ink names", "photoshop"],
)
def test_spot_channels(cli, tmp_path, tag, navy, yellow):
    page = halves(yellow, navy)
    tifffile.imwrite(tmp_path / "a.tif", page, photometric="separated", extrasamples=[0, 0], extratags=[tag])
    (warning,) = trap_tiff(tmp_path / "a.tif", tmp_path / "b.tif", densities={"Varnish": None})
    assert "density of Navy" in warning and np.array_equal(tifffile.imread(tmp_path / "b.tif"), page)
    done = cli("raster", "a.tif", "-o", "b.tif", "--ink", "Navy=1,2", "--ink", "Nevy=1")
    page[:, 8:10, 2] = 255
    assert "Nevy" in done.text and np.array_equal(tifffile.imread(tmp_path / "b.tif"), page)


def test_a_rips_set_of_plates(cli, tmp_path):
    document(f"{pair(Y, C)} {spot('Lemon')} 60 40 20 20 re f").save(tmp_path / "job.pdf")
    subprocess.run(["gs", "-q", "-sDEVICE=tiffsep", "-r144", "-o", "job (2).tif", "job.pdf"], cwd=tmp_path, check=True)
    names = [f"job (2)({ink}).tif" for ink in ("Cyan", "Magenta", "Yellow", "Black", "Lemon")]
    refused = cli("raster", ".", "-o", "out")
    assert (refused.returncode, "without the composite" in refused.text) == (3, True)
    assert cli("raster", *sorted(names), "-o", "out", "--ink", "Lemon=0.2").returncode == 0
    before, after = (
        np.dstack([~tifffile.imread(tmp_path / folder / name) for name in names]) for folder in (".", "out")
    )
    assert (after != before)[..., 4].any()
    assert np.array_equal(after, trap_pixels(before, densities=(0.61, 0.76, 0.16, 1.7, 0.2)))


def test_plates_named_by_a_letter_with_inks_missing(cli, tmp_path):
    for name, plate in (("job_Y.tif", halves(255, 0)), ("job_k.tif", halves(0, 255))):
        tifffile.imwrite(tmp_path / name, plate, photometric="miniswhite")
    assert cli("raster", "job_k.tif", "job_Y.tif", "-o", "out").returncode == 0
    assert tifffile.imread(tmp_path / "out" / "job_Y.tif")[5, 7:12].tolist() == [255, 255, 255, 0, 0]
