"""A form that stands on a sheet many times, like one label of a step and repeat. Its marks are read only if needed."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.shape import Placed
from vectortrap.model.marks import Mark


@dataclass(eq=False)
class Copy:
    #: Copies of the same original paint the same, but for where `matrix` puts them. They may differ by quarter turns.
    original: Hashable
    matrix: Matrix
    box: Box
    #: How many of the page's own marks are painted before it.
    after: int
    read: Callable[[], list[Mark]]

    @cached_property
    def marks(self) -> list[Mark]:
        return self.read()


def with_copies(marks: Sequence[Mark], copies: Sequence[Copy]) -> list[Mark]:
    """Put the marks of the copies among the page's own, in painting order."""
    result: list[Mark] = []
    done = 0
    for copy in copies:
        result += [*marks[done : copy.after], *copy.marks]
        done = copy.after
    return [*result, *marks[done:]]


def first_of_each(copies: Sequence[Copy]) -> list[Copy]:
    firsts: dict[Hashable, Copy] = {}
    return [copy for copy in copies if firsts.setdefault(copy.original, copy) is copy]


def marks_within(marks: Sequence[Mark], copies: Sequence[Copy], box: Box) -> list[Mark]:
    """Give the marks that reach into a box, with those of the copies. Other copies are not read."""
    near = [copy for copy in copies if not affine.is_empty(affine.overlap(copy.box, box))]
    return [mark for mark in with_copies(marks, near) if not affine.is_empty(affine.overlap(mark.bounds, box))]


def places_of(glyphs: Sequence[Mark]) -> list[Matrix]:
    """Give the matrix that takes each glyph from its origin to where it stands."""
    return [(1, 0, 0, 1, mark.shape.dx, mark.shape.dy) for mark in glyphs if isinstance(mark.shape, Placed)]
