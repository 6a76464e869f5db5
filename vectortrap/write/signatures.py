"""Digital signatures. One covers the file's very bytes, so it cannot hold in any file that we write."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import pikepdf

from vectortrap.pdf.objects import entry, identity, is_dictionary, listed

_TAKEN_OUT = "is taken out, since any change to the file breaks it"


def is_signed(pdf: pikepdf.Pdf) -> bool:
    return bool(_signed_fields(pdf) or _permission_signatures(pdf))


def remove_signatures(pdf: pikepdf.Pdf) -> list[str]:
    """Returns warnings. A field stays, unsigned, with whatever it shows on the page."""
    if not is_signed(pdf):
        return []
    warnings, of_fields = [], set()
    for field in _signed_fields(pdf):
        of_fields.add(identity(field.V))
        del field["/V"]
        which = f"in the field {field.T}" if "/T" in field else "in a field with no name"
        warnings.append(f"the digital signature {which} {_TAKEN_OUT}")
    if _permission_signatures(pdf) - of_fields:
        warnings.append(f"the digital signature that certifies the file or extends its usage rights {_TAKEN_OUT}")
    for holder, key in ((pdf.Root, "/Perms"), (pdf.Root, "/DSS"), (pdf.Root.get("/AcroForm"), "/SigFlags")):
        if entry(holder, key) is not None:
            del holder[key]
    return warnings


def _permission_signatures(pdf: pikepdf.Pdf) -> set[Any]:
    signatures = (entry(pdf.Root, "/Perms", key) for key in ("/DocMDP", "/UR", "/UR3"))
    return {identity(signature) for signature in signatures if is_dictionary(signature)}


def _signed_fields(pdf: pikepdf.Pdf) -> list[Any]:
    return [field for field in _fields(pdf) if entry(field, "/V", "/Contents") is not None]


def _fields(pdf: pikepdf.Pdf) -> Iterator[Any]:
    """Those of the form, and those that only a page knows of, as after files were merged."""
    todo = listed(entry(pdf.Root, "/AcroForm", "/Fields"))
    todo += [note for page in pdf.pages for note in listed(page.get("/Annots"))]
    seen = set()
    while todo:
        field = todo.pop()
        if not is_dictionary(field) or field.objgen in seen:
            continue
        if field.is_indirect:
            seen.add(field.objgen)
        yield field
        todo += [*listed(field.get("/Kids")), field.get("/Parent")]
