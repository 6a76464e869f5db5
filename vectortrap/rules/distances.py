"""How far traps reach, and how far round a place the artwork bears on them. All distances are in points."""

from __future__ import annotations

from dataclasses import field
from functools import cached_property

import numpy as np

from psparams import TrapParams
from vectortrap.geometry.tolerances import JUST_INSIDE, MOST_UNDERLAP, THINNEST_PRINTED
from vectortrap.ink.inks import Plates
from vectortrap.ink.names import by_ink
from vectortrap.plain_data import plain_value
from vectortrap.regions.colours.palette import Colour
from vectortrap.regions.slivers import widest_sliver
from vectortrap.rules import widths
from vectortrap.rules.keepaway import CHOKED_SHARE
from vectortrap.rules.stated import hook

#: The corner of a Bevel join lies up to this many trap widths from the artwork's corner.
PAST_A_CORNER = 1.1
#: How deep inside a soft edge its colour is taken, in trap widths. Ink from deeper in is no longer nearby.
_DEEPEST_PROBE = 0.7
#: The far side of an object is looked for no farther than this ThinObjectShare needs.
LEAST_SHARE = 0.1
_UNDERLAP_SHARE = 0.25


def underlap(width: np.ndarray) -> np.ndarray:
    """Say how far a trap of this width reaches back across its edge."""
    return np.minimum(_UNDERLAP_SHARE * width, MOST_UNDERLAP)


@plain_value
class Distances:
    """The first part of a `Rulebook`. `sideways` is whether the page is shown turned by a quarter."""

    plates: Plates
    _params: TrapParams
    _on_pair: hook.PairHook | None = None
    sideways: bool = False
    #: If these rules are one of `Rulebook.passes`: the stated widths of the edges that they trap.
    width_class: widths.WidthClass | None = field(default=None, kw_only=True)

    def aspect(self, at_image: bool = False) -> widths.Aspect:
        return widths.aspect(self._params, at_image, self.sideways)

    @property
    def is_alike_all_round(self) -> bool:
        return self.aspect(False) == self.aspect(True) == (1, 1)

    @property
    def usual_width(self) -> float:
        """TrapWidth, which tells how fine the process is."""
        return self._params.trap_width

    @property
    def unfaded_share(self) -> float:
        """The share of a spread's width that has at least half of its ink, in spite of TrapFeather."""
        return 1 - self._params.trap_feather / 2

    @property
    def widest_slit(self) -> float:
        """An opening between two traps that is narrower than this would not print, and is filled in."""
        return min(widest_sliver(self.usual_width), self.usual_width / 2) if self.is_alike_all_round else 0.0

    @cached_property
    def _widest_across(self) -> float:
        stated = [self.width_class[1]] if self.width_class else self.stated_widths
        return max(widths.widest_page_wide(self._params), hook.WIDEST if self._on_pair else 0, *stated)

    @property
    def stated_widths(self) -> list[float]:
        """The widths of single pairs and edges. A pair of inks counts only if the page has both."""
        params = self._params
        inks = self.plates.index
        pairs = [pair for pair in params.ink_pairs if all(by_ink(inks, ink) is not None for ink in pair["Inks"])]
        return [each["TrapWidth"] for each in (*pairs, *params.color_pairs) if "TrapWidth" in each]

    @property
    def is_first_pass(self) -> bool:
        """Whether these rules make all but the traps that are asked to be wider than the page's own."""
        return self.width_class is None or self.width_class[0] < 0

    @property
    def usual_reach(self) -> float:
        """The widest trap that the measures of thin objects are made for. No width for another place changes it."""
        if self.width_class and not self.is_first_pass:
            return self.width_class[1]
        return widths.widest_usual(self._params)

    @cached_property
    def thin_width(self) -> float:
        """An object is thin if it is narrower than this."""
        return 2 * self.usual_reach * self.tallness / max(self._params.thin_object_share, LEAST_SHARE)

    @cached_property
    def tallness(self) -> float:
        """The most that a trap's reach up the page is, as a multiple of its decided width."""
        return 1 / min(*self.aspect(False), *self.aspect(True))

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
        chokes = self.plates.base.any()
        share = max(min(self._params.thin_object_share, CHOKED_SHARE if chokes else 1), LEAST_SHARE)
        return 2 * self.reach / share

    @cached_property
    def margin(self) -> float:
        """Nothing farther away can change a trap: it may meet another one coming from the far side of an object."""
        return PAST_A_CORNER * self.thinnest_untouched + MOST_UNDERLAP

    @property
    def analysis_pixel(self) -> float | None:
        """ImageResolution as the size of a pixel, in points."""
        return 72 / self._params.image_resolution if self._params.image_resolution else None

    def probe_depth(self, colour: Colour, fade: np.ndarray | float = 0.0) -> np.ndarray:
        """Say how far inside its edge a colour is taken.

        That is past the `fade` of a soft edge, and past an image's last row of pixels where that shows as a mere
        sliver. A shadow fades quickly, so it is taken nearer its edge.
        """
        sliver = widest_sliver(self.usual_width) if colour.images else THINNEST_PRINTED
        least = JUST_INSIDE + (sliver if colour.pixel else 0)
        return np.maximum(np.minimum(fade, _DEEPEST_PROBE * self.usual_width), least)
