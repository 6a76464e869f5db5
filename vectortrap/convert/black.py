"""Black and grey type and thin rules print in black ink alone. In four inks, the least slip would blur them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from vectortrap.geometry.path import Path
from vectortrap.ink.colour_model import ColourModel
from vectortrap.ink.separation import NEUTRAL, black_tint
from vectortrap.ink.spaces import Space

#: The widest rule, in points, that counts as thin. Outlined type up to about 20 pt has stems no wider.
THIN = 3.0


def black_alone(
    space: Space, components: Sequence[float], tints: Sequence[float], model: ColourModel
) -> tuple[float, ...] | None:
    """For a neutral that would separate into these `tints`, with coloured inks among them: the same in black ink."""
    if space.to_srgb is None or not any(tints[:3]):
        return None
    srgb = space.to_srgb(np.array([components], float))[0]
    return (0, 0, 0, float(black_tint(srgb.mean(), model))) if np.ptp(srgb) <= NEUTRAL else None


def mean_width(path_instructions: Sequence[Any]) -> float:
    """Twice a filled path's area over its perimeter, in its own units. For a long rule that is its width."""
    path = Path()
    for instruction in path_instructions:
        word, values = instruction.operator.unparse().decode(), [float(value) for value in instruction.operands]
        if word == "re":
            path.add_box(values[0], values[1], values[0] + values[2], values[1] + values[3])
        elif values:  # a curve's control points follow it closely enough
            for x, y in zip(values[::2], values[1::2], strict=True):
                path.add("m" if word == "m" else "l", x, y)
    rings = [np.array(ring) for ring, _ in path.flattened()]
    areas = [abs((ring.conj() * np.roll(ring, -1)).imag.sum()) / 2 for ring in rings]
    perimeter = sum(np.abs(ring - np.roll(ring, -1)).sum() for ring in rings)
    # The largest ring may be the outside of a frame, and the others its holes.
    area = sum(areas) if not _nested(rings, areas) else 2 * max(areas) - sum(areas)
    return 2 * abs(area) / perimeter if perimeter else 0.0


def _nested(rings: list[np.ndarray], areas: list[float]) -> bool:
    if len(rings) < 2:
        return False
    largest, every = rings[int(np.argmax(areas))], np.concatenate(rings)
    return all(np.ptp(part(largest)) >= np.ptp(part(every)) for part in (np.real, np.imag))
