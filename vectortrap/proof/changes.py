"""How far the artwork itself was changed before it was trapped, as by converting its RGB. That is no damage."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from vectortrap.errors import InputError
from vectortrap.ink import cie
from vectortrap.rips.ghostscript.separations import Separations, differs
from vectortrap.verify.sheets import Sheets

#: Colours are compared as the eye sees a sheet, and not under a loupe.
_DPI, _MOST_PIXELS = 72, 1e6
#: A finishing ink that covers more than this share of the page is a varnish, and not a line.
_MOST_UNDER_A_LINE = 0.1


@dataclass(frozen=True)
class ArtworkChange:
    before: Separations
    after: Separations
    #: The CIE76 difference at each pixel whose plates have changed.
    differences: np.ndarray

    def figures(self) -> dict[str, Any]:
        mean, high = (self.differences.mean(), np.quantile(self.differences, 0.95)) if len(self.differences) else (0, 0)
        area = len(self.differences) * (72 / self.before.dpi) ** 2
        return {"area_pt2": round(area), "mean_delta_e": round(float(mean), 1), "p95_delta_e": round(float(high), 1)}


def artwork_change(as_supplied: Sheets, artwork: Sheets, number: int) -> ArtworkChange:
    dpi = artwork.pages[number - 1].dpi_within(_DPI, _MOST_PIXELS)
    before, after = (sheets.plates(number, dpi, fineness=2) for sheets in (as_supplied, artwork))
    if before.shape != after.shape:
        raise InputError(f"page {number} has another size in the trapped file than in the original")
    changed = _outside_finishing(after) & np.logical_or.reduce(
        [differs(before.plate(ink), after.plate(ink)) for ink in before.plates | after.plates]
    )
    first, second = (cie.srgb_to_lab(each.printed()[changed].astype(float)) for each in (before, after))
    return ArtworkChange(before, after, np.linalg.norm(first - second, axis=1))


def _outside_finishing(page: Separations) -> np.ndarray:
    """The print that comes back under a die line is no change of colour."""
    finishing = [plate > 0 for ink, plate in page.plates.items() if page.type_of(ink) == "Transparent"]
    lines = [each for each in finishing if each.mean() < _MOST_UNDER_A_LINE]
    return np.asarray(~np.logical_or.reduce([np.zeros(page.shape, bool), *lines]))
