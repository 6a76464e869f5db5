"""Put a trap form on a page, and take it off again."""

from __future__ import annotations

import re
from itertools import count
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.objects import entry, exact, inherited, is_dictionary, listed, media_box, reachable
from vectortrap.traps import Framing
from vectortrap.write.private_data import outdate_private_data, restore_date
from vectortrap.write.record import KEY, role_of, stamp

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


def add_to_content(pdf: pikepdf.Pdf, page: Any, form: Any, framing: Framing, reach: float, layer: Any) -> None:
    """The page's own streams stay as they are, between two of ours."""
    _place_on_page(stamp(form, "Traps", Reach=reach, Date=outdate_private_data(page)), framing)
    if layer is not None:
        form.Resources.Properties = Dictionary(form.Resources.get("/Properties", {}))
        form.Resources.Properties.Layer = layer
    opening = b"q " * (1 + framing.extra_restores)
    closing = b"ET " * framing.open_text + b"EMC " * framing.open_marked_content + b"Q " * (1 + framing.open_saves)
    closing = b"%b\n%b\n/Artifact BMC %b Do EMC" % (framing.ending, closing, _register(page, form))
    first, last = (stamp(pdf.make_stream(b"\n%b\n" % text), "Frame") for text in (opening, closing))
    page.Contents = Array([first, *listed(page.get("/Contents")), last])


def is_trapnet(annotation: Any) -> bool:
    return bool(entry(annotation, "/Subtype") == "/TrapNet")


def add_as_trapnet(pdf: pikepdf.Pdf, page: Any, form: Any, framing: Framing, reach: float) -> None:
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
    stamp(note, "Traps", Replaced=replaced, Reach=reach, Date=outdate_private_data(page))
    page.Annots = Array([*others, pdf.make_indirect(note)])


def _our_forms(page: Any) -> dict[str, Any]:
    objects = entry(inherited(page, "/Resources"), "/XObject")
    names = [name for name in objects.keys() if _OUR_NAME.fullmatch(name)] if is_dictionary(objects) else []  # noqa: SIM118
    return {name: objects[name] for name in sorted(names) if role_of(objects[name])}


def _our_holders(page: Any) -> list[Any]:
    """The forms and annotations that hold our traps."""
    return [each for each in (*_our_forms(page).values(), *listed(page.get("/Annots"))) if role_of(each) == "Traps"]


def our_trap_forms(page: Any) -> list[Any]:
    return [entry(holder, "/AP", "/N", "/Traps") if is_trapnet(holder) else holder for holder in _our_holders(page)]


def recorded_reach(page: Any) -> float | None:
    """How far our traps on this page lie from their edges at most, in points. Format 1 did not record it."""
    stated = [holder[KEY].get("/Reach") for holder in _our_holders(page)]
    return float(max(stated)) if stated and None not in stated else None


def has_our_layer(page: Any) -> bool:
    return any(role_of(entry(form, "/Resources", "/Properties", "/Layer")) for form in _our_forms(page).values())


def remove_traps(page: Any) -> bool:
    """Whether the page had any of ours."""
    annotations, forms = listed(page.get("/Annots")), _our_forms(page)
    for ours in _our_holders(page):
        restore_date(page, ours[KEY].get("/Date"))
    if had_note := any(map(role_of, annotations)):
        page.Annots = Array(
            [each for note in annotations for each in (note[KEY].Replaced if role_of(note) else [note])]
        )
        if not len(page.Annots):
            del page["/Annots"]
    contents = listed(page.get("/Contents"))
    frames = [index for index, stream in enumerate(contents) if role_of(stream) == "Frame"]
    if forms and len(frames) != 2:
        # An editor has merged the streams, so the call cannot be cut out. Empty what it calls.
        for form in (form for form in forms.values() if role_of(form) == "Traps"):
            form.write(b"")
            form.Resources = Dictionary()
            del form[KEY]
    elif forms:
        artwork = contents[frames[0] + 1 : frames[1]]
        for name, form in forms.items():
            del inherited(page, "/Resources").XObject[name]
            # Format 1 could move the page's content and group into a form.
            artwork += listed(entry(form, KEY, "/Contents"))
            if "/Group" in form[KEY]:
                page.Group = form[KEY].Group
        contents[frames[0] : frames[1] + 1] = artwork
        page.Contents = contents[0] if len(contents) == 1 else Array(contents)
        if not len(inherited(page, "/Resources").XObject):
            del inherited(page, "/Resources")["/XObject"]
    return had_note or bool(forms)
