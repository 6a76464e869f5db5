"""Things that are made of other content: forms, transparency groups and soft masks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.shape import Clip, box_shape
from vectortrap.ink.functions import read_function
from vectortrap.model.marks import Blend, Circumstance, Group, SoftMask
from vectortrap.pdf.objects import box_of, entry, is_dictionary, matrix_of, numbers
from vectortrap.read.canvas import blend_of
from vectortrap.read.interpreter import Interpreter
from vectortrap.read.state import State


def enter_layer(run: Interpreter, layer: Any) -> None:
    run.canvas.showing = run.library.layers.showing(layer).within(run.canvas.showing)
    if layer is not None:
        run.canvas.use = run.canvas.use.within(layer, run.library.layers.fixed(layer))
        run.canvas.layers_entered |= run.canvas.use.fixed


def without_transparency(state: State) -> State:
    """The state that a group starts with: its opacity, blend mode and mask apply to the group as a whole."""
    inner = state.copy()
    inner.fill, inner.stroke = replace(state.fill, alpha=1.0), replace(state.stroke, alpha=1.0)
    inner.blend_mode, inner.mask = "Normal", None
    return inner


@contextmanager
def in_group(
    run: Interpreter, group: Any, blend: Blend, resources: Any = None, box: Box | None = None
) -> Iterator[None]:
    """Paint inside the transparency group that a form or the page states. Only a form has a `box`."""
    canvas, outer, stated = run.canvas, run.canvas.blends_elsewhere, group.get("/CS")
    if stated is not None:
        space = run.library.spaces.read(stated, resources or run.resources)
        canvas.blends_elsewhere |= space.components != 4
        if space.tag is not None and not (canvas.blends_elsewhere or canvas.in_mask):
            canvas.tags.add(space.tag)
    is_page = box is None
    is_isolated = bool(group.get("/I", False))
    is_knockout = bool(group.get("/K", False))
    is_opaque_page = is_page and is_knockout and not run.page.has_transparency
    try:
        with canvas.group(Group(blend, is_isolated, is_knockout, box, is_page, is_opaque_page)):
            yield
    finally:
        canvas.blends_elsewhere = outer


def draw_form(run: Interpreter, form: Any, state: State) -> None:
    group = form.get("/Group") if entry(form, "/Group", "/S") == "/Transparency" else None
    inner = state.copy() if group is None else without_transparency(state)
    inner.matrix = affine.concat(matrix_of(form), state.matrix)
    if "/BBox" in form:
        inner.clip = state.clip.narrowed(box_shape(box_of(form.BBox), inner.matrix))
    if affine.is_empty(inner.clip.box) or (group is not None and run.canvas.is_invisible(state.fill.alpha)):
        return
    if group is None:
        run.run_stream(form, inner, run.resources)
        return
    blend, resources = blend_of(state, state.fill), form.get("/Resources")
    with run.canvas.noting(Circumstance.IN_GROUP), in_group(run, group, blend, resources, inner.clip.box):
        run.run_stream(form, inner, run.resources)


def soft_mask(run: Interpreter, obj: Any) -> SoftMask:
    """Paint the mask's group among the page's marks, so that its edges are edges of the page too."""
    form, backdrop, transfer = obj.G, None, obj.get("/TR")
    if "/BC" in obj:
        colour, named = numbers(obj.BC), entry(form, "/Group", "/CS")
        space = run.library.spaces.device(len(colour)) if named is None else run.space(named)
        backdrop = space.in_mask().tints(np.array([colour]))
    function = read_function(transfer, run.page.limits) if is_dictionary(transfer) else None
    mask = SoftMask(obj.get("/S") == "/Luminosity", backdrop, function)
    with run.canvas.masking(mask):
        draw_form(run, form, State(run.state.matrix, Clip(run.state.clip.box)))
    return mask
