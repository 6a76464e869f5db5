"""Write a job's inks into the shop's ink library. All else in that file stays, and so do the comments of TOML."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

from psparams import InkDetails, Setup
from psparams.formats.writing import ink_entries
from psparams.text import decode_file
from vectortrap.errors import OptionError
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.known import entries_for
from vectortrap.ink.names import by_ink, folded
from vectortrap.options import option_file
from vectortrap.run.files import whole_output


def save_inks(
    path: Path, shops: Setup, inks: Sequence[Mapping[str, Any]], setup: Setup, aliases: Mapping[str, str]
) -> list[str]:
    """`shops` is the library as it was read, and `inks` are as `inks --json` lists them. Returns the names saved."""
    if (suffix := path.suffix.lower()) not in (".toml", ".json"):
        raise OptionError(f"--save writes TOML or JSON, so the library needs such a name, and not {path.name}")
    details = {ink["name"]: entries for ink in inks if (entries := _to_save(ink, shops, setup))}
    text = decode_file(option_file(path, "ink library")) if path.exists() else ""
    try:
        document: Any = tomlkit.parse(text) if suffix == ".toml" else json.loads(text or "{}")
    except ValueError:
        raise OptionError(f"{path} is not {suffix[1:].upper()}, as its name says") from None
    for ink, entries in details.items():
        stored = _table(document, "TrappingDetails", "ColorantDetails")
        _table(stored, _key_for(ink, stored)).update(entries)
    for ink, into in aliases.items():
        stored = _table(document, "Preparation", "Aliases")
        stored[_key_for(ink, stored)] = into
    text = tomlkit.dumps(document) if suffix == ".toml" else json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    if details or aliases:
        with whole_output(path) as file:
            file.write(text.encode())
    return [*details, *aliases]


def _to_save(ink: Mapping[str, Any], shops: Setup, setup: Setup) -> dict[str, Any]:
    stated = ink_entries(by_ink(setup.inks, ink["name"]) or InkDetails())
    if ink["name"] in PROCESS or entries_for(ink["name"], shops.inks):
        return stated
    # To save a guess that is in doubt would silence the doubt, and the density follows from the colour.
    return ink_entries(InkDetails(None, None if ink["doubts"] else ink["type"], tuple(ink["color"]))) | stated


def _table(document: Any, *keys: str) -> Any:
    for key in keys:
        if key not in document:
            document[key] = {}
        document = document[key]
    return document


def _key_for(ink: str, table: Mapping[str, Any]) -> str:
    return next((key for key in table if folded(key).casefold() == folded(ink).casefold()), ink)
