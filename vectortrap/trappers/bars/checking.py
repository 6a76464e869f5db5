"""Whether a reduction has done what was asked, to every bar, and has left the code legible."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.reading_back import reads_the_same
from vectortrap.barcodes.symbol import Symbol
from vectortrap.geometry.arrays import as_points
from vectortrap.geometry.tolerances import FLATNESS
from vectortrap.trappers.bars.patches import CodePatches

#: In modules: a lower box is a slice of a curve, whose edge does not move straight across.
_LOWEST_BAR = 0.6


def fault_in(symbol: Symbol, patches: CodePatches, after: Geometry, widening: float) -> str | None:
    """`after` is the area of the bars once each has been made so many points wider, or narrower if below 0."""
    if missed := _missed_bars(symbol, patches, after, widening):
        return f"{missed} of its {len(symbol.bars)} bars would not change by that much"
    if symbol.reading and not reads_the_same(symbol, after):
        return "it would no longer read the same"
    return None


def _missed_bars(symbol: Symbol, patches: CodePatches, after: Geometry, widening: float) -> int:
    """Look just inside and just outside the place where each side of each bar should now be."""
    left, bottom, right, top = symbol.bars[symbol.bars[:, 3] - symbol.bars[:, 1] > _LOWEST_BAR * symbol.gauge.module].T
    sides = np.array([left, right]) + 0.5j * (bottom + top)
    outward = np.array([[-1], [1]])

    def holds(area: Geometry, beyond_side: float) -> np.ndarray:
        shapely.prepare(area)
        points = as_points(symbol.on_page(sides + outward * beyond_side))
        return np.asarray(shapely.intersects_xy(area, points).reshape(sides.shape))

    slack = min(FLATNESS, abs(widening) / 4)
    is_covered_inside = holds(after, widening / 2 - slack)
    is_clear_outside = ~holds(after, widening / 2 + slack)
    # A side that lies under a label, or at a step in a picture's pixels, cannot be measured.
    is_shown = holds(patches.bar_area, -slack / 2) & ~holds(patches.bar_area, slack / 2)
    if symbol.kind.has_bars:
        return int((is_shown & ~(is_covered_inside & is_clear_outside)).any(axis=0).sum())
    # A module's corner or curve may move farther, and its side against a logo stays.
    meets_space = holds(shapely.union_all([patch.area for patch in patches.spaces]), 2 * FLATNESS)
    has_moved = is_covered_inside if widening > 0 else is_clear_outside
    return int((is_shown & meets_space & ~has_moved).any(axis=0).sum())
