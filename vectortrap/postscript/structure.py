"""Where a job's pages begin and end, by the comments that a spooler picks and reorders them by."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from vectortrap.errors import InputError, LimitError
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Matrix
from vectortrap.limits import Limits
from vectortrap.plain_data import plain_value
from vectortrap.postscript.insertions import inserted
from vectortrap.postscript.source import page_setup, resource
from vectortrap.rips.ghostscript import program as ghostscript

_LINE_END = rb"[^\r\n]*+(?:\r\n?|\n|\Z)"
_COMMENT = re.compile(
    rb"(?<=[\r\n])%%(Page:|EndPageSetup|Trailer|EOF|(?:Begin|End)Document|BeginData:|BeginBinary:)(" + _LINE_END + b")"
)
#: Comments and empty lines, up to one that opens or closes a part that we must stay out of.
_HEADER = re.compile(
    rb"(?:(?!%%(?:Begin(?!Defaults|Preview)|Page:|EndProlog|Include))%" + _LINE_END + rb"|[ \t]*+(?:\r\n?|\n))*+"
    rb"(?:%%BeginProlog" + _LINE_END + b")?"
)
_PAGE_HEADER = re.compile(rb"(?:%%(?:Page(?!:|Trailer)|\+|EndPageComments)" + _LINE_END + b")*+")
_PROBE = b"globaldict /VTRP get /probe get exec\n"


@plain_value
class PageSection:
    """Offsets in the job. Its drawing `start`s with this `matrix` in force, which is taken from default space."""

    start: int
    end: int
    matrix: Matrix


@plain_value
class Structure:
    prolog: int
    pages: list[PageSection]


def structure_of(code: bytes, page_count: int, limits: Limits) -> Structure | None:
    """None unless running the job shows that each commented page prints exactly one."""
    header, spans = _HEADER.match(code), _page_spans(code)
    if not (code.startswith(b"%!PS-Adobe-") and header and len(spans) == page_count):
        return None
    start = resource("hooks.ps") + resource("probe.ps") + page_setup(None)
    probed = inserted(code, [(header.end(), start), *((offset, _PROBE) for span in spans for offset in span)])
    with ghostscript.scratch_folder() as folder:
        (folder / "job.ps").write_bytes(probed)
        try:
            printed = ghostscript.run(["-q", "-sDEVICE=nullpage", "-r720", "job.ps"], folder, "the job", limits)
        except LimitError:
            raise
        except InputError:  # a comment lay inside data
            return None
    seen = [json.loads(line) for line in re.findall(r"^@@VTRP (\[[-+.,0-9e]*\])\r?$", printed, re.MULTILINE)]
    if [each[0] for each in seen] != [page + is_end for page in range(page_count) for is_end in (0, 1)]:
        return None
    matrices: list[Matrix] = [tuple(each[1:7]) for each in seen[::2]]
    if any(map(affine.is_singular, matrices)):
        return None
    pages = [PageSection(start, end, matrix) for (start, end), matrix in zip(spans, matrices, strict=True)]
    return Structure(header.end(), pages)


def _page_spans(code: bytes) -> list[list[int]]:
    """Each page from the end of its set-up, which a spooler adds to, to the next page or the trailer."""
    spans: list[list[int]] = []
    for comment in _own_comments(code):
        if comment[1] == b"Page:":
            if spans:
                spans[-1][1] = comment.start()
            header = _PAGE_HEADER.match(code, comment.end())
            spans.append([(header or comment).end(), len(code)])
        elif spans and spans[-1][1] == len(code):
            is_setup = comment[1] == b"EndPageSetup"
            spans[-1][not is_setup] = comment.end() if is_setup else comment.start()
    return spans


def _own_comments(code: bytes) -> Iterator[re.Match[bytes]]:
    """Not those of a placed document, or in a block of data."""
    depth, at = 0, 0
    while comment := _COMMENT.search(code, at):
        at, words = comment.end(), comment[2].split()
        if comment[1].endswith(b"Document"):
            depth = max(0, depth + (1 if comment[1].startswith(b"Begin") else -1))
        elif comment[1].startswith(b"Begin"):
            at += int(words[0][:12]) if words and words[0].isdigit() and b"Lines" not in words else 0
        elif not depth:
            yield comment
