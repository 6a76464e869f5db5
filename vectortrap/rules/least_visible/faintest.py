"""LeastVisible: of the traps that leave no gap, the one whose colour differs least from the artwork that it lies in.

When one plate slips by the trap's width, a band beside the edge gets that ink's tint from the other side:

    far colour | trap | near colour
               |<-    an ink of the near colour draws back: the trap's other inks are left
             ->|      an ink of the far colour draws back: the far colour keeps only the trap's tint of it

Neither band may show as a gap. Densities add up ink by ink, so the least that is dark enough can be worked out
directly. More is added only where what is left would be of another hue.
"""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.arrays import (
    cases_of,
    row_numbers,
)
from vectortrap.ink.cie import light_to_lab
from vectortrap.ink.inks import Plates, density_tint, tint_density
from vectortrap.plain_data import plain_data

#: A gap shows once it is a quarter lighter than the lighter colour, and lighter by a density of 0.05.
#: These are a little stricter, since the densities of real inks are not known exactly.
_LIGHTER_SHARE = 0.2
_LIGHTER_DENSITY = 0.04
#: No gap shows that is as dark as this, which is nearly solid black.
_DARK_ENOUGH = 1.55
#: In Lab: a colour this far from the hues of both sides, and from all mixtures of them, is plainly of another hue.
_OTHER_HUE = 20.0
#: In Lab: a colour with less chroma has no hue to speak of.
_GREY = 8.0
#: A trap that comes within this tint of the spreading colour might as well match it, which leaves no step on the plate.
_NEARLY_ALL = 0.12
#: A colour difference that nobody notices in a thin line.
_UNSEEN = 2.0
#: In Lab: a fringe that is off by no more than this beyond another's is as good.
_NO_WORSE = 5.0
#: The ink that is lacking is shared out by the inks' merit to this power, so that the best gets most of it.
_FAVOUR = 4
_SAME_DENSITY = 0.005
#: The strength that mends a hue is found by halving this many times.
_HALVINGS = 4
_TINY = 1e-6


@plain_data
class FaintestTrap:
    """For each edge: the tints that a trap adds to the near colour, and the colour difference that they make."""

    gain: np.ndarray
    difference: np.ndarray


def faintest_trap(
    near: np.ndarray, far: np.ndarray, slack: np.ndarray, solid: np.ndarray, plates: Plates, minimum_dot: float
) -> FaintestTrap:
    """Find the least ink that closes each edge from its near side. Where no gap would show, that is none.

    `near` and `far` are tints by edge and plate. A `slack` below 1 lets a slip lighten the colours by
    only that share of what would not show. The inks that are `solid` in the far colour spread whole or not at all.
    """
    first, case = cases_of(row_numbers(np.column_stack((near, far, slack))))
    near = near[first]
    far = far[first]
    slack = slack[first]
    solid = solid[first]
    own = _lab(near, plates)
    rise = np.maximum(far - near, 0)
    trap = _dark_enough(near, far, own, plates, plates.density, slack, solid)
    if not np.allclose(plates.density, plates.other_density, atol=_SAME_DENSITY):
        trap = np.maximum(trap, _dark_enough(near, far, own, plates, plates.other_density, slack, solid))
    trap = _of_the_same_hue(near, far, trap, own, plates)
    gain = np.where(trap - near > _TINY, np.minimum(np.maximum(trap - near, minimum_dot), rise), 0)
    gain = np.where(solid & (gain > 0), rise, gain)

    def difference(added: np.ndarray) -> np.ndarray:
        return np.asarray(np.linalg.norm(_lab(near + added, plates) - own, axis=1))

    # Where the full trap shows hardly more, it is the better one: it is safer, and its plate has no screen.
    fullness = np.where(gain.any(axis=1), np.clip(2 - (difference(rise) - difference(gain)) / _UNSEEN, 0, 1), 0)
    gain += (rise - gain) * np.where(solid, np.floor(fullness[:, None]), fullness[:, None])
    gain = np.where((gain > 0) & (rise - gain < max(_NEARLY_ALL, minimum_dot)), rise, gain)
    return FaintestTrap(gain[case], difference(gain)[case])


def _lab(tints: np.ndarray, plates: Plates) -> np.ndarray:
    return light_to_lab(plates.light(tints))


