"""Where a document defines its spot inks. An ink that it defines twice is what the first definition says."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import pikepdf

from vectortrap.limits import Limits
from vectortrap.pdf.document import DAMAGE
from vectortrap.pdf.objects import inherited, is_dictionary, listed, name_bytes, reachable, stream_bytes

_KINDS = ("/ColorSpace", "/XObject", "/Shading", "/Pattern", "/Font")
_NAME = re.compile(rb"/[^\s/\[\]()<>{}%]+")


def colorants_of(obj: Any) -> list[bytes]:
    """The names in a Separation or DeviceN colour space, as they stand in the file. Anything else has none."""
    if not (isinstance(obj, pikepdf.Array) and len(obj) > 3 and isinstance(obj[0], pikepdf.Name)):
        return []
    names = listed(obj[1]) if obj[0] in ("/Separation", "/DeviceN") else []
    return [name_bytes(name) for name in names if isinstance(name, pikepdf.Name | pikepdf.String)]


def named_spaces(pdf: pikepdf.Pdf) -> Iterator[Any]:
    """Every Separation and DeviceN space in the pages' resources, used or not. No content is read for it."""
    return filter(colorants_of, named_resources(pdf))


def named_resources(pdf: pikepdf.Pdf) -> Iterator[Any]:
    """Every colour space, form, image, pattern, shading, font and layer that the pages' resources lead to."""
    seen: set[tuple[int, int]] = set()
    todo = [inherited(page.obj, "/Resources") for page in pdf.pages]
    for obj in todo:
        if not isinstance(obj, pikepdf.Object) or obj.objgen in seen:
            continue
        if obj.is_indirect:
            seen.add(obj.objgen)
        yield obj
        if is_dictionary(obj):
            todo += _named_by(obj)
        elif isinstance(obj, pikepdf.Array) and not colorants_of(obj):
            todo += list(obj)[1:2]  # the base of a palette or a pattern


def _named_by(obj: Any) -> Iterator[Any]:
    """`obj` is a dictionary of resources, or a form, image, pattern, shading or font."""
    for key in ("/Resources", *_KINDS, "/Properties"):
        value = obj.get(key)
        holds_many = isinstance(value, pikepdf.Dictionary) and key != "/Resources" and "/ShadingType" not in value
        yield from (each for _, each in sorted(value.items())) if holds_many else [value]


class Definitions:
    """Pages are looked through only as far as is needed."""

    def __init__(self, pdf: pikepdf.Pdf, limits: Limits) -> None:
        self.limits = limits
        self._first: dict[bytes, Any] = {}
        self._spaces = self._in_order_of_use(pdf)

    def first(self, ink: bytes) -> Any:
        """The first colour space that names it, or None."""
        while ink not in self._first and self._advance():
            pass
        return self._first.get(ink)

    def names(self) -> list[bytes]:
        while self._advance():
            pass
        return list(self._first)

    def _advance(self) -> bool:
        space = next(self._spaces, None)
        for name in colorants_of(space):
            self._first.setdefault(name, space)
        return space is not None

    def _in_order_of_use(self, pdf: pikepdf.Pdf) -> Iterator[Any]:
        seen: set[tuple[int, int]] = set()
        for page in pdf.pages:
            for resource in self._used_by(page.obj):
                yield from filter(colorants_of, reachable(resource, seen))

    def _used_by(self, page: Any) -> Iterator[Any]:
        resources, words = inherited(page, "/Resources"), []
        with suppress(*DAMAGE):  # reading the page reports it
            for stream in listed(page.get("/Contents")):
                words += _NAME.findall(stream_bytes(stream, self.limits)) if isinstance(stream, pikepdf.Stream) else []
        kinds = [resources[kind] for kind in _KINDS if is_dictionary(resources) and is_dictionary(resources.get(kind))]
        for word in dict.fromkeys(words):
            with suppress(*DAMAGE, ValueError):  # the data of an inline image only looks like a name
                name = pikepdf.Object.parse(word)
                yield from (named[name] for named in kinds if name in named)
