"""The width of the stroke with which a copy of some text paints a trap along its outline."""

from __future__ import annotations

from dataclasses import replace

from vectortrap.model.traps import LiveTrap
from vectortrap.rules.widths import Stretch

#: In ems: about how wide the stems of a text face are, and the gaps between its letters.
STEM = 0.09


def within_stems(width: float, share: float, size: float) -> float:
    """A trap's width in text of this `size` whose outline is unknown, if it may take only a `share` of thin parts."""
    return width if share == 1 else min(width, share * STEM * size / 2)


def stroked(trap: LiveTrap, width: float, stretch: Stretch, pen: float = 0.0) -> LiveTrap:
    """With a stroke that reaches a trap's `width` to each side of the text's own `pen`."""
    along_x, along_y = (width / factor for factor in stretch)
    least = min(along_x, along_y)
    return replace(trap, stroke=pen + 2 * least, sweep=(along_x - least, along_y - least))
