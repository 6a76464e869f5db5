"""Glyph outlines from an embedded font, through FreeType."""

from __future__ import annotations

import io
import struct
from typing import Any

from vectortrap.geometry.path import Path
from vectortrap.read.fonts.glyph_data import unicode_of

_EM = 1000 * 64
#: FreeType's FT_LOAD_NO_HINTING and FT_LOAD_NO_BITMAP.
_UNHINTED = 2 | 8
_WINDOWS_SYMBOL, _WINDOWS_UNICODE, _MAC_ROMAN = (3, 0), (3, 1), (1, 0)
_ADOBE_BUILT_IN = ((7, 2), (7, 0), (7, 1))


def _bare_cff(data: bytes) -> bytes:
    """Take a CFF font out of its OpenType wrapper, so that FreeType finds its glyphs by CID."""
    if data[:4] == b"OTTO":
        for table in range(int.from_bytes(data[4:6])):
            tag, _, start, length = struct.unpack_from(">4sIII", data, 12 + 16 * table)
            if tag == b"CFF ":
                return data[start : start + length]
    return data


class FontProgram:
    def __init__(self, data: bytes, by_cid: bool) -> None:
        import freetype  # a page without text need not wait for it

        self.face = freetype.Face(io.BytesIO(_bare_cff(data) if by_cid else data.lstrip(b"\r\n ")))
        self.face.set_char_size(_EM)
        self.is_truetype = data[:4] in (b"\0\1\0\0", b"true", b"ttcf")
        self._charmaps = {(charmap.platform_id, charmap.encoding_id): charmap for charmap in self.face.charmaps}

    def _lookup(self, charmap: tuple[int, int], code: int) -> int:
        if charmap not in self._charmaps:
            return 0
        self.face.set_charmap(self._charmaps[charmap])
        return int(self.face.get_char_index(code))

    def glyph_index(self, code: int, name: str | None, symbolic: bool) -> int:
        """Find the glyph for a simple font's code, which its Encoding may give a name. Returns 0 if there is none."""
        by_name = (
            self.face.get_name_index(name.encode("latin-1", "replace")) if name and self.face.has_glyph_names else 0
        )
        if not self.is_truetype and (by_name or name is None):
            return by_name or next(filter(None, (self._lookup(built_in, code) for built_in in _ADOBE_BUILT_IN)), 0)
        character = unicode_of(name)
        named = [(charmap, ord(character)) for charmap in (_WINDOWS_UNICODE, (0, 3), (0, 1), (0, 0)) if character]
        if not self.is_truetype:
            return self._first(named)
        named += [(_MAC_ROMAN, byte) for byte in character.encode("mac-roman", "ignore")]
        coded = [(_WINDOWS_SYMBOL, page + code) for page in (0xF000, 0, 0xF100, 0xF200)] + [(_MAC_ROMAN, code)]
        found = (self._first(coded) if symbolic else 0) or self._first(named) or by_name or self._first(coded)
        return found or self._first([(charmap, code) for charmap in self._charmaps]) or (0 if self._charmaps else code)

    def _first(self, attempts: list[tuple[tuple[int, int], int]]) -> int:
        return next(filter(None, (self._lookup(*attempt) for attempt in attempts)), 0)

    def outline(self, index: int) -> Path:
        """Give a glyph's outline in an em of 1."""
        self.face.load_glyph(index, _UNHINTED)
        path = Path()

        def move(to: Any, _: Any) -> None:
            if path.verbs:
                path.add("h")
            path.add("m", to.x / _EM, to.y / _EM)

        def line(to: Any, _: Any) -> None:
            path.add("l", to.x / _EM, to.y / _EM)

        def conic(control: Any, to: Any, _: Any) -> None:
            x0, y0 = path.numbers[-2:]
            cx, cy, x, y = control.x / _EM, control.y / _EM, to.x / _EM, to.y / _EM
            path.add("c", (x0 + 2 * cx) / 3, (y0 + 2 * cy) / 3, (x + 2 * cx) / 3, (y + 2 * cy) / 3, x, y)

        def cubic(first: Any, second: Any, to: Any, _: Any) -> None:
            path.add("c", first.x / _EM, first.y / _EM, second.x / _EM, second.y / _EM, to.x / _EM, to.y / _EM)

        self.face.glyph.outline.decompose(None, move, line, conic, cubic)
        if path.verbs:
            path.add("h")
        return path

    def advance(self, index: int) -> float:
        self.face.load_glyph(index, _UNHINTED)
        return float(self.face.glyph.advance.x) / _EM
