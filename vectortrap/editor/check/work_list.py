"""What is left to look at on a page, with like places as one row, and the worst first."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from vectortrap.editor import cures
from vectortrap.editor.check.cure_trials import CureProgress, Outcome, ink_limit_of
from vectortrap.editor.check.gap_cures import why_none
from vectortrap.editor.check.trial import TrialProgress
from vectortrap.editor.describing import to_stage, warnings_on
from vectortrap.editor.inspecting.open_edges import OpenEdges
from vectortrap.editor.page import OpenPage
from vectortrap.editor.ticket import Json, Ticket
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.model.page import PageTraps
from vectortrap.preflighting.findings import CHECKS
from vectortrap.rules.reasons import described
from vectortrap.viewer.plain_words import without_options

_ORDER = ("damage", "untrapped", "error", "gap", "warning", "note")
#: Cures are tried for so many of the largest gaps.
MOST_CURED = 20


def untrapped_places(page: OpenPage, ticket: Ticket) -> dict[str, list[Box]]:
    """By their reasons, with the largest first."""
    by_reason: dict[str, list[Box]] = {}
    for each in dict.fromkeys(page.trapped(ticket).traps.result.skipped):
        by_reason.setdefault(each.reason, []).append(each.box)
    return {
        reason: sorted(boxes, key=lambda box: (box[0] - box[2]) * (box[3] - box[1]))
        for reason, boxes in by_reason.items()
    }


def work_list(page: OpenPage, ticket: Ticket, progress: TrialProgress, tried: CureProgress) -> Json:
    """A place has x and y from the top left of the stage, and either a size or the slip that opens its gap."""
    figures = progress.figures
    rows = [*_untrapped(page, ticket, progress), *_findings(page, progress), *_too_much_ink(page, ticket)]
    rows += _gaps(page, ticket, progress, tried)
    rows += [_row("note", "Warning", text) for text in warnings_on(page, ticket)]
    summary = None
    if figures:
        rows += _damage(page, figures["damage"]["places"])
        rows += _other_gaps(page, ticket, figures["after"]["gaps"], figures["slip_pt"])
        rows += _unjudged(page, figures["damage"]["unjudged"])
        before, after = figures["before"], figures["after"]
        summary = {"slip": figures["slip_pt"], "before": before["gap_area_pt2"], "after": after["gap_area_pt2"]}
        summary |= {"gaps": after["gap_count"], "unlisted": after["gap_count"] - len(after["gaps"])}
        summary |= {"damage": figures["damage"]["count"], "coverage": after["max_ink_coverage"]}
        summary["unjudged"] = len(figures["damage"]["unjudged"])
    rows.sort(key=lambda row: (_ORDER.index(row["kind"]), -row["area"]))
    trapped = page.trapped(ticket)
    more = len(trapped.traps.account.shortfalls) - len(trapped.open_edges)
    state = {"working": progress.working or tried.working, "error": progress.error}
    return state | {"summary": summary, "rows": rows, "more": more}


def _row(kind: str, title: str, text: str, places: Sequence[Json] = (), **more: Any) -> Json:
    row = {"kind": kind, "title": title, "text": without_options(text), "count": len(places), "places": places}
    return row | {"area": 0, "thumbnail": None, "cures": [], "advice": "", "trial": "", "colours": []} | more


def _boxed(page: OpenPage, boxes: Sequence[Sequence[float]]) -> list[Json]:
    matrix = to_stage(page.opened.sheets.pages[page.index])
    shown = (affine.transformed_box(matrix, box) for box in boxes)
    return [{"x": (x0 + x1) / 2, "y": (y0 + y1) / 2, "width": x1 - x0, "height": y1 - y0} for x0, y0, x1, y1 in shown]


def _on_plate(page: OpenPage, places: Sequence[Json]) -> Json:
    """Give the parts of a row that come from places of a proof, which are in order of their size."""
    height = page.opened.sheets.pages[page.index].size[1]
    shown = [{"x": each["x"], "y": height - each["y"], "slip": each.get("slip_pt")} for each in places]
    return {"places": shown, "area": sum(each["area_pt2"] for each in places), "thumbnail": places[0]["thumbnail"]}


def _untrapped(page: OpenPage, ticket: Ticket, progress: TrialProgress) -> Iterator[Json]:
    for reason, boxes in untrapped_places(page, ticket).items():
        own = cures.for_reason(reason)
        text = reason.rpartition("; ")[0] if own else reason  # its end names the option that the button stands for
        picture = progress.thumbnails.get(boxes[0])
        yield _row("untrapped", "Left untrapped", text or reason, _boxed(page, boxes), thumbnail=picture, cures=own)


def _findings(page: OpenPage, progress: TrialProgress) -> Iterator[Json]:
    # Another page may print an ink that this one does not.
    for each in (each for each in progress.findings if each.check != "unused-ink" or len(page.engine.pages) == 1):
        check, own = CHECKS[each.check], cures.for_finding(each)
        places = _boxed(page, [each.box, *each.other_places])
        more = {
            "thumbnail": progress.thumbnails.get(each.box),
            "cures": own,
            "advice": "" if own else without_options(each.cure),
        }
        yield _row(check.severity, check.title, each.description, places, **more)


def _damage(page: OpenPage, places: Sequence[Json]) -> Iterator[Json]:
    alike: dict[str, list[Json]] = {}
    for place in places:
        alike.setdefault(place["description"], []).append(place)
    advice = "Switch the trap off there, or draw a zone without traps"
    return (_row("damage", "Damage", text, advice=advice, **_on_plate(page, own)) for text, own in alike.items())


def _unjudged(page: OpenPage, places: Sequence[Json]) -> Iterator[Json]:
    alike: dict[str, list[Box]] = {}
    for place in places:
        alike.setdefault(place["reason"], []).append(place["box"])
    return (_row("warning", "Not checked for damage", text, _boxed(page, boxes)) for text, boxes in alike.items())


def _too_much_ink(page: OpenPage, ticket: Ticket) -> Iterator[Json]:
    result = page.trapped(ticket).traps.result
    limit = ink_limit_of(ticket.setup)
    if round(result.trap_ink, 2) > round(max(limit, result.artwork_ink), 2):
        text = f"The traps bring it to {result.trap_ink:.0%}, which is over {limit:.0%}"
        yield _row(
            "warning", "Total ink", text, advice="Set the total ink limit in Rules, and in any zone with its own"
        )


def _cures_of(row: int, edges: OpenEdges, traps: PageTraps, tried: CureProgress) -> Json:
    """Give a gap's cures, each with the figures that it would bring, or else say why it has none."""
    if row >= MOST_CURED:
        return {"advice": f"Cures are tried for the {MOST_CURED} largest gaps, so see to those first."}
    if row not in tried.outcomes:
        return {"advice": f"No cure could be tried: {tried.error}" if tried.error else "Looking for a cure…"}
    if (outcome := tried.outcomes[row]) is None:
        return {"advice": f"No cure. {why_none(edges.cause)}"}
    if outcome.objection:
        return {"advice": f"No cure. “{outcome.candidate.label}” was tried, and {outcome.objection}."}
    return {"cures": [_offer(outcome, edges, traps)]}


