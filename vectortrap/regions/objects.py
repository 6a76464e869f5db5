"""How wide each object is as a whole, so that a thin one gets one trap all round.

An object is what the eye takes for one: regions that only an unseen boundary parts belong together. A narrow part of
a large area, such as the ground between two letters or inside one, is no thin object.
"""

from __future__ import annotations

import numpy as np
import shapely

from vectortrap.geometry.arrays import as_complex, components, ring_successors
from vectortrap.geometry.polygons import polygon_parts, ring_vertices
from vectortrap.geometry.thinness import rectangle_width
from vectortrap.kernels.nearby import NearbyEdges
from vectortrap.regions.edges import OUTSIDE, Edges
from vectortrap.regions.faces import Regions
from vectortrap.regions.stacking import Stacking

#: A ground that is full of type has no wide part, but it fills this share of its outline, and has more holes than this.
_MOSTLY_GROUND = 0.5
_HOLES_IN_A_LETTER = 3
#: An area is large if some part of it is this many times as wide as a thin object can be.
_LARGE = 1.5


def object_widths(regions: Regions, edges: Edges, unseen: np.ndarray, thin: float) -> np.ndarray:
    """Give each region the width of its object, or infinity if that is `thin` points or more.

    `unseen` says of each edge whether the colour is the same on both its sides.
    """
    count = len(regions.polygons)
    is_inner = edges.twin != OUTSIDE
    codes, pair = np.unique(edges.region[is_inner] * count + edges.region[edges.twin[is_inner]], return_inverse=True)
    region, neighbour = np.divmod(codes, count)
    more_unseen = np.bincount(pair, np.where(unseen, edges.length, -edges.length)[is_inner], len(codes)) > 0
    # Each object is known by one of its regions.
    owner = components(count, region[more_unseen], neighbour[more_unseen])

    outline = np.bincount(owner[edges.region], np.where(is_inner & ~unseen, edges.length, 0), count)
    width = rectangle_width(np.bincount(owner, regions.area, count), outline)[owner]
    width[np.isin(owner, owner[_has_a_large_part(regions.polygons, width, _LARGE * thin)])] = np.inf

    # Every tile must give an object the same width, so one that a tile's rim cuts off is measured by its marks.
    cut_off = np.unique(edges.region[~is_inner & np.isfinite(width)[edges.region]])
    whole = np.zeros(count)
    np.maximum.at(whole, owner[cut_off], _widths_of_marks(regions.polygons[cut_off], regions.stacking, _LARGE * thin))
    width = np.where(whole[owner] > 0, whole[owner], width)

    is_large = width >= thin
    return np.where(is_large | _is_counter(region, neighbour, regions.colour, is_large), np.inf, width)


def _has_a_large_part(polygons: np.ndarray, mean_width: np.ndarray, large: float) -> np.ndarray:
    is_large = mean_width >= large
    area = shapely.area(polygons)
    rest = np.flatnonzero(~is_large & (area > np.pi * (large / 2) ** 2))
    is_full = area[rest] > _MOSTLY_GROUND * shapely.area(shapely.convex_hull(polygons[rest]))
    is_large[rest] = is_full & (shapely.get_num_interior_rings(polygons[rest]) > _HOLES_IN_A_LETTER)
    rest = rest[~is_large[rest]]
    is_large[rest] = has_room_for_a_disc(polygons[rest], large / 2)
    return np.asarray(is_large)


def has_room_for_a_disc(polygons: np.ndarray, radius: float) -> np.ndarray:
    fits = np.zeros(len(polygons), bool)
    if len(polygons):
        corners, ring, polygon = ring_vertices(polygons)
        following = ring_successors(ring)
        edges = NearbyEdges(corners, corners[following], polygon[ring], np.arange(len(ring)))
        fits[edges.regions_that_hold_a_disc(radius, following)] = True
    return fits


def _widths_of_marks(polygons: np.ndarray, stacking: Stacking, large: float) -> np.ndarray:
    """Measure the narrowest of the shapes and clips that show in each region, with all that lies beyond the tile."""
    points = shapely.point_on_surface(polygons)
    tops = stacking.tops_at(as_complex(shapely.get_coordinates(points)))[:, :2]
    widths = np.full(len(polygons), np.inf)
    for index in np.unique(tops[tops >= 0]).tolist():
        mark = stacking.marks[index]
        own = np.flatnonzero((tops == index).any(axis=1))
        widths[own] = np.minimum(widths[own], min(np.subtract(mark.bounds[2:], mark.bounds[:2])))
        for shape in (shape for shape in (mark.shape, *mark.clip.shapes) if not shape.is_box):
            parts = polygon_parts(shape.area)[0]
            part, point = shapely.STRtree(points[own]).query(parts, "intersects")
            used, which = np.unique(part, return_inverse=True)
            width = rectangle_width(shapely.area(parts[used]), shapely.length(parts[used]))
            width[_has_a_large_part(parts[used], width, large)] = np.inf
            np.minimum.at(widths, own[point], width[which])
    return widths


def _is_counter(region: np.ndarray, neighbour: np.ndarray, colour: np.ndarray, is_large: np.ndarray) -> np.ndarray:
    """Find the ground that shows inside thin letters. `region` and `neighbour` list the regions that touch."""
    # A region and a colour are coded as one number.
    size = colour.max() + 1
    grounds = (region * size + colour[neighbour])[~is_large[region] & is_large[neighbour]]
    is_enclosed = np.bincount(region, minlength=len(colour))[region] == 1
    counters = region[is_enclosed & np.isin(neighbour * size + colour[region], grounds)]
    return np.isin(np.arange(len(colour)), counters)
