"""The editor's whole state is one JSON parameter file. These make a new one from the last."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import psparams
from psparams import Setup, TrapParams
from psparams.diagnostics import Diagnostic
from psparams.layers import Layers
from vectortrap.errors import OptionError
from vectortrap.rules.edits import Edit
from vectortrap.rules.page.object_edits import ObjectEdit
from vectortrap.viewer.labels import LABEL_OF

Json = dict[str, Any]
_OTHER_SIDE = {"First": "Second", "Second": "First"}
_WHICH = ("First", "Second", "Page", "Edge", "Stretch")


class WrongValue(OptionError):
    """A key cannot have that value. The field in which it was typed can say so in better words."""


@dataclass(frozen=True)
class Ticket:
    text: str
    #: Just as `trap --params` would read the text.
    setup: Setup
    warnings: tuple[str, ...]

    @property
    def document(self) -> dict[str, Any]:
        return dict(json.loads(self.text))


def ticket_of(setup: Setup) -> Ticket:
    text = psparams.dumps(setup, "json")
    result = _validated(text)
    return Ticket(text, Layers().with_file(result.setup).setup(), tuple(map(_in_plain_words, result.diagnostics)))


def _in_plain_words(warning: Diagnostic) -> str:
    """Its fix is left out, since that speaks of a file's syntax and units."""
    return re.sub(r"\b[A-Z]\w+", lambda key: f"“{LABEL_OF[key[0]]}”" if key[0] in LABEL_OF else key[0], warning.message)


def ticket_from(document: Any) -> Ticket:
    return ticket_of(_validated(json.dumps(document)).setup)


def _validated(text: str) -> psparams.Validation:
    result = psparams.validate(text, "ticket.json")
    if errors := [each for each in result.diagnostics if each.severity == "error"]:
        raise WrongValue(errors[0].message)
    return result


def split_edit(stated: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Part one of the ColorPairs into which edges it is for, and what it says of them."""
    which = {key: value for key, value in stated.items() if key in _WHICH}
    return which, {key: value for key, value in stated.items() if key not in which}


def edit_in(ticket: Ticket, which: Mapping[str, Any]) -> tuple[int | None, dict[str, Any]]:
    """The place in ColorPairs of the edit for these colours and this edge, and what it says of them in this order."""
    wanted = Edit(which)
    for place, stated in reversed(list(enumerate(ticket.setup.params.color_pairs))):
        edit, values = Edit(stated), split_edit(stated)[1]
        if (edit.page, stated.get("Edge")) != (wanted.page, which.get("Edge")):
            continue
        if edit.colours == wanted.colours:
            return place, values
        if edit.colours == wanted.colours[::-1]:
            return place, {key: _OTHER_SIDE.get(value, value) for key, value in values.items()}
    return None, {}


def with_edit(ticket: Ticket, which: Mapping[str, Any], values: Mapping[str, Any]) -> Ticket:
    """`values` take the place of what was said of that pair or edge. With none, it goes back to the rules."""
    which = ticket_from({"ColorPairs": [which]}).setup.params.color_pairs[0]
    document, (place, _) = ticket.document, edit_in(ticket, which)
    edit = [{**which, **values}] if values else []
    document["ColorPairs"][slice(len(document["ColorPairs"]), None) if place is None else slice(place, place + 1)] = (
        edit
    )
    return ticket_from(document)


def with_changes(ticket: Ticket, which: Mapping[str, Any], changes: Mapping[str, Any]) -> Ticket:
    """Change only some of what is said of a pair or an edge. A value of None goes back to the rules."""
    [checked] = ticket_from({"ColorPairs": [which]}).setup.params.color_pairs
    values = edit_in(ticket, checked)[1] | dict(changes)
    return with_edit(ticket, which, {key: value for key, value in values.items() if value is not None})


def with_patch(ticket: Ticket, patch: Mapping[str, Any]) -> Ticket:
    """Lay the values of a partial ticket over this one. Its steps of preparation join those that are there."""
    stated = _validated(json.dumps(patch)).setup
    # A zone keeps a value of its own, and follows the job in all others.
    document = ticket_of(ticket.setup.overridden_by(replace(stated, params=TrapParams()))).document
    return ticket_from(document | stated.params.stated_values())


def with_treatment(ticket: Ticket, objects: Sequence[Any], treatment: str | None) -> Ticket:
    """Say what is to be done with these objects. With None, they go back to the rules."""
    asked = [
        each | {"Treatment": "Spread" if treatment is None else treatment} if isinstance(each, dict) else each
        for each in objects
    ]
    new = ticket_from({"ObjectEdits": asked}).document["ObjectEdits"]
    replaced, document = {ObjectEdit(each).identity for each in new}, ticket.document
    kept = [each for each in document["ObjectEdits"] if ObjectEdit(each).identity not in replaced]
    return ticket_from(document | {"ObjectEdits": kept + new * bool(treatment)})
