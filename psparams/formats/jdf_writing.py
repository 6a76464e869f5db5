"""A set-up as a JDF ticket."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from psparams.diagnostics import Diagnostic, ParameterError
from psparams.formats import jdf
from psparams.formats.values import given, written_values, zone_place
from psparams.formats.zones import number_text
from psparams.keys import KEYS, TrapParams
from psparams.model import Setup, parameter_sets

_JDF_EXTENSIONS = ("TrapWidthY", "ImageTrapWidth", "ImageTrapWidthY")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def _element(parent: Element, name: str, values: Mapping[str, Any]) -> Element:
    def text(value: Any) -> str:
        return (
            str(value).lower() if isinstance(value, bool) else value if isinstance(value, str) else number_text(value)
        )

    return SubElement(parent, name, {key: text(value) for key, value in values.items()})


def _attribute(name: str) -> str:
    is_ours = name == "TrapSetName" or (KEYS[name].extension and name not in _JDF_EXTENSIONS)
    return jdf.PREFIX * is_ours + name.replace("Imagemask", "ImageMask")


def _params(parent: Element, params: TrapParams, **more: str) -> None:
    values = written_values(params)
    inks, pairs = values.pop("ColorantZoneDetails", {}), values.pop("InkPairs", [])
    plates = values.pop("AddedPlates", [])
    edits = [("ColorPair", edit) for edit in values.pop("ColorPairs", [])]
    edits += [("ObjectEdit", edit) for edit in values.pop("ObjectEdits", [])]
    attributes = {_attribute(name): value for name, value in values.items()}
    if (resolution := values.get("ImageResolution")) and resolution % 1:
        attributes |= {"ImageResolution": math.ceil(resolution), f"{jdf.PREFIX}ImageResolution": resolution}
    element = _element(parent, "TrappingParams", attributes | more)
    for ink, own in inks.items():
        named = {jdf.PREFIX * (name == "TrapWidth") + name: value for name, value in own.items()}
        _element(element, "ColorantZoneDetails", {"Colorant": ink} | named)
    for pair in pairs:
        _list_inks(_element(element, f"{jdf.PREFIX}InkPair", given(pair | {"Inks": None})), pair["Inks"])
    for plate in plates:
        child = _element(element, f"{jdf.PREFIX}AddedPlate", given(plate | {"Except": None}))
        if "Except" in plate:
            _list_inks(SubElement(child, f"{jdf.PREFIX}Except"), plate["Except"])
    for kind, edit in edits:
        tinted = {side: colour for side, colour in edit.items() if isinstance(colour, Mapping)}
        child = _element(element, jdf.PREFIX + kind, given(edit | dict.fromkeys(tinted)))
        for side, tints in tinted.items():
            colour = SubElement(child, jdf.PREFIX + side)
            for ink, tint in tints.items():
                _element(colour, f"{jdf.PREFIX}Ink", {"Name": ink, "Tint": tint})


def _preparation(parent: Element, steps: dict[str, Any]) -> None:
    layers, aliases = steps.pop("HideLayers", []), steps.pop("Aliases", {})
    spots = steps.pop("ToProcess", [])
    element = _element(parent, f"{jdf.PREFIX}Preparation", steps)
    for layer in layers:
        _element(element, f"{jdf.PREFIX}HideLayer", {"Name": layer})
    for source, target in aliases.items():
        _element(element, f"{jdf.PREFIX}Alias", {"Name": source, "Into": target})
    for spot in spots:
        _element(element, f"{jdf.PREFIX}ToProcess", {"Name": spot})


def _list_inks(parent: Element, inks: Iterable[str]) -> None:
    for ink in inks:
        SubElement(parent, jdf.PREFIX * parent.tag.startswith(jdf.PREFIX) + "SeparationSpec", Name=ink)


def _ink_type(stated: str | None) -> dict[str, str | None]:
    return {f"{jdf.PREFIX}ColorantType" if stated == "Underprint" else "ColorType": stated}


def as_jdf(setup: Setup) -> str:
    root = Element("JDF", {"xmlns": "http://www.CIP4.org/JDFSchema_1_1", "xmlns:vt": jdf.NAMESPACE})
    root.attrib |= {"ID": "Trap", "Type": "Trapping", "Status": "Waiting", "Version": "1.4"}
    root.set(f"{jdf.PREFIX}FormatVersion", jdf.FORMAT_VERSION)
    pool, resource = SubElement(root, "ResourcePool"), {"Class": "Parameter", "Status": "Available"}
    switches = {"Trapping": True, "DefaultTrapping": not setup.zones}
    if not any(params.enabled for params in parameter_sets(setup)):
        switches["NoOp"] = True
    details = _element(pool, "TrappingDetails", {"ID": "Details"} | resource | switches)
    if setup.trapping_order:
        _list_inks(SubElement(details, "TrappingOrder"), setup.trapping_order)
    _params(details, setup.params)
    if steps := setup.preparation.as_dict():
        _preparation(details, steps)
    for zone in setup.zones:
        pages = {"Pages": jdf.EVERY_PAGE, f"{jdf.PREFIX}EveryPage": True} if zone.pages is None else {}
        region = _element(details, "TrapRegion", pages | zone_place(zone))
        _params(region, zone.params, **{f"{jdf.PREFIX}Complete": "true"})
    links = SubElement(root, "ResourceLinkPool")
    SubElement(links, "TrappingDetailsLink", rRef="Details", Usage="Input")
    if setup.inks:
        colours = _element(pool, "ColorPool", {"ID": "Inks"} | resource)
        for name, own in setup.inks.items():
            stated = {"Name": name, "NeutralDensity": own.neutral_density} | _ink_type(own.colorant_type)
            stated[f"{jdf.PREFIX}Color"] = " ".join(map(number_text, own.color or ())) or None
            _element(colours, "Color", given(stated))
        SubElement(_element(pool, "ColorantControl", {"ID": "Colorants"} | resource), "ColorPoolRef", rRef="Inks")
        SubElement(links, "ColorantControlLink", rRef="Colorants", Usage="Input")
    indent(root)
    if _NOT_IN_XML.search(text := tostring(root, encoding="unicode")):
        raise ParameterError([Diagnostic("error", "a name holds a control character, which XML cannot", "rangecheck")])
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'
