"""Running programs and temporary files, which must not outlive a process that is stopped."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vectortrap.limits import stopping

_held: set[subprocess.Popen[bytes] | Path] = set()
if hasattr(os, "register_at_fork"):  # they stay the parent's
    os.register_at_fork(after_in_child=_held.clear)


@contextmanager
def held(leftover: subprocess.Popen[bytes] | Path) -> Iterator[None]:
    _held.add(leftover)
    try:
        yield
    finally:
        _held.discard(leftover)


def stop_programs() -> None:
    stopping.set()
    for program in (each for each in _held.copy() if isinstance(each, subprocess.Popen)):
        with suppress(OSError, subprocess.TimeoutExpired):
            program.kill()
            program.wait(1)


def clear() -> None:
    """Remove all that is left, for a process that will end without unwinding."""
    paths = [each for each in _held.copy() if isinstance(each, Path)]
    stop_programs()
    for path in paths:
        shutil.rmtree(path, ignore_errors=True)
        with suppress(OSError):
            path.unlink()
