"""One object may be used on pages for two presses, or under two rendering intents, and then needs two conversions."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from typing import Any

import pikepdf

from vectortrap.pdf.copies import copy_of, overwritten
from vectortrap.pdf.objects import entry, inherited, is_dictionary, reachable
from vectortrap.read.library import Library

_RESOURCE_USERS = {b"Do": "/XObject", b"sh": "/Shading", b"scn": "/Pattern", b"SCN": "/Pattern"}


class Variants:
    """The first conversion takes the original's place, so that tags and links still find it. Others are copies."""

    def __init__(self, library: Library) -> None:
        self.pdf = library.pdf
        self._originals: dict[tuple[int, int], Any] = {}
        self._results: dict[Hashable, Any] = {}
        #: Objects that must stay as they are, because something has come to rely on that.
        self._in_use = {obj.objgen for obj in painted_in_masks(library)}

    def original(self, obj: Any) -> Any:
        """Give an object as it was before any conversion took its place."""
        return self._originals.get(obj.objgen, obj) if is_dictionary(obj) and obj.is_indirect else obj

    def of(self, obj: Any, setting: Hashable, convert: Callable[[Any], Any]) -> Any:
        """`convert` is given the original, and returns a new object, or None if it needs no change."""
        if (key := (obj.objgen, setting)) not in self._results:
            original = self.original(obj)
            result = convert(original)
            if result is not None and obj.objgen not in self._in_use:
                self._originals[obj.objgen] = copy_of(obj, self.pdf)
                result = overwritten(obj, result)
            self._in_use.add(obj.objgen)
            self._results[key] = original if result is None else result
        return self._results[key]


def painted_in_masks(library: Library) -> Iterator[Any]:
    """A soft mask is made from the lightness of its own colours, which converting would change."""
    everything = reachable(pikepdf.Array([inherited(page.obj, "/Resources") for page in library.pdf.pages]))
    todo = [obj.get("/G") for obj in everything if entry(obj, "/S") == "/Luminosity"]
    seen = set()
    for obj in filter(is_dictionary, todo):
        if obj.is_indirect and obj.objgen in seen:
            continue
        seen.add(obj.objgen)
        yield obj
        todo.append(obj.get("/Shading"))
        for instruction in library.content(obj).instructions if "/BBox" in obj and "/Resources" in obj else ():
            kind, operands = _RESOURCE_USERS.get(instruction.operator.unparse()), instruction.operands
            if kind and len(operands) and isinstance(operands[-1], pikepdf.Name):
                todo.append(entry(obj, "/Resources", kind, operands[-1]))
