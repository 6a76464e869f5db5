"""What the pages of one document share: colour spaces, fonts, layers and parsed streams."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Array

from vectortrap.errors import contained
from vectortrap.ink.definitions import Definitions
from vectortrap.ink.intents import press_for
from vectortrap.ink.rgb import Press, Separator
from vectortrap.ink.space_reader import Spaces
from vectortrap.ink.spaces import Space
from vectortrap.kernels.content_words import ContentWords
from vectortrap.limits import Limits
from vectortrap.model.marks import Flat
from vectortrap.pdf.document import DAMAGE
from vectortrap.pdf.objects import identity, is_dictionary, listed, stream_bytes
from vectortrap.plain_data import plain_data
from vectortrap.read.fonts.font import Font, read_font
from vectortrap.read.layers import Layers
from vectortrap.read.operations import Operation, Operations, operations_of

#: A stream may have this many words for each object that is allowed: for pikepdf to parse, and in all.
_WORDS_PER_OBJECT, _MOST_WORDS_PER_OBJECT = 25, 50
_SIZE = "the size of a content stream"
_WHOLE_CONTENT = "the decompressed size of a page's content"
_ENDINGS = (b"", b")", b"))", b">", b"]", b")]", b">]", b">>", b")>>", b"EI")
_LAST_WORD = b"VTRP_End"
#: After this many faults of syntax qpdf may drop an object or the rest of a stream, where a RIP may read on.
_TOO_MANY_FAULTS = 6


@plain_data
class Content:
    """A stream as pikepdf parses it, so that it can be rewritten. `fault` and `cut_short` are as in `Operations`."""

    instructions: Sequence[Any]
    fault: str | None = None
    cut_short: bool = False


def _streams_of(owner: Any) -> list[Any]:
    return [owner] if isinstance(owner, pikepdf.Stream) else listed(owner.get("/Contents"))


class Library:
    def __init__(self, pdf: pikepdf.Pdf, press: Press, limits: Limits) -> None:
        self.pdf, self.press, self.limits = pdf, press, limits
        self.spaces = Spaces(Separator(press), limits)
        self.definitions = Definitions(pdf, limits)
        self._separators: dict[bytes, Separator] = {}
        self.layers = Layers(pdf.Root)
        #: Holds inline images, which are read like any other once they are streams.
        self.scratch = pikepdf.new()
        self._fonts: dict[Any, Font] = {}
        self._colours: dict[tuple[Space, tuple[float, ...]], Flat] = {}

    def font(self, obj: Any) -> Font:
        key = identity(obj) if is_dictionary(obj) else None
        if key not in self._fonts:
            self._fonts[key] = read_font(obj, self.limits)
        return self._fonts[key]

    def colour(self, space: Space, components: Sequence[Any]) -> Flat:
        key = (space, tuple(map(float, components)))
        if key not in self._colours:
            if len(components) != space.components:
                raise ValueError(f"{space.family} takes {space.components} numbers, not {len(components)}")
            self._colours[key] = Flat(
                space.inks, tuple(space.tints(np.array([key[1]]))[0].tolist()), space.needs_separating
            )
        return self._colours[key]

    def _check_size(self, owner: Any) -> None:
        """Parsing takes a hundred times a stream's size, so its words are counted first."""
        size = 0
        for stream in _streams_of(owner):
            with suppress(*DAMAGE):  # parsing reports these
                data = stream_bytes(stream, self.limits) if isinstance(stream, pikepdf.Stream) else b""
                size += len(data)
                self.limits.check("max_stream_mb", size / 1e6, _WHOLE_CONTENT)
                words = sum(data.count(space) for space in b" \n\r/") if len(data) > self.limits.max_objects else 0
                self.limits.check("max_objects", words / _WORDS_PER_OBJECT, _SIZE)

    def _joined(self, streams: Iterable[Any]) -> bytes:
        """The streams of a page are read as one, and so have one limit."""
        parts, size = [], 0
        for stream in streams:
            parts.append(stream_bytes(stream, self.limits))
            size += len(parts[-1])
            self.limits.check("max_stream_mb", size / 1e6, _WHOLE_CONTENT)
        return b"\n".join(parts)

    @cached_property
    def _pages(self) -> tuple[list[Any], dict[tuple[int, int], int]]:
        pages = [page.obj for page in self.pdf.pages]
        return pages, {page.objgen: index for index, page in enumerate(pages)}

    def pages_beside(self, page: Any) -> list[Any]:
        """Two to each side, so that left-hand pages find each other."""
        pages, index = self._pages[0], self._pages[1].get(page.objgen, 0)
        return [*pages[max(index - 2, 0) : index], *pages[index + 1 : index + 3]]

    def separator_for(self, page: Any) -> Separator:
        key = Array([page.get("/OutputIntents")]).unparse()
        if key not in self._separators:
            self._separators[key] = Separator(press_for(self.pdf, page, self.press, self.limits))
        return self._separators[key]

    def start_page(self, page: Any) -> None:
        """What is learnt from one page must not bear on another, which any process may read."""
        self.spaces = Spaces(self.separator_for(page), self.limits, self.definitions)
        self._colours.clear()

    def ending_for(self, page: Any) -> bytes:
        """What closes a string, array or image that damaged content leaves open, and would swallow all that follows."""
        streams = (stream for stream in listed(page.get("/Contents")) if isinstance(stream, pikepdf.Stream))
        data = self._joined(streams)
        for ending in _ENDINGS:
            parsed = self.content(self.scratch.make_stream(b"%b\n%b\n%b" % (data, ending, _LAST_WORD))).instructions
            if len(parsed) and parsed[-1].operator.unparse() == _LAST_WORD:
                return ending
        raise ValueError("its content is damaged, and nothing can be added after it")

    def operations(self, owner: Any) -> Operations:
        """Read a page or a stream to be run."""
        with suppress(*DAMAGE):
            if (steps := self._sound_steps(owner)) is not None:
                return Operations(steps)
        content = self.content(owner)
        return Operations(operations_of(content.instructions), content.fault, content.cut_short)

    def _sound_steps(self, owner: Any) -> list[Operation] | None:
        """Read content the quick way, with pikepdf only for operands that are not numbers. None if it is unusual."""
        streams = _streams_of(owner)
        if not all(isinstance(stream, pikepdf.Stream) for stream in streams):
            return None
        words = ContentWords(self._joined(streams))
        is_sound = words.read((self.limits.max_objects + 1) * _MOST_WORDS_PER_OBJECT)
        self.limits.check("max_objects", words.words / _MOST_WORDS_PER_OBJECT, _SIZE)
        if not (is_sound and words.others):
            return words.steps if is_sound else None
        self.scratch.get_warnings()
        content = self.content(self.scratch.make_stream(b"\n".join(words.others)))
        if content.fault or self.scratch.get_warnings() or len(content.instructions) != len(words.others):
            return None
        others = iter(operations_of(content.instructions))
        return [step or next(others) for step in words.steps]

    def content(self, owner: Any) -> Content:
        """Of a page or a stream. Damage is told by when qpdf warns and how often, whatever its words."""
        self._check_size(owner)
        # Loading and decoding are done by now. What they warn of, such as a missing checksum, loses no content.
        harmless = set(self.pdf.get_warnings())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                parsed = pikepdf.parse_content_stream(owner)
            except (*DAMAGE, RuntimeError, ValueError, TypeError, LookupError) as fault:  # all pikepdf's own
                return Content((), contained(fault), cut_short=True)
        faults = [text for text in self.pdf.get_warnings() if text not in harmless]
        faults += [str(warning.message) for warning in caught]
        return Content(parsed, faults[0].rpartition("): ")[2] if faults else None, len(faults) >= _TOO_MANY_FAULTS)
