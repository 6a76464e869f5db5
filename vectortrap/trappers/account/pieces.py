"""The account edge by edge, for the editor: what lies on the left of every straight piece."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry.arrays import as_complex, as_points, groups, is_among, ring_successors
from vectortrap.geometry.polygons import polygon_parts, ring_vertices
from vectortrap.geometry.tolerances import FINEST_DETAIL, JUST_INSIDE
from vectortrap.ink.inks import Plates
from vectortrap.model.account import KINDS, Meeting, Pieces
from vectortrap.model.causes import Cause
from vectortrap.model.marks import Mark
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.slivers import thin_places
from vectortrap.rules.decision import Decision
from vectortrap.rules.edges.deciding import DecidedEdges
from vectortrap.rules.edges.strips import Strips
from vectortrap.rules.edits import key_of
from vectortrap.rules.rulebook import Rulebook
from vectortrap.rules.widths import Aspect
from vectortrap.trappers.account.drawn import DrawnWidths
from vectortrap.trappers.account.outcomes import Outcome
from vectortrap.trappers.protocol import Tile

#: In points. A shorter piece is a rounding error, and runs no particular way.
_SHORTEST = 1e-6


def as_pieces(tile: Tile, wanted: np.ndarray, outcome: Outcome, drawn: Mapping[str, DrawnWidths]) -> Iterator[Pieces]:
    """Describe the `wanted` edges, as far as they are the scene's own. `drawn` has the widths of each kind of trap."""
    decided = tile.decided
    edges = tile.decided.edges
    cause = np.where(outcome.open_share > 0.5, outcome.cause, Cause.NONE)
    narrowed_by = np.column_stack([drawn[kind].cause for kind in KINDS]).astype(np.int8)
    width, thickness = _on_the_page(decided, drawn, narrowed_by, tile.scene.rules)
    # Beyond a sliver, the edge across may face a third colour.
    width_across = np.where((edges.far[edges.twin] == edges.near)[:, None], width[edges.twin], 0)
    own = np.flatnonzero(wanted)
    if not len(own):
        return
    meetings, meeting_of_edge = _meetings(decided, own, tile.scene.rules.plates)
    pieces = replace(
        _as_decided(meetings[0], decided.decision, decided.case[own], decided.tints[own], decided.roles[own]),
        start=edges.start[own],
        end=edges.end[own],
        drawn=width[own],
        drawn_across=width_across[own],
        narrowed_by=narrowed_by[own],
        thickness=thickness[own],
        cause=cause[own],
    )
    for strips in drawn["spread"].strips:
        _take_spreads_from(strips, own, pieces)
    # They are cut all together, and only then parted by their colours, of which a tile may have thousands.
    pieces, source = _within(pieces, tile.scene.window)
    for rows in groups(meeting_of_edge[source]):
        yield replace(pieces.only(rows), between=meetings[meeting_of_edge[source[rows[0]]]])


def _meetings(decided: DecidedEdges, chosen: np.ndarray, plates: Plates) -> tuple[list[Meeting], np.ndarray]:
    """Give the distinct meetings along the `chosen` edges, and the place of each edge's among them."""
    colours = decided.colours
    pair_keys = decided.edges.near[chosen] * len(colours) + decided.edges.far[chosen]
    pairs, pair_of_edge = np.unique(pair_keys, return_inverse=True)
    name = cache(lambda number: colours[number].describe(plates))
    key = cache(lambda number: key_of(colours[number], plates))
    numbers: dict[Meeting, int] = {}
    number_of_pair = []
    for pair in pairs.tolist():
        near, far = divmod(pair, len(colours))
        meeting = Meeting((name(near), name(far)), (key(near), key(far)), (colours[near].roles, colours[far].roles))
        number_of_pair.append(numbers.setdefault(meeting, len(numbers)))
    return list(numbers), np.array(number_of_pair)[pair_of_edge]


def _take_spreads_from(strips: Strips, edge: np.ndarray, pieces: Pieces) -> None:
    """Along a colour that varies, the strips have other ink than was decided, and go on where none was asked for."""
    rows = np.flatnonzero(is_among(edge, strips.edge))
    strip = strips.edge.searchsorted(edge[rows])
    column = KINDS.index("spread")
    pieces.inks[rows, column] = strips.inks[strip]
    pieces.trapped[rows] = np.where(strips.inks[strip], strips.tints[strip], pieces.trapped[rows])
    pieces.asked[rows, column] = np.maximum(pieces.asked[rows, column], strips.width[strip])


