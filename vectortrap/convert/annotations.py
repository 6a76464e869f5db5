"""Make the annotations that print, such as form fields and stamps, part of their pages."""

from __future__ import annotations

from itertools import count
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.geometry import affine
from vectortrap.pdf.annotations import appearance_of, printing_annotations, upright_turn
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import box_of, entry, exact, identity, inherited, is_dictionary, listed, matrix_of

_MOST_FIELD_LEVELS = 50


def flatten_annotations(pdf: pikepdf.Pdf) -> list[str]:
    """Returns warnings, and none if there was nothing to flatten. Links and notes that do not print stay."""
    flattened = set()
    for page in pdf.pages:
        if notes := printing_annotations(page.obj):
            _draw_on_page(notes, page.obj, pdf)
            gone = set(map(identity, notes))
            staying = (each for each in listed(page.get("/Annots")) if is_dictionary(each))
            page.Annots = Array([each for each in staying if not {identity(each), _parent(each)} & gone])
            flattened |= gone
    if not flattened:
        return []
    if is_dictionary(form := pdf.Root.get("/AcroForm")):
        form.Fields = _without(flattened, form.get("/Fields"), _MOST_FIELD_LEVELS)
    which = "1 annotation is" if len(flattened) == 1 else f"{len(flattened):,} annotations are"
    return [f"{which} now part of the artwork, which untrap does not undo"]


def _parent(note: Any) -> Any:
    """A pop-up window goes with the annotation that it belongs to."""
    return identity(note.Parent) if note.get("/Subtype") == "/Popup" and is_dictionary(note.get("/Parent")) else None


def _without(gone: set[Any], fields: Any, levels: int) -> Any:
    kept = []
    for field in (each for each in listed(fields) if is_dictionary(each) and identity(each) not in gone):
        if "/Kids" in field and levels:
            field.Kids = _without(gone, field.Kids, levels - 1)
        if "/Kids" not in field or len(field.Kids):
            kept.append(field)
    return Array(kept)


def _draw_on_page(notes: list[Any], page: Any, pdf: pikepdf.Pdf) -> None:
    resources = Dictionary(inherited(page, "/Resources") or {})
    for kind in ("/XObject", "/ExtGState", "/Properties"):
        resources[kind] = Dictionary(resources.get(kind) or {})
    page.Resources = resources
    names = (f"/Flat{number}" for number in count())
    free = (name for name in names if not any(entry(own, name) is not None for own in resources.values()))
    drawn = [_drawing(note, name, page, pdf) for note, name in zip(notes, free, strict=False)]
    saves, restores = _imbalance(page)
    before, after = b"q " * (1 + restores), b"Q " * (1 + saves) + b"\n".join(drawn)
    page.Contents = Array(
        [pdf.make_stream(before + b"\n"), *listed(page.get("/Contents")), pdf.make_stream(b"\n" + after)]
    )


def _imbalance(page: Any) -> tuple[int, int]:
    """Count the states that the page's content saves and never restores, and those that it restores unsaved."""
    saves = restores = 0
    for instruction in pikepdf.parse_content_stream(page, "q Q"):
        if instruction.operator.unparse() == b"q":
            saves += 1
        else:
            saves, restores = max(saves - 1, 0), restores + (not saves)
    return saves, restores


def _drawing(note: Any, name: str, page: Any, pdf: pikepdf.Pdf) -> bytes:
    """Give the content that fits an annotation's appearance to its rectangle (ISO 32000-1, 12.5.5)."""
    form, (left, bottom, right, top) = copy_of(appearance_of(note), pdf), box_of(note.Rect)
    x0, y0, x1, y1 = shown = affine.transformed_box(matrix_of(form), box_of(form.get("/BBox", [0, 0, 0, 0])))
    if affine.is_empty(shown):
        return b""
    form.Subtype = Name.Form
    if "/Resources" not in form:  # a field may leave its fonts to the whole form
        form.Resources = entry(pdf.Root, "/AcroForm", "/DR") or Dictionary()
    resources, label = page.Resources, name.encode()
    resources.XObject[name] = form
    wide, high = (right - left) / (x1 - x0), (top - bottom) / (y1 - y0)
    fitted = (wide, 0, 0, high, left - x0 * wide, bottom - y0 * high)
    place = exact(affine.concat(fitted, upright_turn(note, page))).unparse()[1:-1]
    content = b"q %b cm %b Do Q" % (place, label)
    if note.get("/BM", Name.Normal) != Name.Normal:
        resources.ExtGState[name] = Dictionary(BM=note.BM)
        content = b"q %b gs %b Q" % (label, content)
    if is_dictionary(note.get("/OC")):
        resources.Properties[name] = note.OC
        content = b"/OC %b BDC %b EMC" % (label, content)
    return content
