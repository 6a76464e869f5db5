"""Painting with a pattern."""

from __future__ import annotations

from dataclasses import replace

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Matrix
from vectortrap.geometry.lattice import Lattice
from vectortrap.geometry.shape import Clip, Shape, box_shape
from vectortrap.ink.inks import PROCESS
from vectortrap.limits import beyond_any_page
from vectortrap.model.marks import Circumstance, Flat, Group, Guess, Mark, Paint, Patterned, Unknown, inks_laid
from vectortrap.pdf.objects import box_of
from vectortrap.read.canvas import EVERYWHERE, blend_of, can_replay
from vectortrap.read.interpreter import Interpreter
from vectortrap.read.shadings import paint_shading
from vectortrap.read.state import Brush, PatternUse, State

#: More cells than this are cheaper to trap once, as a pattern, even where their places are certain.
_MOST_SEPARATE_CELLS = 400


def paint_pattern(run: Interpreter, shape: Shape, brush: Brush, use: PatternUse) -> None:
    if affine.is_singular(use.matrix):
        return
    if int(use.obj.PatternType) == 2:
        paint_shading(run, use.obj.Shading, use.matrix, brush, shape)
        return
    circumstances = Circumstance.IN_PATTERN
    if use.inherits_overprint and use.obj.get("/PaintType") != 2:
        circumstances |= Circumstance.IN_OVERPRINTING_PATTERN
    if _may_lighten(run.state):
        circumstances |= Circumstance.IN_LIGHTENING_PATTERN
    with run.canvas.noting(circumstances):
        _paint_cells(run, shape, brush, use)


def _may_lighten(state: State) -> bool:
    return state.blend_mode not in ("Normal", "Multiply", "Darken")


def _paint_cells(run: Interpreter, shape: Shape, brush: Brush, use: PatternUse) -> None:
    """The cells are one group, to which the opacity, blend mode and mask apply (ISO 32000-1, 11.6.7)."""
    clip, cell = run.state.clip.narrowed(shape), box_of(use.obj.BBox)
    steps = float(use.obj.XStep) or cell[2] - cell[0], float(use.obj.YStep) or cell[3] - cell[1]
    lattice = Lattice(use.matrix, cell, steps, int(use.obj.get("/TilingType", 1)))
    count = lattice.count(clip.box)
    run.page.limits.check("max_pattern_cells", count, "the number of cells in a pattern fill")
    if count > _MOST_SEPARATE_CELLS or lattice.may_drift(clip.box):
        paint = _repeating(run, use, brush, lattice)
        run.canvas.add(shape, paint, run.state, replace(brush, overprint=False), "pattern")
        return
    with run.canvas.group(Group(blend_of(run.state, brush), box=clip.box)):
        for dx, dy in lattice.places(clip.box):
            _draw_cell(run, use, brush, affine.concat(use.matrix, (1, 0, 0, 1, dx, dy)), clip)


def _repeating(run: Interpreter, use: PatternUse, brush: Brush, lattice: Lattice) -> Paint:
    if not affine.holds(affine.round_origin(beyond_any_page()), affine.transformed_box(lattice.matrix, lattice.cell)):
        return Unknown("the cell of a repeating pattern reaches too far from the page")
    key = (
        "cell",
        use.obj.objgen,
        use.matrix,
        use.tint,
        use.pen,
        brush.overprint,
        use.inherits_overprint,
        use.overprint_mode,
        run.canvas.blends_elsewhere,
        run.canvas.in_mask,
        _may_lighten(run.state),
    )
    if key not in run.page.cache:
        with run.canvas.recording() as marks:
            _draw_cell(run, use, brush, use.matrix, EVERYWHERE)
        run.page.cache[key] = _paint_of(marks, lattice)
    paint: Paint = run.page.cache[key]
    return paint


def _paint_of(cell: list[Mark], lattice: Lattice) -> Paint:
    if not cell:
        return Flat((), ())
    inks = tuple(dict.fromkeys(ink for mark in cell for ink in inks_laid(mark.paint)))
    if guesses := [mark.paint for mark in cell if isinstance(mark.paint, Guess)]:
        return replace(guesses[0], roughly=None, own=None)
    if not can_replay(cell):
        return Unknown("a repeating pattern holds an image, a gradient, transparency or a missing font", inks)
    if len(cell) == 1 and _fills_period(cell[0], lattice):  # some producers paint a plain colour as a pattern
        return cell[0].paint
    estimated, opaque = any(mark.paint.estimated for mark in cell), any(_fills_period(mark, lattice) for mark in cell)
    # A cell with no ink may still knock out, so it needs a plate to be kept by.
    return Patterned(inks or cell[0].paint.inks[:1] or PROCESS[:1], tuple(cell), lattice, estimated, opaque)


def _fills_period(mark: Mark, lattice: Lattice) -> bool:
    """Tell whether a mark of the cell, with its repeats, hides all that lies under the pattern."""
    period = box_shape(lattice.period, lattice.matrix)
    if mark.overprint or mark.clip.shapes or not affine.holds(affine.padded(mark.bounds, 1e-3), period.bounds):
        return False
    return bool(period.area.difference(mark.shape.area).area < 1e-4 * period.area.area)


def _draw_cell(run: Interpreter, use: PatternUse, brush: Brush, matrix: Matrix, clip: Clip) -> None:
    state = State(matrix, clip.narrowed(box_shape(box_of(use.obj.BBox), matrix)), pen=use.pen)
    state.transfer, state.halftone_transfer = run.state.transfer, run.state.halftone_transfer
    if use.obj.get("/PaintType") != 2:  # it starts as its page or form did (ISO 32000-1, 8.7.3.1)
        state.fill = state.stroke = Brush(overprint=use.inherits_overprint)
        state.overprint_mode = use.overprint_mode
    else:
        if use.tint is None or brush.space.base is None:
            raise ValueError("an uncoloured pattern has no colour")
        state.fill = state.stroke = Brush(brush.space.base, use.tint, brush.overprint)
        state.colour_locked = True
    run.run_stream(use.obj, state, use.resources)
