"""Walk through all that the pages paint, and recolour it. Soft masks stay as they are."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pikepdf
from pikepdf import Dictionary, Name

from vectortrap.convert.colours.codes import PageCodes
from vectortrap.convert.colours.content import ContentRecolourer
from vectortrap.convert.colours.graphics import FILL, STROKE, Graphics
from vectortrap.convert.colours.images import Picture
from vectortrap.convert.colours.mixed_spaces import MixedSpaces
from vectortrap.convert.colours.setting import Recolouring, Setting, Target
from vectortrap.convert.colours.shadings import colours_of, recoloured_shading
from vectortrap.convert.variants import Variants
from vectortrap.errors import contained
from vectortrap.ink.rgb import Separator
from vectortrap.ink.space_reader import Spaces
from vectortrap.ink.spaces import Space
from vectortrap.limits import timed_page
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import entry, has_transparency, identity, inherited, is_dictionary, listed, matrix_of
from vectortrap.read.library import Library
from vectortrap.write.private_data import outdate_private_data

_WHAT = {"/XObject": "an image or form", "/Shading": "a shading", "/Pattern": "a pattern", "/Font": "a font"}


@dataclass(frozen=True)
class Outcome:
    warnings: list[str]
    #: What they share with other pages counts only for the first page of each output intent.
    changed_pages: list[Any]
    #: Whether anything is now multiplied, which takes PDF 1.4.
    has_multiplied: bool
    #: The press that RGB was separated for, if neither the file nor the options name one.
    assumed_press: str | None = None


def recolour(
    library: Library, recolouring: Recolouring, may_multiply: bool, original: Library | None = None
) -> Outcome:
    """Recolour every page. `original` has another copy of the job, to find barcodes in."""
    document = _Document(library, recolouring, may_multiply)
    pages = [page.obj for page in library.pdf.pages]
    opaque = [page for page in pages if "/Group" in page and not has_transparency(page)]
    for document.number, page in enumerate(pages, 1):
        with timed_page(library.limits, document.number):
            document.page(page, PageCodes(original, document.number - 1) if original else None)
    # A page's blending space was idle while it had no transparency.
    for page in opaque if document.has_multiplied else ():
        if entry(page, "/Group", "/CS") is not None:
            page.Group = Dictionary({**dict(page.Group.items()), "/CS": Name.DeviceCMYK})
    return Outcome(list(dict.fromkeys(document.warnings)), document.changed_pages, document.has_multiplied)


def _values(dictionary: Any) -> list[Any]:
    items = sorted(dictionary.items(), key=lambda item: item[0]) if is_dictionary(dictionary) else []
    return [value for _, value in items]


class _Document:
    def __init__(self, library: Library, recolouring: Recolouring, may_multiply: bool) -> None:
        self.library, self.pdf, self.number = library, library.pdf, 0
        self.recolouring, self.may_multiply, self.has_multiplied = recolouring, may_multiply, False
        self.variants, self.mixed_spaces = Variants(library), MixedSpaces(library)
        self.warnings: list[str] = []
        self.changed_pages: list[Any] = []
        self._spaces: dict[Separator, Spaces] = {}
        self._changes = 0
        self.tints = cache(self._flat_tints)
        self._multiplied: dict[tuple[object, ...], bool] = {}

    @contextmanager
    def _trying(self, what: str) -> Iterator[None]:
        try:
            yield
        except Exception as fault:
            self.warnings.append(f"page {self.number}: {what} was not {self.recolouring.outcome}: {contained(fault)}")

    def page(self, page: Any, codes: PageCodes | None) -> None:
        if inherited(page, "/Resources") is None:
            page.Resources = Dictionary()
        separator, scopes = self.library.separator_for(page), [inherited(page, "/Resources")]
        setting = Setting(self._spaces.setdefault(separator, Spaces(separator, self.library.limits)))
        unit = float(page.get("/UserUnit", 1))
        changes = self._changes
        state = Graphics(setting, matrix=(unit, 0, 0, unit, 0, 0))
        with self._trying("the page's content"):
            group, grey = self.recolouring.group(page, scopes[0], setting)
            own = replace(setting, grey=grey and has_transparency(page))
            data = self._content(page, scopes, replace(state, setting=own, codes=codes))
            if data is not None:
                page.Contents = self.pdf.make_stream(data, Filter=Name.FlateDecode)
            if group is not None:
                page.Group = group
                self._changes += 1
        for look in (entry(note, "/AP", "/N") for note in listed(page.get("/Annots"))):
            for stream in [look] if isinstance(look, pikepdf.Stream) else _values(look):
                if isinstance(stream, pikepdf.Stream):
                    self.resource("/XObject", stream, scopes, state)
        if self._changes > changes:
            outdate_private_data(page)
            self.changed_pages.append(page)

    def _content(self, owner: Any, scopes: list[Any], state: Graphics) -> bytes | None:
        """The deflated content, or None if it stays as it is."""
        self.library.limits.check("max_nesting", len(scopes) - 1, "the nesting of forms")
        defaults = state.setting.spaces.defaults(scopes[0], state.setting.defaults)
        self.recolouring.note_defaults(scopes[0], defaults)
        state = replace(state, setting=replace(state.setting, defaults=defaults))
        recolourer, content = ContentRecolourer(self, scopes, state), self.library.content(owner)
        instructions = list(recolourer.rewritten(content.instructions))
        if content.cut_short or (content.fault and recolourer.changed):
            raise ValueError(f"its content is damaged: {content.fault}")
        self._changes += recolourer.changed
        return zlib.compress(pikepdf.unparse_content_stream(instructions)) if recolourer.changed else None

    def _flat_tints(
        self, space: Space, components: tuple[float, ...], setting: Setting
    ) -> tuple[Target, list[float]] | None:
        if (target := self.recolouring.target(space.base or space, setting)) is None:
            return None
        values = space.unindexed(np.array([components]))
        return target, (target.values(values) if target.values else values)[0].tolist()

    def multiplies(self, obj: Any, scopes: list[Any], state: Graphics) -> bool:
        if not (self.may_multiply and state.blend_mode == "/Normal" and is_dictionary(obj)):
            return False
        if (key := (identity(obj), state.painting(FILL))) not in self._multiplied:
            self._multiplied[key] = False
            with suppress(ValueError):  # recolouring it meets the same fault, and reports it
                self._multiplied[key] = self._picture_multiplies(self.variants.original(obj), scopes[0], state)
        return self._multiplied[key]

    def _picture_multiplies(self, obj: Any, resources: Any, state: Graphics) -> bool:
        how = state.painting(FILL)
        if obj.get("/Subtype") == "/Image" and not obj.get("/ImageMask"):
            picture = Picture(obj, resources, state.setting, self.library)
            how = replace(how, fades=how.fades or picture.fades)
            return self.recolouring.multiplies(picture.space, picture.colours, how)
        if "/ShadingType" in obj:
            space = state.setting.read(obj.ColorSpace, resources)
            return self.recolouring.multiplies(space.base or space, partial(colours_of, obj, space, self.library), how)
        return False

    def resource(self, kind: str, obj: Any, scopes: list[Any], state: Graphics) -> Any:
        setting, result = self.recolouring.picture_setting(state.setting_of(FILL)), obj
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
                is_group = kind == "/Pattern" or entry(obj, "/Group", "/S") == "/Transparency"
                state = state.in_group() if is_group else state
                if kind == "/Pattern":  # its cell starts afresh
                    state = Graphics(state.setting, matrix=state.matrix)
                result = self.variants.of(obj, state.inherited(), partial(self._stream, scopes=scopes, state=state))
        return result

    def _image(self, image: Any, resources: Any, setting: Setting) -> Any:
        if image.get("/ImageMask"):
            return None
        result = Picture(image, resources, setting, self.library).recoloured(self.recolouring, setting)
        self._changes += result is not None
        return result

    def _shading(self, obj: Any, resources: Any, setting: Setting) -> Any:
        """A shading, or a pattern that is one."""
        shading = self.variants.original(obj.get("/Shading", obj))
        result = recoloured_shading(shading, resources, self.recolouring, setting, self.library)
        self._changes += result is not None
        if result is None or "/Shading" not in obj:
            return result
        pattern = copy_of(obj, self.pdf)
        pattern.Shading = result
        return pattern

    def _stream(self, stream: Any, scopes: list[Any], state: Graphics) -> Any:
        """A form, a pattern's cell or a glyph. It inherits the colours in force as we have already written them."""
        scopes = [stream.get("/Resources", scopes[0]), *scopes]
        group, grey = self.recolouring.group(stream, scopes[0], state.setting)
        inner = replace(
            state.within(matrix_of(stream)), setting=replace(state.setting, grey=state.setting.grey or grey)
        )
        for side in (FILL, STROKE):
            inner = inner.with_brush(side, components=None, shading=None)
        data = self._content(stream, scopes, inner)
        if data is None and group is None:
            return None
        result = copy_of(stream, self.pdf)
        if data is not None:
            result.write(data, filter=Name.FlateDecode)
        if group is not None:
            result.Group = group
            self._changes += 1
        return result

    def _glyphs(self, font: Any, scopes: list[Any], state: Graphics) -> None:
        """Whatever a Type 3 glyph paints is type, so it is converted as if it were very small."""
        tiny = replace(state, matrix=(0, 0, 0, 0, 0, 0), codes=None)
        for procedure in _values(font.get("/CharProcs")):
            self.resource("/XObject", procedure, [font.get("/Resources", scopes[0]), *scopes], tiny)
