"""Operators for the graphics state, colours and layers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pikepdf

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.stroke import BEVEL, BUTT, MITRE, ROUND, SQUARE
from vectortrap.ink.spaces import Space, changed_intent
from vectortrap.model.marks import BLEND_MODES, Flat, Unknown
from vectortrap.pdf.objects import is_dictionary, listed, matrix_of, name_text, numbers
from vectortrap.read.compound import enter_layer, soft_mask
from vectortrap.read.interpreter import Interpreter, handles
from vectortrap.read.state import Brush, PatternUse, State
from vectortrap.read.transfer import bends, halftone_bends
from vectortrap.rips.operands import operand_readings

_PEN_OPERATORS = {b"w": "/LW", b"J": "/LC", b"j": "/LJ", b"M": "/ML"}
_DEVICE_COMPONENTS = {b"g": 1, b"rg": 3, b"k": 4}
_UNREADABLE = Space("an unreadable colour space", 0, (), lambda values: values, ())


@handles("q")
def _save(run: Interpreter, _: Sequence[Any]) -> None:
    run.saved.append(run.state.copy())


@handles("Q")
def _restore(run: Interpreter, _: Sequence[Any]) -> None:
    if run.saved:
        run.state = run.saved.pop()
    elif run.outer is None:
        run.extra_restores += 1
        if (run.state.matrix, run.state.clip) != (run.initial.matrix, run.initial.clip):
            run.canvas.warnings["a Q with no q resets the graphics state; some RIPs ignored it in the original"] = None
        run.state = run.initial.copy()


@handles("cm")
def _concat(run: Interpreter, operands: Sequence[Any]) -> None:
    run.state.matrix = affine.concat(list(map(float, operands)), run.state.matrix)


def _set_pen(state: State, key: str, value: Any) -> None:
    if key == "/LW":
        state.pen = replace(state.pen, width=abs(float(value)))
    elif key == "/LC":
        state.pen = replace(state.pen, cap=int(value) if int(value) in (ROUND, SQUARE) else BUTT)
    elif key == "/LJ":
        state.pen = replace(state.pen, join=int(value) if int(value) in (MITRE, ROUND) else BEVEL)
    elif key == "/ML":
        state.pen = replace(state.pen, mitre_limit=float(value))
    else:
        dashes = tuple(map(abs, numbers(value[0])))
        state.pen = replace(state.pen, dashes=dashes if sum(dashes) > 0 else (), phase=float(value[1]))


@handles("w", "J", "j", "M", "d")
def _pen(run: Interpreter, operands: Sequence[Any]) -> None:
    _set_pen(run.state, _PEN_OPERATORS.get(run.operator, "/D"), operands if run.operator == b"d" else operands[0])


@handles("gs")
def _extended_state(run: Interpreter, operands: Sequence[Any]) -> None:
    obj, state = run.resource("/ExtGState", operands[0]), run.state
    if not is_dictionary(obj):
        run.canvas.warnings[f"the graphics state {name_text(operands[0])} is not defined, and is ignored"] = None
        return
    given = {key: value for key, value in obj.items() if value is not None}
    for key in given.keys() & {"/LW", "/LC", "/LJ", "/ML", "/D"}:
        _set_pen(state, key, given[key])
    state.stroke = _changed(state.stroke, given.get("/OP"), given.get("/CA"))
    state.fill = _changed(state.fill, given.get("/op", given.get("/OP")), given.get("/ca"))
    state.overprint_mode = int(given.get("/OPM", state.overprint_mode))
    state.alpha_is_shape = bool(given.get("/AIS", state.alpha_is_shape))
    if "/BM" in given:
        state.blend_mode = next(
            (mode for mode in map(name_text, listed(given["/BM"])) if mode in BLEND_MODES), "Normal"
        )
    if "/Font" in given:
        state.font, state.font_size = run.library.font(given["/Font"][0]), float(given["/Font"][1])
    if "/RI" in given or "/UseBlackPtComp" in given:
        _set_intent(run, given.get("/RI"), given.get("/UseBlackPtComp"))
    if "/TR2" in given or "/TR" in given:
        state.transfer = bends(given.get("/TR2", given.get("/TR")), run.page.limits)
    if "/HT" in given:
        state.halftone_transfer = halftone_bends(given["/HT"], run.page.limits)
    if "/SMask" in given:
        if is_dictionary(given["/SMask"]):
            if state.mask is run.initial.mask:  # one that was set in this very stream comes back with Q
                run.canvas.set_aside(state.mask)
            state.mask = soft_mask(run, given["/SMask"])
        else:
            state.mask = None


def _changed(brush: Brush, overprint: Any, alpha: Any) -> Brush:
    return Brush(
        brush.space,
        brush.colour,
        brush.overprint if overprint is None else bool(overprint),
        brush.alpha if alpha is None else min(max(float(alpha), 0.0), 1.0),
        brush.components,
    )


@handles("ri")
def _rendering_intent(run: Interpreter, operands: Sequence[Any]) -> None:
    _set_intent(run, operands[0])


def _set_intent(run: Interpreter, name: Any, black_point: Any = None) -> None:
    def separated_anew(brush: Brush) -> Brush:
        if brush.space.to_srgb is None or not isinstance(brush.colour, Flat):
            return brush
        return replace(brush, colour=run.library.colour(run.rendered(brush.space), brush.components))

    state = run.state
    state.intent = changed_intent(state.intent, name, black_point)
    state.fill, state.stroke = separated_anew(state.fill), separated_anew(state.stroke)


@handles("g", "G", "rg", "RG", "k", "K", "cs", "CS", "sc", "SC", "scn", "SCN")
def _colour(run: Interpreter, operands: Sequence[Any]) -> None:
    if run.state.colour_locked:
        return
    which = "fill" if run.operator.islower() else "stroke"
    brush: Brush = getattr(run.state, which)
    if not isinstance(operands, tuple):  # only plain numbers come as a tuple
        setattr(run.state, which, _brush_with_colour(run, brush, operands))
        return
    key = run.operator, operands, brush.space, brush.overprint, brush.alpha, run.state.intent, run.canvas.in_mask
    if key not in run.brushes:
        run.brushes[key] = _brush_with_colour(run, brush, operands)
    setattr(run.state, which, run.brushes[key])


def _brush_with_colour(run: Interpreter, brush: Brush, operands: Sequence[Any]) -> Brush:
    operator = run.operator.lower()
    space = _UNREADABLE if operator == b"cs" else brush.space
    colour: Flat | Unknown | PatternUse
    components: tuple[float, ...] = ()
    try:
        if operator == b"cs":
            space = run.space(operands[0])
            operands = space.initial
        elif operator in _DEVICE_COMPONENTS:
            space = run.library.spaces.device(_DEVICE_COMPONENTS[operator], run.defaults)
        if space is _UNREADABLE:
            return brush
        if space.family == "Pattern":
            colour = _pattern(run, space, operands)
        else:
            readings = sorted(operand_readings(tuple(map(float, operands)), space.components))
            colour, components = run.library.colour(run.rendered(space), readings[0]), readings[0]
            if any(run.library.colour(run.rendered(space), other) != colour for other in readings[1:]):
                raise ValueError(f"RIPs disagree on which {space.components} of its {len(operands)} numbers count")
    except Exception as fault:
        colour = Unknown(f"a colour cannot be read: {contained(fault)}", space.inks)
    return Brush(space, colour, brush.overprint, brush.alpha, components)


def _pattern(run: Interpreter, space: Space, operands: Sequence[Any]) -> Flat | PatternUse:
    if not operands:
        return Flat((), ())
    *components, name = operands
    obj = run.resource("/Pattern", name)
    if not is_dictionary(obj):
        raise ValueError(f"the pattern {name_text(name)} is not defined")
    tint = run.library.colour(run.rendered(space.base), components) if space.base and components else None
    start = run.initial
    overprints = start.fill.overprint or start.stroke.overprint
    matrix = affine.concat(matrix_of(obj), start.matrix)
    return PatternUse(obj, matrix, run.resources, tint, start.pen, overprints, start.overprint_mode)


@handles("d1")
def _uncoloured_glyph(run: Interpreter, _: Sequence[Any]) -> None:
    run.state.stroke, run.state.colour_locked = run.state.fill, True


@handles("BMC", "BDC")
def _begin_marked(run: Interpreter, operands: Sequence[Any]) -> None:
    run.marked.append((run.canvas.showing, run.canvas.use))
    if len(operands) == 2 and operands[0] == "/OC":
        layer = operands[1]
        enter_layer(run, run.resource("/Properties", layer) if isinstance(layer, pikepdf.Name) else layer)


@handles("EMC")
def _end_marked(run: Interpreter, _: Sequence[Any]) -> None:
    if run.marked:
        run.canvas.showing, run.canvas.use = run.marked.pop()
