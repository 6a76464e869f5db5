"""The symbols at one candidate's place."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.candidates import Candidate
from vectortrap.barcodes.decoder import Sighting, sightings, sightings_as_printed, sightings_of_dots
from vectortrap.barcodes.drawing import Drawing, Silhouette, upright_box
from vectortrap.barcodes.extent import WIDEST_ADD_ON_GAP, whole_symbol
from vectortrap.barcodes.lookalikes import looks_like_matrix, looks_linear, rows_of_bars
from vectortrap.barcodes.symbol import Gauge, Symbol
from vectortrap.barcodes.symbologies import Kind
from vectortrap.geometry.arrays import as_points
from vectortrap.limits import check_time
from vectortrap.plain_data import plain_data

#: In modules: a single row of bars is drawn this tall for the decoder.
_ROW_HEIGHT = 8
#: A code with a wrong check digit must span this share of its row. An add-on may take the rest.
_MOST_OF_A_ROW = 0.45
#: So many scan lines, and pixels, for the width of the finest bar.
_LINES_PER_GRAIN = 3
#: In modules: all but this share of the bars of a stacked code are taller than this.
_LOWEST_SHARE = 0.25
_LOWEST_STACKED_ROW = 1.5
#: Fewer runs of ink than this make no code.
_FEWEST_RUNS = 60
#: Both the bars and the spaces of a code cover this share of its place. So many scan lines are enough to tell.
_LEAST_INK = 0.15
_ROUGH_LINES = 40


@plain_data
class Found:
    symbol: Symbol
    #: Whether the shapes are its spaces, so that its bars are what they leave of the ground.
    draws_spaces: bool = False


def symbols_at(candidate: Candidate, shapes: Silhouette, ground: Geometry) -> list[Found]:
    """`ground` is what the shapes lie on. Each symbol is taken out as it is found, which may free its neighbours."""
    found: list[Found] = []
    if is_too_sparse(candidate, shapes) or is_too_sparse(candidate, shapes.holes_in(candidate.window)):
        return found
    while new := _next_symbols(_View(candidate, shapes), _View(candidate, shapes.holes_in(ground))):
        check_time()
        count = len(found)
        for each in new:
            if not any(earlier.symbol.holds(each.symbol) for earlier in found):
                found.append(each)
                shapes = shapes.without([each.symbol.footprint])
        if len(found) == count:
            break
    return found


def is_too_sparse(candidate: Candidate, shapes: Silhouette) -> bool:
    place = candidate.area()
    _, bottom, _, top = upright_box(place, candidate.turn)
    rough = shapes.drawn(place, candidate.turn, (top - bottom) / _ROUGH_LINES)
    return bool(rough.inked_area < _LEAST_INK * candidate.share * place.area)


def _next_symbols(shapes: _View, holes: _View) -> list[Found]:
    """Try the surest ways first."""
    if len(shapes.core) < _FEWEST_RUNS:
        return []
    in_whole = (_View.read_in_place, _View.read_alone, _View.read_as_dots)
    for attempt in (*in_whole, _View.read_in_rows, _View.read_despite_check_digit):
        for view in (shapes, holes):
            if symbols := list(attempt(view)):
                return [Found(symbol, draws_spaces=view is holes) for symbol in symbols]
    return [Found(symbol) for symbol in shapes.lookalikes()]


class _View:
    """One silhouette at a candidate's place, drawn in whichever direction is asked for."""

    def __init__(self, candidate: Candidate, silhouette: Silhouette) -> None:
        self.candidate = candidate
        self.silhouette = silhouette
        self._drawings: dict[complex, Drawing] = {}

    def _drawing(self, turn: complex) -> Drawing:
        if turn not in self._drawings:
            pitch = self.candidate.grain / _LINES_PER_GRAIN
            self._drawings[turn] = self.silhouette.drawn(self.candidate.window, turn, pitch)
        return self._drawings[turn]

    def _core(self, turn: complex, grains: float = 0.1) -> Drawing:
        return self._drawing(turn).within(upright_box(self.candidate.area(grains * self.candidate.grain), turn))

    @cached_property
    def core(self) -> Drawing:
        return self._core(self.candidate.turn)

    def _symbols(self, seen: list[Sighting]) -> Iterator[Symbol]:
        """A linear code comes first, since the rows of a composite belong to the one that they stand on."""
        for each in sorted(seen, key=lambda each: (each.reading.needs.kind != Kind.LINEAR, -len(each.reading.content))):
            corners = shapely.multipoints(as_points(each.corners))
            # The window may show a neighbour too, which has a candidate of its own.
            if corners.convex_hull.intersects(self.candidate.area()):
                box = upright_box(corners, each.turn)
                kind = each.reading.needs.kind
                if symbol := whole_symbol(self._drawing(each.turn), box, kind, each.reading):
                    yield symbol

    def read_in_place(self) -> Iterator[Symbol]:
        return self._symbols(sightings(self._drawing(self.candidate.turn)))

    def read_alone(self) -> Iterator[Symbol]:
        """Leave out what lies in the quiet zone of a matrix code, and give the decoder another way up to try."""
        return self._symbols(sightings(self._core(-self.candidate.turn)))

    def read_as_dots(self) -> Iterator[Symbol]:
        """Try every way up, since the decoder reads a MaxiCode only in one."""
        for turn, gauge in self._gauges:
            for core in map(self._core, (turn, -turn) if gauge.is_dotted else ()):
                yield from self._symbols(sightings(core) or sightings_of_dots(core, gauge.bar, gauge.module))

    @cached_property
    def _gauges(self) -> list[tuple[complex, Gauge]]:
        """Give the two directions in which it may be read, each with the widths that are met in it."""
        turns = (self.candidate.turn, self.candidate.turn * 1j)
        gauges = ((turn, self._core(turn).gauge()) for turn in turns)
        return [(turn, gauge) for turn, gauge in gauges if gauge]

    @cached_property
    def _rows(self) -> list[Drawing]:
        return [
            self._drawing(turn).of_bars(bars, _ROW_HEIGHT * gauge.module)
            for turn, gauge in self._gauges
            for bars in rows_of_bars(self._drawing(turn), gauge.module, WIDEST_ADD_ON_GAP)
        ]

    def read_in_rows(self) -> Iterator[Symbol]:
        """Leave out what lies in the quiet zones of a linear code."""
        return self._symbols([each for row in self._rows for each in sightings_as_printed(row)])

    def read_despite_check_digit(self) -> Iterator[Symbol]:
        for row in self._rows:
            least = _MOST_OF_A_ROW * (row.right.max() - row.left.min())
            seen = sightings_as_printed(row, with_wrong_check_digits=True)
            yield from self._symbols([each for each in seen if np.ptp((each.corners / row.turn).real) > least])

    def lookalikes(self) -> Iterator[Symbol]:
        for turn, gauge in self._gauges:
            if looks_like_matrix(self._core(turn), gauge):
                yield from filter(None, [_unread_field(self._core(turn), gauge.module)])
                return
        for turn, gauge in self._gauges:
            drawing = self._drawing(turn)
            module = gauge.module
            for bars in filter(looks_linear, rows_of_bars(drawing, module)):
                symbol = whole_symbol(drawing, drawing.of_bars(bars, module).box, Kind.LINEAR, None)
                if symbol and symbol.area().intersects(self.candidate.area()):
                    yield symbol


def _unread_field(drawing: Drawing, module: float) -> Symbol | None:
    """If its modules are tall, they are the bars of a stacked code."""
    bars = drawing.bars(module)
    is_stacked = np.quantile(bars[:, 3] - bars[:, 1], _LOWEST_SHARE) > _LOWEST_STACKED_ROW * module
    return whole_symbol(drawing, drawing.box, Kind.STACKED if is_stacked else Kind.MATRIX, None)
