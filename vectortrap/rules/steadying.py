"""Along a picture the rules' answer can change at every pixel. A trap that followed it would be all spikes and dashes.

So each place gets the direction that most of the edge round it leans to, and as much ink as any place near it needs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from vectortrap.regions.edges import Edges

#: In trap widths: how far to each side the edge has a say in the direction, with the classic rules and LeastVisible.
_CLASSIC_REACH, _WEIGHED_REACH = 2, 6
#: In trap widths: with LeastVisible, a stretch of edge that is no longer than this has one direction.
_DECIDED_WHOLE = 40


@dataclass(frozen=True)
class Preference:
    """What the two colours at each edge call for, before its neighbours are heard."""

    #: The share of the trap's width that lies on the near side.
    share: np.ndarray
    #: Above 0 if the trap is better on the near side, below 0 if on the far side, and 0 if none is needed.
    leaning: np.ndarray
    #: The tints that LeastVisible would add on the near side.
    gain: np.ndarray
    #: Whether the near side is a picture.
    in_picture: np.ndarray


Steadier = Callable[[Preference], Preference]


def steadied(
    preference: Preference, edges: Edges, case: np.ndarray, varies: np.ndarray, width: float, is_weighed: bool
) -> Preference:
    """Even out the preferences along the edges at which a colour `varies`. `case` is each edge's row in them."""
    chosen = np.flatnonzero(varies)
    if not len(chosen):
        return preference
    own, leaning, share, gain = case[chosen], preference.leaning[case], preference.share.copy(), preference.gain.copy()
    is_short = np.bincount(edges.stretch, edges.length)[edges.stretch[chosen]] <= _DECIDED_WHOLE * width
    reach = np.where(is_short, _DECIDED_WHOLE, _WEIGHED_REACH) if is_weighed else _CLASSIC_REACH
    first, last = _within(edges, chosen, reach * width)

    def against_twin(values: np.ndarray, sign: int = -1) -> np.ndarray:
        """Add up the values near each edge and near its twin, so that the two sides agree."""
        totals, nearby = np.append(0, np.cumsum(values * edges.length * (leaning != 0))), np.zeros(len(case))
        nearby[chosen] = totals[last] - totals[first]
        return np.asarray(nearby[chosen] + sign * nearby[edges.twin[chosen]])

    # A speck that stands alone is trapped inside its picture, where it hides best.
    to_picture = preference.in_picture[own].astype(int) - preference.in_picture[case[edges.twin[chosen]]]
    vote = against_twin(leaning) + 2 * width * np.abs(leaning[chosen]) * to_picture
    mean = 0.5 + against_twin(share[case] - 0.5) / np.maximum(against_twin(np.ones(len(case)), 1), 1e-9)
    straddles = (share[own] > 0) & (share[own] < 1)
    share[own] = np.where(straddles, mean, np.where(np.abs(vote) < 1e-9, share[own], vote > 0)).round(6)
    if gain.any():
        spans = np.column_stack(_within(edges, chosen, width))
        gain[own] = np.maximum.reduceat(preference.gain[np.append(case, 0)], spans.ravel())[::2]
    return replace(preference, share=share, gain=gain)


def _within(edges: Edges, chosen: np.ndarray, reach: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """Find the edges within `reach` of each chosen one along its stretch.

    Returns the first, and the one after the last.
    """
    place = np.cumsum(edges.length) - edges.length / 2 + 2 * np.max(reach) * edges.stretch
    return place.searchsorted(place[chosen] - reach), place.searchsorted(place[chosen] + reach, side="right")
