"""The job's record, as HTML that needs no script: for the customer, the job bag, or the printer."""

from __future__ import annotations

import html
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from PIL import Image

import psparams
from vectortrap.convert.wording import steps_in_words
from vectortrap.preflighting.findings import CHECKS
from vectortrap.proof.changes import ArtworkChange
from vectortrap.proof.close_ups import overview, png_text
from vectortrap.proof.judging import PageProof
from vectortrap.proof.main_pairs import MOST_PAIRS, MainPair, main_pairs
from vectortrap.proof.subject import Subject
from vectortrap.rips.ghostscript.separations import Separations
from vectortrap.viewer import shown_ink
from vectortrap.viewer.labels import LABEL_OF
from vectortrap.viewer.plain_words import without_options

#: In pixels.
_PAGE_PICTURE = 640
_MOST_ROWS, _MOST_CHANGED_PAGES = 40, 3
_TYPES = {"Transparent": "Finishing, not trapped", "OpaqueIgnore": "Not trapped"}


class Html(str):
    """Markup. Any other text that goes into a tag is escaped."""

    __slots__ = ()


def tag(name: str, *children: object, **attributes: str) -> Html:
    inside = "".join(each if isinstance(each, Html) else html.escape(str(each)) for each in children)
    stated = "".join(f' {key.rstrip("_")}="{html.escape(value)}"' for key, value in attributes.items())
    return Html(f"<{name}{stated}>{inside}</{name}>")


def _table(heads: Sequence[str], rows: Sequence[Sequence[object]], if_empty: str = "None.") -> Html:
    if not rows:
        return tag("p", if_empty)
    lines = [tag("tr", *(tag("td", cell) for cell in row)) for row in rows[:_MOST_ROWS]]
    more = [tag("p", f"And {len(rows) - _MOST_ROWS:,} more.")] * (len(rows) > _MOST_ROWS)
    return tag("div", tag("table", tag("thead", tag("tr", *(tag("th", head) for head in heads))), *lines), *more)


def _figure(picture: Image.Image, caption: str) -> Html:
    size = {"width": str(picture.width), "height": str(picture.height)}
    pixels = tag("image", href=f"data:image/png;base64,{png_text(picture)}", **size)
    frame = tag("svg", pixels, viewBox=f"0 0 {picture.width} {picture.height}", role="img", **{"aria-label": caption})
    return tag("figure", frame, tag("figcaption", caption))


def _whole(page: Separations) -> Image.Image:
    height, width = (pixels * 72 / page.dpi for pixels in page.shape)
    return overview(page, (0, 0, width, height), _PAGE_PICTURE)


def _place(page: int, box: Sequence[float], others: int = 0) -> str:
    return "Page {}, at ({:.0f}, {:.0f}) pt".format(page, *box[:2]) + f", and {others:,} more" * bool(others)


