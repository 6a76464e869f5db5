"""Small pictures of a page's plates."""

from __future__ import annotations

import base64
import io
from dataclasses import replace

import numpy as np
from PIL import Image

from vectortrap.geometry.affine import Box
from vectortrap.proof.gaps import Slip
from vectortrap.rips.ghostscript.separations import Separations


def printed(page: Separations) -> Image.Image:
    return Image.fromarray((page.printed() * 255).astype(np.uint8))


def _cut(plate: np.ndarray, left: int, top: int, width: int, height: int) -> Image.Image:
    """What lies beyond the page is blank."""
    part = plate[max(top, 0) : max(top + height, 0), max(left, 0) : max(left + width, 0)]
    whole = Image.new("L", (width, height))
    if part.size:
        whole.paste(Image.fromarray(part), (max(-left, 0), max(-top, 0)))
    return whole


def close_up(page: Separations, x: int, y: int, size: tuple[int, ...], slip: Slip | None = None) -> Image.Image:
    """Show the pixels round one of them, with some plates out of register."""
    plates = {}
    for ink, plate in page.plates.items():
        dx, dy = (slip or {}).get(ink, (0, 0))
        plates[ink] = np.asarray(_cut(plate, x - size[0] // 2 - dx, y - size[1] // 2 - dy, *size))
    return printed(replace(page, plates=plates))


def overview(page: Separations, box: Box, pixels: int) -> Image.Image:
    """Show a box that is given in points from the lower left of the plate, with its longer side this many pixels."""
    left, bottom, right, top = (round(value * page.dpi / 72) for value in box)
    width, height = (max(side, pixels // 2) for side in (right - left, top - bottom))
    left, top = (left + right - width) // 2, page.shape[0] - (bottom + top + height) // 2
    size = [max(1, round(side * pixels / max(width, height))) for side in (width, height)]
    cut = (_cut(plate, left, top, width, height).resize(size, Image.Resampling.BOX) for plate in page.plates.values())
    return printed(replace(page, plates=dict(zip(page.plates, map(np.asarray, cut), strict=True))))


def png_text(picture: Image.Image) -> str:
    """Give a picture as a PNG in Base64."""
    picture.save(file := io.BytesIO(), "PNG", optimize=True)
    return base64.b64encode(file.getvalue()).decode()
