"""Operators that place forms, images and shadings."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pikepdf

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import UNIT_BOX, Box
from vectortrap.geometry.shape import box_shape
from vectortrap.model.marks import Unknown
from vectortrap.pdf.objects import box_of, matrix_of, name_text
from vectortrap.read.compound import enter_layer
from vectortrap.read.copies import place_form
from vectortrap.read.images import paint_image, paint_inline_image
from vectortrap.read.interpreter import Interpreter, handles
from vectortrap.read.shadings import paint_shading
from vectortrap.read.state import Brush, State


@handles("Do")
def _place(run: Interpreter, operands: Sequence[Any]) -> None:
    obj = run.resource("/XObject", operands[0])
    if not isinstance(obj, pikepdf.Stream):
        raise ValueError(f"the object {name_text(operands[0])} is not defined")
    with run.layer_scope():
        enter_layer(run, obj.get("/OC"))
        if obj.get("/Subtype") == "/Image":
            paint_image(run, obj, obj.objgen)
        elif run.canvas.hidden:
            run.canvas.note_layers(_place_of(obj, run.state))
        elif obj.get("/Subtype") == "/Form":
            try:
                place_form(run, obj)
            except Exception as fault:
                unknown = Unknown(f"a form cannot be read: {contained(fault)}")
                run.canvas.add(box_shape(run.state.clip.box), unknown, run.state, Brush(), "fill")
        else:
            run.skip("an embedded PostScript object is not read")


def _place_of(form: Any, state: State) -> Box:
    """Give all that a form may paint on, without reading it."""
    if "/BBox" not in form:
        return state.clip.box
    on_page = affine.transformed_box(affine.concat(matrix_of(form), state.matrix), box_of(form.BBox))
    return affine.overlap(on_page, state.clip.box)


@handles("INLINE IMAGE")
def _inline_image(run: Interpreter, operands: Sequence[Any]) -> None:
    if operands:
        paint_inline_image(run, operands[0])
    else:
        unknown = Unknown("an image cannot be read: its dictionary is damaged")
        run.canvas.add(box_shape(UNIT_BOX, run.state.matrix), unknown, run.state, run.state.fill, "image")


@handles("sh")
def _shade(run: Interpreter, operands: Sequence[Any]) -> None:
    paint_shading(run, run.resource("/Shading", operands[0]), run.state.matrix, run.state.fill)
