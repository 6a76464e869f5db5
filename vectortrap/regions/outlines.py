"""Outlines that come from pixels or meshes. They are worked out here, so that a failure costs only one mark."""

from __future__ import annotations

from dataclasses import replace

import shapely

from vectortrap.errors import contained
from vectortrap.geometry import affine
from vectortrap.geometry.shape import Clip, Decoded, Faceted, Placed, box_shape, known_shape
from vectortrap.model.marks import Mark, Unknown


def with_outlines(mark: Mark) -> list[Mark]:
    """Work out a mark's outline.

    A mesh gives a mark for each facet, and an outline that cannot be decoded gives an unknown box.
    """
    try:
        for shape in (mark.shape, *mark.clip.shapes):
            source = shape.original if isinstance(shape, Placed) else shape
            if isinstance(source, Faceted):
                return _facets(mark, source)
            if isinstance(source, Decoded):
                shape.weight = int(shapely.get_num_coordinates(source.area))
    except Exception as fault:
        unknown = Unknown(f"the outline of a mask or mesh is unknown: {contained(fault)}", mark.paint.inks)
        return [replace(mark, shape=box_shape(mark.bounds), clip=Clip(mark.bounds), paint=unknown)]
    return [mark]


def _facets(mark: Mark, mesh: Faceted) -> list[Mark]:
    """Cut a mesh into its facets.

    Each facet gets a paint of its own, which makes a jump in colour between two an edge.
    """
    others = tuple(shape for shape in mark.clip.shapes if shape is not mesh)
    marks = []
    for shape in map(known_shape, mesh.facets()):
        if not affine.is_empty(bounds := affine.overlap(mark.bounds, shape.bounds)):
            marks.append(replace(mark, clip=Clip(bounds, (*others, shape)), bounds=bounds, paint=replace(mark.paint)))
    return marks