def _dark_enough(
    near: np.ndarray,
    far: np.ndarray,
    near_lab: np.ndarray,
    plates: Plates,
    densities: np.ndarray,
    slack: np.ndarray,
    solid: np.ndarray,
) -> np.ndarray:
    """Find the least ink with which no slip leaves too light a band, if the inks have these `densities`."""
    here = tint_density(near, densities)
    there = tint_density(far, densities)
    lighter = np.minimum(here.sum(axis=1), there.sum(axis=1))
    least = np.minimum(lighter - slack * np.maximum(_LIGHTER_SHARE * lighter, _LIGHTER_DENSITY), _DARK_ENOUGH)
    most = np.maximum(there - here, 0)
    # Each ink of the far colour must leave enough of itself behind.
    added = np.maximum(most - (there.sum(axis=1) - least)[:, None], 0)
    added = np.where(solid & (added > _TINY), most, added)
    # The trap must be dark enough without the near colour's strongest ink.
    lacking = least - here.sum(axis=1) + (here - there).max(axis=1) - added.sum(axis=1)
    rows = np.flatnonzero(lacking > _TINY)
    room = (most - added)[rows]
    lacking = lacking[rows, None]
    merit = _density_for_difference(near[rows], far[rows], near_lab[rows], plates) ** _FAVOUR
    for _ in range(len(plates)):
        weight = room * merit
        share = np.minimum(lacking * weight / np.maximum(weight.sum(axis=1, keepdims=True), _TINY**2), room)
        added[rows] += share
        room = room - share
        lacking = lacking - share.sum(axis=1, keepdims=True)
    return np.where(added > _TINY, density_tint(here + added, densities), near)


def _density_for_difference(near: np.ndarray, far: np.ndarray, near_lab: np.ndarray, plates: Plates) -> np.ndarray:
    """Rate each ink by how much it darkens the near colour for the difference that it makes. The best has 1."""
    merit = np.zeros(near.shape)
    for ink in np.flatnonzero((far > near).any(axis=0)).tolist():
        rows = np.flatnonzero(far[:, ink] > near[:, ink])
        trial = near[rows]
        trial[:, ink] = (trial[:, ink] + far[rows, ink]) / 2
        difference = np.linalg.norm(_lab(trial, plates) - near_lab[rows], axis=1)
        merit[rows, ink] = (plates.darkness(trial) - plates.darkness(near[rows])) / np.maximum(difference, _TINY)
    return merit / np.maximum(merit.max(axis=1, keepdims=True), _TINY)


def _of_the_same_hue(
    near: np.ndarray, far: np.ndarray, trap: np.ndarray, near_lab: np.ndarray, plates: Plates
) -> np.ndarray:
    """Strengthen each trap towards the full one, until no slip leaves a band of another hue."""
    near_hue = _chroma(near_lab)
    far_hue = _chroma(_lab(far, plates))

    # A slip is that of one ink at one edge.
    row, ink = np.nonzero(np.abs(near - far) > _TINY)
    is_near_ink = near[row, ink] > far[row, ink]
    rest = np.maximum(far - trap, 0)

    def off_hue(slips: np.ndarray, strength: np.ndarray) -> np.ndarray:
        """Measure how far off the hue some slips leave their band, with this `strength` of the `rest` added."""
        edge = row[slips]
        plate = ink[slips]
        drawn_back = is_near_ink[slips]
        trial = trap[edge] + strength[edge, None] * rest[edge]
        band = np.where(drawn_back[:, None], trial, far[edge])
        each = np.arange(len(edge))
        band[each, plate] = np.where(drawn_back, far[edge, plate], trial[each, plate])
        return _distance_from_hues(_chroma(_lab(band, plates)), near_hue[edge], far_hue[edge])

    slips = np.flatnonzero(rest.any(axis=1)[row])
    at_first = off_hue(slips, np.zeros(len(trap)))
    slips = slips[at_first > _OTHER_HUE]
    at_first = at_first[at_first > _OTHER_HUE]
    # Some fringes stay whatever the trap has, and those need only be as good as with the full one.
    allowed = np.maximum(_OTHER_HUE, off_hue(slips, np.ones(len(trap))) + _NO_WORSE)
    slips = slips[at_first > allowed]
    allowed = allowed[at_first > allowed]
    strength = np.isin(np.arange(len(trap)), row[slips]).astype(float)
    for step in 0.5 ** np.arange(1, _HALVINGS + 1):
        shows = np.bincount(row[slips], off_hue(slips, strength - step) > allowed, len(trap)) > 0
        strength -= np.where(~shows & (strength > 0), step, 0)
    return np.asarray(trap + strength[:, None] * rest)


def _chroma(lab: np.ndarray) -> np.ndarray:
    """Give lab's a and b, as a + ib."""
    return np.asarray(lab[:, 1] + 1j * lab[:, 2])


def _distance_from_hues(colour: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Measure how far each colour is from the hue of either side, at any strength, and from mixtures of the two."""

    def from_line(start: np.ndarray | float, step: np.ndarray, longest: np.ndarray | float) -> np.ndarray:
        along = ((colour - start) * step.conj()).real / np.maximum(np.abs(step) ** 2, _TINY)
        return np.abs(colour - start - step * np.clip(along, 0, longest))

    own_hues = [from_line(0, side, np.where(np.abs(side) > _GREY, np.inf, 1)) for side in (first, second)]
    return np.minimum.reduce([*own_hues, from_line(first, second - first, 1)])
