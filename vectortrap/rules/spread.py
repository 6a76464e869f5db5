"""Spreads: whether the far colour goes under the near one, how far, and with how much ink."""

from __future__ import annotations

import numpy as np

from vectortrap.ink.inks import density_tint, tint_density
from vectortrap.ink.names import by_ink
from vectortrap.model.causes import Cause
from vectortrap.model.roles import Role
from vectortrap.rules.contrast import ROUNDING, Contrast
from vectortrap.rules.decision import Change
from vectortrap.rules.direction import (
    classic_share,
    is_placed,
    near_keeps_outline,
    overruled,
    where_it_can_be_painted,
    with_bars_kept,
)
from vectortrap.rules.edits import or_else
from vectortrap.rules.least_visible.weighing import can_be_weighed, weighed
from vectortrap.rules.stated import switches
from vectortrap.rules.steadying import Preference, Steadier


class Spread:
    """What the rules want on the near side of each edge, before the hook is asked.

    A `steadier` may change what each edge's own colours call for, to suit its neighbours.
    """

    def __init__(self, edge: Contrast, steadier: Steadier | None = None) -> None:
        self.edge = edge
        #: Whether the inks trade places, so that a slip would open a gap.
        self.inks_trade = ~edge.ignored & edge.up.any(axis=1) & edge.down.any(axis=1)
        self._start_from_the_keys()
        self._follow_pairs()
        is_forced = self._follow_edits()
        self._choose_sides(steadier)
        self._apply_switches(is_forced)

    def _start_from_the_keys(self) -> None:
        edge = self.edge
        count = len(edge.change)
        self._width = edge.final_width(_plain_width(edge))
        #: The share of the trap's width that lies on the near side, and whether a pair or an edit has stated it.
        self.share = np.zeros(count)
        self._directed = np.zeros(count, bool)
        #: Whether one of the InkPairs holds here, and whether it forbids a trap.
        self.has_ink_pair = np.zeros(count, bool)
        self._pair_off = np.zeros(count, bool)
        #: The width that InkPairs or ColorPairs state for each edge, or 0.
        self.stated_width = np.zeros(count)
        between_inks = self.inks_trade & ~edge.near_bare & ~edge.far_bare
        self.is_reversed = between_inks & (edge.params.trap_direction == "Reverse")

    def _choose_sides(self, steadier: Steadier | None) -> None:
        """Give the edges their `share`, and tell where a trap is `needed`."""
        edge = self.edge
        is_stated = self._directed | self.is_reversed | ~np.isnan(edge.edits.scaling)
        #: Whether LeastVisible decides.
        self.is_weighed = can_be_weighed(edge) & self.inks_trade & ~is_stated
        self.weighing = weighed(edge, self.is_weighed)
        own = self._own_preference()
        self._preference = own if steadier is None else steadier(own)
        by_rules = where_it_can_be_painted(edge, overruled(edge, self._preference.share))
        self.share = np.where(self._directed, self.share, by_rules)

        by_neighbours = (own.share == 0) & (self._preference.share > 0)
        for_painting = edge.far.has(Role.UNPAINTABLE) & ~self._directed
        #: Whether the trap lies on the near side only for one of those reasons, although that is the lighter.
        self._is_turned = (by_neighbours | for_painting) & ~edge.near_is_darker & ~self.is_weighed

        # On a slope a gap may open only between pixels that lie farther apart, so the trap must go on to those.
        gap_shows = self.weighing.gap_shows | self._preference.gain.any(axis=1) | edge.near.has(Role.INSIDE_ONE_OBJECT)
        self.needed = self.inks_trade & (gap_shows | ~self.is_weighed)

    def _apply_switches(self, is_forced: np.ndarray) -> None:
        """Give the edges their `width`, unless a key forbids a trap. Only the hook can overrule a soft switch."""
        edge = self.edge
        firm = {cause: acts & ~is_forced for cause, acts in switches.by_artwork(edge).items()}
        firm[Cause.BARCODE] = switches.spoils_barcode(edge)
        firm[Cause.EDIT] = edge.edits.is_off
        is_free = ~switches.any_of(firm)
        shares_enough_ink = switches.shares_enough_ink(edge)

        #: Whether the near side may get a spread at all, even from the hook.
        self.allowed = is_free & ~edge.ignored & ~edge.far.has(Role.BAR)
        self._wanted = is_forced | (self.needed & ~self._pair_off & ~shares_enough_ink)
        self._may_reverse = self.is_reversed & is_free & (not edge.in_barcode)
        may_spread = self.allowed & ~self.is_reversed
        #: The part of the trap's width that lies on the near side.
        self.width = np.where(may_spread, self._whole_width * with_bars_kept(edge, self.share), 0)

        between_pictures = ~edge.may_lose_ink & edge.far.has(Role.PICTURE | Role.INSIDE_ONE_OBJECT)
        cannot_be_cut = self.is_reversed & (edge.in_barcode | between_pictures)
        soft = {
            Cause.EDIT: (cannot_be_cut & (edge.edits.reverse == 1)) | edge.edits.is_off,
            Cause.INK_PAIR: (self._pair_off & ~is_forced) | (cannot_be_cut & self.has_ink_pair),
            Cause.COMMON_DENSITY: shares_enough_ink & ~is_forced,
        }
        #: The key that forbids a trap at each edge, if one does.
        self.switch = switches.first_to_act(firm | soft)
        #: Whether the spread beside it on the same stretch may go on here.
        self.may_be_bridged = may_spread & np.isin(self.switch, (Cause.NONE, Cause.COMMON_DENSITY))

    @property
    def ink_cause(self) -> np.ndarray:
        """Why each edge has no spread, or one with less than the far colour's full tints."""
        edge = self.edge
        others = {
            Cause.IGNORED_INK: edge.ignored,
            Cause.REVERSE: self.is_reversed,
            Cause.STEP_LIMIT: ~self.inks_trade,
            Cause.FAINT: self.is_weighed | self._is_turned,
            Cause.COLOUR_SCALING: ((self._scaling < 1) & edge.up).any(axis=1),
        }
        return np.where(self.switch != Cause.NONE, self.switch, switches.first_to_act(others))

    @property
    def width_cause(self) -> np.ndarray:
        """Why each spread is asked to be narrower than TrapWidth, if it is."""
        edge = self.edge
        is_scaled = self.stated_width == 0
        causes = {
            Cause.SMALL_TEXT: is_scaled & (edge.text_scale < 1),
            Cause.BLACK_WIDTH: is_scaled & edge.near_black & (edge.params.black_width < 1),
        }
        return switches.first_to_act(causes | {Cause.STATED_WIDTH: np.ones(len(is_scaled), bool)})

    @property
    def _scaling(self) -> np.ndarray:
        edge = self.edge
        return or_else(edge.edits.scaling[:, None], edge.per_ink("TrapColorScaling", edge.params.trap_color_scaling))

    @property
    def _whole_width(self) -> np.ndarray:
        scale = np.where(self.edge.is_run_under, 1, self.edge.text_scale)
        return np.where(self._wanted, or_else(self.edge.edits.width, self._width * scale), 0)

    def _own_preference(self) -> Preference:
        share = np.where(self.is_weighed, self.weighing.leaning > 0, classic_share(self.edge))
        as_weighed = np.where(self.weighing.gap_shows, self.weighing.leaning, 0)
        leaning = np.where(self.is_weighed, as_weighed, share - 0.5)
        in_picture = self.edge.near.has(Role.PICTURE) & (not is_placed(self.edge))
        at_thin_object = self.edge.near.has(Role.THIN) | self.edge.far.has(Role.THIN)
        return Preference(share, np.where(self.inks_trade, leaning, 0), self.weighing.gain, in_picture, at_thin_object)

    @property
    def is_faint(self) -> np.ndarray:
        """Whether LeastVisible has lightened a trap that could have had the far colour's full tints."""
        edge = self.edge
        total = self.edge.plates.total
        limit = (edge.params.trap_ink_limit or np.inf) / 100
        return self.is_weighed & self.needed & (total(np.maximum(edge.near.tints, edge.far.tints)) <= limit)

    @property
    def gain(self) -> np.ndarray:
        """The tint that a spread would add to each ink, before the press's limits."""
        edge = self.edge
        rise = np.maximum(edge.rise, 0)
        faintest = np.minimum(self._preference.gain, rise)
        gain = np.where((self.is_weighed & self.needed)[:, None], faintest, rise * self._scaling)
        if self._is_turned.any():
            gain = np.where(self._is_turned[:, None], _no_darker_than_near(edge, gain), gain)
        return np.where(edge.solid_inks & (gain > 0), rise, gain)

    def _follow_edits(self) -> np.ndarray:
        """Apply the ColorPairs. Returns where one forces a trap. None can put ink on bare paper."""
        edge = self.edge
        edits = self.edge.edits
        forced = ~np.isnan(edits.share) & (edge.near_density > 0) & (edge.far_density > 0) & ~edge.ignored
        self.share = np.where(forced, edits.share, self.share)
        self._directed = self._directed | forced
        self._width = np.where(forced & ~edge.up.any(axis=1), edge.params.trap_width, self._width)
        self.is_reversed = or_else(edits.reverse, self.is_reversed) == 1
        self.stated_width = or_else(edits.width, self.stated_width)
        return np.asarray(forced)

    def _follow_pairs(self) -> None:
        edge = self.edge
        for pair in edge.params.ink_pairs:
            first, second = (by_ink(edge.plates.index, ink) for ink in pair["Inks"])
            if first is None or second is None:
                continue
            meet = (edge.up[:, first] & edge.down[:, second]) | (edge.down[:, first] & edge.up[:, second])
            self.has_ink_pair |= meet
            self._pair_off |= meet & (not pair.get("Enabled", True))
            self.is_reversed = np.where(meet, pair.get("Reverse", self.is_reversed), self.is_reversed)
            self._width = np.where(meet, pair.get("TrapWidth", self._width), self._width)
            self.stated_width = np.where(meet, pair.get("TrapWidth", self.stated_width), self.stated_width)
            if pair.get("Spread"):
                spreading = first if pair["Spread"] == pair["Inks"][0] else second
                self.share = np.where(meet, edge.up[:, spreading], self.share)
                self._directed = self._directed | meet

    def reverse_trap(self) -> Change:
        """Cut back the colour that would have spread, so that wet inks never touch."""
        edge = self.edge
        width = Spread(edge.mirrored())._far_side_cut() if self._may_reverse.any() else np.zeros(len(edge.down))
        return Change.where(edge.may_lose_ink, width, edge.down, edge.thin_share)

    def _far_side_cut(self) -> np.ndarray:
        """Say how far a reverse trap cuts the far colour back. An image is never cut, so its neighbour is."""
        edge = self.edge
        keeps = np.where(self._directed & (self.share != 0.5), self.share > 0, near_keeps_outline(edge))
        return np.where(self._may_reverse & (keeps | ~edge.may_lose_ink), self._whole_width, 0)


def _no_darker_than_near(edge: Contrast, gain: np.ndarray) -> np.ndarray:
    """Limit the ink of a dark speck that follows its neighbours to a lighter colour's, so that it makes no spike."""
    own = tint_density(edge.near.tints, edge.plates.density)
    added = tint_density(edge.near.tints + gain, edge.plates.density) - own
    added *= np.minimum(edge.near_density / np.maximum(added.sum(axis=1), ROUNDING), 1)[:, None]
    return np.asarray(density_tint(own + added, edge.plates.density) - edge.near.tints)


def _plain_width(edge: Contrast) -> np.ndarray:
    """Give the greatest width that any of the spreading inks asks for."""
    width = (np.where(edge.up, edge.per_ink("TrapWidth", edge.params.trap_width), 0)).max(axis=1)
    if edge.params.image_trap_width is None:
        return width
    return np.where(edge.near_image | edge.far_image, edge.params.image_trap_width, width)
