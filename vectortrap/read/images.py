"""Images to marks. Hard masks become outlines, so that a cut-out traps along its visible edge."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pikepdf
import shapely
from shapely import Geometry

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.affine import UNIT_BOX, Box, Matrix
from vectortrap.geometry.bitmap import placed_outline
from vectortrap.geometry.polygons import FARTHEST
from vectortrap.geometry.shape import Clip, Decoded, Placed, Shape, box_shape
from vectortrap.ink.spaces import GRAY, changed_intent
from vectortrap.model.marks import IN_RGB, PixelGrid, Unknown, Varying
from vectortrap.pdf.objects import numbers
from vectortrap.read.decoding.codecs import jpeg_2000_components
from vectortrap.read.decoding.raster import Raster, mask_of
from vectortrap.read.interpreter import Interpreter
from vectortrap.read.painting import paint

#: An antialiased edge fades over about this many of its mask's pixels to each side.
_FADE = 1.5
#: In points: a clip that is no larger than this all round an image is the image's own.
_SNUG = 0.5
#: In points: a clip that takes no more than this off an image does so by rounding.
_NOTHING = 0.01
#: So many bits tell the shades of a picture apart, and those of its mask.
_COLOUR_BITS = 16
_MASK_BITS = 4


def paint_inline_image(run: Interpreter, inline: Any) -> None:
    key = ("inline", inline.unparse())
    if key not in run.page.cache:
        run.page.cache[key] = run.library.scratch.make_stream(inline.read_raw_bytes(), inline.obj)
    paint_image(run, run.page.cache[key], key)


def paint_image(run: Interpreter, obj: Any, key: Any) -> None:
    state = run.state
    frame = box_shape(UNIT_BOX, state.matrix)
    bounds = affine.overlap(frame.bounds, state.clip.box)
    if run.canvas.hidden:
        run.canvas.note_layers(bounds)
    if run.canvas.hidden or affine.is_singular(state.matrix) or affine.is_empty(bounds):
        return
    try:
        if not all(abs(value) <= FARTHEST for value in frame.bounds):
            raise ValueError("it is placed at an absurd size")
        if (key := ("image", key, run.defaults, state.intent, run.canvas.in_mask)) not in run.page.cache:
            run.page.cache[key] = _Image(run, obj)
        run.page.cache[key].paint(run, frame)
    except Exception as fault:
        unknown = Unknown(f"an image cannot be read: {contained(fault)}", _stated_inks(run, obj))
        run.canvas.add(frame, unknown, state, state.fill, "image")


def _stated_inks(run: Interpreter, obj: Any) -> tuple[str, ...]:
    """Give the inks of an image that cannot be read, or none if its colour space cannot be read either."""
    try:
        return run.space(obj.ColorSpace).inks
    except Exception as fault:
        contained(fault)
        return ()


def _pixel_size(raster: Raster, matrix: Matrix) -> float:
    return float(min(np.hypot(*matrix[:2]) / raster.width, np.hypot(*matrix[2:4]) / raster.height))


def _is_clipped(frame: Shape, clip: Clip, page: Box) -> bool:
    """Tell whether a clip cuts the image to a shape, as flattening does. One that cuts nothing off does not."""
    on_page = affine.overlap(frame.bounds, page)
    if not affine.holds(affine.padded(clip.box, _NOTHING), on_page):
        return bool(clip.shapes) or affine.holds(affine.padded(frame.bounds, _SNUG), clip.box)
    if not clip.shapes:
        return False
    inside = frame.area.intersection(shapely.box(*on_page)).buffer(-_NOTHING, join_style="mitre")
    return not all(shape.area.covers(inside) for shape in clip.shapes)


class _Image:
    def __init__(self, run: Interpreter, obj: Any) -> None:
        limits = run.page.limits
        self.is_stencil = bool(obj.get("/ImageMask"))
        if self.is_stencil:
            space = GRAY
        elif "/ColorSpace" in obj:
            space = run.space(obj.ColorSpace)
        else:
            space = run.library.spaces.device(jpeg_2000_components(obj), run.defaults)
        self.intent = changed_intent(run.state.intent, obj.get("/Intent"))
        self.raster = Raster(obj, run.rendered(space, self.intent), limits)
        self.soft = mask_of(obj, "/SMask", limits) or (self.raster if obj.get("/SMaskInData") else None)
        self.hard = mask_of(obj, "/Mask", limits)
        self._shapes: dict[Any, Shape] = {}
        self.most: tuple[float, ...] | None = None
        if space.components == 1 and not space.needs_separating:
            values = np.arange(256.0)[:, None] / (1 if space.family == "Indexed" else 255)
            self.most = tuple(self.raster.space.tints(values).max(axis=0).tolist())

    def _shape(self, role: str, source: Raster, outline: Callable[[], Geometry], matrix: Matrix) -> Shape:
        linear = affine.linear(matrix)
        if (role, linear) not in self._shapes:
            bounds, pixel = affine.transformed_box(linear, UNIT_BOX), _pixel_size(source, linear)
            self._shapes[role, linear] = Decoded(bounds, lambda: placed_outline(outline(), linear, pixel), 50)
        return Placed(self._shapes[role, linear], matrix[4], matrix[5])

    def paint(self, run: Interpreter, frame: Shape) -> None:
        state, raster, hard = run.state, self.raster, self.hard
        matrix = state.matrix
        if self.is_stencil:
            paint(run, self._shape("stencil", raster, lambda: raster.stencil_outline, matrix), state.fill, "stencil")
            return
        if hard and not self.soft:
            frame = self._shape("hard", hard, lambda: hard.stencil_outline, matrix)
        elif isinstance(raster.obj.get("/Mask"), pikepdf.Array) and not self.soft:
            frame = self._shape("keyed", raster, lambda: raster.unkeyed_outline, matrix)
        # An image that makes a soft mask has its visible edge where its own tone crosses the middle.
        fading = self.soft or (raster if run.canvas.in_mask else None)
        varying = Varying(
            raster.space.inks,
            partial(self._tints, affine.invert(matrix)),
            raster.space.needs_separating,
            opaque=self.soft is None,
            pixel=_pixel_size(raster, matrix),
            fade=_FADE * _pixel_size(fading, matrix) if fading else 0.0,
            most=self.most,
            is_fragment=_is_clipped(frame, state.clip, run.page.box),
            own_values=partial(self._own_values, affine.invert(matrix)),
            grid=self._grid(matrix),
        )
        brush, state = replace(state.fill, space=raster.space), state.copy()
        state.intent = self.intent
        if self.soft:  # the image's own soft mask replaces the one in the graphics state
            run.canvas.set_aside(state.mask)
            state.mask = None
        is_untrappable = run.canvas.guess(varying, state, raster.space) not in (None, IN_RGB)
        if fading is None or run.canvas.only_darkens(state) or is_untrappable:
            run.canvas.add(frame, varying, state, brush, "image")
            return
        if self.soft is None:  # in a soft mask, with any hard mask of its own
            state.clip = state.clip.narrowed(frame)
        strong = self._shape("strong", fading, lambda: fading.strong_outline, matrix)
        faint = self._shape("faint", fading, lambda: shapely.box(*UNIT_BOX).difference(fading.strong_outline), matrix)
        run.canvas.add(faint, varying, state, brush, "rim")
        run.canvas.add(strong, varying, state, brush, "image")

    def _grid(self, matrix: Matrix) -> PixelGrid:
        rasters = [self.raster, self.soft or self.hard or self.raster]
        columns = max(each.width for each in rasters)
        rows = max(each.height for each in rasters)
        return PixelGrid(matrix, columns, rows, self.raster.space.components, self._shades)

    def _shades(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        shades = self.raster.shades(x, y, _COLOUR_BITS)
        mask = self.soft or self.hard
        return shades << _MASK_BITS | mask.shades(x, y, _MASK_BITS) if mask else shades

    def _tints(self, to_image: Matrix, points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        components, alpha = self._components(affine.apply(to_image, points))
        return self.raster.space.tints(components), alpha

    def _own_values(self, to_image: Matrix, points: np.ndarray) -> np.ndarray:
        assert self.raster.space.own_values
        return self.raster.space.own_values(self._components(affine.apply(to_image, points))[0])

    def _components(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        """Give the colour and the opacity at points of the unit square."""
        values, soft = self.raster.components(self.raster.at(points)), self.soft
        if soft is None:
            return values, 1.0
        alpha = soft.levels()[soft.at(points)[:, -1]]
        if matte := numbers(soft.obj.get("/Matte")):
            values = matte + (values - matte) / np.maximum(alpha, 1e-3)[:, None]
        return values, alpha
