"""Trap some jobs here and under Wine, and compare them. Usage: compare.py WINDOWS_PYTHON PDF..."""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pikepdf

sys.path.insert(0, str(Path(__file__).parents[1]))

from support.plates import Plates

#: Of the pixels that the traps change, no more than this share may differ by more than rounding.
_MOST_DIFFERENT = 0.001
_ROUNDING = 8 / 255
_PIXELS = 20e6


def contents(path):
    """Every stream as it is decoded, in a fixed order."""
    with pikepdf.open(path) as pdf:
        streams = [each for each in pdf.objects if isinstance(each, pikepdf.Stream)]
        return sorted(
            each.read_bytes() if each.get("/Filter") == "/FlateDecode" else each.read_raw_bytes() for each in streams
        )


def differing_pixels(first, second):
    return sum(int((np.abs(first.get(ink, 0) - second.get(ink, 0)) > _ROUNDING).sum()) for ink in first | second)


def compared(python, job):
    """Gives whether the two agree, and how well."""
    with tempfile.TemporaryDirectory() as folder:
        outputs = [Path(folder, name) for name in ("here.pdf", "wine.pdf")]
        for command, output in zip(([sys.executable], ["wine", python]), outputs, strict=True):
            arguments = ["-m", "vectortrap", "trap", job, "-o", output, "--preset", "flexo", "--pages", "1", "--force"]
            done = subprocess.run([*command, *arguments], cwd=folder, input=b"", capture_output=True)
            if done.returncode:
                return False, done.stderr.decode(errors="replace").strip()
        if outputs[0].read_bytes() == outputs[1].read_bytes():
            return True, "the same bytes"
        if contents(outputs[0]) == contents(outputs[1]):
            return True, "the same streams, packed or encrypted in another way"
        with pikepdf.open(job) as pdf:
            box = pikepdf.Rectangle(pdf.pages[0].mediabox)
        before, here, wine = (
            Plates(each, min(8, (_PIXELS / box.width / box.height) ** 0.5)) for each in (job, *outputs)
        )
        different, changed = differing_pixels(here, wine), differing_pixels(before, here)
        return different <= _MOST_DIFFERENT * changed, f"{different} of {changed} trapped pixels differ"


def main(python, *jobs):
    agreed = True
    with ThreadPoolExecutor(2) as pool:
        for job, (agrees, words) in zip(jobs, pool.map(lambda job: compared(python, job), jobs), strict=True):
            print(f"{Path(job).name}: {words}{'' if agrees else '  FAILED'}", flush=True)
            agreed &= agrees
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
