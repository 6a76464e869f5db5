"""What a check of the plates has to be told of a page's keylines."""

from __future__ import annotations

from shapely import Geometry

from psparams import TrapParams
from vectortrap.model.page import Keylines, PageContent
from vectortrap.rules.distances import Distances
from vectortrap.rules.keyline import stated_ink
from vectortrap.rules.widths import STEM

#: In ems.
_BOLDEST_STEM = 0.2


def keylines_asked(
    params: TrapParams, rules: Distances, line_plates: frozenset[str], content: PageContent, zone: Geometry | None
) -> Keylines:
    """Describe the keylines of one zone, or with None of the whole page."""
    widest_reverse = 2 * params.trap_width
    if any(mark.live for mark in content.distinct_marks):  # the stems of a font that is not embedded are a guess
        widest_reverse *= _BOLDEST_STEM / STEM
    column = stated_ink(params, rules.plates)
    return Keylines(
        content.box if zone is None else zone.bounds,
        params.reverse_keyline * rules.tallness,
        widest_reverse,
        "" if column is None else rules.plates.names[column],
        tuple(sorted(line_plates)),
    )
