"""PDF font dictionaries: strings to glyphs, with their metrics."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import pikepdf

from vectortrap.errors import contained
from vectortrap.geometry.path import Path
from vectortrap.limits import Limits
from vectortrap.pdf.objects import entry, identity, is_dictionary, listed, matrix_of, name_text, numbers, stream_bytes
from vectortrap.read.fonts import glyph_data
from vectortrap.read.fonts.cmaps import read_cmap
from vectortrap.read.fonts.font_program import FontProgram
from vectortrap.read.fonts.glyph_boxes import LikelyBox, likely_box

_SYMBOLIC = 4
_LAST_CID = 65535
_FAMILIES = {"Arial": "Helvetica", "Helvetica": "Helvetica", "Times": "Times", "Courier": "Courier"}


@dataclass(slots=True, eq=False)
class Glyph:
    """All in an em of 1. With neither `outline` nor `procedure`, its font is not embedded or `fault` says why."""

    code: bytes
    advance: float
    origin: tuple[float, float] = (0.0, 0.0)
    outline: Path | None = None
    procedure: Any = None
    fault: str | None = None


class Font:
    vertical = False

    def __init__(self, obj: Any, descriptor: Any, limits: Limits, by_cid: bool = False) -> None:
        self.obj, self.key = obj, identity(obj)
        self.name = name_text(obj.get("/BaseFont", pikepdf.Name.Unnamed))
        self.program: FontProgram | None = None
        self.fault: str | None = None
        self._glyphs: dict[bytes, Glyph] = {}
        for key in ("/FontFile", "/FontFile2", "/FontFile3"):
            if isinstance(file := entry(descriptor, key), pikepdf.Stream):
                try:
                    self.program = FontProgram(stream_bytes(file, limits), by_cid)
                except Exception as fault:
                    self.fault = f"the font {self.name} cannot be read: {contained(fault)}"

    def glyphs(self, text: bytes) -> list[Glyph]:
        known = self._glyphs
        return [known.get(code) or known.setdefault(code, self._glyph(code)) for code in self._split(text)]

    def _split(self, text: bytes) -> list[bytes]:
        return [text[index : index + 1] for index in range(len(text))]

    def box_of(self, glyph: Glyph) -> LikelyBox:
        """Give the box of a glyph whose outline is not known."""
        return likely_box(self.name, None, 1.0 if self.vertical else glyph.advance)

    def _glyph(self, code: bytes) -> Glyph:
        raise NotImplementedError

    def _drawn(self, glyph: Glyph, index: int) -> Glyph:
        glyph.fault = self.fault
        if self.program:
            try:
                glyph.outline = self.program.outline(index)
            except Exception as fault:
                glyph.fault = f"a glyph of the font {self.name} cannot be read: {contained(fault)}"
                return glyph
            if index == 0 and (glyph.outline is None or glyph.outline.verbs):  # RIPs differ on what they show
                glyph.outline, glyph.fault = None, f"a glyph is missing from the font {self.name}"
        return glyph


def _glyph_names(encoding: Any) -> dict[int, str]:
    base = encoding.get("/BaseEncoding") if is_dictionary(encoding) else encoding
    names: dict[int, str] = {}
    if isinstance(base, pikepdf.Name):
        names |= glyph_data.encoding(name_text(base))
        names |= {160: "space", 173: "hyphen"} if base == "/WinAnsiEncoding" else {}
    code = 0
    for item in listed(entry(encoding, "/Differences")):
        if isinstance(item, pikepdf.Name):
            names[code], code = name_text(item), code + 1
        else:
            code = int(item)
    return names


def _standard_width(font: str, code: int, name: str | None) -> float:
    """Look up a width in the metrics of the 14 standard fonts, which need none in the file."""
    from playa.fontmetrics import FONT_METRICS

    family = next((standard for start, standard in _FAMILIES.items() if font.startswith(start)), None)
    if font not in FONT_METRICS and family:
        style = "Bold" if "Bold" in font else ""
        if re.search("Italic|Oblique", font):
            style += "Italic" if family == "Times" else "Oblique"
        if family == "Times" and not style:
            style = "Roman"
        font = f"{family}-{style}" if style else family
    name = name or (glyph_data.encoding(font) or glyph_data.encoding("StandardEncoding")).get(code)
    widths = FONT_METRICS.get(font, FONT_METRICS["Helvetica"])[1]
    return widths.get(glyph_data.unicode_of(name), widths.get(chr(code), 500)) / 1000


class SimpleFont(Font):
    def __init__(self, obj: Any, limits: Limits) -> None:
        descriptor = obj.get("/FontDescriptor")
        super().__init__(obj, descriptor, limits)
        self.names = _glyph_names(obj.get("/Encoding"))
        widths = [float(width or 0) for width in listed(obj.get("/Widths"))]
        self.widths = dict(enumerate(widths, int(obj.get("/FirstChar", 0))))
        self.missing_width = float(entry(descriptor, "/MissingWidth") or 0)
        self.symbolic = bool(int(entry(descriptor, "/Flags") or 0) & _SYMBOLIC)

    def box_of(self, glyph: Glyph) -> LikelyBox:
        name = self.names.get(glyph.code[0]) or glyph_data.encoding("StandardEncoding").get(glyph.code[0])
        return likely_box(self.name, None if glyph.fault or self.symbolic else name, glyph.advance)

    def _glyph(self, code: bytes) -> Glyph:
        name = self.names.get(code[0])
        index = self.program.glyph_index(code[0], name, self.symbolic) if self.program else 0
        if self.widths:
            advance = self.widths.get(code[0], self.missing_width) / 1000
        else:
            advance = self.program.advance(index) if self.program else _standard_width(self.name, code[0], name)
        if index == 0 and (name or ("space" if code == b" " else None)) == "space":
            return Glyph(code, advance, outline=Path())
        return self._drawn(Glyph(code, advance), index)


class Type3Font(SimpleFont):
    def __init__(self, obj: Any, limits: Limits) -> None:
        super().__init__(obj, limits)
        self.matrix = matrix_of(obj, "/FontMatrix")
        self.procedures = {name_text(pikepdf.Name(name)): stream for name, stream in obj.CharProcs.items()}

    def _glyph(self, code: bytes) -> Glyph:
        procedure = self.procedures.get(self.names.get(code[0], ""))
        advance = self.widths.get(code[0], 0) * self.matrix[0]
        return Glyph(code, advance, outline=Path() if procedure is None else None, procedure=procedure)


def _cid_metrics(array: Any, size: int) -> dict[int, list[float]]:
    """Read a W or W2 array, which has `size` numbers for each CID."""
    metrics: dict[int, list[float]] = {}
    items = iter(listed(array))
    for first in items:
        following: Any = next(items, [])
        if isinstance(following, pikepdf.Array | list):
            values = numbers(following)
            metrics |= {int(first) + n: values[n * size : n * size + size] for n in range(len(values) // size)}
        else:
            values = [float(next(items, 0)) for _ in range(size)]
            metrics |= dict.fromkeys(range(max(0, int(first)), min(int(following), _LAST_CID) + 1), values)
    return metrics


class CompositeFont(Font):
    def __init__(self, obj: Any, limits: Limits) -> None:
        inner = listed(obj.DescendantFonts)[0]
        super().__init__(obj, inner.get("/FontDescriptor"), limits, by_cid=True)
        self.cmap = read_cmap(obj.Encoding, limits)
        self.vertical = self.cmap.vertical
        self.widths, self.default_width = _cid_metrics(inner.get("/W"), 1), float(inner.get("/DW", 1000))
        self.heights, self.default_height = _cid_metrics(inner.get("/W2"), 3), numbers(inner.get("/DW2", [880, -1000]))
        table = inner.get("/CIDToGIDMap")
        self.cid_to_index = stream_bytes(table, limits) if isinstance(table, pikepdf.Stream) else None

    def _split(self, text: bytes) -> list[bytes]:
        return self.cmap.split(text)

    def _glyph(self, code: bytes) -> Glyph:
        cid = self.cmap.cid(code)
        glyph = Glyph(code, self.widths.get(cid, [self.default_width])[0] / 1000)
        if self.vertical:
            advance, x, y = self.heights.get(cid, [self.default_height[1], glyph.advance * 500, self.default_height[0]])
            glyph.advance, glyph.origin = advance / 1000, (x / 1000, y / 1000)
        return self._drawn(
            glyph, int.from_bytes(self.cid_to_index[2 * cid : 2 * cid + 2]) if self.cid_to_index else cid
        )


class BrokenFont(Font):
    """Stands in for a font whose dictionary makes no sense, so that its text is still known to be there."""

    def __init__(self, fault: str) -> None:
        super().__init__(pikepdf.Dictionary(), None, Limits())
        self.fault = fault

    def _glyph(self, code: bytes) -> Glyph:
        return Glyph(code, 0.7, fault=self.fault)


def read_font(obj: Any, limits: Limits) -> Font:
    if not is_dictionary(obj):
        return BrokenFont("a font is not defined")
    try:
        kinds = {"/Type0": CompositeFont, "/Type3": Type3Font}
        return kinds.get(str(obj.get("/Subtype")), SimpleFont)(obj, limits)
    except Exception as fault:
        return BrokenFont(f"a font cannot be read: {contained(fault)}")
