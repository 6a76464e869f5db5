"""Plain values out of pikepdf objects."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
import pikepdf

from psparams.text import decode_name
from vectortrap.geometry import affine
from vectortrap.geometry.affine import IDENTITY, Box, Matrix, transformed_box
from vectortrap.limits import METRES_PER_POINT, Limits
from vectortrap.pdf.stream_sizes import check_decoded_size, filters_of

_LETTER = (0.0, 0.0, 612.0, 792.0)
_NOT_FOLLOWED = {"/Parent", "/P", "/PieceInfo", "/Properties", "/Widths", "/DescendantFonts", "/VTRP_Record"}
#: The entry by which an object of our own is known.
RECORD_KEY = "/VTRP_Record"
#: In points: the bleed of a page that has a TrimBox but no BleedBox. It is an eighth of an inch.
_USUAL_BLEED = 9


def listed(obj: Any) -> list[Any]:
    """An entry that may be absent, one object or an array, as a list."""
    return [] if obj is None else list(obj) if isinstance(obj, pikepdf.Array | list) else [obj]


def numbers(obj: Any) -> list[float]:
    values = [float(item) for item in listed(obj)]
    if not all(map(math.isfinite, values)):
        raise ValueError("a number is too large")
    return values


def exact(values: Iterable[float]) -> Any:
    """An array of numbers with all their digits; pikepdf would keep six decimals."""
    return pikepdf.Object.parse(
        f"[{' '.join(np.format_float_positional(value, 12, trim='-') for value in values)}]".encode()
    )


def matrix_of(obj: Any, key: str = "/Matrix") -> Matrix:
    a, b, c, d, e, f = numbers(obj.get(key)) or IDENTITY
    return (a, b, c, d, e, f)


def box_of(obj: Any) -> Box:
    x0, y0, x1, y1 = numbers(obj)
    return (min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def name_bytes(name: Any) -> bytes:
    """A name or string as it stands in the file. Ink names come in many encodings."""
    if isinstance(name, int):  # bytes would make that many zeros
        return str(name).encode()
    if not isinstance(name, pikepdf.Name):
        return bytes(name)
    return re.sub(rb"#([0-9A-Fa-f]{2})", lambda match: bytes([int(match[1], 16)]), name.unparse(True)[1:])


def name_of(stored: bytes) -> Any:
    return pikepdf.Object.parse(b"/" + b"".join(b"#%02x" % byte for byte in stored))


def name_text(name: Any) -> str:
    return decode_name(name_bytes(name))


def is_dictionary(obj: Any) -> bool:
    return isinstance(obj, pikepdf.Dictionary | pikepdf.Stream)


def entry(obj: Any, *keys: Any) -> Any:
    """`obj[key][key]...`, or None where the way ends."""
    for key in keys:
        obj = obj.get(key) if is_dictionary(obj) else None
    return obj


def inherited(page: Any, key: str) -> Any:
    for _ in range(100):
        if not is_dictionary(page) or key in page:
            break
        page = page.get("/Parent")
    return entry(page, key)


def identity(obj: Any) -> Any:
    """A hashable key that is the same for the same object, in any process that opened the file."""
    return obj.objgen if obj.is_indirect else obj.unparse()


def reachable(resources: Any, seen: set[tuple[int, int]] | None = None) -> Iterator[Any]:
    """Every dictionary, stream and array that these resources lead to, but for those `seen` by an earlier call."""
    seen, todo = set() if seen is None else seen, [resources]
    while todo:
        obj = todo.pop()
        if not isinstance(obj, pikepdf.Dictionary | pikepdf.Stream | pikepdf.Array) or obj.objgen in seen:
            continue
        if obj.is_indirect:
            seen.add(obj.objgen)
        yield obj
        if isinstance(obj, pikepdf.Array):
            todo.extend(obj)
        else:
            todo += [value for key, value in sorted(obj.items(), key=itemgetter(0)) if key not in _NOT_FOLLOWED]


def stream_bytes(stream: Any, limits: Limits) -> bytes:
    """A stream's decoded data."""
    if filters := filters_of(stream):
        check_decoded_size(stream.read_raw_bytes(), filters, limits)
    return bytes(stream.read_bytes(pikepdf.StreamDecodeLevel.specialized))


