"""The rules' decisions, laid out as strips along the edges that they were made for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vectortrap.geometry.tolerances import THINNEST_PRINTED, TOUCHING
from vectortrap.ink.tints import LEAST_STEP, SAME_TINT
from vectortrap.plain_data import plain_data
from vectortrap.regions.edges import OUTSIDE
from vectortrap.regions.readings import fades_along, in_smooth_colour
from vectortrap.regions.slivers import facing_across
from vectortrap.rules.contrast import ROUNDING
from vectortrap.rules.distances import underlap
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.evening import AtEdges, evened, on_even_ground
from vectortrap.rules.gaps import inks_that_matter
from vectortrap.rules.rulebook import Rulebook

#: A region is a seam if its unseen edges are more than this many times as long as its others.
_MOSTLY_UNSEEN = 3


@plain_data
class Strips:
    """One trap decision for each of some edges, in the edges' order.

    Within `width` of the edge, `inks` go to `tints`. The trap also reaches `underlap` across the edge,
    where it changes nothing. `wraps` has two columns: whether its start and its end are Overlap ends.
    """

    edge: np.ndarray
    width: np.ndarray
    underlap: np.ndarray
    inks: np.ndarray
    tints: np.ndarray
    wraps: np.ndarray
    raises: bool
    #: Whether the colour varies on either side. If not, strips with other tints are other traps.
    varies: np.ndarray
    #: The colour that each was decided to lie in.
    under: np.ndarray
    #: Whether each is a keyline or the keepaway behind one. The two must cover the same area, or paper would show.
    in_keyline: np.ndarray
    #: Whether all the inks of each stop where any one must.
    together: np.ndarray | None = None
    #: The most of a thin object's width that traps from its two sides may take; None for all of it.
    share: np.ndarray | None = None
    #: In points: what those traps leave of the object is at least this wide, so that a plate can hold it.
    least_core: float = 0.0
    #: Whether those that may take only a share also taper towards a tip of the colour that spreads.
    tapers: bool = False
    #: Whether a trap goes on past the middle of a thin object that has another colour beyond it.
    to_far_edge: bool = False
    #: Whether the inks lie hidden under the neighbouring colours too, so that those are no obstacle. A choke's do.
    hidden: bool = False
    #: Whether each comes so near the trap from across its region that a slit too narrow to print would be left.
    leaves_slit: np.ndarray | None = None
    #: What the underlap is painted with, if that is not always `tints`.
    back_tints: np.ndarray | None = None
    #: An edge of the region that each lies in, if some have passed beyond their own.
    entry: np.ndarray | None = None
    #: The inks of a keepaway; for a spread, those whose keepaway makes room for it under TrapInkLimit.
    held: np.ndarray | None = None
    #: TrapWidth, in points. Those inks stay on that far beside another colour that has them.
    slip: float = 0.0
    #: The inks by whose depth each is judged, if it is to be accounted for.
    matters: np.ndarray | None = None
    #: The share of its depth that is drawn, for one band of a feathered trap.
    band: float = 1.0

    @property
    def tints_behind(self) -> np.ndarray:
        return self.tints if self.back_tints is None else self.back_tints

    @property
    def host(self) -> np.ndarray:
        """An edge of the region that each lies in."""
        return self.edge if self.entry is None else self.entry

    def rows(self, chosen: np.ndarray) -> Strips:
        """Copy some of the strips."""
        arrays = {name: value[chosen] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, **arrays)


def lacks_whole_colour(decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    """Find the traps that must carry all the inks of the colour that they lie in, but cannot know them."""
    is_blended = ~decided.decision.takes_ink_away & rules.may_darken
    unsure = (decided.in_doubt & ~is_blended[decided.case]) | decided.decision.carries_rgb[decided.case]
    return np.asarray(unsure & (decided.decision.widest[decided.case] > 0))


def strips_along(decided: DecidedEdges, kind: str, wanted: np.ndarray, rules: Rulebook) -> Strips:
    """Lay out one kind of trap along the `wanted` edges."""
    wanted = wanted & ~_would_spill(decided, rules)
    own = AtEdges.as_decided(decided, kind)
    if kind == "spread" and rules.evens_spreads and not rules.whole_colours:
        own = evened(own, decided, wanted, rules)
    if kind == "keepaway" and rules.evens_spreads:
        own = on_even_ground(own, decided, rules)
    edge = np.flatnonzero((own.change.width > 0) & wanted)
    inks = own.change.inks[edge]
    tints = own.tints[edge]
    across = decided.tints[decided.edges.twin[edge]]
    differs = ((np.abs(tints - across) > SAME_TINT) & inks).any(axis=1)
    strips = Strips(
        edge,
        width=own.change.width[edge],
        underlap=_underlaps(decided, edge, own.change.width[edge], differs, kind, rules),
        inks=inks,
        tints=tints,
        wraps=_overlap_ends(decided, edge, kind, rules),
        raises=kind not in decided.decision.lowerings,
        varies=decided.varies[edge],
        under=own.under[edge],
        in_keyline=_in_keyline(decided, edge, kind),
        together=decided.decision.carries_rgb[decided.case[edge]] | rules.whole_colours,
        share=own.change.share[edge],
        least_core=rules.widest_slit,
        hidden=kind == "choke",
        held=_held_inks(decided, edge, kind),
        slip=rules.usual_width,
        matters=inks_that_matter(np.where(inks, tints - decided.tints[edge], 0), rules.plates),
    )
    if strips.raises:
        strips = replace(strips, back_tints=np.where(differs[:, None], across, tints))
        return _adding_ink(strips, own.change.share[edge], decided, rules)
    # What takes ink away must spare even the thin parts of a large area, so it keeps its share everywhere.
    return replace(strips, leaves_slit=_leaves_slit(strips, own.change.share[edge] == 1, decided, rules))


def _adding_ink(strips: Strips, share: np.ndarray, decided: DecidedEdges, rules: Rulebook) -> Strips:
    """Hold spreads or keylines to their `share` of thin objects."""
    object_width = decided.object_width[strips.edge]
    # Classic traps go by the width of the whole object, which is measured only for the usual widths.
    minds_far_side = rules.narrows_every_part | (strips.width > rules.usual_reach + ROUNDING)
    may_fill = (share == 1) | (np.isinf(object_width) & ~minds_far_side)
    return replace(
        strips,
        width=within_share(strips.width, share, object_width),
        share=np.where(minds_far_side, share, 1),
        to_far_edge=rules.runs_to_far_edge,
        tapers=rules.narrows_every_part,
        leaves_slit=_leaves_slit(strips, may_fill, decided, rules),
    )


def _leaves_slit(strips: Strips, may_fill: np.ndarray, decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    facing = facing_across(decided.edges, strips.edge[may_fill], 2 * strips.width[may_fill], rules.widest_slit)
    return np.isin(strips.edge, facing)


def _held_inks(decided: DecidedEdges, edge: np.ndarray, kind: str) -> np.ndarray | None:
    case = decided.case[edge]
    held = decided.decision.lowerings["keepaway"].inks[case]
    if kind == "spread":
        held &= decided.decision.needs_room[case, None]
    return held if kind in ("keepaway", "spread") and held.any() else None


def _in_keyline(decided: DecidedEdges, edge: np.ndarray, kind: str) -> np.ndarray:
    return np.asarray((decided.decision.keyline.width[decided.case[edge]] > 0) & (kind in ("keyline", "keepaway")))


def _underlaps(
    decided: DecidedEdges, edge: np.ndarray, width: np.ndarray, differs: np.ndarray, kind: str, rules: Rulebook
) -> np.ndarray:
    """Say how far each trap reaches back across its edge. It does so only where that is sure to change nothing.

    `differs` is whether the trap has other tints than the colour there.
    """
    edges = decided.edges
    is_spread = kind == "spread"
    may_blend = is_spread and rules.may_darken
    far_varies = np.array([bool(colour.stack) for colour in decided.colours])[edges.far[edge]]
    is_blended = far_varies & may_blend
    # A faint trap would lighten the colour across its edge, so its underlap is painted apart, in that colour's tints.
    is_faint = decided.decision.is_faint[decided.case[edge]] & is_spread
    is_harmless = ~differs | is_faint | is_blended

    # The colour across the edge must be known, and the same as far as the underlap goes.
    is_even = ~far_varies | is_blended
    asked = np.flatnonzero(~is_even & ~differs & is_spread)
    is_even[asked] = in_smooth_colour(edges, edges.twin[edge[asked]], decided.colours, rules.plates)
    is_estimated = np.array([colour.estimated for colour in decided.colours])[edges.far[edge]]
    is_known = decided.is_sure(may_blend)[edges.twin[edge]] & ~is_estimated
    is_safe = is_harmless & is_even & is_known & (edges.apart[edge] < THINNEST_PRINTED)

    depth = underlap(width)
    if is_blended.any():  # a soft edge is blurred, and the trap has to reach the colour that it is to carry on
        past_fade = np.minimum(fades_along(edges, edge, decided.colours), width) / 2
        depth = np.where(is_blended, np.maximum(depth, past_fade), depth)
    return np.where(is_safe & (not rules.whole_colours), depth, 0)


def _would_spill(decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    """Find the edges at slivers that get no spread, since a RIP paints every pixel that a trap touches."""
    edges = decided.edges
    # That does no harm in a seam of flattened artwork, which has the colour of both its sides.
    is_seam = np.bincount(edges.region, edges.length * np.where(decided.unseen, 1, -_MOSTLY_UNSEEN))[edges.region] > 0
    in_sliver = edges.on_sliver & ((decided.varies & ~is_seam) | rules.whole_colours)
    # A colour that is only glimpsed across a sliver would leave a dash.
    is_glimpse = np.bincount(edges.stretch, edges.length)[edges.stretch] < rules.usual_width
    return np.asarray(in_sliver | (is_glimpse & (edges.apart > TOUCHING)))


def within_share(width: np.ndarray, share: np.ndarray, object_width: np.ndarray) -> np.ndarray:
    """Narrow the spreads in each thin object to one width all round it."""
    return np.minimum(width, np.where(share < 1, object_width, np.inf) * share / 2)


def _overlap_ends(decided: DecidedEdges, edge: np.ndarray, kind: str, rules: Rulebook) -> np.ndarray:
    """Tell whether each edge's trap wraps round a third colour at its start, and at its end. A choke always goes on."""
    edges = decided.edges
    at_start = _wraps_towards(edges.preceding, edges.following, decided, edge, kind, rules)
    at_end = _wraps_towards(edges.following, edges.preceding, decided, edge, kind, rules)
    return np.column_stack((at_start, at_end))


