"""Operators that build, paint and clip paths, and painting any shape with any colour."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Matrix
from vectortrap.geometry.path import Path
from vectortrap.geometry.shape import Filled, Shape, Stroked
from vectortrap.geometry.stroke import dash_count
from vectortrap.kernels.content_words import WHOLE_PATH
from vectortrap.model.marks import NO_CIRCUMSTANCE, NORMAL, Circumstance, Group, Unknown
from vectortrap.read.interpreter import Interpreter, handles
from vectortrap.read.patterns import paint_pattern
from vectortrap.read.state import Brush, PatternUse


def paint(run: Interpreter, shape: Shape, brush: Brush, kind: str, size: float = 0.0) -> None:
    if not isinstance(brush.colour, PatternUse):
        run.canvas.add(shape, brush.colour, run.state, brush, kind, size)
        return
    bounds = affine.overlap(shape.bounds, run.state.clip.box)
    if run.canvas.hidden:
        run.canvas.note_layers(bounds)
    elif not affine.is_empty(bounds):
        try:
            paint_pattern(run, shape, brush, brush.colour)
        except Exception as fault:
            run.canvas.add(shape, Unknown(f"a pattern cannot be read: {contained(fault)}"), run.state, brush, kind)


def outline_shape(run: Interpreter, path: Path, matrix: Matrix) -> Shape:
    """The stroke of a path in the user space that `matrix` maps to the page."""
    pen = run.state.pen
    dashes = dash_count(path, pen) if pen.dashes else 0
    run.page.limits.check("max_dashes", dashes, "the number of dashes in a stroke")
    return Stroked(path, pen, matrix, int(dashes))


def _is_plain_pair(run: Interpreter) -> bool:
    """Tell whether a fill and a stroke are sure to print as two objects would."""
    state = run.state
    is_opaque = state.stroke.alpha == 1 and state.blend_mode == "Normal" and state.mask is None
    return is_opaque and not (state.fill.overprint or state.stroke.overprint or run.canvas.in_mask)


@contextmanager
def as_one_object(run: Interpreter) -> Iterator[None]:
    """For a path that is both filled and stroked. A transparent stroke does not show the fill through itself."""
    state, canvas, fill, stroke = run.state, run.canvas, run.state.fill, run.state.stroke
    opaque = stroke.alpha == 1 and state.blend_mode == "Normal" and state.mask is None
    overprints, circumstances = fill.overprint or stroke.overprint, NO_CIRCUMSTANCE
    if fill.colour != stroke.colour or (fill.overprint != stroke.overprint and not opaque):
        if overprints and run.page.has_transparency:
            circumstances |= Circumstance.OUTLINED_WITH_OVERPRINT
        if canvas.in_mask and (fill.space.look or stroke.space.look):
            circumstances |= Circumstance.OUTLINED_IN_MASK
    canvas.has_clear_outline |= overprints and not (fill.alpha or stroke.alpha)
    # An opaque stroke overprints its own fill, even where the two together knock out the rest of their group.
    is_one_group = not opaque or canvas.in_knockout
    whole = canvas.group(Group(NORMAL, knockout=not opaque)) if is_one_group else nullcontext()
    with canvas.noting(circumstances), whole:
        yield


@handles(WHOLE_PATH.decode())
def _whole_path(run: Interpreter, operands: Sequence[Any]) -> None:
    verbs, numbers = operands
    run.path.verbs += verbs
    run.path.numbers += numbers


@handles("m")
def _move(run: Interpreter, operands: Sequence[Any]) -> None:
    x, y = operands
    run.path.add("m", float(x), float(y))


@handles("l")
def _line(run: Interpreter, operands: Sequence[Any]) -> None:
    x, y = operands
    run.path.add("l" if run.path.verbs else "m", float(x), float(y))


@handles("c", "v", "y")
def _curve(run: Interpreter, operands: Sequence[Any]) -> None:
    values = list(map(float, operands))
    if len(values) != (6 if run.operator == b"c" else 4):
        raise ValueError("a curve has the wrong number of operands")
    if not run.path.verbs:
        run.path.add("m", *values[:2])
    if run.operator != b"c":
        values = run.path.current_point() + values if run.operator == b"v" else values + values[2:]
    run.path.add("c", *values)


@handles("h")
def _close(run: Interpreter, _: Sequence[Any]) -> None:
    if run.path.verbs and run.path.verbs[-1] != "h":
        run.path.add("h")


@handles("re")
def _rectangle(run: Interpreter, operands: Sequence[Any]) -> None:
    x, y, width, height = map(float, operands)
    run.path.add_box(x, y, x + width, y + height)


@handles("W", "W*")
def _clip(run: Interpreter, _: Sequence[Any]) -> None:
    run.pending_clip = run.operator


@handles("f", "F", "f*", "S", "s", "B", "B*", "b", "b*", "n")
def _paint_path(run: Interpreter, operands: Sequence[Any]) -> None:
    operator, state = run.operator, run.state
    if operator[:1] in b"sb":
        _close(run, operands)
    path, clip_rule = run.path, run.pending_clip
    run.path, run.pending_clip = Path(), None
    if not path.verbs:
        return
    fills, strokes = operator[:1] in b"fFBb", operator[:1] in b"SsBb" and not affine.is_singular(state.matrix)
    on_page = path.transformed(state.matrix) if fills or clip_rule else path
    with as_one_object(run) if fills and strokes and not _is_plain_pair(run) else nullcontext():
        if fills:
            paint(run, run.page.outlined_type.shape(on_page, operator.endswith(b"*")), state.fill, "fill")
        if strokes:
            width = state.pen.width * affine.magnification(state.matrix)
            paint(run, outline_shape(run, path, state.matrix), state.stroke, "stroke", width)
    if clip_rule:
        state.clip = state.clip.narrowed(Filled(on_page, clip_rule == b"W*"))
