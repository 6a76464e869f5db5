"""What the engine knows of a page, as the JSON that the browser shows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

import psparams
from psparams.keys import INK_KEYS
from vectortrap.convert.wording import ARTWORK_CHANGED
from vectortrap.editor import cures
from vectortrap.editor.inspecting.pairs import SAMPLES, Pair, Spot
from vectortrap.editor.inspecting.real_widths import as_drawn, is_trap
from vectortrap.editor.page import OpenPage, explained
from vectortrap.editor.ticket import Ticket, edit_in
from vectortrap.geometry import affine
from vectortrap.geometry.tolerances import JUST_INSIDE
from vectortrap.ink.inks import ALL, Plates
from vectortrap.rules.edits import Edit, as_stated, colour_name, unmatched
from vectortrap.rules.page.object_edits import ObjectEdit, unmatched_objects
from vectortrap.run.inventory import ink_warnings
from vectortrap.verify.sheets import Sheet
from vectortrap.viewer import RAMP_TINTS, shown_in
from vectortrap.viewer.labels import LABELS

Json = dict[str, Any]
MOST_PAIRS = 400
#: A pair in which a colour varies is described at no more than this many places, to find one that has its trap.
_MOST_TRIES = 8
#: A pair with traps on less than this share of its edges is trapped in part.
_MOSTLY = 0.5


def vocabulary() -> Json:
    """For the forms."""
    labelled = ((section, key, label) for section, own in LABELS.items() for key, label in own.items())
    return {
        "keys": [asdict(psparams.KEYS[key]) | {"section": section, "label": label} for section, key, label in labelled],
        "inkTypes": INK_KEYS["ColorantType"].choices,
        "presets": {name: psparams.preset(name).params.stated_values() for name in psparams.PRESETS},
    }


def to_stage(sheet: Sheet) -> affine.Matrix:
    """From the page's own coordinates to points from the top left corner of the page as it is shown."""
    return affine.concat(sheet.to_plate, (1, 0, 0, -1, 0, sheet.size[1]))


def sheet_shape(sheet: Sheet) -> Json:
    return {"width": sheet.size[0], "height": sheet.size[1], "matrix": to_stage(sheet)}


def page_facts(page: OpenPage, ticket: Ticket) -> Json:
    traps, engine, params = page.trapped(ticket).traps, page.engine, ticket.setup.params
    every: list[tuple[str, int, Edit | ObjectEdit]] = []
    every += [("ColorPairs", place, Edit(each)) for place, each in enumerate(params.color_pairs)]
    every += [("ObjectEdits", place, ObjectEdit(each)) for place, each in enumerate(params.object_edits)]
    edits = [
        {"key": key, "place": place, "text": edit.describe(), "isMet": edit.identity in traps.result.edits_met}
        for key, place, edit in every
        if edit.page in (None, page.index + 1)
    ]
    return {
        "traps": traps.result.pairs.total(),
        "tiles": [engine.done_anew, engine.tiles],
        "inks": sorted(_inks(traps.plates), key=lambda ink: ink["order"]) if traps.plates else [],
        "edits": edits,
        "offers": list(cures.offers(page, ticket)),
        "warnings": warnings_on(page, ticket),
    }


def warnings_on(page: OpenPage, ticket: Ticket) -> list[str]:
    """Give the warnings of `trap`, but for those that the editor shows as offers or as switches."""
    traps, engine, warnings = page.trapped(ticket).traps, page.engine, list[str]()
    for not_found in (unmatched, unmatched_objects):
        warnings += not_found(ticket.setup, traps.result.edits_met, [page.index + 1], len(engine.pages))
    warnings += [*ticket.warnings, *page.job.losses, *page.job.warnings, *traps.warnings]
    warnings += ink_warnings(list(traps.inks), ticket.setup, engine.library)
    return [
        each for each in dict.fromkeys(warnings) if not (cures.is_offered(each) or each.startswith(ARTWORK_CHANGED))
    ]


def _shown(column: int, plates: Plates) -> Json:
    tints = np.outer(RAMP_TINTS, np.eye(len(plates))[column])
    return shown_in(plates.names[column], plates.model.srgb(plates.light(tints)), plates.inks[column].type)


