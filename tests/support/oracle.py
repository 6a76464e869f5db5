"""A simple, slow way to find what shows, with GEOS alone. The compiled kernels are compared with it."""

import shapely

from vectortrap.geometry.polygons import only_polygons


def area_of(mark, box):
    shapes = (mark.shape, *mark.clip.shapes)
    area = shapely.intersection(shapely.box(*box), shapely.box(*mark.bounds))
    for shape in shapes:
        area = only_polygons(area.intersection(shape.area))
    return area


def stacks_and_areas(marks, box):
    """Lay the marks on the box one by one. Returns each stack of marks that shows, with its area."""
    pieces = {(): shapely.box(*box)}
    for mark in marks:
        area, before, pieces = area_of(mark, box), pieces, {}
        for stack, piece in before.items():
            above = (mark,) if mark.hides else (*stack, mark)
            for key, part in ((stack, piece.difference(area)), (above, piece.intersection(area))):
                if (part := only_polygons(part)).area:
                    pieces[key] = pieces[key].union(part) if key in pieces else part
    return pieces


def areas_by_colour(marks, box, palette):
    areas = {}
    for stack, area in stacks_and_areas(marks, box).items():
        areas.setdefault(palette.number(stack), []).append(area)
    return {number: shapely.union_all(parts) for number, parts in areas.items()}
