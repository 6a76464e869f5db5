"""LeastVisible: ThinObjectShare holds only where a trap plainly differs from the colour that it lies in."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from vectortrap.ink.cie import light_to_lab
from vectortrap.rules.contrast import Contrast
from vectortrap.rules.decision import Change, Decision

#: The colour differences up to which a trap keeps its full width, and from which it has only its share. In between it
#: narrows by degrees, so that it makes no step along a gradient.
_HARDLY_SHOWS = 17.0
_PLAINLY_SHOWS = 23.0
#: In a colour of this lightness a difference counts only by this share, and from the second lightness in full.
_DARK = 32.0
_IN_DARK = 0.7
_MIDDLING = 42.0


def with_full_widths_where_hidden(decision: Decision, edge: Contrast) -> Decision:
    if not edge.params.least_visible or edge.params.thin_object_share == 1:
        return decision
    keepaway = decision.lowerings["keepaway"]
    return replace(
        decision,
        spread=_by_what_shows(decision.spread, decision.tints, edge),
        lowerings=decision.lowerings | {"keepaway": _by_what_shows(keepaway, decision.tints, edge)},
    )


def _by_what_shows(change: Change, tints: np.ndarray, edge: Contrast) -> Change:
    """`tints` is the near colour as it prints at the edge."""
    rows = np.flatnonzero((change.width > 0) & (change.share < 1))
    if not len(rows):
        return change
    plates = edge.plates
    shows = np.broadcast_to(plates.trapped & ~edge.near_covered, tints.shape)[rows]
    before, after = (light_to_lab(plates.light(np.where(shows, each[rows], 0))) for each in (edge.near.tints, tints))
    difference = np.linalg.norm(after - before, axis=1) * np.interp(before[:, 0], (_DARK, _MIDDLING), (_IN_DARK, 1))
    hidden = np.interp(difference, (_HARDLY_SHOWS, _PLAINLY_SHOWS), (1, 0))
    share = change.share.copy()
    share[rows] = hidden + (1 - hidden) * share[rows]
    return replace(change, share=share)
