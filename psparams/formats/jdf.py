"""JDF and XJDF tickets."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from psparams.builder import SetupBuilder
from psparams.checks import Entries, Entry, checked_entries, find_key, where_it_belongs
from psparams.formats import xjdf
from psparams.formats.jdf_resources import Resources, Use
from psparams.formats.markup import Element, parse_xml
from psparams.formats.partitions import Keys, Parts, parts_of
from psparams.formats.zones import pages_of, path_of
from psparams.keys import (
    EDIT_KEYS,
    INK_KEYS,
    KEYS,
    OBJECT_KEYS,
    PAIR_KEYS,
    PLATE_KEYS,
    PREPARATION_KEYS,
    ZONE_INK_KEYS,
    Key,
    TrapParams,
)
from psparams.typed import Typed

NAMESPACE = "urn:vectortrap:jdf"
#: The prefix of our own attributes and elements, for the keys that JDF does not have.
PREFIX = "vt:"
FORMAT_VERSION = "1"
EVERY_PAGE = "0 ~ -1"
_RESOURCE_ATTRIBUTES = re.compile(
    "ID|Class|Status|DescriptiveName|Locked|Modify|PartUsage|PartIDKeys|ProductID|AgentName|AgentVersion|Author"
    "|NoOp|SpawnStatus|SpawnIDs|SettingsPolicy|rRefs|CommentURL|Colorant|vt:Complete|xmlns(:.*)?|xsi:.*"
)
#: JDF has no type for an underprint, so ours overrides its own.
_INK_ATTRIBUTES = {
    "NeutralDensity": "NeutralDensity",
    "ColorantType": "ColorantType",
    "ColorType": "ColorantType",
    f"{PREFIX}ColorantType": "ColorantType",
    f"{PREFIX}Color": "Color",
}
_CLEAR_TYPES = ("DieLine", "Primer")
_SWITCHES = {name: replace(KEYS["Enabled"], name=name) for name in ("Trapping", "NoOp", "DefaultTrapping")}


def read_jdf(text: str, builder: SetupBuilder) -> None:
    if root := parse_xml(text, builder.log):
        _use_our_prefix(root)
        _Ticket(xjdf.as_first_version(root) if root.name == "XJDF" else root, builder).read()


def _use_our_prefix(root: Element) -> None:
    """A program that passes a ticket on may give our namespace another prefix."""
    declared = (name for each in root.walk() for name, value in each.attributes.items() if value == NAMESPACE)
    if others := {name.removeprefix("xmlns:") for name in declared} - {PREFIX[:-1]}:
        pattern = re.compile(f"^({'|'.join(map(re.escape, others))}):")
        for element in root.walk():
            element.attributes = {pattern.sub(PREFIX, name): value for name, value in element.attributes.items()}


class _Ticket:
    def __init__(self, root: Element, builder: SetupBuilder) -> None:
        self.root, self.builder, self.log = root, builder, builder.log
        self.resources = Resources(root, self.log)
        self.children = self.resources.children

    def read(self) -> None:
        if self.root.attributes.get(f"{PREFIX}FormatVersion", FORMAT_VERSION) != FORMAT_VERSION:
            self.log.error("rangecheck", "this ticket is from a newer vectortrap", self.root.at, "upgrade")
            return
        self._set_details("ColorantDetails", self._inks(), self.root)
        if use := self.resources.details():
            self._details(use)
        else:
            fix = "export the ticket with its trapping settings"
            self.log.error("undefined", "the ticket has no TrappingDetails or TrappingParams", self.root.at, fix)
            self.builder.has_no_trapping = self.root.name == "JDF"

    def _set_details(self, name: str, value: object, source: Element) -> None:
        self.builder.set_page_device([Entry("TrappingDetails", Entries([Entry(name, value, source.at)]))])

    def _switches(self, element: Element) -> dict[str, bool]:
        entries = element.entries({name: name for name in _SWITCHES}, _SWITCHES, self.log)
        return checked_entries(entries, _SWITCHES, self.log)

    def _is_on(self, element: Element) -> bool:
        switches = self._switches(element)
        return switches.get("Trapping", True) and not switches.get("NoOp")

    def _details(self, use: Use) -> None:
        parts = self._parts(use.resource, use.parts)
        details = parts.usual
        specs = (spec for each in self.children(details, "TrappingOrder") for spec in each.children)
        order = [spec.attributes.get("Name", "") for spec in specs if spec.name == "SeparationSpec"]
        self._set_details("TrappingOrder", order, details)
        for steps in self.children(details, "Preparation"):
            self.builder.set_page_device([Entry("Preparation", self._preparation(steps), steps.at, steps.at)])
        entries, by_pages = self._params_in(details, use.parts)
        if not parts.by_pages:
            self.builder.set_page_device([Entry("Trapping", self._is_on(details), details.at, details.at)])
        elif not self._is_on(details):
            entries.append(Entry("Enabled", False))
        self.builder.set_params(entries)
        for pages, part in parts.by_pages:
            own, within = self._params_in(part, use.parts)
            by_pages += [(pages, [Entry("Enabled", True), *own, *[Entry("Enabled", False)] * (not self._is_on(part))])]
            by_pages += [each for each in within if self._is_on(part) and each not in by_pages]
        owners = [details, *(part for _, part in parts.by_pages)]
        regions = dict.fromkeys(region for each in owners for region in self.children(each, "TrapRegion"))
        if (regions and self._switches(details).get("DefaultTrapping")) or (by_pages and not regions):
            self.builder.add_zone(None)
        for pages, own in by_pages:
            self.builder.add_zone_with(own, None, pages_of(pages, details.at, self.log))
        for region in regions:
            self._region(self._parts(region, use.parts).usual, use.parts)

    def _parts(self, resource: Element, wanted: list[Keys]) -> Parts:
        """Of a resource that holds parameters in its children, and none of its own."""
        parts = parts_of(resource, wanted, self.log)
        for name in (name for each in resource.walk() if each.name == resource.name for name in each.attributes):
            if find_key(key := name.removeprefix(PREFIX), KEYS):
                self.log.warning(f"{resource.name} ignores {key}", resource.at, "it belongs in TrappingParams")
        if parts.by_ink or (parts.by_pages and resource.name == "TrapRegion"):
            self.log.error(
                "rangecheck", f"{resource.name} cannot be split in this way", resource.at, "split its TrappingParams"
            )
        return parts

    def _params_in(self, owner: Element, wanted: list[Keys]) -> tuple[list[Entry], list[tuple[str, list[Entry]]]]:
        """The usual parameters, and those of each range of pages that has its own."""
        usual: list[Entry] = []
        by_pages: list[tuple[str, list[Entry]]] = []
        for use in self.resources.uses(owner, "TrappingParams"):
            parts = parts_of(use.resource, use.parts or wanted, self.log)
            inks = [self._of_one_ink(ink, part, parts.usual) for ink, part in parts.by_ink]
            usual += self._params(replace(parts.usual, children=[*parts.usual.children, *inks]))
            by_pages += [(pages, self._params(part)) for pages, part in parts.by_pages]
        return usual, by_pages

    @staticmethod
    def _of_one_ink(ink: str, part: Element, usual: Element) -> Element:
        own = {name: value for name, value in part.attributes.items() if usual.attributes.get(name) != value}
        return Element("ColorantZoneDetails", own | {"Colorant": ink}, part.at)

    def _inks(self) -> Entries:
        inks = Entries()
        for resource in self.resources.colours():
            parts = parts_of(resource, [], self.log)
            for separation, colour in parts.by_ink or [("", parts.usual)]:
                stated = colour.attributes
                for name in filter(KEYS.__contains__, stated):
                    self.log.warning(f"Color ignores {name}", colour.place_of(name, self.log), where_it_belongs(name))
                entries = Entries(
                    replace(each, value="Transparent") if each.value in _CLEAR_TYPES else each
                    for each in colour.entries(_INK_ATTRIBUTES, INK_KEYS, self.log)
                )
                inks.append(
                    Entry(stated.get("ActualColorName") or separation or stated.get("Name", ""), entries, colour.at)
                )
        return inks

    def _names(self, element: Element) -> dict[str, str]:
        names = [name for name in element.attributes if not _RESOURCE_ATTRIBUTES.fullmatch(name)]
        if foreign := [name for name in names if ":" in name and not name.startswith(PREFIX)]:
            self.log.warning(
                f"vendor attributes are ignored: {', '.join(foreign)}", element.place_of(foreign[0], self.log)
            )
        # Ours come last, since they override: JDF's own ImageResolution is a whole number.
        names.sort(key=lambda name: name.startswith(PREFIX))
        return {name: name.removeprefix(PREFIX) for name in names if name not in foreign}

    def _params(self, element: Element) -> Entries:
        entries = element.entries(self._names(element), KEYS, self.log)
        if self._switches(element).get("NoOp"):
            entries.append(Entry("Enabled", False, element.at, element.at))
        if inks := self.children(element, "ColorantZoneDetails"):
            own = (
                Entry(ink.attributes.get("Colorant", ""), ink.entries(self._names(ink), ZONE_INK_KEYS, self.log))
                for ink in inks
            )
            entries.append(Entry("ColorantZoneDetails", Entries(own), inks[0].at, inks[0].at))
        if pairs := self.children(element, "InkPair"):
            entries.append(Entry("InkPairs", [self._pair(pair) for pair in pairs], pairs[0].at, pairs[0].at))
        if plates := self.children(element, "AddedPlate"):
            entries.append(Entry("AddedPlates", list(map(self._plate, plates)), plates[0].at, plates[0].at))
        for kind, keys in (("ColorPair", EDIT_KEYS), ("ObjectEdit", OBJECT_KEYS)):
            if edits := self.children(element, kind):
                entries.append(Entry(f"{kind}s", [self._edit(each, keys) for each in edits], edits[0].at, edits[0].at))
        return entries

    def _edit(self, element: Element, keys: Mapping[str, Key]) -> Entries:
        entries = element.entries(self._names(element), keys, self.log)
        for colour in element.children:
            tints = {ink.attributes.get("Name", ""): Typed(ink.attributes.get("Tint", "")) for ink in colour.children}
            entries.append(Entry(colour.name, tints, colour.at, colour.at))
        return entries

    def _plate(self, element: Element) -> Entries:
        entries = element.entries(self._names(element), PLATE_KEYS, self.log)
        for inks in self.children(element, "Except"):
            entries.append(Entry("Except", [spec.attributes.get("Name", "") for spec in inks.children], inks.at))
        return entries

    def _preparation(self, element: Element) -> Entries:
        layers, aliases, spots = (
            [each.attributes for each in self.children(element, name)] for name in ("HideLayer", "Alias", "ToProcess")
        )
        return Entries([
            *element.entries(self._names(element), PREPARATION_KEYS, self.log),
            Entry("HideLayers", [layer.get("Name", "") for layer in layers], element.at, element.at),
            Entry("Aliases", {alias.get("Name", ""): alias.get("Into") for alias in aliases}, element.at, element.at),
            Entry("ToProcess", [spot.get("Name", "") for spot in spots], element.at, element.at),
        ])  # fmt: skip

    def _pair(self, element: Element) -> Entries:
        inks = Entry("Inks", [spec.attributes.get("Name", "") for spec in element.children], element.at, element.at)
        return Entries([inks, *element.entries(self._names(element), PAIR_KEYS, self.log)])

    def _region(self, region: Element, wanted: list[Keys]) -> None:
        stated = region.attributes
        entries, by_pages = self._params_in(region, wanted)
        if by_pages:
            self.log.error("rangecheck", "a TrapRegion's parameters are split by page", region.at, "use its Pages")
        path = path_of(stated.get("TrapZone", stated.get("TrappingZone")), region.at, self.log)
        pages = pages_of(stated.get("Pages"), region.at, self.log)
        if stated.get("Pages") == EVERY_PAGE and f"{PREFIX}EveryPage" in stated:
            pages = None
        is_complete = any(f"{PREFIX}Complete" in each.attributes for each in self.children(region, "TrappingParams"))
        entries += [Entry("Enabled", False)] * (not self._is_on(region))
        self.builder.add_zone_with(entries, path, pages, TrapParams() if is_complete else None)
