"""Reading an input, and writing an output whole or not at all."""

from __future__ import annotations

import io
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import BinaryIO

from vectortrap.errors import InputError, OutputError, cause
from vectortrap.options import Source, Target, display_name
from vectortrap.rips.ghostscript import leftovers
from vectortrap.run.kinds import JobKind, check_replaceable

PARTIAL_SUFFIX = ".partial"
ORIGINAL_MARK = ".original"
#: How an input's file is known again: by its path, or by its bytes if it came through a pipe or from a program.
Origin = Path | bytes
#: In bytes, on the usual file systems.
_LONGEST_NAME = 255


def read_input(source: Source) -> bytes:
    try:
        if isinstance(source, str | os.PathLike):
            data = Path(source).read_bytes()
        else:
            data = source if isinstance(source, bytes) else source.read()
    except (OSError, ValueError) as fault:
        raise InputError(f"{display_name(source)} cannot be read: {cause(fault)}") from None
    if not data:
        raise InputError(f"{display_name(source)} is empty")
    return data


def origin_of(source: Source, data: bytes) -> Origin:
    is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)
    return Path(display_name(source)) if is_file else data


@contextmanager
def whole_output(target: Target, kind: JobKind | None = None) -> Iterator[BinaryIO]:
    """A file to write to. It takes the target's place only if the block ends without an error.

    `kind` is the kind of job that will be written, if it is one. No other kind of job is replaced.
    """
    try:
        if not isinstance(target, str | os.PathLike):
            with _held_back(target) as buffer:
                yield buffer
        elif os.path.exists(target) and not os.path.isfile(target):  # a pipe or a device cannot be renamed over
            with open(target, "wb") as device, _held_back(device) as buffer:
                yield buffer
        else:
            check_replaceable(Path(target), kind)
            with _renamed_into_place(Path(os.path.realpath(target))) as file:
                yield file
                check_replaceable(Path(target), kind)  # a batch may have put a job there meanwhile
    except OSError as fault:
        raise OutputError(f"{display_name(target)} cannot be written: {cause(fault)}") from None


@contextmanager
def _held_back(stream: BinaryIO) -> Iterator[BinaryIO]:
    buffer = io.BytesIO()
    yield buffer
    stream.write(buffer.getbuffer())
    stream.flush()


@contextmanager
def _renamed_into_place(path: Path) -> Iterator[BinaryIO]:
    partial = path.with_name(f".vectortrap-{os.urandom(6).hex()}{PARTIAL_SUFFIX}")
    try:
        with leftovers.held(partial), open(partial, "xb+") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(path, partial)
        os.replace(partial, path)
    finally:
        with suppress(OSError):
            partial.unlink()


def fitting(stem: str, ending: str) -> str:
    """A file's name, with its stem cut short if the whole would be too long."""
    while stem and len(os.fsencode(stem + ending)) > _LONGEST_NAME:
        stem = stem[:-1]
    return stem + ending


def unused(folder: Path, stem: str, ending: str = "", will_do: Callable[[Path], bool] = lambda _: False) -> Path:
    """The first of stem, stem-2, stem-3 and so on that is free, or that is taken by a file that `will_do`."""
    paths = (folder / fitting(stem, f"-{number}" * (number > 1) + ending) for number in count(1))
    return next(path for path in paths if not os.path.lexists(path) or will_do(path))


def replaced_input(origin: Origin, target: Target) -> Path | None:
    """Give the input's own file, if that is the target."""
    if not (isinstance(target, str | os.PathLike) and os.path.isfile(target)):
        return None
    if isinstance(origin, bytes):
        is_input = os.path.getsize(target) == len(origin) and read_input(target) == origin
    else:
        is_input = os.path.samefile(origin, target)
    return Path(target) if is_input else None


def keep_original(origin: Origin, target: Target) -> list[str]:
    """If the target is about to replace the input, copy that to job.original.pdf beside it. Returns warnings."""
    if (job := replaced_input(origin, target)) is None:
        return []
    copy = unused(job.parent, job.stem, f"{ORIGINAL_MARK}{job.suffix}")
    with whole_output(copy) as file, job.open("rb") as original:
        with suppress(OSError):  # a share may know no modes
            shutil.copymode(job, file.name)
        shutil.copyfileobj(original, file)
    return [f"this change cannot be undone, so the original is kept as {copy}"]
