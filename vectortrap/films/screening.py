"""Halftone screening with a round dot that joins its neighbours at 50%, and the angle of each ink."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

from vectortrap.films.film import FilmOptions
from vectortrap.ink.names import by_ink

PROCESS_ANGLES = {"Cyan": 15.0, "Magenta": 75.0, "Yellow": 0.0, "Black": 45.0}
#: Thirty degrees apart, so that they make no moire with each other. The least visible comes first.
_SPOT_ANGLES = (45.0, 75.0, 15.0)
_PIXELS_AT_ONCE = 2_000_000
_CELL_SAMPLES = 512


def angles_for(tinted: Sequence[str], options: FilmOptions) -> dict[str, float]:
    """Give an angle to each of the inks that have tints. A spot takes one that no other ink has, while any is left."""
    stated = {ink: by_ink(options.angles, ink) for ink in tinted}
    chosen = {ink: options.angle if own is None else own for ink, own in stated.items()}
    chosen = {ink: PROCESS_ANGLES.get(ink) if own is None else own for ink, own in chosen.items()}
    angles = {ink: angle for ink, angle in chosen.items() if angle is not None}
    for ink in (ink for ink in tinted if ink not in angles):
        angles[ink] = min(_SPOT_ANGLES, key=list(angles.values()).count)
    return angles


def screened(plate: np.ndarray, cell: float, angle: float) -> np.ndarray:
    """Turn tints into dots, in place. Both have 255 for ink. `cell` is the distance between dots, in pixels.

    A pixel is inked where the sum of two waves, one along each axis of the screen, passes the level for its tint.
    """
    height, width = plate.shape
    along, across = (2 * math.pi / cell * each(math.radians(angle)) for each in (math.cos, math.sin))
    # Each wave is a product of one that runs along the rows and one that runs up the columns.
    x, y = np.arange(width) + 0.5, -np.arange(height) - 0.5
    by_row = np.column_stack([np.cos(across * y), -np.sin(across * y), np.cos(along * y), np.sin(along * y)])
    by_column = np.array([np.cos(along * x), np.sin(along * x), np.cos(across * x), np.sin(across * x)])
    by_row, by_column = by_row.astype(np.float32), by_column.astype(np.float32)
    rows_at_once = max(_PIXELS_AT_ONCE // width, 1)
    for top in range(0, height, rows_at_once):
        band = plate[top : top + rows_at_once]
        if has_tints(band):
            waves = by_row[top : top + rows_at_once] @ by_column
            band[...] = (waves > _levels()[band]) * np.uint8(255)
    return plate


def has_tints(plate: np.ndarray) -> bool:
    return any(
        (band + np.uint8(1)).max() > 1 for band in np.array_split(plate, plate.size // _PIXELS_AT_ONCE + 1) if band.size
    )


@cache
def _levels() -> np.ndarray:
    """For each tint from 0 to 255: the level that the waves pass on just that share of a cell."""
    wave = np.cos(2 * np.pi * (np.arange(_CELL_SAMPLES) + 0.5) / _CELL_SAMPLES)
    levels = np.quantile(np.add.outer(wave, wave), np.linspace(1, 0, 256))
    levels[0], levels[-1] = np.inf, -np.inf
    return np.asarray(levels, np.float32)
