"""The areas that a job's processing steps keep free of varnish or of ink."""

from __future__ import annotations

from collections.abc import Iterator

import shapely

from vectortrap.geometry.shape import known_shape
from vectortrap.model.marks import Flat, Mark
from vectortrap.model.page import PageContent

KEEP_OUT = "keep-out"
_NO_INK = Flat(("Black",), (0.0,))


def keep_outs(content: PageContent, is_varnish: bool) -> list[Mark]:
    """Give a mark for each such area. One on a hidden layer counts too, since steps are often hidden for printing."""
    steps = {mark: mark.step for mark in content.marks if mark.step}
    steps |= {each.mark: each.step for each in content.on_layers if each.mark and each.step}
    return [_as_area(mark) for mark, step in steps.items() if step.keeps_out(is_varnish) and mark.kind != "text"]


def unread_keep_outs(content: PageContent, is_varnish: bool) -> Iterator[tuple[float, float, float, float]]:
    """Give the box of each hidden form or image that may draw such an area."""
    return (each.box for each in content.on_layers if each.step and not each.mark and each.step.keeps_out(is_varnish))


def _as_area(mark: Mark) -> Mark:
    shape = mark.shape
    if mark.kind == "stroke":  # an area is often drawn as its outline
        rings = shapely.get_exterior_ring(shapely.get_parts(shape.area))
        shape = known_shape(shapely.union_all(shapely.polygons(rings)))
    return Mark(shape, mark.clip, mark.bounds, _NO_INK, overprint=True, kind=KEEP_OUT, showing=mark.showing)
