"""Black and grey type, thin rules, barcodes and shadows print in black alone. In four inks, a slip would blur them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from vectortrap.geometry.path import Path
from vectortrap.geometry.thinness import strip_width
from vectortrap.ink.colour_model import ColourModel
from vectortrap.ink.functions import Function
from vectortrap.ink.separation import NEUTRAL, SOLID_BLACK, black_tint
from vectortrap.ink.spaces import Space

#: The widest rule, in points, that counts as thin. Outlined type up to about 20 pt has stems no wider.
THIN = 3.0
#: Compression leaves the black of a picture this far from neutral.
_NOISE_IN_BLACK = 0.1


def black_alone(
    space: Space, components: Sequence[float], tints: Sequence[float], model: ColourModel
) -> tuple[float, ...] | None:
    """For a neutral that would separate into these `tints`, with coloured inks among them: the same in black ink."""
    if space.to_srgb is None or not any(tints[:3]):
        return None
    srgb = space.to_srgb(np.array([components], float))[0]
    return (0, 0, 0, float(black_tint(srgb.mean(), model))) if np.ptp(srgb) <= NEUTRAL else None


def with_neutrals_in_black(space: Space, separated: Function, model: ColourModel) -> Function:
    """Separate a picture so that its greys all print in black ink. A logo in it keeps its colours."""

    def tints(values: np.ndarray) -> np.ndarray:
        srgb = _in_srgb(space, values)
        result = np.array(separated(values))
        is_grey = _is_grey(srgb)
        result[is_grey] = np.outer(black_tint(srgb[is_grey].mean(axis=1), model), (0, 0, 0, 1))
        return result

    return tints


def is_neutral(space: Space, colours: np.ndarray) -> bool:
    """Tell whether all these rows of components are grey."""
    return bool(np.ptp(_in_srgb(space, colours), axis=1).max() <= NEUTRAL)


def is_rgb_black(space: Space, colours: np.ndarray) -> bool:
    return is_neutral(space, colours) and bool(_in_srgb(space, colours).max() <= SOLID_BLACK)


def _in_srgb(space: Space, colours: np.ndarray) -> np.ndarray:
    assert space.to_srgb
    return space.to_srgb(colours)


def _is_grey(srgb: np.ndarray) -> np.ndarray:
    return np.asarray(np.ptp(srgb, axis=1) <= NEUTRAL + _NOISE_IN_BLACK * (1 - srgb.mean(axis=1)))


def path_of(path_instructions: Sequence[Any]) -> Path:
    path = Path()
    for instruction in path_instructions:
        word, values = instruction.operator.unparse().decode(), [float(value) for value in instruction.operands]
        if word == "re":
            path.add_box(values[0], values[1], values[0] + values[2], values[1] + values[3])
        elif values:  # a curve's control points follow it closely enough
            for x, y in zip(values[::2], values[1::2], strict=True):
                path.add("m" if word == "m" else "l", x, y)
    return path


def mean_width(path: Path) -> float:
    """Twice a filled path's area over its perimeter, in its own units. For a long rule that is its width."""
    rings = [np.array(ring) for ring, _ in path.flattened()]
    areas = [abs((ring.conj() * np.roll(ring, -1)).imag.sum()) / 2 for ring in rings]
    perimeter = sum(np.abs(ring - np.roll(ring, -1)).sum() for ring in rings)
    # The largest ring may be the outside of a frame, and the others its holes.
    area = sum(areas) if not _nested(rings, areas) else 2 * max(areas) - sum(areas)
    return float(strip_width(abs(area), perimeter))


def _nested(rings: list[np.ndarray], areas: list[float]) -> bool:
    if len(rings) < 2:
        return False
    largest, every = rings[int(np.argmax(areas))], np.concatenate(rings)
    return all(np.ptp(part(largest)) >= np.ptp(part(every)) for part in (np.real, np.imag))
