"""Text in a font that is not embedded, set apart from the rest of the page: a scene for each run of glyphs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np
import shapely
from shapely import Geometry

from vectortrap.geometry import affine
from vectortrap.geometry.polygons import EMPTY, only_polygons
from vectortrap.geometry.shape import Clip, box_shape
from vectortrap.geometry.tolerances import MOST_UNDERLAP
from vectortrap.ink.inks import ALL, Plates
from vectortrap.model.marks import Flat, GlyphBox, LiveGlyph, Mark, Paint, Unknown, bounds_of, boxes_of
from vectortrap.model.traps import Trap
from vectortrap.plain_data import plain_data
from vectortrap.regions.clipped import clipped_areas
from vectortrap.regions.colours.palette import Palette, is_backing
from vectortrap.regions.faces import visible_regions
from vectortrap.regions.outlines import with_outlines
from vectortrap.trappers.scene import Scene

_LONGEST_RUN = 200
#: In painting order. An outer stroke covers its glyph and the next, so all are filled again before any inner trap.
BENEATH, OUTER, REFILL, INNER = range(4)
#: The two sides of a letter's outline, as rows of a decision.
IN_GROUND, IN_TEXT = range(2)


@plain_data
class TextRun:
    """The glyphs that are the subjects of a scene, among its other marks."""

    scene: Scene

    @cached_property
    def glyphs(self) -> tuple[LiveGlyph, ...]:
        return shown(self.scene.subjects)

    @cached_property
    def beneath(self) -> Sequence[Mark]:
        return self.scene.marks[: self.scene.marks.index(self.scene.subjects[0])]

    @cached_property
    def later(self) -> Sequence[Mark]:
        return self.scene.marks[len(self.beneath) + len(self.glyphs) :]

    @cached_property
    def _above(self) -> list[Mark]:
        return [mark for mark in self.later if mark.part_of is None]

    @cached_property
    def veil(self) -> Mark:
        """The glyphs as one large box, which they perhaps cover."""
        core = self.scene.core
        return replace(as_box(self.scene.subjects[0]), shape=box_shape(core), clip=Clip(core), bounds=core)

    @cached_property
    def within_clip(self) -> Geometry:
        clip = self.scene.subjects[0].clip
        return shapely.intersection_all([shapely.box(*clip.box), *(shape.area for shape in clip.shapes)])

    @cached_property
    def backing_inks(self) -> set[str]:
        """Those of a white that is drawn over it."""
        return {ink for mark in self._above if is_backing(mark, self.scene.rules.plates) for ink in mark.paint.inks}

    @cached_property
    def movable_inks(self) -> np.ndarray:
        """Whether its traps may change each plate."""
        plates = self.scene.rules.plates
        return plates.movable & ~np.isin(plates.names, list(self.backing_inks))

    @cached_property
    def own_inks(self) -> np.ndarray:
        """Whether it replaces each plate."""
        first = self.scene.subjects[0]
        plates = self.scene.rules.plates
        return plates.movable & (first.hides | np.isin(plates.names, first.paint.inks) | (ALL in first.paint.inks))

    @cached_property
    def lids(self) -> list[Mark]:
        return [mark for mark in self._above if not is_backing(mark, self.scene.rules.plates)]

    @cached_property
    def uncovered(self) -> Geometry:
        seen = self.within_clip
        for area in clipped_areas(self.lids, self.scene.core):
            seen = only_polygons(shapely.difference(seen, area))
        return seen

    def areas_by_colour(self, marks: Sequence[Mark], palette: Palette) -> Iterator[tuple[int, Geometry]]:
        """Give the number of each colour that these marks make round the glyphs, and where it shows."""
        return visible_regions(marks, self.scene.core, palette).areas_by_colour()

    def covered_by(self, marks: list[Mark]) -> Geometry:
        return shapely.union_all(clipped_areas(marks, self.scene.core))

    @cached_property
    def inked(self) -> Geometry:
        """All that the glyphs may cover."""
        return self.covered_by(list(self.scene.subjects))

    @cached_property
    def window(self) -> Geometry:
        """Where the text and its traps may show."""
        around = shapely.buffer(self.inked, self.scene.rules.margin / 2, join_style="mitre")
        window = shapely.intersection_all([around, self.uncovered, self.scene.zone])
        # An object that lies over the text has every pixel that it touches, and the copy must not take one back.
        others = [mark for mark in self.lids if mark.paint != self.scene.subjects[0].paint]
        rims = shapely.buffer(clipped_areas(others, self.scene.core), MOST_UNDERLAP, quad_segs=2)
        return only_polygons(shapely.difference(window, shapely.union_all(rims)) if others else window)

    @cached_property
    def trappable(self) -> Geometry:
        """The copy is of whole glyphs, and the parts of them that are hidden must spread nothing."""
        whole = shapely.union_all([glyph.shape.area for glyph in self.scene.subjects])
        seen = shapely.difference(self.within_clip, self.covered_by([mark for mark in self.lids if mark.hides]))
        hidden = shapely.difference(whole, seen).buffer(self.scene.rules.reach, join_style="mitre")
        return self.window if hidden.is_empty else only_polygons(shapely.difference(self.window, hidden))

    @cached_property
    def near_veils(self) -> Geometry:
        """Where a trap round the letters could come from a part that a see-through object has changed."""
        veils = self.covered_by([mark for mark in self.lids if not mark.hides])
        return shapely.buffer(veils or EMPTY, self.scene.rules.reach, join_style="mitre")


def shown(glyphs: Sequence[Mark]) -> tuple[LiveGlyph, ...]:
    return tuple(glyph.live for glyph in glyphs if glyph.live)


def is_plain_cover(mark: Mark) -> bool:
    """Tell whether text can be trapped against this mark where it lies over it."""
    return mark.hides and isinstance(mark.paint, Flat) and mark.live is None


def reason_for_box(glyph: Mark) -> str:
    """Say why an edge near this glyph is left alone, in the words of the report."""
    assert glyph.live
    cause = "an object lies over its text" if glyph.is_plain else "its text is transparent"
    return f"the font {glyph.live.font_name} is not embedded, and {cause}"


def as_box(glyph: Mark, is_trapped: bool = True) -> Mark:
    """Give a glyph as a box that it perhaps covers. `is_trapped` is whether it is shown again to trap its outline."""
    assert isinstance(glyph.paint, Flat)
    reason = reason_for_box(glyph)
    return replace(
        glyph, live=None, paint=GlyphBox(reason, glyph.paint.inks, colour=glyph.paint, is_trapped=is_trapped)
    )


def with_text_as_boxes(marks: Sequence[Mark], if_transparent: bool) -> list[Mark]:
    """Put a box in the place of each glyph that cannot be copied.

    Text in a soft mask cannot be shown again, and see-through text cannot be for an added plate.
    """

    def cannot_be_copied(glyph: Mark) -> bool:
        return glyph.part_of is not None or (if_transparent and not glyph.is_plain)

    return [as_box(mark, is_trapped=False) if mark.live and cannot_be_copied(mark) else mark for mark in marks]


def without_live_text(marks: Sequence[Mark], wanted: Sequence[int], plates: Plates) -> Iterator[Mark]:
    """Give the `wanted` marks as the rest of the artwork is trapped against them.

    Live text is left out, except where it is see-through or more than a plain cover lies over it. Which colours meet
    along the edges there is not known.
    """
    glyphs = np.array([index for index in wanted if marks[index].live], int)
    covered = set()
    if len(glyphs):
        objects = (index for index in wanted if not (marks[index].live or marks[index].part_of))
        others = np.array([index for index in objects if not is_backing(marks[index], plates)], int)
        glyph, other = shapely.STRtree(_boxes(marks, others)).query(_boxes(marks, glyphs))
        for lower, upper in zip(glyphs[glyph].tolist(), others[other].tolist(), strict=True):
            may_veil = upper > lower and lower not in covered and not is_plain_cover(marks[upper])
            if may_veil and _cuts_into(marks[upper], marks[lower]):
                covered.add(lower)
    for index in wanted:
        if not marks[index].live:
            yield marks[index]
        elif index in covered or not marks[index].is_plain:
            yield as_box(marks[index])


def live_scenes(page: Scene, wanted: Sequence[int], earlier: Sequence[Trap], reach: float) -> Iterator[Scene]:
    """Make a scene for each run of live text among the `wanted` marks.

    `earlier` are the traps of the rest of the artwork.
    """
    marks = page.marks
    if not (glyphs := [index for index in wanted if marks[index].live]):
        return
    trapped = shapely.STRtree([shapely.box(*trap.outline.bounds) for trap in earlier])
    others = np.array([index for index, mark in enumerate(marks) if mark.live is None], int)
    tree = shapely.STRtree(_boxes(marks, others))
    crossing = _crossing(marks, np.array(glyphs))
    for run in _runs(marks, glyphs):
        box = affine.padded(affine.enclosing([marks[index].bounds for index in run]), reach)
        nearby = {index: marks[index] for index in (*run, *others[tree.query(shapely.box(*box))].tolist())}
        for index in (other for glyph in run for other in crossing.get(glyph, ())):
            nearby[index] = replace(marks[index], live=None, paint=Unknown("its font is not embedded"))
        yield replace(
            page,
            marks=[nearby[index] for index in sorted(nearby)],
            core=box,
            subjects=[marks[index] for index in run],
            # The traps beneath see-through text have been made to suit it.
            over_traps=marks[run[0]].is_plain and bool(len(trapped.query(shapely.box(*box)))),
        )


def _boxes(marks: Sequence[Mark], chosen: np.ndarray) -> np.ndarray:
    return boxes_of(marks[index] for index in chosen)


def _crossing(marks: Sequence[Mark], glyphs: np.ndarray) -> dict[int, list[int]]:
    """Find the glyphs of another colour that each glyph lies on or under, as a shadow does.

    Mere neighbours do not count.
    """
    paints: dict[Paint, int] = {}
    colour = np.array([paints.setdefault(marks[index].paint, len(paints)) for index in glyphs])
    crossing: dict[int, list[int]] = {}
    if len(paints) > 1:
        own = [marks[index] for index in glyphs]
        slacks = np.array([glyph.slack for glyph in shown(own)])[:, None]
        bodies = shapely.box(*(bounds_of(own) + slacks * (1, 1, -1, -1)).T)
        pairs = shapely.STRtree(bodies).query(bodies).T
        differs = colour[pairs[:, 0]] != colour[pairs[:, 1]]
        for glyph, other in glyphs[pairs[differs]].tolist():
            crossing.setdefault(glyph, []).append(other)
    return crossing


def _cuts_into(mark: Mark, glyph: Mark) -> bool:
    if (mark.paint, mark.overprint) == (glyph.paint, glyph.overprint):
        return False
    return any(not area.is_empty for area in clipped_areas(with_outlines(mark), glyph.bounds))


def _runs(marks: Sequence[Mark], glyphs: Sequence[int]) -> Iterator[list[int]]:
    """Group the glyphs that are painted alike, with nothing painted between them."""

    def likeness(item: tuple[int, int]) -> tuple[object, ...]:
        rank, index = item
        mark = marks[index]
        others_before = index - rank
        assert mark.live
        painting = mark.paint, mark.overprint, mark.blend, mark.groups
        return others_before, rank // _LONGEST_RUN, painting, mark.clip, mark.live.stroke, mark.size, mark.treatment

    return ([index for _, index in run] for _, run in groupby(enumerate(glyphs), likeness))
