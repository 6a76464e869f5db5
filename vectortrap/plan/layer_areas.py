"""Which layers lie near each part of a page. A trap there prints only while they are as they were when it was made."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.arrays import row_numbers
from vectortrap.geometry.bitmap import placed_outline, traced
from vectortrap.geometry.piles import cell_depths
from vectortrap.model.marks import Layer
from vectortrap.model.page import LayerArea, OnLayers
from vectortrap.model.traps import Condition

#: The page is divided into square cells, no smaller than this many points, and no more than so many to a side.
_SMALLEST_CELL, _MOST_CELLS = 1.0, 400
#: The cells grow until there are no more areas than this, since a trap is drawn again for each that it crosses.
_MOST_AREAS = 64
#: So many of the longest lines count only where they run. A frame or a cut line would otherwise claim all inside it.
_MOST_LINES = 100


def layer_areas(artwork: Sequence[OnLayers], off: frozenset[Layer], page: Box, reach: float) -> tuple[LayerArea, ...]:
    """Divide a page by the layers that have artwork within `reach`. `off` are the layers that are off."""
    if not artwork:
        return ()
    cell = max(_SMALLEST_CELL, max(page[2] - page[0], page[3] - page[1]) / _MOST_CELLS)
    boxes = _boxes_by_layer(artwork, cell)
    layers = sorted(boxes)
    while True:
        is_near = np.dstack([cell_depths(affine.padded_rows(boxes[layer], reach), page, cell) > 0 for layer in layers])
        area_of_cell = row_numbers(is_near.reshape(-1, len(layers))).reshape(is_near.shape[:2])
        if area_of_cell.max() < _MOST_AREAS:
            break
        cell *= 2
    rows, columns = is_near.shape[:2]
    to_page = (columns * cell, 0, 0, rows * cell, page[0], page[1])
    areas = []
    for number in range(area_of_cell.max() + 1):
        is_own = area_of_cell == number
        near = [layer for layer, is_there in zip(layers, is_near[is_own][0], strict=True) if is_there]
        on = tuple(layer for layer in near if layer not in off)
        condition = Condition(on, tuple(layer for layer in near if layer in off), holds_by_default=True)
        areas.append(LayerArea(condition, placed_outline(traced(is_own[::-1]), to_page, cell)))
    return tuple(areas)


def _boxes_by_layer(artwork: Sequence[OnLayers], cell: float) -> dict[Layer, np.ndarray]:
    """Give each layer a row for every box that its artwork may paint in."""
    lines = [each for each in artwork if each.mark and each.mark.kind == "stroke" and _least_side(each.box) > 4 * cell]
    longest = {id(each) for each in sorted(lines, key=lambda each: -_least_side(each.box))[:_MOST_LINES]}
    boxes: dict[Layer, list[Box]] = defaultdict(list)
    for each in artwork:
        own = _along_line(each, cell) if id(each) in longest else [each.box]
        for layer in each.layers:
            boxes[layer] += own
    return {layer: np.array(own).reshape(-1, 4) for layer, own in boxes.items()}


def _least_side(box: Box) -> float:
    return min(box[2] - box[0], box[3] - box[1])


def _along_line(line: OnLayers, cell: float) -> list[Box]:
    assert line.mark
    outline = shapely.clip_by_rect(line.mark.shape.area, *affine.padded(line.box, cell)).boundary
    points = shapely.get_coordinates(shapely.segmentize(outline, cell)).tolist()
    return [affine.padded((x, y, x, y), (cell + line.mark.size) / 2) for x, y in points]
