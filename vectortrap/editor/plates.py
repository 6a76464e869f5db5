"""A block of tiles of a page's plates, from Ghostscript."""

from __future__ import annotations

import json
import math
import struct
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from vectortrap.errors import OptionError
from vectortrap.rips.ghostscript.separations import separate
from vectortrap.verify.sheets import Sheet, Sheets
from vectortrap.viewer import TILE, process_colours, shown_ink

FINEST_DPI, LEVELS = 4800, 14
_MOST_TILES = 600
#: The first picture of a page has no more tiles than this along a side.
_FIRST_TILES = 4
#: Ghostscript paints every pixel that an object touches, so a coarse view is averaged from a finer one.
_PLATE_DPI, _FINENESS = 1200, 2


@dataclass(frozen=True)
class Block:
    """Tiles count from the top left of the page as it is shown. Each level has half the resolution of the last."""

    level: int
    x: int
    y: int
    columns: int
    rows: int

    def __post_init__(self) -> None:
        sizes_fit = min(self.columns, self.rows) > 0 and self.columns * self.rows <= _MOST_TILES
        if not (0 <= self.level < LEVELS and sizes_fit and all(0 <= at < 1_000_000 for at in (self.x, self.y))):
            raise OptionError("there are no such tiles")


def first_picture(sheet: Sheet) -> Block:
    """Give the block that shows a whole page coarsely. It is the same for any window, and so can be made in advance."""
    spans = [TILE * 72 * 2**level / FINEST_DPI for level in range(LEVELS)]
    level = next((at for at, span in enumerate(spans) if max(sheet.size) <= _FIRST_TILES * span), LEVELS - 1)
    columns, rows = (min(math.ceil(side / spans[level]), _FIRST_TILES) or 1 for side in sheet.size)
    return Block(level, 0, 0, columns, rows)


def rendered(page: Callable[[], Sheets], job: Sheets, number: int, block: Block, is_rough: bool = False) -> bytes:
    """The length of a JSON header, the header, and then each of its inks' planes.

    `page` gives a file of the job's page `number` alone. It may take a while, so Ghostscript is started first.
    A block that `is_rough` is not antialiased, and so is quicker.
    """
    sheet, dpi, alone = job.pages[number - 1], FINEST_DPI / 2**block.level, cache(page)
    span, fineness = TILE * 72 / dpi, _FINENESS if dpi < _PLATE_DPI and not is_rough else 1
    left, top = block.x * span, sheet.size[1] - block.y * span
    window = (left, top - block.rows * span, left + block.columns * span, top)
    made = separate(
        lambda: alone().printable(),
        job.name,
        dpi,
        1,
        job.limits,
        fineness=fineness,
        profile=sheet.profile,
        window=window,
    )
    inks = [shown_ink(replace(made, types=alone().types), ink) for ink in made.plates]
    header = json.dumps({"inks": inks, "width": block.columns * TILE, "processColours": process_colours(made)}).encode()
    return b"".join([struct.pack("<I", len(header)), header, *(plate.tobytes() for plate in made.plates.values())])
