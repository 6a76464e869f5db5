"""Along a picture the rules' answer can change at every pixel. A trap that followed it would hop from side to side.

With the classic rules each place takes the direction of the edge just round it. With LeastVisible a whole stretch has
one direction, unless a long part of it clearly calls for the other. There the trap slides across.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vectortrap.geometry.arrays import components
from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import Edges

#: In trap widths: how far to each side the edge has a say with the classic rules.
_CLASSIC_REACH = 2
#: In trap widths: a shorter stretch goes with its neighbours up to this far away.
_SHORT = 8
#: In trap widths: how far to each side a part must call for the other direction.
_LONG = 20
#: The mean leanings against a stretch's direction at which its trap starts to slide, and at which it is across.
_STARTS_TO_SLIDE = 0.15
_HAS_SLID = 0.3
#: A frame's trap lies in its picture unless most of the frame calls for more than this. Every tile then decides alike.
_TOWARDS_PICTURE = 0.2
_TINY = 1e-9
#: Shares that differ only beyond this many decimals must give the same trap.
_DECIMALS = 6


@plain_data
class Preference:
    """What the two colours at each edge call for, before its neighbours are heard."""

    #: The share of the trap's width that lies on the near side.
    share: np.ndarray
    #: Up to 0.5 if the trap is better on the near side, down to -0.5 if on the far side, and 0 if none is needed.
    leaning: np.ndarray
    #: The tints that LeastVisible would add on the near side.
    gain: np.ndarray
    #: Whether the near side is a picture, and whether either side is a thin object.
    in_picture: np.ndarray
    at_thin_object: np.ndarray


Steadier = Callable[[Preference], Preference]


def steadied(
    preference: Preference, edges: Edges, case: np.ndarray, varies: np.ndarray, width: float, by_stretch: bool
) -> Preference:
    """Even out the direction along the edges at which a colour `varies`. `case` is each edge's row in `preference`."""
    chosen = np.flatnonzero(varies)
    if not len(chosen):
        return preference
    at_edges = Preference(*(column[case] for column in vars(preference).values()))
    share = preference.share.copy()
    evened = _by_stretch if by_stretch else _by_neighbours
    share[case[chosen]] = evened(at_edges, edges, width)[chosen].round(_DECIMALS)
    return replace(preference, share=share)


def _by_neighbours(own: Preference, edges: Edges, width: float) -> np.ndarray:
    counted = np.where(own.leaning != 0, edges.length, 0)

    def near_both_sides(values: np.ndarray, sign: int = -1) -> np.ndarray:
        nearby = edges.summed_along(values * counted, edges.stretch, _CLASSIC_REACH * width)
        return np.asarray(nearby + sign * nearby[edges.twin])

    # A speck that stands alone is trapped inside its picture, where it hides best.
    vote = near_both_sides(own.leaning) + 2 * width * np.abs(own.leaning) * _towards_picture(own, edges)
    mean = 0.5 + near_both_sides(own.share - 0.5) / np.maximum(near_both_sides(np.ones(len(counted)), 1), _TINY)
    straddles = (own.share > 0) & (own.share < 1)
    return np.where(straddles, mean, np.where(np.abs(vote) < _TINY, own.share, vote > 0))


def _by_stretch(own: Preference, edges: Edges, width: float) -> np.ndarray:
    leaning = (own.leaning - own.leaning[edges.twin]) / 2
    counted = np.where(leaning != 0, edges.length, 0)
    vote = _votes(leaning, counted, own, edges, width)
    direction = np.where(np.abs(vote) < _TINY, own.share - 0.5, vote) > 0

    nearby = edges.summed_along(leaning * counted, edges.stretch, _LONG * width) / (2 * _LONG * width)
    against = np.where(direction, -1, 1) * (nearby - nearby[edges.twin]) / 2
    slid = np.where(own.at_thin_object, 0, np.interp(against, (_STARTS_TO_SLIDE, _HAS_SLID), (0, 1)))
    return np.where(direction, 1 - slid, slid)


def _votes(leaning: np.ndarray, counted: np.ndarray, own: Preference, edges: Edges, width: float) -> np.ndarray:
    """Give each edge the leaning of its whole stretch. The two sides of a stretch get opposite ones."""
    inner = np.flatnonzero(edges.near == edges.far[edges.twin])
    linked = components(edges.stretch[-1] + 1, edges.stretch[inner], edges.stretch[edges.twin[inner]])
    side = 2 * linked[edges.stretch] + np.where(edges.near < edges.far, 1, 0)

    def over_stretch(values: np.ndarray) -> np.ndarray:
        return np.asarray(np.bincount(side, values)[side])

    bias = _TOWARDS_PICTURE * _towards_picture(own, edges)
    is_short = over_stretch(edges.length) < _SHORT * width
    wanted = (leaning + np.where(own.at_thin_object | is_short, bias, 0)) * counted
    # The neighbours of a short stretch are those along the larger of its two regions.
    along_ring = edges.summed_along(wanted, edges.ring, _SHORT * width) * edges.length
    outline = np.bincount(edges.region, edges.length)[edges.region]
    on_ground = np.where(outline >= outline[edges.twin], along_ring, -along_ring[edges.twin])
    vote = over_stretch(np.where(is_short, on_ground, wanted))
    return np.asarray(vote - vote[edges.twin])


def _towards_picture(own: Preference, edges: Edges) -> np.ndarray:
    """Give 1 where only the near side is a picture, and -1 where only the far side is."""
    in_picture = np.where(own.in_picture, 1, 0)
    return np.asarray(in_picture - in_picture[edges.twin])
