"""The table of artwork that some RIP prints against the standard, and the RIP that a job is trapped for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from vectortrap.geometry.affine import Box
from vectortrap.geometry.shape import Clip, box_shape
from vectortrap.model.marks import Circumstance, Mark, Unknown
from vectortrap.plain_data import plain_data, plain_value
from vectortrap.rips import artwork
from vectortrap.rips.artwork import Finder, Stack, any_mark, knocking_out, painted

Release = tuple[int, int]
#: The RIPs that the table has been measured on.
GS_10_00, GS_10_08, MUPDF_1_21, MUPDF_1_27 = TRIED = (
    "Ghostscript 10.00",
    "Ghostscript 10.08",
    "MuPDF 1.21",
    "MuPDF 1.27",
)
_GS, _MUPDF, _OLDER = (GS_10_00, GS_10_08), (MUPDF_1_21, MUPDF_1_27), (GS_10_00, MUPDF_1_21)


@plain_data
class Quirk:
    #: In the words of the report.
    artwork: str
    inks_in_doubt: Finder
    #: The RIPs that are known to print some such artwork against the standard.
    wrong_in: tuple[str, ...]
    #: Where a mark makes a RIP go wrong outside its own outline: the box that it may erase, given the marks before it.
    spill: Callable[[Mark, Iterable[Mark]], Box | None] | None = None


#: These are taken for faults of the RIPs that are named.
_FAULTS = (
    Quirk("overprint in a knockout group", artwork.overprint_in_knockout, (*_GS, MUPDF_1_27)),
    Quirk("an overprinting image or gradient with a blend mode", artwork.blended_overprinting_picture, _GS),
    Quirk("an overprinting image or gradient with transparency", artwork.see_through_overprinting_picture, _GS),
    Quirk("overprint with a blend mode and other transparency", artwork.blended_overprint, _GS),
    Quirk("overprinting text on see-through artwork", artwork.overprinting_text_on_see_through, (GS_10_00,)),
    Quirk("an overprinting outline on its own fill", painted(Circumstance.OUTLINED_WITH_OVERPRINT), (GS_10_00,)),
    Quirk("an outlined object in spot inks in a soft mask", painted(Circumstance.OUTLINED_IN_MASK), (GS_10_00,)),
    Quirk("a fill after a clear, overprinting outline", painted(Circumstance.AFTER_CLEAR_OUTLINE), (GS_10_00,)),
    Quirk("a see-through pattern", any_mark(artwork.is_see_through_pattern), _GS),
    Quirk("a soft mask in a knockout group", any_mark(artwork.masked_in_knockout), TRIED, artwork.masked_in_knockout),
    Quirk("a see-through gradient in a knockout group", any_mark(artwork.is_see_through_gradient_in_knockout), _GS),
    Quirk("a blend mode such as Hue in a knockout group", artwork.ink_making_mode_in_knockout, _GS),
    Quirk("spot inks under a blend mode such as Hue", artwork.spots_under_ink_making_mode, _GS),
    Quirk("a soft mask that has had another used inside it", painted(Circumstance.UNDER_REPLACED_MASK), _GS),
    Quirk("an alpha mask with a backdrop or curve", any_mark(artwork.has_adjusted_alpha_mask), _OLDER),
)


#: On these the standard is no safe guess for any RIP, because releases of Ghostscript and MuPDF agree against it.
DISPUTED = (
    Quirk("overprint in a page's knockout group, with no transparency", artwork.overprint_on_knockout_page, TRIED),
    Quirk("overprinting text in a page's knockout group", artwork.overprinting_text_on_knockout_page, _OLDER),
    Quirk("opacity that counts as shape in a knockout group", artwork.shape_in_knockout, TRIED),
    Quirk("a wholly clear object in a group in a knockout group", artwork.clear_in_inner_group, TRIED),
    Quirk("an overprinting outline in a knockout group", artwork.overprinting_outline_in_knockout, _OLDER),
    Quirk("an object of no ink in a knockout group", artwork.no_ink_in_knockout, _OLDER),
    Quirk("a blend mode on a pattern whose objects overlap", artwork.overlap_in_lightening_pattern, TRIED),
    Quirk("a blend mode on a pattern over masked artwork", artwork.lightening_pattern_after_mask, _OLDER),
    Quirk("a soft-edged image in a knockout group", knocking_out(artwork.is_soft_image), (GS_10_08, *_MUPDF)),
    Quirk(
        "wholly clear text or hairlines in a knockout group",
        any_mark(artwork.is_clear_detail_in_knockout),
        (*_GS, MUPDF_1_27),
    ),
    Quirk("an alpha mask with both a backdrop and a curve", any_mark(artwork.has_twice_adjusted_alpha_mask), _OLDER),
    Quirk("a blended hairline on a knockout page", any_mark(artwork.is_lightening_hairline_on_knockout_page), _MUPDF),
    Quirk("masks, images and blend modes that together lose an ink", artwork.lost_in_both_rips, _OLDER),
    Quirk(
        "a masked mesh on see-through objects of its group", lambda _: set(), _OLDER, artwork.masked_mesh_on_see_through
    ),
)
QUIRKS = DISPUTED + _FAULTS


@plain_value
class Rip:
    """The RIP that will make the plates: a release of Ghostscript, or with None any that follows the standard."""

    ghostscript: Release | None = None

    @cached_property
    def reasons(self) -> dict[Quirk, str]:
        """The quirks that it has to be trapped round, each with its line in the report."""
        reasons = {}
        for quirk in QUIRKS:
            if quirk in DISPUTED:
                reasons[quirk] = f"RIPs disagree on {quirk.artwork}; flatten it first"
            elif self.as_tried in quirk.wrong_in:
                reasons[quirk] = f"{self.name} does not print {quirk.artwork} as the standard says; flatten it first"
        return reasons

    @property
    def as_tried(self) -> str | None:
        """The release in the table that stands for it. One between two is taken to have the faults of the older."""
        return self.ghostscript and (GS_10_00 if self.ghostscript < (10, 8) else GS_10_08)

    @property
    def name(self) -> str:
        return "Ghostscript {}.{:02}".format(*self.ghostscript) if self.ghostscript else "a standard RIP"

    def doubts(self, stack: Stack) -> Iterator[tuple[str, set[str]]]:
        """Give each reason to doubt the tints that these marks print, with the inks that it is about."""
        is_plain = all(mark.is_opaque and not mark.circumstances for mark in stack)
        if not is_plain and any(map(artwork.may_be_misprinted, stack)):
            for quirk, reason in self.reasons.items():
                if inks := quirk.inks_in_doubt(stack):
                    yield reason, inks

    def with_spills(self, marks: Sequence[Mark]) -> Iterator[Mark]:
        """Give the marks again, with an unknown box after each one round which this RIP may erase the artwork."""
        spills = [(quirk.spill, reason) for quirk, reason in self.reasons.items() if quirk.spill]
        for index, mark in enumerate(marks):
            yield mark
            for spill, reason in () if mark.is_plain else spills:
                if box := spill(mark, islice(marks, index)):
                    place = replace(mark, shape=box_shape(box), clip=Clip(box), bounds=box)
                    yield replace(place, paint=Unknown(reason), overprint=False, kind="fill", live=None)

    def __reduce__(self) -> tuple[type[Rip], tuple[Release | None]]:
        return Rip, (self.ghostscript,)  # the cached reasons hold functions, which cannot cross to another process


STANDARD = Rip()
