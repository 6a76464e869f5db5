"""JSON and TOML: one object with the PostScript keys, and with any TrappingDetails, Zones and Preparation."""

from __future__ import annotations

import json
import re
import tomllib
from bisect import bisect
from typing import Any

from psparams.builder import SetupBuilder
from psparams.checks import Entries, Entry, where_it_belongs
from psparams.diagnostics import Position
from psparams.formats.writing import JSON_VERSION
from psparams.formats.zones import pages_of, path_of
from psparams.typed import Typed

MAX_DEPTH = 20
_KEY = re.compile(r'(?:"((?:[^"\\\n]|\\.)*+)"|\b(\w++))(\s*[:=]\s*)?')


def read_json(text: str, builder: SetupBuilder) -> None:
    def pairs(items: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(items)) < len(items):
            builder.log.warning("a key is given twice; the last value counts", fix="remove one")
        return found

    try:
        _read(json.loads(text, object_pairs_hook=pairs), text, builder)
    except json.JSONDecodeError as fault:
        comma = (
            re.search(r"\d,\s*$", text[max(0, fault.pos - 20) : fault.pos])
            and text[fault.pos : fault.pos + 1].isdigit()
        )
        fix = (
            "that is a decimal comma; write a point"
            if comma
            else "JSON has straight double quotes, no comments and no last comma"
        )
        builder.log.error("syntaxerror", f"this is not valid JSON: {fault.msg}", (fault.lineno, fault.colno), fix)
    except (RecursionError, ValueError):
        builder.log.error("limitcheck", f"nested more than {MAX_DEPTH} deep, or a number is too long", (1, 1))


def read_toml(text: str, builder: SetupBuilder) -> None:
    try:
        _read(tomllib.loads(text), text, builder)
    except (RecursionError, ValueError) as fault:
        place = re.search(r"line (\d+), column (\d+)", str(fault))
        at = (int(place[1]), int(place[2])) if place else None
        builder.log.error("syntaxerror", f"this is not valid TOML: {fault}", at, "correct it here")


def _located(document: Any, text: str) -> Any:
    """The same values, as entries that know where their keys stand."""
    line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
    places: dict[str, list[tuple[int, int]]] = {}
    for found in _KEY.finditer(text):
        if found[3]:
            places.setdefault(found[1] or found[2], []).append(found.span())
    for spans in places.values():
        spans.reverse()

    def position(offset: int) -> Position:
        line = bisect(line_starts, offset)
        return line, offset - line_starts[line - 1] + 1

    def convert(value: Any, depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise RecursionError
        if isinstance(value, dict):
            entries = Entries()
            for name, item in value.items():
                at = list(map(position, places[name].pop())) if places.get(name) else [None, None]
                entries.append(Entry(name, convert(item, depth + 1), *at))
            return entries
        if isinstance(value, list):
            return [convert(item, depth + 1) for item in value]
        return Typed(value) if isinstance(value, str) else value

    return convert(document, 0)


def _read(document: Any, text: str, builder: SetupBuilder) -> None:
    log, entries = builder.log, _located(document, text)
    if not isinstance(entries, Entries):
        log.error("typecheck", "the parameters are not an object", (1, 1), 'write {"TrapWidth": 0.25}')
        return
    # What `validate --json` prints can be read back.
    if inner := next((each.value for each in entries if each.name == "params" and type(each.value) is Entries), None):
        for stray in (each for each in entries if where_it_belongs(each.name)):
            log.warning(f"{stray.name} is ignored, since it stands outside params", stray.name_at, "move it inside")
        entries = inner
    own = {entry.name: entry for entry in entries if entry.name in ("FormatVersion", "Zones")}
    if "FormatVersion" in own and own["FormatVersion"].value != JSON_VERSION:
        log.error(
            "rangecheck",
            f"FormatVersion is not the number {JSON_VERSION}",
            own["FormatVersion"].value_at,
            "correct it, or upgrade vectortrap",
        )
        return
    builder.set_any([entry for entry in entries if entry.name not in own])
    zones = own.get("Zones", Entry("Zones", []))
    if type(zones.value) is not list or not all(isinstance(zone, Entries) for zone in zones.value):
        log.error(
            "typecheck", "Zones takes an array of objects", zones.value_at, 'write [{"TrapZone": "0 0 100 50 re"}]'
        )
        return
    for zone in zones.value:
        _read_zone(zone, builder)


def _read_zone(zone: Entries, builder: SetupBuilder) -> None:
    own = {
        name: next((each for each in zone if each.name == name), Entry(name, None)) for name in ("TrapZone", "Pages")
    }
    path = path_of(own["TrapZone"].value, own["TrapZone"].value_at, builder.log)
    pages = pages_of(own["Pages"].value, own["Pages"].value_at, builder.log)
    builder.add_zone_with([entry for entry in zone if entry.name not in own], path, pages)
