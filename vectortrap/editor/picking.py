"""The answer to a click or a drag on the page: an edge, a stretch of one, or some objects."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from itertools import islice

import shapely
from shapely import Geometry

from vectortrap.editor.describing import pair_row, swatch_of
from vectortrap.editor.explaining import got_at, verdict_at
from vectortrap.editor.inspecting.objects import PageObjects, PickedObject
from vectortrap.editor.inspecting.pairs import Pair, Pairs, Spot, as_course, as_lists
from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Json, Ticket, edit_in, with_edit
from vectortrap.errors import OptionError
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.tolerances import JUST_INSIDE, SAME_PLACE
from vectortrap.model.account import KINDS
from vectortrap.model.marks import Flat, Varying
from vectortrap.regions.colours.composite import ANYWHERE, composite
from vectortrap.rules.edits import Edit
from vectortrap.rules.page.object_edits import ObjectEdit, why_not_overprint

MOST_OBJECTS = 500
#: In points: how much is mapped round a click that meets no listed pair, and the shortest trap that can be drawn.
_ROUND_A_CLICK, _SHORTEST_STRETCH = 30, 0.5
#: In points: how much is trapped round a stretch that is drawn, to try it.
_ROUND_A_STRETCH = 5
#: Round a click on a repeating pattern, no more than this many cells are mapped to each side.
_MOST_CELLS = 3
#: A click on a trap tries this many edges, to find the one that the trap belongs to.
_MOST_TRIES = 4


def spot_near(page: OpenPage, ticket: Ticket, x: float, y: float, within: float) -> tuple[Pair, Spot] | None:
    """Find the edge that a click is meant for."""
    pairs = page.pairs(ticket)
    spot = _clicked(page, ticket, pairs, x, y, within)
    if spot is None and (on_box := page.on_box_of_live_text(ticket, x, y)):
        x, y = on_box
        spot = _clicked(page, ticket, pairs, x, y, within)
    if spot is None:
        cells = (
            max(map(abs, each.steps)) * affine.magnification(each.matrix) for each in page.patterns_at(ticket, x, y)
        )
        around = min([max(within, _ROUND_A_CLICK), *(_MOST_CELLS * cell for cell in cells)])
        pairs = page.pairs_round(ticket, x, y, around)
        spot = _clicked(page, ticket, pairs, x, y, within)
    return (pairs.by_keys[spot.boundary.keys], spot) if spot else None


def _clicked(page: OpenPage, ticket: Ticket, pairs: Pairs, x: float, y: float, within: float) -> Spot | None:
    """Give the edge of the trap that lies at a point, however wide that is on the screen, or else the nearest edge."""
    near = pairs.near(x, y, max(within, page.trapped(ticket).traps.reach))[:_MOST_TRIES]
    for spot in near:
        side = 0 if ((complex(x, y) - spot.place) / spot.normal).real > 0 else 1
        got = got_at(page, ticket, spot)
        if spot.distance <= JUST_INSIDE or (got and spot.distance <= got.drawn[side].max()):
            return spot
    return near[0] if near and near[0].distance <= within else None


def picked_edge(page: OpenPage, ticket: Ticket, x: float, y: float, within: float) -> Json | None:
    if (found := spot_near(page, ticket, x, y, within)) is None:
        return None
    pair, spot = found
    lines = pair.edge_through(spot.point)
    where = {"Page": page.index + 1, "Edge": as_course(lines)}
    # An edit that lies here already is changed, even if the artwork has since grown or shrunk.
    for edit in map(Edit, ticket.setup.params.color_pairs):
        is_same_pair = edit.page == page.index + 1 and edit.is_for(pair.keys)
        if is_same_pair and shapely.dwithin(edit.course, spot.point, SAME_PLACE):
            where = {key: edit.stated[key] for key in ("Page", "Edge", "Stretch") if key in edit.stated}
            lines = shapely.get_parts(edit.course)
    return _edge(page, ticket, pair, spot, lines, where)


def drawn_stretch(page: OpenPage, ticket: Ticket, start: complex, end: complex, within: float) -> Json:
    """Give the stretch of edge that a drag runs along, with the `values` of an edit that traps it."""
    if (found := spot_near(page, ticket, start.real, start.imag, within)) is None:
        raise OptionError("Start on an edge between two colours, and drag along it.")
    pair, first = found
    line = pair.stretch(first.point, shapely.Point(end.real, end.imag))
    if line.length < _SHORTEST_STRETCH:
        raise OptionError("That stretch is too short. Drag along the edge, and not away from it.")
    middle = line.interpolate(0.5, normalized=True)
    spot = (spot_near(page, ticket, middle.x, middle.y, SAME_PLACE) or found)[1]
    where = {"Page": page.index + 1, "Edge": as_course([line]), "Stretch": True}
    picked = _edge(page, ticket, pair, spot if spot.boundary.keys == pair.keys else first, [line], where)
    verdict = picked["edge"]["verdict"]
    if picked["edge"]["isRepeated"]:
        raise OptionError("All the cells of a repeating pattern are trapped alike. Edit the whole pair instead.")
    if not verdict["may_spread"]:
        raise OptionError(f"No trap can be drawn on this edge. {verdict['sentence']}")
    values = {"Spread": _lighter_at(spot), "Enabled": True}
    if not _makes_a_trap(page, with_edit(ticket, picked["edge"]["which"], values), pair, line):
        raise OptionError(f"A trap drawn there would put no ink on the plates. {verdict['sentence']}")
    return picked | {"values": values}


def _makes_a_trap(page: OpenPage, ticket: Ticket, pair: Pair, line: Geometry) -> bool:
    """Try a ticket along a stretch of a pair's edge."""
    around = shapely.box(*affine.padded(line.bounds, _ROUND_A_STRETCH))
    account = page.account_of(page.traps_within(ticket, around))
    for pieces in account.of_pair(pair.keys):
        trapped = pieces.only(pieces.drawn[:, KINDS.index("spread")] > 0)
        if shapely.dwithin(line, shapely.points(as_points(trapped.middle)), SAME_PLACE).any():
            return True
    return False


