"""Put a trap form on a page, and find it there again."""

from __future__ import annotations

import re
from itertools import count
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.model.page import Framing
from vectortrap.pdf.objects import entry, exact, inherited, is_dictionary, listed, media_box, reachable
from vectortrap.write.private_data import outdate_private_data
from vectortrap.write.record import KEY, Facts, role_of, with_record

_PRINT_AND_READ_ONLY = 68
_OUR_NAME = re.compile("/VTRP[0-9]+")


def _place_on_page(form: Any, framing: Framing) -> None:
    form.Matrix = exact((1 / framing.user_unit, 0, 0, 1 / framing.user_unit, 0, 0))


def _register(page: Any, form: Any) -> bytes:
    """Name the form in a copy of the page's resources, which other pages may share."""
    resources = Dictionary(inherited(page, "/Resources") or {})
    resources.XObject = Dictionary(resources.get("/XObject") or {})
    name = next(name for number in count() if (name := f"/VTRP{number}") not in resources.XObject)
    resources.XObject[name] = form
    page.Resources = resources
    return name.encode()


def add_to_content(
    pdf: pikepdf.Pdf, page: Any, form: Any, framing: Framing, facts: Facts, layers: dict[str, Any]
) -> None:
    """The page's own streams stay as they are, between two of ours."""
    _place_on_page(with_record(form, "Traps", Date=outdate_private_data(page), **facts.entries()), framing)
    if layers:
        form.Resources.Properties = Dictionary(dict(form.Resources.get("/Properties", {}).items()) | layers)
    # Our own q and Q put the graphics state back, whatever the page's content closes too often or leaves open.
    opening = b"q " * (1 + framing.extra_restores)
    closing = b"ET " * framing.open_text + b"EMC " * framing.open_marked_content + b"Q " * (1 + framing.open_saves)
    closing = b"%b\n%b\n/Artifact BMC %b Do EMC" % (framing.ending, closing, _register(page, form))
    first, last = (with_record(pdf.make_stream(b"\n%b\n" % text), "Frame") for text in (opening, closing))
    page.Contents = Array([first, *listed(page.get("/Contents")), last])


def is_trapnet(annotation: Any) -> bool:
    return bool(entry(annotation, "/Subtype") == "/TrapNet")


def add_annotation(page: Any, note: Any) -> None:
    """A TrapNet has to stay last, and holds only while it lists a state for each of the others."""
    annotations = listed(page.get("/Annots"))
    trapnets = list(filter(is_trapnet, annotations))
    page.Annots = Array([*(each for each in annotations if not is_trapnet(each)), note, *trapnets])
    for trapnet in trapnets:
        if "/AnnotStates" in trapnet:
            trapnet.AnnotStates = Array([*listed(trapnet.AnnotStates), note.get("/AS")])


def add_as_trapnet(pdf: pikepdf.Pdf, page: Any, form: Any, framing: Framing, facts: Facts) -> None:
    _place_on_page(form, framing)
    form.PCM = Name.DeviceCMYK
    spaces = (obj for obj in reachable(form.Resources) if is_dictionary(obj) and "/Colorants" in obj)
    spots = {separation[1].unparse(): separation[1] for obj in spaces for separation in obj.Colorants.values()}
    if spots:
        form.SeparationColorNames = [spots[key] for key in sorted(spots)]
    annotations = listed(page.get("/Annots"))
    others = [note for note in annotations if not is_trapnet(note)]
    used = (obj for obj in reachable(inherited(page, "/Resources")) if obj.is_indirect)
    note = Dictionary(
        Type=Name.Annot,
        Subtype=Name.TrapNet,
        Rect=list(media_box(page)),
        F=_PRINT_AND_READ_ONLY,
        AP=Dictionary(N=Dictionary(Traps=form)),
        AS=Name.Traps,
        Version=[*listed(page.get("/Contents")), *used],
        AnnotStates=[entry(other, "/AS") for other in others],
    )
    replaced = Array([each for each in annotations if is_trapnet(each)])
    with_record(note, "Traps", Replaced=replaced, Date=outdate_private_data(page), **facts.entries())
    page.Annots = Array([*others, pdf.make_indirect(note)])


def our_forms(page: Any) -> dict[str, Any]:
    objects = entry(inherited(page, "/Resources"), "/XObject")
    names = [name for name in objects.keys() if _OUR_NAME.fullmatch(name)] if is_dictionary(objects) else []  # noqa: SIM118
    return {name: objects[name] for name in sorted(names) if role_of(objects[name])}


def our_holders(page: Any) -> list[Any]:
    """The forms and annotations that hold our traps."""
    return [each for each in (*our_forms(page).values(), *listed(page.get("/Annots"))) if role_of(each) == "Traps"]


def our_trap_forms(page: Any) -> list[Any]:
    return [entry(holder, "/AP", "/N", "/Traps") if is_trapnet(holder) else holder for holder in our_holders(page)]


def recorded_facts(page: Any) -> Facts:
    return next((Facts.of(holder[KEY]) for holder in our_holders(page)), Facts())
