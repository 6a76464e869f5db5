"""An image, rewritten in plain CMYK. Where its pixels must change they become 8-bit, with lossless compression."""

from __future__ import annotations

import zlib
from typing import Any

import numpy as np
from pikepdf import Array, Name

from vectortrap.convert.black import with_neutrals_in_black
from vectortrap.convert.setting import Setting
from vectortrap.ink.spaces import Space
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import entry, numbers
from vectortrap.read.decoding.codecs import jpeg_2000_components
from vectortrap.read.decoding.raster import Raster, mask_of
from vectortrap.read.library import Library

_PIXELS_AT_ONCE = 250_000
_PALETTE = 256


def _write(image: Any, samples: np.ndarray, width: int, **entries: Any) -> Any:
    image.write(zlib.compress(samples.tobytes(), 4), filter=Name.FlateDecode)
    for key, value in (
        {"Subtype": Name.Image, "Width": width, "Height": len(samples), "BitsPerComponent": 8} | entries
    ).items():
        image[f"/{key}"] = value
    return image


def converted_image(image: Any, resources: Any, setting: Setting, library: Library) -> Any:
    """A new image, or None if it needs no change."""
    if image.get("/ImageMask"):
        return None
    if "/ColorSpace" in image:
        stated = setting.read(image.ColorSpace, resources)
    else:
        stated = setting.spaces.device(jpeg_2000_components(image), setting.defaults)
    space = setting.under(image.get("/Intent")).in_cmyk(stated)
    if space is None:
        return None
    if setting.in_barcode:
        space = with_neutrals_in_black(space, setting.spaces.separator.model)
    image = copy_of(image, library.pdf)
    if plain := setting.plain(stated):
        image.ColorSpace = Name(f"/{plain.family}")
    elif space.family == "Indexed":
        palette = np.rint(space.tints(np.arange(_PALETTE)[:, None]) * 255).astype(np.uint8)
        image.ColorSpace = Array([Name.Indexed, Name.DeviceCMYK, _PALETTE - 1, palette.tobytes()])
    else:
        _convert_pixels(image, space, library)
    return image


def _convert_pixels(image: Any, space: Space, library: Library) -> None:
    raster, soft = Raster(image, space, library.limits), mask_of(image, "/SMask", library.limits)
    samples, matte = raster.samples, numbers(entry(image, "/SMask", "/Matte"))
    height, width, depth = samples.shape
    pixels, cmyk = samples.reshape(-1, depth), np.empty((height * width, 4), np.uint8)
    for start in range(0, len(pixels), _PIXELS_AT_ONCE):
        part = np.s_[start : start + _PIXELS_AT_ONCE]
        values = raster.components(pixels[part])
        if matte and soft:
            values = matte + (values - matte) / np.maximum(soft.levels()[soft.samples.ravel()[part]], 1e-3)[:, None]
        cmyk[part] = np.rint(space.tints(values) * 255)
    if isinstance(image.get("/Mask"), Array):  # the keyed colours have other numbers now
        keyed = np.packbits(~raster.unkeyed, axis=1)
        image.Mask = _write(library.pdf.make_stream(b""), keyed, width, ImageMask=True, BitsPerComponent=1)
    if image.get("/SMaskInData"):
        alpha = np.rint(samples[..., -1] * (255 / raster.largest)).astype(np.uint8)
        image.SMask = _write(library.pdf.make_stream(b""), alpha, width, ColorSpace=Name.DeviceGray)
    if matte:
        image.SMask = copy_of(image.SMask, library.pdf)
        del image.SMask["/Matte"]
    for key in {"/Decode", "/DecodeParms", "/SMaskInData"} & image.keys():
        del image[key]
    _write(image, cmyk.reshape(height, width, 4), width, ColorSpace=Name.DeviceCMYK)
