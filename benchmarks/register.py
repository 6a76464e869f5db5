"""How closely `vectortrap measure` finds the slips in simulated scans of a page.

Usage: python benchmarks/register.py [PDF ...]    (each is scanned after the label; needs the extra `test`)
"""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import loads
from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.scans import random_offsets, simulated_scan

SEEDS = (201, 202, 203)


def row(job: Path, scan: Path) -> str:
    errors, uncertainties, seconds = [], [], []
    for seed in SEEDS:
        slips = random_offsets(seed)
        Image.fromarray(simulated_scan(job, slips, seed)).save(scan)
        start = time.perf_counter()
        found = json.loads(
            subprocess.check_output([sys.executable, "-m", "vectortrap", "measure", job, scan, "--json"])
        )
        seconds.append(time.perf_counter() - start)
        for ink in slips.keys() & found["offsets_pt"].keys():
            errors.append(math.dist(found["offsets_pt"][ink], slips[ink]))
            uncertainties.append(found["uncertainty_pt"][ink])
    within = sum(error <= uncertainty for error, uncertainty in zip(errors, uncertainties, strict=True))
    stated = f"{min(uncertainties):.2f} to {max(uncertainties):.2f}"
    return f"| {job.stem} | {max(errors):.3f} | {stated} | {within} of {len(errors)} | {max(seconds):.0f} s |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    files = parser.parse_args().files
    print("| Page | Worst error, pt | Stated uncertainty, pt | Slips within it | Longest time |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for job in (loads.LABEL, *files):
            print(row(job, Path(folder) / "scan.tif"), flush=True)


if __name__ == "__main__":
    main()
