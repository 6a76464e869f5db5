"""Drawings to PDF objects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Array, Dictionary, Name

from vectortrap.ink.inks import PROCESS, Spot
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.pdf.objects import exact, identity, inherited, is_dictionary, name_bytes, name_of, reachable
from vectortrap.write.drawing import LOOK_COLORANTS, Drawing, Inks, Picture, PlainSpace, Switch, Tiling
from vectortrap.write.metadata.standards import Standards

_PROCESS = tuple(ink.encode() for ink in PROCESS)
_OVERPRINT = {"OP": True, "op": True, "OPM": 1}
_KNOCK_OUT = {"OP": False, "op": False}
#: By the names that a drawing uses. Darken needs no overprint: an ink that it does not name is 0, and so stays.
_STATES: dict[str, dict[str, Any]] = {
    "Overprint": _OVERPRINT,
    "KnockOut": _KNOCK_OUT,
    "Darken": _KNOCK_OUT | {"BM": Name.Darken},
    "Lighten": _OVERPRINT | {"BM": Name.Lighten},
    "Multiply": _KNOCK_OUT | {"BM": Name.Multiply},
    "BlackPointON": {"UseBlackPtComp": Name.ON},
    "BlackPointOFF": {"UseBlackPtComp": Name.OFF},
}
#: sRGB, near enough.
_MONITOR = {
    "WhitePoint": [0.9505, 1, 1.089],
    "Gamma": [2.2] * 3,
    "Matrix": [0.4124, 0.2126, 0.0193, 0.3576, 0.7152, 0.1192, 0.1805, 0.0722, 0.9505],
}
#: From c m y k on the stack to (1 - c)(1 - k) and so on.
_CMYK_TO_RGB = " 1 exch sub" + " 4 -1 roll 1 exch sub 1 index mul exch" * 3 + " pop"


def _separations(resources: Any) -> Iterator[tuple[bytes, Any]]:
    for obj in reachable(resources):
        if isinstance(obj, Array) and len(obj) > 3 and obj[0] == Name.Separation and isinstance(obj[1], Name):
            yield name_bytes(obj[1]), obj


class FormMaker:
    """Shares colour spaces and repeats between the pages of a document."""

    def __init__(self, pdf: pikepdf.Pdf, standards: Standards) -> None:
        self.pdf, self.standards = pdf, standards
        self._spaces: dict[Inks, Any] = {}
        self._repeats: dict[Drawing, Any] = {}
        self._states: dict[str, Any] = {}
        self._spots: dict[bytes, Spot] = {}
        self._page: Any = None

    def page_form(self, drawing: Drawing, page: Any, spots: Iterable[Spot]) -> Any:
        self._page, self._spots = page, {spot.stored_name: spot for spot in spots}
        return self._form(drawing)

    def _form(self, drawing: Drawing) -> Any:
        objects = {f"/I{index}": self._image(picture) for index, picture in enumerate(drawing.pictures)}
        for index, repeat in enumerate(drawing.repeats):
            if repeat not in self._repeats:
                self._repeats[repeat] = self._form(repeat)
            objects[f"/S{index}"] = self._repeats[repeat]
        spaces = {f"/C{index}": self._space_of(inks) for index, inks in enumerate(drawing.spaces)}
        if drawing.patterns:
            spaces |= {f"{name}Pattern": Array([Name.Pattern, space]) for name, space in spaces.items()}
        resources = {
            "/Pattern": {f"/P{index}": self._pattern(each) for index, each in enumerate(drawing.patterns)},
            "/ExtGState": {f"/{name}": self._state(name) for name in drawing.states},
            "/Properties": {f"/L{index}": self._switch(switch) for index, switch in enumerate(drawing.switches)},
            "/ColorSpace": spaces,
            "/Font": {f"/F{index}": self._font(key) for index, key in enumerate(drawing.fonts)},
            "/XObject": objects,
        }
        return self._deflated(
            drawing.deflated,
            Subtype=Name.Form,
            BBox=[round(float(value), 3) for value in drawing.box],
            Resources=Dictionary({kind: Dictionary(named) for kind, named in resources.items() if named}),
        )

    def _state(self, name: str) -> Any:
        if name not in self._states:
            self._states[name] = self.pdf.make_indirect(Dictionary(Type=Name.ExtGState, **_STATES[name]))
        return self._states[name]

    def _switch(self, switch: Switch) -> Any:
        """AllOff with an array is the one way to say "not" that Ghostscript, MuPDF, Poppler and PDFium all follow."""
        layers = [self.pdf.get_object(layer) for layer in switch.layers]
        if switch.on:
            return layers[0]
        return self.pdf.make_indirect(Dictionary(Type=Name.OCMD, OCGs=layers, P=Name.AllOff))

    def _deflated(self, data: bytes, **entries: Any) -> Any:
        return self.pdf.make_stream(data, Type=Name.XObject, Filter=Name.FlateDecode, **entries)

    def _image(self, picture: Picture) -> Any:
        size = {"Width": picture.width, "Height": picture.height, "BitsPerComponent": 8}
        space = self._space_of(picture.inks)
        return self._deflated(picture.deflated, Subtype=Name.Image, ColorSpace=space, **size)

    def _pattern(self, pattern: Tiling) -> Any:
        lattice = pattern.lattice
        resources = {"/ColorSpace": {"/C": self._space_of(pattern.inks)}} if pattern.inks else {}
        return self.pdf.make_stream(
            pattern.deflated,
            Filter=Name.FlateDecode,
            PatternType=1,
            PaintType=1 if pattern.inks else 2,
            TilingType=lattice.tiling_type,
            Matrix=exact(lattice.matrix),
            BBox=exact(lattice.period),
            XStep=exact(lattice.steps)[0],
            YStep=exact(lattice.steps)[1],
            Resources=Dictionary(resources),
        )

    def _font(self, key: Any) -> Any:
        if isinstance(key, tuple):
            return self.pdf.get_object(key)
        return next(
            obj for obj in reachable(inherited(self._page, "/Resources")) if is_dictionary(obj) and identity(obj) == key
        )

    def _stated(self, space: StatedSpace) -> Any:
        """Make a colour space again as the artwork has it."""
        family = Name(f"/{space.family}")
        if space.profile:
            return Array([family, self.pdf.get_object(space.profile)])
        entries = {key: exact(values) for key, values in space.entries}
        if space.family == "CalGray" and "/Gamma" in entries:
            entries["/Gamma"] = entries["/Gamma"][0]
        return family if space.family == "DeviceRGB" else Array([family, Dictionary(entries)])

    def _space_of(self, inks: Inks | PlainSpace | StatedSpace) -> Any:
        if isinstance(inks, StatedSpace):
            return self._stated(inks)
        if isinstance(inks, PlainSpace):
            return self._separation(inks.inks[0]) if len(inks.inks) == 1 else Name.DeviceCMYK
        return self._space(inks)

    def _space(self, inks: Inks) -> Any:
        """The inks, then four `None` colorants.

        A RIP discards those four. A viewer that ignores overprint calls the tint transform, which returns
        them as CMYK: the look of the whole trap colour, not just of the inks that changed.
        """
        if inks not in self._spaces:
            names = [*map(name_of, inks), *[Name("/None")] * LOOK_COLORANTS]
            program, outputs = f"{len(names)} {LOOK_COLORANTS} roll{' pop' * len(inks)}", 4
            if not self.standards.allows_device_cmyk:
                program, outputs = program + _CMYK_TO_RGB, 3
            ranges = {"Domain": [0, 1] * len(names), "Range": [0, 1] * outputs}
            transform = self.pdf.make_stream(f"{{{program}}}".encode(), FunctionType=4, **ranges)
            space = Array([Name.DeviceN, names, self._alternate(), transform])
            if spots := [ink for ink in inks if ink not in _PROCESS]:
                colorants = Dictionary()
                for ink in spots:
                    colorants[name_of(ink)] = self._separation(ink)
                space.append(Dictionary(Colorants=colorants))
            self._spaces[inks] = self.pdf.make_indirect(space)
        return self._spaces[inks]

    def _alternate(self) -> Any:
        return Name.DeviceCMYK if self.standards.allows_device_cmyk else Array([Name.CalRGB, Dictionary(**_MONITOR)])

    @cached_property
    def _definitions(self) -> dict[bytes, Any]:
        """The first Separation of each ink, on whichever page. A second, different one would break PDF/A and X."""
        everything = Array([inherited(page.obj, "/Resources") for page in reversed(self.pdf.pages)])
        return dict(reversed(list(_separations(everything))))

    def _look_of(self, spot: Spot) -> tuple[float, ...]:
        return spot.look if self.standards.allows_device_cmyk else spot.screen_look or spot.look

    def _separation(self, ink: bytes) -> Any:
        """The document's own definition of an ink, or else one made from its look."""
        if ink not in self._definitions:
            look = [ink == other for other in _PROCESS] if ink in _PROCESS else self._look_of(self._spots[ink])
            ends = np.array([(0, 0, 0, 0), look], float)
            ends = ends if self.standards.allows_device_cmyk else (1 - ends[:, :3]) * (1 - ends[:, 3:])
            ramp = Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=ends[0].tolist(), C1=ends[1].tolist())
            self._definitions[ink] = Array([Name.Separation, name_of(ink), self._alternate(), ramp])
        return self._definitions[ink]
