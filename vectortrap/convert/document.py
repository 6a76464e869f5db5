"""Find all that the pages paint in RGB, Lab or tagged CMYK, and make it plain CMYK. Spots and soft masks stay."""

from __future__ import annotations

import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pikepdf
from pikepdf import Dictionary, Name

from vectortrap.convert.blending import blending_warnings
from vectortrap.convert.codes import PageCodes
from vectortrap.convert.content import ContentConverter, Graphics, Ink
from vectortrap.convert.images import converted_image
from vectortrap.convert.setting import Setting
from vectortrap.convert.shadings import converted_shading
from vectortrap.convert.variants import Variants
from vectortrap.errors import contained
from vectortrap.ink.colour_model import ASSUMED_PRESS
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import Separator
from vectortrap.ink.space_reader import Spaces
from vectortrap.ink.spaces import CMYK, DEFAULT_KEYS
from vectortrap.limits import timed_page
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import entry, has_transparency, inherited, is_dictionary, listed, matrix_of
from vectortrap.read.library import Library
from vectortrap.write.private_data import outdate_private_data

_WHAT = {"/XObject": "an image or form", "/Shading": "a shading", "/Pattern": "a pattern", "/Font": "a font"}


@dataclass(frozen=True)
class Conversion:
    warnings: list[str]
    #: The press that RGB was separated for, if neither the file nor the options name one.
    assumed_press: str | None
    #: What they share with other pages counts only for the first page of each output intent.
    changed_pages: list[Any]


def convert_rgb(library: Library, chosen: Collection[int], original: Library | None = None) -> Conversion:
    """Convert every page, since pages share what they use.

    `chosen` are the indices of the pages to be trapped. `original` has another copy of the job, to find barcodes in.
    """
    pages = [page.obj for page in library.pdf.pages]
    converter = _Converter(library)
    converter.warnings += blending_warnings(library, pages, chosen)
    for converter.number, page in enumerate(pages, 1):
        with timed_page(library.limits, converter.number):
            converter.page(page, PageCodes(original, converter.number - 1) if original else None)
    # Only now, since other pages may share these resources.
    for named, key in converter.spent_defaults:
        if key in named:
            del named[key]
    is_assumed = any(own.has_met_rgb and not separator.press.is_known for separator, own in converter.spaces.items())
    warnings = list(dict.fromkeys(converter.warnings))
    return Conversion(warnings, ASSUMED_PRESS if is_assumed else None, converter.changed_pages)


def _values(dictionary: Any) -> list[Any]:
    items = sorted(dictionary.items(), key=lambda item: item[0]) if is_dictionary(dictionary) else []
    return [value for _, value in items]


