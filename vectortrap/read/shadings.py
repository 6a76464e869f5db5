"""Shadings of all seven types to marks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import shapely

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.facets import facets_in
from vectortrap.geometry.polygons import only_polygons
from vectortrap.geometry.shape import Faceted, Shape, box_shape, known_shape
from vectortrap.ink.functions import Function, read_function
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.spaces import Space
from vectortrap.model.marks import NO_CIRCUMSTANCE, Circumstance, Flat, Unknown, Varying
from vectortrap.pdf.objects import box_of, identity, matrix_of, numbers
from vectortrap.plain_data import plain_data
from vectortrap.read.decoding.gradients import Band, bands_of, ramps_of
from vectortrap.read.decoding.meshes import Mesh
from vectortrap.read.interpreter import Interpreter
from vectortrap.read.state import Brush

_MESHES = (4, 5, 6, 7)


@plain_data
class _Part:
    """Where it paints, if not everywhere, and its tints and its colour's components at points of its own space."""

    extent: Shape | None
    tints: Function
    components: Function
    steep: Callable[[float], Any] | None = None
    most: tuple[float, ...] | None = None


def paint_shading(run: Interpreter, obj: Any, matrix: Matrix, brush: Brush, shape: Shape | None = None) -> None:
    """`shape` is what is being filled; with none, the shading fills the clip and has no background."""
    state, canvas = run.state.copy(), run.canvas
    is_pattern, shape = shape is not None, shape or box_shape(state.clip.box)
    if canvas.hidden:
        canvas.note_layers(affine.overlap(shape.bounds, state.clip.box))
    if affine.is_singular(matrix) or canvas.hidden:
        return
    inks: tuple[str, ...] = ()
    try:
        space = run.rendered(run.space(obj.ColorSpace))
        inks = space.inks
        if not space.inks:
            with canvas.noting(Circumstance.GRADIENT_WITHOUT_INK):
                canvas.add(shape, Flat((), ()), state, replace(brush, space=space, overprint=True), "fill")
            return
        if "/BBox" in obj:
            state.clip = state.clip.narrowed(box_shape(box_of(obj.BBox), matrix))
        parts = list(_parts(run, obj, space, matrix, affine.overlap(shape.bounds, state.clip.box)))
        if is_pattern and "/Background" in obj and any(part.extent for part in parts):
            ground = replace(brush, space=space, components=tuple(numbers(obj.Background)))
            canvas.add(shape, run.library.colour(space, ground.components), state, ground, "shading")
    except Exception as fault:
        canvas.add(shape, Unknown(f"a shading cannot be read: {contained(fault)}", inks), state, brush, "shading")
        return
    clip, inverse = state.clip, affine.invert(matrix)
    is_mesh = int(obj.ShadingType) in _MESHES
    circumstances = _of_mesh(brush, space) if is_mesh else NO_CIRCUMSTANCE
    for part in parts:
        state.clip = clip if part.extent is None else clip.narrowed(part.extent)
        sample = _sampler(part.tints, inverse)
        paint = Varying(space.inks, sample, space.needs_separating, steep=part.steep, is_mesh=is_mesh, most=part.most)
        if space.own_values:
            paint = replace(paint, own_values=partial(_own_values, space.own_values, part.components, inverse))
        with canvas.noting(circumstances):
            canvas.add(shape, paint, state, replace(brush, space=space), "shading")


def _sampler(tints: Function, inverse: Matrix) -> Callable[[np.ndarray], tuple[np.ndarray, float]]:
    return lambda points: (tints(affine.apply(inverse, points)), 1.0)


def _of_mesh(brush: Brush, space: Space) -> Circumstance:
    overprints = Circumstance.OVERPRINTING_MESH if brush.overprint else NO_CIRCUMSTANCE
    return overprints if set(space.inks) <= set(PROCESS) else overprints | Circumstance.SPOT_MESH


def _own_values(scaled: Function, components: Function, inverse: Matrix, points: np.ndarray) -> np.ndarray:
    return scaled(components(affine.apply(inverse, points)))


def _parts(run: Interpreter, obj: Any, space: Space, matrix: Matrix, box: Box) -> Iterator[_Part]:
    kind, limits = int(obj.ShadingType), run.page.limits
    if affine.is_empty(box):
        return
    if (own := ("function", identity(obj))) not in run.page.cache:
        run.page.cache[own] = read_function(obj.Function, limits) if "/Function" in obj or kind < 4 else None
    function = run.page.cache[own]

    def components(values: np.ndarray) -> np.ndarray:
        return function(values) if function else values

    def colour(values: np.ndarray) -> np.ndarray:
        return space.tints(components(values))

    def part(extent: Shape, values_at: Function, steep: Callable[[float], Any]) -> _Part:
        return _Part(extent, lambda at: colour(values_at(at)), lambda at: components(values_at(at)), steep)

    if kind == 1:
        (x0, x1, y0, y1), inner = numbers(obj.get("/Domain", [0, 1, 0, 1])), matrix_of(obj)
        to_domain = affine.invert(inner)
        extent = box_shape((x0, y0, x1, y1), affine.concat(inner, matrix))
        # A function may jump anywhere, so all of it is looked at.
        yield part(extent, lambda at: affine.apply(to_domain, at), lambda _: [extent.area])
    elif kind in (2, 3):
        key, (first, last) = ("ramp", own, space), numbers(obj.get("/Domain", [0, 1]))
        if key not in run.page.cache:
            run.page.cache[key] = ramps_of(colour, first, last)
        bands = bands_of(obj, run.page.cache[key], matrix, box)
        yield from _band_parts(bands, lambda position: components(first + position[:, None] * (last - first)), box)
    elif kind in _MESHES:
        mesh = Mesh(obj, 1 if function else space.components, matrix, limits)
        yield part(
            Faceted(box, lambda: facets_in(box, mesh.triangles)),
            lambda at: mesh.triangles.at(affine.apply(matrix, at)),
            cache(lambda slope: mesh.triangles.steep(colour, slope)),
        )
    else:
        raise ValueError(f"shading type {kind} is unknown")


def _band_parts(bands: list[Band], at_position: Function, box: Box) -> Iterator[_Part]:
    def components(band: Band, points: np.ndarray) -> np.ndarray:
        return at_position(band.position(points))

    for band in bands:
        extent = None
        if not (band.is_everywhere or (area := band.area()).covers(shapely.box(*box))):
            area = only_polygons(area.intersection(shapely.box(*affine.padded(box, 1))))
            if area.is_empty:
                continue
            extent = known_shape(area)
        yield _Part(extent, band.tints, partial(components, band), cache(band.steep), band.ramp.most)
