"""A shading, rewritten in plain CMYK."""

from __future__ import annotations

import zlib
from contextlib import suppress
from typing import Any

import numpy as np
from pikepdf import Name

from vectortrap.convert.setting import Setting
from vectortrap.ink.functions import Function, read_function
from vectortrap.ink.spaces import Space
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import exact, numbers, stream_bytes
from vectortrap.read.decoding.meshes import Bits
from vectortrap.read.library import Library

_SAMPLES = {1: (2048,), 2: (257, 257)}


def converted_shading(obj: Any, resources: Any, setting: Setting, library: Library) -> Any:
    """A new shading, or None if it needs no change."""
    stated = setting.read(obj.ColorSpace, resources)
    if (space := setting.in_cmyk(stated)) is None:
        return None
    obj, kind = copy_of(obj, library.pdf), int(obj.ShadingType)
    if plain := setting.plain(stated):
        obj.ColorSpace = Name(f"/{plain.family}")
        return obj
    if "/Function" in obj:
        obj.Function = resampled(obj, space.tints, library)
    else:
        _convert_mesh(obj, kind, space, library)
    if "/Background" in obj:
        obj.Background = list(library.colour(space, numbers(obj.Background)).tints)
    obj.ColorSpace = Name.DeviceCMYK
    return obj


def resampled(shading: Any, change: Function, library: Library) -> Any:
    """A function that gives the colours of the shading's own, after this `change`."""
    kind = int(shading.ShadingType)
    ends = (
        numbers(shading.Decode)[4:6] if kind > 3 else numbers(shading.get("/Domain", [0, 1] * (2 if kind == 1 else 1)))
    )
    domain, function = np.sort(np.reshape(ends, (-1, 2))), shading.Function
    sizes = _SAMPLES[len(domain)]
    axes = np.meshgrid(*(np.linspace(low, high, size) for (low, high), size in zip(domain, sizes, strict=True)))
    tints = change(read_function(function, library.limits)(np.column_stack([axis.ravel() for axis in axes])))
    data = zlib.compress(np.rint(tints * 65535).astype(">u2").tobytes())
    shape = {
        "Domain": exact(domain.ravel()),
        "Range": [0, 1] * tints.shape[1],
        "Size": list(sizes),
        "BitsPerSample": 16,
    }
    return library.pdf.make_stream(data, Filter=Name.FlateDecode, FunctionType=0, **shape)


def _convert_mesh(obj: Any, kind: int, space: Space, library: Library) -> None:
    """The same records, with whole bytes for each flag and coordinate and a byte for each of four inks."""
    bits, decode, size = Bits(stream_bytes(obj, library.limits)), numbers(obj.Decode), int(obj.BitsPerComponent)
    flag_bits, point_bits = 0 if kind == 5 else int(obj.BitsPerFlag), int(obj.BitsPerCoordinate)
    if not 0 < min(size, point_bits) <= max(size, point_bits) <= 32:
        raise ValueError("a mesh's bit sizes are wrong")
    places, counts, colours = [], [], []
    with suppress(EOFError):
        while True:
            flag = bits.read(flag_bits, 1)[0] & 3
            points, corners = {6: (12, 4), 7: (16, 4)}.get(kind, (1, 1))
            points, corners = (points - 4, 2) if flag and kind > 5 else (points, corners)
            coordinates = [value * (2**32 - 1) // (2**point_bits - 1) for value in bits.read(point_bits, 2 * points)]
            colours += bits.read(size, space.components * corners)
            places.append(bytes([flag] * bool(flag_bits)) + np.array(coordinates, ">u4").tobytes())
            counts.append(corners)
            bits.align()
    low, high = np.reshape(decode[4 : 4 + 2 * space.components], (-1, 2)).T
    tints = space.tints(low + np.reshape(colours, (-1, space.components)) * (high - low) / (2**size - 1))
    inks = np.split(np.rint(tints * 255).astype(np.uint8), np.cumsum(counts, dtype=int))
    obj.write(
        zlib.compress(b"".join(place + own.tobytes() for place, own in zip(places, inks, strict=False))),
        filter=Name.FlateDecode,
    )
    obj.BitsPerCoordinate, obj.BitsPerComponent, obj.Decode = 32, 8, exact([*decode[:4], *[0, 1] * 4])
    if flag_bits:
        obj.BitsPerFlag = 8
