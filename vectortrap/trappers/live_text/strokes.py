"""The width of the stroke with which a copy of some text paints a trap along its outline."""

from __future__ import annotations

from dataclasses import replace

from vectortrap.model.traps import LiveTrap
from vectortrap.rules.widths import Aspect


def stroked(trap: LiveTrap, width: float, aspect: Aspect, pen: float = 0.0) -> LiveTrap:
    """Give a copy of the text a stroke that reaches a trap's `width` to each side of its own `pen`."""
    along_x, along_y = (width / factor for factor in aspect)
    least = min(along_x, along_y)
    return replace(trap, stroke=pen + 2 * least, sweep=(along_x - least, along_y - least))