class _Converter:
    def __init__(self, library: Library) -> None:
        self.library, self.pdf, self.number = library, library.pdf, 0
        self.variants = Variants(library)
        self.warnings: list[str] = []
        #: Default colour spaces that would turn our plain CMYK and grey back into tagged ones.
        self.spent_defaults: list[tuple[Any, str]] = []
        self.spaces: dict[Separator, Spaces] = {}
        self.changed_pages: list[Any] = []
        self._changes = 0

    @contextmanager
    def _trying(self, what: str) -> Iterator[None]:
        try:
            yield
        except Exception as fault:
            self.warnings.append(f"page {self.number}: {what} was not converted to CMYK: {contained(fault)}")

    def page(self, page: Any, codes: PageCodes | None) -> None:
        if inherited(page, "/Resources") is None:
            page.Resources = Dictionary()
        separator, scopes = self.library.separator_for(page), [inherited(page, "/Resources")]
        setting = Setting(self.spaces.setdefault(separator, Spaces(separator, self.library.limits)))
        unit = float(page.get("/UserUnit", 1))
        changes = self._changes
        state = Graphics(setting, matrix=(unit, 0, 0, unit, 0, 0))
        with self._trying("the page's content"):
            group, grey = self._group(page, scopes, setting)
            own = replace(setting, grey=grey and has_transparency(page))
            data = self._content(page, scopes, replace(state, setting=own, codes=codes))
            if data is not None:
                page.Contents = self.pdf.make_stream(data, Filter=Name.FlateDecode)
            if group is not None:
                page.Group = group
        for look in (entry(note, "/AP", "/N") for note in listed(page.get("/Annots"))):
            for stream in [look] if isinstance(look, pikepdf.Stream) else _values(look):
                if isinstance(stream, pikepdf.Stream):
                    self._resource("/XObject", stream, scopes, state)
        if self._changes > changes:
            outdate_private_data(page)
            self.changed_pages.append(page)

    def _group(self, owner: Any, scopes: list[Any], setting: Setting) -> tuple[Any, bool]:
        """Its group as it is to become, if it changes, and whether it blended in grey."""
        stated = entry(owner, "/Group", "/CS")
        space = CMYK if stated is None else setting.spaces.read(stated, scopes[0])
        if space is CMYK:
            return None, False
        group = Dictionary(owner.Group)  # a soft mask may share the dictionary
        group.CS = Name.DeviceCMYK
        self._changes += 1
        return group, space.components == 1

    def _content(self, owner: Any, scopes: list[Any], state: Graphics) -> bytes | None:
        """The deflated content, or None if it stays as it is."""
        self.library.limits.check("max_nesting", len(scopes) - 1, "the nesting of forms")
        defaults = state.setting.spaces.defaults(scopes[0], state.setting.defaults)
        for components, space in defaults.spaces:
            if components == 4 and space.inks != PROCESS:
                raise ValueError("its DefaultCMYK stands for other inks")
            if components != 3 and space.is_managed and entry(scopes[0], "/ColorSpace") is not None:
                self.spent_defaults.append((scopes[0].ColorSpace, DEFAULT_KEYS[components]))
        state = replace(state, setting=replace(state.setting, defaults=defaults))
        converter, content = ContentConverter(self.library, scopes, state, self._resource), self.library.content(owner)
        instructions = list(converter.rewritten(content.instructions))
        if content.cut_short or (content.fault and converter.changed):
            raise ValueError(f"its content is damaged: {content.fault}")
        self._changes += converter.changed
        return zlib.compress(pikepdf.unparse_content_stream(instructions)) if converter.changed else None

    def _resource(self, kind: str, obj: Any, scopes: list[Any], state: Graphics) -> Any:
        setting, result = state.setting, obj
        with self._trying(_WHAT[kind]):
            if kind == "/Font":
                self.variants.of(obj, None, partial(self._glyphs, scopes=scopes, state=state))
            elif kind == "/Shading" or "/Shading" in obj:
                result = self.variants.of(obj, setting, partial(self._shading, resources=scopes[0], setting=setting))
            elif obj.get("/Subtype") == "/Image":
                is_code = bool(state.codes and state.codes.is_picture(state.matrix))
                setting = replace(setting, in_barcode=is_code)
                result = self.variants.of(obj, setting, partial(self._image, resources=scopes[0], setting=setting))
            elif isinstance(obj, pikepdf.Stream):
                state = state if kind == "/XObject" else replace(state, codes=None)
                key = setting, *(ink.overprints for ink in state.inks)
                result = self.variants.of(obj, key, partial(self._stream, scopes=scopes, state=state))
        return result

    def _image(self, image: Any, resources: Any, setting: Setting) -> Any:
        result = converted_image(image, resources, setting, self.library)
        self._changes += result is not None
        return result

    def _shading(self, obj: Any, resources: Any, setting: Setting) -> Any:
        """A shading, or a pattern that is one."""
        result = converted_shading(obj.get("/Shading", obj), resources, setting, self.library)
        self._changes += result is not None
        if result is None or "/Shading" not in obj:
            return result
        pattern = copy_of(obj, self.pdf)
        pattern.Shading = result
        return pattern

    def _stream(self, stream: Any, scopes: list[Any], state: Graphics) -> Any:
        """A form, a pattern's cell or a glyph. It inherits the colours in force as we have already written them."""
        scopes = [stream.get("/Resources", scopes[0]), *scopes]
        group, grey = self._group(stream, scopes, state.setting)
        fill, stroke = (Ink(ink.space, overprints=ink.overprints) for ink in state.inks)
        setting = replace(state.setting, grey=state.setting.grey or grey)
        inner = replace(state.within(matrix_of(stream)), setting=setting, inks=(fill, stroke))
        data = self._content(stream, scopes, inner)
        if data is None and group is None:
            return None
        result = copy_of(stream, self.pdf)
        if data is not None:
            result.write(data, filter=Name.FlateDecode)
        if group is not None:
            result.Group = group
        return result

    def _glyphs(self, font: Any, scopes: list[Any], state: Graphics) -> None:
        """Whatever a Type 3 glyph paints is type, so it is converted as if it were very small."""
        tiny = replace(state, matrix=(0, 0, 0, 0, 0, 0), codes=None)
        for procedure in _values(font.get("/CharProcs")):
            self._resource("/XObject", procedure, [font.get("/Resources", scopes[0]), *scopes], tiny)
