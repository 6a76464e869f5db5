"""PostScript output: the job itself, line for line, with each page's traps drawn as that page ends."""

from __future__ import annotations

import base64
import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from vectortrap.errors import OutputError
from vectortrap.geometry import affine
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.limits import Limits
from vectortrap.postscript.insertions import inserted
from vectortrap.postscript.job import FAITHFUL
from vectortrap.postscript.source import (
    FORMAT_VERSION,
    JOB_MARKER,
    OUR_CREATOR,
    Program,
    page_setup,
    resource,
    to_origin,
)
from vectortrap.postscript.structure import Structure, structure_of
from vectortrap.rips.ghostscript import program as ghostscript
from vectortrap.rips.ghostscript.separations import every_page
from vectortrap.write.drawing import Drawing, Inks, Picture, PlainSpace, Tiling

_CHECK_DPI, _CHECK_BLOCK = 96, 8
_MOST_DIFFERENCE, _MOST_DIFFERING_SHARE = 64, 0.01
_ENTER = b"""userdict /VTRP_State save put userdict /VTRP_Dicts countdictstack put
count userdict exch /VTRP_Count exch put
userdict begin /showpage {} def /setpagedevice { pop } def
"""
_LEAVE = b"""count userdict /VTRP_Count get sub { pop } repeat
countdictstack userdict /VTRP_Dicts get sub { end } repeat
userdict /VTRP_State get restore globaldict /VTRP get /page get exec
userdict /VTRP_Outer get dup null eq { pop } { globaldict exch /VTRP exch put } ifelse showpage
"""
#: A trapped picture may be placed in a trapped job, whose own traps are waiting.
_KEEP_OUTER = b"userdict /VTRP_Outer globaldict /VTRP known { globaldict /VTRP get } { null } ifelse put\n"
# The job may have given any name a meaning of its own.
_BEGIN_PAGE = b"""systemdict begin currentglobal true setglobal
%b%b globaldict /VTRP get /beginpage get exec setglobal end
"""
_END_PAGE = b"systemdict begin globaldict /VTRP get /endpage get exec end\n"
_LONGEST_STRING = 60_000


def from_pdf(data: bytes, name: str, limits: Limits) -> bytes:
    with ghostscript.scratch_folder() as folder:
        (folder / "job.pdf").write_bytes(data)
        ghostscript.run(["-q", "-sDEVICE=ps2write", *FAITHFUL, "-o", "job.ps", "job.pdf"], folder, name, limits)
        lines = (folder / "job.ps").read_bytes().split(b"\n", 20)
    return b"\n".join(line for line in lines if not line.startswith(b"%%CreationDate"))


def trapped_program(
    program: Program, pages: Mapping[int, Drawing], page_count: int, eps_size: tuple[float, ...] | None, limits: Limits
) -> bytes:
    """`pages` counts from 0. With `eps_size` it is written as EPS, which has one page and sets up no device."""
    if box := (program.box or (0, 0, *eps_size)) if eps_size else program.box:
        return _as_one_picture(program.code, pages.get(0), box, is_eps=bool(eps_size))
    prolog = resource("hooks.ps") + resource("draw.ps") + b"userdict /VTRP_Reset /initgraphics load put\n"
    if structure := structure_of(program.code, page_count, limits):
        return inserted(program.code, _page_by_page(prolog + page_setup(None), structure, pages))
    # Its pages can only be counted as they print, so it claims no structure, and a spooler takes it whole.
    counted = (b"userdict /VTRP_Pages get %d\n%bput\n" % (index, _form(page)) for index, page in pages.items())
    return b"".join([b"%!PS\n", OUR_CREATOR, prolog, *counted, page_setup(None), _placed(program.code), b"%%EOF\n"])


def _page_by_page(prolog: bytes, structure: Structure, pages: Mapping[int, Drawing]) -> Iterator[tuple[int, bytes]]:
    """Each page carries its own traps, so they stay with it wherever a spooler moves it."""
    yield structure.prolog, prolog
    for index, section in enumerate(structure.pages):
        if index in pages:
            yield section.start, _BEGIN_PAGE % (_form(pages[index]), _numbers(affine.invert(section.matrix)))
            yield section.end, _END_PAGE


def _as_one_picture(code: bytes, traps: Drawing | None, box: tuple[float, ...], is_eps: bool) -> bytes:
    parts = [b"%!PS-Adobe-3.0" + b" EPSF-3.0" * is_eps + b"\n", OUR_CREATOR, b"%%LanguageLevel: 3\n%%Pages: 1\n"]
    if is_eps:
        parts.append(b"%%%%BoundingBox: %d %d %d %d\n" % (*map(math.floor, box[:2]), *map(math.ceil, box[2:])))
        parts.append(b"%%%%HiResBoundingBox: %g %g %g %g\n" % box)
    parts.append(b"%%EndComments\n%%BeginProlog\n%%EndProlog\n")
    if not is_eps:
        size = b"<< /PageSize [%g %g] >> setpagedevice\n" % (box[2] - box[0], box[3] - box[1])
        parts += [b"%%BeginSetup\n", size, b"%%EndSetup\n"]
    parts += [
        b"%%Page: 1 1\n",
        _KEEP_OUTER,
        resource("hooks.ps"),
        resource("draw.ps"),
        b"" if is_eps else to_origin(box),
    ]
    if traps:
        parts += [b"userdict /VTRP_Pages get 0\n", _form(traps), b"put\n"]
    parts += [b"userdict /VTRP_Reset { %g %g translate } put\n" % box[:2], _ENTER, _placed(code), _LEAVE]
    return b"".join([*parts, b"%%Trailer\n%%EOF\n"])


