"""Take our earlier traps off a file. Everything that works on a trapped file starts here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary

from vectortrap.pdf.objects import entry, inherited, listed
from vectortrap.plain_data import plain_data
from vectortrap.write.job_record import forget_job
from vectortrap.write.layer import remove_our_layers
from vectortrap.write.metadata.trapped_key import unmark_trapped
from vectortrap.write.originals import restore_originals
from vectortrap.write.pages import our_forms, our_holders
from vectortrap.write.private_data import restore_date
from vectortrap.write.record import KEY, role_of


@plain_data
class Removal:
    #: How many of the pages had traps, or merged inks.
    pages: int
    #: Whether anything of ours was in the file, and whether it said that every page was trapped in full.
    changed: bool
    was_complete: bool
    #: The PDF version that the file needs without the traps.
    version: str


def remove_our_traps(pdf: pikepdf.Pdf, indices: Iterable[int]) -> Removal:
    pages, role = [page.obj for page in pdf.pages], role_of(pdf.Root)
    had_record = forget_job(pdf)
    was_complete = unmark_trapped(pdf)
    count = sum(_remove_traps(pages[index]) for index in indices)
    before = None if any(map(_has_our_layer, pages)) else remove_our_layers(pdf)
    # The traps that stay were made for the merged inks.
    count = max(count, 0 if any(map(our_holders, pages)) else restore_originals(pdf))
    version = before if before and pdf.pdf_version == "1.5" else pdf.pdf_version
    return Removal(count, bool(count or role or before or had_record), was_complete, version)


def _has_our_layer(page: Any) -> bool:
    return any(role_of(entry(form, "/Resources", "/Properties", "/Layer")) for form in our_forms(page).values())


def _remove_traps(page: Any) -> bool:
    """Tell whether the page had any of ours."""
    annotations, forms = listed(page.get("/Annots")), our_forms(page)
    for ours in our_holders(page):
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
