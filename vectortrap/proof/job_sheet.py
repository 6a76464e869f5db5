"""What the job's record shows. It needs no script, and is for the customer, the job bag, or the printer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from PIL import Image

import psparams
from vectortrap.convert.wording import steps_in_words
from vectortrap.preflighting.findings import CHECKS, Preflight
from vectortrap.proof.changes import ArtworkChange
from vectortrap.proof.close_ups import overview
from vectortrap.proof.judging import PageProof
from vectortrap.proof.main_pairs import MOST_PAIRS, MainPair, main_pairs
from vectortrap.proof.subject import Subject
from vectortrap.report import Barcode
from vectortrap.rips.ghostscript.separations import Separations
from vectortrap.viewer import shown_ink
from vectortrap.viewer.labels import LABEL_OF
from vectortrap.viewer.plain_words import without_options

#: In pixels.
_PAGE_PICTURE = 640
_MOST_ROWS, _MOST_CHANGED_PAGES = 40, 3
Row = list[object]


def _whole(page: Separations) -> Image.Image:
    height, width = (pixels * 72 / page.dpi for pixels in page.shape)
    return overview(page, (0, 0, width, height), _PAGE_PICTURE)


class JobSheet:
    """Takes each page as it is judged, so that only one page's plates are held at a time."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._pairs: list[MainPair] = []
        #: Of each ink, as bytes of sRGB.
        self._colours: dict[str, list[int]] = {}
        self._first_page: Image.Image | None = None
        #: The number of each page, and its pictures as it was supplied and as it was trapped.
        self._changed: list[tuple[int, Image.Image, Image.Image]] = []

    def add(self, proof: PageProof, change: ArtworkChange | None) -> None:
        page = proof.last.page
        for ink in page.plates:
            self._colours.setdefault(ink, [round(255 * each) for each in shown_ink(page, ink)["colour"]])
        self._first_page = self._first_page or _whole(page)
        ranked = sorted([*self._pairs, *main_pairs(proof)], key=lambda pair: -pair.area)
        firsts: dict[frozenset[str], MainPair] = {}
        self._pairs = [pair for pair in ranked if firsts.setdefault(frozenset(pair.names), pair) is pair][:MOST_PAIRS]
        if change and len(change.differences) and len(self._changed) < _MOST_CHANGED_PAGES:
            self._changed.append((proof.number, _whole(change.before), _whole(change.after)))

    def finished(self, figures: dict[str, Any]) -> dict[str, Any]:
        """Give all that `job_sheet.html` shows."""
        subject = self.subject
        pages = [page["page"] for page in figures["pages"]]
        preflight = subject.preflight(pages)
        return {
            "most_rows": _MOST_ROWS,
            "figures": figures,
            "record": subject.record,
            "first_page": self._first_page,
            "result": _result(figures),
            "inks": subject.inks(pages),
            "colours": self._colours,
            "parameters": list(_parameters(subject.setup)),
            "steps": _steps(subject.setup),
            "changes": list(_changes(figures)),
            "changed_pages": self._changed,
            "barcodes": list(map(_barcode, subject.barcodes(pages))),
            "findings": [*_damage(figures), *_left_untrapped(subject, pages), *_findings(preflight)],
            "notes": list(map(without_options, preflight.warnings)),
            "pairs": self._pairs,
        }


def _place(page: int, box: Sequence[float], others: int = 0) -> str:
    first = f"Page {page}, at ({box[0]:.0f}, {box[1]:.0f}) pt"
    return f"{first}, and {others:,} more" if others else first


def _parameters(setup: psparams.Setup) -> Iterator[Row]:
    usual = psparams.TrapParams().as_dict() | {"TrapWidth": None}
    for name, value in setup.params.as_dict().items():
        if value != usual[name]:
            yield [LABEL_OF.get(name, psparams.KEYS[name].meaning), _value(name, value), name]
    if setup.zones:
        yield ["Areas or pages with parameters of their own", len(setup.zones), "Zones"]


def _steps(setup: psparams.Setup) -> list[str]:
    preparation = setup.preparation.as_dict()
    if preparation.pop("HideLayers", None):  # even their names are the shop's own
        return [*steps_in_words(preparation), "layers that are not to print were switched off"]
    return steps_in_words(preparation)


def _changes(figures: dict[str, Any]) -> Iterator[Row]:
    for page in figures["pages"]:
        change = page["artwork_change"]
        if change and change["area_pt2"]:
            yield [page["page"], f"{change['area_pt2']:,} sq pt", change["mean_delta_e"], change["p95_delta_e"]]


def _barcode(code: Barcode) -> Row:
    reduction = f"{code.reduction:.3g} pt" if code.reduction else "None"
    return [code.symbology or f"Unread ({code.kind})", code.content or "", _place(code.page, code.box), reduction]


def _damage(figures: dict[str, Any]) -> Iterator[Row]:
    checked = {page["page"]: page["damage"] for page in figures["pages"] if page["damage"]}
    for page, damage in checked.items():
        for each in damage["places"]:
            yield ["Damage", _place(page, (each["x"], each["y"])), each["description"], "Take the traps out there"]
    for page, damage in checked.items():
        for each in damage["unjudged"]:
            yield ["Not checked for damage", _place(page, each["box"]), each["reason"], "Look at the plates there"]


def _left_untrapped(subject: Subject, pages: Sequence[int]) -> Iterator[Row]:
    alike: dict[tuple[int, str], list[Sequence[float]]] = {}
    for each in subject.record.untrapped if subject.record else ():
        alike.setdefault((each.page, each.reason), []).append(each.box)
    for (page, reason), boxes in alike.items():
        if page in pages:
            yield ["Left untrapped", _place(page, boxes[0], len(boxes) - 1), without_options(reason), ""]


def _findings(preflight: Preflight) -> Iterator[Row]:
    for found in preflight.findings:
        if found.check != "unused-ink":  # it may be the ink of a hidden layer
            place = _place(found.page, found.box, len(found.other_places))
            yield [CHECKS[found.check].title, place, without_options(found.description), without_options(found.cure)]


def _value(name: str, value: Any) -> str:
    if name == "AddedPlates":
        return ", ".join(f"{plate['Ink']}, with a choke of {plate.get('Choke') or 0:g} pt" for plate in value)
    if isinstance(value, list | dict):
        return f"{len(value)} stated"
    if isinstance(value, float):
        return f"{value:.4g} pt" if psparams.KEYS[name].kind == "length" else f"{value:.4g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _result(figures: dict[str, Any]) -> list[Row]:
    sides: Iterable[dict[str, Any]] = [each for each in (figures["before"], figures["after"]) if each]
    slips = " or ".join(dict.fromkeys(f"{page['slip_pt']:g}" for page in figures["pages"]))
    rows: list[Row] = [
        [f"Area that opens if a plate slips by {slips} pt", *(f"{each['gap_area_pt2']:,.0f} sq pt" for each in sides)],
        ["Gaps", *(f"{each['gap_count']:,}" for each in sides)],
        ["Highest total ink", *(f"{each['max_ink_coverage']:.0f}%" for each in sides)],
    ]
    if damage := figures["damage"]:
        rows.append(["Places that the traps damage", "", damage["count"] or "None"])
        if damage["unjudged_count"]:
            rows.append(["Places that could not be checked for damage", "", damage["unjudged_count"]])
    return rows
