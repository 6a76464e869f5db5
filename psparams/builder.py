"""Gathers a set-up call by call, as the PostScript operators do. Every format is read through it."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

from psparams.checks import PAGE_DEVICE_KEYS, Entry, checked_entries, entries_of, find_key, where_it_belongs
from psparams.diagnostics import Diagnostics, Position
from psparams.keys import DETAILS_KEYS, KEYS, NEWER_ENGINE, PREPARATION_KEYS, TrapParams, merged
from psparams.model import PathStep, Setup, Zone, with_details, with_preparation

#: Keys of ours that no page device has, so that one there is a mistake.
NOT_FOR_THE_DEVICE = (*KEYS, "TrappingOrder", "ColorantDetails", "NeutralDensity", "ColorantType")


class SetupBuilder:
    def __init__(self, log: Diagnostics) -> None:
        self.log = log
        self.setup = Setup()
        self.trapping = True
        self.anything_set = False
        #: Whether the file paints, which makes it a whole job.
        self.draws = False
        #: Whether it is a job ticket that says nothing about trapping.
        self.has_no_trapping = False
        #: Where each key was last given, for warnings about the set as a whole.
        self.positions: dict[str, Position | None] = {}

    def copy(self) -> SetupBuilder:
        twin = copy.copy(self)
        twin.positions = dict(self.positions)
        return twin

    def set_params(self, entries: Sequence[Entry]) -> bool:
        """Merge parameters in. A call with an error changes nothing and returns False."""
        self.anything_set = True
        errors_before = self.log.error_count
        checked = checked_entries(entries, KEYS, self.log)
        if self.log.error_count > errors_before:
            return False
        self.setup = replace(self.setup, params=merged(self.setup.params, checked))
        self.positions |= {key.name: entry.value_at for entry in entries if (key := find_key(entry.name, KEYS))}
        return True

    def set_page_device(self, entries: Sequence[Entry]) -> None:
        """Take our own keys of a page device dictionary; the others are the RIP's business."""
        for entry in entries:
            if entry.name in NOT_FOR_THE_DEVICE:
                self.log.warning(f"setpagedevice ignores {entry.name}", entry.name_at, where_it_belongs(entry.name))
            if entry.name not in PAGE_DEVICE_KEYS:
                continue
            self.anything_set = True
            details = entries_of(entry.value, entry.value_at)
            if entry.name == "Trapping" and isinstance(entry.value, bool):
                self.trapping = entry.value
                self.positions["Trapping"] = entry.value_at
            elif entry.name == "TrappingDetails" and details is not None:
                self.setup = with_details(self.setup, checked_entries(details, DETAILS_KEYS, self.log))
            elif entry.name == "Preparation" and details is not None:
                self.setup = with_preparation(self.setup, checked_entries(details, PREPARATION_KEYS, self.log))
            else:
                wanted = "true or false" if entry.name == "Trapping" else "a dictionary"
                self.log.error("typecheck", f"{entry.name} takes {wanted}", entry.value_at, f"give {wanted}")

    def set_any(self, entries: Sequence[Entry]) -> None:
        """Take a bare dictionary, which may mix parameters with the page device's keys."""
        self.set_page_device([entry for entry in entries if entry.name in PAGE_DEVICE_KEYS])
        self.set_params([entry for entry in entries if entry.name not in PAGE_DEVICE_KEYS])

    def add_zone(self, path: Sequence[PathStep] | None, pages: tuple[tuple[int, int], ...] | None = None) -> None:
        self.anything_set = True
        zone = Zone(self.setup.params, None if path is None else tuple(path), pages)
        self.setup = replace(self.setup, zones=(*self.setup.zones, zone))

    def add_zone_with(
        self,
        entries: Sequence[Entry],
        path: Sequence[PathStep] | None,
        pages: tuple[tuple[int, int], ...] | None,
        base: TrapParams | None = None,
    ) -> None:
        """A zone whose parameters are `entries` over `base`, or over the current ones, which stay as they are."""
        current = self.setup.params
        self.setup = replace(self.setup, params=base or current)
        self.set_params(entries)
        self.add_zone(path, pages)
        self.setup = replace(self.setup, params=current)

    def finished(self) -> Setup:
        setup = self.setup if self.trapping else self.setup.with_values({"Enabled": False})
        if (self.log.engine_version or NEWER_ENGINE) < NEWER_ENGINE and "BlackWidth" not in setup.params.stated:
            return replace(setup, params=replace(setup.params, black_width=1.0))
        return setup
