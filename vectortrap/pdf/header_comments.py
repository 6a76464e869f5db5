"""The comments after a PDF's first line. One CUPS filter uses them to tell the next what it has done already."""

from __future__ import annotations

import io
import re

import pikepdf

from vectortrap.pdf.document import saved

_HEADER = re.compile(rb"%PDF-[^\r\n]*[\r\n]++(?:%[^\r\n]*[\x80-\xff][^\r\n]*[\r\n]++)?")
_COMMENTS = re.compile(rb"(?:%[^\r\n]*[\r\n]++)*+")


def header_comments(data: bytes) -> bytes:
    header = _HEADER.search(data, 0, 2048)
    comments = header and _COMMENTS.match(data, header.end())
    return comments[0] if comments else b""


def with_header_comments(data: bytes, comments: bytes) -> bytes:
    """qpdf keeps no comments. It is made to write a plain table of its objects' places, and those are moved."""
    if not comments:
        return data
    with pikepdf.open(io.BytesIO(data)) as pdf:
        data = saved(pdf, pdf.pdf_version, object_stream_mode=pikepdf.ObjectStreamMode.disable)
    shift = len(comments)
    body, _, last_lines = data.rpartition(b"startxref")
    header, table = _HEADER.match(data), int(last_lines.split()[0])
    assert header
    moved = re.sub(rb"(?m)^\d{10}(?= \d{5} n)", lambda place: b"%010d" % (int(place[0]) + shift), body[table:])
    return b"".join(
        (header[0], comments, body[header.end() : table], moved, b"startxref\n%d\n%%%%EOF\n" % (table + shift))
    )