def _lighter_at(spot: Spot) -> str:
    first, second = spot.boundary.rules.plates.darkness(spot.boundary.tints[spot.piece])
    return "First" if first <= second else "Second"


def _edge(page: OpenPage, ticket: Ticket, pair: Pair, spot: Spot, lines: Iterable[Geometry], where: Json) -> Json:
    row, lines = pair_row(page, ticket, pair), list(lines)
    which = row["which"] | where
    edge = {
        "which": which,
        "edit": edit_in(ticket, which)[1],
        "verdict": asdict(verdict_at(page, ticket, spot)),
        "lines": as_lists(lines),
        "length": float(shapely.length(lines).sum()),
        "point": spot.point.coords[0],
        "isRepeated": bool(page.patterns_at(ticket, spot.point.x, spot.point.y)),
    }
    return {"pair": row, "edge": edge}


def picked_objects(page: OpenPage, ticket: Ticket, box: Box) -> Json:
    """Give the objects in a box, or the topmost one at a point if the box has no size."""
    objects = page.objects(ticket)
    if box[:2] == box[2:]:
        found = list(filter(None, [objects.at(*box[:2])]))
    else:
        found = list(islice(objects.inside(box), MOST_OBJECTS + 1))
    if len(found) > MOST_OBJECTS:
        raise OptionError(f"That box holds more than {MOST_OBJECTS} objects. Draw a smaller one, or use a zone.")
    edits = _edits_by_mark(objects, ticket, page.index + 1)
    return {"objects": [_object(each, edits.get(each.indices[0]), page, ticket) for each in found]}


def _edits_by_mark(objects: PageObjects, ticket: Ticket, number: int) -> dict[int, ObjectEdit]:
    edits = (edit for edit in map(ObjectEdit, ticket.setup.params.object_edits) if edit.page == number)
    return {at: edit for edit in edits for at in edit.found_among(objects.marks, objects.bounds)}


def _object(picked: PickedObject, edit: ObjectEdit | None, page: OpenPage, ticket: Ticket) -> Json:
    """An edit that has found the object already is the one to change, even if the object has since been moved."""
    mark, plates = picked.marks[0], page.plates(ticket)
    which = {key: value for key, value in edit.stated.items() if key != "Treatment"} if edit else None
    is_flat = isinstance(mark.paint, Flat) and mark.is_plain
    is_picture = isinstance(mark.paint, Varying) and mark.paint.pixel
    inside = "trapped too" if ticket.setup.params.image_internal_trapping else "not trapped; Rules can switch that on"
    return {
        "which": which or picked.stated(page.index + 1),
        "name": picked.name,
        "note": f"Edges inside an image are {inside}." if is_picture else "",
        "rgb": swatch_of(composite([mark], ANYWHERE, plates)[0], plates) if is_flat else None,
        "lines": as_lists(picked.outline),
        "cannotOverprint": why_not_overprint(mark),
    }
