"""The parts of a mesh inside which its colour never jumps. Their borders are its rim, folds, overlaps and seams."""

from __future__ import annotations

import numpy as np
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import groups
from vectortrap.geometry.cutting import arrangement_in, cut, labelled_polygons, region_areas
from vectortrap.geometry.polygons import side_by_side
from vectortrap.geometry.triangles import Triangles

_MOST_FACETS = 300
#: In square points.
_SMALLEST_FACET = 0.25


def facets_in(box: Box, triangles: Triangles) -> list[Geometry]:
    """Give the facets in a box, from the largest. All the specks come last, as one."""
    starts, ends = triangles.borders()
    if not len(starts):
        return []
    faces = arrangement_in(affine.padded(box, 1))
    faces.add(starts, ends)
    cut(faces, len(starts))
    is_covered = triangles.cover(faces.probes())
    _, corners, ring, face, _ = faces.regions(np.arange(len(is_covered)))
    area = region_areas(corners, ring, face) * is_covered
    large = np.argsort(-area, kind="stable")[: min(_MOST_FACETS, int((area > _SMALLEST_FACET).sum()))]
    label = is_covered * (len(large) + 1)
    label[large] = 1 + np.arange(len(large))
    polygons, labels = labelled_polygons(faces, label)
    return [side_by_side(polygons[rows]) for rows in groups(labels)]
