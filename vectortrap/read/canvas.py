"""Where the interpreter paints: it turns shapes and the graphics state into marks."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.geometry.shape import Clip, Shape
from vectortrap.ink.spaces import Space
from vectortrap.limits import Limits
from vectortrap.model.marks import (
    ALWAYS,
    IN_BLENDING_SPACE,
    IN_RGB,
    NO_CIRCUMSTANCE,
    NORMAL,
    UNDER_TRANSFER,
    Blend,
    Circumstance,
    Flat,
    Group,
    Guess,
    Layer,
    LiveGlyph,
    Mark,
    Paint,
    Skipped,
    SoftMask,
    Unknown,
    Varying,
)
from vectortrap.model.page import OnLayers
from vectortrap.model.steps import Step
from vectortrap.read.layers import ARTWORK
from vectortrap.read.own_colours import own_colour
from vectortrap.read.state import Brush, State

EVERYWHERE = Clip((-1e7, -1e7, 1e7, 1e7))


@lru_cache(maxsize=1024)
def _without_zeros(colour: Flat) -> Flat:
    kept = [(ink, tint) for ink, tint in zip(colour.inks, colour.tints, strict=True) if tint > 0]
    return Flat(tuple(ink for ink, _ in kept), tuple(tint for _, tint in kept))


def _keeps_zeros(space: Space) -> bool:
    """Tell whether overprint mode 1 applies, by which a tint of 0 leaves its plate alone.

    Tagged CMYK counts as plain.
    """
    return space.components == 4 and space.family in ("DeviceCMYK", "ICCBased")


def as_overprinted(colour: Flat, state: State, brush: Brush) -> Flat:
    """Give the colour with just the inks that it replaces when it overprints (ISO 32000-1, 8.6.7)."""
    return _without_zeros(colour) if state.overprint_mode and _keeps_zeros(brush.space) else colour


def blend_of(state: State, brush: Brush) -> Blend:
    if brush.alpha == 1 and state.blend_mode == "Normal" and state.mask is None:
        return NORMAL
    return Blend(brush.alpha, state.blend_mode, state.mask, state.alpha_is_shape and brush.alpha < 1)


class Canvas:
    """`versions` is the number of ways in which the job's layers can be set."""

    def __init__(self, limits: Limits, versions: int, press_is_known: bool) -> None:
        self.limits, self.versions, self.press_is_known = limits, versions, press_is_known
        self.marks: list[Mark] = []
        self._own = self.marks
        self.skipped: list[Skipped] = []
        self.warnings: dict[str, None] = {}
        #: The inks that are painted on each processing step, and under None those of the artwork.
        self.inks_by_step: dict[Step | None, set[str]] = defaultdict(set)
        #: The profiles that CMYK and grey are tagged with.
        self.tags: set[bytes] = set()
        #: Whether to keep white that overprints, and so changes no plate.
        self.keeps_idle_white = False
        self.use = ARTWORK
        self.misnamed_layers: dict[str, Box] = {}
        self.die_layers: dict[str, list[Mark]] = defaultdict(list)
        #: What lies on layers that no version switches, whether they are on or off; and such layers of a form.
        self.on_layers: list[OnLayers] = []
        self.layers_entered: frozenset[Layer] = frozenset()
        self.showing = ALWAYS
        #: Whether what is painted now is composited in RGB or grey.
        self.blends_elsewhere = False
        #: Whether a wholly clear path has been filled and stroked with overprint.
        self.has_clear_outline = False
        self._circumstances = NO_CIRCUMSTANCE
        self._guesses: dict[tuple[object, ...], Guess] = {}
        self._replaced_masks: set[SoftMask] = set()
        self._groups: tuple[Group, ...] = ()
        self._mask: SoftMask | None = None
        #: It stays true in a recording, whose marks belong to no mask until they are replayed.
        self.in_mask = False

    def add(
        self,
        shape: Shape,
        paint: Paint,
        state: State,
        brush: Brush,
        kind: str,
        size: float = 0.0,
        live: LiveGlyph | None = None,
    ) -> None:
        bounds = affine.overlap(shape.bounds, state.clip.box)
        paints_nothing = not paint.inks and not isinstance(paint, Unknown)
        paints_nothing &= Circumstance.GRADIENT_WITHOUT_INK not in self._circumstances
        if paints_nothing or affine.is_empty(bounds) or self.is_invisible(brush.alpha):
            return
        if self.hidden:
            self.note_layers(bounds, Mark(shape, state.clip, bounds, paint, brush.overprint, kind=kind, size=size))
            return
        blend, space = blend_of(state, brush), brush.space.base or brush.space
        if reason := self.guess(paint, state, space):
            paint, kind, live = self._guessed(reason, paint, brush, state, bool(live)), "box" if live else kind, None
        elif brush.overprint and isinstance(paint, Flat) and paint.inks:
            paint = as_overprinted(paint, state, brush)
            may_knock_out = self.in_knockout or Circumstance.IN_OVERPRINTING_PATTERN in self._circumstances
            if not (paint.inks or may_knock_out or self.keeps_idle_white):
                return
        if space.tag is not None and not (reason or self.in_mask):
            self.tags.add(space.tag)
        mark = Mark(
            shape, state.clip, bounds, paint, brush.overprint, blend, self._groups, self._mask, kind, size, live
        )
        if self.has_clear_outline and state.stroke.overprint and not brush.overprint:
            mark.circumstances = Circumstance.AFTER_CLEAR_OUTLINE
        if self.in_mask and kind in ("image", "rim") and (space.components == 4 or space.look):
            mark.circumstances |= Circumstance.INKED_IMAGE_IN_MASK
        self._keep(mark)

    def _guessed(self, reason: str, paint: Paint, brush: Brush, state: State, is_box: bool) -> Guess:
        """The marks of one paint share one guess. A box round a glyph is not the colour's real outline."""
        if reason != IN_RGB or is_box:
            return Guess(reason, roughly=paint)
        if (key := (paint, brush.space, brush.components, state.intent)) not in self._guesses:
            self._guesses[key] = Guess(reason, roughly=paint, own=own_colour(paint, brush, state.intent))
        return self._guesses[key]

    def guess(self, paint: Paint, state: State, space: Space) -> str | None:
        """Why the RIP, and not the file, decides this paint's plates, if it does."""
        if self.in_mask or isinstance(paint, Unknown):
            return None
        if state.transfer or state.halftone_transfer:
            return UNDER_TRANSFER
        if self.blends_elsewhere:
            return IN_BLENDING_SPACE
        is_white = isinstance(paint, Flat) and not any(paint.tints)
        return IN_RGB if space.needs_separating and not (self.press_is_known or is_white) else None

    @property
    def hidden(self) -> bool:
        """Whether what is painted now lies on a layer that never prints."""
        return len(self.showing.hidden_in) == self.versions

    @property
    def is_on_page(self) -> bool:
        """Whether what is painted now goes straight onto the page, and prints in every version."""
        plain = not (self._groups[1:] or self.in_knockout or self._mask or self._circumstances or self.blends_elsewhere)
        return plain and self.marks is self._own and self.showing == ALWAYS and self.use == ARTWORK

    @property
    def in_knockout(self) -> bool:
        return any(group.knockout for group in self._groups)

    def is_invisible(self, alpha: float) -> bool:
        """In a knockout group even a wholly clear object erases those before it."""
        return alpha <= 0 and not self.in_knockout

    def only_darkens(self, state: State) -> bool:
        """Tell whether what is painted now can only add ink, like a drop shadow, so that its own edge opens no gap."""
        modes = {state.blend_mode, *(group.blend.mode for group in self._groups)}
        return bool(modes & {"Multiply", "Darken"})

    def set_aside(self, mask: SoftMask | None) -> None:
        """Note that another soft mask is used in this one's place."""
        if mask:
            self._replaced_masks.add(mask)

    def note_layers(self, box: Box, mark: Mark | None = None, inner: frozenset[Layer] = frozenset()) -> None:
        """Note that the layers in force, and any `inner` ones, have artwork in this box."""
        if (layers := self.use.fixed | inner) and self.marks is self._own and not affine.is_empty(box):
            self.on_layers.append(OnLayers(layers, box, mark, self.use.step))

    def _keep(self, mark: Mark) -> None:
        if self._circumstances:
            mark.circumstances |= self._circumstances
        if self._replaced_masks and any(blend.mask in self._replaced_masks for blend in mark.blends):
            mark.circumstances |= Circumstance.UNDER_REPLACED_MASK
        if not self.in_mask:
            rough = mark.paint.roughly if isinstance(mark.paint, Guess) else None
            self.inks_by_step[self.use.step].update((rough or mark.paint).inks)
        if (layer := self.use.misnamed) and self.marks is self._own:
            self.misnamed_layers[layer] = affine.enclosing([self.misnamed_layers.get(layer, mark.bounds), mark.bounds])
        if self.use.die_layer and self.marks is self._own:
            self.die_layers[self.use.die_layer].append(mark)
        self.note_layers(mark.bounds, mark)
        mark.showing = self.showing
        mark.step = self.use.step
        self.marks.append(mark)
        if len(self.marks) > self.limits.max_objects:
            raise self.limits.refusal("max_objects", "the number of objects")

    @contextmanager
    def noting(self, circumstance: Circumstance) -> Iterator[None]:
        """Give this circumstance to all that is painted inside."""
        outer = self._circumstances
        self._circumstances |= circumstance
        try:
            yield
        finally:
            self._circumstances = outer

    @contextmanager
    def group(self, group: Group) -> Iterator[None]:
        outer, first = self._groups, len(self.marks)
        self._groups = (*outer, group)
        try:
            yield
        finally:
            self._groups = outer
        members = [mark for mark in self.marks[first:] if mark.part_of is self._mask]
        if _changes_nothing(group, outer, members):
            for mark in members:
                mark.groups = mark.groups[: len(outer)] + mark.groups[len(outer) + 1 :]

    @contextmanager
    def masking(self, mask: SoftMask) -> Iterator[None]:
        """What is painted inside makes the mask, and does not print."""
        outer = self._groups, self._mask, self.in_mask, self.showing, self.use
        self._groups, self._mask, self.in_mask, self.showing, self.use = (), mask, True, ALWAYS, ARTWORK
        try:
            yield
        finally:
            self._groups, self._mask, self.in_mask, self.showing, self.use = outer

    @contextmanager
    def recording(self) -> Iterator[list[Mark]]:
        """Collect marks apart from the page, to `replay` them at many places."""
        outer = self.marks, self._groups, self._mask, self.showing
        self.marks, self._groups, self._mask, self.showing = [], (), None, ALWAYS
        try:
            yield self.marks
        finally:
            self.marks, self._groups, self._mask, self.showing = outer

    def replay(self, marks: list[Mark], dx: float, dy: float, clip: Clip, blend: Blend = NORMAL) -> None:
        """Only for marks that `can_replay`."""
        for mark in marks if not self.hidden else ():
            if copy := mark.placed(dx, dy, clip, blend, self._groups, self._mask):
                self._keep(copy)


def can_replay(marks: list[Mark]) -> bool:
    return all(
        mark.is_plain and isinstance(mark.paint, Flat) and mark.live is None and mark.showing == ALWAYS
        for mark in marks
    )


def _changes_nothing(group: Group, outer: tuple[Group, ...], members: list[Mark]) -> bool:
    """Tell whether the members look the same painted one by one, which keeps most pages on the flat, fast path."""
    if group.blend != NORMAL or (outer and outer[-1].knockout):
        return False
    depth = len(outer) + 1
    blends = [mark.groups[depth].blend if len(mark.groups) > depth else mark.blend for mark in members]
    if group.knockout:
        if any(isinstance(mark.paint, Varying) and not mark.paint.opaque for mark in members):
            return False
        return all(mark.blend == NORMAL and len(mark.groups) == depth and not mark.overprint for mark in members)
    if not group.isolated:
        return True
    simple = all(mark.blend.mode == "Normal" and not mark.overprint for mark in members)
    return simple and all(blend.mode == "Normal" for blend in blends)
