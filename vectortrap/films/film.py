"""How the films are to be made, and what was made."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from vectortrap.errors import OptionError

FORMATS = {"tiff": ".tif", "pdf": ".pdf"}
_LEAST_DPI, _MOST_DPI = 36, 10_000
_LEAST_LPI, _MOST_LPI = 5, 400
#: The resolutions that are chosen from, unless one is given.
_USUAL_DPI = (600, 1200, 2400)
#: Pixels to the side of a halftone cell: as many as give smooth tints, and the fewest that still make a dot.
_GOOD_CELL, _SMALLEST_CELL = 12, 4


@dataclass(frozen=True)
class FilmOptions:
    """`vectortrap.plates` says what each means."""

    dpi: int | None = None
    lpi: float | None = None
    angles: Mapping[str, float] = field(default_factory=dict)
    #: For the inks that have no angle of their own in `angles`.
    angle: float | None = None
    format: str = "tiff"
    mirror: bool = False
    negative: bool = False
    marks: bool = False

    def __post_init__(self) -> None:
        if self.format not in FORMATS:
            raise OptionError(f"plates are written as {' or '.join(FORMATS)}, not as {self.format}")
        if self.dpi is not None and not (isinstance(self.dpi, int) and _LEAST_DPI <= self.dpi <= _MOST_DPI):
            raise OptionError(f"--dpi is a whole number from {_LEAST_DPI} to {_MOST_DPI:,}, not {self.dpi}")
        if self.lpi is not None and not _LEAST_LPI <= self.lpi <= _MOST_LPI:
            raise OptionError(f"--lpi is from {_LEAST_LPI} to {_MOST_LPI}, not {self.lpi}")
        if self.lpi and self.resolution < _SMALLEST_CELL * self.lpi:
            raise OptionError(
                f"a screen of {self.lpi:g} lpi needs --dpi {math.ceil(_SMALLEST_CELL * self.lpi)} or more"
            )
        angles = [angle for angle in (self.angle, *self.angles.values()) if angle is not None]
        if angles and self.lpi is None:
            raise OptionError("--angle is that of a halftone screen; add --lpi")
        if not all(abs(angle) <= 360 for angle in angles):
            raise OptionError("--angle is in degrees, from -360 to 360")

    @property
    def resolution(self) -> int:
        return self.dpi or next((dpi for dpi in _USUAL_DPI if dpi >= _GOOD_CELL * (self.lpi or 0)), _USUAL_DPI[-1])


@dataclass(frozen=True)
class Plate:
    """One file. `coverage` is the share of the page that its ink covers, from 0 to 1."""

    path: Path
    ink: str
    page: int
    coverage: float
    #: In degrees anticlockwise, as the print is read. None unless it is screened.
    angle: float | None = None


@dataclass
class PlateSet:
    plates: list[Plate]
    dpi: int
    warnings: list[str]
