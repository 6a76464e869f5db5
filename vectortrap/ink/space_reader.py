"""The colour spaces of a document, read from its objects."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import count
from typing import Any

import numpy as np
import pikepdf

from psparams.text import decode_name
from vectortrap.errors import contained
from vectortrap.ink import cie, rgb
from vectortrap.ink.definitions import Definitions, colorants_of
from vectortrap.ink.functions import Function, read_function
from vectortrap.ink.inks import ALL, PROCESS, PROCESS_DENSITY, Spot, tint_density
from vectortrap.ink.spaces import (
    CMYK,
    DEFAULT_KEYS,
    DEVICE_NAMES,
    GRAY,
    NO_DEFAULTS,
    PATTERN,
    Defaults,
    Space,
    clipped,
)
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.limits import Limits
from vectortrap.pdf.objects import entry, identity, listed, name_bytes, name_text, numbers, stream_bytes, table_bytes

_MAX_DEPTH = 8
_DARKEST_LUMINANCE = 0.015
#: Two definitions of an ink are the same if no process tint of their solids differs by more.
_SAME_LOOK = 0.03
_CIE_KEYS = ("/WhitePoint", "/BlackPoint", "/Gamma", "/Matrix", "/Range")
_ABBREVIATIONS = {"G": "DeviceGray", "RGB": "DeviceRGB", "CMYK": "DeviceCMYK", "I": "Indexed"}


def _separated_space(
    family: str, components: int, to_srgb: Function, separated: Callable[[np.ndarray, rgb.Intent], np.ndarray]
) -> Space:
    def tints(values: np.ndarray) -> np.ndarray:
        return separated(values, rgb.DEFAULT_INTENT)

    return Space(family, components, PROCESS, tints, (0,) * components, to_srgb=to_srgb, separated=separated)


def _as_stated(space: Space, family: str, detail: Any = None) -> Space:
    """Note how the file states a space that needs separating. `detail` is its profile or its dictionary."""
    ranges = space.ranges or (0, 1) * space.components
    if family == "ICCBased":
        stated = StatedSpace(family, ranges, profile=detail.objgen)
    else:
        entries = ((key, tuple(numbers(detail[key]))) for key in _CIE_KEYS if entry(detail, key) is not None)
        stated = StatedSpace(family, ranges, entries=tuple(entries))
    return replace(space, stated=stated, own_values=stated.scaled)


class Spaces:
    """Reads a document's colour spaces, and learns its spot inks on the way."""

    def __init__(self, separator: rgb.Separator, limits: Limits, definitions: Definitions | None = None) -> None:
        self.separator, self.limits, self.definitions = separator, limits, definitions
        #: The spots that are defined here in another way than where the document first does.
        self.redefined: set[str] = set()
        self.spots: dict[str, Spot] = {ALL: Spot((1, 1, 1, 1), sum(PROCESS_DENSITY), ALL.encode())}
        self.rgb = _as_stated(self._rgb_space("DeviceRGB", None), "DeviceRGB")
        self._known: dict[Any, Space] = {}
        self._ink_names: dict[bytes, str] = {}

    def defaults(self, resources: Any, outer: Defaults = NO_DEFAULTS) -> Defaults:
        """Those that `resources` states, over those of the content that it is placed in."""
        stated = {components: entry(resources, "/ColorSpace", key) for components, key in DEFAULT_KEYS.items()}
        own = {components: self.read(obj, resources) for components, obj in stated.items() if obj is not None}
        usable = {components: space for components, space in own.items() if space.components == components}
        return Defaults(tuple(sorted((dict(outer.spaces) | usable).items()))) if usable else outer

    def device(self, components: int, defaults: Defaults = NO_DEFAULTS) -> Space:
        return dict(defaults.spaces).get(components) or {1: GRAY, 3: self.rgb, 4: CMYK}[components]

    def read(self, obj: Any, resources: Any = None, defaults: Defaults = NO_DEFAULTS, depth: int = 0) -> Space:
        if depth > _MAX_DEPTH:
            raise ValueError("a colour space contains itself")
        inner = partial(self.read, resources=resources, depth=depth + 1)
        if isinstance(obj, pikepdf.Array) and len(obj) > 1:
            family = _ABBREVIATIONS.get(name_text(obj[0]), name_text(obj[0]))
            defaults = defaults if family in ("Indexed", "Pattern") else NO_DEFAULTS
            if (key := (identity(obj), defaults)) not in self._known:
                self._known[key] = self._read_array(family, obj, partial(inner, defaults=defaults))
            return self._known[key]
        name = listed(obj)[0]
        family, named = _ABBREVIATIONS.get(name_text(name), name_text(name)), entry(resources, "/ColorSpace", name)
        if named is None or family == name_text(name):
            if family == "Pattern":
                return PATTERN
            for components, device_name in DEVICE_NAMES.items():
                if family == device_name:
                    return self.device(components, defaults)
        if named is None:
            raise ValueError(f"the colour space {family} is not defined")
        return inner(named, defaults=defaults)

    def _read_array(self, family: str, obj: Any, read: Callable[[Any], Space]) -> Space:
        if family in ("Separation", "DeviceN"):
            return self._named(family, obj, read)
        if family == "Indexed":
            return self._indexed(obj, read(obj[1]))
        if family == "Pattern":
            return replace(PATTERN, base=read(obj[1]))
        if family in ("CalGray", "CalRGB"):
            return _as_stated(self._calibrated(family, obj[1]), family, obj[1])
        if family == "CalCMYK":
            return CMYK
        profile = stream_bytes(obj[1], self.limits) if family == "ICCBased" else b""
        if family == "Lab" or profile[16:20] == b"Lab ":
            ranges = numbers(obj[1].get("/Range", [-100, 100, -100, 100]))[-4:]
            lab = replace(self._lab_space("Lab", 3, lambda lab: lab), ranges=(0, 100, *ranges))
            return _as_stated(lab, family, obj[1])
        if family != "ICCBased" or int(obj[1].N) not in DEVICE_NAMES:
            raise ValueError(f"the colour space {family} is unknown")
        if int(obj[1].N) == 3:
            return _as_stated(self._rgb_space(family, profile), family, obj[1])
        return replace(self.device(int(obj[1].N)), family=family, tag=profile, source=obj)

    def _rgb_space(self, family: str, profile: bytes | None) -> Space:
        def separated(values: np.ndarray, intent: rgb.Intent) -> np.ndarray:
            return self.separator.separate(values, profile, intent)

        return _separated_space(family, 3, lambda values: self.separator.as_srgb(clipped(values), profile), separated)

    def _lab_space(self, family: str, components: int, to_lab: Function) -> Space:
        def separated(values: np.ndarray, intent: rgb.Intent) -> np.ndarray:
            return self.separator.separate_lab(to_lab(values), intent)

        return _separated_space(family, components, lambda values: cie.lab_to_srgb(to_lab(values)), separated)

    def _calibrated(self, family: str, stated: Any) -> Space:
        white = numbers(stated.get("/WhitePoint")) or [1.0, 1.0, 1.0]
        matrix = white if family == "CalGray" else numbers(stated.get("/Matrix")) or np.eye(3).ravel().tolist()
        gamma = numbers(stated.get("/Gamma")) or [1.0]
        if len(white) != 3 or min(white) <= 0 or min(gamma) <= 0:
            raise ValueError(f"a {family} colour space has a wrong WhitePoint or Gamma")
        to_lab = partial(cie.calibrated_to_lab, gamma=gamma, matrix=matrix, white=white)
        return self._lab_space(family, len(matrix) // 3, to_lab)

    def _indexed(self, obj: Any, base: Space) -> Space:
        entries = min(256, int(obj[2]) + 1)
        data = table_bytes(obj[3], self.limits)
        size = entries * base.components
        palette = np.frombuffer(data.ljust(size, b"\0"), np.uint8, size).reshape(entries, -1) / 255
        if base.ranges:
            low, high = np.reshape(base.ranges, (-1, 2)).T
            palette = low + palette * (high - low)

        def looked_up(function: Function) -> Function:
            table = function(palette)
            return lambda indices: table[np.clip(np.rint(indices[:, 0]).astype(int), 0, entries - 1)]

        space = Space(
            "Indexed", 1, base.inks, looked_up(base.tints), (0,), base=base, palette=looked_up(lambda rows: rows)
        )
        if base.to_srgb is None:
            look = base.look
            return replace(space, look=look and (lambda indices: looked_up(look)(indices)))

        def separated(indices: np.ndarray, intent: rgb.Intent) -> np.ndarray:
            return looked_up(base.under(intent))(indices)

        space = replace(space, stated=base.stated, own_values=base.own_values and looked_up(base.own_values))
        return replace(space, to_srgb=looked_up(base.to_srgb), separated=separated)

    def _ink_name(self, stored: bytes) -> str:
        """A RIP tells inks apart by their bytes, so one name in two encodings is two plates."""
        if stored not in self._ink_names:
            text, taken = decode_name(stored), set(self._ink_names.values())
            names = (text if number == 1 else f"{text} ({number})" for number in count(1))
            self._ink_names[stored] = next(name for name in names if name not in taken)
        return self._ink_names[stored]

    def _named(self, family: str, obj: Any, read: Callable[[Any], Space]) -> Space:
        stored = [name_bytes(name) for name in listed(obj[1])]
        names, attributes = list(map(self._ink_name, stored)), obj[4] if len(obj) > 4 else None
        process_names = [name_text(name) for name in listed(entry(attributes, "/Process", "/Components"))]
        if len(process_names) == 4:
            names = [PROCESS[process_names.index(name)] if name in process_names else name for name in names]
        elif len(process_names) == 3 and set(process_names) & set(names):
            raise ValueError("a DeviceN colour space mixes its inks with RGB")
        columns = [column for column, name in enumerate(names) if name != "None"]
        for column in columns:
            if names[column] not in (*PROCESS, ALL):
                self._learn(names[column], stored[column], obj, read)
        inks = tuple(names[column] for column in columns)

        transform = cache(lambda: read_function(obj[3], self.limits))

        def look(values: np.ndarray) -> np.ndarray:
            return read(obj[2]).in_mask().tints(transform()(values))

        initial = (1,) * len(names)
        return Space(
            family,
            len(names),
            inks,
            lambda values: clipped(values[:, columns]),
            initial,
            look=look if inks else None,
            source=obj,
            columns=tuple(columns),
        )

    def _learn(self, name: str, stored: bytes, space: Any, read: Callable[[Any], Space]) -> None:
        if name not in self.spots:
            first = self.definitions.first(stored) if self.definitions else None
            self.spots[name] = self._defined(stored, first, read) or self._spot_in(space, stored, read)
        own = self._defined(stored, space, read) if space[0] == "/Separation" else None
        if own and np.abs(np.subtract(own.look, self.spots[name].look)).max() > _SAME_LOOK:
            self.redefined.add(name)

    def _defined(self, stored: bytes, space: Any, read: Callable[[Any], Space]) -> Spot | None:
        """None if the definition cannot be read. The plate is known all the same."""
        try:
            return None if space is None else self._spot_in(space, stored, read)
        except Exception as fault:
            contained(fault)
            return None

    def _spot_in(self, space: Any, stored: bytes, read: Callable[[Any], Space]) -> Spot:
        names = colorants_of(space)
        own = entry(space[4], "/Colorants", listed(space[1])[names.index(stored)]) if len(space) > 4 else None
        if colorants_of(own) == [stored]:
            space, names = own, [stored]
        solid = read_function(space[3], self.limits)(np.eye(len(names))[[names.index(stored)]])
        return _spot(read(space[2]), solid, stored)


def _spot(alternate: Space, solid: np.ndarray, stored_name: bytes) -> Spot:
    if alternate.inks != PROCESS:
        raise ValueError("a spot ink's alternate colour is not a process colour")
    look = alternate.tints(solid)[0]
    if alternate.to_srgb:  # neutral density is visual density, so luminance gives it with no separation
        density = -np.log10(max(float(cie.luminance(alternate.to_srgb(solid))[0]), _DARKEST_LUMINANCE))
    else:
        density = tint_density(look, PROCESS_DENSITY).sum()
    on_screen = (*(1 - alternate.to_srgb(solid)[0]).tolist(), 0.0) if alternate.to_srgb else None
    return Spot(tuple(look.tolist()), max(float(density), 0.001), stored_name, on_screen)
