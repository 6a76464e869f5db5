"""Work that would never end is stopped by the time limit and by signals, wherever it is."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from support import endless
from support.pages import C, Y, document, pair
from support.processes import running, wait_for

from raster_bridge.trappers import KernelTrapper
from vectortrap import LimitError, Limits, limits


class Stop(BaseException):
    pass


@pytest.mark.parametrize("work", endless.KERNELS, ids=lambda work: work.__name__)
def test_a_kernel_keeps_asking_whether_to_go_on(monkeypatch, work):
    answers = [None] * 5

    def check():
        if not answers:
            raise Stop
        answers.pop()

    monkeypatch.setattr(limits, "check_page", check)
    with pytest.raises(Stop):
        work()


def endless_page(limit):
    with limits.timed_page(limit):
        endless.bridging()


def test_the_time_limit_needs_no_alarm():
    """There is none in the editor's threads, or on Windows."""
    with ThreadPoolExecutor(1) as thread, pytest.raises(LimitError, match="--max-page-seconds"):
        thread.submit(endless_page, Limits(max_page_seconds=0.05)).result()


def test_a_thread_gives_up_its_page_when_the_process_is_stopping(monkeypatch):
    monkeypatch.setattr(limits, "stopping", threading.Event())
    with ThreadPoolExecutor(1) as thread:
        page = thread.submit(endless_page, Limits())
        limits.stopping.set()
        assert isinstance(page.exception(), SystemExit)


def test_a_pixel_trapper_is_stopped_between_bands_that_are_small_however_wide_the_page(monkeypatch):
    heights = []
    monkeypatch.setattr("raster_bridge.trappers.Band", lambda *arguments: arguments[-1] - arguments[-2])
    KernelTrapper(heights.append, tuple, 2).trap(np.zeros((6, 2_000_000, 4), np.uint8), [1] * 4)
    assert heights == [2, 2, 2]


#: The command, with pages that say which process has them, and then never end.
ENDLESS = """
import os, pathlib, signal, sys
sys.path.insert(0, sys.argv.pop(1))
from support import endless
from vectortrap.cli import main
from vectortrap.run import watchdog, worker
work = getattr(endless, sys.argv.pop(1))
worker.trap_page = lambda *_: (pathlib.Path(f"../{os.getpid()}.pid").touch(), work())
watchdog._STUCK_AFTER = 0.5 if work is endless.clipper else 600
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell ignores it for a job in the background
main()
"""
ALONE, IN_WORKERS = "job.pdf -o out.pdf --jobs 1", "job.pdf -o out.pdf --jobs 2"
IN_A_BATCH = "job.pdf other.pdf -o . --jobs 2"


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the endless work")
@pytest.mark.parametrize(
    ("work", "arguments", "stop"),
    [
        ("bridging", ALONE, signal.SIGTERM),
        ("bridging", ALONE, signal.SIGINT),
        ("bridging", IN_WORKERS, signal.SIGTERM),
        ("bridging", IN_WORKERS, None),
        ("clipper", ALONE, signal.SIGTERM),
        ("clipper", ALONE, signal.SIGINT),
        ("clipper", ALONE, None),
        ("clipper", IN_WORKERS, None),
        ("clipper", IN_A_BATCH, None),
    ],
)
def test_the_command_ends_and_leaves_nothing_behind(tmp_path, work, arguments, stop):
    (folder := tmp_path / "jobs").mkdir()
    for name in ("job.pdf", "other.pdf"):
        document(*[pair(Y, C)] * 2).save(folder / name)
    before = {path: path.read_bytes() for path in folder.iterdir()}
    command = [sys.executable, "-c", ENDLESS, os.path.dirname(endless.__file__) + "/..", work, "trap"]
    command += [*arguments.split(), "--max-page-seconds", 600 if stop else 1]
    with running(*command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as job:
        busy = int(wait_for(lambda: list(tmp_path.glob("*.pid")))[0].stem)
        if stop:
            begun = psutil.Process(busy).cpu_times().user
            wait_for(lambda: psutil.Process(busy).cpu_times().user > begun + 0.2)  # by now it is in compiled code
            job.send_signal(stop)
        printed = job.communicate(timeout=60)[0].decode()
        assert not any(psutil.pid_exists(int(path.stem)) for path in tmp_path.glob("*.pid"))
    assert job.returncode == (128 + stop if stop else 3), printed
    assert "Traceback" not in printed and (stop or "--max-page-seconds 1" in printed), printed
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
