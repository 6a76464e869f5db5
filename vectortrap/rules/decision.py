"""What the rules answer, for the near side of each edge.

Asking again with the sides swapped gives the other half of a trap that straddles its edge.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.causes import WORDING, Cause
from vectortrap.plain_data import plain_data

#: A trap narrower than this many points would vanish on the grid that outlines are drawn on.
_NARROWEST = 0.004


@plain_data
class Change:
    """Within `width` of the edge, these `inks` change. A width of 0 is no trap."""

    width: np.ndarray
    inks: np.ndarray
    #: Traps from both sides together take no more than this share of a thin object's width.
    share: np.ndarray

    @classmethod
    def where(cls, wanted: np.ndarray, width: np.ndarray, inks: np.ndarray, share: np.ndarray) -> Change:
        wanted = wanted & (width > _NARROWEST) & inks.any(axis=1) & (share > 0)
        return cls(np.where(wanted, width, 0), inks & wanted[:, None], share)

    def only_at(self, chosen: np.ndarray) -> Change:
        return self.where(chosen, self.width, self.inks, self.share)


@plain_data
class Decision:
    """`tints` is the near colour as it prints right at the edge."""

    tints: np.ndarray
    spread: Change
    #: The changes that take ink away, by their names in the report.
    lowerings: dict[str, Change]
    #: Whether an image ends at the edge. There the widths have their own proportion across and up the page.
    at_image: np.ndarray
    #: The `Cause` that forbids a trap which the colours call for. Only one of an edge's two sides names it.
    left_open: np.ndarray
    #: The identities of the ColorPairs that match any of the edges.
    edits_met: frozenset[int]
    #: The share of a spread's width that lies on the near side.
    near_share: np.ndarray
    #: Whether LeastVisible has lightened the spread.
    is_faint: np.ndarray
    #: How deep a spread may go, even one that adds no ink right here.
    depth: np.ndarray
    #: The tint of a rich black that only BlackColorLimit keeps from a keepaway, or 0.
    missed_black: np.ndarray
    #: Whether the process inks of the spread are painted as the far side's own RGB. Their `tints` are then estimates.
    carries_rgb: np.ndarray
    #: Whether a plate that is in doubt may leave a gap open.
    is_unsettled: np.ndarray
    #: Whether the spread is within TrapInkLimit only where the keepaway has taken its inks out.
    needs_room: np.ndarray
    #: As a `Cause`: why the spread is missing or lacks ink, and why it is asked to be narrower than TrapWidth.
    #: Every step that takes ink from a spread writes its cause here. They count only if a gap then opens.
    ink_cause: np.ndarray
    width_cause: np.ndarray
    #: Whether the edge is this pass's to trap and to account for.
    is_in_pass: np.ndarray
    #: Whether no rule forbids a spread, so that the one beside it on the same stretch may go on here.
    may_be_bridged: np.ndarray
    #: The ink that is added for a keyline. The keepaway holds the others back behind it.
    keyline: Change

    def keys_that_leave_open(self, rows: np.ndarray | slice = np.s_[:]) -> list[str]:
        return [WORDING[cause].name for cause in self.left_open[rows].tolist() if cause]

    @property
    def widest(self) -> np.ndarray:
        return np.maximum.reduce([change.width for _, change in self.changes()])

    @property
    def takes_ink_away(self) -> np.ndarray:
        return np.logical_or.reduce([change.width > 0 for change in self.lowerings.values()])

    def only_at(self, chosen: np.ndarray, untrapped: np.ndarray) -> Decision:
        """Keep the decisions at the `chosen` edges. The others keep their `untrapped` tints, and report nothing."""
        return replace(
            self,
            tints=np.where(chosen[:, None], self.tints, untrapped),
            spread=self.spread.only_at(chosen),
            keyline=self.keyline.only_at(chosen),
            lowerings={kind: change.only_at(chosen) for kind, change in self.lowerings.items()},
            left_open=np.where(chosen, self.left_open, Cause.NONE),
            depth=np.where(chosen, self.depth, 0),
            may_be_bridged=self.may_be_bridged & chosen,
            missed_black=np.where(chosen, self.missed_black, 0),
            carries_rgb=self.carries_rgb & chosen,
            is_unsettled=self.is_unsettled & chosen,
        )

    def weakened(self, tints: np.ndarray, spread: Change, cause: Cause | np.ndarray) -> Decision:
        """Put another spread in the place of this one, and note the `cause` wherever it has less ink."""
        has_lost = ((tints < self.tints - SAME_TINT) & self.spread.inks).any(axis=1)
        ink_cause = np.where(has_lost, np.maximum(self.ink_cause, cause), self.ink_cause)
        return replace(self, tints=tints, spread=spread, ink_cause=ink_cause)

    def change_of(self, kind: str) -> Change:
        return dict(self.changes())[kind]

    def changes(self) -> tuple[tuple[str, Change], ...]:
        """Give the changes in painting order, each with its name in the report."""
        return *self.lowerings.items(), ("keyline", self.keyline), ("spread", self.spread)
