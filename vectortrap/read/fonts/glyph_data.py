"""The predefined encodings of simple fonts (ISO 32000-1, Annex D), and the meaning of glyph names."""

from __future__ import annotations

import re

from fontTools.encodings.MacRoman import MacRoman
from fontTools.encodings.StandardEncoding import StandardEncoding

#: Where PDF names a code in another way than the platform's own character set does, or leaves it out.
_WIN_ANSI = {0xA0: "space", 0xAD: "hyphen", 0xB2: "twosuperior", 0xB3: "threesuperior", 0xB9: "onesuperior"}
_MAC_ROMAN = {0xCA: "space"} | dict.fromkeys(bytes.fromhex("AD B0 B2 B3 B6 B7 B8 B9 BA BD C3 C5 C6 D7 F0"), ".notdef")
_FIRST_PRINTING_CODE, _DELETE = 32, 127


def encoding(name: str) -> dict[int, str]:
    """Give an encoding's glyph names by code. An unknown encoding has none."""
    if name == "StandardEncoding":
        return _printing(dict(enumerate(StandardEncoding)))
    if name == "MacRomanEncoding":
        return _printing(dict(enumerate(MacRoman)) | _MAC_ROMAN)
    if name == "WinAnsiEncoding":
        letters = bytes(range(256)).decode("cp1252", "replace")
        from fontTools.agl import UV2AGL  # slow to load, and most fonts do without it

        return _printing({code: UV2AGL.get(ord(letter), ".notdef") for code, letter in enumerate(letters)} | _WIN_ANSI)
    return dict(_rare_encoding(name)) if name in ("MacExpertEncoding", "Symbol", "ZapfDingbats") else {}


def _printing(names: dict[int, str]) -> dict[int, str]:
    return {
        code: name
        for code, name in names.items()
        if code >= _FIRST_PRINTING_CODE and code != _DELETE and name != ".notdef"
    }


def _rare_encoding(name: str) -> dict[int, str]:
    """Take an encoding from playa. That is imported only now, since it takes a tenth of a second."""
    from playa import encodings

    return {
        "MacExpertEncoding": encodings.MAC_EXPERT_ENCODING,
        "Symbol": encodings.SYMBOL_BUILTIN_ENCODING,
        "ZapfDingbats": encodings.ZAPFDINGBATS_BUILTIN_ENCODING,
    }[name]


def unicode_of(name: str | None) -> str:
    """Give the character that a glyph name stands for, or "" if it is not known."""
    base = (name or "").partition(".")[0]
    if coded := re.fullmatch(r"uni([0-9A-Fa-f]{4})|u(0?[0-9A-Fa-f]{4,5})", base):
        return chr(int(coded[1] or coded[2], 16))
    from fontTools.agl import LEGACY_AGL2UV

    return chr(LEGACY_AGL2UV[base][0]) if base in LEGACY_AGL2UV else ""