def _placed(code: bytes) -> bytes:
    return b"%%%%BeginDocument: job\n%b%b\n%%%%EndDocument\n" % (JOB_MARKER % (FORMAT_VERSION, len(code)), code)


def _numbers(values: Iterable[float]) -> bytes:
    return b"[%b]" % b" ".join(b"%.9g" % value for value in values)


def _content(deflated: bytes) -> bytes:
    # The indent keeps a line that starts with % from being taken for a comment by a spooler.
    strings = (deflated[at : at + _LONGEST_STRING] for at in range(0, len(deflated), _LONGEST_STRING))
    texts = (base64.a85encode(each, wrapcol=78).replace(b"\n", b"\n ") for each in strings)
    return b"/Content [%b]\n" % b"\n".join(b"<~%b~>" % text for text in texts)


def _space(inks: Inks | PlainSpace | StatedSpace) -> bytes:
    assert not isinstance(inks, PlainSpace)  # only layers and separations have those, and PostScript has neither
    if isinstance(inks, StatedSpace):
        return b"/DeviceRGB"
    colorants = b" ".join(b"<%b> cvn" % ink.hex().encode() for ink in inks)
    transform = b"%d 4 roll%b" % (len(inks) + 4, b" pop" * len(inks))
    return b"[/DeviceN [%b /None /None /None /None] /DeviceCMYK {%b}]" % (colorants, transform)


def _image(picture: Picture) -> bytes:
    width, height = picture.width, picture.height
    assert not isinstance(picture.inks, PlainSpace)
    ranges = picture.inks.ranges if isinstance(picture.inks, StatedSpace) else (0, 1) * (len(picture.inks) + 4)
    matrix, decode = _numbers((width, 0, 0, -height, 0, height)), _numbers(ranges)
    head = b"<< /ImageType 1 /BitsPerComponent 8 /Width %d /Height %d /ImageMatrix %b /Decode %b\n" % (
        width,
        height,
        matrix,
        decode,
    )
    return b"%b/Space %b\n%b>>\n" % (head, _space(picture.inks), _content(picture.deflated))


def _pattern(pattern: Tiling) -> bytes:
    lattice = pattern.lattice
    head = b"<< /PatternType 1 /PaintType 2 /TilingType %d /XStep %.9g /YStep %.9g\n" % (
        lattice.tiling_type,
        *lattice.steps,
    )
    procedure = b"/PaintProc { userdict /VTRP_Draw get begin /Content get inflated cvx exec end }\n"
    return b"%b/BBox %b /Matrix %b\n%b%b>>\n" % (
        head,
        _numbers(lattice.period),
        _numbers(lattice.matrix),
        procedure,
        _content(pattern.deflated),
    )


def _form(drawing: Drawing) -> bytes:
    if drawing.fonts:
        raise OutputError("traps on a font that is not embedded cannot be written as PostScript; write a PDF")
    parts = [b"<<\n"]
    for index, inks in enumerate(drawing.spaces):
        parts.append(b"/C%d %b /C%dPattern [/Pattern 3 index]\n" % (index, _space(inks), index))
    parts += [b"/I%d %b" % (index, _image(picture)) for index, picture in enumerate(drawing.pictures)]
    parts += [b"/S%d %b" % (index, _form(repeat)) for index, repeat in enumerate(drawing.repeats)]
    parts += [b"/P%d %b" % (index, _pattern(pattern)) for index, pattern in enumerate(drawing.patterns)]
    return b"".join([*parts, _content(drawing.deflated), b">>\n"])


def check_plates(wanted: bytes, written: bytes, page_count: int, limits: Limits) -> None:
    """Refuse PostScript that does not separate as the PDF does. Conversions can lose inks or move a page."""
    with (
        every_page(wanted, "the output", _CHECK_DPI, limits) as as_pdf,
        every_page(written, "the output", _CHECK_DPI, limits) as as_postscript,
    ):
        for page in range(1, page_count + 1):
            pdf, postscript = as_pdf(page), as_postscript(page)
            for ink in sorted(pdf.plates.keys() | postscript.plates.keys()):
                if not _alike(pdf.plate(ink), postscript.plate(ink)):
                    raise OutputError(f"as PostScript, page {page} would get another {ink} plate; write a PDF instead")


def _alike(first: np.ndarray, second: np.ndarray) -> bool:
    if np.abs(np.subtract(first.shape, second.shape)).max() > 1 or first.any() != second.any():
        return False
    rows, columns = np.minimum(first.shape, second.shape) // _CHECK_BLOCK
    difference = np.subtract(
        *(plate[-rows * _CHECK_BLOCK :, : columns * _CHECK_BLOCK] for plate in (first, second)), dtype=float
    )
    blocks = difference.reshape(rows, _CHECK_BLOCK, columns, _CHECK_BLOCK).mean(axis=(1, 3)) if rows else np.zeros(1)
    return bool((np.abs(blocks) > _MOST_DIFFERENCE).mean() <= _MOST_DIFFERING_SHARE)
