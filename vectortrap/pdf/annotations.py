"""Which annotations print, and how they look."""

from __future__ import annotations

from typing import Any

import pikepdf

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Matrix
from vectortrap.pdf.objects import box_of, entry, inherited, is_dictionary, listed

#: An annotation's flags.
_PRINTS, HIDDEN, _NO_ROTATE = 4, 2, 16
#: These are no part of the artwork.
_NOT_ARTWORK = ("/PrinterMark", "/TrapNet", "/Link")
#: The cosine and sine of each number of quarter turns.
_TURNS = ((1, 0), (0, 1), (-1, 0), (0, -1))


def appearance_of(note: Any) -> Any:
    """Give the form that an annotation is drawn with in its present state, or None (ISO 32000-1, 12.5.5)."""
    normal = entry(note, "/AP", "/N")
    if not isinstance(normal, pikepdf.Stream) and isinstance(note.get("/AS"), pikepdf.Name):
        normal = entry(normal, note.AS)
    return normal if isinstance(normal, pikepdf.Stream) else None


def upright_turn(note: Any, page: Any) -> Matrix:
    """Give the matrix that takes an annotation from its rectangle to where it prints (ISO 32000-1, 12.5.3).

    One with NoRotate stays upright on a page that is turned, and pivots on its upper left corner. So does any
    sticky note (12.5.6.4).
    """
    if not (int(note.get("/F", 0)) & _NO_ROTATE or note.get("/Subtype") == "/Text"):
        return affine.IDENTITY
    cos, sin = _TURNS[int(inherited(page, "/Rotate") or 0) // 90 % 4]
    left, _, _, top = box_of(note.Rect)
    return affine.concat((1, 0, 0, 1, -left, -top), (cos, sin, -sin, cos, left, top))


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
