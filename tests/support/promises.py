"""The three promises of what a trap may change, judged on Ghostscript's plates without the product's own check."""

import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import tifffile
from scipy.ndimage import maximum_filter, minimum_filter

import vectortrap
from support.random_pages import as_pdf

DPI, TRAP_WIDTH = 600, 0.48
#: The keys that every preset adds, less its BlackColorLimit: this judge allows a keepaway only under solid black.
LEAST_VISIBLE = {"LeastVisible": True, "TrapEndStyle": "Overlap"}
#: In pixels: the black width, a bevelled corner, and one for scan conversion.
REACH = 11
#: Of 255.
NOISE, SOLID = 8, 242
#: Pixels that scan conversion at corners may account for.
ALLOWED = 50
#: In the report, of a place at which the engine met a fault. That fails a page too.
FAULT = "could not be"


def separated(path, dpi=DPI):
    """The plates of every page, by page number."""
    pages = defaultdict(dict)
    with tempfile.TemporaryDirectory() as folder:
        options = ["-q", "-dSAFER", "-sDEVICE=tiffsep", f"-r{dpi}", "-sCompression=pack"]
        subprocess.run(["gs", *options, "-o", f"{folder}/%d.tif", str(path)], capture_output=True, check=True)
        for file in Path(folder).glob("*(*).tif"):
            number, _, ink = file.stem[:-1].partition("(")
            pages[int(number)][ink] = ~tifffile.imread(file)
    return pages


def broken(before, after):
    """For each promise, the pixels that break it."""
    blank = np.zeros_like(before["Black"])
    pairs = [[side.get(ink, blank).astype(np.int16) for side in (before, after)] for ink in before | after]
    pairs = [pair for pair in pairs if np.any(pair)] or pairs[:1]
    edge = np.any([maximum_filter(old, 3) - minimum_filter(old, 3) > NOISE for old, _ in pairs], axis=0)
    changed = np.any([abs(new - old) > NOISE for old, new in pairs], axis=0)
    risen = np.any([new > maximum_filter(old, 2 * REACH + 1) + 2 * NOISE for old, new in pairs], axis=0)
    fallen = np.any([new < minimum_filter(old, 3) - 2 * NOISE for old, new in pairs], axis=0)
    under_black = np.minimum(maximum_filter(before["Black"], 3), after["Black"]) >= SOLID
    return {"strays": changed & ~maximum_filter(edge, 2 * REACH + 1), "rises": risen, "falls": fallen & ~under_black}


def trial(pages, folder, repeats=0, params=None):
    """Trap generated pages. Returns the report, and for each page the promises that it breaks with their pixels.

    Under a soft mask in a knockout group, Ghostscript 10.00 prints what happens to be in its memory. With `repeats`,
    the untrapped pages are separated so many times more, and pixels that do not come out the same are passed over.
    """
    source, target = Path(folder, "random.pdf"), Path(folder, "trapped.pdf")
    as_pdf(pages).save(source)
    report = vectortrap.trap(source, target, {"TrapWidth": TRAP_WIDTH} | (params or {}))
    before, after = separated(source), separated(target)
    assert len(before) == len(after) == len(pages)
    verdicts, again = [], [separated(source) for _ in range(repeats)]
    for number in sorted(before):
        own = before[number]
        steady = np.all([plate == each[number][ink] for each in again for ink, plate in own.items()], axis=0)
        pixels = {promise: where & steady for promise, where in broken(own, after[number]).items()}
        too_many = np.any(list(pixels.values()), axis=0).sum() > ALLOWED
        verdicts.append({promise: int(where.sum()) for promise, where in pixels.items() if too_many and where.any()})
        verdicts[-1] |= {left.reason: 1 for left in report.untrapped if left.page == number and FAULT in left.reason}
    return report, verdicts
