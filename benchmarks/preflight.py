"""Time preflight against trapping, on whole files with the flexo preset: python benchmarks/preflight.py PDF..."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

_RUNS = 3


def seconds(*arguments: str) -> float:
    """The quickest of a few runs of the real command."""

    def once() -> float:
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "vectortrap", *arguments, "--preset", "flexo"], capture_output=True)
        return time.perf_counter() - start

    return min(once() for _ in range(_RUNS))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for job in sys.argv[1:]:
            checking, trapping = seconds("preflight", job), seconds("trap", job, "-o", f"{folder}/out.pdf", "--force")
            print(f"{checking:5.2f} s against {trapping:5.2f} s  {Path(job).name}", flush=True)
