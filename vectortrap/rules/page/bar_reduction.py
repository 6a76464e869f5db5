"""How much narrower a barcode's bars are made, to allow for the gain of the press."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import shapely
from shapely import Geometry

from psparams import Setup, TrapParams
from psparams.model import parameter_sets
from vectortrap.barcodes.symbol import Symbol
from vectortrap.ink.inks import Plates
from vectortrap.rules.stated.switches import REVERSED

#: A reduction may take this share of the narrowest bar. What is left of it then still holds on a plate.
_MOST_OF_A_BAR = 2 / 3
NONE_FOUND = "BarWidthReduction has no effect, since no barcode was found; one that is a picture is not recognised"


def reduces_bars(setup: Setup) -> bool:
    return any(params.bar_width_reduction for params in parameter_sets(setup))


def reduction_of(symbol: Symbol, zones: Iterable[tuple[TrapParams, Geometry | None]]) -> float:
    """The zone in which a code's middle lies decides for the whole code."""
    middle = symbol.area().centroid
    return next((own.bar_width_reduction for own, area in zones if area is None or shapely.covers(area, middle)), 0.0)


def why_not(symbol: Symbol, reduction: float) -> str | None:
    if not symbol.narrowest:
        return "its font is not embedded"
    if reduction > _MOST_OF_A_BAR * symbol.narrowest:
        return f"BarWidthReduction {reduction:.3g} pt is too much for bars or spaces of {symbol.narrowest:.2f} pt"
    return None


def gains_on(plates: Plates, colour: np.ndarray, other: np.ndarray) -> bool:
    """Tell whether a colour is the one whose gain a scanner would see, where it meets the other.

    That is the darker one under red light. If they are alike there, it is the denser, or the one with more ink.
    """
    lighter_by = float(plates.red_light(colour * plates.trapped) - plates.red_light(other * plates.trapped))
    own, others = ((float(plates.darkness(each)), float(each @ plates.movable)) for each in (colour, other))
    return lighter_by < 0 if abs(lighter_by) > REVERSED else own > others
