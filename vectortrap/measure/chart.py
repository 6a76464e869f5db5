"""The 1000-patch chart: drawn as a PDF, and read back from a scan as a table from inks to scanned RGB."""

from __future__ import annotations

import io
import random
from dataclasses import dataclass

import numpy as np
import pikepdf

from vectortrap.ink.inks import PROCESS
from vectortrap.measure.filters import PROCESS_RGB, expected_scan
from vectortrap.rips.ghostscript.separations import PROCESS_LOOKS, Separations
from vectortrap.run.kinds import FIGURE_CREATOR

STEPS, COLUMNS, ROWS = 10, 40, 26
_PATCH, _MARGIN = 18, 40
_PIXELS_PER_POINT = 2


@dataclass(frozen=True)
class ColourTable:
    """`cube` is scanned RGB by C, M and Y. `black` is the share of it that each step of black lets through."""

    cube: np.ndarray
    black: np.ndarray


def nominal_table() -> ColourTable:
    tints = np.linspace(0, 1, STEPS)
    cyan, magenta, yellow, black = (1 - tints[:, None] * (1 - rgb) for rgb in PROCESS_RGB)
    return ColourTable((cyan[:, None, None] * magenta[:, None] * yellow).astype(np.float32), black.astype(np.float32))


def _patches() -> np.ndarray:
    """Give the steps of C, M, Y and K by row and column.

    They are shuffled, so that no part of the chart looks like another.
    """
    colours = [(*steps, 0) for steps in np.ndindex(STEPS, STEPS, STEPS)]
    chance = random.Random(1000)  # of its methods, only random() is the same in every Python
    colours.sort(key=lambda _: chance.random())
    return np.array(colours + [(0, 0, 0, column % STEPS) for column in range(COLUMNS)]).reshape(ROWS, COLUMNS, 4)


def chart_pdf() -> bytes:
    width, height = COLUMNS * _PATCH + 2 * _MARGIN, ROWS * _PATCH + 2 * _MARGIN
    lines = []
    for (row, column), steps in zip(np.ndindex(ROWS, COLUMNS), _patches().reshape(-1, 4), strict=True):
        colour = " ".join(f"{step / (STEPS - 1):.4f}" for step in steps)
        lines.append(
            f"{colour} k {_MARGIN + column * _PATCH} {height - _MARGIN - (row + 1) * _PATCH} {_PATCH} {_PATCH} re f"
        )
    lines.append(
        f"0 0 0 1 k BT /Text 9 Tf {_MARGIN} 22 Td (vectortrap chart, format 1. Print with no colour management.) Tj ET"
    )
    name, pdf = pikepdf.Name, pikepdf.new()
    page = pdf.add_blank_page(page_size=(width, height))
    font = pikepdf.Dictionary(Type=name.Font, Subtype=name.Type1, BaseFont=name.Helvetica)
    page.Resources, page.Contents = pikepdf.Dictionary(Font={"/Text": font}), pdf.make_stream("\n".join(lines).encode())
    pdf.docinfo.Creator = FIGURE_CREATOR
    pdf.save(file := io.BytesIO(), deterministic_id=True)
    return file.getvalue()


def read_chart(scan: np.ndarray) -> ColourTable | None:
    """Read a scan of the chart into a table. Returns None if the scan does not show all of it."""
    from vectortrap.measure.align import aligned

    patches, size, margin = _patches(), _PATCH * _PIXELS_PER_POINT, _MARGIN * _PIXELS_PER_POINT
    tints = np.rint(patches * 255 / (STEPS - 1)).astype(np.uint8).repeat(size, 0).repeat(size, 1)
    plates = {ink: np.pad(tints[..., index], margin) for index, ink in enumerate(PROCESS)}
    sheet = aligned(expected_scan(Separations(plates, PROCESS_LOOKS, 72 * _PIXELS_PER_POINT)), scan)
    if sheet is None:
        return None
    middle = np.s_[size // 5 : -size // 5]
    colours = (
        sheet[margin:-margin, margin:-margin]
        .reshape(ROWS, size, COLUMNS, size, 3)[:, middle, :, middle]
        .mean(axis=(1, 3))
    )
    cube, black = np.empty((STEPS, STEPS, STEPS, 3), np.float32), colours[-1].reshape(-1, STEPS, 3).mean(axis=0)
    cube[tuple(patches[:-1, :, :3].reshape(-1, 3).T)] = colours[:-1].reshape(-1, 3)
    return None if np.isnan(colours).any() else ColourTable(cube, black / black[0])
