"""Whole-process time and peak memory, each beside its peer in the same run.

Usage: python benchmarks/speed.py [--only PART] [--earlier COMMAND] [--dense PDF] [--real PDF] [--checked PDF]
                                 [--label PDF] [PDF ...]

The first page of each PDF is timed against making its plates, and that of each --real one against Ghostscript's
trapping. A --dense one is timed with the generated dense loads, and with the --earlier release's command. A --checked
one is verified and proofed. A --label is stepped and repeated. All options but --earlier can be repeated.
"""

from __future__ import annotations

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import loads

VECTORTRAP = str(Path(sys.executable).with_name("vectortrap"))
PEER = ["gs", "-q", "-dSAFER", "-sDEVICE=tiffscaled32", "-r1200", "-sCompression=pack", "-dLastPage=1"]
PEER += ["-dTrapX=4", "-dTrapY=4"]
SEPARATE = ["gs", "-q", "-dSAFER", "-sDEVICE=tiffsep", "-r1200", "-dLastPage=1"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    #: The most that any one of its processes held.
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


# A child starts with its parent's peak memory, so commands are run from a small process of their own.
_RUNNER = """import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss / 1024)
sys.exit(os.waitstatus_to_exitcode(status) not in (0, 1))"""


def cost(*command: str | Path, runs: int = 1) -> Cost:
    """The fastest of `runs`."""
    printed = (subprocess.check_output([sys.executable, "-S", "-c", _RUNNER, *command]) for _ in range(runs))
    return min((Cost(*map(float, line.split())) for line in printed), key=lambda each: each.seconds)


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder, self.out, self.tiff = folder, folder / "trapped.pdf", folder / "plate.tif"
        self.report = folder / "report.json"

    def trap(self, pdf: Path, *options: str, runs: int = 1, command: str = VECTORTRAP) -> Cost:
        usual = "-o", self.out, "--report", self.report, "--force", "--preset", "sheetfed", "--set", "TrapWidth=0.24"
        return cost(command, "trap", pdf, *usual, *options, runs=runs)

    def lead(self, pdf: Path, runs: int) -> tuple[Cost, float]:
        ours, peer = self.trap(pdf, "--pages", "1", runs=runs), cost(*PEER, "-o", self.tiff, pdf)
        return ours, peer.seconds / ours.seconds

    def left(self) -> str:
        count = len(json.loads(self.report.read_text())["untrapped"])
        return f"; {count} left untrapped" if count else ""

    def dense(self, files: list[Path], earlier: str | None) -> None:
        gains = [self._against_earlier(pdf, earlier) for pdf in files]
        if gains and earlier:
            row("Dense real pages, geometric mean", f"{statistics.geometric_mean(gains):.1f} times as quick")

    def dense_loads(self, earlier: str | None) -> None:
        for make in (loads.meshes, loads.roughened_type, loads.pack):
            self._against_earlier(make(self.folder), earlier)

    def _against_earlier(self, pdf: Path, earlier: str | None) -> float:
        ours = self.trap(pdf, "--pages", "1")
        before = self.trap(pdf, "--pages", "1", command=earlier) if earlier else ours
        gain = before.seconds / ours.seconds
        row(pdf.stem, f"{ours}; {gain:.1f} times as quick as the earlier release ({before})" if earlier else str(ours))
        return gain

    def watermark(self) -> None:
        bare, marked = (self.trap(loads.watermark(self.folder, has_text)) for has_text in (False, True))
        row("A plan under a watermark", f"{marked}: {marked.seconds / bare.seconds:.1f} times as long as without it")

    def checking(self, files: list[Path]) -> None:
        """The peer separates the original and then the trapped page, as finely as the checks do."""
        for pdf in files:
            verified = self.trap(pdf, "--verify")
            proof = cost(VECTORTRAP, "proof", pdf, self.out, "-o", self.folder / "proof.html")
            peer = sum(cost(*SEPARATE, "-r600", "-o", self.tiff, each).seconds for each in (pdf, self.out))
            for name, ours in (("trap --verify", verified), ("proof", proof)):
                row(f"{pdf.stem}, {name}", f"{ours}: {ours.seconds / peer:.1f} times two sets of plates ({peer:.0f} s)")

    def stacks(self) -> None:
        for kind, words in (
            ("flat", "in one colour"),
            ("blend", "as a blend"),
            ("colours", "in eight colours by turns"),
            ("alpha", "at 2% alpha"),
        ):
            row(
                f"An extrusion of 300 steps, {words}",
                f"{self.trap(loads.extrusion(self.folder, 300, kind))}{self.left()}",
            )

    def sheets(self, labels: list[Path]) -> None:
        self._copies("100 copies of a form", loads.sheet(self.folder, 1), loads.sheet(self.folder, 100))
        for pdf in labels:
            self._copies(f"25 copies of {pdf.stem}", *(loads.stepped(self.folder, pdf, count) for count in (1, 25)))

    def _copies(self, load: str, *pdfs: Path) -> None:
        (one, small), (many, large) = ((self.trap(pdf, runs=2), self.out.stat().st_size) for pdf in pdfs)
        row(
            load,
            f"{many}: {many.seconds / one.seconds:.1f} times the time and {large / small:.2f} times the bytes of one",
        )

    def against_plates(self, files: list[Path]) -> None:
        """Ghostscript is stopped once it has taken longer than we did."""
        for pdf in files:
            ours = self.trap(pdf, "--pages", "1")
            limit = 1.1 * ours.seconds
            start = time.perf_counter()
            with suppress(subprocess.TimeoutExpired), tempfile.TemporaryDirectory() as plates:
                subprocess.run([*SEPARATE, "-o", f"{plates}/p.tif", pdf], capture_output=True, timeout=limit)
            peer = min(time.perf_counter() - start, limit)
            verdict = "; they are quicker" if peer < ours.seconds else ""
            row(pdf.stem, f"{ours}; its plates take {'over ' * (peer == limit)}{peer:.2f} s{verdict}")

    def real_pages(self, files: list[Path]) -> None:
        leads = []
        for pdf in files:
            ours, lead = self.lead(pdf, runs=3)
            row(f"{pdf.stem}, page 1", f"{ours}: {lead:.0f} times as quick as the peer")
            leads.append(lead)
        if leads:
            row("Real pages, geometric mean", f"{statistics.geometric_mean(leads):.0f} times as quick as the peer")

    def discs(self) -> None:
        few, lead = self.lead(loads.discs(self.folder, 10_000), runs=2)
        row("10,000 discs", f"{few}: {lead:.1f} times as quick as the peer{self.left()}")
        many = self.trap(loads.discs(self.folder, 100_000))
        row("100,000 discs", f"{many}: {many.seconds / few.seconds:.1f} times the 10,000{self.left()}")

    def glyphs(self) -> None:
        one = loads.glyphs(self.folder)
        ours = self.trap(one, runs=5)
        row("10,000 glyphs", f"{ours}; grows by {(self.out.stat().st_size - one.stat().st_size) // 1000} kB")
        book = loads.glyphs(self.folder, 50)
        row("50 such pages", "one core {}; two {}".format(*(self.trap(book, "--jobs", jobs) for jobs in "12")))

    def start_up(self) -> None:
        (small := self.folder / "small.ps").write_text("<< /TrapWidth 0.3 >> settrapparams")
        row("--help", str(cost(VECTORTRAP, "--help", runs=7)))
        row("validate", str(cost(VECTORTRAP, "validate", small, runs=7)))
        ours = self.trap(loads.one_ink(self.folder), runs=7)
        peer = cost(sys.executable, "-c", "import numpy, pikepdf, shapely", runs=7)
        row("A page that needs no trap", f"{ours}: {ours.seconds / peer.seconds:.1f} times importing the libraries")


def row(load: str, result: str) -> None:
    print(f"| {load} | {result} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--earlier", metavar="COMMAND")
    for option in ("--dense", "--real", "--checked", "--label"):
        parser.add_argument(option, action="append", default=[], type=Path, metavar="PDF")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        parts: dict[str, Callable[[], None]] = {
            "start-up": bench.start_up,
            "dense": lambda: bench.dense(asked.dense, asked.earlier),
            "dense-loads": lambda: bench.dense_loads(asked.earlier),
            "watermark": bench.watermark,
            "checking": lambda: bench.checking(asked.checked),
            "stacks": bench.stacks,
            "sheets": lambda: bench.sheets(asked.label),
            "discs": bench.discs,
            "plates": lambda: bench.against_plates(asked.files),
            "real": lambda: bench.real_pages(asked.real),
            "glyphs": bench.glyphs,
        }
        parser.add_argument("--only", action="append", choices=parts)
        asked = parser.parse_args()
        print(f"{os.cpu_count()} cores, {time.strftime('%Y-%m-%d')}\n\n| Load | Result |\n|---|---|")
        for part in asked.only or parts:
            parts[part]()


if __name__ == "__main__":
    main()
