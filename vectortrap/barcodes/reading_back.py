"""Whether bars that have been changed still say what they did."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from shapely import Geometry

from vectortrap.barcodes.decoder import Sighting, sightings, sightings_as_printed, sightings_of_dots
from vectortrap.barcodes.drawing import Drawing, Silhouette
from vectortrap.barcodes.symbol import Symbol

#: A reduction leaves at least a third of a bar, which still needs three pixels.
_LINES_PER_MODULE = 9


def reads_the_same(symbol: Symbol, bars: Geometry) -> bool:
    """Tell whether the decoder finds a symbol's content in these bars, as they are or as the press will print them."""
    module = symbol.gauge.module
    shapes = Silhouette().with_ink([bars])
    window = symbol.area(module, module)
    drawings = (shapes.drawn(window, turn, module / _LINES_PER_MODULE) for turn in (symbol.turn, -symbol.turn))
    readings = (each.reading for drawing in drawings for each in _attempts(symbol, drawing))
    # An add-on that is read only now does no harm.
    return any(symbol.reading in (each, replace(each, add_on="")) for each in readings)


def _attempts(symbol: Symbol, drawing: Drawing) -> Iterator[Sighting]:
    yield from sightings_as_printed(drawing, with_wrong_check_digits=True)
    gauge = drawing.gauge()
    if gauge and symbol.gauge.is_dotted:
        yield from sightings_of_dots(drawing, gauge.bar, symbol.gauge.module)
    elif gauge and not symbol.kind.has_bars:
        yield from sightings(drawing.fattened(symbol.gauge.module - gauge.bar))
