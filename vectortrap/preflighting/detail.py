"""One piece of fine detail that two or more plates have to draw together."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from vectortrap.geometry.affine import Box

#: In points: detail that lies this close together is one place.
ONE_PLACE = 14


@dataclass(frozen=True, eq=False)
class Detail:
    """One ring of an outline, or one glyph. `colour` and `ground` are numbers in the palette."""

    is_type: bool
    is_reverse: bool
    colour: int
    ground: int
    #: By plate: the tints of the colour and of the ground, where the two meet.
    tints: tuple[np.ndarray, np.ndarray]
    plates: tuple[str, ...]
    #: In points: the size of type, or else the width of a line; and the length of the outline.
    size: float
    outline: float
    box: Box
    #: Some places on the outline, as x + iy. A glyph whose font is not embedded has none.
    points: np.ndarray
