"""A set-up as PostScript, JSON or JDF. Reading any of them back gives the same set-up."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import Any

from psparams.formats.values import given, written_values, zone_place
from psparams.model import InkDetails, Setup

FORMATS = ("ps", "json", "jdf")
_PATH_OPERATORS = {"m": "moveto", "l": "lineto", "c": "curveto", "h": "closepath"}
JSON_VERSION = 1


def dumps(setup: Setup, to: str = "ps") -> str:
    """`to` is ps, json or jdf."""
    if to not in FORMATS:
        raise ValueError(f"the format is one of {', '.join(FORMATS)}, not {to}")
    if to == "jdf":
        from psparams.formats.jdf_writing import as_jdf

        return as_jdf(setup)
    return _json(setup) if to == "json" else _postscript(setup)


def ink_entries(ink: InkDetails) -> dict[str, Any]:
    """What is stated of an ink, under its keys, as plain JSON types."""
    color = ink.color and list(ink.color)
    return given({"NeutralDensity": ink.neutral_density, "ColorantType": ink.colorant_type, "Color": color})


def _details(setup: Setup) -> dict[str, Any]:
    inks = {name: ink_entries(ink) for name, ink in setup.inks.items()}
    return given({"TrappingOrder": list(setup.trapping_order) or None, "ColorantDetails": inks or None})


def as_document(setup: Setup) -> dict[str, Any]:
    """Every effective value under its PostScript name, as plain JSON types."""
    base = setup.params.as_dict()
    zones = [
        zone_place(zone) | {name: value for name, value in zone.params.as_dict().items() if value != base[name]}
        for zone in setup.zones
    ]
    parts = {"TrappingDetails": _details(setup), "Zones": zones, "Preparation": setup.preparation.as_dict()}
    return base | {name: part for name, part in parts.items() if part}


def _json(setup: Setup) -> str:
    return json.dumps({"FormatVersion": JSON_VERSION} | as_document(setup), indent=2) + "\n"


def postscript_string(text: str) -> str:
    """In plain ASCII, with nothing that could end the string."""
    escaped = (
        chr(byte) if 32 <= byte < 127 and byte not in b"()\\" else f"\\{byte:03o}"
        for byte in text.encode(errors="replace")
    )
    return f"({''.join(escaped)})"


def _name(text: str) -> str:
    return f"/{text}" if re.fullmatch(r"[A-Za-z0-9_.-]+", text) else f"{postscript_string(text)} cvn"


def _object(value: Any, key: str = "") -> str:
    if isinstance(value, Mapping):
        return " ".join(["<<", *(f"{_name(name)} {_object(item, name)}" for name, item in value.items()), ">>"])
    if isinstance(value, list | tuple):
        return f"[{' '.join(map(_object, value))}]"
    if isinstance(value, str):
        return postscript_string(value) if key in ("TrapSetName", "Edge", "Box") else _name(value)
    return json.dumps(value).removesuffix(".0")


def _call(values: Mapping[str, Any]) -> list[str]:
    return ["<<", *(f"  /{name} {_object(value, name)}" for name, value in values.items()), ">> settrapparams"]


def _postscript(setup: Setup) -> str:
    device = {"Trapping": True, "TrappingDetails": {"Type": 1001} | _details(setup)}
    device |= given({"Preparation": setup.preparation.as_dict() or None})
    lines = ["%!PS", "% vectortrap parameters, format 1", f"{_object(device)} setpagedevice"]
    lines.append("/Trapping /ProcSet findresource begin")
    current = None
    for zone in setup.zones:
        lines += _call(written_values(zone.params, current))
        if zone.pages is not None:
            lines.append(f"/settrapzonepages where {{ pop {_object(zone.pages)} settrapzonepages }} if")
        steps = (" ".join([*map(_object, step[1:]), _PATH_OPERATORS[step[0]]]) for step in zone.path or ())
        lines += ["clippath"] if zone.path is None else ["newpath", *steps]
        lines.append("settrapzone")
        current = zone.params
    return "\n".join([*lines, *_call(written_values(setup.params, current)), "end", ""])
