"""An image's pixels, decoded on first use."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pikepdf
from shapely import Geometry

from vectortrap.errors import contained
from vectortrap.geometry.bitmap import traced
from vectortrap.ink.spaces import GRAY, Space
from vectortrap.limits import Limits
from vectortrap.pdf.objects import numbers
from vectortrap.read.decoding.codecs import check_size, decoded_samples

#: A pixel of a mask whose strength is within this of a half is neither clear nor opaque.
_PARTIAL = 0.4


class Raster:
    def __init__(self, obj: Any, space: Space, limits: Limits) -> None:
        self.obj, self.space, self.limits = obj, space, limits
        self.width, self.height = int(obj.Width), int(obj.Height)
        if min(self.width, self.height) < 1:
            raise ValueError("it has no pixels")
        check_size(self.width, self.height, limits)
        self._fault: ValueError | None = None

    @cached_property
    def _decoded(self) -> tuple[np.ndarray, int]:
        if self._fault is None:
            try:
                samples, bits = decoded_samples(self.obj, self.space.components, self.limits)
                if samples.shape[2] < self.space.components:
                    raise ValueError("it has fewer components than its colour space")
                return samples, bits
            except Exception as fault:
                self._fault = ValueError(f"an image cannot be decoded: {contained(fault)}")
        raise self._fault

    @property
    def samples(self) -> np.ndarray:
        return self._decoded[0]

    @property
    def largest(self) -> int:
        return (1 << self._decoded[1]) - 1

    def components(self, samples: np.ndarray) -> np.ndarray:
        """Map samples through the Decode array."""
        count = self.space.components
        default = (0, self.largest) if self.space.family == "Indexed" else self.space.ranges or (0, 1) * count
        stated = numbers(self.obj.get("/Decode"))[: 2 * count]
        low, high = np.reshape(stated if len(stated) == 2 * count else default, (-1, 2)).T
        return low + samples[..., :count] * ((high - low) / self.largest)

    def at(self, points: np.ndarray) -> np.ndarray:
        """Give the samples at points of the unit square. Outside it the rim's pixels go on."""
        height, width, _ = self.samples.shape
        column = np.clip(points[:, 0] * width, 0, width - 1).astype(np.intp)
        row = np.clip((1 - points[:, 1]) * height, 0, height - 1).astype(np.intp)
        return self.samples[row, column]

    def shades(self, x: np.ndarray, y: np.ndarray, bits: int) -> np.ndarray:
        """Pack the highest bits of each sample of a pixel into one number, for every one of these rows and columns."""
        height, width, depth = self.samples.shape
        pixels = self.samples.take(((1 - y) * height).astype(np.intp), 0).take((x * width).astype(np.intp), 1)
        own_bits = min(bits // depth, self._decoded[1])
        packed = np.zeros(pixels.shape[:2], np.int32)
        for component in range(depth):
            packed <<= own_bits
            packed |= pixels[..., component] >> (self._decoded[1] - own_bits)
        return packed

    def levels(self) -> np.ndarray:
        """Say what each possible sample of the first component stands for."""
        return self.components(np.repeat(np.arange(self.largest + 1)[:, None], self.space.components, axis=1))[:, 0]

    @cached_property
    def stencil_outline(self) -> Geometry:
        """Where a stencil, or an explicit mask, lets paint through."""
        return traced((self.levels() < 0.5)[self.samples[..., 0]])

    @cached_property
    def strong_outline(self) -> Geometry:
        """Where a soft mask is at least half as strong as it ever gets: the visible edge of a cut-out."""
        plane, levels = self.samples[..., -1], self.levels()
        strength = levels / max(levels[plane.min()], levels[plane.max()], 1e-9)
        bits, is_partial = (strength > 0.5)[plane], (np.abs(strength - 0.5) < _PARTIAL)[plane]
        # The steps of an antialiased edge do not show, and a trap that followed them would be a string of beads.
        is_antialiased = np.count_nonzero(is_partial) > np.count_nonzero(np.diff(bits)) / 4
        return traced(bits, is_smooth=bool(is_antialiased))

    @property
    def unkeyed(self) -> np.ndarray:
        """The pixels that a colour-key mask lets show."""
        low, high = np.reshape(numbers(self.obj.Mask), (-1, 2)).T
        samples = self.samples[..., : len(low)]
        return ((samples < low) | (samples > high)).any(axis=2)

    @cached_property
    def unkeyed_outline(self) -> Geometry:
        return traced(self.unkeyed)


def mask_of(obj: Any, key: str, limits: Limits) -> Raster | None:
    return Raster(obj[key], GRAY, limits) if isinstance(obj.get(key), pikepdf.Stream) else None
