"""The colours on the two sides of edges, as the rules see them. Every array has a row for each edge."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from psparams import TrapParams
from vectortrap.ink.inks import Plates
from vectortrap.ink.tints import SAME_TINT
from vectortrap.model.marks import Mark, Paint
from vectortrap.plain_data import plain_data
from vectortrap.regions.colours.palette import Colour

#: Sizes this close, in points, are the same.
SAME_SIZE = 1e-3
# The roles that a side can have, with a bit for each. These come from its topmost mark:
UNTRAPPED_STENCIL, SMALL_TEXT, BAR = 1, 1 << 1, 1 << 2
# These come from the colours on the two sides:
IMAGE_EDGE, PICTURE, INSIDE_ONE_OBJECT, VARIES = (1 << bit for bit in range(3, 7))
# The rest depend on the place, which a trapper has to look at.
#: A thin object; one so thin that the traps from its two sides meet; and one between different colours
#: that a slip can span.
THIN, HAIRLINE, KEYLINE = (1 << bit for bit in range(7, 10))
#: A picture whose mask is wholly clear there; a tile of flattened artwork that is one colour all along its neighbour.
CLEAR, FLAT_TILE = 1 << 10, 1 << 11
#: A colour in RGB that is opaque there, so that a trap can be painted in it.
OPAQUE_RGB = 1 << 12
#: Some plates are in doubt; only because of RGB; that RGB is see-through; both sides have the same doubt.
IN_DOUBT, ESTIMATED, SHEER_RGB, SAME_DOUBT = (1 << bit for bit in range(13, 17))
#: A colour that varies, where a trap would have to carry the whole of it.
UNPAINTABLE = 1 << 17
#: A colour whose densest ink is weaker in its other reading, and so may not hide a keepaway.
MAY_BE_LIGHTER = 1 << 18
#: A sliver, or a colour that lies across one from its neighbour; and a colour on whose tints RIPs differ just there.
AT_SLIVER, READ_TWO_WAYS = 1 << 22, 1 << 23
#: An object so thin that the traps under black would meet in it.
FILLED = 1 << 24
#: The roles of an object that the operator has edited, by its treatment. These too come from the topmost mark.
TREATED = {"Spread": 1 << 19, "Choke": 1 << 20, "Untrapped": 1 << 21}


@plain_data
class Side:
    tints: np.ndarray
    roles: np.ndarray
    #: The plates whose tints are not certain; None if there are none on either side of any edge.
    unsure: np.ndarray | None = None

    def has(self, role: int) -> np.ndarray:
        return self.roles & role != 0


def roles_of(mark: Mark, params: TrapParams, bars: Paint | None) -> int:
    """Give a mark its role.

    It gets one only where the parameters act on it, since a role parts it from others of its colour.
    """
    return _role_by_kind(mark, params, bars) | TREATED.get(mark.treatment or "", 0)


def _role_by_kind(mark: Mark, params: TrapParams, bars: Paint | None) -> int:
    if mark.kind == "stencil" and not params.imagemask_trapping:
        return UNTRAPPED_STENCIL
    if bars is not None and mark.paint == bars:
        return BAR
    if mark.kind == "text" and mark.size <= params.small_text_size + SAME_SIZE:
        return SMALL_TEXT
    return 0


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
    local: np.ndarray,
    is_hidden: Callable[[Colour], bool],
) -> np.ndarray:
    """Give one side of each edge all its roles.

    `own` and `across` are the numbers in `colours` of what lies on this side and on the other. `local` has the
    roles that depend on the place. `is_hidden` says whether a colour's picture is out of sight.
    """
    pairs, which = np.unique(own * len(colours) + across, return_inverse=True)
    meetings = [(colours[pair // len(colours)], colours[pair % len(colours)]) for pair in pairs.tolist()]
    roles = np.array([_roles(*meeting, is_hidden) for meeting in meetings], int)[which] | local
    return roles & ~(IMAGE_EDGE * (local & FLAT_TILE != 0)) & ~(PICTURE * (local & CLEAR != 0))


def _roles(own: Colour, across: Colour, is_hidden: Callable[[Colour], bool]) -> int:
    roles = own.roles | VARIES * bool(own.stack)
    if doubt := own.doubt:
        roles |= IN_DOUBT | ESTIMATED * doubt.is_estimate | SHEER_RGB * (doubt.is_estimate and doubt.is_sheer)
        roles |= SAME_DOUBT * (across.doubt is not None and across.doubt.source == doubt.source)
        roles |= OPAQUE_RGB * bool(doubt.rgb_mark and doubt.rgb_mark.is_opaque)
    if own is across:
        return roles | INSIDE_ONE_OBJECT
    if is_hidden(own):
        return roles
    # An image that carries on across the edge, as under a tinted panel, makes no image edge.
    # But where a soft cut-out ends on another image, both are images.
    is_image_edge = bool(own.images) and own.images != across.images
    return roles | IMAGE_EDGE * is_image_edge | PICTURE * own.is_picture


def unsure_plates(colours: Sequence[Colour], numbers: np.ndarray, plates: Plates) -> np.ndarray:
    """Give the plates that are in doubt in each of the colours with these numbers."""
    distinct, which = np.unique(numbers, return_inverse=True)
    doubts = (colours[number].doubt for number in distinct.tolist())
    table = np.array([doubt.plates if doubt else np.zeros(len(plates), bool) for doubt in doubts], bool)
    return table.reshape(-1, len(plates))[which]


def certain_part(near: np.ndarray, far: np.ndarray, may_darken: bool = False) -> np.ndarray:
    """Give the far colour, as far as a trap may safely take the near one towards it.

    Each colour is given by all that it might be, with the usual reading first. A spread that `may_darken` lowers no
    ink, so it is safe even where the near colour might be the stronger.
    """
    least, most = far.min(axis=0), far.max(axis=0)
    rises = least >= (near[0] if may_darken else near.max(axis=0))
    return np.where(rises, least, np.where(most <= near.min(axis=0), most, near[0]))
