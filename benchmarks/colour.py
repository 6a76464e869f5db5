"""How closely `--convert-rgb`, with no profile, keeps the colours that a coated web press can print.

Usage: python benchmarks/colour.py    (needs the extra `test`, and Ghostscript's ICC profiles)

Each mix of tints is shown in sRGB by Ghostscript's profile of such a press. A page of those colours is converted
and separated, and the same profile says how its plates would print.
"""

from __future__ import annotations

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
import pikepdf
from PIL import Image, ImageCms

import vectortrap

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.pages import add_page
from support.plates import Plates
from support.profiles import PRESS, profile_path

COLOUR_TINTS = np.linspace(0, 1, 7)
BLACK_TINTS = np.linspace(0, 0.6, 4)
INK_LIMIT = 3
#: In points.
PATCH = 4


def seen_as(mode: str, pixels: np.ndarray, source_mode: str) -> np.ndarray:
    """Take a row of 8-bit colours from one of CMYK, RGB and LAB to another."""
    profiles = {
        "CMYK": str(profile_path(PRESS)),
        "RGB": ImageCms.createProfile("sRGB"),
        "LAB": ImageCms.createProfile("LAB"),
    }
    seen = ImageCms.profileToProfile(
        Image.frombytes(source_mode, (len(pixels), 1), pixels.tobytes()),
        profiles[source_mode],
        profiles[mode],
        renderingIntent=ImageCms.Intent.RELATIVE_COLORIMETRIC,
        outputMode=mode,
        flags=ImageCms.Flags.BLACKPOINTCOMPENSATION,
    )
    assert seen is not None
    return np.stack([np.asarray(band)[0] for band in seen.split()], axis=1)


def lab(pixels: np.ndarray, mode: str) -> np.ndarray:
    return seen_as("LAB", pixels, mode) * [100 / 255, 1, 1]


def as_bytes(tints: np.ndarray) -> np.ndarray:
    return np.round(tints * 255).astype(np.uint8)


def converted(colours: np.ndarray, folder: Path) -> np.ndarray:
    """Give the tints on the plates for each 8-bit RGB colour."""
    patches = (
        f"{red:.4f} {green:.4f} {blue:.4f} rg {number * PATCH} 0 {PATCH} {PATCH} re f"
        for number, (red, green, blue) in enumerate(colours / 255)
    )
    pdf = pikepdf.new()
    add_page(pdf, " ".join(patches), size=(len(colours) * PATCH, PATCH))
    pdf.save(folder / "job.pdf")
    vectortrap.trap(folder / "job.pdf", folder / "converted.pdf", {"Enabled": False}, convert_rgb=True)
    plates = Plates(folder / "converted.pdf", scale=1)
    return np.column_stack([plates[ink][PATCH // 2, PATCH // 2 :: PATCH] for ink in "CMYK"])


def main() -> None:
    mixes = np.array(list(itertools.product(COLOUR_TINTS, COLOUR_TINTS, COLOUR_TINTS, BLACK_TINTS)))
    colours = seen_as("RGB", as_bytes(mixes[mixes.sum(axis=1) <= INK_LIMIT]), "CMYK")
    with tempfile.TemporaryDirectory() as folder:
        tints = converted(colours, Path(folder))
    differences = np.linalg.norm(lab(as_bytes(tints), "CMYK") - lab(colours, "RGB"), axis=1)
    mean, high = differences.mean(), np.percentile(differences, 95)
    print(f"{len(colours):,} colours: CIE76 differences with a mean of {mean:.1f} and a 95th percentile of {high:.1f}")


if __name__ == "__main__":
    main()
