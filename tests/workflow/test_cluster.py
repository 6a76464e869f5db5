"""A real Dask cluster on this machine."""

import signal
import socket
import subprocess
import sys

from support.pages import LABEL, document
from support.processes import BIN, VECTORTRAP, busy_page, running, trapped_bytes, wait_for

#: Makes a worker kill itself when it is given a page.
DOOM = """
import os, signal
from vectortrap.run.worker import PageWorker
PageWorker.result = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def test_a_cluster_survives_a_worker_killed_mid_job_and_sends_its_log(tmp_path):
    from distributed import Client

    pages = (busy_page(20, seed) for seed in range(4))
    document(*pages, "/Missing cs 1 scn 0 0 9 9 re f").save(source := tmp_path / "job.pdf")
    port = free_port()
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    (elsewhere := tmp_path / "elsewhere").mkdir()
    worker = [BIN / "dask", "worker", address, *local, "--nthreads", "1", "--no-nanny", "--local-directory", elsewhere]
    (elsewhere / "doom.py").write_text(DOOM)
    command = [*VECTORTRAP, "trap", "-", "-o", tmp_path / "out.pdf", "--scheduler", address, "-vv"]
    with (
        running(BIN / "dask", "scheduler", *local, "--port", port),
        running(*worker, "--preload", "doom.py", cwd=elsewhere) as doomed,
    ):
        Client(address, timeout=60).close()
        with source.open("rb") as piped, running(*command, stdin=piped, stderr=subprocess.PIPE) as job:
            assert doomed.wait(100) == -signal.SIGKILL
            with running(*worker, cwd=elsewhere):
                log = job.communicate(timeout=100)[1].decode()
    assert job.returncode == 0
    assert "ValueError: the colour space Missing is not defined" in log
    assert (tmp_path / "out.pdf").read_bytes() == trapped_bytes(source)


IMPATIENT = """
from vectortrap.cli import main
from vectortrap.workflow import cluster
cluster._WORKER_SECONDS = cluster._CONNECT_SECONDS = 2
main()
"""
STALL = """
import pathlib, time
from vectortrap.run.worker import PageWorker
PageWorker.result = lambda *_: (pathlib.Path("started").touch(), time.sleep(600))
"""


def test_no_workers_and_a_lost_scheduler_are_said_plainly(tmp_path):
    from distributed import Client

    port, local = free_port(), ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address = f"tcp://127.0.0.1:{port}"
    (tmp_path / "stall.py").write_text(STALL)
    command = [sys.executable, "-c", IMPATIENT, "trap", LABEL, "-o", tmp_path / "out.pdf", "--scheduler", address]
    worker = [BIN / "dask", "worker", address, *local, "--no-nanny", "--preload", "stall.py"]
    with running(BIN / "dask", "scheduler", *local, "--port", port) as scheduler:
        Client(address, timeout=60).close()
        alone = subprocess.run(command, capture_output=True, text=True)
        assert (alone.returncode, alone.stderr.splitlines()[-1]) == (
            2,
            f"vectortrap: the Dask scheduler at {address} has no workers",
        )
        with running(*worker, cwd=tmp_path):
            with Client(address) as client:
                client.wait_for_workers(1)
            with running(*command, stderr=subprocess.PIPE, text=True) as job:
                wait_for((tmp_path / "started").exists)
                scheduler.kill()
                printed = job.communicate(timeout=60)[1]
    assert (job.returncode, printed) == (
        3,
        f"vectortrap: the Dask scheduler at {address} was lost; nothing was written\n",
    )
    assert not (tmp_path / "out.pdf").exists()
