"""The tickets that have been saved for a job, and where they disagree with the command line."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import psparams
from psparams import Setup, TrapParams
from psparams.formats.writing import as_document
from psparams.layers import Layers
from psparams.reading import undoing_preset
from vectortrap.editor.ticket import Ticket, ticket_from, with_patch
from vectortrap.run.files import fitting, unused
from vectortrap.viewer.labels import LABEL_OF

_ENDING = re.compile(r"(-[0-9]+)?\.json$")
#: A report can be read as parameters too, but saving must not replace it.
_OF_A_REPORT = re.compile(rb'"params"\s*:')
_NAMES = LABEL_OF | {
    "TrapSetName": "Preset",
    "TrappingDetails": "The inks",
    "AddedPlates": "The added plates",
    "ColorPairs": "The edits of pairs and edges",
    "ObjectEdits": "The edits of objects",
    "Zones": "The zones",
}


def read_ticket(path: Path) -> Setup | None:
    """Give what a ticket states, or None if the file is no ticket."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    result = psparams.validate(data, path.name)
    return result.setup if result.valid and not _OF_A_REPORT.search(data) else None


def ticket_for(job: Path, given: str | None) -> tuple[Path, list[str]]:
    """Choose the ticket that is opened and saved: the `given` file if it is one of the job's own, or else the newest.

    Returns it with a notice for each newer file that had to be passed over.
    """
    tickets = sorted(_tickets_beside(job), key=os.path.getmtime, reverse=True)
    chosen = [path for path in tickets if given and os.path.realpath(given) == os.path.realpath(path)]
    notices: list[str] = []
    for path in chosen + tickets:
        if read_ticket(path):
            return path, notices
        notices.append(f"{path.name} cannot be read as a ticket, and is left as it is.")
    return unused(job.parent, job.name, ".json"), notices


def _tickets_beside(job: Path) -> Iterator[Path]:
    for path in job.parent.glob("*.json"):
        ending = _ENDING.search(path.name)
        if ending and path.name == fitting(job.name, ending[0]) and path.is_file():
            yield path


def over_command_line(saved: Setup, command_line: Setup) -> Setup:
    """A ticket that was written by hand may state only a few keys. The command line gives the others."""
    return Layers(Setup(command_line.params)).with_file(saved).setup()


def as_commanded(work: Ticket, command_line: Setup) -> Ticket:
    """Give the work with all that the command line states laid over it. What that does not mention stays."""
    stated = {key: value for key, value in command_line.params.stated_values().items() if value not in ([], {})}
    preset = work.setup.params.trap_set_name
    if stated.get("TrapSetName", preset) != preset:
        stated = undoing_preset(preset) | stated
    plates = {plate["Ink"]: plate for plate in work.document["AddedPlates"]}
    for plate in stated.get("AddedPlates", ()):
        plates[plate["Ink"]] = plates.get(plate["Ink"], {}) | plate
    document = as_document(replace(command_line, params=TrapParams()))
    stated |= {"AddedPlates": list(plates.values()), "TrappingDetails": document.get("TrappingDetails", {})}
    patched = with_patch(work, stated)
    if command_line.zones and not work.setup.zones:
        return ticket_from(patched.document | {"Zones": as_document(command_line)["Zones"]})
    return patched


def differences(work: Ticket, commanded: Ticket) -> list[str]:
    """Give a line for each key on which the two disagree."""
    own, other = work.document, commanded.document
    keys = sorted((key for key in own | other if own.get(key) != other.get(key)), key=lambda key: key != "TrapSetName")
    return [_difference(key, own.get(key), other.get(key)) for key in keys]


def _difference(key: str, own: Any, other: Any) -> str:
    name = _NAMES.get(key, key)
    if isinstance(own, list | dict) or isinstance(other, list | dict):
        return f"{name} differ."
    return f"{name}: {_in_words(key, own)} in your work, {_in_words(key, other)} on the command line."


def _in_words(key: str, value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "none", True: "on", False: "off"}[value]
    if isinstance(value, str):
        return value
    return f"{value:.4g} pt" if psparams.KEYS[key].kind == "length" else f"{value:.4g}"
