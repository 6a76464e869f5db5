"""What the shop's ink library and the file itself say of a job's inks.

The parameters overrule both, and both come before any guess from a name.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import field, replace
from fnmatch import fnmatchcase
from typing import TypeVar

from psparams import InkDetails, Setup
from vectortrap.ink.names import folded
from vectortrap.plain_data import plain_value

T = TypeVar("T")
IN_LIBRARY = "in the ink library"


@plain_value
class KnownInks:
    details: Mapping[str, InkDetails] = field(default_factory=dict)
    #: For each ink that has a type: who says so, in the words of the report.
    notes: Mapping[str, str] = field(default_factory=dict)
    order: tuple[str, ...] = ()
    #: The job's spots that are named or tagged as whites.
    whites: tuple[str, ...] = ()

    def with_types(self, types: Mapping[str, str], note: str) -> KnownInks:
        return self.with_details({ink: InkDetails(colorant_type=kind) for ink, kind in types.items()}, note)

    def with_details(self, details: Mapping[str, InkDetails], note: str) -> KnownInks:
        """Lay what another source says over this."""
        joined = Setup(inks=self.details).overridden_by(Setup(inks=details)).inks
        notes = {ink: note for ink, own in details.items() if own.colorant_type}
        return replace(self, details=joined, notes={**self.notes, **notes})

    def with_library(self, library: Setup, inks: Iterable[str]) -> KnownInks:
        """Lay over this what the library says of these inks."""
        known = self
        for ink in inks:
            for details in reversed(entries_for(ink, library.inks)):
                known = known.with_details({ink: details}, IN_LIBRARY)
        # A job that gives its own order knows better than the shop's habit.
        return replace(known, order=self.order or library.trapping_order)


NOTHING_KNOWN = KnownInks()


def entries_for(ink: str, library: Mapping[str, T]) -> list[T]:
    """Give a library's entries for an ink: that of its very name first, then those of patterns, as they stand."""
    name = folded(ink).casefold()
    keys = [(folded(key).casefold(), value) for key, value in library.items()]
    exact = [value for key, value in keys if key == name]
    # Only * and ? are wild, since inks have brackets in their names.
    return exact + [value for key, value in keys if key != name and fnmatchcase(name, key.replace("[", "[[]"))]
