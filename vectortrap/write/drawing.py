"""A form of traps, as a content stream and a list of what it needs. It can cross to another process."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field
from typing import Any

from vectortrap.geometry.affine import Box
from vectortrap.geometry.lattice import Lattice
from vectortrap.ink.inks import PROCESS, Spot
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.model.marks import Layer
from vectortrap.model.page import Framing
from vectortrap.plain_data import plain_data, plain_value

#: Inks, each by the very bytes that its name has in the file.
Inks = tuple[bytes, ...]
#: After its inks, a trap's colour space has this many `None` colorants, which carry its look for viewers.
LOOK_COLORANTS = 4
#: Between these lie the traps that are meant to take ink away; verifying relies on it. They are marked points, since
#: in Ghostscript 10.00 the end of any BMC also ends the hiding of a layer.
LOWERING_STARTS, LOWERING_ENDS = "/VTRP_Lowers MP", "/VTRP_Spreads MP"
#: What a page's drawing calls the layer of its traps.
TRAPS_LAYER = "/Layer"


@plain_value
class PlainSpace:
    """A Separation, or DeviceCMYK. Unlike the space that bare `Inks` stand for, it carries no look."""

    inks: Inks


def has_plain_space(inks: Inks) -> bool:
    return len(inks) == 1 or inks == tuple(ink.encode() for ink in PROCESS)


def plate_layer(number: int) -> str:
    """What it calls the layer of an added plate."""
    return f"/Plate{number}"


@plain_value
class Picture:
    inks: Inks | PlainSpace | StatedSpace
    width: int
    height: int
    deflated: bytes


@plain_value
class Tiling:
    """A tiling pattern. It is uncoloured, unless it has `inks`, whose colour space it calls /C."""

    lattice: Lattice
    deflated: bytes
    inks: Inks | PlainSpace = ()


@plain_value
class Switch:
    """What it holds prints only when its one layer is `on`, or else when all its layers are off."""

    layers: tuple[Layer, ...]
    on: bool


@plain_value
class Drawing:
    """A form. Its content names its resources by position: /C0, /I0, /S0, /F0, /P0, /L0 and so on."""

    box: Box
    deflated: bytes
    spaces: tuple[Inks | PlainSpace | StatedSpace, ...]
    pictures: tuple[Picture, ...]
    repeats: tuple[Drawing, ...]
    fonts: tuple[Any, ...]
    patterns: tuple[Tiling, ...]
    switches: tuple[Switch, ...]
    #: Overprint, and on a page with transparency also Darken, Lighten and Multiply. RGB may need a BlackPoint.
    states: tuple[str, ...]


@plain_data
class PaintingOptions:
    """How traps have to be painted on one page of one file."""

    framing: Framing
    spots: Mapping[str, Spot] = field(default_factory=dict)
    layered: bool = False
    most_colorants: int = 32
    #: In Separation spaces, which every conversion keeps. A viewer that ignores overprint shows the bare inks.
    ink_by_ink: bool = False
