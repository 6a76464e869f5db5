"""A PDF made ready for Ghostscript, so that its plates are those of a RIP that follows the standard."""

from __future__ import annotations

import re
import zlib
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.model.marks import Version
from vectortrap.pdf.annotations import HIDDEN
from vectortrap.pdf.document import decrypted
from vectortrap.pdf.objects import entry, inherited, is_dictionary, listed, reachable
from vectortrap.read.layers import shows
from vectortrap.write.drawing import LOWERING_ENDS, LOWERING_STARTS
from vectortrap.write.pages import is_trapnet, our_trap_forms
from vectortrap.write.record import role_of

_LOWERING = re.compile(f"{LOWERING_STARTS}.*?{LOWERING_ENDS}".encode(), re.DOTALL)


def as_printed(pdf: pikepdf.Pdf, version: Version, spreads_only: bool = False) -> bytes:
    """Spoils `pdf`. With `spreads_only`, our traps that were meant to take ink away are left out."""
    pages = [page.obj for page in pdf.pages]
    forms = [form for page in pages for form in our_trap_forms(page)]
    settle_layers(pdf, version)
    for obj in _all_that_is_drawn(pdf):
        if isinstance(obj, Array) and len(obj) == 2 and obj[0] == Name.ICCBased and entry(obj[1], "/N") in (1, 4):
            obj[0] = Name.DeviceGray if obj[1].N == 1 else Name.DeviceCMYK  # as it was trapped: at face value
            del obj[1]
    for note in (note for page in pages for note in listed(page.get("/Annots"))):
        if is_trapnet(note) and role_of(note):  # Ghostscript prints no TrapNet
            note.Subtype = Name.Stamp
    for form in reachable(Array(forms)) if spreads_only else ():
        if entry(form, "/Subtype") == "/Form":
            form.write(zlib.compress(_LOWERING.sub(b"", form.read_bytes()), 1), filter=Name.FlateDecode)
    return decrypted(pdf, pdf.pdf_version)


def has_lowering_traps(page: Any) -> bool:
    """Tell whether any of our traps on a page is meant to take ink away."""
    forms = (each for each in reachable(Array(our_trap_forms(page))) if entry(each, "/Subtype") == "/Form")
    return any(LOWERING_STARTS.encode() in form.read_bytes() for form in forms)


def _all_that_is_drawn(pdf: pikepdf.Pdf) -> list[Any]:
    pages = [page.obj for page in pdf.pages]
    notes = [note for page in pages for note in listed(page.get("/Annots")) if is_dictionary(note)]
    starts = [*(inherited(page, "/Resources") for page in pages), *(note.get("/AP") for note in notes)]
    starts += [page.get("/Group") for page in pages]  # for the space that it blends in
    return [*reachable(Array(starts)), *notes]


def settle_layers(pdf: pikepdf.Pdf, version: Version) -> None:
    """Rewrite the layers so that Ghostscript prints this version of the job.

    It follows plain layers in marked content, but not PrintState, a form's layer, or an expression.
    """
    if not is_dictionary(pdf.Root.get("/OCProperties")):
        return
    on, off = (pdf.make_indirect(Dictionary(Type=Name.OCG, Name=name)) for name in ("On", "Off"))
    for obj in filter(is_dictionary, _all_that_is_drawn(pdf)):
        if is_dictionary(obj.get("/OC")):
            prints = shows(obj.OC, version.off)
            obj.OC = on if prints else off
            if not prints and obj.get("/Subtype") == "/Form":
                obj.write(b"")
            elif not prints and "/Rect" in obj:
                obj.F = HIDDEN
        for name, layer in list(obj.Properties.items()) if is_dictionary(obj.get("/Properties")) else ():
            if entry(layer, "/Type") in ("/OCG", "/OCMD") and layer.objgen not in (on.objgen, off.objgen):
                obj.Properties[name] = on if shows(layer, version.off) else off
    hidden = [pdf.get_object(layer) for layer in sorted(version.off)]
    pdf.Root.OCProperties = Dictionary(OCGs=[on, off, *hidden], D=Dictionary(OFF=[off, *hidden]))
