"""Type that was converted to outlines: small paths that recur. Like glyphs, they share one shape."""

from __future__ import annotations

from vectortrap.geometry.path import Path
from vectortrap.geometry.shape import Filled, Placed, Shape
from vectortrap.kernels.coordinates import is_moved_copy

#: In points. Producers round each copy's coordinates anew.
_SAME_PLACE = 0.002
_LARGEST = 72
#: Paths are looked up by their size, in steps that round numbers seldom fall between.
_SIZE_STEP = 0.0213
#: In coordinates: more than a rectangle has, and no more than an ornate letter.
_FEWEST, _MOST = 12, 600
#: Paths that differ only a little, like the steps of a blend, are not searched through.
_MOST_ALIKE = 6


class OutlinedType:
    def __init__(self) -> None:
        self._first_uses: dict[tuple[str, bool, int, int], list[Filled]] = {}
        self._at_origin: dict[Filled, Filled] = {}

    def shape(self, path: Path, even_odd: bool) -> Shape:
        """`path` is in page space. Its first use has a shape of its own, since most paths have no second."""
        numbers, own = path.numbers, Filled(path, even_odd)
        left, bottom, right, top = own.bounds
        if not (_FEWEST <= len(numbers) <= _MOST and right - left < _LARGEST and top - bottom < _LARGEST):
            return own
        key = "".join(path.verbs), even_odd, round((right - left) / _SIZE_STEP), round((top - bottom) / _SIZE_STEP)
        alike = self._first_uses.setdefault(key, [])
        for first in alike:
            if is_moved_copy(numbers, first.path.numbers, _SAME_PLACE):
                return Placed(self._moved_to_origin(first), *numbers[:2])
        if len(alike) < _MOST_ALIKE:
            alike.append(own)
        return own

    def _moved_to_origin(self, shape: Filled) -> Filled:
        if shape not in self._at_origin:
            x, y = shape.path.numbers[:2]
            self._at_origin[shape] = Filled(shape.path.transformed((1, 0, 0, 1, -x, -y)), shape.even_odd)
        return self._at_origin[shape]
