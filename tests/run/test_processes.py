"""Pages and tiles, spread over processes."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from support.pages import C, M, Y, add_page, document, pair, separation
from support.processes import busy_page, running, trapped_bytes, wait_for


def test_the_bytes_are_the_same_for_any_workers(tmp_path):
    pdf = document(*(busy_page(20, seed) for seed in range(4)))
    for look in ([0, 0, 1, 0], [1, 1, 0, 0.5]):  # one name, defined otherwise on each page
        add_page(pdf, pair("/Own cs 1 scn", M), ColorSpace={"Own": separation("Own", look)})
    pdf.save(source := tmp_path / "job.pdf")
    alone = trapped_bytes(source)
    assert trapped_bytes(source, jobs=3) == alone
    with ThreadPoolExecutor(3) as threads:
        assert trapped_bytes(source, executor=threads) == alone


@pytest.mark.skipif(sys.platform != "linux", reason="tiles are shared by forking")
def test_a_dense_page_is_shared_with_other_processes(tmp_path, monkeypatch):
    monkeypatch.setattr("vectortrap.regions.tiles._MOST_VERTICES", 300)
    monkeypatch.setattr("vectortrap.regions.tiles.SMALLEST_IN_MARGINS", 4)
    document(busy_page(100)).save(source := tmp_path / "job.pdf")

    def note_helper(meeting, own=os.getpid()):  # noqa: B008
        if os.getpid() != own:
            (tmp_path / "helped").touch()

    alone = trapped_bytes(source, on_pair=note_helper)
    assert not (tmp_path / "helped").exists()
    assert trapped_bytes(source, jobs=2, on_pair=note_helper) == alone
    assert (tmp_path / "helped").exists()


#: The command, with workers that say who they are and then never finish their page.
STALLING = """
import os, pathlib, signal, time
from vectortrap.cli import main
from vectortrap.run.worker import PageWorker
PageWorker.result = lambda *_: (pathlib.Path(f"../{os.getpid()}.pid").touch(), time.sleep(600))
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell ignores it for a job in the background
main()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the workers must inherit the stalling")
@pytest.mark.parametrize(
    ("victim", "code", "words"), [("worker", 3, b"worker process died"), ("all", 130, b"interrupted")]
)
def test_a_dead_worker_or_ctrl_c_leaves_no_partial_output(tmp_path, victim, code, words):
    (folder := tmp_path / "jobs").mkdir()
    document(*[pair(Y, C)] * 4).save(folder / "job.pdf")
    (folder / "out.pdf").write_bytes(b"old")
    command = [sys.executable, "-c", STALLING, "trap", "job.pdf", "-o", "out.pdf", "--jobs", "2"]
    with running(*command, cwd=folder, stderr=subprocess.PIPE) as job:
        wait_for(lambda: len(list(tmp_path.glob("*.pid"))) == 2)
        workers = psutil.Process(job.pid).children()
        if victim == "worker":
            workers[0].kill()
        else:
            os.killpg(job.pid, signal.SIGINT)
        printed = job.communicate(timeout=30)[1]
    assert (job.returncode, words in printed, b"Traceback" in printed) == (code, True, False), printed
    assert {path.name: path.read_bytes()[:3] for path in folder.iterdir()} == {"job.pdf": b"%PD", "out.pdf": b"old"}
    assert not any(each.is_running() for each in workers)
