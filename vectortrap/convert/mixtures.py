"""Colours that mix two inks which are to be merged, as a gradient from one to the other does.

A colour space cannot name an ink twice. So the tints of the two are added up in the first one's place.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pikepdf
from pikepdf import ContentStreamInstruction, Name

from vectortrap.convert.colours.shadings import resampled
from vectortrap.errors import OptionError, contained
from vectortrap.ink.definitions import colorants_of
from vectortrap.ink.functions import Function
from vectortrap.pdf.objects import entry, inherited, is_dictionary, numbers, table_bytes
from vectortrap.read.decoding.raster import Raster
from vectortrap.read.library import Library
from vectortrap.write.originals import artwork_objects, keep_original

_ROWS_AT_ONCE = 64


def merge_mixtures(library: Library, renamed: Mapping[bytes, bytes]) -> list[Any]:
    """Returns each page's new content stream, or None where it stays as it is."""
    merger, pages = _Merger(library, renamed), [page.obj for page in library.pdf.pages]
    objects = list(artwork_objects(library.pdf))
    if not any(merger.adding(obj) for obj in objects if colorants_of(obj)):
        return [None] * len(pages)
    try:
        for obj in filter(is_dictionary, objects):
            merger.resource(obj)
        contents = (merger.content(page, inherited(page, "/Resources")) for page in pages)
        return [data and library.pdf.make_stream(data, Filter=Name.FlateDecode) for data in contents]
    except Exception as fault:
        raise OptionError(f"--alias cannot merge inks where one colour mixes them: {contained(fault)}") from None


class _Merger:
    def __init__(self, library: Library, renamed: Mapping[bytes, bytes]) -> None:
        self.library, self.renamed = library, renamed

    def adding(self, space: Any) -> Function | None:
        """What turns rows of the space's tints into the merged ones. None if it does not have both inks."""
        names = [self.renamed.get(name, name) for name in colorants_of(space)]
        places = [place if name == b"None" else names.index(name) for place, name in enumerate(names)]
        if len(set(places)) == len(places):
            return None
        return lambda tints: np.minimum(tints @ np.eye(len(places))[places], 1)

    def resource(self, obj: Any) -> None:
        space = obj.get("/ColorSpace")
        if "/BBox" in obj and isinstance(obj, pikepdf.Stream) and "/ShadingType" not in obj:
            if data := self.content(obj, obj.get("/Resources")):
                keep_original(obj, self.library.pdf)
                obj.write(data, filter=Name.FlateDecode)
        elif _family(space) == "/Indexed" and (add := self.adding(space[1])):
            keep_original(obj, self.library.pdf)
            obj.ColorSpace = pikepdf.Array([*list(space)[:3], self._palette(space, add)])
        elif add := self.adding(space):
            keep_original(obj, self.library.pdf)
            (self._shading if "/ShadingType" in obj else self._image)(obj, add)

    def _palette(self, space: Any, add: Function) -> bytes:
        data = table_bytes(space[3], self.library.limits)
        inks = len(colorants_of(space[1]))
        tints = np.frombuffer(data, np.uint8, len(data) // inks * inks).reshape(-1, inks) / 255
        return np.rint(add(tints) * 255).astype(np.uint8).tobytes()

    def _shading(self, obj: Any, add: Function) -> None:
        if "/Function" not in obj:
            raise ValueError("it is in a gradient mesh")
        obj.Function = resampled(obj, add, self.library)
        if "/Background" in obj:
            obj.Background = add(np.array([numbers(obj.Background)]))[0].tolist()

    def _image(self, obj: Any, add: Function) -> None:
        if isinstance(obj.get("/Mask"), pikepdf.Array) or obj.get("/SMaskInData") or entry(obj, "/SMask", "/Matte"):
            raise ValueError("it is in an image whose mask depends on its colours")
        raster = Raster(obj, self.library.spaces.read(obj.ColorSpace), self.library.limits)
        bands = np.array_split(raster.samples, 1 + len(raster.samples) // _ROWS_AT_ONCE)
        data = b"".join(np.rint(add(raster.components(band)) * 255).astype(np.uint8).tobytes() for band in bands)
        obj.write(zlib.compress(data, 4), filter=Name.FlateDecode)
        obj.BitsPerComponent = 8
        for key in {"/Decode", "/DecodeParms"} & obj.keys():
            del obj[key]

    def content(self, owner: Any, resources: Any) -> bytes | None:
        """Deflated, or None if it needs no change."""
        named = entry(resources, "/ColorSpace")
        spaces = dict(named.items()) if is_dictionary(named) else {}
        bases = {
            name: space[1] if _family(space) in ("/Pattern", "/Indexed") else space for name, space in spaces.items()
        }
        mixed = {name: add for name, base in bases.items() if (add := self.adding(base))}
        if not mixed:
            return None
        content, result = self.library.content(owner), []
        if content.fault:
            raise ValueError(f"its content is damaged: {content.fault}")
        # The spaces for filling and for stroking, as each q has saved them.
        saved = [["", ""]]
        for instruction in content.instructions:
            word, operands = instruction.operator.unparse().decode("latin-1"), list(instruction.operands)
            if word == "q":
                saved.append(list(saved[-1]))
            elif word == "Q" and len(saved) > 1:
                saved.pop()
            elif word.lower() in ("cs", "g", "rg", "k"):
                saved[-1][word.isupper()] = str(operands[0])
            elif word == "INLINE IMAGE" and str(instruction.iimage.obj.get("/ColorSpace")) in mixed:
                raise ValueError("it is in an inline image")
            elif word.lower() in ("sc", "scn") and (name := saved[-1][word.isupper()]) in mixed:
                if _family(spaces[name]) == "/Indexed":
                    raise ValueError("it is taken from a palette")
                count = len(colorants_of(bases[name]))
                tints = mixed[name](np.array([numbers(operands[:count])]))[0].tolist()
                instruction = ContentStreamInstruction([*tints, *operands[count:]], instruction.operator)
            result.append(instruction)
        return zlib.compress(pikepdf.unparse_content_stream(result))


def _family(space: Any) -> str:
    return str(space[0]) if isinstance(space, pikepdf.Array) and len(space) > 1 else ""
