"""Optional content: which layers print in which version of the job, and which are processing steps (ISO 19593-1).

A version is one way to set the layers: the default, another stored configuration such as a language, or another
choice among radio buttons.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import field
from typing import Any

import pikepdf

from vectortrap.ink.names import DIE_USES, says_it_does_not_print, use_named
from vectortrap.model.marks import Layer, Showing, Version
from vectortrap.model.steps import Step
from vectortrap.pdf.objects import RECORD_KEY, entry, is_dictionary, listed
from vectortrap.plain_data import plain_value
from vectortrap.rips.layers import misreadings

_MAX_DEPTH = 20


def _layers(obj: Any) -> frozenset[Layer]:
    return frozenset(layer.objgen for layer in listed(obj) if is_dictionary(layer))


class Layers:
    """`versions` starts with the one that prints by default."""

    def __init__(self, catalog: Any) -> None:
        properties = entry(catalog, "/OCProperties")
        self._all = {layer.objgen: layer for layer in listed(entry(properties, "/OCGs")) if is_dictionary(layer)}
        default = entry(properties, "/D")
        first = self._switched_off(default, frozenset())
        settings = [(default, first)]
        settings += [(other, self._switched_off(other, first)) for other in listed(entry(properties, "/Configs"))]
        for choices in map(_layers, listed(entry(default, "/RBGroups"))):
            settings += [(default, (first | choices) - {choice}) for choice in self._all if choice in choices]
        offered = dict.fromkeys(self._as_printed(*setting) for setting in settings)
        marked_off = self._with_print_state("/OFF")
        misread = dict.fromkeys(
            each for stated, off in settings for each in misreadings(off, self._as_printed(stated, off), marked_off)
        )
        self.versions = tuple(Version(off, off in offered) for off in offered | misread)
        self._showings: dict[Layer, Showing] = {}

    def _switched_off(self, configuration: Any, before: frozenset[Layer]) -> frozenset[Layer]:
        base = {"/OFF": frozenset(self._all), "/Unchanged": before}.get(str(entry(configuration, "/BaseState")), ())
        return frozenset(base) - _layers(entry(configuration, "/ON")) | _layers(entry(configuration, "/OFF"))

    def _with_print_state(self, state: str) -> frozenset[Layer]:
        states = {key: entry(layer, "/Usage", "/Print", "/PrintState") for key, layer in self._all.items()}
        return frozenset(key for key, stated in states.items() if stated == state)

    def _as_printed(self, configuration: Any, off: frozenset[Layer]) -> frozenset[Layer]:
        """A layer's PrintState counts only if the configuration's AS entry says so."""
        for usage in listed(entry(configuration, "/AS")):
            if entry(usage, "/Event") == "/Print" and pikepdf.Name.Print in listed(entry(usage, "/Category")):
                own = _layers(entry(usage, "/OCGs"))
                off = off - (own & self._with_print_state("/ON")) | (own & self._with_print_state("/OFF"))
        return off

    def version_names(self) -> list[str]:
        """Name each version that the file offers by the layers that it has on, and that some other has off."""
        offered = [version.off for version in self.versions if version.offered]
        switched = [key for key in self._all if 0 < sum(key in off for off in offered) < len(offered)]
        names = (", ".join(layer_name(self._all[key]) for key in switched if key not in off) for off in offered)
        return [name or "Common layers only" for name in names]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(filter(None, map(layer_name, self._all.values()))))

    def showing(self, obj: Any) -> Showing:
        """`obj` is a layer or a membership dictionary."""
        if not is_dictionary(obj):
            return Showing()
        if obj.objgen not in self._showings or not obj.is_indirect:
            numbers = frozenset(number for number, version in enumerate(self.versions) if not shows(obj, version.off))
            switches = 0 < len(numbers) < len(self.versions)
            self._showings[obj.objgen] = Showing(numbers, frozenset(_members(obj) if switches else ()))
        return self._showings[obj.objgen]

    def fixed(self, obj: Any) -> frozenset[Layer]:
        """Give the layers that switch `obj` and are alike in every version. Only an operator turns those on or off."""
        known = (layer for layer in _members(obj) if layer in self._all)
        return frozenset(layer for layer in known if len({layer in version.off for version in self.versions}) == 1)

    def prints(self, obj: Any) -> bool:
        """In any version."""
        return len(self.showing(obj).hidden_in) < len(self.versions)


def _members(obj: Any, depth: int = 0) -> Iterator[Layer]:
    if isinstance(obj, pikepdf.Array) and depth < _MAX_DEPTH:
        for item in obj:
            yield from _members(item, depth + 1)
    elif entry(obj, "/Type") == "/OCMD" and depth < _MAX_DEPTH:
        yield from _members(obj.get("/VE", obj.get("/OCGs")), depth + 1)
    elif is_dictionary(obj):
        yield obj.objgen


def shows(obj: Any, off: frozenset[Layer], depth: int = 0) -> bool:
    """`obj` is a layer, a membership dictionary or a visibility expression."""
    if isinstance(obj, pikepdf.Array) and len(obj) and depth < _MAX_DEPTH:
        states = [shows(item, off, depth + 1) for item in list(obj)[1:]]
        return not all(states) if obj[0] == "/Not" else any(states) if obj[0] == "/Or" else all(states)
    if not is_dictionary(obj) or depth >= _MAX_DEPTH:
        return True
    if obj.get("/Type") != "/OCMD":
        return obj.objgen not in off
    if "/VE" in obj:
        return shows(obj.VE, off, depth + 1)
    states = [layer not in off for layer in _layers(obj.get("/OCGs"))]
    policies = {"/AllOn": all(states), "/AnyOff": not all(states), "/AllOff": not any(states)}
    return not states or policies.get(str(obj.get("/P")), any(states))


def processing_step(obj: Any) -> Step | None:
    """The step that a layer belongs to. A plate that we have added is no such layer."""
    for layer in (obj, *listed(entry(obj, "/OCGs"))):
        group, kind = (entry(layer, "/GTS_Metadata", key) for key in ("/GTS_ProcStepsGroup", "/GTS_ProcStepsType"))
        if group is not None and entry(layer, RECORD_KEY) is None:
            return Step(str(group).lstrip("/"), str(kind or "").lstrip("/"))
    return None


def layer_name(layer: Any) -> str:
    name = entry(layer, "/Name")
    return str(name) if isinstance(name, pikepdf.String) else ""


def _deciding_names(obj: Any) -> list[str]:
    """The name of a layer, or those of the layers that each switch a membership dictionary off."""
    layers = [obj] if entry(obj, "/Type") != "/OCMD" else listed(obj.get("/OCGs"))
    return [layer_name(each) for each in layers if is_dictionary(each) and not shows(obj, frozenset([each.objgen]))]


@plain_value
class LayerUse:
    """What the layers in force say of the artwork on them."""

    step: Step | None = None
    #: The name of a layer that says that it does not print.
    misnamed: str | None = None
    #: The layers that no version switches.
    fixed: frozenset[Layer] = field(default=frozenset(), compare=False)
    #: The name of a layer that is named or tagged as a die line.
    die_layer: str | None = None

    def within(self, layer: Any, fixed: frozenset[Layer]) -> LayerUse:
        step, names = processing_step(layer), _deciding_names(layer)
        misnamed = next(filter(says_it_does_not_print, names), self.misnamed)
        is_structural = step is not None and step.group == "Structural"
        die_layers = (name for name in names if is_structural or use_named(name) in DIE_USES)
        return LayerUse(step or self.step, misnamed, self.fixed | fixed, next(die_layers, self.die_layer))


ARTWORK = LayerUse()
