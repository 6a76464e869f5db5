"""The colour operators of a content stream, rewritten in CMYK."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pikepdf import Array, Name

from vectortrap.convert.black import THIN, black_alone, mean_width, path_of
from vectortrap.convert.codes import PageCodes
from vectortrap.convert.rewriting import FILLERS, STROKERS, TEXT_SHOWERS, ContentRewriter, instruction_of, overprints_in
from vectortrap.convert.setting import Setting
from vectortrap.geometry import affine
from vectortrap.geometry.affine import IDENTITY, Matrix
from vectortrap.geometry.path import Path
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.spaces import CMYK, GRAY, Space
from vectortrap.pdf.objects import entry, is_dictionary, listed
from vectortrap.read.library import Library

_DEVICE_OPERATORS = {"g": 1, "rg": 3, "k": 4}
_RESOURCE_USERS = {"Do": "/XObject", "sh": "/Shading", "Tf": "/Font"}


@dataclass(frozen=True)
class Ink:
    """The fill or the stroke colour as the original has it. `components` is None unless it is to be converted."""

    space: Space | None = None
    components: tuple[float, ...] | None = None
    overprints: bool = False
    #: What we last wrote for it: the tints, and whether through the DeviceN space.
    written: tuple[tuple[float, ...], bool] | None = None


@dataclass(frozen=True)
class Graphics:
    """As much of the graphics state as bears on converting. `inks` are for filling and for stroking."""

    setting: Setting
    inks: tuple[Ink, Ink] = (Ink(), Ink())
    matrix: Matrix = IDENTITY
    line_width: float = 1.0
    #: None where `matrix` does not lead to the page, as in a pattern's cell.
    codes: PageCodes | None = None

    def is_fine(self, path: Path, is_stroked: bool) -> bool:
        """Tell whether a path must print in one ink if it can: as a thin rule, or as a part of a barcode."""
        width = self.line_width if is_stroked else mean_width(path)
        if width * abs(affine.determinant(self.matrix)) ** 0.5 <= THIN:
            return True
        return bool(self.codes and path.verbs and self.codes.is_part(path.transformed(self.matrix).bounds()))

    def within(self, matrix: Sequence[Any]) -> Graphics:
        return replace(self, matrix=affine.concat([float(value) for value in matrix], self.matrix))


#: Converts a form, image, shading, pattern or font for this state, and returns the object to use in its place.
ResourceConverter = Callable[[str, Any, Any, Graphics], Any]


class ContentConverter(ContentRewriter):
    def __init__(self, library: Library, scopes: list[Any], state: Graphics, convert: ResourceConverter) -> None:
        super().__init__(library, scopes)
        self.state, self.convert = state, convert
        self.saved: list[Graphics] = []

    def _set_ink(self, stroking: bool, **changes: Any) -> None:
        fill, stroke = self.state.inks
        inks = (fill, replace(stroke, **changes)) if stroking else (replace(fill, **changes), stroke)
        self.state = replace(self.state, inks=inks)

    def _replaced(self, word: str, instruction: Any) -> Iterator[Any]:
        operands = instruction.operands
        if word.lower() in (*_DEVICE_OPERATORS, "cs", "sc", "scn"):
            yield from self._colour(word.lower(), word.isupper(), instruction)
        elif word == "INLINE IMAGE":
            yield self._inline_image(instruction)
        elif word in _RESOURCE_USERS and len(operands):
            yield instruction_of([self._converted(_RESOURCE_USERS[word], operands[0]), *list(operands)[1:]], word)
        else:
            self._follow(word, operands)
            yield instruction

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
            self.state = replace(state, setting=state.setting.under(given.get("/RI"), given.get("/UseBlackPtComp")))
            self._follow("w", listed(given.get("/LW")))
            for stroking, overprints in enumerate(overprints_in(given)):
                if overprints is not None:
                    self._set_ink(bool(stroking), overprints=bool(overprints))

    def _converted(self, kind: str, name: Any) -> Any:
        return self._name_of_variant(kind, name, lambda obj: self.convert(kind, obj, self.scopes, self.state))

    def _inline_image(self, instruction: Any) -> Any:
        """One that has to be converted becomes an ordinary image."""
        inline = instruction.iimage
        if "/ColorSpace" not in inline.obj or not self.state.setting.in_cmyk(self._space(inline.obj.ColorSpace)):
            return instruction
        image = self.library.pdf.make_stream(inline.read_raw_bytes(), inline.obj)
        image.Subtype = Name.Image
        if (named := self._named_space(image.ColorSpace)) is not None:
            image.ColorSpace = named
        image = self.convert("/XObject", image, self.scopes, self.state)
        return instruction_of([self._added("/XObject", f"/Converted{image.objgen[0]}", image)], "Do")

    def _named_space(self, obj: Any) -> Any:
        return self._resource("/ColorSpace", obj) if isinstance(obj, Name) else None

    def _space(self, obj: Any) -> Space:
        named = self._named_space(obj)
        return self.state.setting.read(obj if named is None else named, self.scopes[0])

    def _colour(self, word: str, stroking: bool, instruction: Any) -> Iterator[Any]:
        setting, operands, space = self.state.setting, list(instruction.operands), self.state.inks[stroking].space
        if word in _DEVICE_OPERATORS:
            space = setting.spaces.device(_DEVICE_OPERATORS[word], setting.defaults)
        elif word == "cs":
            space = self._space(operands[0])
            operands = list(space.initial)
        self._set_ink(stroking, space=space, components=None, written=None)
        if space is not None and space.family == "Pattern":
            yield self._pattern(word, stroking, space, instruction)
        elif space is None or not setting.in_cmyk(space):
            yield instruction
        elif plain := setting.plain(space):
            self.changed = True
            yield instruction_of(operands, "g" if plain is GRAY else "k", stroking)
        else:
            self._set_ink(stroking, components=tuple(map(float, operands)))
            yield from self._ink(stroking, thin=False)

    def _pattern(self, word: str, stroking: bool, space: Space, instruction: Any) -> Any:
        base = space.base and self.state.setting.in_cmyk(space.base)
        if word == "cs":
            uncoloured = base and self._added(
                "/ColorSpace", "/ConvertedPattern", Array([Name.Pattern, Name.DeviceCMYK])
            )
            return instruction_of([uncoloured], word, stroking) if base else instruction
        *components, name = instruction.operands
        tints = self.library.colour(base, components).tints if base and components else components
        return instruction_of([*tints, self._converted("/Pattern", name)], word, stroking)

    def _before(self, word: str, instruction: Any, path: list[Any]) -> Iterator[Any]:
        """What a colour becomes depends on what is painted with it, so it is set again where that changes."""
        state = self.state
        if word in FILLERS:
            yield from self._ink(False, lambda: state.is_fine(path_of(path), is_stroked=False))
        if word in STROKERS:
            yield from self._ink(True, lambda: state.is_fine(path_of(path), is_stroked=True))
        if word in TEXT_SHOWERS:
            yield from (*self._ink(False, thin=True), *self._ink(True, thin=True))
        elif word == "INLINE IMAGE" or (word == "Do" and len(instruction.operands)):
            placed = instruction.iimage.obj if word != "Do" else self._resource("/XObject", instruction.operands[0])
            # A stencil is how scanned text and bitmap fonts are painted.
            yield from (*self._ink(False, bool(entry(placed, "/ImageMask"))), *self._ink(True, thin=False))

    def _ink(self, stroking: bool, thin: bool | Callable[[], bool]) -> Iterator[Any]:
        ink = self.state.inks[stroking]
        if ink.space is None or ink.components is None:
            return
        tints = self.library.colour(self.state.setting.in_cmyk(ink.space) or CMYK, ink.components).tints
        black = black_alone(ink.space, ink.components, tints, self.state.setting.spaces.separator.model)
        if black and (thin() if callable(thin) else thin):
            tints = black
        # Under overprint a DeviceCMYK zero can let the ink beneath through, which an RGB colour never did.
        wanted = (tuple(round(tint, 4) for tint in tints), ink.overprints and not all(tints))
        if wanted == ink.written:
            return
        self._set_ink(stroking, written=wanted)
        self.changed = True
        if wanted[1]:
            yield instruction_of([self._process_space()], "cs", stroking)
        yield instruction_of(wanted[0], "scn" if wanted[1] else "k", stroking)

    def _process_space(self) -> Any:
        if entry(self.scopes[0], "/ColorSpace", "/ConvertedProcess") is not None:
            return Name.ConvertedProcess
        same = self.library.pdf.make_stream(b"{ }", FunctionType=4, Domain=[0, 1] * 4, Range=[0, 1] * 4)
        space = Array([Name.DeviceN, [Name(f"/{ink}") for ink in PROCESS], Name.DeviceCMYK, same])
        return self._added("/ColorSpace", "/ConvertedProcess", space)
