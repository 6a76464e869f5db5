"""A whole page: as it is read, and as it is trapped."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cached_property
from typing import cast

from shapely import Geometry

from vectortrap.geometry.affine import Box
from vectortrap.ink.colour_model import ColourModel
from vectortrap.ink.inks import Ink, Plates, Spot
from vectortrap.model.causes import Cause
from vectortrap.model.copies import Copy, first_of_each, with_copies
from vectortrap.model.line_plates import line_plates
from vectortrap.model.marks import Layer, Mark, Skipped, Version
from vectortrap.model.steps import InksByStep, Step
from vectortrap.model.traps import Condition, TrapResult
from vectortrap.plain_data import plain_data, plain_value
from vectortrap.report import Barcode, Shortfall


@plain_value
class Framing:
    """What the writer must know of a page: what its content leaves open, and the group that traps are painted in."""

    user_unit: float
    open_saves: int
    extra_restores: int
    open_marked_content: int
    open_text: bool
    #: What closes the last word of damaged content.
    ending: bytes
    cmyk_group: bool
    #: Whether it has transparency already, so that traps may use blend modes.
    transparent: bool
    knockout: bool
    #: The spots that only some versions of the job print.
    switched_spots: frozenset[str] = frozenset()


@plain_data
class PageInks:
    spots: dict[str, Spot]
    by_step: InksByStep
    #: The spots that the page defines in another way than where the job first does.
    redefined: frozenset[str]
    #: How they print on the page's press.
    model: ColourModel


@plain_value
class OnLayers:
    """Some artwork that an operator can switch on or off. A hidden form or image is known only by its `box`."""

    layers: frozenset[Layer]
    box: Box
    mark: Mark | None
    step: Step | None


@plain_data
class LayerArea:
    """A part of a page in which the traps are right only under this condition."""

    condition: Condition
    area: Geometry


@plain_data
class PageContent:
    """Coordinates are the page's default user space, in true points."""

    box: Box
    quarter_turns: int
    marks: list[Mark]
    inks: PageInks
    skipped: list[Skipped]
    warnings: list[str]
    framing: Framing
    versions: tuple[Version, ...]
    #: Forms that repeat. Their marks are not among `marks`.
    copies: tuple[Copy, ...] = ()
    #: The layers that print although their names say that they do not, each with the box of what it paints.
    misnamed_layers: Mapping[str, Box] = field(default_factory=dict)
    #: The artwork on layers that are alike in every version, hidden ones included.
    on_layers: tuple[OnLayers, ...] = ()
    crop_box: Box | None = None
    #: What is painted on each layer that is named or tagged as a die line, by the layer's name.
    die_layers: Mapping[str, Sequence[Mark]] = field(default_factory=dict)
    #: What is tagged with a profile other than the press's: CMYK, grey, both or nothing.
    tagged: str = ""

    @cached_property
    def line_plates(self) -> frozenset[str]:
        return line_plates(self.distinct_marks)

    @property
    def distinct_marks(self) -> list[Mark]:
        """With one copy of each form."""
        return with_copies(self.marks, first_of_each(self.copies))


@plain_value
class ClearedArea:
    """An area that no trap may be painted in, and why."""

    area: Geometry
    reason: str


@plain_value
class Keylines:
    """The keylines that are asked for in one zone, which `box` encloses. Lengths are in points."""

    box: Box
    width: float
    widest_reverse: float
    #: The plate that KeylineInk names, or "" if the ground's own ink draws them.
    ink: str
    #: The inks whose keylines are solid, however light the ground is.
    line_plates: tuple[str, ...]


@plain_value
class PageAccount:
    #: In points: the length of edge that needs a trap, and that which has a full one.
    needed: float = 0.0
    protected: float = 0.0
    shortfalls: tuple[Shortfall, ...] = ()
    #: The chief cause, if most of its gaps stay open although nobody has asked for that.
    mostly_open_for: Cause = Cause.NONE


@plain_data
class PageTraps:
    number: int
    box: Box
    result: TrapResult
    inks: tuple[Ink, ...] = ()
    spots: dict[str, Spot] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    framing: Framing | None = None
    #: False if the parameters switch trapping off on the whole page.
    enabled: bool = True
    #: No trap lies farther than this many points from its edge.
    reach: float = 0.0
    barcodes: tuple[Barcode, ...] = ()
    #: The plates that are made from the artwork, by ink.
    added: dict[str, TrapResult] = field(default_factory=dict)
    #: The boxes of the objects that an edit makes overprint.
    overprinted: tuple[Box, ...] = ()
    #: They cover the page, or else it has no layers that bear on its traps.
    layer_areas: tuple[LayerArea, ...] = ()
    account: PageAccount = PageAccount()
    #: The inks that its artwork lays, and its crop box if it has one.
    printing: frozenset[str] = frozenset()
    crop_box: Box | None = None
    #: None if the page could not be read.
    plates: Plates | None = None
    keylines: tuple[Keylines, ...] = ()

    @property
    def cut_back(self) -> tuple[Box, ...]:
        """The boxes in which a whole colour is cut back by a bar's reduction."""
        return tuple(cast(Box, code.box) for code in self.barcodes if code.reduction)

    @property
    def widened(self) -> tuple[Box, ...]:
        """The boxes in which bars are made wider, even onto paper."""
        return tuple(cast(Box, code.box) for code in self.barcodes if code.reduction < 0)

    @property
    def has_reverse_traps(self) -> bool:
        return any(kind == "reverse" for kind, _, _ in self.result.pairs)
