"""The colours on the two sides of edges, as the rules see them. Every array has a row for each edge."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from psparams import TrapParams
from vectortrap.geometry.arrays import distinct_pairs
from vectortrap.ink.inks import Plates
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.marks import Mark, Paint
from vectortrap.model.roles import TREATED, Role
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour

#: Sizes this close, in points, are the same.
SAME_SIZE = 1e-3


@plain_data
class Side:
    #: By edge and plate, from 0 to 1.
    tints: np.ndarray
    #: By edge: the bits of its `Role`s.
    roles: np.ndarray
    #: By edge and plate: whether the tint is not certain. None if all are, on both sides of every edge.
    unsure: np.ndarray | None = None

    def has(self, role: Role) -> np.ndarray:
        """Tell whether each edge has any of these roles."""
        return role.is_among(self.roles)


def roles_of(mark: Mark, params: TrapParams, bars: Paint | None) -> Role:
    """Give a mark its role.

    It gets one only where the parameters act on it, since a role parts it from others of its colour.
    """
    return _role_by_kind(mark, params, bars) | TREATED.get(mark.treatment or "", Role.NONE)


def _role_by_kind(mark: Mark, params: TrapParams, bars: Paint | None) -> Role:
    if mark.kind == "stencil" and not params.imagemask_trapping:
        return Role.UNTRAPPED_STENCIL
    if bars is not None and mark.paint == bars:
        return Role.BAR
    if mark.kind == "text" and mark.size <= params.small_text_size + SAME_SIZE:
        return Role.SMALL_TEXT
    return Role.NONE


def black_inks(tints: np.ndarray, plates: Plates, params: TrapParams) -> np.ndarray:
    """Find the inks of each colour that are dark and strong enough to make it black."""
    strong = tints >= max(params.black_color_limit - SAME_TINT, SAME_TINT)
    return np.asarray((plates.density >= params.black_density_limit) & strong & plates.trapped)


def is_under_black(colour: Colour, plates: Plates, params: TrapParams) -> bool:
    """Tell whether black overprints or multiplies a picture. That is then no picture, only the black's support inks."""
    return colour.over_picture is not None and bool(black_inks(colour.over_picture, plates, params).any())


def roles_at_edges(
    colours: Sequence[Colour],
    own: np.ndarray,
    across: np.ndarray,
    local: np.ndarray | int,
    is_hidden: Callable[[Colour], bool],
) -> np.ndarray:
    """Give one side of each edge all its roles.

    `own` and `across` are the numbers in `colours` of what lies on this side and on the other. `local` has the
    roles that depend on the place. `is_hidden` says whether a colour's picture is out of sight.
    """
    pairs, pair_of_edge = distinct_pairs(own, across)
    of_pairs = [_roles_of_colour(colours[near], colours[far], is_hidden) for near, far in pairs]
    roles = np.array(of_pairs, int)[pair_of_edge] | local
    # A flat fragment counts as an object, and a picture is not there where it is clear.
    roles &= ~Role.IMAGE_EDGE.where(Role.FLAT_FRAGMENT.is_among(local))
    roles &= ~Role.PICTURE.where(Role.CLEAR.is_among(local))
    return np.asarray(roles)


def _roles_of_colour(own: Colour, across: Colour, is_hidden: Callable[[Colour], bool]) -> int:
    shows_images = own is not across and not is_hidden(own)
    holds = {
        Role.VARIES: own.stack,
        Role.INSIDE_ONE_OBJECT: own is across,
        Role.PICTURE: shows_images and own.is_picture,
        # An image that carries on across the edge, as under a tinted panel, makes no image edge.
        # But where a soft cut-out ends on another image, both are images.
        Role.IMAGE_EDGE: shows_images and own.images and own.images != across.images,
    }
    if doubt := own.doubt:
        holds |= {
            Role.IN_DOUBT: True,
            Role.ESTIMATED: doubt.is_estimate,
            Role.SEE_THROUGH_RGB: doubt.is_estimate and doubt.is_see_through,
            Role.SAME_DOUBT: across.doubt and across.doubt.source == doubt.source,
            Role.OPAQUE_RGB: doubt.rgb_mark and doubt.rgb_mark.is_opaque,
        }
    return int(own.roles) | sum(role for role, is_so in holds.items() if is_so)


def unsure_plates(colours: Sequence[Colour], numbers: np.ndarray, plates: Plates) -> np.ndarray:
    """Give the plates that are in doubt in each of the colours with these numbers."""
    distinct, which = np.unique(numbers, return_inverse=True)
    doubts = (colours[number].doubt for number in distinct.tolist())
    table = np.array([doubt.plates if doubt else np.zeros(len(plates), bool) for doubt in doubts], bool)
    return table.reshape(-1, len(plates))[which]


def certain_part(near: np.ndarray, far: np.ndarray, may_darken: bool = False) -> np.ndarray:
    """Give the far colour, as far as a trap may safely take the near one towards it.

    Each colour is given by all that it might be, along the first axis, with the usual reading first.
    A spread that `may_darken` lowers no
    ink, so it is safe even where the near colour might be the stronger.
    """
    least = far.min(axis=0)
    most = far.max(axis=0)
    rises = least >= (near[0] if may_darken else near.max(axis=0))
    return np.where(rises, least, np.where(most <= near.min(axis=0), most, near[0]))
