"""Commands that run beside a test, and jobs for them."""

import os
import random
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

import vectortrap
from support.pages import C, M, Y

BIN = Path(sys.executable).parent
VECTORTRAP = (sys.executable, "-m", "vectortrap")


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def kill_all_of(process):
    if os.name == "posix":
        os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        for each in (*psutil.Process(process.pid).children(recursive=True), process):
            with suppress(psutil.Error):
                each.kill()


@contextmanager
def running(*command, **options):
    process = subprocess.Popen(
        list(map(str, command)), start_new_session=True, **{"stderr": subprocess.DEVNULL} | options
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            kill_all_of(process)
        process.wait()


def busy_page(count, seed=0):
    chance = random.Random(seed)
    dots = (
        f"{chance.choice([C, M, Y]).upper()} {chance.uniform(0, 100):.2f} {chance.uniform(0, 100):.2f} m h S"
        for _ in range(count)
    )
    return f"1 J {150 / count**0.5:.2f} w " + " ".join(dots)


def trapped_bytes(source, **options):
    target = source.with_name("bytes.pdf")
    assert vectortrap.trap(source, target, **options).traps
    return target.read_bytes()
