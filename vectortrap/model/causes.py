"""Why a stretch of edge has less of a trap than a slip needs."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import field
from enum import IntEnum, auto
from typing import Any

from vectortrap.plain_data import plain_data


class Cause(IntEnum):
    """Where the two sides of an edge name different ones, the later here is given."""

    NONE = 0
    FAINT = auto()
    FINE_PIXELS = auto()
    STEP_LIMIT = auto()
    COLOUR_SCALING = auto()
    MINIMUM_DOT = auto()
    INK_LIMIT = auto()
    TWO_READINGS = auto()
    LIGHT_RIM = auto()
    KEYLINE = auto()
    FEATHER = auto()
    BLACK_WIDTH = auto()
    SMALL_TEXT = auto()
    STATED_WIDTH = auto()
    THIRD_COLOUR = auto()
    HAIRLINE = auto()
    THIN_SHARE = auto()
    COMMON_DENSITY = auto()
    INSIDE_PHOTOGRAPH = auto()
    INSIDE_LINE_ART = auto()
    IMAGE_TO_IMAGE = auto()
    IMAGE_TO_OBJECT = auto()
    STENCIL = auto()
    BARCODE = auto()
    IGNORED_INK = auto()
    REVERSE = auto()
    INK_PAIR = auto()
    EDIT = auto()
    ZONE = auto()
    #: The place is listed as left untrapped, with a reason of its own.
    LEFT_ALONE = auto()


@plain_data
class Wording:
    #: As the report has it: the key that is the cause, or else a word.
    name: str
    description: str
    #: The parameters that would cure it.
    cure: Mapping[str, Any] = field(default_factory=dict)
    #: Whether an operator has asked for it. Such gaps do not keep a file from being marked as trapped.
    is_meant: bool = False

    @property
    def cure_as_options(self) -> str:
        return " ".join(f"--set {key}={json.dumps(value)}" for key, value in self.cure.items())


WORDING = {
    Cause.FAINT: Wording("LeastVisible", "the trap is made faint, so that it hardly shows", {"LeastVisible": False}),
    Cause.STEP_LIMIT: Wording("StepLimit", "the inks step by too little to count", {"StepLimit": 0}),
    Cause.COLOUR_SCALING: Wording(
        "TrapColorScaling", "the trap has only a share of the ink", {"TrapColorScaling": 1}, is_meant=True
    ),
    Cause.MINIMUM_DOT: Wording("MinimumDot", "the tint that it needs is too light for the plate to hold"),
    Cause.INK_LIMIT: Wording("TrapInkLimit", "a full trap would have too much ink"),
    Cause.TWO_READINGS: Wording("two readings", "RIPs print these tints differently, so the trap has only the weaker"),
    Cause.LIGHT_RIM: Wording(
        "keepaway", "the black is not solid, so it is lighter where its support inks are held back", is_meant=True
    ),
    Cause.KEYLINE: Wording("keyline", "a slip can part a keyline from the colour behind it", is_meant=True),
    Cause.FEATHER: Wording("TrapFeather", "the trap fades out within the slip", {"TrapFeather": 0}, is_meant=True),
    Cause.BLACK_WIDTH: Wording("BlackWidth", "traps under black are narrower", {"BlackWidth": 1}, is_meant=True),
    Cause.SMALL_TEXT: Wording(
        "SmallTextSize", "small text gets narrower traps", {"SmallTextScaling": 1}, is_meant=True
    ),
    Cause.STATED_WIDTH: Wording("TrapWidth", "a narrower trap is asked for here", is_meant=True),
    Cause.THIRD_COLOUR: Wording("third colour", "the trap has to keep clear of a third colour"),
    Cause.HAIRLINE: Wording("hairline", "a line or a tip is too thin to hide a whole trap"),
    Cause.THIN_SHARE: Wording(
        "ThinObjectShare", "traps may take only a share of fine detail", {"ThinObjectShare": 1}, is_meant=True
    ),
    Cause.COMMON_DENSITY: Wording(
        "CommonDensityLimit",
        "the inks that both sides share are taken to hide the gap",
        {"CommonDensityLimit": 1.5},
    ),
    Cause.FINE_PIXELS: Wording(
        "fine pixels", "inside an image or a gradient, the edge is too soft or too fine to trap"
    ),
    Cause.INSIDE_PHOTOGRAPH: Wording(
        "ImageInternalTrapping", "the edge lies inside a photograph or a highlight", {"ImageInternalTrapping": True}
    ),
    Cause.INSIDE_LINE_ART: Wording(
        "LineArtTrapping",
        "the edge lies inside an image of line art, which this key or ImageInternalTrapping traps",
        {"LineArtTrapping": True},
    ),
    Cause.IMAGE_TO_IMAGE: Wording("ImageToImageTrapping", "both sides are images", {"ImageToImageTrapping": True}),
    Cause.IMAGE_TO_OBJECT: Wording("ImageToObjectTrapping", "one side is an image", {"ImageToObjectTrapping": True}),
    Cause.STENCIL: Wording("ImagemaskTrapping", "one side is a one-bit image", {"ImagemaskTrapping": True}),
    Cause.BARCODE: Wording("ProtectBarcodes", "a trap would change a barcode's bars or spaces", is_meant=True),
    Cause.IGNORED_INK: Wording("OpaqueIgnore", "one side has an ink that nothing is trapped to", is_meant=True),
    Cause.REVERSE: Wording("reverse trap", "the colours are kept apart on purpose", is_meant=True),
    Cause.INK_PAIR: Wording("InkPairs", "traps are switched off between these inks", is_meant=True),
    Cause.EDIT: Wording("ColorPairs", "the trap is switched off by an edit", is_meant=True),
    Cause.ZONE: Wording("Enabled", "it lies in a zone without traps, or in no zone", is_meant=True),
    Cause.LEFT_ALONE: Wording("untrapped", "it is left untrapped"),
}
