"""CMaps: how a composite font's strings split into codes, and which CID each code means."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

import pikepdf

from vectortrap.limits import Limits
from vectortrap.pdf.objects import name_text, stream_bytes

_HEX = rb"<([0-9A-Fa-f\s]+)>\s*"
_MAX_DEPTH = 5


@dataclass
class CMap:
    vertical: bool = False
    spaces: list[tuple[bytes, bytes]] = field(default_factory=list)
    ranges: list[tuple[bytes, bytes, int]] = field(default_factory=list)
    #: A predefined CMap, as a tree with a level for each byte.
    tree: dict[int, Any] = field(default_factory=dict)

    def split(self, text: bytes) -> list[bytes]:
        codes, start = [], 0
        while start < len(text):
            length = self._code_length(text[start : start + 4])
            codes.append(text[start : start + length])
            start += length
        return codes

    def cid(self, code: bytes) -> int:
        for low, high, first in reversed(self.ranges):
            if len(code) == len(low) and low <= code <= high:
                return first + int.from_bytes(code) - int.from_bytes(low)
        return self._walk(code)[1]

    def _code_length(self, ahead: bytes) -> int:
        for low, high in self.spaces:
            if len(low) <= len(ahead) and all(a <= byte <= b for a, byte, b in zip(low, ahead, high, strict=False)):
                return len(low)
        return self._walk(ahead)[0] if self.tree else min((len(low) for low, _ in self.spaces), default=2)

    def _walk(self, code: bytes) -> tuple[int, int]:
        node: Any = self.tree
        for length, byte in enumerate(code, 1):
            node = node.get(byte, 0)
            if isinstance(node, int):
                return length, node
        return len(code), 0


def _predefined(name: str) -> CMap:
    if name in ("Identity-H", "Identity-V"):
        return CMap(name.endswith("V"), [(b"\0\0", b"\xff\xff")], [(b"\0\0", b"\xff\xff", 0)])
    from playa.cmapdb import get_cmap

    try:
        found: Any = get_cmap(re.sub(r"[^\w-]", "", name))
        return CMap(found.is_vertical(), tree=found.code2cid)
    except (KeyError, AttributeError):
        raise ValueError(f"the CMap {name} is unknown") from None


def _entries(data: bytes, section: bytes, pattern: bytes) -> list[Any]:
    bodies = re.findall(rb"begin%b(.*?)end%b" % (section, section), data, re.DOTALL)
    return [found for body in bodies for found in re.findall(pattern, body)]


def _code(digits: bytes) -> bytes:
    return bytes.fromhex(digits.decode()) or b"\0"


def read_cmap(obj: Any, limits: Limits, depth: int = 0) -> CMap:
    if not isinstance(obj, pikepdf.Stream):
        return _predefined(name_text(obj))
    data = stream_bytes(obj, limits)
    if "/UseCMap" in obj and depth < _MAX_DEPTH:
        cmap = read_cmap(obj.UseCMap, limits, depth + 1)
    else:
        used = re.search(rb"/([\w-]+)\s+usecmap", data)
        cmap = _predefined(used[1].decode()) if used else CMap()
    cmap.vertical = obj.get("/WMode") == 1 or bool(re.search(rb"/WMode\s+1\b", data))
    cmap.spaces += [(_code(low), _code(high)) for low, high in _entries(data, b"codespacerange", _HEX * 2)]
    cmap.ranges += [(_code(a), _code(b), int(cid)) for a, b, cid in _entries(data, b"cidrange", _HEX * 2 + rb"(\d+)")]
    cmap.ranges += [(_code(code), _code(code), int(cid)) for code, cid in _entries(data, b"cidchar", _HEX + rb"(\d+)")]
    return cmap