def _wraps_towards(
    ahead: np.ndarray, behind: np.ndarray, decided: DecidedEdges, edge: np.ndarray, kind: str, rules: Rulebook
) -> np.ndarray:
    """Look at one end of each edge. `ahead` leads from any edge to its neighbour at that end, and `behind` away."""
    edges = decided.edges
    next_colour = edges.far[ahead[edge]]
    at_junction = (next_colour != edges.far[edge]) & (next_colour != OUTSIDE)
    own = edge[at_junction]
    spreading = edges.twin[own]
    third = edges.twin[ahead[own]]
    wraps = np.zeros(len(own), bool)
    if kind == "choke":
        wraps = rules.plates.total(decided.tints[third]) > LEAST_STEP
    elif kind == "spread":
        onward = ahead[third]
        goes_on = (edges.far[onward] == edges.far[own]) & (decided.decision.spread.width[decided.case[onward]] > 0)
        wraps = rules.wraps_round(decided.tints[spreading], decided.tints[own], decided.tints[third], goes_on)
    # Where the spreading colour only seems to end, its next strip makes the corner.
    wraps &= ~decided.unseen[behind[spreading]]
    result = np.zeros(len(edge), bool)
    result[at_junction] = wraps | decided.is_slight[third] | _in_keyline(decided, own, kind)
    return result


def in_bands(strips: Strips, decided: DecidedEdges, rules: Rulebook) -> Iterator[Strips]:
    """Give the strips once, or once for each band if they are spreads that TrapFeather fades."""
    if not strips.raises or strips.in_keyline.any():
        yield strips
        return
    under = decided.tints[strips.host]
    carried = strips.inks & decided.decision.carries_rgb[decided.case[strips.edge], None]
    for band, tints in rules.feathered(under, strips.tints):
        if tints is strips.tints:
            yield replace(strips, band=band)
        else:
            inks = (strips.inks & (tints > under)) | carried  # RGB cannot be painted fainter
            yield replace(strips, band=band, tints=tints, inks=inks, underlap=np.zeros_like(strips.underlap))
