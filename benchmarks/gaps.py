"""Count the gaps that traps close on the first page of any PDFs, and hold the report against Ghostscript's plates.

Usage: python benchmarks/gaps.py [--preset NAME] PDF...

Each page is separated at 600 dpi, or with a preset at four pixels to its trap. A large page has a lower resolution.
The traps are four pixels wide, and each plate in turn is slipped by three, as `vectortrap proof` does it.
A page whose summary asks for --convert-rgb gets that, and is compared with its converted, untrapped self.
"""

from __future__ import annotations

import argparse
import io
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import cv2
import numpy as np

import psparams
import vectortrap
from vectortrap.geometry import affine
from vectortrap.proof.gaps import GapFinder, every_way, printing_inks
from vectortrap.proof.judging import Trial, page_proof
from vectortrap.rips.ghostscript.separations import Separations
from vectortrap.run.sheets import open_sheets, with_inks_of

FINEST_DPI, MOST_PIXELS = 600, 36e6
TRAP_PIXELS, SLIP_PIXELS = 4, 3
#: How far from its box a listed gap may lie.
MARGIN_PIXELS = 2 * TRAP_PIXELS


@dataclass(frozen=True)
class Counts:
    name: str
    dpi: int
    is_converted: bool
    protected: float
    #: In pixels.
    gaps_before: int
    gaps_after: int
    damage: int
    unlisted: int
    #: The boxes of the shortfalls, and how many of them have a gap on the plates.
    places: int
    places_with_a_gap: int

    def row(self) -> str:
        name = f"{self.name}, converted" if self.is_converted else self.name
        gaps = f"{self.gaps_before:,} | {self.gaps_after:,} | {closed(self.gaps_before, self.gaps_after)}"
        account = f"{self.protected:.0%} | {self.unlisted:,} | {self.places_with_a_gap} of {self.places}"
        return f"| {name} | {self.dpi} | {gaps} | {self.damage:,} | {account} |"


def count_gaps(file: Path, preset: str | None) -> Counts:
    limits, job = vectortrap.Limits(), file.read_bytes()
    setup = psparams.preset(preset) if preset else psparams.Setup()
    finest = round(TRAP_PIXELS * 72 / setup.params.trap_width) if preset else FINEST_DPI
    sheet = open_sheets(job, file.name, None, limits).pages[0]
    dpi = sheet.dpi_within(finest, MOST_PIXELS)
    setup = setup.with_values({"TrapWidth": TRAP_PIXELS * 72 / dpi})

    trap = partial(vectortrap.trap, job, params=setup, pages=[1], force=True)
    report = trap(trapped := io.BytesIO())
    if is_converted := any("--convert-rgb" in place.reason for place in report.untrapped):
        report = trap(trapped := io.BytesIO(), convert_rgb=True)
    vectortrap.untrap(trapped.getvalue(), untrapped := io.BytesIO())
    before, after = (open_sheets(data.getvalue(), file.name, None, limits) for data in (untrapped, trapped))
    proof = page_proof(with_inks_of(after, before), after, 1, Trial(SLIP_PIXELS * 72 / dpi, None, dpi))
    assert proof.after and proof.harm

    to_pixels = affine.concat(sheet.to_plate, (dpi / 72, 0, 0, dpi / 72, 0, 0))
    short = [affine.transformed_box(to_pixels, box) for row in report.shortfalls for box in row.boxes]
    left_alone = [affine.transformed_box(to_pixels, place.box) for place in report.untrapped]
    is_open, is_in_a_gap = open_pixels(proof.before.page, proof.after.page)
    for box in short + left_alone:
        is_in_a_gap[window(box)] = False
    return Counts(
        file.stem,
        dpi,
        is_converted,
        report.protected,
        gaps_before=len(proof.before.places),
        gaps_after=len(proof.after.places),
        damage=len(proof.harm.pixels),
        unlisted=int(is_in_a_gap.sum()),
        places=len(short),
        places_with_a_gap=sum(bool(is_open[window(box)].any()) for box in short),
    )


def open_pixels(before: Separations, after: Separations) -> tuple[np.ndarray, np.ndarray]:
    """Mark the pixels that a slip opens, and those that are part of a gap of a trap width squared or more.

    Row 0 is the foot of the page.
    """
    inks = [ink for ink in printing_inks(before) if before.plates[ink].any()]
    places, _ = GapFinder(before, every_way(inks, SLIP_PIXELS)).opened(after)
    is_open = np.zeros(before.shape, np.uint8)
    is_open.ravel()[places] = 1
    _, gap, measures, _ = cv2.connectedComponentsWithStats(is_open)
    is_large = measures[:, cv2.CC_STAT_AREA] >= TRAP_PIXELS**2
    return is_open[::-1] > 0, (is_large[gap] & (is_open > 0))[::-1]


def window(box: affine.Box) -> tuple[slice, slice]:
    left, bottom, right, top = (max(round(side), 0) for side in affine.padded(box, MARGIN_PIXELS))
    return slice(bottom, top), slice(left, right)


def closed(before: int, after: int) -> str:
    return f"{1 - after / before:.1%}" if before else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path, metavar="PDF")
    parser.add_argument("--preset", choices=psparams.PRESETS)
    arguments = parser.parse_args()
    print("| Page | dpi | Gap pixels before | After | Closed | Damaged | Protected | Unlisted | Places with a gap |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    pages = []
    with ProcessPoolExecutor() as pool:
        for page in pool.map(partial(count_gaps, preset=arguments.preset), arguments.files):
            print(page.row(), flush=True)
            pages.append(page)
    before, after = sum(page.gaps_before for page in pages), sum(page.gaps_after for page in pages)
    print(f"| All together | | {before:,} | {after:,} | {closed(before, after)} | | | | |")


if __name__ == "__main__":
    main()
