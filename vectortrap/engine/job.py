"""What every stage needs to know about the zone that it is trapping."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely import Geometry

from psparams import TrapParams
from vectortrap import hooks, rules
from vectortrap.ink.inks import Plates
from vectortrap.regions.colours import Colour
from vectortrap.regions.slivers import widest_sliver
from vectortrap.traps import Overprint

#: How far a trap reaches back across its edge, in points, so that no hairline opens however a RIP rounds.
MOST_UNDERLAP = 0.12
#: How deep inside a soft edge its colour is taken, in trap widths. Ink from deeper in is no longer nearby.
FARTHEST_PROBE = 0.7
_JUST_INSIDE = 0.03


@dataclass(frozen=True)
class ZoneJob:
    """`area` is None for the whole page."""

    plates: Plates
    params: TrapParams
    area: Geometry | None = None
    #: Whether traps carry their whole colour, for where overprint cannot be counted on.
    whole_colours: bool = False
    on_pair: hooks.PairHook | None = None

    @property
    def tallness(self) -> float:
        """The most that a trap's reach up the page exceeds its width."""
        return 1 / min(1, rules.stretch(self.params, False), rules.stretch(self.params, True))

    @property
    def analysis_pixel(self) -> float | None:
        """ImageResolution as the size of a pixel, in points."""
        return 72 / self.params.image_resolution if self.params.image_resolution else None

    @cached_property
    def reach(self) -> float:
        return max(rules.reach(self.params), hooks.WIDEST * self.tallness if self.on_pair else 0)

    @property
    def farthest(self) -> float:
        """How far from the ink that it carries a trap can lie: past a bevelled corner, or a soft edge's fade."""
        return 1.1 * self.reach + FARTHEST_PROBE * self.params.trap_width

    @property
    def margin(self) -> float:
        """Nothing farther away than this can change a trap."""
        return 2.2 * self.reach + MOST_UNDERLAP

    def probe_depth(self, colour: Colour) -> float:
        """How far inside its edge a colour is taken. A row of an image's pixels may show as a mere sliver there."""
        return _JUST_INSIDE + (widest_sliver(self.params.trap_width) if colour.pixel else 0)

    def decide(self, near: rules.Side, far: rules.Side) -> rules.Decision:
        decision = rules.decide(near, far, self.plates, self.params)
        if self.on_pair is None:
            return decision
        widths = decision.spread.width, rules.decide(far, near, self.plates, self.params).spread.width
        own = hooks.hooked_widths(self.on_pair, near.tints, far.tints, widths, self.plates, self.reach / self.tallness)
        return rules.decide(near, far, self.plates, self.params, own)

    def overprint(self, colour: np.ndarray, inks: np.ndarray) -> Overprint:
        """The paint that turns these inks to their tints in `colour`."""
        inks = inks | (colour > 0) if self.whole_colours else inks
        names = self.plates.named(inks)
        return Overprint(
            names, tuple(colour[inks].round(4).tolist()), tuple(self.plates.look(colour).round(3).tolist())
        )


def underlap(width: np.ndarray) -> np.ndarray:
    return np.minimum(width / 4, MOST_UNDERLAP)