def _inks(plates: Plates) -> Iterator[Json]:
    for column, (ink, order) in enumerate(zip(plates.inks, plates.rank.tolist(), strict=True)):
        if ink.name != ALL:
            yield asdict(ink) | _shown(column, plates) | {"order": order}


def swatch_of(tints: np.ndarray, plates: Plates) -> list[float]:
    """A solid has the swatch of its ink. An underprint's colour is a false one, and counts only where it is alone."""
    shown = tints * ~plates.underprint if (tints * ~plates.underprint).any() else tints
    if np.count_nonzero(shown) == 1 and shown.max() == 1:
        return list(_shown(int(shown.argmax()), plates)["colour"])
    return list(plates.model.srgb(plates.light(shown[None]))[0].round(3).tolist())


def _trapped_pieces(page: OpenPage, ticket: Ticket, pair: Pair) -> np.ndarray:
    """Choose the pieces by which a pair is described. Where a colour varies, only some may need a trap."""
    if not pair.varies:
        return np.ones(len(pair.middles), bool)
    aside = 1j * pair.steps / np.abs(pair.steps) * JUST_INSIDE / 2
    drawn = page.trapped(ticket).drawn
    in_trap = (drawn.reach_at(pair.middles + aside) > 0) & (drawn.reach_at(pair.middles - aside) > 0)
    return np.asarray(in_trap if in_trap.any() else ~in_trap)


def pair_rows(page: OpenPage, ticket: Ticket, pairs: Sequence[Pair]) -> list[Json]:
    pieces = [_trapped_pieces(page, ticket, pair) for pair in pairs]
    spots = [pair.samples(own) for pair, own in zip(pairs, pieces, strict=True)]
    depths = page.depths(ticket, [spot for own in spots for spot in own]).reshape(-1, SAMPLES, 2)
    return [_row(page, ticket, *each) for each in zip(pairs, pieces, spots, depths, strict=True)]


def _row(page: OpenPage, ticket: Ticket, pair: Pair, pieces: np.ndarray, spots: list[Spot], depths: np.ndarray) -> Json:
    """Describe a pair by a place where its trap has its usual width. Zones and single edges do not count."""
    params, trapped = page.setup(ticket).params, np.flatnonzero(is_trap(depths, spots[0]))
    ranked = sorted(trapped.tolist(), key=lambda at: abs(depths[at].max() - np.median(depths[trapped].max(axis=1))))
    for at in ranked[: _MOST_TRIES if pair.varies else 1] or [SAMPLES // 2]:
        spot = spots[at]
        if (verdict := explained(spot, None, params, is_local=False)).kind:
            break
    is_in_part = bool(np.abs(pair.steps) @ pieces < _MOSTLY * pair.length)
    totals = [sum(as_drawn(verdict, depths[each])) for each in (trapped if pair.varies else range(SAMPLES))]
    if pair.varies and len(trapped) and not any(totals) and (verdict.kind or not is_in_part):
        verdict, totals = page.outcome(ticket, spot).verdict, depths[trapped].max(axis=1).round(3).tolist()
    elif any(drawn := as_drawn(verdict, depths[at])):
        verdict = explained(spot, drawn, params, is_local=False)
    which = {"First": as_stated(pair.keys[0]), "Second": as_stated(pair.keys[1])}
    colours = [
        {"name": colour_name(key), "rgb": swatch_of(tints, spot.boundary.rules.plates), "varies": isinstance(key, str)}
        for key, tints in zip(pair.keys, spot.boundary.tints[spot.piece], strict=True)
    ]
    # Nearly every pair has a corner at which its trap is cut back, so the narrowest places do not count.
    drawn_widths = np.quantile(totals or [0], (0.2, 0.9), method="nearest").tolist()
    row = {
        "number": pair.number,
        "colours": colours,
        "length": pair.length,
        "drawn": drawn_widths,
        "isInPart": is_in_part,
    }
    return row | {"which": which, "edit": edit_in(ticket, which)[1], "verdict": asdict(verdict)}


def pair_list(page: OpenPage, ticket: Ticket) -> Json:
    pairs = page.pairs(ticket).longest_first()
    return {"rows": pair_rows(page, ticket, pairs[:MOST_PAIRS]), "more": len(pairs[MOST_PAIRS:])}
