"""Check dictionary entries against a table of keys, whichever format they were read from."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from psparams.diagnostics import Diagnostics, Position, closest
from psparams.keys import (
    CHOICE_ALIASES,
    DETAILS_KEYS,
    EDIT_KEYS,
    INK_KEYS,
    KEYS,
    OBJECT_KEYS,
    ONE_GRADIENT,
    PAIR_KEYS,
    PLATE_KEYS,
    PREPARATION_KEYS,
    VARYING_COLOURS,
    ZONE_INK_KEYS,
    Key,
)
from psparams.typed import Typed, points, simple_value

#: In points, either way.
MOST_CHOKE = 36
_TINT = Key("a tint", "number", "", default=0, maximum=1)
_POINT = r"(?:-?[0-9]{1,9}(?:\.[0-9]++)?\s++){2}"
_EDGE = re.compile(rf"\s*+(?:{_POINT}m\s++(?:{_POINT}l\s*+)++)++")
_BOX = re.compile(r"\s*+(?:-?[0-9]{1,9}(?:\.[0-9]++)?(?:\s++|$)){4}")
_A_MULTIPLE = "it is a multiple of TrapWidth, such as 2, not a length; MinimumBlackWidth takes a length"
_NOT_SPOTS = ("Cyan", "Magenta", "Yellow", "Black", "All", "None")
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+")
#: Where each key belongs, for one that is given somewhere else.
_HOMES = (
    (KEYS, "among the trap parameters, which PostScript gives to settrapparams"),
    (DETAILS_KEYS, "in TrappingDetails, which PostScript gives to setpagedevice"),
    (INK_KEYS, "under its ink's name in the ColorantDetails of TrappingDetails; or use --ink"),
    (PREPARATION_KEYS, "in Preparation, which PostScript gives to setpagedevice"),
    (PAIR_KEYS, "in one of the InkPairs"),
    (PLATE_KEYS, "in one of the AddedPlates"),
    (EDIT_KEYS, "in one of the ColorPairs"),
    (OBJECT_KEYS, "in one of the ObjectEdits"),
)
PAGE_DEVICE_KEYS = ("Trapping", "TrappingDetails", "Preparation")


@dataclass(frozen=True)
class Entry:
    """A key and its value. A nested dictionary is a Mapping or an `Entries`."""

    name: str
    value: Any
    name_at: Position | None = None
    value_at: Position | None = None


class Entries(list[Entry]):
    """A dictionary that remembers where its entries stand in the source."""


class Reported:
    """Stands for a value whose fault has been reported already."""


class _Wrong(Exception):
    def __init__(self, error: str, message: str, fix: str) -> None:
        self.error, self.message, self.fix = error, message, fix


def entries_of(value: Any, at: Position | None = None) -> Entries | None:
    if isinstance(value, Entries):
        return value
    if isinstance(value, Mapping):
        return Entries(Entry(str(name), item, at, at) for name, item in value.items())
    return None


def find_key(name: str, keys: Mapping[str, Key]) -> Key | None:
    return keys.get(name) or next((key for key in keys.values() if name in key.aliases), None)


def where_it_belongs(name: str) -> str | None:
    if name in PAGE_DEVICE_KEYS:
        return f"{name} belongs in the page device, which PostScript sets with setpagedevice"
    return next((f"{name} belongs {home}" for keys, home in _HOMES if find_key(name, keys)), None)


def checked_entries(
    entries: Iterable[Entry], keys: Mapping[str, Key], log: Diagnostics, unknown_is_error: bool = False
) -> dict[str, Any]:
    """The entries that are right, under their proper names. The others go to `log`."""
    checked = {}
    for entry in entries:
        key = find_key(entry.name, keys)
        if key is None:
            guess = closest(entry.name, keys)
            fix = f"did you mean {guess}?" if guess else f"remove it, or use one of {', '.join(keys)}"
            fix = where_it_belongs(entry.name) or fix
            if unknown_is_error:
                log.error("undefined", f"unknown key {entry.name}", entry.name_at, fix)
            else:
                log.warning(f"unknown key {entry.name} is ignored", entry.name_at, fix)
        elif isinstance(entry.value, Reported):
            log.error_count += 1
        else:
            try:
                checked[key.name] = _checked_value(key, entry, log)
            except _Wrong as wrong:
                log.error(wrong.error, wrong.message, entry.value_at, wrong.fix)
    return checked


def respelling(text: str) -> str | None:
    """How to write a number or boolean that was typed in another notation."""
    if _DECIMAL_COMMA.fullmatch(text):
        return f"{text} has a decimal comma; write {text.replace(',', '.')}"
    if (length := points(text)) is not None:
        return f"lengths are in points, with no unit; write {length:.4g}"
    if re.fullmatch(r"\d+(\.\d+)?%", text):
        return f"write a fraction: {float(text[:-1]) / 100:g}"
    if text.lower() in ("true", "false"):
        return f"write {text.lower()}, in lower case and with no quotes or slash"
    if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)", text):
        return f"write {text} as a number, not as text"
    return None


def _shown(value: Any) -> str:
    if isinstance(value, Entries | Mapping):
        return "a dictionary"
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    return "an array" if isinstance(value, list | tuple) else repr(value)[:60]


def _wrong_type(key: Key, value: Any) -> _Wrong:
    fix = respelling(value.strip()) if isinstance(value, str) else None
    if isinstance(value, str) and key.kind != "length" and points(value) is not None:
        fix = _A_MULTIPLE if key.name == "BlackWidth" else f"it is not a length; give {key.allowed}"
    wanted = "a number" if key.kind in ("number", "length") else key.allowed
    return _Wrong("typecheck", f"{key.name} takes {wanted}, not {_shown(value)}", fix or f"give {key.allowed}")


def _checked_value(key: Key, entry: Entry, log: Diagnostics) -> Any:
    value, is_array = entry.value, isinstance(entry.value, list | tuple) and not isinstance(entry.value, Entries)
    if isinstance(value, Typed):
        value = str(value) if key.kind == "label" else simple_value(key, value)
    if value is None and key.default is None and key.kind in ("number", "length", "label"):
        return None
    if key.kind in ("number", "length") and isinstance(value, int | float) and not isinstance(value, bool):
        return _number(key, value)
    if key.kind == "choice" and isinstance(value, str):
        return _choice(key, value)
    if (key.kind == "boolean" and isinstance(value, bool)) or (key.kind == "label" and isinstance(value, str)):
        return value
    if key.kind == "names" and is_array and all(isinstance(name, str) for name in value):
        return list(map(str, value))
    if key.kind == "cmyk" and (is_array or isinstance(value, str)):
        return _cmyk(key, list(map(Typed, value.split())) if isinstance(value, str) else value, log)
    if key.kind == "pairs" and is_array:
        return [_pair(_nested(key, item, entry.value_at), log) for item in value]
    if key.kind == "plates" and is_array:
        return _plates([checked_entries(_nested(key, item, entry.value_at), PLATE_KEYS, log) for item in value])
    if key.kind == "edits" and is_array:
        return [_edit(_nested(key, item, entry.value_at), log) for item in value]
    if key.kind == "objects" and is_array:
        return [_object_edit(_nested(key, item, entry.value_at), log) for item in value]
    if key.kind == "colour" and isinstance(value, str) and (value in VARYING_COLOURS or value.startswith(ONE_GRADIENT)):
        return value
    if key.kind == "colour":
        return {ink.name: _checked_value(_TINT, ink, log) for ink in _nested(key, value, entry.value_at)}
    if key.kind == "aliases":
        return _aliases(_nested(key, value, entry.value_at))
    if key.kind == "inks":
        table = INK_KEYS if key.name == "ColorantDetails" else ZONE_INK_KEYS
        return {
            ink.name: checked_entries(_nested(key, ink.value, ink.value_at), table, log)
            for ink in _nested(key, value, entry.value_at)
        }
    raise _wrong_type(key, value)


def _nested(key: Key, value: Any, at: Position | None) -> Entries:
    entries = entries_of(value, at)
    if entries is None:
        raise _wrong_type(key, value)
    return entries


def _number(key: Key, value: float) -> float:
    if abs(value) > 1e9 or math.isnan(value):
        raise _Wrong("rangecheck", f"{key.name} is not a usable number", f"give {key.allowed}")
    too_low = (value < 0 and not key.signed) or (key.positive and value == 0)
    if too_low or (key.maximum is not None and value > key.maximum):
        percent = key.maximum == 1 and 1 < value <= 100
        fix = f"it is a fraction, not a percentage: write {value / 100:g}" if percent else f"give {key.allowed}"
        raise _Wrong("rangecheck", f"{key.name} {value:g} is out of range ({key.allowed})", fix)
    return float(value)


def _choice(key: Key, value: str) -> str:
    name = CHOICE_ALIASES.get(value, value)
    if name in key.choices:
        return name
    guess = closest(value.lstrip("/"), key.choices)
    fix = f"did you mean /{guess}?" if guess else f"use one of {key.allowed}"
    raise _Wrong("rangecheck", f"{key.name} has no value /{value[:60]}", fix)


def _cmyk(key: Key, tints: Sequence[Any], log: Diagnostics) -> tuple[float, ...]:
    if len(tints) != 4:
        raise _Wrong("rangecheck", f"{key.name} takes four tints, not {len(tints)}", "write [0 0.5 1 0]")
    return tuple(_checked_value(_TINT, Entry(key.name, tint), log) for tint in tints)


def _pair(entries: Entries, log: Diagnostics) -> dict[str, Any]:
    pair = checked_entries(entries, PAIR_KEYS, log)
    inks = pair.get("Inks", [])
    if len(inks) != 2 or inks[0] == inks[1]:
        raise _Wrong("rangecheck", "an ink pair needs two different Inks", "write /Inks [/Yellow /Cyan]")
    if pair.get("Spread") not in (None, *inks):
        raise _Wrong(
            "rangecheck", f"Spread names {pair['Spread']}, which is not in the pair", f"use {inks[0]} or {inks[1]}"
        )
    return pair


def _edit(entries: Entries, log: Diagnostics) -> dict[str, Any]:
    edit = checked_entries(entries, EDIT_KEYS, log)
    if not {"First", "Second"} <= {entry.name for entry in entries}:
        raise _Wrong("rangecheck", "a colour pair needs its First and Second", "write /First << /Yellow 1 >>")
    page, edge = edit.get("Page"), edit.get("Edge")
    if (page is None) != (edge is None) or (page and page % 1) or (edge is not None and not _EDGE.fullmatch(edge)):
        raise _Wrong("rangecheck", "one edge needs a Page and an Edge", "write /Page 1 /Edge (50 10 m 50 90 l)")
    return edit


def _object_edit(entries: Entries, log: Diagnostics) -> dict[str, Any]:
    edit, example = checked_entries(entries, OBJECT_KEYS, log), "write /Page 1 /Box (10 10 50 30) /Treatment /Spread"
    if not {"Page", "Box", "Treatment"} <= {entry.name for entry in entries} or None in edit.values():
        raise _Wrong("rangecheck", "an object edit needs its Page, Box and Treatment", example)
    if edit.get("Page", 1) % 1 or not _BOX.fullmatch(edit.get("Box", "0 0 0 0")):
        raise _Wrong("rangecheck", "an object's Page is a whole number, and its Box is four numbers", example)
    return edit


def _plates(plates: list[dict[str, Any]]) -> list[dict[str, Any]]:
    inks = [(plate.get("Ink") or "").strip() for plate in plates]
    for ink, plate in zip(inks, plates, strict=True):
        if not ink or ink in _NOT_SPOTS or not ink.isprintable():
            raise _Wrong("rangecheck", "an added plate needs a spot Ink of its own", "write /Ink (White)")
        if inks.count(ink) > 1:
            raise _Wrong("rangecheck", f"the plate {ink} is added twice", "remove one")
        if abs(plate.get("Choke") or 0) > MOST_CHOKE:
            raise _Wrong("rangecheck", f"the Choke of {ink} is more than {MOST_CHOKE} pt", "give it in points")
    return plates


def _aliases(entries: Entries) -> dict[str, str]:
    for entry in entries:
        if not (isinstance(entry.value, str) and entry.value.strip()):
            fix = "give an ink's name, as in /Aliases << (PANTONE 485 CV) (PANTONE 485 C) >>"
            raise _Wrong("typecheck", f"{entry.name} cannot be merged into {_shown(entry.value)}", fix)
    return {entry.name: str(entry.value) for entry in entries}