def table_bytes(table: Any, limits: Limits) -> bytes:
    """Data that may be given as a stream or as a string."""
    if not isinstance(table, pikepdf.Stream | pikepdf.String):
        raise ValueError("a table is neither a stream nor a string")
    return stream_bytes(table, limits) if isinstance(table, pikepdf.Stream) else bytes(table)


def unpack_samples(data: bytes, bits: int, rows: int, per_row: int) -> np.ndarray:
    """Big-endian samples of `bits` each, every row starting on a byte. Missing data reads as 0."""
    if bits not in (1, 2, 4, 8, 12, 16, 24, 32):
        raise ValueError(f"{bits} bits to a sample is not allowed")
    stride = (per_row * bits + 7) // 8
    raw = np.frombuffer(data.ljust(rows * stride, b"\0"), np.uint8, rows * stride).reshape(rows, stride)
    if bits in (8, 16, 32):
        return raw.view(f">u{bits // 8}")
    digits = np.unpackbits(raw, axis=1)[:, : per_row * bits]
    if bits == 1:
        return digits
    powers: np.ndarray = (1 << np.arange(bits - 1, -1, -1)).astype(np.uint8 if bits < 8 else np.uint32)
    return digits.reshape(rows, per_row, bits) @ powers


def bleed_box(page: Any, unit: float, media: Box) -> Box:
    """Give the part of a page that ends up in the product. Marks and notes lie outside it."""
    for key, margin in (("/BleedBox", 0), ("/TrimBox", _USUAL_BLEED)):
        try:
            stated = affine.transformed_box((unit, 0, 0, unit, 0, 0), box_of(page[key]))
        except (KeyError, ValueError, TypeError):
            continue
        if not affine.is_empty(box := affine.overlap(affine.padded(stated, margin), media)):
            return box
    return media


def media_box(page: Any) -> Box:
    try:
        return box_of(inherited(page, "/MediaBox"))
    except (TypeError, ValueError):
        return _LETTER


def page_box(page: Any) -> Box:
    """Its MediaBox in points."""
    unit = float(page.get("/UserUnit", 1)) or 1.0
    return transformed_box((unit, 0.0, 0.0, unit, 0.0, 0.0), media_box(page))


def check_page_size(box: Box, limits: Limits) -> None:
    """`box` is in points. Its distance from the origin counts too, since far coordinates lose their precision."""
    width, height = box[2] - box[0], box[3] - box[1]
    size = f"{width * METRES_PER_POINT:,.1f} x {height * METRES_PER_POINT:,.1f} m"
    limits.check("max_page_metres", max(width, height) * METRES_PER_POINT, f"a page of {size}")
    distance = max(box[0], box[1], -box[2], -box[3]) * METRES_PER_POINT
    limits.check("max_page_metres", distance, f"a page that lies {distance:,.1f} m from its origin")


def has_transparency(page: Any) -> bool:
    """DecidedEdges from the resources, used or not, as a RIP does before it honours the page's group."""
    notes = list(filter(is_dictionary, listed(page.get("/Annots"))))
    if any(note.get("/Subtype") == "/Highlight" for note in notes):
        return True
    looks = (obj for note in notes if note.get("/Subtype") != "/TrapNet" for obj in reachable(note.get("/AP")))
    for obj in filter(is_dictionary, chain(reachable(inherited(page, "/Resources")), notes, looks)):
        if obj.get("/SMaskInData"):
            return True
        modes = [str(mode) for mode in listed(obj.get("/BM"))[:1]]
        if is_dictionary(obj.get("/SMask")) or entry(obj, "/Group", "/S") == "/Transparency":
            return True
        if any(obj.get(key, 1) != 1 for key in ("/ca", "/CA")) or modes not in ([], ["/Normal"], ["/Compatible"]):
            return True
    return False
