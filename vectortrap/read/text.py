"""Text operators. Each glyph becomes a mark that shares its outline with the glyph's other uses."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import pikepdf

from vectortrap.geometry import affine
from vectortrap.geometry.affine import IDENTITY, Matrix
from vectortrap.geometry.polygons import FARTHEST
from vectortrap.geometry.shape import Filled, Placed, Shape, box_shape, union_shape
from vectortrap.model.marks import Flat, LiveGlyph, Unknown, inks_laid
from vectortrap.read.canvas import EVERYWHERE, as_overprinted, blend_of, can_replay
from vectortrap.read.compound import without_transparency
from vectortrap.read.fonts.font import BrokenFont, Font, Glyph, Type3Font
from vectortrap.read.interpreter import Interpreter, handles
from vectortrap.read.painting import as_one_object, outline_shape, paint
from vectortrap.read.state import Brush, State

_SETTINGS = {b"Tc": "character_spacing", b"Tw": "word_spacing", b"TL": "leading", b"Ts": "rise"}
_FILLS, _STROKES, _CLIPS = (0, 2, 4, 6), (1, 2, 5, 6), (4, 5, 6, 7)


@handles("BT")
def _begin(run: Interpreter, _: Sequence[Any]) -> None:
    run.text_matrix = run.line_matrix = IDENTITY
    run.in_text = True


@handles("ET")
def _end(run: Interpreter, _: Sequence[Any]) -> None:
    if run.text_clip:
        run.state.clip = run.state.clip.narrowed(union_shape(run.text_clip))
    run.text_clip, run.in_text = [], False


@handles("Tc", "Tw", "TL", "Ts")
def _setting(run: Interpreter, operands: Sequence[Any]) -> None:
    setattr(run.state, _SETTINGS[run.operator], float(operands[0]))


@handles("Tz")
def _scale(run: Interpreter, operands: Sequence[Any]) -> None:
    run.state.horizontal_scale = float(operands[0]) / 100


@handles("Tr")
def _render_mode(run: Interpreter, operands: Sequence[Any]) -> None:
    run.state.render_mode = int(operands[0])


@handles("Tf")
def _font(run: Interpreter, operands: Sequence[Any]) -> None:
    run.state.font, run.state.font_size = run.library.font(run.resource("/Font", operands[0])), float(operands[1])


@handles("Tm")
def _matrix(run: Interpreter, operands: Sequence[Any]) -> None:
    run.text_matrix = run.line_matrix = affine.concat(list(map(float, operands)), IDENTITY)


def _next_line(run: Interpreter, x: float, y: float) -> None:
    run.text_matrix = run.line_matrix = affine.concat((1, 0, 0, 1, x, y), run.line_matrix)


@handles("Td", "TD", "T*")
def _move(run: Interpreter, operands: Sequence[Any]) -> None:
    x, y = map(float, operands) if run.operator != b"T*" else (0.0, -run.state.leading)
    if run.operator == b"TD":
        run.state.leading = -y
    _next_line(run, x, y)


@handles("Tj", "TJ", "'", '"')
def _show(run: Interpreter, operands: Sequence[Any]) -> None:
    state = run.state
    if run.operator == b'"':
        state.word_spacing, state.character_spacing = float(operands[0]), float(operands[1])
    if run.operator in (b"'", b'"'):
        _next_line(run, 0.0, -state.leading)
    font = state.font or BrokenFont("text is shown with no font")
    size, scale = state.font_size, state.horizontal_scale
    a, b, c, d, e, f = to_page = affine.concat(run.text_matrix, state.matrix)
    setter = _Setter(run, font, affine.linear(affine.concat((size * scale, 0, 0, size, 0, 0), to_page)))
    along = 0.0
    for item in operands[-1] if run.operator == b"TJ" else [operands[-1]]:
        if not isinstance(item, pikepdf.String):
            along -= float(item) / 1000 * size
            continue
        for glyph in font.glyphs(bytes(item)):
            if font.vertical:
                x, y = -glyph.origin[0] * size * scale, along - glyph.origin[1] * size + state.rise
            else:
                x, y = along * scale, state.rise
            setter.set(glyph, a * x + c * y + e, b * x + d * y + f)
            along += glyph.advance * size + state.character_spacing + (state.word_spacing if glyph.code == b" " else 0)
    moved = (1, 0, 0, 1, 0, along) if font.vertical else (1, 0, 0, 1, along * scale, 0)
    run.text_matrix = affine.concat(moved, run.text_matrix)


class _Setter:
    """Sets the glyphs of one string. `em` maps a glyph's em to the page, about its origin."""

    def __init__(self, run: Interpreter, font: Font, em: Matrix) -> None:
        self.run, self.font, self.em, self.state = run, font, em, run.state
        self.size = abs(affine.determinant(em)) ** 0.5
        self.fills, self.strokes, self.clips = (run.state.render_mode in modes for modes in (_FILLS, _STROKES, _CLIPS))
        self.shapes: dict[Any, Any] = run.page.cache.setdefault(("glyphs", id(font), em), {})

    def set(self, glyph: Glyph, x: float, y: float) -> None:
        if affine.is_singular(self.em) or (glyph.outline is not None and not glyph.outline.verbs):
            return
        if not math.isfinite(x + y):  # a number was too long for a float
            x, y = FARTHEST, FARTHEST
        if glyph.procedure is not None:
            if self.fills or self.strokes:
                self._set_procedure(glyph, x, y)
            return
        shape = Placed(self.shapes.get(glyph) or self._filled(glyph), x, y)
        if self.clips:
            self.run.text_clip.append(shape)
        if glyph.outline is None:
            self._set_unknown(glyph, shape)
        elif not self.strokes:
            if self.fills:
                paint(self.run, shape, self.state.fill, "text", self.size)
        else:
            with as_one_object(self.run) if self.fills else nullcontext():
                if self.fills:
                    paint(self.run, shape, self.state.fill, "text", self.size)
                paint(self.run, Placed(self._stroked(glyph), x, y), self.state.stroke, "text", self.size)

    def _filled(self, glyph: Glyph) -> Shape:
        if glyph.outline is None:
            shape = box_shape(self.font.box_of(glyph).bounds, self.em)
        else:
            shape = Filled(glyph.outline.transformed(self.em))
        self.shapes[glyph] = shape
        return shape

    def _slack(self, glyph: Glyph) -> float:
        if (key := ("slack", glyph)) not in self.shapes:
            self.shapes[key] = self.font.box_of(glyph).slack * self.size
        return float(self.shapes[key])

    def _stroked(self, glyph: Glyph) -> Shape:
        user = affine.linear(self.state.matrix)
        key = (glyph, user, self.state.pen)
        if key not in self.shapes and glyph.outline is not None:
            path = glyph.outline.transformed(affine.concat(self.em, affine.invert(user)))
            self.shapes[key] = outline_shape(self.run, path, user)
        shape: Shape = self.shapes[key]
        return shape

    def _set_unknown(self, glyph: Glyph, box: Placed) -> None:
        state, canvas = self.state, self.run.canvas
        width = state.pen.width * affine.magnification(state.matrix) if self.strokes else None
        brush = state.stroke if self.strokes else state.fill
        shape = box_shape(affine.padded(box.bounds, width * 2)) if width else box
        one_colour = not (self.fills and self.strokes) and not (self.strokes and state.pen.dashes)
        if (
            not (self.clips or glyph.fault)
            and (self.fills or self.strokes)
            and one_colour
            and isinstance(brush.colour, Flat)
        ):
            matrix, slack = (*self.em[:4], box.dx, box.dy), self._slack(glyph)
            live = LiveGlyph(self.font.key, self.font.name, glyph.code, matrix, width, slack)
            canvas.add(shape, brush.colour, state, brush, "text", self.size, live)
        elif self.clips or self.fills or self.strokes:
            reason = glyph.fault or f"the font {self.font.name} is not embedded"
            brushes = [each for each, used in ((state.fill, self.fills), (state.stroke, self.strokes)) if used]
            canvas.add(shape, Unknown(reason, () if self.clips else _inks_of(brushes, state)), state, brush, "text")
            if self.clips:
                self.run.text_clip[-1] = box_shape((0, 0, 0, 0))  # what shows through it is unknown too

    def _set_procedure(self, glyph: Glyph, x: float, y: float) -> None:
        run, state = self.run, self.state
        assert isinstance(self.font, Type3Font)
        matrix, resources = affine.concat(self.font.matrix, self.em), self.font.obj.get("/Resources")
        guessed = state.transfer or state.halftone_transfer or run.canvas.blends_elsewhere
        key = (glyph, state.fill, state.stroke, state.pen, state.overprint_mode, guessed, run.canvas.in_mask)
        flat = isinstance(state.fill.colour, Flat) and isinstance(state.stroke.colour, Flat)
        if flat and key not in self.shapes:
            inner = without_transparency(state)
            inner.matrix, inner.clip, inner.render_mode = matrix, EVERYWHERE, 0
            with run.canvas.recording() as marks:
                run.run_stream(glyph.procedure, inner, resources)
            self.shapes[key] = (
                [replace(mark, kind="text", size=self.size) for mark in marks] if can_replay(marks) else None
            )
        if flat and self.shapes[key] is not None:
            run.canvas.replay(self.shapes[key], x, y, state.clip, blend_of(state, state.fill))
        else:
            inner = state.copy()
            inner.matrix, inner.render_mode = affine.concat(matrix, (1, 0, 0, 1, x, y)), 0
            run.run_stream(glyph.procedure, inner, resources)


def _inks_of(brushes: list[Brush], state: State) -> tuple[str, ...]:
    """Give the inks that these brushes lay down or overprint, or none if that is not known."""
    inks: list[str] = []
    for brush in brushes:
        if not isinstance(brush.colour, Flat):
            return ()
        inks += as_overprinted(brush.colour, state, brush).inks if brush.overprint else inks_laid(brush.colour)
    return tuple(dict.fromkeys(inks))
