"""What kind of job a file is, told by what it holds, and so what may be written over it."""

from __future__ import annotations

import re
from enum import Enum
from pathlib import Path

import psparams
from psparams.reading import MAX_POSTSCRIPT_BYTES
from vectortrap.errors import OptionError

#: The Creator of a chart or a diagram. Such a PDF is no job, and may be drawn again over itself.
FIGURE_CREATOR = "vectortrap figure"
#: Room for the PJL commands that may come before a job.
_HEAD = 65_536
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_ZIP = b"PK\3\4"
#: A signature's dictionary is neither compressed nor hidden by encryption, so this needs no password.
_SIGNATURE = re.compile(rb"/ByteRange\s*\[")


class JobKind(Enum):
    PDF = "a PDF job"
    POSTSCRIPT = "a PostScript job"
    TIFF = "a TIFF image"
    PACKAGE = "an IDML or other zipped document"


def paints(path: Path) -> bool:
    """Tell a PostScript job from a file of parameters."""
    if path.stat().st_size > MAX_POSTSCRIPT_BYTES:
        return True
    code = path.read_bytes()
    return b"showpage" in code or psparams.validate(code).is_job


def kind_of(path: Path) -> JobKind | None:
    """None for whatever is no job, such as a report, a ticket or a proof."""
    # Commands that replace nothing need not wait for these.
    from vectortrap.pdf.document import is_pdf
    from vectortrap.postscript.source import is_postscript

    with path.open("rb") as file:
        head = file.read(_HEAD)
    if head.startswith(_TIFF):
        return JobKind.TIFF
    if head.startswith(_ZIP):
        return JobKind.PACKAGE
    if is_pdf(head):
        return None if f"/Creator ({FIGURE_CREATOR})".encode() in head else JobKind.PDF
    return JobKind.POSTSCRIPT if is_postscript(head, path.name) and paints(path) else None


def check_replaceable(path: Path, by: JobKind | None) -> None:
    """A job gives way only to a job of its own kind, and a signed one to nothing."""
    there = kind_of(path) if path.is_file() else None
    if there is None:
        return
    if there is not by:
        raise OptionError(f"{path} is {there.value}, and is not replaced by another kind of file; choose another name")
    if there is JobKind.PDF and _SIGNATURE.search(path.read_bytes()):
        raise OptionError(f"{path} has a digital signature, and is never replaced; choose another name")
