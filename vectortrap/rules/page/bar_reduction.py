"""How much narrower a barcode's bars are made, to allow for the gain of the press."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from psparams import Setup, TrapParams
from psparams.model import parameter_sets
from vectortrap.barcodes.code import Code
from vectortrap.barcodes.symbol import Symbol
from vectortrap.ink.inks import Plates
from vectortrap.rules.stated.switches import REVERSED

#: A reduction may take this share of the narrowest bar. What is left of it then still holds on a plate.
_MOST_OF_A_BAR = 2 / 3
#: Bars that are narrower than their spaces by less than this share of a module, or of a pixel, were only rounded so.
_ROUNDED = 0.05
_OF_A_PIXEL = 0.75
NONE_FOUND = "BarWidthReduction has no effect, since no barcode was found; one within a larger picture is not seen"
#: The zones of a page. One without an area is the whole page.
Zones = Sequence[tuple[TrapParams, Geometry | None]]


def reduces_bars(setup: Setup) -> bool:
    return any(params.bar_width_reduction for params in parameter_sets(setup))


def params_at(symbol: Symbol, zones: Zones) -> TrapParams | None:
    """The zone in which a code's middle lies decides for the whole code."""
    return next((own for own, area in zones if area is None or shapely.covers(area, symbol.middle)), None)


def reduction_of(symbol: Symbol, zones: Zones) -> float:
    params = params_at(symbol, zones)
    return params.bar_width_reduction if params else 0.0


def earlier_reduction(code: Code) -> float:
    """Tell by how many points the bars seem to be drawn reduced. That shows only in a known symbology."""
    gauge = code.symbol.gauge
    rounding = max(_ROUNDED * gauge.module, _OF_A_PIXEL * code.tones.pixel if code.tones else 0)
    return gauge.reduction if code.symbol.reading and gauge.reduction > rounding else 0.0


def about_earlier_reduction(code: Code, reduction: float) -> str:
    symbol = code.symbol
    earlier = earlier_reduction(code)
    return (
        f"the bars of the {symbol.name} at {symbol.place} seem to be reduced by {earlier:.2f} pt already, "
        f"so BarWidthReduction makes that {earlier + reduction:.2f} pt in all; a zone can give this code its own value"
    )


def why_not(reduction: float, narrowest: float) -> str | None:
    """`narrowest` is the width of the finest of the bars or spaces that are to lose it."""
    if abs(reduction) > _MOST_OF_A_BAR * narrowest:
        return f"BarWidthReduction {reduction:.3g} pt is too much for bars or spaces of {narrowest:.2f} pt"
    return None


def gains_on(plates: Plates, colour: np.ndarray, other: np.ndarray) -> bool:
    """Tell whether a colour is the one whose gain a scanner would see, where it meets the other.

    That is the darker one under red light. If they are alike there, it is the denser, or the one with more ink.
    """
    lighter_by = float(
        plates.red_light(np.where(plates.trapped, colour, 0)) - plates.red_light(np.where(plates.trapped, other, 0))
    )
    own, others = ((float(plates.darkness(each)), float(each @ plates.movable)) for each in (colour, other))
    return lighter_by < 0 if abs(lighter_by) > REVERSED else own > others
