"""Ghostscript, always as a separate process, with -dSAFER, in a scratch folder, and with a time limit."""

from __future__ import annotations

import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path

from vectortrap.errors import DependencyError, InputError, OutputError, WorkerError, cause
from vectortrap.limits import Limits
from vectortrap.rips.ghostscript import leftovers

_MOST_OUTPUT = 50_000_000
#: In bytes: more than Ghostscript frees as it stops.
_LEAST_ROOM = 256_000


def program() -> str:
    # Ghostscript's installer for Windows does not put it on the PATH.
    installed = Path(os.environ["PROGRAMFILES"]).glob("gs/gs*/bin/gswin*c.exe") if "PROGRAMFILES" in os.environ else ()
    for name in ("gs", "gswin64c", "gswin32c", *map(str, sorted(installed, key=os.path.getmtime, reverse=True))):
        if found := shutil.which(name):
            return found
    raise DependencyError(
        "this needs Ghostscript, which is not installed: apt install ghostscript, dnf install ghostscript, "
        "brew install ghostscript, or the installer from ghostscript.com"
    )


def release() -> tuple[int, int]:
    """Ask the installed Ghostscript for its release, such as (10, 0) for 10.00.0."""
    with scratch_folder() as folder:
        printed = run(["--version"], folder, "its version check", Limits())
    if not (match := re.search(r"([0-9]+)\.([0-9]+)", printed)):
        raise DependencyError(f"Ghostscript does not tell its version: {printed.strip()[:80]!r}")
    return int(match[1]), int(match[2])


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder. Files get fixed names in it, so that no user's file name ever reaches a command line."""
    program()
    try:
        with tempfile.TemporaryDirectory(prefix="vectortrap-") as name, leftovers.held(Path(name)):
            yield Path(name)
    except OSError as fault:
        raise OutputError(
            f"a temporary file cannot be written: {cause(fault)}; free some room, or set TMPDIR"
        ) from None


def run(
    arguments: Sequence[str], folder: Path, name: str, limits: Limits, meanwhile: Callable[[], object] = tuple
) -> str:
    """Run Ghostscript, and return what it printed.

    `name` is the input's, for messages. Its standard input ends after `meanwhile`.
    """
    environment = {key: value for key, value in os.environ.items() if key != "GS_OPTIONS"}
    environment |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
    command = [program(), "-dSAFER", "-dBATCH", "-dNOPAUSE", *arguments]
    with tempfile.TemporaryFile(dir=folder) as printed:
        process = subprocess.Popen(
            command, cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=printed, stderr=subprocess.STDOUT
        )
        try:
            with leftovers.held(process):
                with process.stdin or nullcontext():
                    meanwhile()
                code = process.wait(0 if leftovers.stopping.is_set() else limits.max_ghostscript_seconds)
        except subprocess.TimeoutExpired:
            raise limits.refusal("max_ghostscript_seconds", f"the time that Ghostscript takes on {name}") from None
        finally:
            process.kill()
            process.wait()
        printed.seek(0)
        text = printed.read(_MOST_OUTPUT).decode(errors="replace")
    _check_room(folder)
    if code < 0:
        stopped = f"Ghostscript was stopped while it ran {name} ({signal.strsignal(-code)})"
        raise WorkerError(f"{stopped}, perhaps for lack of memory" if -code == signal.SIGKILL else stopped)
    if code:
        error = re.search(r"Error: (.{1,200})", text)
        raise InputError(f"Ghostscript cannot run {name}: {error[1].strip() if error else text.strip()[-200:]}")
    return text


def _check_room(folder: Path) -> None:
    """Raise OSError if the disk is full. Ghostscript then leaves its files cut short, and may not say so."""
    with tempfile.TemporaryFile(dir=folder) as probe:
        probe.write(bytes(_LEAST_ROOM))
