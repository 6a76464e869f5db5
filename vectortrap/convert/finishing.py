"""Make die lines, varnishes and other finishing inks overprint, so that they no longer cut the print."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pikepdf
from pikepdf import Array, Dictionary, Name

from psparams.text import decode_name
from vectortrap.convert.colours.graphics import FILL, STROKE
from vectortrap.convert.rewriting import FILLERS, STROKERS, TEXT_SHOWERS, ContentRewriter, instruction_of, overprints_in
from vectortrap.convert.variants import Variants
from vectortrap.convert.wording import ARTWORK_CHANGED
from vectortrap.errors import contained
from vectortrap.ink.definitions import colorants_of
from vectortrap.limits import timed_page
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import entry, inherited, is_dictionary
from vectortrap.read.library import Library
from vectortrap.write.private_data import outdate_private_data

Inks = frozenset[str]
#: The text rendering modes that fill, and those that stroke.
_TEXT_MODES = ((0, 2, 4, 6), (1, 2, 5, 6))


@dataclass(frozen=True)
class _State:
    """Each pair is for filling and for stroking."""

    #: The inks of the colour, if they are all finishing inks.
    finishing: tuple[Inks, Inks] = (Inks(), Inks())
    #: Overprint as the original has it, and as it is in the rewritten content.
    stated: tuple[bool, bool] = (False, False)
    written: tuple[bool, bool] = (False, False)
    text_mode: int = 0


def _with(pair: tuple[Any, Any], side: int, value: Any) -> tuple[Any, Any]:
    return (pair[0], value) if side else (value, pair[1])


def overprint_finishing(library: Library, is_finishing: Callable[[str], bool]) -> tuple[bool, list[str]]:
    """Change every page, since pages share what they use. Returns whether any changed, and warnings that say how."""
    document, warnings = _Document(library, is_finishing), []
    for number, page in enumerate((page.obj for page in library.pdf.pages), 1):
        changes = document.changes
        try:
            with timed_page(library.limits, number):
                data, _ = document.content(page, [inherited(page, "/Resources") or Dictionary()], _State())
        except Exception as fault:
            warnings.append(f"page {number}: the finishing inks could not be set to overprint: {contained(fault)}")
            continue
        if data is not None:
            page.Contents = library.pdf.make_stream(data, Filter=Name.FlateDecode)
        if document.changes > changes:
            outdate_private_data(page)
    if changed := ", ".join(sorted(document.changed_inks)):
        warnings.insert(0, f"{ARTWORK_CHANGED}, so that these finishing inks overprint: {changed}")
    return bool(changed), warnings


class _Document:
    def __init__(self, library: Library, is_finishing: Callable[[str], bool]) -> None:
        self.library, self.is_finishing, self.variants = library, is_finishing, Variants(library)
        self.changed_inks: set[str] = set()
        self.changes = 0
        #: The finishing inks of each form or pattern that paints nothing else.
        self.only_finishing: dict[tuple[tuple[int, int], _State], Inks] = {}

    def content(self, owner: Any, scopes: list[Any], state: _State) -> tuple[bytes | None, Inks]:
        """Give the deflated content, or None if it stays as it is; and its inks, if they are all finishing inks."""
        self.library.limits.check("max_nesting", len(scopes) - 1, "the nesting of forms")
        rewriter, content = _Overprinter(self, scopes, state), self.library.content(owner)
        instructions = list(rewriter.rewritten(content.instructions))
        if rewriter.changed and (content.cut_short or content.fault):
            raise ValueError(f"its content is damaged: {content.fault}")
        self.changes += rewriter.changed
        data = zlib.compress(pikepdf.unparse_content_stream(instructions)) if rewriter.changed else None
        return data, Inks().union(*rewriter.painted) if all(rewriter.painted) else Inks()

    def stream(self, stream: Any, scopes: list[Any], state: _State) -> tuple[Any, Inks]:
        """Rewrite a form or a pattern's cell. Returns the stream to use, and its inks as `content` does."""
        key = stream.objgen, state

        def rewrite(original: Any) -> Any:
            data, self.only_finishing[key] = self.content(
                original, [original.get("/Resources", scopes[0]), *scopes], state
            )
            # Overprint does not reach out of an isolated group (ISO 32000-1, 11.7.4.3).
            is_shut_in = self.only_finishing[key] and any(entry(original, "/Group", each) for each in ("/I", "/K"))
            if data is None and not is_shut_in:
                return None
            result = copy_of(original, self.library.pdf)
            if data is not None:
                result.write(data, filter=Name.FlateDecode)
            if is_shut_in:
                result.Group = Dictionary(S=Name.Transparency)
                self.changed_inks |= self.only_finishing[key]
                self.changes += 1
            return result

        return self.variants.of(stream, state, rewrite), self.only_finishing[key]


