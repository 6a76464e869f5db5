"""The papers' comparisons of the pixel trappers, on 6400 x 4900 pages. Needs Ghostscript.

Usage: python benchmarks/raster.py [PDF ...]    (each file's first page is added to the generated ones)
"""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import loads
import numpy as np
import tifffile

from raster_bridge import tables, trap_pixels

ALGORITHMS = ("reference", "lut3", "lut5", "hybrid", "joint")
WIDTH, HEIGHT = 4900, 6400
TRAP_FLAGS = ("-dTrapX=2", "-dTrapY=2")


def fastest(work: Callable[[], object], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def render(pdf: Path, tiff: Path, *flags: str) -> None:
    page = [f"-g{WIDTH}x{HEIGHT}", "-dFIXEDMEDIA", "-dPDFFitPage", "-dLastPage=1"]
    command = ["gs", "-q", "-dSAFER", "-sDEVICE=tiffscaled32", "-r600", *page, *flags, "-o", tiff, "-f", pdf]
    subprocess.run(command, check=True, capture_output=True)


def generated_pages(folder: Path) -> list[Path]:
    return [loads.LABEL, loads.glyphs(folder), loads.discs(folder, 10_000), loads.picture(folder)]


def peer_seconds(pdf: Path, tiff: Path) -> float:
    """What trapping adds to Ghostscript's time. The untrapped page is left in `tiff`."""
    return fastest(partial(render, pdf, tiff, *TRAP_FLAGS), 2) - fastest(partial(render, pdf, tiff), 2)


def compare(pdf: Path, tiff: Path) -> str:
    peer = peer_seconds(pdf, tiff)
    page = tifffile.imread(tiff)
    trapped = {name: trap_pixels(page, name).view(np.uint32) for name in ALGORITHMS}
    seconds = {name: fastest(partial(trap_pixels, page, name), 2 if name == "reference" else 7) for name in ALGORITHMS}
    cells = [
        pdf.stem,
        *(f"{seconds[name] * 1000:.0f}" for name in ALGORITHMS),
        f"{fastest(page.copy, 7) * 1000:.0f}",
        f"{peer * 1000:.0f}",
        f"{peer / seconds['hybrid']:.0f}x",
        f"{(trapped['hybrid'] != trapped['reference']).mean():.3%}",
        f"{(trapped['joint'] != trapped['hybrid']).mean():.3%}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    files = parser.parse_args().files
    sizes = tables.three_by_three().nbytes, sum(t.nbytes for t in tables.five_by_five()), tables.three_features().nbytes
    print("Edge tables in bytes: lut3 {:,}, lut5 {:,}, hybrid and joint {:,}. Times in ms.\n".format(*sizes))
    heads = ["Page", *ALGORITHMS, "array copy", "Ghostscript", "hybrid's lead", "hybrid ≠ reference", "joint ≠ hybrid"]
    print(f"| {' | '.join(heads)} |\n{'|---' * len(heads)}|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for pdf in (*generated_pages(folder), *files):
            print(compare(pdf, folder / "page.tif"), flush=True)


if __name__ == "__main__":
    main()
