"""Switch layers off, in every version of the job."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.convert.wording import ARTWORK_CHANGED
from vectortrap.errors import OptionError
from vectortrap.ink.names import folded
from vectortrap.pdf.objects import entry, is_dictionary, listed
from vectortrap.read.layers import layer_name
from vectortrap.write.layer import configurations
from vectortrap.write.record import role_of


def hide_layers(pdf: pikepdf.Pdf, names: Sequence[str], required: Collection[str]) -> tuple[bool, list[str]]:
    """Returns whether any layer was found, and warnings. A name that is `required` must be that of a layer."""
    layers = [each for each in listed(entry(pdf.Root, "/OCProperties", "/OCGs")) if is_dictionary(each)]
    layers = [layer for layer in layers if not role_of(layer)]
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
        _switch_off(pdf, hidden)
    return bool(hidden), warnings


def _switch_off(pdf: pikepdf.Pdf, hidden: list[Any]) -> None:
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
