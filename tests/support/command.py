"""Runs the command in a process of its own, forked from one that has imported the libraries already.

Importing takes longer than most runs do, and there are hundreds of them.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TIMEOUT = 120
_forks = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")
if sys.platform == "linux":
    _forks.set_forkserver_preload(["vectortrap.cli", "vectortrap.api", "vectortrap.proof.page", "tifffile"])


def _main(arguments, folder, environment, streams):
    from vectortrap.cli import main

    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, name in enumerate(streams, 1):
        os.dup2(os.open(name, os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)), number)
    sys.argv, tempfile.tempdir = ["vectortrap", *arguments], None
    multiprocessing.set_start_method(None, force=True)
    main()


def forked(arguments, folder):
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("stdout", "stderr")]
        process = _forks.Process(target=_main, args=(arguments, folder, dict(os.environ), streams))
        process.start()
        process.join(TIMEOUT)
        process.kill()
        process.join()
        return subprocess.CompletedProcess(arguments, process.exitcode, *map(Path.read_bytes, streams))


def afresh(arguments, folder, **options):
    command = [sys.executable, "-m", "vectortrap", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, timeout=TIMEOUT, **options)
