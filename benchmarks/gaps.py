"""Count the gaps that traps close on the first page of any PDFs, and any damage, on Ghostscript's plates.

Usage: python benchmarks/gaps.py [--least-visible] PDF...

Each page is separated at 600 dpi, or less if it is larger than A4, and gets traps that are four pixels wide.
Each plate in turn is then slipped by three pixels, in eight directions, as `vectortrap proof` does it.
A page whose summary asks for --convert-rgb gets that, and is compared with its converted, untrapped self.
"""

from __future__ import annotations

import argparse
import io
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import vectortrap
from vectortrap.proof.judging import Trial, page_proof
from vectortrap.run.sheets import open_sheets, with_inks_of

FINEST_DPI, MOST_PIXELS = 600, 36e6
TRAP_PIXELS, SLIP_PIXELS = 4, 3
LEAST_VISIBLE = {"LeastVisible": True, "TrapEndStyle": "Overlap"}


@dataclass(frozen=True)
class Counts:
    name: str
    dpi: int
    is_converted: bool
    places_left_alone: int
    #: In pixels.
    gaps_before: int
    gaps_after: int
    damage: int


def count_gaps(file: Path, params: dict[str, object]) -> Counts:
    limits, job = vectortrap.Limits(), file.read_bytes()
    dpi = open_sheets(job, file.name, None, limits).pages[0].dpi_within(FINEST_DPI, MOST_PIXELS)
    trap = partial(vectortrap.trap, job, params=params | {"TrapWidth": TRAP_PIXELS * 72 / dpi}, pages=[1], force=True)
    report = trap(trapped := io.BytesIO())
    if is_converted := any("--convert-rgb" in place.reason for place in report.untrapped):
        report = trap(trapped := io.BytesIO(), convert_rgb=True)
    vectortrap.untrap(trapped.getvalue(), untrapped := io.BytesIO())
    before, after = (open_sheets(data.getvalue(), file.name, None, limits) for data in (untrapped, trapped))
    proof = page_proof(with_inks_of(after, before), after, 1, Trial(SLIP_PIXELS * 72 / dpi, None, dpi))
    assert proof.after and proof.harm
    gaps = len(proof.before.places), len(proof.after.places)
    return Counts(file.stem, dpi, is_converted, len(report.untrapped), *gaps, len(proof.harm.pixels))


def closed(before: int, after: int) -> str:
    return f"{1 - after / before:.1%}" if before else ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path, metavar="PDF")
    parser.add_argument("--least-visible", action="store_true", help="trap as the presets do")
    arguments = parser.parse_args()
    print("| Page | dpi | Gap pixels before | After | Closed | Damaged pixels | Places left alone |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    before = after = 0
    with ProcessPoolExecutor() as pool:
        for page in pool.map(
            partial(count_gaps, params=LEAST_VISIBLE if arguments.least_visible else {}), arguments.files
        ):
            name, share = page.name + ", converted" * page.is_converted, closed(page.gaps_before, page.gaps_after)
            gaps = f"{page.gaps_before:,} | {page.gaps_after:,} | {share}"
            print(f"| {name} | {page.dpi} | {gaps} | {page.damage:,} | {page.places_left_alone} |", flush=True)
            before, after = before + page.gaps_before, after + page.gaps_after
    print(f"| All together | | {before:,} | {after:,} | {closed(before, after)} | | |")


if __name__ == "__main__":
    main()
