"""A first guess at what a scanner sees, with each ink as a filter. Measuring then fits it to the scan."""

from __future__ import annotations

import numpy as np

from vectortrap.rips.ghostscript.separations import Separations

#: Solid cyan, magenta, yellow and black on coated paper, in sRGB.
PROCESS_RGB = np.array([(4, 174, 239), (236, 4, 140), (255, 242, 4), (35, 31, 32)]) / 255


def ink_filter(page: Separations, ink: str) -> np.ndarray:
    """Guess the share of red, green and blue that a solid ink lets through."""
    return np.prod(1 - np.array(page.looks[ink])[:, None] * (1 - PROCESS_RGB), axis=0)


def expected_scan(page: Separations) -> np.ndarray:
    """Guess the scan of a sheet in register, in RGB from 0 to 1."""
    sheet = np.ones((*page.shape, 3), np.float32)
    for ink, plate in page.plates.items():
        if page.type_of(ink) != "Underprint":
            sheet *= 1 - plate[..., None] * ((1 - ink_filter(page, ink)) / 255).astype(np.float32)
    return sheet
