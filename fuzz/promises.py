"""Trap seeded random pages, and count on the plates of Ghostscript and MuPDF both the harm and the gaps left open.

Usage: python fuzz/promises.py FIRST_SEED COUNT [--shrink N] [--preset NAME] [--rip NAME]

Pages that are harmed, or that keep most of their gaps with no word in the report, are shrunk and printed.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.promises import Verdict, is_silently_open, preset, trial
from support.random_pages import random_page, simpler

PAGES_PER_FILE = 25
_TRIED_AT_ONCE = 6
#: Every reason of this kind ends with the option that settles it.
_SETTLED_BY_AN_OPTION = "only the RIP knows"
Trial = Callable[..., tuple[Any, list[Verdict]]]


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    reasons: Counter[str] = field(default_factory=Counter)
    harmed: list[int] = field(default_factory=list)
    silently_open: list[int] = field(default_factory=list)

    def add(self, other: Tally) -> None:
        self.counts += other.counts
        self.reasons += other.reasons
        self.harmed += other.harmed
        self.silently_open += other.silently_open


def is_harmed(report: Any, number: int, verdict: Verdict) -> bool:
    return bool(verdict.harm)


def run(seeds: range, attempt: Trial) -> Tally:
    with tempfile.TemporaryDirectory() as folder:
        report, verdicts = attempt([random_page(seed) for seed in seeds], folder)
        # Now and then Ghostscript prints what is left of an earlier page, so a page that is harmed is tried alone.
        suspects = [seed for seed, verdict in zip(seeds, verdicts, strict=True) if verdict.harm]
        tally = Tally(harmed=[seed for seed in suspects if attempt([random_page(seed)], folder)[1][0].harm])
    left = {(each.page, each.reason) for each in report.untrapped}
    tally.reasons.update(reason for _, reason in left)
    tally.counts["pages with traps"] = sum(map(bool, report.pages.values()))
    tally.counts["pages with an edge left alone"] = len({page for page, _ in left})
    tally.counts["the same, other than for RGB or a transfer function"] = len(
        {page for page, reason in left if not reason.startswith(_SETTLED_BY_AN_OPTION)}
    )
    for number, (seed, verdict) in enumerate(zip(seeds, verdicts, strict=True), 1):
        tally.silently_open += [seed] * is_silently_open(report, number, verdict)
        for judge, (before, after) in verdict.gaps.items():
            tally.counts.update(
                {f"gap pixels in {judge}, before": int(before), f"gap pixels in {judge}, after": int(after)}
            )
    return tally


def shrunk(seed: int, attempt: Trial, fails: Callable[[Any, int, Verdict], bool]) -> str:
    page, tried = random_page(seed), 0
    with tempfile.TemporaryDirectory() as folder:
        while candidates := (sorted(simpler(page), key=lambda each: len(str(each)))[tried : tried + _TRIED_AT_ONCE]):
            report, verdicts = attempt(candidates, folder)
            failing = [each for at, each in enumerate(candidates) if fails(report, at + 1, verdicts[at])]
            page, tried = (failing[0], 0) if failing else (page, tried + _TRIED_AT_ONCE)
        return f"{seed} {attempt([page], folder)[1][0].harm or 'open'} {json.dumps(page)}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--shrink", type=int, default=10, metavar="N", help="shrink at most this many of each kind")
    parser.add_argument("--preset", help="trap with this preset, but at the usual width")
    parser.add_argument("--rip", default="standard", help="as for vectortrap trap")
    arguments = parser.parse_args()
    attempt = partial(trial, params=preset(arguments.preset) if arguments.preset else {}, rip=arguments.rip)
    seeds, tally = range(arguments.first, arguments.first + arguments.count), Tally()
    with ProcessPoolExecutor() as pool:
        files = [seeds[at : at + PAGES_PER_FILE] for at in range(0, len(seeds), PAGES_PER_FILE)]
        for own in pool.map(partial(run, attempt=attempt), files):
            tally.add(own)
        for what, count in (*tally.counts.items(), *tally.reasons.most_common(20)):
            print(f"{count:9,} {what}")
        print(f"{len(tally.harmed)} of {len(seeds)} pages are harmed", *tally.harmed)
        print(f"{len(tally.silently_open)} keep most of their gaps in silence", *tally.silently_open, flush=True)
        for failing, fails in ((tally.harmed, is_harmed), (tally.silently_open, is_silently_open)):
            for line in pool.map(partial(shrunk, attempt=attempt, fails=fails), failing[: arguments.shrink]):
                print(line, flush=True)
    return int(bool(tally.harmed))


if __name__ == "__main__":
    sys.exit(main())
