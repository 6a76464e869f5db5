"""A whole trapping set-up: parameters, ink details, zones, and what is done to the artwork first."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from psparams.checks import Entry, checked_entries
from psparams.diagnostics import Diagnostics, ParameterError
from psparams.keys import KEYS, PREPARATION_KEYS, TrapParams, merged

#: One step of a path in default page space: ("m", x, y), ("l", x, y), ("c", six numbers) or ("h",).
PathStep = tuple[Any, ...]


@dataclass(frozen=True)
class InkDetails:
    """What is stated about one ink. None leaves it to the engine."""

    neutral_density: float | None = None
    colorant_type: str | None = None
    #: The solid as C, M, Y and K, from 0 to 1.
    color: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Zone:
    """An area with its own parameters.

    No `path` means the whole page. `pages` holds inclusive ranges counted from 0, where -1 is the
    last page; None means every page.
    """

    params: TrapParams
    path: tuple[PathStep, ...] | None = None
    pages: tuple[tuple[int, int], ...] | None = None

    def covers_page(self, index: int, page_count: int) -> bool:
        if self.pages is None:
            return True
        ranges = (sorted(end + page_count if end < 0 else end for end in ends) for ends in self.pages)
        return any(first <= index <= last for first, last in ranges)


@dataclass(frozen=True)
class Preparation:
    """What is done to the artwork before it is trapped. Each attribute is one key of the Preparation dictionary."""

    convert_rgb: bool = False
    remove_transfer: bool = False
    flatten_annotations: bool = False
    overprint_finishing: bool = False
    hide_layers: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    to_process: tuple[str, ...] = ()
    clean_dots: bool = False
    prepare: bool = False

    def as_dict(self) -> dict[str, Any]:
        """The steps that are asked for, under their keys, as plain JSON types."""
        lists = {"hide_layers": list(self.hide_layers), "to_process": list(self.to_process)}
        plain = vars(self) | lists | {"aliases": dict(self.aliases)}
        return {key: value for key, value in zip(PREPARATION_KEYS, plain.values(), strict=True) if value}

    def joined(self, other: Preparation) -> Preparation:
        """The steps of both. Where they merge one ink differently, `other` wins."""
        return Preparation(
            self.convert_rgb or other.convert_rgb,
            self.remove_transfer or other.remove_transfer,
            self.flatten_annotations or other.flatten_annotations,
            self.overprint_finishing or other.overprint_finishing,
            tuple(dict.fromkeys((*self.hide_layers, *other.hide_layers))),
            {**self.aliases, **other.aliases},
            tuple(dict.fromkeys((*self.to_process, *other.to_process))),
            self.clean_dots or other.clean_dots,
            self.prepare or other.prepare,
        )


@dataclass(frozen=True)
class Setup:
    """Everything that a parameter file can say. With zones, the newest wins and nothing outside them is trapped."""

    params: TrapParams = field(default_factory=TrapParams)
    inks: Mapping[str, InkDetails] = field(default_factory=dict)
    trapping_order: tuple[str, ...] = ()
    zones: tuple[Zone, ...] = ()
    preparation: Preparation = field(default_factory=Preparation)

    def with_values(self, values: Mapping[str, Any]) -> Setup:
        """This set-up with `values`, by PostScript name, overriding it in every zone.

        Raises ParameterError for a wrong value or an unknown key.
        """
        log = Diagnostics()
        checked = checked_entries([Entry(*item) for item in values.items()], KEYS, log, unknown_is_error=True)
        if log.errors:
            raise ParameterError(log.errors)
        zones = tuple(replace(zone, params=merged(zone.params, checked)) for zone in self.zones)
        return replace(self, params=merged(self.params, checked), zones=zones)

    def overridden_by(self, other: Setup) -> Setup:
        """This set-up with whatever `other` states laid over it."""
        base = self.with_values(other.params.stated_values())
        inks = dict(self.inks)
        for name, details in other.inks.items():
            stated = {attribute: value for attribute, value in vars(details).items() if value is not None}
            inks[name] = replace(inks.get(name, InkDetails()), **stated)
        order, preparation = other.trapping_order or self.trapping_order, self.preparation.joined(other.preparation)
        return Setup(base.params, inks, order, other.zones or base.zones, preparation)


def with_preparation(setup: Setup, steps: Mapping[str, Any]) -> Setup:
    """`setup` with a validated Preparation dictionary laid over it."""
    attributes = dict(zip(PREPARATION_KEYS, vars(setup.preparation), strict=True))
    stated = replace(setup.preparation, **{attributes[key]: value for key, value in steps.items()})
    stated = replace(stated, hide_layers=tuple(stated.hide_layers), to_process=tuple(stated.to_process))
    return replace(setup, preparation=stated)


def with_details(setup: Setup, details: Mapping[str, Any]) -> Setup:
    """`setup` with a validated TrappingDetails dictionary laid over it."""
    inks = {
        name: InkDetails(entries.get("NeutralDensity"), entries.get("ColorantType"), entries.get("Color"))
        for name, entries in details.get("ColorantDetails", {}).items()
    }
    return setup.overridden_by(Setup(inks=inks, trapping_order=tuple(details.get("TrappingOrder", ()))))


def parameter_sets(setup: Setup) -> list[TrapParams]:
    """Its own, and each zone's."""
    return [setup.params, *(zone.params for zone in setup.zones)]
