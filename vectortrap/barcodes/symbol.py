"""A barcode's symbol: where it lies, how wide its bars are, and what it says."""

from __future__ import annotations

from dataclasses import field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.barcodes.symbologies import AFTER_ADD_ON, Kind, Symbology, symbology_named
from vectortrap.geometry.affine import Matrix
from vectortrap.geometry.arrays import as_points
from vectortrap.plain_data import plain_data, plain_value

#: In modules: the ground that is protected round a code. It is the widest quiet zone that any of its kind needs.
_GROUND = {Kind.LINEAR: (11, 0), Kind.QR: (4, 4)}
_USUAL_GROUND = (2, 2)


@plain_value
class Reading:
    """What the decoder makes of a symbol."""

    symbology: str
    text: str
    #: The digits of an EAN's or a UPC's add-on.
    add_on: str = ""
    has_wrong_check_digit: bool = False

    @property
    def content(self) -> str:
        return f"{self.text} {self.add_on}" if self.add_on else self.text

    @property
    def needs(self) -> Symbology:
        return symbology_named(self.symbology)


@plain_value
class Gauge:
    """A symbol's widths, in points. All are 0 if it is known only by the name of its font."""

    #: The narrowest of each.
    bar: float = 0.0
    space: float = 0.0
    module: float = 0.0
    #: Whether each module is a dot of its own, so that even dark neighbours have a space between them.
    is_dotted: bool = False

    @property
    def reduction(self) -> float:
        """How much narrower than its module a bar is drawn."""
        return 0.0 if self.is_dotted else self.module - self.bar


@plain_data
class Symbol:
    """A rectangle of bars or modules. Points are x + iy; `across` and `up` are its sides, from `corner`.

    In a code that was read, `across` runs from its start to its end.
    """

    kind: Kind
    corner: complex
    across: complex
    up: complex
    gauge: Gauge = Gauge()
    #: None for what only looks like a code.
    reading: Reading | None = None
    #: A row for each bar or run of modules: left, bottom, right and top, in points from `corner` along the sides.
    bars: np.ndarray = field(default_factory=lambda: np.zeros((0, 4)), repr=False)
    has_add_on: bool = False

    @property
    def turn(self) -> complex:
        return self.across / abs(self.across)

    @property
    def middle(self) -> Geometry:
        return shapely.points(as_points(np.array(self.corner + (self.across + self.up) / 2)))[0]

    @cached_property
    def footprint(self) -> Geometry:
        """Its area, with enough to spare that no sliver of a bar lies outside."""
        return self.area(self.gauge.module / 2, self.gauge.module / 2)

    def holds(self, other: Symbol) -> bool:
        """Tell whether the middle of another lies in it."""
        place = (other.corner + (other.across + other.up) / 2 - self.corner) / self.turn
        return 0 < place.real < abs(self.across) and 0 < place.imag < abs(self.up)

    @property
    def quiet(self) -> tuple[float, float]:
        """The width of the ground that belongs to it beyond each end, and above and below."""
        beyond_ends, above_and_below = _GROUND.get(self.kind, _USUAL_GROUND)
        return beyond_ends * self.gauge.module, above_and_below * self.gauge.module

    @property
    def quiet_zones(self) -> tuple[float, float, float]:
        """What it needs, in modules: before its start, after its end, and above and below."""
        if self.reading is None:
            beyond_ends, above_and_below = _GROUND.get(self.kind, _USUAL_GROUND)
            return beyond_ends, beyond_ends, above_and_below
        before, after = self.reading.needs.quiet_zones
        return before, AFTER_ADD_ON if self.has_add_on else after, 0 if self.kind == Kind.LINEAR else before

    def with_quiet_zones(self) -> Geometry:
        before, after, above = np.multiply(self.quiet_zones, self.gauge.module)
        return self._polygons(np.array([[-before, 0, abs(self.across) + after, abs(self.up)]]), 0, above)[0]

    @property
    def name(self) -> str:
        """For a sentence."""
        return f"{self.reading.symbology} barcode" if self.reading else "unread barcode"

    @property
    def place(self) -> str:
        """For a sentence."""
        return f"({self.middle.x:.0f}, {self.middle.y:.0f}) pt"

    def moved(self, matrix: Matrix) -> Symbol:
        """By a matrix that only turns and shifts."""
        turn, shift = complex(*matrix[:2]), complex(*matrix[4:])
        return replace(self, corner=self.corner * turn + shift, across=self.across * turn, up=self.up * turn)

    def on_page(self, points: np.ndarray) -> np.ndarray:
        """Map points that are given as those of `bars` are."""
        return np.asarray(self.corner + points * self.turn)

    def area(self, beyond_ends: float = 0.0, above_and_below: float = 0.0) -> Geometry:
        body = np.array([[0, 0, abs(self.across), abs(self.up)]])
        return self._polygons(body, beyond_ends, above_and_below)[0]

    def bar_areas(self, sideways: float = 0.0, lengthways: float = 0.0) -> np.ndarray:
        """Give each bar as a polygon, grown by so many points."""
        return self._polygons(self.bars, sideways, lengthways)

    def _polygons(self, boxes: np.ndarray, sideways: float, lengthways: float) -> np.ndarray:
        left, bottom, right, top = np.add(boxes, (-sideways, -lengthways, sideways, lengthways)).T
        corners = np.column_stack((left, right, right, left)) + 1j * np.column_stack((bottom, bottom, top, top))
        return np.asarray(shapely.polygons(as_points(self.on_page(corners)).reshape(-1, 4, 2)))