class _Overprinter(ContentRewriter):
    def __init__(self, document: _Document, scopes: list[Any], state: _State) -> None:
        super().__init__(document.library, scopes)
        self.document, self.state = document, state
        self.saved: list[_State] = []
        #: The finishing inks of each thing that is painted. Artwork has none.
        self.painted: set[Inks] = set()

    def _finishing_in(self, space: Any) -> Inks:
        if isinstance(space, Name):
            space = self._resource("/ColorSpace", space)
        if isinstance(space, Array) and len(space) > 1 and space[0] in (Name.Indexed, Name.Pattern):
            space = self._resource("/ColorSpace", space[1]) if isinstance(space[1], Name) else space[1]
        inks = Inks(map(decode_name, colorants_of(space))) - {"None"}
        return inks if all(map(self.document.is_finishing, inks)) else Inks()

    def _before(self, word: str, instruction: Any, path: list[Any]) -> Iterator[Any]:
        wanted, name = list(self.state.written), next(iter(instruction.operands), None)
        if word == "Do" and entry(self._resource("/XObject", name), "/Subtype") == "/Form":
            wanted = list(self.state.stated)  # the form sets what it needs itself
        else:
            for side, inks in self._painted_by(word, instruction).items():
                wanted[side] = self.state.stated[side] or bool(inks)
                self.painted.add(inks)
                self.document.changed_inks |= Inks() if self.state.stated[side] else inks
        if (pair := (wanted[FILL], wanted[STROKE])) != self.state.written:
            self.state = replace(self.state, written=pair)
            state = Dictionary(Type=Name.ExtGState, op=pair[FILL], OP=pair[STROKE])
            yield instruction_of([self._added("/ExtGState", "/Finishing{:d}{:d}".format(*pair), state)], "gs")

    def _painted_by(self, word: str, instruction: Any) -> dict[int, Inks]:
        """Give the finishing inks with which an instruction fills and strokes, as far as it does either."""
        state = self.state
        if word in ("Do", "sh", "INLINE IMAGE"):
            kind, name = "/Shading" if word == "sh" else "/XObject", instruction.operands[0]
            placed = instruction.iimage.obj if word == "INLINE IMAGE" else self._resource(kind, name)
            is_stencil = entry(placed, "/ImageMask")
            return {FILL: state.finishing[FILL] if is_stencil else self._finishing_in(entry(placed, "/ColorSpace"))}
        sides = [word in FILLERS, word in STROKERS]
        if word in TEXT_SHOWERS:
            sides = [state.text_mode in modes for modes in _TEXT_MODES]
        return {side: state.finishing[side] for side, paints in enumerate(sides) if paints}

    def _replaced(self, word: str, instruction: Any) -> Iterator[Any]:
        state, side = self.state, int(word.isupper())
        operands = [] if word == "INLINE IMAGE" else list(instruction.operands)
        if word == "q":
            self.saved.append(state)
        elif word == "Q":
            self.state = self.saved.pop() if self.saved else _State()
        elif word.lower() in ("g", "rg", "k", "cs") and operands:
            inks = self._finishing_in(operands[0]) if word.lower() == "cs" else Inks()
            self.state = replace(state, finishing=_with(state.finishing, side, inks))
        elif word.lower() == "scn" and len(operands) == 1 and isinstance(operands[0], Name):
            instruction = instruction_of(
                [self._name_of_variant("/Pattern", operands[0], partial(self._pattern, side))], word
            )
        elif word == "Do" and operands:
            instruction = instruction_of([self._name_of_variant("/XObject", operands[0], self._placed)], word)
        elif word == "Tr" and operands:
            self.state = replace(state, text_mode=int(operands[0]))
        elif word == "gs" and operands and is_dictionary(given := self._resource("/ExtGState", operands[0])):
            for side, overprints in enumerate(overprints_in(given)):
                if overprints is not None:
                    stated, written = (_with(pair, side, bool(overprints)) for pair in (state.stated, state.written))
                    self.state = state = replace(state, stated=stated, written=written)
        yield instruction

    def _placed(self, obj: Any) -> Any:
        if obj.get("/Subtype") != "/Form":
            return obj
        result, inks = self.document.stream(obj, self.scopes, self.state)
        self.painted.add(inks)
        return result

    def _pattern(self, side: int, pattern: Any) -> Any:
        """A pattern that has its own colours counts as a finishing ink if it paints nothing else."""
        if isinstance(pattern, pikepdf.Stream):
            pattern, inks = self.document.stream(pattern, self.scopes, _State())
        else:
            inks = self._finishing_in(entry(pattern, "/Shading", "/ColorSpace"))
        self.state = replace(self.state, finishing=_with(self.state.finishing, side, inks))
        return pattern
