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
from vectortrap.rules.edges.evening import AtEdges, evened
from vectortrap.rules.gaps import inks_that_matter
from vectortrap.rules.rulebook import Rulebook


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


def lacks_whole_colour(decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    """Find the traps that must carry all the inks of the colour that they lie in, but cannot know them."""
    decision = decided.decision
    is_blended = ~decision.takes_ink_away & rules.may_darken
    unsure = (decided.in_doubt & ~is_blended[decided.case]) | decision.carries_rgb[decided.case]
    return np.asarray(unsure & (decision.widest[decided.case] > 0))


def strips_along(decided: DecidedEdges, kind: str, wanted: np.ndarray, rules: Rulebook) -> Strips:
    """Lay out one kind of trap along the `wanted` edges."""
    edges, raises = decided.edges, kind not in decided.decision.lowerings
    wanted, own = wanted & ~_would_spill(decided, rules), AtEdges.as_decided(decided, kind)
    if kind == "spread" and rules.evens_spreads and not rules.whole_colours:
        own = evened(own, decided, wanted, rules)
    edge = np.flatnonzero((own.change.width > 0) & wanted)
    case, twin = decided.case[edge], edges.twin[edge]
    width, inks, tints, share = own.change.width[edge], own.change.inks[edge], own.tints[edge], own.change.share[edge]
    differs = ((np.abs(tints - decided.tints[twin]) > SAME_TINT) & inks).any(axis=1)
    strips = Strips(
        edge,
        width,
        _underlaps(decided, edge, width, differs, kind, rules),
        inks,
        tints,
        _overlap_ends(decided, edge, kind, rules),
        raises,
        decided.varies[edge],
        own.under[edge],
        _in_keyline(decided, edge, kind),
    )
    if raises:
        narrowed = within_share(width, share, decided.object_width[edge])
        strips = replace(strips, width=narrowed, back_tints=np.where(differs[:, None], decided.tints[twin], tints))
        # Classic traps go by the width of the whole object, which is measured only for the usual widths.
        minds_far_side = rules.narrows_every_part | (width > rules.usual_reach + ROUNDING)
        strips = replace(strips, to_far_edge=rules.runs_to_far_edge, share=np.where(minds_far_side, share, 1))
        strips = replace(strips, tapers=rules.narrows_every_part)
        may_fill = (share == 1) | (np.isinf(decided.object_width[edge]) & ~minds_far_side)
    else:  # what takes ink away must spare even the thin parts of a large area
        strips, may_fill = replace(strips, share=share, hidden=kind == "choke"), share == 1
    if kind in ("keepaway", "spread"):
        held = decided.decision.lowerings["keepaway"].inks[case]
        held = held & decided.decision.needs_room[case, None] if raises else held
        strips = replace(strips, held=held if held.any() else None)
    strips = replace(strips, matters=inks_that_matter((tints - decided.tints[edge]) * inks, rules.plates))
    slits = facing_across(edges, edge[may_fill], 2 * width[may_fill], rules.widest_slit)
    strips = replace(strips, least_core=rules.widest_slit, slip=rules.usual_width)
    return replace(
        strips, together=decided.decision.carries_rgb[case] | rules.whole_colours, leaves_slit=np.isin(edge, slits)
    )


def _in_keyline(decided: DecidedEdges, edge: np.ndarray, kind: str) -> np.ndarray:
    return np.asarray((decided.decision.keyline.width[decided.case[edge]] > 0) & (kind in ("keyline", "keepaway")))


def _underlaps(
    decided: DecidedEdges, edge: np.ndarray, width: np.ndarray, differs: np.ndarray, kind: str, rules: Rulebook
) -> np.ndarray:
    """Say how far each trap reaches back across its edge. It does so only where that is sure to change nothing.

    `differs` is whether the trap has other tints than the colour there.
    """
    edges, twin, is_spread = decided.edges, decided.edges.twin[edge], kind == "spread"
    estimated, varies = np.array([(colour.estimated, bool(colour.stack)) for colour in decided.colours]).T
    far_varies = varies[edges.far[edge]]
    is_blended = far_varies & is_spread & rules.may_darken
    unsure = far_varies & ~is_blended
    asked = np.flatnonzero(unsure & ~differs & is_spread)
    unsure[asked] = ~in_smooth_colour(edges, twin[asked], decided.colours, rules.plates)
    unsure |= estimated[edges.far[edge]] | (edges.apart[edge] >= THINNEST_PRINTED)
    unsure |= ~decided.is_sure(is_spread and rules.may_darken)[twin]
    # A faint trap would lighten the colour across its edge, so its underlap is painted apart, in that colour's tints.
    is_faint = decided.decision.is_faint[decided.case[edge]] & is_spread
    is_harmless = ~differs | is_faint | is_blended
    depth = underlap(width)
    if is_blended.any():  # a soft edge is blurred, and the trap has to reach the colour that it is to carry on
        depth = np.maximum(depth, is_blended * np.minimum(fades_along(edges, edge, decided.colours) / 2, width / 2))
    return np.where(is_harmless & ~unsure & (not rules.whole_colours), depth, 0)


def _would_spill(decided: DecidedEdges, rules: Rulebook) -> np.ndarray:
    """Find the edges at slivers that get no spread, since a RIP paints every pixel that a trap touches."""
    edges = decided.edges
    # That does no harm in a seam of flattened artwork, which has the colour of both its sides.
    is_seam = np.bincount(edges.region, edges.length * np.where(decided.unseen, 1, -3))[edges.region] > 0
    in_sliver = edges.on_sliver & ((decided.varies & ~is_seam) | rules.whole_colours)
    # A colour that is only glimpsed across a sliver would leave a dash.
    is_glimpse = np.bincount(edges.stretch, edges.length)[edges.stretch] < rules.usual_width
    return np.asarray(in_sliver | (is_glimpse & (edges.apart > TOUCHING)))


def within_share(width: np.ndarray, share: np.ndarray, object_width: np.ndarray) -> np.ndarray:
    """Narrow the spreads in each thin object to one width all round it."""
    return np.minimum(width, np.where(share < 1, object_width, np.inf) * share / 2)


def _overlap_ends(decided: DecidedEdges, edge: np.ndarray, kind: str, rules: Rulebook) -> np.ndarray:
    """Tell whether each edge's trap wraps round a third colour at its start, and at its end. A choke always goes on."""
    edges, tints, wraps = decided.edges, decided.tints, np.zeros((len(edge), 2), bool)
    for end, beside in enumerate((edges.preceding[edge], edges.following[edge])):
        rows = np.flatnonzero((edges.far[beside] != edges.far[edge]) & (edges.far[beside] != OUTSIDE))
        own, third = edge[rows], edges.twin[beside[rows]]
        around = edges.following if end == 0 else edges.preceding
        if kind == "choke":
            wraps[rows, end] = rules.plates.total(tints[third]) > LEAST_STEP
        elif kind == "spread":
            onward = (edges.preceding if end == 0 else edges.following)[third]
            goes_on = (edges.far[onward] == edges.far[own]) & (decided.decision.spread.width[decided.case[onward]] > 0)
            wraps[rows, end] = rules.wraps_round(tints[edges.twin[own]], tints[own], tints[third], goes_on)
        # Where the spreading colour only seems to end, its next strip makes the corner.
        wraps[rows, end] &= ~decided.unseen[around[edges.twin[own]]]
        wraps[rows, end] |= decided.is_slight[third] | _in_keyline(decided, own, kind)
    return wraps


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
            yield replace(strips, band=band, tints=tints, inks=inks, underlap=0 * strips.underlap)
