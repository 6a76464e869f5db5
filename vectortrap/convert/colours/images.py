"""An image, recoloured. Where its pixels must change they become 8-bit, with lossless compression."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from pikepdf import Array, Name

from vectortrap.convert.colours.setting import Recolouring, Setting, Target
from vectortrap.pdf.copies import copy_of
from vectortrap.pdf.objects import entry, numbers
from vectortrap.read.decoding.codecs import jpeg_2000_components
from vectortrap.read.decoding.raster import Raster, mask_of
from vectortrap.read.library import Library

_PIXELS_AT_ONCE = 250_000
_PALETTE = 256
#: A mask is opaque from this strength on. One that is so in less than half of its area is that of a shadow or a glow.
_OPAQUE = 0.95


def _write(image: Any, samples: np.ndarray, width: int, **entries: Any) -> Any:
    image.write(zlib.compress(samples.tobytes(), 4), filter=Name.FlateDecode)
    for key, value in (
        {"Subtype": Name.Image, "Width": width, "Height": len(samples), "BitsPerComponent": 8} | entries
    ).items():
        image[f"/{key}"] = value
    return image


def _in_bytes(values: np.ndarray) -> np.ndarray:
    return np.rint(values * 255).astype(np.uint8)


class Picture:
    """An image that is no stencil. Nothing is decoded until it is needed."""

    def __init__(self, image: Any, resources: Any, setting: Setting, library: Library) -> None:
        self.image, self.library = image, library
        if "/ColorSpace" in image:
            self.stated = setting.read(image.ColorSpace, resources)
        else:
            self.stated = setting.spaces.device(jpeg_2000_components(image), setting.defaults)
        #: The space of its colours, which for a palette is the one beneath.
        self.space = self.stated.base or self.stated

    @cached_property
    def _raster(self) -> Raster:
        return Raster(self.image, self.stated, self.library.limits)

    @cached_property
    def _mask(self) -> Raster | None:
        return mask_of(self.image, "/SMask", self.library.limits)

    def colours(self) -> np.ndarray:
        """Give the components of an even sample of its pixels."""
        pixels = self._raster.samples.reshape(-1, self._raster.samples.shape[2])
        return self.stated.unindexed(self._raster.components(pixels[:: len(pixels) // _PIXELS_AT_ONCE + 1]))

    @cached_property
    def fades(self) -> bool:
        """Whether its own mask is that of a shadow, and not that of a cut-out."""
        if self._mask is None or not self.space.needs_separating:
            return False
        strength = self._mask.levels()[self._mask.samples[..., 0]]
        return bool(2 * np.count_nonzero(strength >= _OPAQUE) < np.count_nonzero(strength))

    def recoloured(self, recolouring: Recolouring, setting: Setting) -> Any:
        """Give a new image, or None if it needs no change."""
        setting = setting.under(self.image.get("/Intent"))
        if (target := recolouring.target(self.space, setting)) is None:
            return None
        setting = replace(setting, is_see_through=setting.is_see_through or self.fades)
        target = recolouring.for_picture(self.space, target, setting, self.colours)
        if self.stated.palette:
            return self._with_palette(target)
        if target.values is None:
            return self._in_space(target.space)
        if target.is_same_space and all(np.array_equal(target.values(lot), lot) for lot in self._lots()):
            return None
        return self._with_pixels(np.vstack([_in_bytes(target.values(lot)) for lot in self._lots()]), target)

    def _in_space(self, space: Any) -> Any:
        image = copy_of(self.image, self.library.pdf)
        image.ColorSpace = space
        return image

    def _with_palette(self, target: Target) -> Any:
        before = self.stated.unindexed(np.arange(_PALETTE)[:, None])
        after = target.values(before) if target.values else before
        if target.is_same_space and np.array_equal(before, after):
            return None
        return self._in_space(Array([Name.Indexed, target.space, _PALETTE - 1, _in_bytes(after).tobytes()]))

    def _lots(self) -> Iterator[np.ndarray]:
        """Give the components of its pixels, a lot at a time, and without any matte."""
        samples, matte = self._raster.samples, numbers(entry(self.image, "/SMask", "/Matte"))
        pixels = samples.reshape(-1, samples.shape[2])
        for start in range(0, len(pixels), _PIXELS_AT_ONCE):
            part = np.s_[start : start + _PIXELS_AT_ONCE]
            values = self._raster.components(pixels[part])
            if matte and self._mask:
                opacity = self._mask.levels()[self._mask.samples.ravel()[part]]
                values = matte + (values - matte) / np.maximum(opacity, 1e-3)[:, None]
            yield np.clip(values, 0, 1) if matte and not self.space.ranges else values

    def _with_pixels(self, pixels: np.ndarray, target: Target) -> Any:
        image, raster, pdf = self._in_space(target.space), self._raster, self.library.pdf
        height, width, _ = raster.samples.shape
        if isinstance(image.get("/Mask"), Array):  # the keyed colours have other numbers now
            keyed = np.packbits(~raster.unkeyed, axis=1)
            image.Mask = _write(pdf.make_stream(b""), keyed, width, ImageMask=True, BitsPerComponent=1)
        if image.get("/SMaskInData"):
            alpha = _in_bytes(raster.samples[..., -1] / raster.largest)
            image.SMask = _write(pdf.make_stream(b""), alpha, width, ColorSpace=Name.DeviceGray)
        if entry(image, "/SMask", "/Matte") is not None:
            image.SMask = copy_of(image.SMask, pdf)
            del image.SMask["/Matte"]
        for key in {"/Decode", "/DecodeParms", "/SMaskInData"} & image.keys():
            del image[key]
        return _write(image, pixels.reshape(height, width, -1), width)
