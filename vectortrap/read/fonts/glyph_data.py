"""Encodings, glyph names and standard metrics, from the data modules of playa."""

from __future__ import annotations

import re
from functools import cache
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any

_ENCODINGS = {
    "StandardEncoding": "STANDARD_ENCODING",
    "WinAnsiEncoding": "WIN_ANSI_ENCODING",
    "MacRomanEncoding": "MAC_ROMAN_ENCODING",
    "MacExpertEncoding": "MAC_EXPERT_ENCODING",
    "Symbol": "SYMBOL_BUILTIN_ENCODING",
    "ZapfDingbats": "ZAPFDINGBATS_BUILTIN_ENCODING",
}


@cache
def _data_module(name: str) -> Any:
    """Importing it by name would load playa's whole PDF interpreter, which takes a tenth of a second."""
    package: Any = find_spec("playa")
    spec: Any = PathFinder.find_spec(f"playa.{name}", package.submodule_search_locations)
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def encoding(name: str) -> dict[int, str]:
    """Glyph names by code; empty for an unknown encoding."""
    return dict(getattr(_data_module("encodings"), _ENCODINGS.get(name, ""), {}))


def unicode_of(name: str | None) -> str:
    base = (name or "").partition(".")[0]
    if coded := re.fullmatch(r"uni([0-9A-Fa-f]{4})|u(0?[0-9A-Fa-f]{4,5})", base):
        return chr(int(coded[1] or coded[2], 16))
    return str(_data_module("glyphlist").glyphname2unicode.get(base, ""))[:1] if base else ""