def _on_the_page(
    decided: DecidedEdges, drawn: Mapping[str, DrawnWidths], narrowed_by: np.ndarray, rules: Rulebook
) -> tuple[np.ndarray, np.ndarray]:
    """Give the widths of the traps by edge and kind, and that of the colour which they lie in."""
    stretches = np.where(decided.decision.at_image[decided.case, None], rules.aspect(True), rules.aspect(False))
    scale = _scale_across(decided.edges.heading, *stretches.T)
    width = scale * np.column_stack([drawn[kind].width for kind in KINDS])
    width[(width < FINEST_DETAIL) & (narrowed_by != Cause.NONE)] = 0
    thickness = np.full(len(width), np.inf, np.float32)
    thin, _, distance = thin_places(decided.edges, np.arange(len(width)), 2 * rules.reach + rules.usual_width)
    thickness[thin] = np.maximum(distance, FINEST_DETAIL)
    return np.minimum(width, thickness[:, None]).astype(np.float32), thickness


def _meeting_of(own: Colour, other: Colour, plates: Plates) -> Meeting:
    names = own.describe(plates), other.describe(plates)
    return Meeting(names, (key_of(own, plates), key_of(other, plates)), (own.roles, other.roles))


def _as_decided(between: Meeting, decision: Decision, case: np.ndarray, tints: np.ndarray, roles: np.ndarray) -> Pieces:
    """Make pieces that have no place yet, and all that these rows of the decision ask for."""
    changes = [dict(decision.changes())[kind] for kind in KINDS]
    asked = np.column_stack([change.width[case] for change in changes]).astype(np.float32)
    nowhere = np.zeros(len(case), complex)
    return Pieces(
        between,
        start=nowhere,
        end=nowhere,
        roles=roles,
        untrapped=tints,
        trapped=decision.tints[case].astype(np.float32),
        ink_cause=decision.ink_cause[case],
        inks=np.stack([change.inks[case] for change in changes], axis=1),
        asked=asked,
        drawn=asked,
        drawn_across=np.zeros_like(asked),
        narrowed_by=np.zeros(asked.shape, np.int8),
        thickness=np.full(len(case), np.inf),
        cause=np.full(len(case), Cause.NONE),
    )


def sides_as_decided(
    colours: Sequence[Colour], decision: Decision, tints: np.ndarray, roles: Sequence[int], plates: Plates
) -> list[Pieces]:
    """Make one piece for each side of a decision on two colours."""
    meetings = _meeting_of(colours[0], colours[1], plates), _meeting_of(colours[1], colours[0], plates)
    return [
        _as_decided(between, decision, np.array([side]), tints[[side]], np.array([roles[side]]))
        for side, between in enumerate(meetings)
    ]


def pieces_round(
    glyphs: Sequence[Mark], area: Geometry, sides: Sequence[Pieces], drawn: np.ndarray, aspect: Aspect
) -> Iterator[Pieces]:
    """Let the boxes of glyphs whose outlines are unknown stand for those, as far as they lie in an `area`.

    The `sides` are the ground's and the text's, and `drawn` has their widths by side and kind.
    """
    corners, ring, _ = ring_vertices(polygon_parts(np.array([glyph.shape.area for glyph in glyphs]))[0])
    following = corners[ring_successors(ring)]
    for side, (start, end) in enumerate([(following, corners), (corners, following)]):
        own = sides[side]
        is_narrowed = ~np.isclose(drawn[side], own.asked)
        cause = np.where(drawn[side] > 0, Cause.THIN_SHARE, Cause.LEFT_ALONE)
        own = replace(own, narrowed_by=np.where(is_narrowed, cause, Cause.NONE)).only(np.zeros(len(start), int))
        scale = _scale_across((end - start) / np.abs(end - start), *aspect)
        own = replace(own, start=start, end=end, drawn=scale * drawn[side], drawn_across=scale * drawn[1 - side])
        yield _within(own, area)[0]


def _scale_across(heading: np.ndarray, across: np.ndarray | float, up: np.ndarray | float) -> np.ndarray:
    """Give a column of what TrapWidthY multiplies the width by, for edges that run these ways under this aspect."""
    return np.asarray(np.hypot(heading.real / up, heading.imag / across)[:, None])


def _within(pieces: Pieces, area: Geometry) -> tuple[Pieces, np.ndarray]:
    """Keep the parts whose left side lies in an area, and give the row that each comes from.

    A piece may run on into another zone, or along its border.
    """
    source = np.flatnonzero(pieces.length > _SHORTEST)
    pieces = pieces.only(source)
    aside = 1j * pieces.heading * JUST_INSIDE
    lines = shapely.linestrings(
        as_points(np.column_stack((pieces.start + aside, pieces.end + aside))).reshape(-1, 2, 2)
    )
    shapely.prepare(area)
    is_whole = shapely.covers(area, lines)
    crossing = np.flatnonzero(~is_whole & shapely.intersects(area, lines))
    parts, part_of = shapely.get_parts(shapely.intersection(lines[crossing], area), return_index=True)
    is_line = shapely.length(parts) > _SHORTEST
    row = crossing[part_of[is_line]]
    start, end = (as_complex(shapely.get_coordinates(shapely.get_point(parts[is_line], at))) for at in (0, -1))
    cut = replace(pieces.only(row), start=start - aside[row], end=end - aside[row])
    return Pieces.joined([pieces.only(is_whole), cut]), np.concatenate((source[is_whole], source[row]))
