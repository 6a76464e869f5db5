"""The private record by which our own additions are known again, so that they can be undone."""

from __future__ import annotations

from dataclasses import field
from typing import Any

from pikepdf import Dictionary, Name

from vectortrap.errors import InputError
from vectortrap.geometry.affine import Box
from vectortrap.model.page import Keylines
from vectortrap.pdf.objects import RECORD_KEY, box_of, entry, is_dictionary, listed
from vectortrap.plain_data import plain_data

KEY = RECORD_KEY
#: Only version 1 has the role Artwork. From version 2 there are PartlyTrapped, CreatedInfo, Date and Reach, and
#: from version 3 the roles of added plates and merged inks, and the entries Types and Added. Version 4 has the entry
#: Overprinted, and the role Job. Version 5 has the entries Densities, CutBack, ReverseTraps and Keylines.
FORMAT_VERSION = 5


@plain_data
class Facts:
    """What checking a page's plates needs to know of its traps. Older formats lack some or all of it."""

    #: How far they lie from their edges at most, in points.
    reach: float | None = None
    #: The type of each spot ink.
    types: dict[str, str] = field(default_factory=dict)
    added: tuple[str, ...] = ()
    #: The boxes of the objects that the operator has set to overprint.
    overprinted: tuple[Box, ...] = ()
    #: The density of each solid ink.
    densities: dict[str, float] = field(default_factory=dict)
    #: The boxes in which bars are reduced. None if the record does not say where a whole colour is cut back.
    cut_back: tuple[Box, ...] | None = None
    has_reverse_traps: bool = False
    keylines: tuple[Keylines, ...] = ()
    #: The boxes in which bars are widened.
    widened: tuple[Box, ...] = ()

    def entries(self) -> dict[str, Any]:
        types = [list(each) for each in self.types.items()]
        densities = [[ink, round(density, 3)] for ink, density in self.densities.items()]
        lists = {"Types": types, "Added": list(self.added), "Overprinted": _boxes(self.overprinted)}
        always = {"Reach": self.reach, "Densities": densities, "CutBack": _boxes(self.cut_back or ())}
        if_any = lists | {"ReverseTraps": self.has_reverse_traps, "Keylines": list(map(_written, self.keylines))}
        if_any["Widened"] = _boxes(self.widened)
        return always | {key: value or None for key, value in if_any.items()}

    @classmethod
    def of(cls, record: Any) -> Facts:
        return cls(
            reach=float(record.Reach) if "/Reach" in record else None,
            types={str(ink): str(kind) for ink, kind in listed(record.get("/Types"))},
            added=tuple(map(str, listed(record.get("/Added")))),
            overprinted=tuple(map(box_of, listed(record.get("/Overprinted")))),
            densities={str(ink): float(density) for ink, density in listed(record.get("/Densities"))},
            cut_back=tuple(map(box_of, listed(record.CutBack))) if "/CutBack" in record else None,
            has_reverse_traps=bool(record.get("/ReverseTraps")),
            keylines=tuple(map(_keylines_of, listed(record.get("/Keylines")))),
            widened=tuple(map(box_of, listed(record.get("/Widened")))),
        )


def _written(keylines: Keylines) -> Dictionary:
    return Dictionary(
        Box=_boxes((keylines.box,))[0],
        Width=round(keylines.width, 3),
        WidestReverse=round(keylines.widest_reverse, 3),
        Ink=keylines.ink,
        LinePlates=list(keylines.line_plates),
    )


def _keylines_of(written: Any) -> Keylines:
    widths = float(written.Width), float(written.WidestReverse)
    return Keylines(box_of(written.Box), *widths, str(written.Ink), tuple(map(str, listed(written.LinePlates))))


def _boxes(boxes: tuple[Box, ...]) -> list[list[float]]:
    return [[round(value, 2) for value in box] for box in boxes]


def with_record(obj: Any, role: str, **entries: Any) -> Any:
    given = {key: value for key, value in entries.items() if value is not None}
    obj[KEY] = Dictionary(Version=FORMAT_VERSION, Role=Name(f"/{role}"), **given)
    return obj


def role_of(obj: Any) -> str | None:
    """What one of our objects is there for; None for anything else."""
    record = entry(obj, KEY)
    if not is_dictionary(record):
        return None
    if record.get("/Version") not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"its traps are in format {record.get('/Version')}, from a newer vectortrap; upgrade")
    return str(record.get("/Role"))[1:]
