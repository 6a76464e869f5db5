"""Which annotations print, and how they look."""

from __future__ import annotations

from typing import Any

import pikepdf

from vectortrap.pdf.objects import entry, is_dictionary, listed

#: An annotation's flags.
_PRINTS, HIDDEN = 4, 2
#: These are no part of the artwork.
_NOT_ARTWORK = ("/PrinterMark", "/TrapNet", "/Link")


def appearance_of(note: Any) -> Any:
    """Give the form that an annotation is drawn with in its present state, or None (ISO 32000-1, 12.5.5)."""
    normal = entry(note, "/AP", "/N")
    if not isinstance(normal, pikepdf.Stream) and isinstance(note.get("/AS"), pikepdf.Name):
        normal = entry(normal, note.AS)
    return normal if isinstance(normal, pikepdf.Stream) else None


def printing_annotations(page: Any) -> list[Any]:
    """Give those that put artwork on the plates, unless a layer hides them."""
    return [
        note
        for note in filter(is_dictionary, listed(page.get("/Annots")))
        if int(note.get("/F", 0)) & (_PRINTS | HIDDEN) == _PRINTS
        and "/Rect" in note
        and note.get("/Subtype") not in _NOT_ARTWORK
        and appearance_of(note) is not None
    ]
