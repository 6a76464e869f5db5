"""The widths that a tile's edges have really got, once their traps are cut to the artwork."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.ink.inks import Plates
from vectortrap.model.causes import Cause
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.gaps import left_by_a_slip, shows_as_gap
from vectortrap.rules.rulebook import Rulebook
from vectortrap.shapes.reaches import Reaches

#: A trap that has this share of a width counts as having all of it.
NEARLY_ALL = 0.95
_MOSTLY = 0.5


class DrawnWidths:
    """For one kind of trap. Every array has a row for each edge, in points.

    An edge that nothing is noted of has the width that the rules asked for.
    """

    def __init__(self, decided: DecidedEdges, kind: str) -> None:
        self._decided = decided
        self.asked = decided.decision.change_of(kind).width[decided.case]
        #: The width along most of the edge, and its `Cause` if that is less than was asked.
        self.width = self.asked.copy()
        self.cause = np.zeros(len(self.asked), int)
        #: The share of the edge along which an obstacle leaves less than a slip needs; the width and the cause there.
        self.short_share = np.zeros(len(self.asked))
        self.short_width = np.zeros(len(self.asked))
        self.short_cause = np.zeros(len(self.asked), int)
        self.strips: list[Strips] = []

    def note(self, wanted: np.ndarray, strips: Strips) -> None:
        """Note the strips that have been laid out along the `wanted` edges. Those at slivers have got none."""
        self.strips.append(strips)
        asked = wanted & (self.asked > 0)
        self.width[asked] = 0
        self.cause[asked] = Cause.HAIRLINE
        self.width[strips.edge] = strips.width
        is_narrowed = strips.width < self.asked[strips.edge]
        self.cause[strips.edge] = np.where(is_narrowed, Cause.THIN_SHARE, Cause.NONE)

    def note_reaches(self, strips: Strips, reaches: Reaches, own: int, rules: Rulebook) -> None:
        """Note how deep the strips have come out. The first `own` of them lie in their edges' own regions."""
        edge = strips.edge[:own]
        ending = self._where_ink_ends(strips, reaches, rules.plates)
        short = ending.short_of(NEARLY_ALL * np.minimum(strips.width, rules.usual_width))
        self.short_share[edge] = short.share[:own]
        self.short_width[edge] = short.depth[:own]
        self.short_cause[edge] = short.cause[:own]
        cut = reaches.short_of(NEARLY_ALL * strips.width)
        mostly = np.flatnonzero(cut.share[:own] > _MOSTLY)
        self.width[edge[mostly]] = cut.depth[mostly]
        self.cause[edge[mostly]] = cut.cause[mostly]

    def _where_ink_ends(self, strips: Strips, reaches: Reaches, plates: Plates) -> Reaches:
        """A trap that stops in the middle of a line is not short if the trap from the far side carries its ink on."""
        decided = self._decided
        rows = np.flatnonzero(reaches.cause == Cause.HAIRLINE)
        own = strips.edge[reaches.strip[rows]]
        line = plates.densities(decided.tints[own])
        colour = plates.densities(decided.tints[decided.edges.twin[own]])
        far_half = plates.densities(decided.decision.tints[decided.case[reaches.edge[rows]]])
        opens = shows_as_gap(left_by_a_slip(colour, far_half), np.minimum(line.sum(axis=1), colour.sum(axis=1)))
        cause = reaches.cause.copy()
        cause[rows[~opens]] = Cause.NONE
        return replace(reaches, cause=cause)
