"""The keys that leave an edge open although its colours call for a trap."""

from __future__ import annotations

import numpy as np

from vectortrap.model.causes import Cause
from vectortrap.model.roles import Role
from vectortrap.rules.contrast import ROUNDING, Contrast

#: How much more red light the bars may reflect than their ground before the code counts as printed in reverse.
REVERSED = 0.15
Switches = dict[Cause, np.ndarray]


def by_artwork(edge: Contrast) -> Switches:
    """Find the edges at which each key forbids a trap, for the kind of artwork on their sides."""
    params = edge.params
    return {
        Cause.STENCIL: edge.near.has(Role.UNTRAPPED_STENCIL) | edge.far.has(Role.UNTRAPPED_STENCIL),
        Cause.IMAGE_TO_IMAGE: edge.near_image & edge.far_image & (not params.image_to_image_trapping),
        Cause.IMAGE_TO_OBJECT: (edge.near_image != edge.far_image) & (not params.image_to_object_trapping),
    }


def any_of(switches: Switches) -> np.ndarray:
    return np.logical_or.reduce(list(switches.values()))


def shares_enough_ink(edge: Contrast) -> np.ndarray:
    """Tell whether the inks that go on across the edge are dark enough to hide a gap."""
    limit = edge.params.common_density_limit or np.inf
    return edge.plates.darkness(np.minimum(edge.near_shown, edge.far_shown)) >= limit - ROUNDING


def spoils_barcode(edge: Contrast) -> np.ndarray:
    """Find the traps that would change a barcode.

    The only safe one is the ground under the bars. Even that would close the spaces if they are what is drawn, as a
    scanner's red light shows.
    """
    near_bar = edge.near.has(Role.BAR)
    far_bar = edge.far.has(Role.BAR)
    if not edge.in_barcode:
        return np.zeros_like(near_bar)
    near, far = map(edge.plates.red_light, (edge.near_shown, edge.far_shown))
    return (near_bar == far_bar) | (np.where(near_bar, near - far, far - near) > REVERSED)


def first_to_act(switches: Switches) -> np.ndarray:
    """Give each edge the first of the causes that holds there, or `Cause.NONE`."""
    return np.select(list(switches.values()), list(switches), Cause.NONE)
