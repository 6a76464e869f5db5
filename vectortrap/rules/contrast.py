"""How the colours on the two sides of an edge differ."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from psparams import TrapParams
from vectortrap.ink.inks import Plates
from vectortrap.ink.names import by_ink
from vectortrap.ink.tints import BARE, LEAST_STEP, SAME_TINT
from vectortrap.model.roles import Role
from vectortrap.rules.edits import Overruling
from vectortrap.rules.sides import Side, black_inks

ROUNDING = 1e-6
#: The density from which an object hides the ground that runs under it.
_DARK = 1.0


class Contrast:
    """Arrays have a row for each edge, and those about inks a column for each plate."""

    def __init__(
        self,
        near: Side,
        far: Side,
        plates: Plates,
        params: TrapParams,
        edits: Overruling,
        in_barcode: bool,
        stay_solid: Callable[[np.ndarray], np.ndarray],
    ) -> None:
        self.near = near
        self.far = far
        self.plates = plates
        self.params = params
        self.edits = edits
        self.in_barcode = in_barcode
        self.stay_solid = stay_solid
        self.near_image = near.has(Role.IMAGE_EDGE)
        self.far_image = far.has(Role.IMAGE_EDGE)
        self.near_bare, self.far_bare = (self._is_bare(side) for side in (near, far))
        #: How much more of each ink the far side has.
        self.change = far.tints - near.tints
        #: Whether an ink prints on either side that nothing may be trapped to.
        self.ignored = np.asarray((np.maximum(near.tints, far.tints)[:, plates.ignored] > SAME_TINT).any(axis=1))

        #: The inks that lie under an opaque one on each side, and so do not show.
        self.near_covered, self.far_covered = (plates.rank < self._cover(side.tints) for side in (near, far))
        # An opaque ink that goes on across the edge is like paper to the inks that print after it.
        counts = plates.trapped & (plates.rank > self._cover(np.minimum(near.tints, far.tints)))
        near_shows = counts & ~self.near_covered
        far_shows = counts & ~self.far_covered
        #: The tints of the inks that show, and their density.
        self.near_shown = np.where(near_shows, near.tints, 0)
        self.far_shown = np.where(far_shows, far.tints, 0)
        self.near_density = plates.darkness(self.near_shown)
        self.far_density = plates.darkness(self.far_shown)

        self.black_inks = self._black_inks(self.near_shown, self.near_image)
        self.near_black = np.asarray(self.black_inks.any(axis=1))
        self.far_black = np.asarray(self._black_inks(self.far_shown, self.far_image).any(axis=1))
        self._find_steps(near_shows, far_shows)

    def _find_steps(self, near_shows: np.ndarray, far_shows: np.ndarray) -> None:
        """An ink counts if it shows on the side that has more of it. An underprint shows only where it is alone."""
        near_shows = near_shows | (self.plates.underprint & self.near_bare[:, None])
        far_shows = far_shows | (self.plates.underprint & self.far_bare[:, None])
        #: The `change` of the inks that count.
        self.rise = np.where(np.where(self.change > 0, far_shows, near_shows), self.change, 0)
        limit = 0 if self.params.least_visible else self.per_ink("StepLimit", self.params.step_limit)
        #: The least change that is a step.
        self.step = np.maximum(limit * np.minimum(self.near.tints, self.far.tints), LEAST_STEP) - ROUNDING
        #: The inks that step up, and down, from the near side to the far side.
        self.up = self.rise >= self.step
        self.down = -self.rise >= self.step

    def _is_bare(self, side: Side) -> np.ndarray:
        return np.asarray(((side.tints <= BARE) | ~self.plates.trapped).all(axis=1))

    def mirrored(self) -> Contrast:
        """Give the same edges as they are seen from the far side."""
        edits = self.edits.mirrored()
        return Contrast(self.far, self.near, self.plates, self.params, edits, self.in_barcode, self.stay_solid)

    @property
    def solid_inks(self) -> np.ndarray:
        """The inks of the far colour that spread at their own tint or not at all. A tint that an edit states wins."""
        return np.asarray(self.stay_solid(self.far.tints) & np.isnan(self.edits.scaling)[:, None])

    def per_ink(self, key: str, default: float) -> np.ndarray:
        """Give each plate's own value for a key in ColorantZoneDetails."""
        details = self.params.colorant_zone_details
        return np.array([(by_ink(details, name) or {}).get(key, default) for name in self.plates.names])

    def final_width(self, plain: np.ndarray | float) -> np.ndarray:
        """Widen a plain trap where it lies under black."""
        under_black = np.maximum(plain * self.params.black_width, self.params.minimum_black_width)
        elsewhere = np.where(self.is_run_under, np.maximum(under_black, plain), plain)
        return np.where(self.near_black, under_black, elsewhere)

    @cached_property
    def is_run_under(self) -> np.ndarray:
        """Whether the ground runs right under the near object. An opening in it would be too narrow to print."""
        is_dark = (self.near_density >= _DARK) & self.near_is_darker
        return np.asarray(self.near.has(Role.HAIRLINE) & is_dark & self.params.least_visible)

    @cached_property
    def text_scale(self) -> np.ndarray:
        return np.where(
            self.near.has(Role.SMALL_TEXT) | self.far.has(Role.SMALL_TEXT), self.params.small_text_scaling, 1
        )

    @cached_property
    def thin_share(self) -> np.ndarray:
        """The most of the near object's width that traps may take."""
        return np.where(self.near_black | self.near.has(Role.BAR) | self.is_run_under, 1, self.params.thin_object_share)

    @property
    def may_lose_ink(self) -> np.ndarray:
        """A trap never lowers an ink of an image, nor one in the middle of a gradient."""
        return ~self.near.has(Role.PICTURE | Role.INSIDE_ONE_OBJECT)

    @cached_property
    def near_is_darker(self) -> np.ndarray:
        """Between equal densities the first plate that differs decides, so that both sides get the same answer."""
        difference = self.near_density - self.far_density
        is_darker = difference > 0
        tied = np.flatnonzero(np.abs(difference) <= ROUNDING)
        first_to_differ = (np.abs(self.change[tied]) > SAME_TINT).argmax(axis=1)
        is_darker[tied] = self.change[tied, first_to_differ] < 0
        return np.asarray(is_darker)

    def _cover(self, tints: np.ndarray) -> np.ndarray:
        """Find the last solid opaque ink of each colour.

        Returns a column of places in the printing order, with 0 for none.
        """
        if not self.plates.opaque.any():
            return np.zeros((1, 1), int)
        return self.plates.last_of((tints >= 1 - LEAST_STEP) & self.plates.opaque)[:, None]

    def _black_inks(self, shown: np.ndarray, is_image: np.ndarray) -> np.ndarray:
        # At its edge, an image's pixels count as black only if the classic rules apply to it point by point.
        counts = ~is_image | (self.params.image_trap_placement == "Normal" and not self.params.least_visible)
        return np.asarray(black_inks(shown, self.plates, self.params) & counts[:, None])
