"""As much of the graphics state as bears on recolouring."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from vectortrap.convert.colours.black import THIN, mean_width
from vectortrap.convert.colours.codes import PageCodes
from vectortrap.convert.colours.setting import Painting, Setting
from vectortrap.convert.rewriting import overprints_in
from vectortrap.geometry import affine
from vectortrap.geometry.affine import IDENTITY, Matrix
from vectortrap.geometry.path import Path
from vectortrap.ink.spaces import GRAY, Space
from vectortrap.pdf.objects import is_dictionary, listed

FILL, STROKE = 0, 1


@dataclass(frozen=True)
class Brush:
    """The fill or the stroke as the original has it."""

    space: Space = GRAY
    #: None for a pattern, and for a colour that a form inherits.
    components: tuple[float, ...] | None = None
    overprints: bool = False
    alpha: float = 1.0
    #: The space and the components that we last wrote for it. None while the original's own are in force.
    written: tuple[Any, ...] | None = None
    #: The original's shading, if it paints with one.
    shading: Any = None


@dataclass(frozen=True)
class Graphics:
    setting: Setting
    brushes: tuple[Brush, Brush] = (Brush(), Brush())
    matrix: Matrix = IDENTITY
    line_width: float = 1.0
    #: None where `matrix` does not lead to the page, as in a pattern's cell.
    codes: PageCodes | None = None
    #: Whether a tint of 0 in DeviceCMYK leaves its plate alone under overprint.
    keeps_zeros: bool = False
    blend_mode: str = "/Normal"
    has_mask: bool = False

    def with_brush(self, side: int, **changes: Any) -> Graphics:
        fill, stroke = self.brushes
        return replace(self, brushes=(fill, replace(stroke, **changes)) if side else (replace(fill, **changes), stroke))

    def swapped(self) -> Graphics:
        """Give the state with its stroke as the fill, by which pictures and patterns go."""
        return replace(self, brushes=self.brushes[::-1])

    def under(self, given: Any) -> Graphics:
        """Take up a graphics state dictionary."""
        state = replace(
            self,
            setting=self.setting.under(given.get("/RI"), given.get("/UseBlackPtComp")),
            line_width=float(given.get("/LW", self.line_width)),
            keeps_zeros=bool(given.get("/OPM", self.keeps_zeros)),
            blend_mode=str(next(iter(listed(given.get("/BM"))), self.blend_mode)).replace("Compatible", "Normal"),
            has_mask=is_dictionary(given.SMask) if "/SMask" in given else self.has_mask,
        )
        for side, overprints, key in zip((FILL, STROKE), overprints_in(given), ("/ca", "/CA"), strict=True):
            brush = self.brushes[side]
            overprints = brush.overprints if overprints is None else bool(overprints)
            state = state.with_brush(side, overprints=overprints, alpha=float(given.get(key, brush.alpha)))
        return state

    def painting(self, side: int) -> Painting:
        brush = self.brushes[side]
        return Painting(brush.overprints, brush.alpha < 1 or self.has_mask)

    def setting_of(self, side: int) -> Setting:
        how = self.painting(side)
        is_see_through = self.setting.is_see_through or how.fades or self.blend_mode in ("/Multiply", "/Darken")
        return replace(self.setting, overprints=how.overprints, is_see_through=is_see_through)

    def in_group(self) -> Graphics:
        """Give the state that a transparency group starts with. Its opacity, mode and mask are for the whole of it."""
        setting = replace(self.setting, is_see_through=self.setting_of(FILL).is_see_through)
        inner = replace(self, setting=setting, blend_mode="/Normal", has_mask=False)
        return inner.with_brush(FILL, alpha=1.0).with_brush(STROKE, alpha=1.0)

    def inherited(self) -> tuple[object, ...]:
        """Give all that the recolouring of a form depends on."""
        brushes = ((brush.overprints, brush.alpha < 1, brush.written is None) for brush in self.brushes)
        return self.setting, self.keeps_zeros, self.blend_mode, self.has_mask, *brushes

    def is_fine(self, path: Path, is_stroked: bool) -> bool:
        """Tell whether a path must print in one ink if it can: as a thin rule, or as a part of a barcode."""
        width = self.line_width if is_stroked else mean_width(path)
        if width * abs(affine.determinant(self.matrix)) ** 0.5 <= THIN:
            return True
        return bool(self.codes and path.verbs and self.codes.is_part(path.transformed(self.matrix).bounds()))

    def within(self, matrix: Sequence[Any]) -> Graphics:
        return replace(self, matrix=affine.concat([float(value) for value in matrix], self.matrix))
