"""RGB and Lab whose plates only the RIP knows: the colour as the file gives it, and our estimate of its tints."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.ink.rgb import Intent
from vectortrap.model.marks import Flat, OwnColour, Paint, Varying
from vectortrap.read.state import Brush

#: A RIP may make a grey from all four inks. So this share of our own black counts as the other three.
_GREY_IN_COLOURS = 0.3


def own_colour(paint: Paint, brush: Brush, intent: Intent) -> OwnColour | None:
    """`paint` is our own separation of the brush's colour, or of an image or a gradient in the brush's space."""
    space = brush.space
    if space.stated is None or space.own_values is None:
        return None
    if isinstance(paint, Varying) and paint.own_values:
        return OwnColour(space.stated, intent, paint.own_values, _varying_estimate(paint))
    if not isinstance(paint, Flat) or len(brush.components) != space.components:
        return None
    values = tuple(space.own_values(np.array([brush.components]))[0].tolist())
    tints = tuple(_with_coloured_greys(np.array([paint.tints]))[0].tolist())
    return OwnColour(space.stated, intent, values, replace(paint, tints=tints))


def _varying_estimate(paint: Varying) -> Varying:
    def sample(points: np.ndarray) -> tuple[np.ndarray, np.ndarray | float]:
        tints, alpha = paint.sample(points)
        return _with_coloured_greys(tints), alpha

    return replace(paint, sample=sample, most=None)


def _with_coloured_greys(tints: np.ndarray) -> np.ndarray:
    moved = _GREY_IN_COLOURS * tints[:, 3:]
    return np.hstack((tints[:, :3] + (1 - tints[:, :3]) * moved, tints[:, 3:] - moved))
