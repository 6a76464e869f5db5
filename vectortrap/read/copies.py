"""Forms that are placed again and again. The first copy is read at once, so that all is known of the page's inks."""

from __future__ import annotations

import cmath
import math
from collections import Counter
from collections.abc import Hashable
from typing import Any

from vectortrap.geometry import affine
from vectortrap.model.copies import Copy
from vectortrap.model.marks import ALWAYS, Mark
from vectortrap.pdf.objects import box_of, entry, inherited, is_dictionary, matrix_of
from vectortrap.read.compound import draw_form
from vectortrap.read.interpreter import Interpreter
from vectortrap.read.state import PatternUse, State

#: A smaller form, in points to a side or in operators, is quicker to trap wherever it stands.
_SMALLEST, _FEWEST_OPERATORS = 30, 20


def place_form(run: Interpreter, form: Any) -> None:
    state, page = run.state.copy(), run.page
    matrix = affine.concat(matrix_of(form), state.matrix)
    if affine.is_singular(matrix) or not _may_be_copy(run, form):
        draw_form(run, form, state)
        return
    box = affine.overlap(affine.transformed_box(matrix, box_of(form.BBox)), state.clip.box)
    shown = tuple(round(value, 3) for value in affine.transformed_box(affine.invert(matrix), box))
    original = (form.objgen, shown, _up_to_quarter_turns(matrix), *_inherited(state, run))
    if min(box[2] - box[0], box[3] - box[1]) < _SMALLEST or page.cache.get(original) is False:
        draw_form(run, form, state)
        return

    def read() -> list[Mark]:
        with run.canvas.recording() as marks:
            draw_form(run, form, state)
        return marks

    copy = Copy(original, matrix, box, len(run.canvas.marks), read)
    canvas = run.canvas
    if original not in page.cache:
        skipped = len(canvas.skipped)
        canvas.layers_entered = frozenset()
        is_sound = all(mark.showing == ALWAYS for mark in copy.marks) and len(canvas.skipped) == skipped
        page.cache[original] = is_sound and not canvas.layers_entered
        if not page.cache[original]:
            canvas.note_layers(box, inner=canvas.layers_entered)
            canvas.marks += copy.marks
            return
    canvas.note_layers(box)
    page.copies.append(copy)


def _may_be_copy(run: Interpreter, form: Any) -> bool:
    state, canvas = run.state, run.canvas
    if not (canvas.is_on_page and "/BBox" in form and "/Resources" in form) or state.clip.shapes or state.mask:
        return False
    if any(isinstance(brush.colour, PatternUse) for brush in (state.fill, state.stroke)):
        return False
    repeats = _placings(run)[form.objgen] > 1 or _is_on_a_neighbouring_page(run, form)
    return repeats and run.page.size_of(form) >= _FEWEST_OPERATORS


def _placings(run: Interpreter) -> Counter[tuple[int, int]]:
    """How often the running stream places each form."""
    if (key := ("placings", id(run.operations))) not in run.page.cache:
        names = Counter(map(str, run.operations.placed_names))
        run.page.cache[key] = counts = Counter[tuple[int, int]]()
        for name, count in names.items():
            if is_dictionary(placed := run.resource("/XObject", name)):
                counts[placed.objgen] += count
    placings: Counter[tuple[int, int]] = run.page.cache[key]
    return placings


def _is_on_a_neighbouring_page(run: Interpreter, form: Any) -> bool:
    if "neighbours" not in run.page.cache:
        named = (entry(inherited(page, "/Resources"), "/XObject") for page in run.library.pages_beside(run.page.obj))
        run.page.cache["neighbours"] = {
            obj.objgen for each in filter(is_dictionary, named) for obj in filter(is_dictionary, each.values())
        }
    return form.objgen in run.page.cache["neighbours"]


def _inherited(state: State, run: Interpreter) -> tuple[Hashable, ...]:
    """All that a form takes from the page. Colour spaces are read anew for each page, so their names stand in."""
    brushes = [(brush.space.family, brush.colour, brush.overprint, brush.alpha) for brush in (state.fill, state.stroke)]
    others = (value for name, value in vars(state).items() if name not in ("matrix", "clip", "fill", "stroke"))
    return *brushes, *others, run.defaults, run.library.spaces.separator, run.page.has_transparency


def _up_to_quarter_turns(matrix: affine.Matrix) -> tuple[float, ...]:
    across, up = complex(*matrix[:2]), complex(*matrix[2:4])
    back = (-1j) ** math.floor(cmath.phase(across) / (math.pi / 2) + 0.01)
    return tuple(round(value, 6) + 0.0 for each in (across * back, up * back) for value in (each.real, each.imag))
