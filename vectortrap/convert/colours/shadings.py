"""A shading, recoloured."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from pikepdf import Dictionary, Name

from vectortrap.convert.colours.setting import Recolouring, Setting
from vectortrap.geometry import affine
from vectortrap.ink.functions import Function, read_function
from vectortrap.ink.spaces import Space
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import exact, numbers
from vectortrap.read.decoding.meshes import Mesh
from vectortrap.read.library import Library

_SAMPLES = {1: (2048,), 2: (257, 257)}
#: A tint that changes by this much at once has a step. So many of those are kept sharp.
_STEP, _MOST_STEPS = 0.005, 100


def recoloured_shading(obj: Any, resources: Any, recolouring: Recolouring, setting: Setting, library: Library) -> Any:
    """Give a new shading, or None if it needs no change."""
    stated = setting.read(obj.ColorSpace, resources)
    space = stated.base or stated
    if (target := recolouring.target(space, setting)) is None:
        return None
    colours = colours_of(obj, stated, library)
    target = recolouring.for_picture(space, target, setting, lambda: colours)
    result = copy_of(obj, library.pdf)
    result.ColorSpace = target.space
    if target.values is None and not stated.palette:
        return result

    def change(values: np.ndarray) -> np.ndarray:
        return (target.values or np.asarray)(stated.unindexed(values))

    if target.is_same_space and "/Function" not in obj:
        # Between its corners a mesh has every tint, and no cut can be made there.
        between = np.linspace(colours.min(axis=0), colours.max(axis=0), _SAMPLES[1][0])
        if not np.array_equal(change(between), between):
            raise ValueError("it is a mesh, whose tints the RIP blends between its corners")
    if target.is_same_space and np.array_equal((target.values or np.asarray)(colours), colours):
        return None
    if "/Function" in obj:
        result.Function = resampled(obj, change, library)
    else:
        _convert_mesh(result, stated, change, library)
    if "/Background" in obj:
        result.Background = change(np.array([numbers(obj.Background)]))[0].tolist()
    return result


def colours_of(shading: Any, space: Space, library: Library) -> np.ndarray:
    """Give rows of components: along its function, or at the corners of a mesh."""
    colours = _sampled(shading, library)[1] if "/Function" in shading else _records(shading, space, library)[2]
    return space.unindexed(colours)


def _sampled(shading: Any, library: Library) -> tuple[np.ndarray, np.ndarray]:
    """Give the domain of a shading's function, by input, and its colours all over that."""
    kind = int(shading.ShadingType)
    ends = (
        numbers(shading.Decode)[4:6] if kind > 3 else numbers(shading.get("/Domain", [0, 1] * (2 if kind == 1 else 1)))
    )
    domain = np.sort(np.reshape(ends, (-1, 2)))
    sizes = _SAMPLES[len(domain)]
    axes = np.meshgrid(*(np.linspace(low, high, size) for (low, high), size in zip(domain, sizes, strict=True)))
    return domain, read_function(shading.Function, library.limits)(np.column_stack([axis.ravel() for axis in axes]))


def resampled(shading: Any, change: Function, library: Library) -> Any:
    """A function that gives the colours of the shading's own, after this `change`."""
    domain, colours = _sampled(shading, library)
    tints = np.clip(change(colours), 0, 1)
    starts = _after_steps(tints) if len(domain) == 1 else []
    if not 0 < len(starts) <= _MOST_STEPS:
        return _table(tints, domain, _SAMPLES[len(domain)], library)
    # A RIP smooths over a step inside one function, but not over the joint between two.
    parts = [_table(part, np.array([0, 1]), [len(part)], library) for part in np.split(tints, starts)]
    bounds = np.interp(np.subtract(starts, 0.5), [0, len(tints) - 1], domain[0])
    return Dictionary(
        FunctionType=3, Domain=exact(domain[0]), Functions=parts, Bounds=exact(bounds), Encode=[0, 1] * len(parts)
    )


def _after_steps(tints: np.ndarray) -> list[int]:
    """Find the rows at which the tints of a gradient have just jumped."""
    rise = np.abs(np.diff(tints, axis=0)).max(axis=1)
    is_step = rise[1:-1] > _STEP + 2 * np.maximum(rise[:-2], rise[2:])
    return list((np.flatnonzero(is_step) + 2).tolist())


def _table(tints: np.ndarray, domain: np.ndarray, sizes: Sequence[int], library: Library) -> Any:
    data = zlib.compress(np.rint(tints * 65535).astype(">u2").tobytes())
    shape = {"Domain": exact(domain.ravel()), "Range": [0, 1] * tints.shape[1], "Size": list(sizes)}
    return library.pdf.make_stream(data, Filter=Name.FlateDecode, FunctionType=0, BitsPerSample=16, **shape)


def _records(obj: Any, space: Space, library: Library) -> tuple[list[bytes], list[int], np.ndarray]:
    """Read a mesh. Gives each record's flag and points in whole bytes, its number of colours, and all the colours."""
    mesh = Mesh(obj, space.components, affine.IDENTITY, library.limits)
    places, counts, colours = [], [], []
    for flag, coordinates, components in mesh.records():
        widened = [value * (2**32 - 1) // (2**mesh.point_bits - 1) for value in coordinates]
        places.append((bytes([flag]) if mesh.flag_bits else b"") + np.array(widened, ">u4").tobytes())
        counts.append(len(components) // space.components)
        colours += components
    return places, counts, mesh.colours(np.reshape(colours, (-1, space.components)))


def _convert_mesh(obj: Any, space: Space, change: Function, library: Library) -> None:
    """Write the same records, with a byte for each ink."""
    places, counts, colours = _records(obj, space, library)
    tints = change(colours)
    inks = np.split(np.rint(tints * 255).astype(np.uint8), np.cumsum(counts, dtype=int))
    obj.write(
        zlib.compress(b"".join(place + own.tobytes() for place, own in zip(places, inks, strict=False))),
        filter=Name.FlateDecode,
    )
    obj.BitsPerCoordinate, obj.BitsPerComponent = 32, 8
    obj.Decode = exact([*numbers(obj.Decode)[:4], *[0, 1] * tints.shape[1]])
    if "/BitsPerFlag" in obj:
        obj.BitsPerFlag = 8
