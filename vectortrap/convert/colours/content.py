"""The colour operators of a content stream, recoloured."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np
from pikepdf import Array, Dictionary, Name

from vectortrap.convert.colours.black import path_of
from vectortrap.convert.colours.graphics import FILL, STROKE, Graphics
from vectortrap.convert.colours.mixed_spaces import MixedSpaces
from vectortrap.convert.colours.setting import Recolouring, Setting, Target
from vectortrap.convert.rewriting import FILLERS, STROKERS, TEXT_SHOWERS, ContentRewriter, instruction_of
from vectortrap.convert.variants import Variants
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.spaces import Space
from vectortrap.pdf.objects import entry, is_dictionary
from vectortrap.read.library import Library

_DEVICE_OPERATORS = {"g": 1, "rg": 3, "k": 4}
_PICTURE_OPERATORS = {"Do": "/XObject", "sh": "/Shading"}
#: For each operator that both fills and strokes: the two that do the same.
_IN_TWO = {"B": ("f", "S"), "B*": ("f*", "S"), "b": ("f", "s"), "b*": ("f*", "s")}
_MULTIPLY = {"BM": Name.Multiply, "op": False, "OP": False}


class Document(Protocol):
    library: Library
    recolouring: Recolouring
    mixed_spaces: MixedSpaces
    variants: Variants
    may_multiply: bool
    has_multiplied: bool

    def resource(self, kind: str, obj: Any, scopes: list[Any], state: Graphics) -> Any:
        """Recolour a form, image, shading, pattern or font for this state. Returns the object to use in its place."""

    def multiplies(self, obj: Any, scopes: list[Any], state: Graphics) -> bool:
        """Tell whether an image or a shading must be multiplied."""

    def tints(self, space: Space, components: tuple[float, ...], setting: Setting) -> tuple[Target, list[float]] | None:
        """Give the target of a flat colour, and its components there. None leaves it as it is."""


class ContentRecolourer(ContentRewriter):
    def __init__(self, document: Document, scopes: list[Any], state: Graphics) -> None:
        super().__init__(document.library, scopes)
        self.document, self.recolouring, self.state = document, document.recolouring, state
        self.saved: list[Graphics] = []
        #: Whether the painting in hand is multiplied, which has to be undone after it.
        self._is_multiplied = False
        #: Whether only the fill or only the stroke of it is multiplied, so that they are painted apart.
        self._is_split = False

    # Painting

    def _before(self, word: str, instruction: Any, path: list[Any]) -> Iterator[Any]:
        """What a colour becomes depends on what is painted with it, so it is set again where that changes."""
        state, sides = self.state, []
        if word in FILLERS:
            sides.append(FILL)
            yield from self._flat(FILL, lambda: state.is_fine(path_of(path), is_stroked=False))
        if word in STROKERS:
            sides.append(STROKE)
            yield from self._flat(STROKE, lambda: state.is_fine(path_of(path), is_stroked=True))
        if word in TEXT_SHOWERS:
            sides.append(FILL)
            yield from (*self._flat(FILL, lambda: True), *self._flat(STROKE, lambda: True))
        elif word == "INLINE IMAGE" or (word == "Do" and len(instruction.operands)):
            placed = instruction.iimage.obj if word != "Do" else self._resource("/XObject", instruction.operands[0])
            # A stencil is how scanned text and bitmap fonts are painted.
            is_stencil = bool(entry(placed, "/ImageMask"))
            sides += [FILL] if is_stencil else []
            yield from (*self._flat(FILL, lambda: is_stencil), *self._flat(STROKE, lambda: False))
        multiplied = list(map(self._multiplies, sides))
        self._is_split = len(set(multiplied)) > 1
        if self._is_split:  # the fill is painted here, and the stroke in the operator's own place
            outline = [each for each in path if not each.operator.unparse().startswith(b"W")]
            yield from self._in_mode([*outline, instruction_of([], _IN_TWO[word][0])], multiplied[FILL])
        self._is_multiplied = bool(multiplied) and multiplied[-1]
        if self._is_multiplied:
            yield self._state_operator(_MULTIPLY)

    def _replaced(self, word: str, instruction: Any) -> Iterator[Any]:
        operands = instruction.operands
        if word.lower() in (*_DEVICE_OPERATORS, "cs", "sc", "scn"):
            yield from self._colour(word.lower(), int(word.isupper()), instruction)
        elif word == "INLINE IMAGE":
            yield from self._inline_image(instruction)
        elif word in _PICTURE_OPERATORS and len(operands):
            kind = _PICTURE_OPERATORS[word]
            multiplies = self.document.multiplies(self._resource(kind, operands[0]), self.scopes, self.state)
            yield from self._in_mode([instruction_of([self._recoloured(kind, operands[0])], word)], multiplies)
        elif word == "Tf" and len(operands):
            yield instruction_of([self._recoloured("/Font", operands[0]), *list(operands)[1:]], word)
        else:
            self._follow(word, operands)
            yield instruction_of([], _IN_TWO[word][1]) if self._is_split else instruction
        if self._is_multiplied:
            yield self._normal_again()

    def _multiplies(self, side: int) -> bool:
        state, brush = self.state, self.state.brushes[side]
        if not self.document.may_multiply or state.blend_mode != "/Normal":
            return False
        if brush.shading is not None:
            return self.document.multiplies(brush.shading, self.scopes, state if side == FILL else state.swapped())
        if brush.components is None or not (brush.overprints or state.painting(side).fades):
            return False
        colour = brush.space.unindexed(np.array([brush.components]))[0].tolist()
        return self.recolouring.multiplies(brush.space.base or brush.space, colour, state.painting(side))

    def _in_mode(self, instructions: list[Any], multiplies: bool) -> list[Any]:
        return [self._state_operator(_MULTIPLY), *instructions, self._normal_again()] if multiplies else instructions

    def _normal_again(self) -> Any:
        """It cannot be left to q and Q, which would undo a clip and which text does not allow."""
        self.document.has_multiplied = True
        fill, stroke = self.state.brushes
        return self._state_operator({"BM": Name.Normal, "op": fill.overprints, "OP": stroke.overprints})

    def _state_operator(self, entries: dict[str, Any]) -> Any:
        name = "/Converted{}{op:d}{OP:d}".format(str(entries["BM"])[1:], **entries)
        return instruction_of([self._added("/ExtGState", name, Dictionary(Type=Name.ExtGState, **entries))], "gs")

    def _follow(self, word: str, operands: Sequence[Any]) -> None:
        state = self.state
        if word == "q":
            self.saved.append(state)
        elif word == "Q" and self.saved:
            self.state = self.saved.pop()
        elif word == "cm" and len(operands) == 6:
            self.state = state.within(operands)
        elif word == "w" and len(operands):
            self.state = replace(state, line_width=float(operands[0]))
        elif word == "ri" and len(operands):
            self.state = replace(state, setting=state.setting.under(operands[0]))
        elif word == "gs" and len(operands) and is_dictionary(given := self._resource("/ExtGState", operands[0])):
            self.state = state.under(given)

    def _recoloured(self, kind: str, name: Any, state: Graphics | None = None) -> Any:
        return self._name_of_variant(
            kind, name, lambda obj: self.document.resource(kind, obj, self.scopes, state or self.state)
        )

    def _inline_image(self, instruction: Any) -> list[Any]:
        """One that has to change becomes an ordinary image."""
        inline = instruction.iimage
        if "/ColorSpace" not in inline.obj:
            return [instruction]
        image = self.library.pdf.make_stream(inline.read_raw_bytes(), inline.obj)
        image.Subtype = Name.Image
        if (named := self._named_space(image.ColorSpace)) is not None:
            image.ColorSpace = named
        multiplies = self.document.multiplies(image, self.scopes, self.state)
        before = Dictionary(image.stream_dict), image.read_raw_bytes()
        image = self.document.resource("/XObject", image, self.scopes, self.state)
        if before != (Dictionary(image.stream_dict), image.read_raw_bytes()):
            instruction = instruction_of([self._name_for("/XObject", image)], "Do")
        return self._in_mode([instruction], multiplies)

    # Colours

    def _named_space(self, obj: Any) -> Any:
        return self._resource("/ColorSpace", obj) if isinstance(obj, Name) else None

    def _colour(self, word: str, side: int, instruction: Any) -> Iterator[Any]:
        setting, brush, operands = self.state.setting, self.state.brushes[side], list(instruction.operands)
        space = brush.space
        if word in _DEVICE_OPERATORS:
            space = setting.spaces.device(_DEVICE_OPERATORS[word], setting.defaults)
        elif word == "cs":
            named = self._named_space(operands[0])
            space = setting.read(operands[0] if named is None else named, self.scopes[0])
            operands = list(space.initial)
        is_ours_in_force = brush.written is not None and word in ("sc", "scn")
        is_pattern = space.family == "Pattern"
        components = None if is_pattern or len(operands) != space.components else tuple(map(float, operands))
        self.state = self.state.with_brush(side, space=space, components=components, written=None, shading=None)
        if is_pattern:
            yield from self._pattern(word, side, space, instruction)
        else:
            yield from list(self._flat(side, lambda: False, is_needed=is_ours_in_force)) or [instruction]

    def _pattern(self, word: str, side: int, space: Space, instruction: Any) -> Iterator[Any]:
        """The space of an uncoloured pattern is set with each colour, since it may depend on overprint."""
        setting = self.state.setting_of(side)
        base = space.base and (space.base.base or space.base)
        target = base and self.recolouring.target(base, setting)
        is_other_space = bool(target and not target.is_same_space)
        if word == "cs":
            self.changed |= is_other_space
            yield instruction_of([Name.Pattern], word, bool(side)) if is_other_space else instruction
            return
        *components, name = instruction.operands
        if space.base and components:
            flat = self.document.tints(space.base, tuple(map(float, components)), setting)
            if flat and (is_other_space or not space.base.palette):
                components, self.changed = flat[1], True
            if flat and is_other_space:
                yield self._space_operator(self.library.pdf.make_indirect(Array([Name.Pattern, flat[0].space])), side)
        own = self.state if side == FILL else self.state.swapped()
        shading = entry(self.document.variants.original(self._resource("/Pattern", name)), "/Shading")
        self.state = self.state.with_brush(side, shading=shading)
        yield instruction_of([*components, self._recoloured("/Pattern", name, own)], word, bool(side))

    def _flat(self, side: int, is_fine: Callable[[], bool], is_needed: bool = False) -> Iterator[Any]:
        """Set a flat colour, unless it is in force. It `is_needed` if the original's own operator would not do."""
        brush, setting = self.state.brushes[side], self.state.setting_of(side)
        if brush.components is None or not (flat := self.document.tints(brush.space, brush.components, setting)):
            return
        (target, tints), space = flat, brush.space.base or brush.space
        before = brush.space.unindexed(np.array([brush.components]))[0].tolist()
        if target.is_same_space and tints == before and not (is_needed or brush.written):
            return
        stated, values = target.space, list(self.recolouring.for_flat(space, before, tints, setting, is_fine))
        if brush.overprints and target.values and len(values) == len(PROCESS) and not _is_named(stated):
            stated, values = self._overprinting(stated, values, before if self._keeps_zeros(space) else [1] * 4)
        wanted = (stated.objgen if stated.is_indirect else str(stated), *(round(value, 4) for value in values))
        if wanted != brush.written:
            self.state, self.changed = self.state.with_brush(side, written=wanted), True
            yield from self._colour_operators(stated, wanted[1:], side)

    def _keeps_zeros(self, space: Space) -> bool:
        return self.state.keeps_zeros and space.components == len(PROCESS) and not space.columns

    def _overprinting(self, stated: Any, cmyk: list[float], before: Sequence[float]) -> tuple[Any, list[float]]:
        """Under overprint a zero in DeviceCMYK can let the ink beneath through, where the original replaced that."""
        replaced = {ink: tint for ink, tint, old in zip(PROCESS, cmyk, before, strict=True) if old}
        if all(replaced.values()):
            return stated, cmyk
        return self.document.mixed_spaces.of(tuple(replaced), {}), list(replaced.values())

    def _colour_operators(self, stated: Any, values: Sequence[Any], side: int) -> Iterator[Any]:
        if isinstance(stated, Name):
            yield instruction_of(values, "g" if stated == Name.DeviceGray else "k", bool(side))
        else:
            yield self._space_operator(stated, side)
            yield instruction_of(values, "scn", bool(side))

    def _space_operator(self, space: Any, side: int) -> Any:
        return instruction_of([self._name_for("/ColorSpace", space)], "cs", bool(side))


def _is_named(space: Any) -> bool:
    return isinstance(space, Array) and space[0] != Name.ICCBased