class JobSheet:
    """Takes each page as it is judged, so that only one page's plates are held at a time."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self._pairs: list[MainPair] = []
        self._colours: dict[str, list[float]] = {}
        self._first_page: Html | None = None
        self._changed: list[Html] = []

    def add(self, proof: PageProof, change: ArtworkChange | None) -> None:
        page = proof.last.page
        self._colours = {ink: shown_ink(page, ink)["colour"] for ink in page.plates} | self._colours
        self._first_page = self._first_page or _figure(_whole(page), f"Page {proof.number}")
        ranked = sorted([*self._pairs, *main_pairs(proof)], key=lambda pair: -pair.area)
        firsts: dict[frozenset[str], MainPair] = {}
        self._pairs = [pair for pair in ranked if firsts.setdefault(frozenset(pair.names), pair) is pair][:MOST_PAIRS]
        if change and len(change.differences) and len(self._changed) < _MOST_CHANGED_PAGES:
            sides = (("as supplied", change.before), ("as it was trapped", change.after))
            figures = (_figure(_whole(side), f"Page {proof.number} {words}") for words, side in sides)
            self._changed.append(tag("div", *figures, class_="pictures"))

    def finished(self, figures: dict[str, Any]) -> Html:
        pages = [page["page"] for page in figures["pages"]]
        sections = {
            "Result": [tag("div", self._first_page, _result(figures), class_="overview")],
            "Inks": [self._inks(pages)],
            "Parameters": [self._parameters()],
            "Changes to the artwork": list(self._changes(figures)),
            "Barcodes": [self._barcodes(pages)],
            "Findings": list(self._findings(pages, figures)),
            "The main pairs of colours": list(self._close_ups()),
        }
        original, trapped = figures["original"], figures["trapped"]
        files = f"{original}, trapped as {trapped}" if trapped else f"{original}, not trapped"
        parts = (tag("section", tag("h2", title), *own) for title, own in sections.items())
        return tag("article", tag("h1", "Job record"), tag("p", files), *parts, id="record")

    def _inks(self, pages: Sequence[int]) -> Html:
        def swatch(name: str) -> Html:
            colour = " ".join(map(str, np.rint(255 * np.array(self._colours.get(name, [1, 1, 1]))).astype(int)))
            return tag("i", class_="swatch", style=f"background: rgb({colour})")

        rows = [
            [
                tag("span", swatch(ink.name), " ", ink.name),
                f"{ink.density:.2f}",
                _TYPES.get(ink.type, ink.type),
                ink.note or "",
            ]
            for ink in self.subject.inks(pages)
        ]
        return _table(["Ink, in printing order", "Density", "Type", "Note"], rows)

    def _parameters(self) -> Html:
        setup = self.subject.setup
        if self.subject.record is None:
            return tag("p", "The file does not record its parameters. The findings below are for the default ones.")
        usual, rows = psparams.TrapParams().as_dict() | {"TrapWidth": None}, []
        for name, value in setup.params.as_dict().items():
            if value != usual[name]:
                rows.append([LABEL_OF.get(name, psparams.KEYS[name].meaning), _value(name, value), name])
        rows += [["Areas or pages with parameters of their own", str(len(setup.zones)), "Zones"]] * bool(setup.zones)
        return tag(
            "div", _table(["Parameter", "Value", "Key"], rows), tag("p", "All other parameters have their defaults.")
        )

    def _changes(self, figures: dict[str, Any]) -> Iterator[Html]:
        preparation, record = self.subject.setup.preparation.as_dict(), self.subject.record
        has_hidden_layers = preparation.pop("HideLayers", None)  # even their names are the shop's own
        steps = steps_in_words(preparation)
        if has_hidden_layers:
            steps.append("layers that are not to print were switched off")
        yield tag(
            "p", f"Before trapping, {'; '.join(steps)}." if steps else "None." if record else "None are recorded."
        )
        if record and record.assumed_press:
            yield tag("p", f"No profile was given, so the press was taken to be {record.assumed_press}.")
        changed = [(page["page"], page["artwork_change"]) for page in figures["pages"] if page["artwork_change"]]
        if rows := [
            [page, f"{own['area_pt2']:,} sq pt", own["mean_delta_e"], own["p95_delta_e"]]
            for page, own in changed
            if own["area_pt2"]
        ]:
            yield _table(["Page", "Area that changed", "Mean colour difference", "95% are below"], rows)
            yield tag("p", "The differences are CIE76, against Ghostscript's plates of the job as it was supplied.")
        yield from self._changed

    def _barcodes(self, pages: Sequence[int]) -> Html:
        rows = [
            [
                code.symbology or f"Unread ({code.kind})",
                code.content or "",
                _place(code.page, code.box),
                f"{code.reduction:.3g} pt" if code.reduction else "None",
            ]
            for code in self.subject.barcodes(pages)
        ]
        return _table(["Code", "Content", "Place", "Bar width reduction"], rows, "None were found.")

    def _findings(self, pages: Sequence[int], figures: dict[str, Any]) -> Iterator[Html]:
        preflight, record = self.subject.preflight(pages), self.subject.record
        rows = [
            [
                "Damage",
                _place(page["page"], (place["x"], place["y"])),
                place["description"],
                "Take the traps out there",
            ]
            for page in figures["pages"]
            for place in (page["damage"] or {}).get("places", ())
        ]
        rows += [
            ["Not checked for damage", _place(page["page"], place["box"]), place["reason"], "Look at the plates there"]
            for page in figures["pages"]
            for place in (page["damage"] or {}).get("unjudged", ())
        ]
        alike: dict[tuple[int, str], list[Sequence[float]]] = {}
        for each in (each for each in (record.untrapped if record else ()) if each.page in pages):
            alike.setdefault((each.page, each.reason), []).append(each.box)
        rows += [
            ["Left untrapped", _place(page, own[0], len(own) - 1), without_options(why), ""]
            for (page, why), own in alike.items()
        ]
        # An ink that prints nothing may be that of a hidden layer.
        for found in (each for each in preflight.findings if each.check != "unused-ink"):
            place = _place(found.page, found.box, len(found.other_places))
            rows.append(
                [CHECKS[found.check].title, place, without_options(found.description), without_options(found.cure)]
            )
        yield _table(["Finding", "Place", "What", "Cure"], rows)
        if record and (unlisted := record.untrapped_count - len(record.untrapped)):
            yield tag("p", f"Another {unlisted:,} places were left untrapped.")
        yield from (tag("p", f"Note: {without_options(warning)}.") for warning in preflight.warnings)

    def _close_ups(self) -> Iterator[Html]:
        if not self._pairs:
            yield tag("p", "No two flat colours meet at an edge that needs a trap.")
        for pair in self._pairs:
            slipped = f"{pair.slipped} {pair.slip_pt:g} pt out"
            captions = (f"{side}, {state}" for side in ("Untrapped", "Trapped") for state in ("in register", slipped))
            figures = (_figure(*each) for each in zip(pair.pictures, captions, strict=False))
            title = tag(
                "h3", " against ".join(pair.names), tag("small", f" · page {pair.page}, {pair.span:.0f} pt across")
            )
            yield tag("div", title, tag("div", *figures, class_="pictures close"), class_="pair")


def _value(name: str, value: Any) -> str:
    if name == "AddedPlates":
        return ", ".join(f"{plate['Ink']}, with a choke of {plate.get('Choke') or 0:g} pt" for plate in value)
    if isinstance(value, list | dict):
        return f"{len(value)} stated"
    if isinstance(value, float):
        return f"{value:.4g}{' pt' * (psparams.KEYS[name].kind == 'length')}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _result(figures: dict[str, Any]) -> Html:
    sides: Iterable[dict[str, Any]] = [each for each in (figures["before"], figures["after"]) if each]
    slips = " or ".join(dict.fromkeys(f"{page['slip_pt']:g}" for page in figures["pages"]))
    rows: list[list[object]] = [
        [f"Area that opens if a plate slips by {slips} pt", *(f"{each['gap_area_pt2']:,.0f} sq pt" for each in sides)],
        ["Gaps", *(f"{each['gap_count']:,}" for each in sides)],
        ["Highest total ink", *(f"{each['max_ink_coverage']:.0f}%" for each in sides)],
    ]
    if damage := figures["damage"]:
        rows.append(["Places that the traps damage", "", damage["count"] or "None"])
        if damage["unjudged_count"]:
            rows.append(["Places that could not be checked for damage", "", damage["unjudged_count"]])
    return _table(["", "Untrapped", "Trapped"][: len(rows[0])], rows)
