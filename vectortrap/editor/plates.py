"""A block of panes of a page's plates, from Ghostscript."""

from __future__ import annotations

import json
import math
import struct
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

from vectortrap.errors import OptionError
from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.rips.ghostscript.separations import Window, separate
from vectortrap.verify.sheets import Sheet, Sheets
from vectortrap.viewer import PANE, process_colours, shown_ink

FINEST_DPI, LEVELS = 4800, 14
_MOST_PANES = 600
#: The first picture of a page has no more panes than this along a side.
_FIRST_PANES = 4
#: Ghostscript paints every pixel that an object touches, so a coarse view is averaged from a finer one.
_PLATE_DPI, _FINENESS = 1200, 2
#: Of the page's area.
_SMALL_SHARE = 0.25


@dataclass(frozen=True)
class Block:
    """Panes count from the top left of the page as it is shown. Each level has half the resolution of the last."""

    level: int
    x: int
    y: int
    columns: int
    rows: int

    def __post_init__(self) -> None:
        sizes_fit = min(self.columns, self.rows) > 0 and self.columns * self.rows <= _MOST_PANES
        if not (0 <= self.level < LEVELS and sizes_fit and all(0 <= at < 1_000_000 for at in (self.x, self.y))):
            raise OptionError("there are no such panes")

    @property
    def dpi(self) -> float:
        return float(FINEST_DPI / 2**self.level)

    def window_on(self, sheet: Sheet) -> Window:
        span = PANE * 72 / self.dpi
        left = self.x * span
        top = sheet.size[1] - self.y * span
        return left, top - self.rows * span, left + self.columns * span, top


def small_part(block: Block, sheet: Sheet) -> Box | None:
    """Give the part of the page that a block shows, unless that is so much that the whole may as well be trapped."""
    shown = affine.transformed_box(affine.invert(sheet.to_plate), block.window_on(sheet))
    left, bottom, right, top = part = affine.overlap(shown, sheet.box)
    is_small = (right - left) * (top - bottom) <= _SMALL_SHARE * math.prod(sheet.size)
    return part if is_small and not affine.is_empty(part) else None


def first_picture(sheet: Sheet) -> Block:
    """Give the block that shows a whole page coarsely. It is the same for any window, and so can be made in advance."""
    spans = [PANE * 72 * 2**level / FINEST_DPI for level in range(LEVELS)]
    level = next((at for at, span in enumerate(spans) if max(sheet.size) <= _FIRST_PANES * span), LEVELS - 1)
    columns, rows = (min(math.ceil(side / spans[level]), _FIRST_PANES) or 1 for side in sheet.size)
    return Block(level, 0, 0, columns, rows)


def rendered(
    page: Callable[[], Sheets], job: Sheets, number: int, block: Block, is_rough: bool = False, is_preview: bool = False
) -> bytes:
    """The length of a JSON header, the header, and then each of its inks' planes.

    `page` gives a file of the job's page `number` alone. It may take a while, so Ghostscript is started first.
    A block that `is_rough` is not antialiased, and so is quicker. One that `is_preview` is asked for again.
    """
    sheet = job.pages[number - 1]
    alone = cache(page)
    fineness = _FINENESS if block.dpi < _PLATE_DPI and not is_rough else 1
    made = separate(
        lambda: alone().printable(),
        job.name,
        block.dpi,
        1,
        job.limits,
        fineness=fineness,
        profile=sheet.profile,
        window=block.window_on(sheet),
    )
    inks = [shown_ink(replace(made, types=alone().types), ink) for ink in made.plates]
    about = {"inks": inks, "width": block.columns * PANE, "processColours": process_colours(made)}
    header = json.dumps(about | {"isPreview": is_preview}).encode()
    return b"".join([struct.pack("<I", len(header)), header, *(plate.tobytes() for plate in made.plates.values())])
