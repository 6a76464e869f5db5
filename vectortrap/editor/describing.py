"""What the engine knows of a page, as the JSON that the browser shows."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import asdict

import numpy as np

import psparams
from psparams.checks import MOST_CHOKE
from psparams.keys import INK_KEYS
from vectortrap.convert.wording import ARTWORK_CHANGED
from vectortrap.editor import cures
from vectortrap.editor.explaining import verdict_at
from vectortrap.editor.inspecting.pairs import Pair
from vectortrap.editor.object_effects import effects_of_edits
from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Json, Ticket, edit_in
from vectortrap.geometry import affine
from vectortrap.ink.inks import ALL, Plates
from vectortrap.model.account import Pieces
from vectortrap.model.causes import Cause
from vectortrap.rules.edits import Edit, as_stated, colour_name, unmatched
from vectortrap.rules.page.object_edits import ObjectEdit, unmatched_objects
from vectortrap.run.inventory import ink_warnings
from vectortrap.verify.sheets import Sheet
from vectortrap.viewer import RAMP_TINTS, shown_in
from vectortrap.viewer.labels import LABELS

MOST_PAIRS = 400
#: A pair with traps on less than this share of its edges is trapped in part.
_MOSTLY = 0.8
#: Nearly every pair has a corner at which its trap is cut back, so its widths are given by these quantiles.
_USUAL_WIDTHS = (0.2, 0.5, 0.9)


def vocabulary() -> Json:
    """For the forms."""
    labelled = ((section, key, label) for section, own in LABELS.items() for key, label in own.items())
    return {
        "keys": [asdict(psparams.KEYS[key]) | {"section": section, "label": label} for section, key, label in labelled],
        "mostChoke": MOST_CHOKE,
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
        {
            "key": key,
            "stated": ticket.document[key][place],
            "text": _described(edit),
            "isMet": edit.identity in traps.result.edits_met,
        }
        for key, place, edit in every
        if edit.page in (None, page.index + 1)
    ]
    return {
        "traps": traps.result.pairs.total(),
        "protected": traps.account.protected / traps.account.needed if traps.account.needed else None,
        "tiles": [engine.done_anew, engine.tiles],
        "inks": sorted(_inks(traps.plates, page.content.inks.spots), key=lambda ink: ink["order"])
        if traps.plates
        else [],
        "edits": edits,
        "offers": list(cures.offers(page, ticket)),
        "warnings": warnings_on(page, ticket),
    }


def _described(edit: Edit | ObjectEdit) -> str:
    return f"{edit.describe()}: {edit.what_it_says()}" if isinstance(edit, Edit) else edit.describe()


def warnings_on(page: OpenPage, ticket: Ticket) -> list[str]:
    """Give the warnings of `trap`, but for those that the editor shows as offers or as switches."""
    traps, engine, warnings = page.trapped(ticket).traps, page.engine, list[str]()
    for not_found in (unmatched, unmatched_objects):
        warnings += not_found(ticket.setup, traps.result.edits_met, [page.index + 1], len(engine.pages))
    warnings += [*ticket.warnings, *page.job.losses, *page.job.warnings, *traps.warnings]
    warnings += ink_warnings(list(traps.inks), engine.settings.known, ticket.setup, engine.library)
    return [
        each for each in dict.fromkeys(warnings) if not (cures.is_offered(each) or each.startswith(ARTWORK_CHANGED))
    ]


def _shown(column: int, plates: Plates) -> Json:
    tints = np.outer(RAMP_TINTS, np.eye(len(plates))[column])
    return shown_in(plates.names[column], plates.model.srgb(plates.light(tints)), plates.inks[column].type)


def _inks(plates: Plates, of_artwork: Collection[str]) -> Iterator[Json]:
    for column, (ink, order) in enumerate(zip(plates.inks, plates.rank.tolist(), strict=True)):
        if ink.name != ALL:
            yield asdict(ink) | _shown(column, plates) | {"order": order, "isInArtwork": ink.name in of_artwork}


def swatch_of(tints: np.ndarray, plates: Plates) -> list[float]:
    """A solid has the swatch of its ink. An underprint's colour is a false one, and counts only where it is alone."""
    shown = tints * ~plates.underprint if (tints * ~plates.underprint).any() else tints
    if np.count_nonzero(shown) == 1 and shown.max() == 1:
        return list(_shown(int(shown.argmax()), plates)["colour"])
    return list(plates.model.srgb(plates.light(shown[None]))[0].round(3).tolist())


def _usual_trap(pieces: Pieces) -> tuple[complex, Json]:
    """Find the widths of a pair's commonest kind of trap, and a place where it has its usual one.

    A pair without traps is known by its longest piece, and by one that is open if it has any.
    """
    length, across_edge = pieces.length, pieces.drawn + pieces.drawn_across
    has_trap = across_edge.any(axis=1)
    if not has_trap.any():
        return pieces.middle[np.lexsort((length, pieces.cause != Cause.NONE))[-1]], {}
    main_kind = (across_edge > 0).argmax(axis=1)
    width = across_edge[:, np.bincount(main_kind, length * has_trap).argmax()]
    least, usual, most = np.quantile(width, _USUAL_WIDTHS, weights=length * (width > 0), method="inverted_cdf")
    is_in_part = bool(length[has_trap].sum() < _MOSTLY * length.sum())
    place = pieces.middle[np.where(width == usual, length, 0).argmax()]
    return place, {"drawn": [float(least), float(most)], "isInPart": is_in_part}


def pair_row(page: OpenPage, ticket: Ticket, pair: Pair) -> Json:
    parts, first = page.trapped(ticket).account.of_pair(pair.keys), pair.boundaries[0]
    place, widths = _usual_trap(Pieces.joined(parts)) if parts else ((first.start[0] + first.end[0]) / 2, {})
    spot = pair.nearest(place)
    which = {"First": as_stated(pair.keys[0]), "Second": as_stated(pair.keys[1])}
    colours = [
        {"name": colour_name(key), "rgb": swatch_of(tints, spot.boundary.rules.plates), "varies": isinstance(key, str)}
        for key, tints in zip(pair.keys, spot.boundary.tints[spot.piece], strict=True)
    ]
    return {
        "number": pair.number,
        "colours": colours,
        "length": pair.length,
        "drawn": [0, 0],
        "isInPart": False,
        "which": which,
        "edit": edit_in(ticket, which)[1],
        "verdict": asdict(verdict_at(page, ticket, spot)),
    } | widths


def pair_list(page: OpenPage, ticket: Ticket) -> Json:
    """`effects` has a sentence for each of the ticket's ObjectEdits."""
    pairs = page.pairs(ticket).longest_first()
    return {
        "rows": [pair_row(page, ticket, pair) for pair in pairs[:MOST_PAIRS]],
        "more": len(pairs[MOST_PAIRS:]),
        "effects": effects_of_edits(page, ticket),
    }
