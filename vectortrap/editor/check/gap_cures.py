"""The changes that might close a listed gap. Each acts only on the places that are listed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.editor.inspecting.open_edges import OpenEdges
from vectortrap.editor.inspecting.pairs import as_course
from vectortrap.editor.page import Trapped
from vectortrap.editor.ticket import Ticket, split_edit, ticket_from, with_edit
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.polygons import only_polygons
from vectortrap.model.causes import WORDING, Cause
from vectortrap.rules.edits import edits_on
from vectortrap.viewer.labels import LABEL_OF

#: The buttons for the keys that the account names as cures. A switch has its own label.
_KEY_LABELS = LABEL_OF | {
    "ThinObjectShare": "Let traps fill thin objects",
    "CommonDensityLimit": "Trap in spite of shared ink",
    "LeastVisible": "Use the classic rules",
    "StepLimit": "Trap smaller steps",
    "TrapColorScaling": "Give the traps their full tint",
    "TrapFeather": "Stop traps from fading",
    "BlackWidth": "Use the full width under black",
    "SmallTextScaling": "Give small text the full width",
}
#: What a cure costs, which the figures of its gaps do not show.
_PRICES = {
    "ThinObjectShare": "Fine detail there takes the colour of the overlap.",
    "SmallTextScaling": "Small type there takes the colour of the overlap.",
    "LeastVisible": "The traps there show more.",
    "ImageInternalTrapping": "Traps can show as lines in the photograph.",
}
#: For the causes that an edit of a pair or an edge can have: its key, and the button that takes that key away.
_EDITED = {
    Cause.EDIT: ("Enabled", "Switch it on again"),
    Cause.STATED_WIDTH: ("TrapWidth", "Give it the full width"),
    Cause.COLOUR_SCALING: ("TrapColorScaling", "Give it the full tint"),
    Cause.REVERSE: ("Reverse", "Stop reversing it"),
}
_IN_THE_ARTWORK = "Only a change to the artwork can close it."
#: Why a gap has no cure, if nothing is worth trying.
_WHY_NONE = {
    Cause.HAIRLINE: "Spreading the thin line instead would fatten it. Widen it in the artwork, or let it overprint.",
    Cause.INK_LIMIT: "More ink would pass the total ink limit. Lighten the artwork there, or raise the limit in Rules.",
    Cause.MINIMUM_DOT: "The plate cannot hold the tint that would close it.",
    Cause.TWO_READINGS: "A stronger trap would show in some RIPs. Flatten the transparency to settle the tints.",
    Cause.LIGHT_RIM: "Make the black solid, or switch the keepaway off in a zone.",
    Cause.KEYLINE: "That is the price of the keyline. Take it away in Rules to close the gap.",
    Cause.BARCODE: "A trap there could keep the code from scanning.",
    Cause.IGNORED_INK: "Give that ink another type under Inks to have it trapped.",
    Cause.INK_PAIR: "The ticket's InkPairs ask for it.",
    Cause.REVERSE: "The ticket asks for it.",
    Cause.STATED_WIDTH: "The ticket asks for it.",
    Cause.EDIT: "Pick the object there, and give it back to the rules.",
    Cause.ZONE: "Switch trapping on there under Zones.",
}
#: In widths of the slip: how far a cure's zone goes beyond the open edges.
_ZONE_MARGIN = 3


@dataclass(frozen=True)
class Candidate:
    label: str
    ticket: Ticket
    #: The part of the page in which it changes the traps.
    area: Geometry
    price: str = ""


def why_none(cause: Cause) -> str:
    return _WHY_NONE.get(cause, _IN_THE_ARTWORK)


def candidate_for(edges: OpenEdges, trapped: Trapped) -> Candidate | None:
    """To take back the edit that has caused a gap comes before all else."""
    if edges.cause not in _EDITED and not WORDING[edges.cause].cure:
        return None
    listed = _round_the_gap(edges)
    return next(chain(_without_the_edit(edges, trapped, listed), _in_zones(edges.cause, trapped, listed)), None)


def _round_the_gap(edges: OpenEdges) -> Geometry:
    """Give a band along the open edges, with the whole of any listed box whose edges have no outline."""
    slip = edges.shortfall.needed_pt
    ends = [np.column_stack((each.start, each.end)) for each in edges.pieces if not each.repeated_in]
    pieces = shapely.linestrings(as_points(np.vstack([np.zeros((0, 2), complex), *ends]).round(2)).reshape(-1, 2, 2))
    lines = shapely.simplify(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(pieces))), slip / 2)
    parts = [*lines, *(shapely.box(*box) for box in edges.places)]
    band = shapely.union_all(shapely.buffer(parts, _ZONE_MARGIN * slip, cap_style="square", join_style="bevel"))
    return band.simplify(slip / 2)


def _without_the_edit(edges: OpenEdges, trapped: Trapped, listed: Geometry) -> Iterator[Candidate]:
    if edges.cause not in _EDITED:
        return
    key, label = _EDITED[edges.cause]
    for edit in reversed(edits_on(trapped.ticket.setup.params.color_pairs, trapped.traps.number)):
        is_here = edit.page is None or edit.course.intersects(listed)
        if key in edit.stated and is_here and any(edit.is_for(each.between.keys) for each in edges.pieces):
            which, values = split_edit(edit.stated)
            del values[key]
            area = shapely.box(*(trapped.traps.box if edit.page is None else edit.course.bounds))
            yield Candidate(label, with_edit(trapped.ticket, which, values), listed.union(area))


def _in_zones(cause: Cause, trapped: Trapped, listed: Geometry) -> Iterator[Candidate]:
    """Give the listed places the keys that the account names. They keep all else that holds there now."""
    cure = WORDING[cause].cure
    if not cure:
        return
    first_key = next(iter(cure))
    label = _KEY_LABELS[first_key]
    document = trapped.ticket.document
    zones = []
    for params, area in trapped.zones:
        values = params.as_dict()
        part = listed if area is None else only_polygons(listed.intersection(area))
        if params.enabled and not part.is_empty and any(values[key] != value for key, value in cure.items()):
            own = {key: value for key, value in values.items() if value != document[key]}
            place = {"TrapZone": _as_path(part), "Pages": str(trapped.traps.number - 1)}
            zones.append(place | own | dict(cure) | {"TrapSetName": label})
    if zones:
        # Once there is a zone nothing outside the zones is trapped, so one for everywhere goes first.
        document["Zones"] = document.get("Zones", [{}]) + zones
        yield Candidate(label, ticket_from(document), listed, _PRICES.get(first_key, ""))


def _as_path(area: Geometry) -> str:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    return " ".join(f"{as_course([ring])} h" for ring in rings)
