"""Changes that a ticket can hold, but that nobody can have meant."""

from __future__ import annotations

import shapely

from psparams import Zone
from psparams.text import decode_name
from vectortrap.editor.open_job import OpenJob
from vectortrap.editor.ticket import Ticket
from vectortrap.errors import OptionError
from vectortrap.ink.names import folded
from vectortrap.rules.page.added_plates import about_colours
from vectortrap.rules.page.zones import area_of

#: In points: a zone must be wider than this somewhere.
_THINNEST_ZONE = 0.2


def refuse_slips(old: Ticket, new: Ticket, opened: OpenJob) -> None:
    """Raise OptionError for a new zone that holds nothing, and for a new plate that would flood a colour."""
    drawn = {zone.path for zone in old.setup.zones}
    if any(_holds_nothing(zone, opened) for zone in new.setup.zones if zone.path and zone.path not in drawn):
        raise OptionError("That zone has no area on the page, so it is not kept. Drag a box, or click three corners.")
    added = _added_inks(new) - _added_inks(old)
    spots = map(decode_name, opened.engine.library.definitions.names()) if added else ()
    for warning in about_colours(added, list(spots), opened.engine.settings.known, old.setup):
        raise OptionError(f"That name is not taken, since {warning}.")


def _added_inks(ticket: Ticket) -> set[str]:
    return {folded(plate["Ink"]) for plate in ticket.setup.params.added_plates}


def _holds_nothing(zone: Zone, opened: OpenJob) -> bool:
    pages = opened.sheets.pages
    boxes = [shapely.box(*page.box) for index, page in enumerate(pages) if zone.covers_page(index, len(pages))]
    return not shapely.intersects(area_of(zone).buffer(-_THINNEST_ZONE / 2), boxes).any()
