"""Trap seeded random pages and test on Ghostscript's plates that none is harmed. Failing pages are shrunk and printed.

Usage: python fuzz/promises.py FIRST_SEED COUNT [--shrink N] [--least-visible]
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.promises import LEAST_VISIBLE, trial
from support.random_pages import random_page, simpler

PAGES_PER_FILE = 25
_TRIED_AT_ONCE, _REPEATS = 4, 6


def run(seeds: range, params: dict[str, Any]) -> tuple[dict[int, Any], Counter[str]]:
    """The pages that fail, and counts that show that the others were not simply left alone."""
    with tempfile.TemporaryDirectory() as folder:
        report, verdicts = trial([random_page(seed) for seed in seeds], folder, params=params)
        # Now and then Ghostscript 10.00 prints what is left of an earlier page, so a page that fails is tried alone.
        verdicts = [
            each and trial([random_page(seed)], folder, _REPEATS, params)[1][0]
            for seed, each in zip(seeds, verdicts, strict=True)
        ]
    counts = Counter(reason for _, reason in {(each.page, each.reason) for each in report.untrapped})
    counts["pages with traps"] = sum(map(bool, report.pages.values()))
    counts["pages with something left alone"] = len({each.page for each in report.untrapped})
    return {seed: verdict for seed, verdict in zip(seeds, verdicts, strict=True) if verdict}, counts


def shrunk(seed: int, params: dict[str, Any]) -> str:
    page, tried = random_page(seed), 0
    with tempfile.TemporaryDirectory() as folder:
        while candidates := (sorted(simpler(page), key=lambda each: len(str(each)))[tried : tried + _TRIED_AT_ONCE]):
            verdicts = trial(candidates, folder, params=params)[1]
            failing = [each for each, verdict in zip(candidates, verdicts, strict=True) if verdict]
            page, tried = (failing[0], 0) if failing else (page, tried + _TRIED_AT_ONCE)
        return f"{seed} {trial([page], folder, params=params)[1][0]} {json.dumps(page)}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--shrink", type=int, default=10, metavar="N", help="shrink at most this many failing pages")
    parser.add_argument("--least-visible", action="store_true", help="trap as the presets do")
    arguments = parser.parse_args()
    params = LEAST_VISIBLE if arguments.least_visible else {}
    seeds = range(arguments.first, arguments.first + arguments.count)
    failures: dict[int, Any] = {}
    counts: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for own, more in pool.map(
            partial(run, params=params),
            [seeds[at : at + PAGES_PER_FILE] for at in range(0, len(seeds), PAGES_PER_FILE)],
        ):
            failures |= own
            counts += more
        for what, count in counts.most_common(20):
            print(f"{count:6} {what}")
        print(f"{len(failures)} of {len(seeds)} pages are harmed", *failures, flush=True)
        for line in pool.map(partial(shrunk, params=params), list(failures)[: arguments.shrink]):
            print(line, flush=True)
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
