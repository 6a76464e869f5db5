"""The trap parameters. This one table drives validation, conversion, help and the docs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

#: The Adobe engine that brought four more keys, widths of 0, and a default BlackWidth of 2 in place of 1.
NEWER_ENGINE = 305
Kind = Literal[
    "boolean", "number", "length", "choice", "label", "inks", "pairs", "plates", "edits", "colour", "names", "aliases",
    "objects", "cmyk",
]  # fmt: skip
#: The kinds whose values are dictionaries, or arrays of them.
NESTED = ("inks", "pairs", "plates", "edits", "objects")
#: What stands for a colour that varies, in one of the ColorPairs.
VARYING_COLOURS = ("Image", "Gradient", "SoftEffect")
#: One gradient among several is this word, and then a description of its tints.
ONE_GRADIENT = "Gradient "


@dataclass(frozen=True)
class Key:
    """What one key of a dictionary may hold. A `length` is a number of points."""

    name: str
    kind: Kind
    meaning: str
    default: Any = None
    maximum: float | None = None
    positive: bool = False
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    since_engine: int = 0
    extension: bool = False
    signed: bool = False

    @property
    def allowed(self) -> str:
        """The values that the key takes, in words."""
        if self.kind in ("number", "length"):
            span = "above 0" if self.positive else "above or below 0" if self.signed else "0 or more"
            span = span if self.maximum is None else f"0 to {self.maximum:g}"
            return f"points, {span}" if self.kind == "length" else span
        return {
            "boolean": "true or false",
            "choice": ", ".join(self.choices),
            "label": "a string, a name or null",
            "inks": "a dictionary of dictionaries, by ink name",
            "pairs": "an array of dictionaries",
            "plates": "an array of dictionaries",
            "edits": "an array of dictionaries",
            "objects": "an array of dictionaries",
            "colour": f"a dictionary of tints by ink, or {', '.join(VARYING_COLOURS)}",
            "cmyk": "an array of four tints from 0 to 1: C, M, Y and K",
            "names": "an array of names",
            "aliases": "a dictionary of ink names, by the ink that is merged into each",
        }[self.kind]


def _key(name: str, kind: Kind, default: Any, meaning: str, **limits: Any) -> Any:
    metadata = {"key": Key(name, kind, meaning, default, **limits)}
    if kind == "inks":
        return field(default_factory=dict, hash=False, metadata=metadata)
    return field(default=default, hash=kind not in NESTED, metadata=metadata)


# fmt: off
@dataclass(frozen=True)
class TrapParams:
    """One trap parameter set. Attributes are the PostScript keys in snake case."""

    enabled: bool = _key(
        "Enabled", "boolean", True, "Whether to trap at all", aliases=("TrappingEnabled",))
    trap_width: float = _key(
        "TrapWidth", "length", 0.25, "Width of a trap; the page's matrix does not scale it")
    black_width: float = _key(
        "BlackWidth", "number", 2.0, "Width of a trap under black, as a multiple of TrapWidth")
    minimum_black_width: float = _key(
        "MinimumBlackWidth", "length", 0.0, "Least width of a trap under black",
        since_engine=NEWER_ENGINE)
    black_color_limit: float = _key(
        "BlackColorLimit", "number", 1.0, "Least tint of a dark ink that counts as black", maximum=1)
    black_density_limit: float = _key(
        "BlackDensityLimit", "number", 1.6, "Least neutral density of an ink that counts as black", positive=True)
    step_limit: float = _key(
        "StepLimit", "number", 0.1, "Least relative change of an ink that counts as a step", maximum=1)
    sliding_trap_limit: float = _key(
        "SlidingTrapLimit", "number", 0.7, "Ratio of densities above which a trap slides across the edge", maximum=1)
    trap_color_scaling: float = _key(
        "TrapColorScaling", "number", 1.0, "Share of the spreading ink that a trap carries", maximum=1)
    trap_join_style: str = _key(
        "TrapJoinStyle", "choice", "Miter", "Shape of a trap's outer corner",
        choices=("Miter", "Round", "Bevel"), since_engine=NEWER_ENGINE)
    trap_end_style: str = _key(
        "TrapEndStyle", "choice", "Miter", "Shape of a trap where three colours meet",
        choices=("Miter", "Overlap"), since_engine=NEWER_ENGINE)
    image_to_object_trapping: bool = _key(
        "ImageToObjectTrapping", "boolean", True, "Trap images to other objects")
    image_to_image_trapping: bool = _key(
        "ImageToImageTrapping", "boolean", False, "Trap images to each other", since_engine=NEWER_ENGINE)
    image_internal_trapping: bool = _key(
        "ImageInternalTrapping", "boolean", False, "Trap edges inside an image")
    imagemask_trapping: bool = _key(
        "ImagemaskTrapping", "boolean", True, "Trap one-bit stencil images", aliases=("ImageMaskTrapping",))
    image_trap_placement: str = _key(
        "ImageTrapPlacement", "choice", "Center", "Where the trap at an image's edge lies",
        choices=("Center", "Choke", "Spread", "Normal"))
    image_resolution: float | None = _key(
        "ImageResolution", "number", None, "Resolution in dpi at which images are analysed", positive=True)
    colorant_zone_details: Mapping[str, Mapping[str, float]] = _key(
        "ColorantZoneDetails", "inks", None, "An ink's own StepLimit, TrapColorScaling or TrapWidth")
    trap_set_name: str | None = _key(
        "TrapSetName", "label", None, "A label for this set")
    halftone_name: str | None = _key(
        "HalftoneName", "label", None, "A halftone for traps; kept, but traps use the page's own")
    trap_width_y: float | None = _key(
        "TrapWidthY", "length", None, "Width of a trap up and down the page; TrapWidth is then across", extension=True)
    image_trap_width: float | None = _key(
        "ImageTrapWidth", "length", None, "TrapWidth at the edge of an image", extension=True)
    image_trap_width_y: float | None = _key(
        "ImageTrapWidthY", "length", None, "TrapWidthY at the edge of an image", extension=True)
    keepaway: str = _key(
        "Keepaway", "choice", "Black", "Which colours have their support inks held back",
        choices=("Off", "Black", "All"), extension=True)
    black_overprint_text_size: float = _key(
        "BlackOverprintTextSize", "length", 0.0, "Black text up to this size overprints", extension=True)
    black_overprint_line_width: float = _key(
        "BlackOverprintLineWidth", "length", 0.0, "Black lines up to this width overprint", extension=True)
    small_text_size: float = _key(
        "SmallTextSize", "length", 0.0, "Text up to this size gets narrower traps", extension=True)
    small_text_scaling: float = _key(
        "SmallTextScaling", "number", 0.5, "Share of the width that small text gets", maximum=1, extension=True)
    ink_pairs: tuple[Mapping[str, Any], ...] = _key(
        "InkPairs", "pairs", (),
        "Where two named Inks meet: own TrapWidth, which is to Spread, Reverse true, or Enabled false", extension=True)
    #: The PostScript names of the keys that were given, as opposed to left at their defaults.
    stated: frozenset[str] = field(default=frozenset(), compare=False, repr=False)
    common_density_limit: float | None = _key(
        "CommonDensityLimit", "number", None, "No trap where the inks that both sides share reach this density",
        positive=True, extension=True)
    trap_ink_limit: float | None = _key(
        "TrapInkLimit", "number", None, "Most total ink in a trap, in per cent", positive=True, extension=True)
    minimum_dot: float = _key(
        "MinimumDot", "number", 0.0, "Least tint that a plate holds; 0.03 is 3%", maximum=1, extension=True)
    thin_object_share: float = _key(
        "ThinObjectShare", "number", 1.0, "Most of a thin object's width that traps take, unless it is black",
        maximum=1, extension=True)
    thin_objects: str = _key(
        "ThinObjects", "choice", "Center", "How far a trap runs in a thin object",
        choices=("Center", "Edge"), extension=True)
    protect_barcodes: bool = _key(
        "ProtectBarcodes", "boolean", True, "Keep the bars and spaces of barcodes as they are", extension=True)
    added_plates: tuple[Mapping[str, Any], ...] = _key(
        "AddedPlates", "plates", (), "A white or varnish to make from the artwork: its Ink, Choke and Except",
        extension=True)
    color_pairs: tuple[Mapping[str, Any], ...] = _key(
        "ColorPairs", "edits", (), "Overrule the trap between two colours, everywhere or along one edge",
        extension=True)
    least_visible: bool = _key(
        "LeastVisible", "boolean", False, "Choose the direction, inks and tints that show least and leave no gap",
        extension=True)
    trap_feather: float = _key(
        "TrapFeather", "number", 0.0, "Share of a trap's width, at its far side, over which its ink fades out",
        maximum=1, extension=True)
    keepaway_width: float | None = _key(
        "KeepawayWidth", "length", None, "How far support inks are held back, if not by the black width",
        extension=True)
    bar_width_reduction: float = _key(
        "BarWidthReduction", "length", 0.0, "How much narrower each bar or module of a barcode is made; below 0, wider",
        signed=True, extension=True)
    object_edits: tuple[Mapping[str, Any], ...] = _key(
        "ObjectEdits", "objects", (), "Spread or choke single objects, make them overprint, or leave them untrapped",
        extension=True)
    line_art_trapping: bool = _key(
        "LineArtTrapping", "boolean", False, "Trap inside images of line art or flattened artwork, but not photographs",
        extension=True)
    white_under_barcodes: bool = _key(
        "WhiteUnderBarcodes", "boolean", False, "An added white also covers the spaces and quiet zones of barcodes",
        extension=True)
    solid_traps: bool = _key(
        "SolidTraps", "boolean", False, "An ink that is solid on its own side spreads as a solid, or not at all",
        extension=True)
    trap_direction: str = _key(
        "TrapDirection", "choice", "Density",
        "The lighter colour spreads, or the ink that prints first, or every pair is kept apart",
        choices=("Density", "Order", "Reverse"), extension=True)
    reverse_keyline: float = _key(
        "ReverseKeyline", "length", 0.0, "Width of a line in one ink round small reverses in a colour of several inks",
        extension=True)
    keyline_ink: str | None = _key(
        "KeylineInk", "label", None, "The ink of that line, if not the darkest of the colour round it",
        extension=True)
    # fmt: on

    def as_dict(self) -> dict[str, Any]:
        """Every value under its PostScript name, as plain JSON types."""
        return {name: _plain(getattr(self, attribute)) for name, attribute in ATTRIBUTES.items()}

    def stated_values(self) -> dict[str, Any]:
        """The values that were given or that differ from their defaults."""
        defaults = TrapParams().as_dict()
        return {name: value for name, value in self.as_dict().items() if name in self.stated or value != defaults[name]}


def merged(params: TrapParams, checked: Mapping[str, Any]) -> TrapParams:
    """`params` with already validated values laid over it, as `settrapparams` does."""
    changes: dict[str, Any] = {
        ATTRIBUTES[name]: tuple(value) if isinstance(value, list) else value for name, value in checked.items()
    }
    return replace(params, **changes, stated=params.stated | set(checked))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _plain(item) for name, item in value.items()}
    return [_plain(item) for item in value] if isinstance(value, tuple | list) else value


def _table(*keys: Key) -> dict[str, Key]:
    return {key.name: key for key in keys}


KEYS = _table(*(item.metadata["key"] for item in fields(TrapParams) if item.metadata))
ATTRIBUTES = {item.metadata["key"].name: item.name for item in fields(TrapParams) if item.metadata}
ZONE_INK_KEYS = _table(KEYS["StepLimit"], KEYS["TrapColorScaling"], KEYS["TrapWidth"])
INK_KEYS = _table(
    Key("NeutralDensity", "number", "How dark the solid ink is", positive=True),
    Key(
        "ColorantType",
        "choice",
        "How the ink traps",
        choices=("Normal", "Transparent", "Opaque", "OpaqueIgnore", "Underprint"),
    ),
    Key("Color", "cmyk", "What the solid ink looks like, in process colour"),
    Key("ColorantName", "label", "The ink's name once more"),
)
DETAILS_KEYS = _table(
    Key("Type", "number", "The trapping engine, 1001"),
    Key("TrappingOrder", "names", "The order in which the inks print"),
    Key("ColorantDetails", "inks", "Each ink's NeutralDensity, ColorantType and Color", aliases=("ColorDetails",)),
)
#: In the order of the attributes of a `Preparation`.
PREPARATION_KEYS = _table(
    Key("ConvertRGB", "boolean", "Rewrite RGB as CMYK", False),
    Key("RemoveTransfer", "boolean", "Remove transfer functions", False),
    Key("FlattenAnnotations", "boolean", "Make annotations that print part of the page", False),
    Key("OverprintFinishing", "boolean", "Make die lines, varnishes and other finishing inks overprint", False),
    Key("HideLayers", "names", "The layers to switch off"),
    Key("Aliases", "aliases", "The spot inks to merge, each with the ink that it becomes"),
    Key("ToProcess", "names", "The spot inks to turn into process colour"),
    Key("CleanDots", "boolean", "Take out the tints that are under MinimumDot", False),
    Key("Prepare", "boolean", "Apply every cure that has only one sensible answer", False),
)
PAIR_KEYS = _table(
    Key("Inks", "names", "The two inks"),
    KEYS["Enabled"],
    KEYS["TrapWidth"],
    Key("Spread", "label", "The one of the two inks that spreads"),
    Key("Reverse", "boolean", "Cut the lighter colour back, so that the two never touch"),
)
PLATE_KEYS = _table(
    Key("Ink", "label", "The plate's name"),
    Key("Choke", "length", "How far it stays inside the artwork; below 0, how far it goes beyond", signed=True),
    Key("Except", "names", "It is left out where only these inks print"),
)
EDIT_KEYS = _table(
    Key("First", "colour", "One of the two colours"),
    Key("Second", "colour", "The other"),
    Key("Page", "number", "For one edge: its page, from 1", positive=True),
    Key("Edge", "label", "For one edge: its course, as x y m x y l and so on"),
    KEYS["Enabled"],
    Key("Spread", "choice", "Which colour spreads, even if the rules see no need", choices=("First", "Second", "Both")),
    KEYS["TrapWidth"],
    KEYS["TrapColorScaling"],
    PAIR_KEYS["Reverse"],
    Key("Stretch", "boolean", "For one edge: the edit ends just where its Edge does, and not at the nearest corner"),
)
OBJECT_KEYS = _table(
    Key("Page", "number", "The object's page, from 1", positive=True),
    Key("Box", "label", "Its left, bottom, right and top"),
    Key("Color", "colour", "What it is painted with"),
    Key("Text", "boolean", "The edit is for all the text of that colour in the Box"),
    Key("Treatment", "choice", "What is done with it", choices=("Spread", "Choke", "Overprint", "Untrapped")),
)
CHOICE_ALIASES = {"Neutral": "Normal"}
