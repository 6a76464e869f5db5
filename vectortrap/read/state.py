"""The graphics state."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from vectortrap.geometry.affine import Matrix
from vectortrap.geometry.shape import Clip
from vectortrap.geometry.stroke import Pen
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import DEFAULT_INTENT, Intent
from vectortrap.ink.spaces import GRAY, Space
from vectortrap.model.marks import Flat, SoftMask, Unknown
from vectortrap.plain_data import plain_value
from vectortrap.read.fonts.font import Font


@plain_value
class PatternUse:
    """A pattern chosen as a colour. `matrix` maps it to the page; `tint` colours an uncoloured one."""

    obj: Any
    matrix: Matrix
    resources: Any
    tint: Flat | None = None
    #: Its cell starts from the state in which the page or form began.
    pen: Pen = field(default_factory=Pen)
    inherits_overprint: bool = False
    overprint_mode: int = 0


@plain_value
class Brush:
    """What filling, or stroking, paints with."""

    space: Space = GRAY
    colour: Flat | Unknown | PatternUse = Flat(PROCESS, (0.0, 0.0, 0.0, 1.0))
    overprint: bool = False
    alpha: float = 1.0
    #: The numbers that gave `colour`, which a change of rendering intent separates anew.
    components: tuple[float, ...] = ()


@dataclass
class State:
    matrix: Matrix
    clip: Clip
    fill: Brush = field(default_factory=Brush)
    stroke: Brush = field(default_factory=Brush)
    pen: Pen = field(default_factory=Pen)
    overprint_mode: int = 0
    blend_mode: str = "Normal"
    mask: SoftMask | None = None
    alpha_is_shape: bool = False
    intent: Intent = DEFAULT_INTENT
    #: Whether the transfer function, and whether the halftone's own, changes tints.
    transfer: bool = False
    halftone_transfer: bool = False
    #: Inside an uncoloured pattern or glyph, colour operators do nothing.
    colour_locked: bool = False
    font: Font | None = None
    font_size: float = 0.0
    character_spacing: float = 0.0
    word_spacing: float = 0.0
    horizontal_scale: float = 1.0
    leading: float = 0.0
    rise: float = 0.0
    render_mode: int = 0

    def copy(self) -> State:
        twin = State.__new__(State)
        twin.__dict__ = self.__dict__.copy()
        return twin
