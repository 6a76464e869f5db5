"""Transfer functions: curves that a file asks the RIP to put its tints through. Some RIPs obey, and some do not."""

from __future__ import annotations

from typing import Any

import numpy as np

from vectortrap.ink.functions import read_function
from vectortrap.limits import Limits
from vectortrap.pdf.objects import entry, is_dictionary, listed

#: Producers often write a straight line as a table, with its rounding.
_STRAIGHT = 0.01


def bends(transfer: Any, limits: Limits) -> bool:
    """Tell whether a TR or TR2 entry changes any tint. One that cannot be read is taken to."""
    tints = np.linspace(0, 1, 33)[:, None]
    try:
        curves = [read_function(curve, limits)(tints) for curve in listed(transfer) if is_dictionary(curve)]
    except ValueError:
        return True
    return any(np.abs(curve - tints).max() > _STRAIGHT for curve in curves)


def screens_of(halftone: Any) -> list[Any]:
    """A halftone, and those that it holds for single inks."""
    return list(filter(is_dictionary, [halftone, *halftone.values()])) if is_dictionary(halftone) else []


def halftone_bends(halftone: Any, limits: Limits) -> bool:
    return any(bends(entry(screen, "/TransferFunction"), limits) for screen in screens_of(halftone))
