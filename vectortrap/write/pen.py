"""Traps to a drawing. No PDF is open here, so a worker can do it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.arrays import flags
from vectortrap.geometry.outline import Outline
from vectortrap.geometry.polygons import GRID
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import DEFAULT_INTENT
from vectortrap.ink.stated_space import StatedSpace
from vectortrap.kernels.path_text import path_text
from vectortrap.model.marks import LiveGlyph
from vectortrap.model.traps import (
    CellMask,
    Condition,
    InOwnColour,
    LiveTrap,
    Overprint,
    Pixels,
    Repeat,
    Trap,
    TrapResult,
)
from vectortrap.write.deflating import deflated
from vectortrap.write.drawing import (
    LOOK_COLORANTS,
    LOWERING_ENDS,
    LOWERING_STARTS,
    TRAPS_LAYER,
    Drawing,
    Inks,
    PaintingOptions,
    Picture,
    PlainSpace,
    Switch,
    Tiling,
    has_plain_space,
    plate_layer,
)
from vectortrap.write.ways import has_switched_spot, in_parts, way_to_paint

_NO_INK = Overprint(("Black",), (0.0,), (0.0,) * LOOK_COLORANTS)
#: Text rendering modes.
_FILL, _STROKE, _CLIP = 0, 1, 7
#: A RIP adds up the steps between repeats in single precision, so they start afresh this often.
_MOST_STEPS = 100


def _numbers(values: Iterable[float], places: int = 4) -> str:
    return " ".join(f"{value:.{places}f}".rstrip("0").rstrip(".") for value in values)


def _path(outline: Outline) -> str:
    return path_text(outline.points, outline.sizes, np.zeros(len(outline.sizes), np.uint8))


def _fills(outline: Outline) -> str:
    """Fill an outline piece by piece."""
    return path_text(outline.points, outline.sizes, flags(np.diff(outline.piece, append=-1) != 0))[:-1]


def _pattern(mask: CellMask, inks: Inks | PlainSpace, colour: str) -> Tiling:
    to_pattern = affine.invert(mask.lattice.matrix)
    lines = [f"/C cs {colour} scn"] if inks else []
    for outline in mask.outlines:
        template = "".join("%.6f %.6f m" + " %.6f %.6f l" * (size - 1) + "\n" for size in outline.sizes)
        lines.append(template % tuple(affine.apply(to_pattern, outline.points / GRID).ravel().tolist()) + "f")
    return Tiling(mask.lattice, deflated("\n".join(lines).encode()), inks)


def _swept(trap: LiveTrap) -> tuple[LiveGlyph, ...]:
    """Copies half a pen apart. Ghostscript 10.00 strokes text with a round pen, however the matrix squeezes it."""
    steps = math.ceil(2 * max(trap.sweep) / trap.stroke) if trap.stroke else 0
    shifts = np.linspace(np.negative(trap.sweep), trap.sweep, 2 * steps + 1).tolist()
    return tuple(
        replace(glyph, matrix=affine.concat(glyph.matrix, (1, 0, 0, 1, *shift)))
        for shift in shifts
        for glyph in trap.glyphs
    )


def draw(
    result: TrapResult,
    box: Box,
    painting: PaintingOptions,
    added: Mapping[str, TrapResult] | None = None,
    spared: Sequence[Geometry] = (),
) -> Drawing | None:
    """Draw the traps outside the `spared` areas, and then the `added` plates. None if there is nothing to draw."""
    allowed = Outline.of_area(shapely.box(*box).difference(shapely.union_all(spared))) if spared else None
    result = TrapResult() if spared and not allowed else result
    parts = {TRAPS_LAYER: result} | {plate_layer(number): plate for number, plate in enumerate((added or {}).values())}
    if not any(part.has_traps for part in parts.values()):
        return None
    pen = _Pen(painting)
    pen.lines.append(f"{1 / GRID} 0 0 {1 / GRID} 0 0 cm")
    for (layer, part), ink in zip(parts.items(), (None, *(added or {})), strict=True):
        pen.step_ink = ink if painting.layered else None
        # Ghostscript ignores a form's own OC entry, but not marked content.
        pen.lines += [f"/OC {layer} BDC"] if painting.layered else []
        is_clipped = bool(allowed) and part is result
        pen.lines += [f"q {_path(allowed)}W n"] if allowed and is_clipped else []
        pen.everything(part)
        pen.lines += ["Q"] if is_clipped else []
        pen.lines += ["EMC"] if painting.layered else []
    return pen.finished(box)


class _Pen:
    def __init__(self, painting: PaintingOptions, step_ink: str | None = None) -> None:
        #: The ink of the added plate in hand, if that is a processing step. A step may name no other colorant.
        self.step_ink = step_ink
        self.painting, self.most_inks = painting, painting.most_colorants - LOOK_COLORANTS
        self.lines: list[str] = []
        self.spaces: dict[Inks | PlainSpace | StatedSpace, int] = {}
        self.fonts: dict[Any, int] = {}
        self.patterns: dict[tuple[CellMask, Inks | PlainSpace, str], int] = {}
        self.pictures: dict[Picture, int] = {}
        self.switches: dict[Switch, int] = {}
        self.states: dict[str, None] = {}
        self.repeats: list[Drawing] = []
        self.paint: Overprint | None = None
        self.state, self.lowers = "", False

    def finished(self, box: Box) -> Drawing:
        return Drawing(
            box=box,
            deflated=deflated("\n".join(self.lines).encode()),
            spaces=tuple(self.spaces),
            pictures=tuple(self.pictures),
            repeats=tuple(self.repeats),
            fonts=tuple(self.fonts),
            patterns=tuple(_pattern(*each) for each in self.patterns),
            switches=tuple(self.switches),
            states=tuple(self.states),
        )

    def everything(self, result: TrapResult) -> None:
        self.traps(result.traps)
        for repeat in result.repeats:
            self._repeat(repeat)
        for live in result.live:
            if live.on_see_through:
                self._make_opaque(live.clip)
        for live in result.live:
            self._declare(live.lowers)
            self._use("KnockOut" if self.painting.framing.knockout else "Darken" if live.only_darkens else "Overprint")
            for paint in in_parts(live.paint, self._inks_at_once(True)):
                self.live(replace(live, paint=paint))  # type: ignore[arg-type]
        self.leave()
        for condition, own in result.switched:
            self._switched(condition, own)

    def _repeat(self, repeat: Repeat) -> None:
        inner = _Pen(self.painting, self.step_ink)
        inner.everything(repeat.once)
        self.lines += _at_each(repeat.places, f"/S{len(self.repeats)} Do")
        box = affine.padded(repeat.once.bounds, 1)
        self.repeats.append(inner.finished(affine.transformed_box((GRID, 0, 0, GRID, 0, 0), box)))

    def _switched(self, condition: Condition, result: TrapResult) -> None:
        switches = [Switch((layer,), True) for layer in condition.on]
        switches += [Switch(condition.off, False)] if condition.off else []
        self.lines += [f"/OC /L{self.switches.setdefault(each, len(self.switches))} BDC" for each in switches]
        if condition.within:
            self.lines.append(f"q {_path(condition.within)}W n")
        self.everything(result)
        if condition.within:
            self.lines.append("Q")
        self.lines += ["EMC"] * len(switches)

    def _use(self, state: str) -> None:
        """Each state is set inside its own q and Q, so that Overprint need not name a blend mode. "" is none."""
        if state == self.state:
            return
        if self.state:
            self.lines.append("Q")
        if state:
            self.lines.append(f"q /{state} gs")
            self.states[state] = None
        self.state, self.paint = state, None

    def _declare(self, lowers: bool) -> None:
        if lowers != self.lowers:
            self._use("")
            self.lines.append(LOWERING_STARTS if lowers else LOWERING_ENDS)
            self.lowers = lowers

    def leave(self) -> None:
        """Close all that is open."""
        self._use("")
        self._declare(False)

    def _inks(self, paint: Overprint | Pixels) -> Inks | PlainSpace:
        inks = tuple(ink.encode() if ink in PROCESS else self.painting.spots[ink].stored_name for ink in paint.inks)
        is_plain = (self.painting.ink_by_ink or self.step_ink) and has_plain_space(inks)
        return PlainSpace(inks) if is_plain else inks

    def _inks_at_once(self, overprints: bool) -> int:
        return 1 if self.painting.ink_by_ink and overprints and not self.painting.framing.knockout else self.most_inks

    def _has_look(self, paint: Overprint | Pixels) -> bool:
        return not isinstance(self._inks(paint), PlainSpace)

    def _colour(self, paint: Overprint) -> str:
        return _numbers(paint.tints + paint.look if self._has_look(paint) else paint.tints)

    def _space(self, paint: Overprint) -> str:
        return f"/C{self.spaces.setdefault(self._inks(paint), len(self.spaces))}"

    def traps(self, traps: list[Trap]) -> None:
        ways = [way_to_paint(trap, self.painting) for trap in traps]
        for trap, (state, paint) in zip(traps, ways, strict=True):
            if state == "Lighten" or (trap.on_see_through and (state == "Darken" or not isinstance(paint, Overprint))):
                self._make_opaque(trap.outline)
        for trap, (state, whole) in zip(traps, ways, strict=True):
            self._declare(trap.lowers)
            self._use(state)
            if isinstance(whole, InOwnColour):
                self._own_colour(trap.outline, whole)
                continue
            for paint in in_parts(whole, self._inks_at_once(not trap.cell_mask)):
                if isinstance(paint, Pixels):
                    self._inlay(trap.outline, paint)
                elif trap.cell_mask:
                    self._through(trap.cell_mask, trap.outline, paint)
                else:
                    self._fill(trap.outline, paint)
        self.leave()

    def _make_opaque(self, outline: Outline) -> None:
        """Multiplying by no ink changes no plate, but leaves opaque artwork for the trap to be painted on.

        Where the paper shows through, a blend mode acts only in part. There Ghostscript 10.00 also clears the
        inks that an overprinting image or stroked text does not name, against ISO 32000's rule for CompatibleOverprint.
        MuPDF can take a see-through object on opaque artwork for such a place too.
        """
        if self.painting.framing.transparent and not self.painting.framing.knockout:
            self._use("Multiply")
            self._fill(outline, replace(_NO_INK, inks=(self.step_ink or "Black",)))

    def _inlay(self, outline: Outline, paint: Pixels) -> None:
        samples = paint.samples if self._has_look(paint) else paint.samples[..., :-LOOK_COLORANTS]
        self.lines.append(f"q {self._image(outline, paint.box, self._inks(paint), samples)} Q")

    def _image(self, outline: Outline, box: Box, space: Inks | PlainSpace | StatedSpace, samples: np.ndarray) -> str:
        x0, y0, x1, y1 = (value * GRID for value in box)
        picture = Picture(space, samples.shape[1], samples.shape[0], deflated(samples.tobytes()))
        number = self.pictures.setdefault(picture, len(self.pictures))
        return f"{_path(outline)}W n {_numbers((x1 - x0, 0, 0, y1 - y0, x0, y0), 1)} cm /I{number} Do"

    def _own_colour(self, outline: Outline, paint: InOwnColour) -> None:
        if paint.box:
            operators = self._image(outline, paint.box, paint.space, np.rint(paint.values * 255).astype(np.uint8))
        else:
            number, colour = self.spaces.setdefault(paint.space, len(self.spaces)), paint.space.unscaled(paint.values)
            operators = f"/C{number} cs {_numbers(colour.ravel())} scn {_path(outline)}f"
        if paint.intent.name != DEFAULT_INTENT.name:
            operators = f"/{paint.intent.name} ri {operators}"
        if paint.intent.black_point:
            state = f"BlackPoint{paint.intent.black_point}"
            self.states[state] = None
            operators = f"/{state} gs {operators}"
        self.lines.append(f"q {operators} Q")

    def _through(self, mask: CellMask, outline: Outline, paint: Overprint) -> None:
        colour, coloured = self._colour(paint), has_switched_spot(paint, self.painting)
        key = (mask, self._inks(paint), colour) if coloured else (mask, (), "")
        space = "/Pattern cs" if coloured else f"{self._space(paint)}Pattern cs {colour}"
        self.lines.append(f"q {space} /P{self.patterns.setdefault(key, len(self.patterns))} scn {_path(outline)}f Q")

    def _fill(self, outline: Outline, paint: Overprint) -> None:
        if self.paint is None or paint.inks != self.paint.inks:
            self.lines.append(f"{self._space(paint)} cs")
        if paint != self.paint:
            self.lines.append(f"{self._colour(paint)} scn")
        self.paint = paint
        self.lines.append(_fills(outline))

    def live(self, trap: LiveTrap) -> None:
        space, colour = self._space(trap.paint), self._colour(trap.paint)
        # The empty ActualText keeps the copy out of searches and screen readers.
        self.lines += [f"/Span <</ActualText ()>> BDC q {_path(trap.clip)}W n {GRID} 0 0 {GRID} 0 0 cm"]
        if trap.inside_only:
            self._text(trap.glyphs, _CLIP)
        if trap.stroke is None:
            self.lines.append(f"{space} cs {colour} scn")
        else:
            self.lines.append(f"{space} CS {colour} SCN {_numbers([trap.stroke])} w 1 j")
        self._text(_swept(trap), _FILL if trap.stroke is None else _STROKE)
        self.lines.append("Q EMC")

    def _text(self, glyphs: tuple[LiveGlyph, ...], mode: int) -> None:
        self.lines.append(f"{mode} Tr BT")  # Ghostscript ignores a change from a clipping mode inside BT
        for glyph in glyphs:
            font = self.fonts.setdefault(glyph.font, len(self.fonts))
            self.lines.append(f"/F{font} 1 Tf {_numbers(glyph.matrix)} Tm <{glyph.code.hex()}> Tj")
        self.lines.append("ET")


def _at_each(places: Sequence[Matrix], painting: str) -> Iterator[str]:
    """A place that is not turned is given from the one before: the steps repeat, and so compress well."""
    yield "q"
    x = y = 0
    for count, (a, b, c, d, e, f) in enumerate(places, 1):
        if count % _MOST_STEPS == 0:
            yield "Q q"
            x = y = 0
        dx = round(e * GRID) - x
        dy = round(f * GRID) - y
        if (a, b, c, d) == (1, 0, 0, 1):
            yield f"1 0 0 1 {dx} {dy} cm {painting}"
            x += dx
            y += dy
        else:
            yield f"q {_numbers((a, b, c, d, dx, dy), 1)} cm {painting} Q"
    yield "Q"
