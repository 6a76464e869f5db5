"""Edges beside an image, a gradient or a soft effect. The trap's colour follows the edge."""

from __future__ import annotations

from vectortrap.model.traps import Found
from vectortrap.trappers.borders import traps_along
from vectortrap.trappers.protocol import Scene


def trap(scene: Scene) -> Found:
    visible = scene.visible
    return traps_along(scene, visible, visible.judged.varies() & ~visible.at_patterns())
