"""Which side of an edge keeps its outline, and so gets the trap."""

from __future__ import annotations

import numpy as np

from vectortrap.model.roles import Role
from vectortrap.rules.contrast import ROUNDING, Contrast


def classic_share(edge: Contrast) -> np.ndarray:
    """Give the share of a trap's width that lies on the near side, from 0 to 1, by density and the image placement."""
    if edge.params.trap_direction == "Order":
        return _prints_later(edge).astype(float)
    slid = _share_on_lighter_side(edge)
    return _placed_at_images(edge, np.where(edge.near_is_darker, 1 - slid, slid))


def near_keeps_outline(edge: Contrast) -> np.ndarray:
    """Tell whether the near side keeps its outline, for a trap that cannot straddle its edge."""
    usually = _prints_later(edge) if edge.params.trap_direction == "Order" else edge.near_is_darker
    return overruled(edge, usually).astype(bool)


def _prints_later(edge: Contrast) -> np.ndarray:
    """Tell whether the last of the inks that end at each edge is the near side's."""
    near_last, far_last = map(edge.plates.last_of, (edge.down, edge.up))
    return np.where(near_last == far_last, edge.near_is_darker, near_last > far_last)


def with_bars_kept(edge: Contrast, share: np.ndarray) -> np.ndarray:
    return np.where(edge.near.has(Role.BAR) != edge.far.has(Role.BAR), edge.near.has(Role.BAR), share)


def where_it_can_be_painted(edge: Contrast, share: np.ndarray) -> np.ndarray:
    """Move a trap wholly to the other side, if it cannot be painted in one of the two colours."""
    near = edge.near.has(Role.UNPAINTABLE)
    far = edge.far.has(Role.UNPAINTABLE)
    return np.where((near != far) & ~edge.near_bare & ~edge.far_bare, far, share)


def overruled(edge: Contrast, share: np.ndarray) -> np.ndarray:
    """Apply the rules that override density: black, then an underprint that shows alone, then opaque inks.

    The last one wins. Black has no say if the printing order gives the direction.
    """
    plates = edge.plates
    if edge.params.trap_direction != "Order":
        share = np.where(edge.near_black & edge.far_black, edge.near_is_darker, share)
        share = np.where(edge.near_black != edge.far_black, edge.near_black, share)
    share = np.where(edge.near_bare != edge.far_bare, edge.far_bare, share)
    if not plates.opaque.any():
        return share
    # An opaque ink hides a trap of the inks that print before it, and only of those.
    near_last, far_last = map(plates.last_of, (edge.down, edge.up))
    near_lid, far_lid = (plates.last_of(inks & plates.opaque) for inks in (edge.down, edge.up))
    settled = (near_lid > far_last) | (far_lid > near_last) | (np.minimum(near_lid, far_lid) > 0)
    return np.where(settled, near_lid > far_lid, share)


def _share_on_lighter_side(edge: Contrast) -> np.ndarray | float:
    """Apply SlidingTrapLimit.

    A trap slides from the darker side to the middle as the ratio of densities goes from the limit to 1.
    """
    limit = edge.params.sliding_trap_limit
    if limit == 0:
        return 0.5
    if limit == 1:
        return 0.0
    lighter = np.minimum(edge.near_density, edge.far_density)
    darker = np.maximum(edge.near_density, edge.far_density)
    return 0.5 * np.maximum(lighter / np.maximum(darker, ROUNDING) - limit, 0) / (1 - limit)


def is_placed(edge: Contrast) -> bool:
    """Tell whether ImageTrapPlacement says where the traps at images lie, whatever their colours."""
    return edge.params.image_trap_placement != "Normal" and not edge.params.least_visible


def _placed_at_images(edge: Contrast, share: np.ndarray) -> np.ndarray:
    if not is_placed(edge):
        return share
    in_image = {"Choke": 1.0, "Center": 0.5, "Spread": 0.0}[edge.params.image_trap_placement]
    share = np.where(edge.near_image & ~edge.far_image, in_image, share)
    share = np.where(edge.far_image & ~edge.near_image, 1 - in_image, share)
    return share if edge.params.image_internal_trapping else np.where(edge.near_image & edge.far_image, 0.5, share)
