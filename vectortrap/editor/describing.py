"""What the engine knows of a page, as the JSON that the browser shows."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import shapely

import psparams
from psparams.keys import INK_KEYS, NESTED
from vectortrap.editor.page import OpenPage
from vectortrap.editor.pairs import Pair, Spot, as_course, as_lists
from vectortrap.editor.ticket import Ticket, edit_in
from vectortrap.geometry import affine
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.ink.inks import ALL, Plates
from vectortrap.rules.edits import Edit, as_stated, colour_name, unmatched
from vectortrap.run.inventory import ink_warnings
from vectortrap.verify.sheets import Sheet

Json = dict[str, Any]
MOST_PAIRS = 400
#: In points: how much is mapped round a click that meets no listed pair.
_ROUND_A_CLICK = 30


def vocabulary() -> Json:
    """For the forms."""
    simple = (key for key in psparams.KEYS.values() if key.kind not in (*NESTED, "label"))
    return {
        "keys": list(map(asdict, simple)),
        "inkTypes": INK_KEYS["ColorantType"].choices,
        "presets": {name: psparams.preset(name).params.stated_values() for name in psparams.PRESETS},
    }


def sheet_shape(sheet: Sheet) -> Json:
    """`matrix` takes the page's own coordinates to points from the top left corner of the page as it is shown."""
    width, height = sheet.size
    origin, right, down = (np.array(sheet.point_at(x, height - y)) for x, y in ((0, 0), (1, 0), (0, 1)))
    matrix: Any = tuple(np.concatenate((right - origin, down - origin, origin)).tolist())
    return {"width": width, "height": height, "matrix": affine.invert(matrix)}


def page_facts(page: OpenPage, ticket: Ticket) -> Json:
    traps, engine = page.trapped(ticket).traps, page.engine
    edits = [
        {"place": place, "text": edit.describe(), "isMet": edit.identity in traps.result.edits_met}
        for place, edit in enumerate(map(Edit, ticket.setup.params.color_pairs))
        if edit.page in (None, page.index + 1)
    ]
    warnings = [*unmatched(ticket.setup, traps.result.edits_met, [page.index + 1], len(engine.pages))]
    warnings += [*ticket.warnings, *page.job.warnings, *traps.warnings]
    warnings += ink_warnings(list(traps.inks), ticket.setup, engine.library)
    untrapped = dict.fromkeys((each.box, each.reason) for each in traps.result.skipped)
    return {
        "traps": traps.result.pairs.total(),
        "tiles": [engine.done_anew, engine.tiles],
        "inks": sorted(_inks(traps.plates), key=lambda ink: ink["order"]) if traps.plates else [],
        "edits": edits,
        "untrapped": [{"box": list(map(float, box)), "text": reason} for box, reason in untrapped],
        "warnings": list(dict.fromkeys(warnings)),
    }


def _inks(plates: Plates) -> Iterator[Json]:
    for ink, solid, order in zip(plates.inks, np.eye(len(plates)), plates.rank.tolist(), strict=True):
        if ink.name != ALL:
            yield asdict(ink) | {"colour": _rgb(solid, plates), "order": order}


def _rgb(tints: np.ndarray, plates: Plates) -> list[float]:
    """An underprint's colour is a false one, and counts only where it is alone."""
    shown = tints * ~plates.underprint
    return list(plates.model.srgb(plates.light((shown if shown.any() else tints)[None]))[0].round(3).tolist())


def pair_row(page: OpenPage, ticket: Ticket, pair: Pair) -> Json:
    spot = pair.typical
    which = {"First": as_stated(pair.keys[0]), "Second": as_stated(pair.keys[1])}
    colours = [
        {"name": colour_name(key), "rgb": _rgb(tints, spot.boundary.rules.plates), "varies": isinstance(key, str)}
        for key, tints in zip(pair.keys, spot.boundary.tints[spot.piece], strict=True)
    ]
    verdict = asdict(page.verdict_on_pair(ticket, spot))
    row = {"number": pair.number, "colours": colours, "length": pair.length}
    return row | {"which": which, "edit": edit_in(ticket, which)[1], "verdict": verdict}


def pair_rows(page: OpenPage, ticket: Ticket) -> Json:
    pairs = page.pairs(ticket).longest_first()
    return {"rows": [pair_row(page, ticket, pair) for pair in pairs[:MOST_PAIRS]], "more": len(pairs[MOST_PAIRS:])}


def picked_edge(page: OpenPage, ticket: Ticket, x: float, y: float, within: float) -> Json | None:
    pairs = page.pairs(ticket)
    spot = pairs.nearest(x, y, within)
    if spot is None:
        x, y = page.on_box_of_live_text(x, y) or (x, y)
        spot = pairs.nearest(x, y, within)
    if spot is None:
        pairs = page.pairs_round(ticket, x, y, max(within, _ROUND_A_CLICK))
        spot = pairs.nearest(x, y, within)
    return _edge(page, ticket, pairs.by_keys[spot.boundary.keys], spot) if spot else None


def _edge(page: OpenPage, ticket: Ticket, pair: Pair, spot: Spot) -> Json:
    row, lines = pair_row(page, ticket, pair), pair.edge_through(spot.point)
    course = as_course(lines)
    # An edit that lies here already is changed, even if the artwork has since grown or shrunk.
    for edit in map(Edit, ticket.setup.params.color_pairs):
        is_same_pair = edit.page == page.index + 1 and edit.colours in (pair.keys, pair.keys[::-1])
        if is_same_pair and shapely.dwithin(edit.course, spot.point, SAME_PLACE):
            course, lines = edit.stated["Edge"], shapely.get_parts(edit.course)
    which = row["which"] | {"Page": page.index + 1, "Edge": course}
    edge = {"which": which, "edit": edit_in(ticket, which)[1], "verdict": asdict(page.verdict(ticket, spot))}
    place = {"lines": as_lists(lines), "length": float(shapely.length(lines).sum()), "point": spot.point.coords[0]}
    return {"pair": row, "edge": edge | place}
