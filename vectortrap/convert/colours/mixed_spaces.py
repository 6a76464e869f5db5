"""DeviceN colour spaces for any set of inks. Under overprint, they name just the plates that a colour replaces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from pikepdf import Array, Dictionary, Name

from vectortrap.ink.definitions import colorants_of
from vectortrap.ink.inks import PROCESS, Spot
from vectortrap.pdf.objects import name_of
from vectortrap.read.library import Library


class MixedSpaces:
    def __init__(self, library: Library) -> None:
        self.library = library
        self._made: dict[tuple[str, ...], Any] = {}

    def of(self, inks: tuple[str, ...], spots: Mapping[str, Spot]) -> Any:
        if inks not in self._made:
            self._made[inks] = self.library.pdf.make_indirect(self._space([spots.get(ink, ink) for ink in inks]))
        return self._made[inks]

    def _space(self, inks: Sequence[Spot | str]) -> Any:
        names = [name_of(ink.encode() if isinstance(ink, str) else ink.stored_name) for ink in inks]
        looks = [[float(ink == each) for each in PROCESS] if isinstance(ink, str) else ink.look for ink in inks]
        ranges = {"Domain": [0, 1] * len(inks), "Range": [0, 1] * len(PROCESS)}
        transform = self.library.pdf.make_stream(_mixing(looks).encode(), FunctionType=4, **ranges)
        space = Array([Name.DeviceN, names, Name.DeviceCMYK, transform])
        colorants = Dictionary()
        for name, ink in zip(names, inks, strict=True):
            if isinstance(ink, Spot):
                colorants[name] = self._separation(ink)
        if len(colorants):
            space.append(Dictionary(Colorants=colorants))
        return space

    def _separation(self, spot: Spot) -> Any:
        first = self.library.definitions.first(spot.stored_name)
        if colorants_of(first) == [spot.stored_name] and first[0] == Name.Separation:
            return first
        ramp = Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=[0] * len(PROCESS), C1=list(spot.look))
        return Array([Name.Separation, name_of(spot.stored_name), Name.DeviceCMYK, ramp])


def _mixing(looks: Sequence[Sequence[float]]) -> str:
    """Write a calculator function from tints to the CMYK that they make, each ink as a filter on the others."""
    count, words = len(looks), []
    for plate in range(len(PROCESS)):
        words.append("1")
        for place, look in enumerate(looks):
            if look[plate]:
                words.append(f"{count - place + plate} index {look[plate]:.4f} mul 1 exch sub mul")
        words.append("1 exch sub")
    words.append(f"{count + len(PROCESS)} {len(PROCESS)} roll" + " pop" * count)
    return f"{{{' '.join(words)}}}"
