"""Decide each trap's direction, width and colour."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import shapely

from psparams import TrapParams
from vectortrap.geometry.affine import Box
from vectortrap.geometry.tolerances import SAME_PLACE
from vectortrap.ink.tints import LEAST_STEP, SOLID, plate_by_plate
from vectortrap.model.account import Pieces
from vectortrap.model.causes import Cause
from vectortrap.model.marks import Mark, Paint
from vectortrap.model.roles import Role
from vectortrap.plain_data import plain_value
from vectortrap.regions.colours.palette import Colour, Palette
from vectortrap.regions.edges import Edges
from vectortrap.rips.quirks import STANDARD, Rip
from vectortrap.rules import feather, widths
from vectortrap.rules.contrast import ROUNDING, Contrast
from vectortrap.rules.decision import Change, Decision
from vectortrap.rules.doubt.plates import kept_within_doubt
from vectortrap.rules.doubt.two_readings import TwoReadings, above_both_readings, kept_within_readings
from vectortrap.rules.edits import overruling
from vectortrap.rules.handmade import rims_as_traps
from vectortrap.rules.keepaway import choke, keepaway, key_inks, missed_keepaways, where_ink_can_be_taken
from vectortrap.rules.keyline import with_keylines
from vectortrap.rules.least_visible.showing import with_full_widths_where_hidden
from vectortrap.rules.limiting import limited, within_ink_limit, without_bare_keepaways
from vectortrap.rules.page.overprint import with_black_overprinting
from vectortrap.rules.question import Question
from vectortrap.rules.reasons import Verdict, verdict_on
from vectortrap.rules.shortcuts import Shortcuts
from vectortrap.rules.sides import Side, roles_at_edges, roles_of, unsure_plates
from vectortrap.rules.spread import Spread
from vectortrap.rules.stated import hook
from vectortrap.rules.steadying import Preference, Steadier, steadied

#: A picture hides a trap while it keeps this share of the density that it has at its edge.
_STILL_HIDES = 0.5


@plain_value
class Rulebook(Shortcuts):
    """The rules for one zone of one page. It is all that the other stages ask."""

    #: Inside a barcode: what its bars are painted with.
    _bars: Paint | None = None
    rip: Rip = STANDARD
    #: Whether traps must carry their whole colour, because overprint cannot be counted on.
    whole_colours: bool = False
    #: Whether a spread can be blended in Darken instead, which takes a page that has transparency already.
    may_darken: bool = False
    #: The inks that have only solids on the page, if traps are to add no halftone to them.
    line_plates: frozenset[str] = frozenset()

    def decide(self, question: Question) -> Decision:
        """Decide each edge's plates as a whole: hold back and spread, limit what results, and keep to what is sure."""
        wanted = Spread(self._contrast(question), question.steadier)
        certain = question.certain
        edge = wanted.edge
        decision = limited(self._held_back_and_spread(wanted), edge)
        if edge.near.unsure is not None or certain is not None:
            decision = kept_within_doubt(decision, edge)
            if certain is not None:
                decision = kept_within_readings(decision, edge, certain)
            decision = limited(decision, edge)
        if certain is not None and not self.may_darken:
            decision = above_both_readings(decision, edge, certain)
        decision = without_bare_keepaways(decision, edge, wanted.is_reversed)
        decision = with_full_widths_where_hidden(decision, edge)
        decision = with_keylines(decision, edge, np.isin(self.plates.names, list(self.line_plates)))
        if not self._params.enabled:
            nothing = decision.only_at(np.zeros(len(edge.change), bool), edge.near.tints)
            return replace(nothing, ink_cause=np.full(len(edge.change), Cause.ZONE))
        if self.width_class is None:
            return decision
        low, high = self.width_class
        is_in_pass = (wanted.stated_width > low) & (wanted.stated_width <= high)
        return replace(decision.only_at(is_in_pass, edge.near.tints), is_in_pass=is_in_pass)

    def passes(self) -> list[Rulebook]:
        """Give the rules for each class of widths, with the page's own first. Each traps only its own edges.

        A wider trap needs wider margins, and those shape the whole of the work. So it is made apart, and all the other
        traps stay just as they would be without it.
        """
        classes = sorted({widths.class_of(width, self._params) for width in (0, *self.stated_widths)})
        if len(classes) == 1 or not self.traps_anything:
            return [self]
        return [replace(self, width_class=each) for each in classes]

    def has_edges_in(self, box: Box) -> bool:
        """Tell whether this pass may have anything to trap in a box. One for single edges has them in few places."""
        if self.width_class is None or self.is_first_pass:
            return True
        low, high = self.width_class
        if any(low < pair.get("TrapWidth", 0) <= high for pair in self._params.ink_pairs):
            return True
        own = [edit for edit in self.edits if low < edit.stated.get("TrapWidth", 0) <= high]
        return any(edit.page is None or edit.course.intersects(shapely.box(*box)) for edit in own)

    def _held_back_and_spread(self, wanted: Spread) -> Decision:
        edge = wanted.edge
        width = wanted.width
        if self._on_pair:
            width = hook.hooked_widths(self._on_pair, edge, width, Spread(edge.mirrored()).width, self._widest_across)
        spread = Change.where(wanted.allowed, width, wanted.gain > 0, edge.thin_share)
        asked = {"keepaway": keepaway(edge), "choke": choke(edge), "reverse": wanted.reverse_trap()}
        lowerings = {kind: where_ink_can_be_taken(change, edge) for kind, change in asked.items()}
        lowered = np.logical_or.reduce([change.inks for change in lowerings.values()])
        is_left_open = wanted.needed & edge.near_is_darker & (width == 0)
        return Decision(
            tints=edge.near.tints + np.where(spread.inks, wanted.gain, 0) + np.where(lowered, edge.change, 0),
            spread=spread,
            lowerings=lowerings,
            at_image=edge.near_image | edge.far_image,
            left_open=np.where(is_left_open, wanted.switch, Cause.NONE),
            edits_met=frozenset(edge.edits.met),
            near_share=wanted.share,
            is_faint=wanted.is_faint,
            depth=np.where(wanted.allowed & (spread.share > 0), width, 0),
            missed_black=missed_keepaways(edge, asked["keepaway"]),
            carries_rgb=np.zeros(len(width), bool),
            is_unsettled=np.zeros(len(width), bool),
            needs_room=np.zeros(len(width), bool),
            ink_cause=wanted.ink_cause,
            width_cause=wanted.width_cause,
            is_in_pass=np.ones(len(width), bool),
            may_be_bridged=wanted.may_be_bridged & (self._on_pair is None),
            keyline=spread.only_at(np.zeros(len(width), bool)),
        )

    def explain(self, first: Colour, second: Colour, got: Pieces, edited: np.ndarray) -> Verdict:
        """Say what the two sides of an edge have `got`, and why. `edited` is what `edits_along` says of them."""
        question = Question.on_both_sides((first, second), got.untrapped, got.roles.tolist(), edited)
        return verdict_on((first, second), Spread(self._contrast(question)), got)

    def _contrast(self, question: Question) -> Contrast:
        colours = question.colours
        near = self._side(colours, question.near, question.far, question.near_tints, question.near_roles)
        far = self._side(colours, question.far, question.near, question.far_tints, question.far_roles)
        if near.has(Role.IN_DOUBT).any() or far.has(Role.IN_DOUBT).any():
            near = replace(near, unsure=unsure_plates(colours, question.near, self.plates))
            far = replace(far, unsure=unsure_plates(colours, question.far, self.plates))
        edits = overruling(self.edits, question, self.plates)
        return Contrast(near, far, self.plates, self._params, edits, self._bars is not None, self.stay_solid)

    def _side(
        self, colours: Sequence[Colour], own: np.ndarray, across: np.ndarray, tints: np.ndarray, local: np.ndarray | int
    ) -> Side:
        roles = roles_at_edges(colours, own, across, local, self._is_under_black)
        if self.whole_colours and not self.may_darken:
            roles |= Role.UNPAINTABLE.where(Role.VARIES.is_among(roles))
        return Side(plate_by_plate(tints), roles)

    def stay_solid(self, tints: np.ndarray) -> np.ndarray:
        """Find the inks of these colours that spread at their own tint or not at all."""
        return np.asarray((tints >= SOLID) & self._keeps_solid)

    @cached_property
    def _keeps_solid(self) -> np.ndarray:
        return np.isin(self.plates.names, list(self.line_plates)) | self._params.solid_traps

    def two_readings(self, near: np.ndarray, far: np.ndarray, has_spread: np.ndarray) -> TwoReadings:
        """Keep the tints that bear on a trap. An ink that nothing may be trapped to leaves its edges alone anyway."""
        is_ignored = np.maximum(near, far)[..., self.plates.ignored].any(axis=(0, 2))
        counts = self.plates.trapped & ~is_ignored[:, None]
        return TwoReadings(
            np.where(counts, near, 0), np.where(counts, far, 0), has_spread, self.may_darken, self.plates.darkness
        )

    def steadier_along(self, edges: Edges, case: np.ndarray, varies: np.ndarray) -> Steadier:
        """Make the decisions even along the edges at which a colour `varies`. `case` is each one's row in them."""
        width = self._params.image_trap_width or self.usual_width
        return partial(
            steadied, edges=edges, case=case, varies=varies, width=width, by_stretch=self._params.least_visible
        )

    @staticmethod
    def steadier_like(same: np.ndarray, share: np.ndarray, gain: np.ndarray) -> Steadier:
        """Make the rows that are the `same` trap going on keep its share of the width, and its added tints."""

        def keep(preference: Preference) -> Preference:
            own_gain = np.where(same[:, None], np.maximum(gain, preference.gain), preference.gain)
            return replace(preference, share=np.where(same, share, preference.share), gain=own_gain)

        return keep

    def roles_by_width(self, width: np.ndarray | float, parts_colours: np.ndarray | bool = False) -> np.ndarray:
        """Give the roles of objects that are this wide. One that `parts_colours` has more than one beside it."""
        roles = Role.HAIRLINE.where(np.less(width, 2 * self.usual_width))
        if self._params.least_visible:
            roles |= Role.THIN.where(np.less(width, self.thin_width))
            roles |= Role.FILLED.where(np.less(width, 2 * self.usual_reach + self.widest_slit))
            roles |= Role.KEYLINE.where(np.less(width, self.usual_width) & parts_colours)
        return roles

    def feathered(self, under: np.ndarray, tints: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
        """Give a spread of these `tints` on the colour `under` as bands: see `feather.bands`."""
        return feather.bands(under, tints, self.stay_solid(tints), self._params)

    @property
    def edits_single_edges(self) -> bool:
        return bool(self.edits) and self.edits[-1].page is not None

    def edits_along(self, places: np.ndarray) -> np.ndarray:
        """Tell whether each of these geometries lies on the edge of each edit that is for a single one."""
        courses = np.array([edit.course for edit in self.edits if edit.page is not None], object)
        return np.asarray(shapely.dwithin(courses, places[:, None], SAME_PLACE), bool)

    @cached_property
    def edit_ends(self) -> np.ndarray:
        """The points at which an edit of a stretch of edge begins or ends."""
        return np.concatenate([np.zeros(0, object), *(edit.ends for edit in self.edits)])

    def has_edited_edge_in(self, box: Box) -> bool:
        return self.edits_single_edges and bool(self.edits_along(np.array([shapely.box(*box)])).any())

    def anywhere(self) -> Rulebook:
        """Give the rules for artwork that is trapped away from its place, such as a glyph or a pattern's cell."""
        return replace(self, page=None) if self.edits_single_edges else self

    def with_params(self, params: TrapParams) -> Rulebook:
        return replace(self, _params=params)

    @cached_property
    def without_edits(self) -> Hashable:
        """Equal for two sets of rules that trap alike, but for their ColorPairs and ObjectEdits."""
        plates = (self.plates.inks, self.plates.rank.tobytes())
        params = repr(replace(self._params, color_pairs=(), object_edits=()))
        ends = shapely.to_wkb(self.edit_ends)
        return plates, params, self._bars, self.width_class, self.margin, self.fewest_inks, tuple(ends)

    def palette(self) -> Palette:
        """Make an empty palette, which keeps apart the colours that these rules treat differently."""
        return Palette(self.plates, lambda mark: roles_of(mark, self._params, self._bars), self.rip)

    def as_printed(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        return with_black_overprinting(list(self.rip.with_spills(marks)), self._params)

    @property
    def limits_ink(self) -> bool:
        return self._params.trap_ink_limit is not None

    def within_limits(self, under: np.ndarray, wanted: np.ndarray, nearby: np.ndarray) -> np.ndarray:
        """Hold a spread to TrapInkLimit and MinimumDot on a ground other than the one that it was decided for.

        `nearby` is the artwork's total.
        """
        solid = self.stay_solid(wanted)
        limit = self._params.trap_ink_limit
        tints = under + within_ink_limit(under, wanted - under, solid, nearby, self.plates, limit)
        return np.where(tints < self._params.minimum_dot - ROUNDING, under, tints)

    def hidden_share(self, tints: np.ndarray, under: np.ndarray, at_edge: np.ndarray) -> np.ndarray:
        """Say how much of each ink a spread of these `tints` keeps.

        It fades where the picture `under` it is much lighter than `at_edge`. An ink that stays solid ends half way.
        """
        darkness = self.plates.darkness
        hidden = np.minimum(darkness(under) / np.maximum(_STILL_HIDES * darkness(at_edge), ROUNDING), 1)[:, None]
        return np.where(self.plates.underprint, 1, np.where(self.stay_solid(tints), np.rint(hidden), hidden))

    def is_blended(self, near: Colour, far: Colour, raises: bool, is_faint: bool = False) -> bool:
        """Tell whether a trap in the colour `near` is painted in the Darken mode, so that it can lower no ink.

        One that `is_faint`, or that comes from a colour which varies, would otherwise lighten its neighbour's rim.
        """
        if self.whole_colours or ((is_faint or far.stack) and raises and self.may_darken):
            return raises and self.may_darken
        return near.is_doubtful or far.is_doubtful or far.doubt is not None

    def rims_as_traps(
        self, colours: list[Colour], rim: np.ndarray, sides: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, frozenset[int]]:
        return rims_as_traps(colours, rim, sides, self.decide, self.plates, self.usual_width)

    def in_barcode(self, bars: Paint) -> Rulebook:
        return replace(self, _bars=bars)

    # The shape of a trap

    @property
    def join_style(self) -> str:
        return self._params.trap_join_style

    @property
    def runs_to_far_edge(self) -> bool:
        """Whether a spread in a thin object goes on past its middle."""
        return self._params.thin_objects == "Edge"

    def wraps_round(
        self, spreading: np.ndarray, receiving: np.ndarray, third: np.ndarray, goes_on: np.ndarray
    ) -> np.ndarray:
        """Tell whether each spread gets an Overlap end where these three colours meet.

        The lightest colour's does, and so does one that `goes_on` under the third colour.
        """
        # LeastVisible leaves no gap at an end that no third colour needs cutting back from.
        has_its_inks = (third > spreading - LEAST_STEP).all(axis=1) & self._params.least_visible
        if self._params.trap_end_style != "Overlap":
            return np.asarray(has_its_inks)
        darkness = self.plates.darkness
        return has_its_inks | goes_on | (darkness(spreading) < np.minimum(darkness(receiving), darkness(third)))

    def goes_on_under(self, receiving: np.ndarray, third: np.ndarray) -> np.ndarray:
        """Tell whether a spread in each `receiving` colour may go on under a `third`, which hides it as well."""
        if not self._params.least_visible:
            return np.zeros(len(third), bool)
        return (self.plates.total(receiving) > LEAST_STEP) & (third > receiving - LEAST_STEP).all(axis=1)

    def keeps_key_ink(self, colour: np.ndarray, beyond: np.ndarray) -> np.ndarray:
        """Tell whether the key ink of each `colour` is as strong `beyond` it, and so hides a keepaway there."""
        return np.asarray(self.key_ink_lost(np.nan_to_num(colour), beyond) < LEAST_STEP)

    def key_ink_lost(self, colour: np.ndarray, other: np.ndarray) -> np.ndarray:
        """Give how much less the `other` tints have of the ink that draws each `colour`'s edge in a keepaway."""
        key_ink = key_inks(colour, self.plates, self._params)[:, None]
        return np.take_along_axis(colour - other, key_ink, 1)[:, 0]
