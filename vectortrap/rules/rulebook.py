"""The one thing that trappers ask."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely
from shapely import Geometry

from psparams import TrapParams
from vectortrap.geometry.affine import Box
from vectortrap.ink.inks import Plates, tint_density
from vectortrap.model.marks import Flat, Guess, Mark, Paint, Varying, highest_tints
from vectortrap.regions.colours import Colour, Palette
from vectortrap.regions.edges import Edges
from vectortrap.regions.slivers import THINNEST_PRINTED, widest_sliver
from vectortrap.rips.quirks import STANDARD, Rip
from vectortrap.rules import feather, hook, widths
from vectortrap.rules.contrast import LEAST_STEP, ROUNDING, Contrast
from vectortrap.rules.decision import Change, Decision, Verdict
from vectortrap.rules.doubt import kept_within_doubt
from vectortrap.rules.edits import SAME_PLACE, Edit, edits_on, overruling
from vectortrap.rules.keepaway import CHOKED_SHARE, choke, keepaway, missed_keepaways
from vectortrap.rules.overprint import with_black_overprinting
from vectortrap.rules.reasons import verdict_on
from vectortrap.rules.sides import (
    HAIRLINE,
    IN_DOUBT,
    KEYLINE,
    SAME_TINT,
    THIN,
    UNPAINTABLE,
    VARIES,
    Side,
    is_under_black,
    roles_at_edges,
    roles_of,
    unsure_plates,
)
from vectortrap.rules.spread import Spread, within_ink_limit
from vectortrap.rules.steadying import Steadier, Wish, steadied
from vectortrap.rules.two_readings import TwoReadings, kept_within_readings

#: How far a trap reaches back across its edge, in points, so that no hairline opens however a RIP rounds.
MOST_UNDERLAP = 0.12
#: The corner of a Bevel join lies up to this many trap widths from the artwork's corner.
PAST_A_CORNER = 1.1
#: How deep inside a soft edge its colour is taken, in trap widths. Ink from deeper in is no longer nearby.
_DEEPEST_PROBE = 0.7
JUST_INSIDE = 0.03
#: The far side of an object is looked for no farther than this ThinObjectShare needs.
LEAST_SHARE = 0.1
#: A picture hides a trap while it keeps this share of the density that it has at its edge.
_STILL_HIDES = 0.5
#: With this much black in our own separation of an RGB colour, the RIP's may be a rich black.
_MAY_BE_BLACK = 0.8
#: A gradient whose tints change by less than this per point has no edge inside it, however the RIP separates it.
_GENTLE = 0.1


def underlap(width: np.ndarray) -> np.ndarray:
    return np.minimum(width / 4, MOST_UNDERLAP)


def _may_make_ink(mark: Mark) -> bool:
    return any(blend.mode not in ("Normal", "Multiply", "Darken") for blend in mark.blends)


@dataclass(frozen=True)
class Rulebook:
    """The rules for one zone of one page. `sideways` is whether the page is shown turned by a quarter."""

    plates: Plates
    _params: TrapParams
    _on_pair: hook.PairHook | None = None
    sideways: bool = False
    #: Inside a barcode: what its bars are painted with.
    _bars: Paint | None = None
    #: The page's number, for edits of single edges. None where the artwork is trapped away from its place.
    page: int | None = None
    rip: Rip = STANDARD
    #: Whether traps must carry their whole colour, because overprint cannot be counted on.
    whole_colours: bool = False
    #: Whether a spread can be blended in Darken instead, which takes a page that has transparency already.
    may_darken: bool = False

    def decide(
        self,
        colours: Sequence[Colour],
        near: np.ndarray,
        far: np.ndarray,
        tints: tuple[np.ndarray, np.ndarray],
        along: np.ndarray | None = None,
        roles: tuple[np.ndarray, np.ndarray] | None = None,
        steadier: Steadier | None = None,
        certain: np.ndarray | None = None,
    ) -> Decision:
        """What changes on the near side of some edges.

        `near` and `far` are the numbers in `colours` of what lies on the two sides of each, and `tints` are the
        near and the far colour right there. An edge inside an image or a gradient has the same number on both sides.
        `along` is what `edits_along` says of the edges, and `steadier` is one of those made below.
        `roles` are those of the two sides that depend on the place. Where a colour has two readings, `tints` are the
        usual ones, and `certain` is the part of the far colour that is safe in both.
        """
        wanted = Spread(self._contrast(colours, near, far, tints, along, roles), steadier)
        decision = self._decided(wanted)
        return decision if certain is None else kept_within_readings(decision, wanted.edge, certain)

    def _decided(self, wanted: Spread) -> Decision:
        edge, width, gain = wanted.edge, wanted.width, wanted.gain
        if self._on_pair:
            width = hook.hooked_widths(self._on_pair, edge, width, Spread(edge.mirrored()).width, self._widest_across)
        spread = Change.where(wanted.allowed, width, gain > 0, edge.thin_share)
        lowerings = {"keepaway": keepaway(edge), "choke": choke(edge), "reverse": wanted.reverse_trap()}
        lowered = np.logical_or.reduce([change.inks for change in lowerings.values()])
        decision = Decision(
            tints=edge.near.tints + gain * spread.inks + edge.change * lowered,
            spread=spread,
            lowerings=lowerings,
            at_image=edge.near_image | edge.far_image,
            left_open=np.where(width > 0, "", wanted.left_open),
            edits_met=edge.edits.met,
            near_share=wanted.share,
            is_faint=wanted.is_faint,
            depth=width * wanted.allowed * (spread.share > 0),
            missed_black=missed_keepaways(edge, lowerings["keepaway"]),
            carries_rgb=np.zeros(len(width), bool),
            is_unsettled=np.zeros(len(width), bool),
        )
        return kept_within_doubt(decision, edge)

    def decide_both_sides(
        self,
        first: Colour,
        second: Colour,
        tints: np.ndarray | None = None,
        along: np.ndarray | None = None,
        roles: Sequence[int] = (0, 0),
    ) -> Decision:
        """Two rows: what changes in `first`, and in `second`. Colours that vary need their two `tints`."""
        tints = np.array([first.tints, second.tints]) if tints is None else tints
        return self._decided(self._on_both_sides(first, second, tints, along, roles))

    def explain(
        self, first: Colour, second: Colour, tints: np.ndarray, roles: Sequence[int], place: Geometry | None = None
    ) -> Verdict:
        """What is decided between two colours, and why. With a `place` on their edge, edits of that edge count."""
        along = None if place is None else self.edits_along(np.array([place, place]))
        wanted = self._on_both_sides(first, second, tints, along, roles)
        return verdict_on((first, second), wanted, self._decided(wanted))

    def _on_both_sides(
        self, first: Colour, second: Colour, tints: np.ndarray, along: np.ndarray | None, roles: Sequence[int]
    ) -> Spread:
        sides, own = np.arange(2), np.array(roles)
        return Spread(
            self._contrast([first, second], sides, sides[::-1], (tints, tints[::-1]), along, (own, own[::-1]))
        )

    def _contrast(
        self,
        colours: Sequence[Colour],
        near: np.ndarray,
        far: np.ndarray,
        tints: tuple[np.ndarray, np.ndarray],
        along: np.ndarray | None,
        roles: tuple[np.ndarray, np.ndarray] | None,
    ) -> Contrast:
        local = roles or (np.zeros(len(near), int),) * 2
        own = Side(tints[0], roles_at_edges(colours, near, far, local[0], self._is_under_black))
        other = Side(tints[1], roles_at_edges(colours, far, near, local[1], self._is_under_black))
        if self.whole_colours and not self.may_darken:
            own, other = (replace(side, roles=side.roles | UNPAINTABLE * side.has(VARIES)) for side in (own, other))
        if (own.has(IN_DOUBT) | other.has(IN_DOUBT)).any():
            own = replace(own, unsure=unsure_plates(colours, near, self.plates))
            other = replace(other, unsure=unsure_plates(colours, far, self.plates))
        lighter = np.less(*map(self.plates.darkness, tints)) if self.edits else np.zeros(len(near), bool)
        edits = overruling(self.edits, colours, (near, far), lighter, along, self.plates)
        return Contrast(own, other, self.plates, self._params, edits, self._bars is not None)

    def _is_under_black(self, colour: Colour) -> bool:
        return is_under_black(colour, self.plates, self._params)

    def two_readings(self, near: np.ndarray, far: np.ndarray, has_spread: np.ndarray) -> TwoReadings:
        """Keep the tints that bear on a trap. An ink that nothing may be trapped to leaves its edges alone anyway."""
        is_ignored = np.maximum(near, far)[..., self.plates.ignored].any(axis=(0, 2))
        counts = self.plates.trapped & ~is_ignored[:, None]
        return TwoReadings(near * counts, far * counts, has_spread, self.may_darken, self.plates.darkness)

    def steadier_along(self, edges: Edges, case: np.ndarray, varies: np.ndarray) -> Steadier:
        """Make the decisions even along the edges at which a colour `varies`. `case` is each one's row in them."""
        width = self._params.image_trap_width or self.usual_width
        return partial(
            steadied, edges=edges, case=case, varies=varies, width=width, is_weighed=self._params.least_visible
        )

    @staticmethod
    def steadier_like(same: np.ndarray, share: np.ndarray, gain: np.ndarray) -> Steadier:
        """Make the rows that are the `same` trap going on keep its share of the width, and its added tints."""

        def keep(wish: Wish) -> Wish:
            own_gain = np.where(same[:, None], np.maximum(gain, wish.gain), wish.gain)
            return replace(wish, share=np.where(same, share, wish.share), gain=own_gain)

        return keep

    @property
    def minds_thin_objects(self) -> bool:
        return self._params.least_visible or self._params.thin_object_share < 1

    def roles_by_width(self, widths: np.ndarray | float, parts_colours: np.ndarray | bool = False) -> np.ndarray:
        """The roles of objects that are this wide. One that `parts_colours` has more than one beside it."""
        is_keyline = np.less(widths, self.usual_width) & parts_colours
        is_thin, is_hairline = np.less(widths, self.thinnest_untouched), np.less(widths, 2 * self.usual_width)
        return np.asarray((THIN * is_thin | HAIRLINE * is_hairline | KEYLINE * is_keyline) * self._params.least_visible)

    def feathered(self, under: np.ndarray, tints: np.ndarray) -> Iterator[tuple[float, np.ndarray]]:
        """Give a spread of these `tints` on the colour `under` as bands: see `feather.bands`."""
        return feather.bands(under, tints, self._params)

    @cached_property
    def edits(self) -> tuple[Edit, ...]:
        return edits_on(self._params.color_pairs, self.page)

    @property
    def edits_single_edges(self) -> bool:
        return bool(self.edits) and self.edits[-1].page is not None

    def edits_along(self, places: np.ndarray) -> np.ndarray:
        """Whether each of these geometries lies on the edge of each edit that is for a single one."""
        courses = np.array([edit.course for edit in self.edits if edit.page is not None], object)
        return np.asarray(shapely.dwithin(courses, places[:, None], SAME_PLACE), bool)

    def has_edited_edge_in(self, box: Box) -> bool:
        return self.edits_single_edges and bool(self.edits_along(np.array([shapely.box(*box)])).any())

    def anywhere(self) -> Rulebook:
        """For artwork that is trapped away from its place, such as a glyph or a pattern's cell."""
        return replace(self, page=None) if self.edits_single_edges else self

    def with_params(self, params: TrapParams) -> Rulebook:
        return replace(self, _params=params)

    @cached_property
    def without_edits(self) -> Hashable:
        """Equal for two sets of rules that trap alike, but for their ColorPairs."""
        plates = self.plates.inks, self.plates.rank.tobytes()
        return plates, repr(replace(self._params, color_pairs=())), self._bars, self.margin, self.fewest_inks

    def palette(self) -> Palette:
        """An empty one, that keeps apart the colours that these rules treat differently."""
        return Palette(self.plates, lambda mark: roles_of(mark, self._params, self._bars), self.rip)

    def as_printed(self, marks: Sequence[Mark]) -> Sequence[Mark]:
        return with_black_overprinting(list(self.rip.with_spills(marks)), self._params)

    @property
    def limits_ink(self) -> bool:
        return self._params.trap_ink_limit is not None

    def within_ink_limit(self, under: np.ndarray, wanted: np.ndarray, nearby: np.ndarray) -> np.ndarray:
        """A spread's colour on a ground other than the one that it was decided for. `nearby` is the artwork's total."""
        return under + within_ink_limit(under, wanted - under, nearby, self.plates, self._params.trap_ink_limit)

    def hidden_share(self, under: np.ndarray, at_edge: np.ndarray) -> np.ndarray:
        """How much of each ink a spread keeps. It fades where the picture `under` it is much lighter than `at_edge`."""
        darkness = self.plates.darkness
        hidden = np.minimum(darkness(under) / np.maximum(_STILL_HIDES * darkness(at_edge), ROUNDING), 1)
        return np.where(self.plates.underprint, 1, hidden[:, None])

    def in_barcode(self, bars: Paint) -> Rulebook:
        return replace(self, _bars=bars)

    # What needs looking at

    @property
    def traps_anything(self) -> bool:
        return self._params.enabled and self.reach > 0

    @cached_property
    def fewest_inks(self) -> int:
        """Where fewer inks than this print, no edge needs a decision. A hook or an edit may be about one ink."""
        of_one_ink = any(edit.is_of_one_ink for edit in self.edits)
        return 1 if self._on_pair or of_one_ink else 2

    @property
    def least_step(self) -> float:
        """A smaller change of every ink needs no decision."""
        return 0 if self._on_pair else LEAST_STEP

    @property
    def traps_inside_images(self) -> bool:
        return self._params.image_internal_trapping

    @property
    def protects_barcodes(self) -> bool:
        return self._params.protect_barcodes

    def may_change_beside_paper(self, colour: Colour) -> bool:
        """Whether a colour that varies could get a keepaway or a choke. If not, it need not be decoded there."""
        plates, most = self.plates, np.zeros(len(self.plates))
        for mark in (mark for mark in colour.stack if mark.part_of is None):
            for ink, tint in zip(mark.paint.inks, highest_tints(mark.paint), strict=True):
                most[plates.index[ink]] += tint
        if most[plates.underprint].any() or (colour.images and not self._is_under_black(colour)):
            return bool(most[plates.underprint].any())
        if self._params.keepaway == "All" or most[plates.opaque].any() or any(map(_may_make_ink, colour.stack)):
            return True
        black = most[plates.density >= self._params.black_density_limit] >= self._params.black_color_limit - SAME_TINT
        return self._params.keepaway == "Black" and bool(black.any() and np.count_nonzero(most) > 1)

    def can_open_no_gap(self, mark: Mark) -> bool:
        """Overprinting solids lower no plate, so no ink steps down at their edges whatever lies beneath."""
        if (self.plates.opaque | self.plates.underprint).any():
            return False
        solid = isinstance(mark.paint, Flat) and min(mark.paint.tints, default=1) == 1
        return solid and mark.overprint and mark.kind != "overprinted" and not (self._on_pair or self.edits)

    def may_need_traps_alone(self, paint: Paint) -> bool:
        """Whether a colour whose plates are a guess may need traps even with bare paper all round it."""
        rough = paint.roughly if isinstance(paint, Guess) else paint
        if isinstance(rough, Varying) and rough.steep and rough.most and not any(rough.steep(_GENTLE)):
            rough = Flat(rough.inks, rough.most)
        if not isinstance(rough, Flat):
            return not getattr(rough, "pixel", None) or self.traps_inside_images
        is_black = dict(zip(rough.inks, rough.tints, strict=True)).get("Black", 0) >= _MAY_BE_BLACK
        return {"Off": False, "Black": is_black, "All": True}[self._params.keepaway]

    @property
    def analysis_pixel(self) -> float | None:
        """ImageResolution as the size of a pixel, in points."""
        return 72 / self._params.image_resolution if self._params.image_resolution else None

    def probe_depth(self, colour: Colour, fade: np.ndarray | float = 0.0) -> np.ndarray:
        """How far inside its edge a colour is taken: past the `fade` of a soft edge, and past an image's last row of
        pixels where that shows as a mere sliver. A shadow fades quickly, so it is taken nearer its edge."""
        sliver = widest_sliver(self.usual_width) if colour.images else THINNEST_PRINTED
        least = JUST_INSIDE + (sliver if colour.pixel else 0)
        return np.maximum(np.minimum(fade, _DEEPEST_PROBE * self.usual_width), least)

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
        """Whether each spread gets an Overlap end where these three colours meet.

        The lightest colour's does, and so does one that `goes_on` under the third colour.
        """
        # LeastVisible leaves no gap at an end that no third colour needs cutting back from.
        has_its_inks = (third > spreading - LEAST_STEP).all(axis=1) & self._params.least_visible
        if self._params.trap_end_style != "Overlap":
            return np.asarray(has_its_inks)
        darkness = self.plates.darkness
        return has_its_inks | goes_on | (darkness(spreading) < np.minimum(darkness(receiving), darkness(third)))

    def goes_on_under(self, receiving: np.ndarray, third: np.ndarray) -> np.ndarray:
        """Whether a spread in each `receiving` colour may go on under a `third`, which hides it at least as well."""
        if not self._params.least_visible:
            return np.zeros(len(third), bool)
        return (self.plates.total(receiving) > LEAST_STEP) & (third > receiving - LEAST_STEP).all(axis=1)

    def keeps_key_ink(self, colour: np.ndarray, beyond: np.ndarray) -> np.ndarray:
        """Whether the densest ink of each `colour` is as strong `beyond` it, so that it hides a keepaway there too."""
        key_ink = tint_density(np.nan_to_num(colour), self.plates.density).argmax(axis=1)[:, None]
        return np.asarray(np.take_along_axis(colour - beyond, key_ink, 1)[:, 0] < LEAST_STEP)

    def stretch(self, at_image: bool = False) -> widths.Stretch:
        return widths.stretch(self._params, at_image, self.sideways)

    @property
    def is_alike_all_round(self) -> bool:
        return self.stretch(False) == self.stretch(True) == (1, 1)

    # Distances, in points

    @property
    def usual_width(self) -> float:
        """TrapWidth, which tells how fine the process is."""
        return self._params.trap_width

    @property
    def widest_slit(self) -> float:
        """An opening between two traps that is narrower than this would not print, and is filled in."""
        return min(widest_sliver(self.usual_width), self.usual_width / 2) * self.is_alike_all_round

    @cached_property
    def _widest_across(self) -> float:
        return max(widths.widest_across(self._params), hook.WIDEST if self._on_pair else 0)

    @cached_property
    def tallness(self) -> float:
        """The most that a trap's reach up the page is, as a multiple of its decided width."""
        return 1 / min(*self.stretch(False), *self.stretch(True))

    @cached_property
    def reach(self) -> float:
        """The widest trap in any direction."""
        return self._widest_across * self.tallness

    @property
    def farthest(self) -> float:
        """How far a trap can lie from the ink that it carries."""
        return max(PAST_A_CORNER * self.reach, self.analysis_pixel or 0) + _DEEPEST_PROBE * self.usual_width

    @cached_property
    def thinnest_untouched(self) -> float:
        """The width from which an object is too thick for its far side to bear on a trap."""
        chokes = (self.plates.opaque | self.plates.underprint).any()
        share = max(min(self._params.thin_object_share, CHOKED_SHARE if chokes else 1), LEAST_SHARE)
        return 2 * self.reach / share

    @cached_property
    def margin(self) -> float:
        """Nothing farther away can change a trap: it may meet another one coming from the far side of an object."""
        return PAST_A_CORNER * self.thinnest_untouched + MOST_UNDERLAP
