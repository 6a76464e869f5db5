"""Edges beside an image, a gradient or a soft effect. The trap's colour follows the edge."""

from __future__ import annotations

from vectortrap.model.traps import TrapResult
from vectortrap.trappers.borders.along_edges import traps_along
from vectortrap.trappers.protocol import Tile


def trap(tile: Tile) -> TrapResult:
    return traps_along(tile, tile.decided.varies & ~tile.at_patterns())
