"""Switch layers off, in every version of the job."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.convert.wording import ARTWORK_CHANGED
from vectortrap.errors import OptionError
from vectortrap.ink.names import folded, says_it_does_not_print
from vectortrap.pdf.objects import entry, is_dictionary, listed
from vectortrap.read.layers import Layers, layer_name
from vectortrap.write.layer import configurations
from vectortrap.write.record import role_of


def hide_layers(pdf: pikepdf.Pdf, names: Sequence[str], required: Collection[str]) -> tuple[list[str], list[str]]:
    """Returns the names that were found, and warnings. A name that is `required` must be that of a layer."""
    layers = _jobs_own_layers(pdf)
    hidden, warnings = [], []
    for name in names:
        if own := [layer for layer in layers if folded(layer_name(layer)) == folded(name)]:
            hidden += own
            warnings.append(f"{ARTWORK_CHANGED}: the layer {name} is switched off")
            continue
        others = ", ".join(dict.fromkeys(map(layer_name, layers)))
        fault = f"the job has no layer {name}; " + (f"its layers are {others}" if others else "it has no layers")
        if name in required:
            raise OptionError(f"--hide-layer: {fault}")
        warnings.append(f"nothing is hidden, since {fault}")
    if hidden:
        switch_off(pdf, hidden)
    return list(dict.fromkeys(map(layer_name, hidden))), warnings


def layers_against_printing(pdf: pikepdf.Pdf) -> list[str]:
    """Name the layers that print although their names say that they do not."""
    return list(filter(says_it_does_not_print, map(layer_name, layers_by_printing(pdf)[0])))


def layers_by_printing(pdf: pikepdf.Pdf) -> tuple[list[Any], list[Any]]:
    """Give the layers that are on in some version of the job, and those that are on in none."""
    always_off = frozenset.intersection(*(version.off for version in Layers(pdf.Root).versions if version.offered))
    layers = _jobs_own_layers(pdf)
    printing = [layer for layer in layers if layer.objgen not in always_off]
    return printing, [layer for layer in layers if layer.objgen in always_off]


def _jobs_own_layers(pdf: pikepdf.Pdf) -> list[Any]:
    layers = listed(entry(pdf.Root, "/OCProperties", "/OCGs"))
    return [layer for layer in layers if is_dictionary(layer) and not role_of(layer)]


def switch_off(pdf: pikepdf.Pdf, hidden: list[Any]) -> None:
    def without(others: Any) -> Array:
        gone = {layer.objgen for layer in hidden}
        return Array([each for each in listed(others) if not (is_dictionary(each) and each.objgen in gone)])

    if not is_dictionary(pdf.Root.OCProperties.get("/D")):
        pdf.Root.OCProperties.D = Dictionary()
    for configuration in configurations(pdf):
        configuration.OFF = Array([*without(configuration.get("/OFF")), *hidden])
        if "/ON" in configuration:
            configuration.ON = without(configuration.ON)
        if "/RBGroups" in configuration:
            configuration.RBGroups = Array(list(map(without, listed(configuration.RBGroups))))
    # Its own state for printing or viewing could switch a layer on again.
    for layer in hidden:
        for use in ("/Print", "/View"):
            if is_dictionary(entry(layer, "/Usage", use)):
                layer.Usage = Dictionary(layer.Usage)  # other layers may share it
                layer.Usage[use] = Dictionary({**dict(layer.Usage[use].items()), f"{use}State": Name.OFF})
