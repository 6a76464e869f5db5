"""Send 200 jobs from eight clients to a server of our own, kill it half way, and check every output.

Usage: python benchmarks/server.py    (needs the extra `test`)
"""

from __future__ import annotations

import io
import sys
import tempfile
import time
from pathlib import Path

import vectortrap

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.pages import document
from support.processes import busy_page
from support.serving import through_a_kill

JOBS, CLIENTS = 200, 8


def job(seed: int) -> bytes:
    document(busy_page(4, seed)).save(file := io.BytesIO())
    return file.getvalue()


def trapped(data: bytes) -> bytes:
    vectortrap.trap(data, file := io.BytesIO())
    return file.getvalue()


def main() -> None:
    jobs = list(map(job, range(JOBS)))
    start = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        outputs, unfinished = through_a_kill(Path(folder), jobs, CLIENTS)
    seconds = time.perf_counter() - start
    right = sum(output == trapped(data) for data, output in zip(jobs, outputs, strict=True))
    print(f"{right} of {JOBS} outputs are right, in {seconds:.0f} s; {unfinished} jobs were unfinished at the kill")


if __name__ == "__main__":
    main()