def _offer(outcome: Outcome, edges: OpenEdges, traps: PageTraps) -> Json:
    in_row = edges.shortfall.gap_area
    on_page = sum(each.gap_area for each in traps.account.shortfalls)
    return {
        "label": outcome.candidate.label,
        "price": outcome.candidate.price,
        "ticket": outcome.candidate.ticket.document,
        "row": [in_row, in_row - outcome.closed_in_row],
        "page": [on_page, max(on_page - outcome.closed_on_page, 0)],
    }


def _gaps(page: OpenPage, ticket: Ticket, progress: TrialProgress, tried: CureProgress) -> Iterator[Json]:
    """Give a row for each of the account's shortfalls. The trial adds the slips that open it, and a picture."""
    trapped = page.trapped(ticket)
    for number, edges in enumerate(trapped.open_edges):
        short = edges.shortfall
        cover = f"{short.got_pt:g} pt of the {short.needed_pt:g} pt that a slip needs" if short.got_pt else "no cover"
        text = f"{short.length_pt:g} pt of edge has {cover}, since {described(edges.cause)}"
        gaps = [progress.confirmed[box] for box in edges.places if box in progress.confirmed]
        row = _on_plate(page, gaps) if gaps else {"places": [], "thumbnail": progress.thumbnails.get(edges.places[0])}
        row["places"] += _boxed(page, [box for box in edges.places if box not in progress.confirmed])
        row |= {"area": short.gap_area} | _cures_of(number, edges, trapped.traps, tried)
        if gaps:
            row["trial"] = f"The trial confirms it: a gap opens if {' or '.join(gaps[0]['slip_pt'])} slips."
        elif progress.figures:
            row["trial"] = "The trial opens no gap at the worst of these places."
        yield _row("gap", " against ".join(short.colours), text, colours=short.colours, **row)


def _other_gaps(page: OpenPage, ticket: Ticket, gaps: Sequence[Json], slip: float) -> Iterator[Json]:
    """Give the trial's gaps that lie in no box of the account."""
    traps, sheet = page.trapped(ticket).traps, page.opened.sheets.pages[page.index]
    boxes = [box for each in traps.account.shortfalls for box in each.boxes] + [
        each.box for each in traps.result.skipped
    ]
    listed = shapely.STRtree([shapely.box(*box) for box in boxes])
    points = (shapely.Point(sheet.point_at(gap["x"], gap["y"])) for gap in gaps)
    if others := [
        gap for gap, point in zip(gaps, points, strict=True) if not len(listed.query(point, "dwithin", slip))
    ]:
        text = "The trial opens these too. They lie outside the places that trapping has listed"
        yield _row("gap", "Other gaps", text, **_on_plate(page, others))
