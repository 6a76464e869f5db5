"""The parts that every summary is made of."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from vectortrap.errors import one_line

if TYPE_CHECKING:
    from vectortrap.report import Barcode, Untrapped

UNJUDGED = "Not verified, since Ghostscript cannot judge it"
_MOST_LINES = 8
_LONGEST_CONTENT = 60


def as_text(lines: Iterable[str]) -> str:
    return "\n".join(map(one_line, lines))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def section(title: str, lines: list[str], most: int = _MOST_LINES, lists_all: str = "--report") -> list[str]:
    rest = [f"and {len(lines) - most:,} more; {lists_all} lists them all"] if len(lines) > most else []
    return [title, *(f"  {line}" for line in lines[:most] + rest)] if lines else []


def place_in_words(page: int, box: Sequence[float], others: int) -> str:
    place = "page {}, ({:.0f}, {:.0f}) to ({:.0f}, {:.0f}) pt".format(page, *box)
    return f"{place} and {others:,} more" if others else place


def code_in_words(code: Barcode) -> str:
    if code.content is None:
        return f"an unread {code.kind} code"
    content = code.content if len(code.content) <= _LONGEST_CONTENT else f"{code.content[:_LONGEST_CONTENT]}..."
    return f'{code.symbology} "{content}"'


def within(crop_box: Sequence[float] | None, boxes: Iterable[Sequence[float]]) -> list[Sequence[float]]:
    """Give the parts of the boxes that an operator can see."""
    if crop_box is None:
        return list(boxes)
    parts = ((*map(max, box[:2], crop_box[:2]), *map(min, box[2:], crop_box[2:])) for box in boxes)
    return [part for part in parts if part[0] <= part[2] and part[1] <= part[3]]


def places_in_words(page: int, boxes: Iterable[Sequence[float]], crop_box: Sequence[float] | None) -> str:
    seen = within(crop_box, boxes)
    return place_in_words(page, seen[0], len(seen) - 1) if seen else f"page {page}, outside the crop box"


def place_lines(places: list[Untrapped], crop_boxes: Mapping[int, Sequence[float]]) -> list[str]:
    alike: dict[tuple[int, str], list[Sequence[float]]] = {}
    for place in places:
        alike.setdefault((place.page, place.reason), []).append(place.box)
    return [f"{places_in_words(page, own, crop_boxes.get(page))}: {reason}" for (page, reason), own in alike.items()]
