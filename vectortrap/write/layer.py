"""The layers that our traps and added plates lie on."""

from __future__ import annotations

from itertools import product
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.ink.inks import Ink
from vectortrap.ink.names import WHITE, use_named
from vectortrap.pdf.objects import entry, is_dictionary, listed
from vectortrap.write.metadata.standards import Standards
from vectortrap.write.record import KEY, role_of, with_record

#: The group of processing steps for each use of an ink, and its type within the group if that has types.
_STEPS = {
    WHITE: ("/White",),
    "a varnish": ("/Varnish",),
    "Braille": ("/Braille",),
    "a foil": ("/Structural", "/FoilStamping"),
    "a cold foil": ("/Structural", "/ColdFoilStamping"),
    "an emboss": ("/Structural", "/Embossing"),
    "a deboss": ("/Structural", "/Debossing"),
    "glue": ("/Structural", "/Gluing"),
    "a die line": ("/Structural", "/Cutting"),
    "a crease": ("/Structural", "/Creasing"),
    "a perforation": ("/Structural", "/Perforating"),
}
_USUAL_USE = {"Underprint": WHITE, "Transparent": "a varnish"}


def _our_layers(pdf: pikepdf.Pdf) -> list[Any]:
    return [layer for layer in listed(entry(pdf.Root, "/OCProperties", "/OCGs")) if role_of(layer)]


def configurations(pdf: pikepdf.Pdf) -> list[Any]:
    properties = pdf.Root.OCProperties
    return list(filter(is_dictionary, [properties.get("/D"), *listed(properties.get("/Configs"))]))


def traps_layer(pdf: pikepdf.Pdf, version_before: str) -> Any:
    return _layer(pdf, "Traps", "Layer", version_before)


def added_plate_layer(pdf: pikepdf.Pdf, ink: Ink, version_before: str, standards: Standards) -> Any:
    """It prints, but is hidden on the screen, where without an overprint preview it would cover the artwork."""
    layer = _layer(pdf, f"{ink.name} (added)", "PlateLayer", version_before)
    if step := _processing_step(ink):
        layer.GTS_Metadata = step
    if "/Usage" not in layer:
        layer.Usage = Dictionary(View=Dictionary(ViewState=Name.OFF), Print=Dictionary(PrintState=Name.ON))
        events = (Name.View, Name.Print) if standards.allows_automatic_states else ()
        for configuration, event in product(configurations(pdf), events):
            usage = with_record(Dictionary(Event=event, Category=[event], OCGs=[layer]), "Usage")
            configuration.AS = Array([*listed(configuration.get("/AS")), usage])
    return layer


def _processing_step(ink: Ink) -> Any:
    """Give the tag of ISO 19593-1 for an added plate, or None if the standard has none for it."""
    use = use_named(ink.name) or _USUAL_USE.get(ink.type)
    group, *kind = _STEPS.get(use or "", ("",))
    types = {"GTS_ProcStepsType": Name(kind[0])} if kind else {}
    return Dictionary(GTS_ProcStepsGroup=Name(group), **types) if group else None


def _layer(pdf: pikepdf.Pdf, name: str, role: str, version_before: str) -> Any:
    """It is on in every configuration, and is made if it is not there."""
    if existing := [
        layer for layer in _our_layers(pdf) if role_of(layer) == role and (role == "Layer" or layer.Name == name)
    ]:
        return existing[0]
    layer = pdf.make_indirect(with_record(Dictionary(Type=Name.OCG, Name=name), role, PDFVersion=version_before))
    if not is_dictionary(entry(pdf.Root, "/OCProperties", "/D")):
        others = listed(entry(pdf.Root, "/OCProperties", "/OCGs"))
        pdf.Root.OCProperties = Dictionary(OCGs=others, D=Dictionary(Name="Default", Order=others))
    pdf.Root.OCProperties.OCGs = Array([*listed(pdf.Root.OCProperties.get("/OCGs")), layer])
    for configuration in configurations(pdf):
        for key in ("/Order", "/ON"):
            if key in configuration or (key == "/ON" and configuration.get("/BaseState") == "/OFF"):
                configuration[key] = Array([*listed(configuration.get(key)), layer])
    return layer


def remove_our_layers(pdf: pikepdf.Pdf) -> str | None:
    """Returns the PDF version that the file had before it got them."""
    ours = _our_layers(pdf)
    if not ours:
        return None
    for holder in (pdf.Root.OCProperties, *configurations(pdf)):
        for key in {"/OCGs", "/Order", "/ON", "/OFF", "/AS"} & holder.keys():
            before = listed(holder[key])
            holder[key] = Array([each for each in before if not role_of(each)])
            if key == "/AS" and before and not len(holder[key]):
                del holder[key]
    if not len(pdf.Root.OCProperties.OCGs):
        del pdf.Root["/OCProperties"]
    return str(ours[0][KEY].PDFVersion)
