"""Quick answers that spare work: which artwork can need a trap at all under these parameters."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from vectortrap.ink.tints import LEAST_STEP, SAME_TINT
from vectortrap.model.marks import Flat, Guess, Mark, Paint, Varying, highest_tints
from vectortrap.plain_data import plain_value
from vectortrap.regions.colours.palette import Colour
from vectortrap.rules.distances import Distances
from vectortrap.rules.edits import Edit, edits_on
from vectortrap.rules.sides import is_under_black

#: With this much black in our own separation of an RGB colour, the RIP's may be a rich black.
_MAY_BE_BLACK = 0.8
#: A gradient whose tints change by less than this per point has no edge inside it, however the RIP separates it.
_GENTLE = 0.1


def _may_make_ink(mark: Mark) -> bool:
    return any(blend.mode not in ("Normal", "Multiply", "Darken") for blend in mark.blends)


@plain_value
class Shortcuts(Distances):
    """The second part of a `Rulebook`."""

    #: The page's number, for edits of single edges. None where the artwork is trapped away from its place.
    page: int | None = None

    @cached_property
    def edits(self) -> tuple[Edit, ...]:
        return edits_on(self._params.color_pairs, self.page)

    def _is_under_black(self, colour: Colour) -> bool:
        return is_under_black(colour, self.plates, self._params)

    @property
    def traps_anything(self) -> bool:
        return self._params.enabled and self.reach > 0

    @cached_property
    def fewest_inks(self) -> int:
        """Where fewer inks than this print, no edge needs a decision. A hook or an edit may be about one ink."""
        of_one_ink = any(edit.is_of_one_ink for edit in self.edits) or bool(self._params.object_edits)
        return 1 if self._on_pair or of_one_ink else 2

    @property
    def least_step(self) -> float:
        """A smaller change of every ink needs no decision."""
        return 0 if self._on_pair else LEAST_STEP

    @property
    def traps_inside_images(self) -> bool:
        return self._params.image_internal_trapping and self._params.enabled

    @property
    def traps_line_art(self) -> bool:
        return self._params.line_art_trapping and self._params.enabled

    @property
    def protects_barcodes(self) -> bool:
        """A trap that moved a bar's edge would undo its reduction."""
        return self._params.protect_barcodes or self._params.bar_width_reduction != 0

    @property
    def draws_keylines(self) -> bool:
        return self._params.reverse_keyline > 0

    @property
    def minds_thin_objects(self) -> bool:
        return self._params.least_visible or self._params.thin_object_share < 1 or self.draws_keylines

    @property
    def narrows_every_part(self) -> bool:
        """Whether ThinObjectShare holds in the narrow parts of large areas too, and not only in thin objects."""
        return self._params.least_visible

    @property
    def evens_spreads(self) -> bool:
        """Whether a spread's ink is made smooth along a colour that varies."""
        return self._params.least_visible

    @property
    def traps_only_gaps(self) -> bool:
        """Whether a steep gradient is trapped only near the places where a slip would show."""
        return self._params.least_visible

    def spares_shading_of(self, colour: Colour) -> bool:
        """Tell whether a colour is left like a photograph. See-through meshes are highlights, which traps blotch."""
        return self.traps_only_gaps and colour.has_see_through_mesh and not (colour.images or self.traps_inside_images)

    def may_change_beside_paper(self, colour: Colour) -> bool:
        """Tell whether a colour that varies could get a keepaway or a choke. If not, it need not be decoded there."""
        plates = self.plates
        most = np.zeros(len(self.plates))
        for mark in (mark for mark in colour.stack if mark.part_of is None):
            for ink, tint in zip(mark.paint.inks, highest_tints(mark.paint), strict=True):
                most[plates.index[ink]] += tint
        if most[plates.underprint].any():
            return True
        if colour.images and not self._is_under_black(colour):
            return False
        if self._params.reverse_keyline and np.count_nonzero(most) > 1:
            return True
        if self._params.keepaway == "All" or most[plates.opaque].any() or any(map(_may_make_ink, colour.stack)):
            return True
        black = most[plates.density >= self._params.black_density_limit] >= self._params.black_color_limit - SAME_TINT
        return self._params.keepaway == "Black" and bool(black.any() and np.count_nonzero(most) > 1)

    def can_open_no_gap(self, mark: Mark) -> bool:
        """Tell whether a mark is an overprinting solid. That lowers no plate, so no ink steps down at its edges."""
        if (self.plates.opaque | self.plates.underprint).any():
            return False
        is_solid = isinstance(mark.paint, Flat) and min(mark.paint.tints, default=1) == 1
        may_be_overruled = self._on_pair or self.edits or mark.treatment
        return is_solid and mark.overprint and mark.kind != "overprinted" and not may_be_overruled

    def may_need_traps_alone(self, paint: Paint) -> bool:
        """Tell whether a colour whose plates are a guess may need traps even with bare paper all round it."""
        rough = paint.roughly if isinstance(paint, Guess) else paint
        if isinstance(rough, Varying) and rough.steep and rough.most and not any(rough.steep(_GENTLE)):
            rough = Flat(rough.inks, rough.most)
        if not isinstance(rough, Flat):
            return not getattr(rough, "pixel", None) or self.traps_inside_images
        is_black = dict(zip(rough.inks, rough.tints, strict=True)).get("Black", 0) >= _MAY_BE_BLACK
        return {"Off": False, "Black": is_black, "All": True}[self._params.keepaway]
