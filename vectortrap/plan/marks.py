"""Every change that is made to a page's marks between reading and trapping, in the order in which they are made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from vectortrap.ink.inks import Plates
from vectortrap.model.marks import Mark
from vectortrap.regions.blends import with_blends_as_one
from vectortrap.regions.colours.masks import with_trimmed_masks
from vectortrap.regions.outlines import with_outlines
from vectortrap.rules.page.overprint import without_clear_inks
from vectortrap.rules.rulebook import Rulebook
from vectortrap.trappers.live_text.runs import with_text_as_boxes, without_live_text
from vectortrap.trappers.scene import Scene


def with_page_marks(scene: Scene, for_added_plate: bool = False) -> Scene:
    """Drop the marks that bear on no trap, and put a box in the place of text that cannot be shown again."""
    marks = without_clear_inks(list(scene.marks), scene.rules.plates)
    marks = with_text_as_boxes(marks, for_added_plate)
    return replace(scene, marks=with_trimmed_masks(marks))


def marks_in_zone(marks: Sequence[Mark], rules: Rulebook) -> list[Mark]:
    """Give the marks as they will print under one zone's rules, with the many steps of each blend as one mark."""
    return with_blends_as_one(rules.as_printed(marks), rules.least_step)


def marks_for_tiles(marks: Sequence[Mark], wanted: Sequence[int], plates: Plates) -> list[Mark]:
    """Give the `wanted` marks with the outlines of their masks and meshes worked out, and without live text."""
    return [outlined for mark in without_live_text(marks, wanted, plates) for outlined in with_outlines(mark)]
