"""A PostScript or EPS file, out of whatever it came wrapped in."""

from __future__ import annotations

import codecs
import re
import struct
from pathlib import Path

from vectortrap.errors import InputError
from vectortrap.pdf import pjl
from vectortrap.plain_data import plain_value
from vectortrap.postscript import insertions

_DOS_EPS = b"\xc5\xd0\xd3\xc6"
_LEADER = re.compile(rb"(?:\xef\xbb\xbf|[\x04\s])*+")
_BOX = rb"[\r\n]%%%%%bBoundingBox:" + rb"[ \t]*(-?[0-9.]+)" * 4
FORMAT_VERSION = 1
#: Where our own output wraps a job, this line gives the format and the size of the untouched job that follows it.
JOB_MARKER = b"%%VectortrapJob: %d %d\n"
_MARKED = re.compile(rb"\n%VectortrapJob: (\d+) (\d+)\n")
OUR_CREATOR = b"%%Creator: vectortrap\n"


@plain_value
class Program:
    """`box` is an EPS file's bounding box. `was_trapped` says that our own traps were taken off."""

    code: bytes
    box: tuple[float, ...] | None
    was_trapped: bool = False


def resource(name: str) -> bytes:
    return Path(__file__).with_name(name).read_bytes()


def is_postscript(data: bytes, name: str = "") -> bool:
    start = _without_leader(_in_bytes(data[pjl.job_start(data) :][:8192]))
    return start.startswith((b"%!", _DOS_EPS)) or (
        name.lower().endswith((".ps", ".eps")) and not start.startswith(b"%PDF")
    )


def _in_bytes(data: bytes) -> bytes:
    """A job that an editor saved as UTF-16, with a byte for each character again."""
    if not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data
    text = data.decode("utf-16", "replace")
    return text.encode("latin-1" if max(text, default="") <= "\xff" else "utf-8")


def _without_leader(data: bytes) -> bytes:
    leader = _LEADER.match(data)
    return data[leader.end() :] if leader else data


def program_of(data: bytes, name: str) -> Program:
    data = pjl.unwrapped(data, name)[0]
    if data.startswith(_DOS_EPS):
        start, length = struct.unpack("<II", data[4:12].ljust(8, b"\xff"))
        if start + length > len(data):
            raise InputError(f"{name} is cut short: its EPS header promises more PostScript than there is")
        data = data[start : start + length]
    code = _without_leader(_in_bytes(data))
    if marked := OUR_CREATOR in code[:100] and _MARKED.search(code):
        if int(marked[1]) != FORMAT_VERSION:
            raise InputError(f"{name} is from a newer vectortrap; upgrade")
        code = code[marked.end() : marked.end() + int(marked[2])]
    own = insertions.removed(code, name)
    box = _bounding_box(own, name) if re.match(rb"%![^\r\n]*EPSF", own) else None
    return Program(own, box, bool(marked) or len(own) < len(code))


def _bounding_box(code: bytes, name: str) -> tuple[float, ...]:
    header = code[: found.start()] if (found := re.search(rb"%%EndComments|%%BeginDocument", code)) else code
    for text, which in ((header, 0), (code, -1)):  # the second is for "(atend)"
        for precision in (b"HiRes", b""):
            try:
                x0, y0, x1, y1 = map(float, re.findall(_BOX % precision, text)[which])
            except (IndexError, ValueError):
                continue
            if x0 < x1 and y0 < y1:
                return x0, y0, x1, y1
    raise InputError(f"{name} is an EPS file with no BoundingBox")


def page_setup(box: tuple[float, ...] | None) -> bytes:
    """Installs the hook at the end of each page, on a page of the size of `box` if there is one."""
    size = b"/PageSize [%g %g] " % (box[2] - box[0], box[3] - box[1]) if box else b""
    return b"<< %b/EndPage { exch pop 2 ne } bind >> setpagedevice\n" % size


def to_origin(box: tuple[float, ...]) -> bytes:
    return b"%g %g translate\n" % (-box[0], -box[1])
