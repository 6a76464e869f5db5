"""Refuse a stream that would decompress past the limit, before it is decompressed."""

from __future__ import annotations

import math
import re
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import field
from itertools import zip_longest
from typing import Any

import pikepdf

from vectortrap.kernels.guards.expansion import lzw_size, run_length_size
from vectortrap.limits import Limits
from vectortrap.plain_data import plain_data

_FLATE, _LZW, _RUN_LENGTH, _ASCII_85 = "/FlateDecode", "/LZWDecode", "/RunLengthDecode", "/ASCII85Decode"
_FULL_NAMES = {"/Fl": _FLATE, "/LZW": _LZW, "/RL": _RUN_LENGTH, "/A85": _ASCII_85, "/AHx": "/ASCIIHexDecode"}
#: The most that each filter can multiply a size by. Those for images are not here: their pixels have a limit.
_MOST_RATIOS = {_FLATE: 1100, _LZW: 2600, _RUN_LENGTH: 64, _ASCII_85: 4, "/ASCIIHexDecode": 1, "/Crypt": 1}
_CHUNK = 1 << 22
_LARGEST_COUNT = 2**62
_DECODED_UNASKED = re.compile(rb"/(?:(?:L|#4[Cc])(?:Z|#5[Aa])(?:W|#57)|ObjStm\b|XRef\b)")
#: From a name in a stream's dictionary: the rest of that, up to the data.
_TO_THE_DATA = re.compile(rb"(.{0,4000}?>>)\s*stream(?:\r\n|\n|\r)", re.DOTALL)
_LONGEST_HEAD = 4000
_REFERENCE = re.compile(rb"\b\d+\s+\d+\s+R\b")


@plain_data
class Filter:
    name: str
    settings: Mapping[str, int] = field(default_factory=dict)


def filters_of(dictionary: Any) -> list[Filter]:
    """Give a stream's filters, as far as the first that is for images."""
    names, stated = (dictionary.get(key, pikepdf.Array()) for key in ("/Filter", "/DecodeParms"))
    filters = []
    for name, own in zip_longest(*(each if isinstance(each, pikepdf.Array) else [each] for each in (names, stated))):
        full_name = _FULL_NAMES.get(str(name), str(name)) if isinstance(name, pikepdf.Name) else ""
        if full_name not in _MOST_RATIOS:
            break
        entries = own.items() if isinstance(own, pikepdf.Dictionary) else ()
        filters.append(Filter(full_name, {key: value for key, value in entries if isinstance(value, int)}))
    return filters


def check_decoded_size(data: bytes, filters: Sequence[Filter], limits: Limits) -> None:
    """Each filter's output is counted before it is made, and it is made only if the next filter has to be counted."""
    most = int(min(limits.max_stream_mb * 1e6, _LARGEST_COUNT))
    for at, own in enumerate(filters):
        if len(data) * _most_ratio(filters[at:]) <= most:
            return
        size, later = _decoded_size(data, own, most), filters[at + 1 :]
        limits.check("max_stream_mb", size / 1e6, "a stream's decompressed size")
        if not later:
            return
        try:
            data = _decoded(data, own)
        except (pikepdf.PdfError, pikepdf.DataDecodingError):
            # qpdf would pass on all that comes before the damage, and it has its own limit for every filter but LZW.
            if any(each.name == _LZW for each in later):
                raise limits.refusal("max_stream_mb", "the size that a damaged stream could reach") from None
            return


def _most_ratio(filters: Sequence[Filter]) -> int:
    return math.prod(_MOST_RATIOS[each.name] for each in filters)


def _decoded_size(data: bytes, own: Filter, most: int) -> int:
    """It may be too high for a filter that only makes text of the data."""
    if own.name == _FLATE:
        return _inflated_size(data, most)
    if own.name == _LZW:
        return lzw_size(data, 0 if own.settings.get("/EarlyChange") == 0 else 1, most)
    if own.name == _RUN_LENGTH:
        return run_length_size(data, most)
    return len(data) * 4 // 5 + 4 * data.count(b"z") if own.name == _ASCII_85 else len(data)


def _inflated_size(data: bytes, most: int) -> int:
    inflater, size = zlib.decompressobj(), 0
    while data and not inflater.eof and size <= most:
        try:
            size += len(inflater.decompress(data, _CHUNK))
        except zlib.error:  # damage is the decoder's to report
            break
        data = inflater.unconsumed_tail
    return size


def _decoded(data: bytes, own: Filter) -> bytes:
    with pikepdf.new() as scratch:
        stream = scratch.make_stream(data, Filter=pikepdf.Name(own.name))
        if own.settings:
            stream.DecodeParms = pikepdf.Dictionary(own.settings)
        return bytes(stream.read_bytes(pikepdf.StreamDecodeLevel.specialized))


def check_before_opening(file: bytes, limits: Limits) -> None:
    """Check a file's LZW streams, and those that hold its objects, before it is opened.

    qpdf decodes some streams unasked, and it has no limit of its own for LZW.
    """
    at = 0
    while name := _DECODED_UNASKED.search(file, at):
        at = name.end()
        if not (rest := _TO_THE_DATA.match(file, at)):
            continue
        head = file[max(name.start() - _LONGEST_HEAD, 0) : rest.end(1)].rpartition(b"obj")[2]
        try:
            filters = filters_of(pikepdf.Object.parse(_REFERENCE.sub(b"null", head)))
        except (pikepdf.PdfError, RuntimeError, ValueError, TypeError):  # those letters were in no dictionary
            continue
        end = file.find(b"endstream", rest.end())
        at = end if end >= 0 else len(file)
        check_decoded_size(file[rest.end() : at], filters, limits)
