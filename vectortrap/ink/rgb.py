"""Separating RGB and Lab into CMYK."""

from __future__ import annotations

import io
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from vectortrap.ink.cie import lab_to_srgb
from vectortrap.ink.colour_model import ColourModel, model_for
from vectortrap.ink.separation import separated
from vectortrap.ink.tables import Ramps, separation_table, tetrahedral
from vectortrap.plain_data import plain_value

#: PDF's rendering intents, in the order of their numbers in an ICC profile.
INTENTS = ("Perceptual", "RelativeColorimetric", "Saturation", "AbsoluteColorimetric")
_PAPER_LAB = (255, 0, 0)


@plain_value
class Intent:
    """How the file asks a profile to be used."""

    name: str = "RelativeColorimetric"
    #: UseBlackPtComp: ON, OFF, or None if it is left to the RIP, which is then taken to compensate.
    black_point: str | None = None


DEFAULT_INTENT = Intent()


def is_cmyk_profile(data: bytes) -> bool:
    return data[16:20] == b"CMYK" and data[36:40] == b"acsp"


def same_profile(first: bytes, second: bytes) -> bool:
    """Programs that embed a profile rewrite parts of its header, so only its tables are compared."""
    return first[128:] == second[128:]


@plain_value
class Press:
    """How RGB is separated: by an output profile, or by a table from these ramps. With neither, it is not known."""

    profile: bytes | None = None
    ramps: Ramps | None = None

    @property
    def is_known(self) -> bool:
        return self.profile is not None or self.ramps is not None


class Separator:
    """For a press that is not known, it inverts the colour model of the assumed press."""

    def __init__(self, press: Press | None = None) -> None:
        self.press = press or Press()
        self._transforms: dict[tuple[Any, ...], Any] = {}

    @property
    def model(self) -> ColourModel:
        return model_for(self.press.profile)

    @cached_property
    def _without_profile(self) -> Callable[[np.ndarray], np.ndarray]:
        return separated if self.press.ramps is None else partial(tetrahedral, separation_table(self.press.ramps))

    def separate(self, rgb: np.ndarray, source: bytes | None = None, intent: Intent = DEFAULT_INTENT) -> np.ndarray:
        """Rows of RGB, 0 to 1, in the profile `source` or else sRGB."""
        rgb = np.clip(rgb, 0, 1)
        if self.press.profile is None or not len(rgb):
            return np.clip(self._without_profile(self.as_srgb(rgb, source)), 0, 1).round(6)
        cmyk = self._applied(np.rint(rgb * 255), "RGB", source, "CMYK", intent)
        return np.where((rgb == 1).all(axis=1, keepdims=True), 0, cmyk)

    def separate_lab(self, lab: np.ndarray, intent: Intent = DEFAULT_INTENT) -> np.ndarray:
        """A press prints cyans that sRGB lacks, so with a profile Lab goes straight to CMYK."""
        if self.press.profile is None or not len(lab):
            return self.separate(lab_to_srgb(lab))
        codes = np.rint(np.clip(lab * (2.55, 1, 1), (0, -128, -128), (255, 127, 127)))
        cmyk = self._applied(codes % 256, "LAB", None, "CMYK", intent)
        return np.where((codes == _PAPER_LAB).all(axis=1, keepdims=True), 0, cmyk)

    def as_srgb(self, rgb: np.ndarray, source: bytes | None) -> np.ndarray:
        """Rows of RGB in the profile `source`. Greys stay exactly grey."""
        if source is None or not len(rgb):
            return rgb
        srgb = self._applied(np.rint(np.clip(rgb, 0, 1) * 255), "RGB", source, "RGB", DEFAULT_INTENT)
        return np.where(np.ptp(rgb, axis=1, keepdims=True) == 0, srgb[:, 1:2], srgb)

    def _applied(self, codes: np.ndarray, mode: str, source: bytes | None, to_mode: str, intent: Intent) -> np.ndarray:
        from PIL import Image

        pixels = Image.frombytes(mode, (len(codes), 1), codes.astype(np.uint8).tobytes())
        result = Image.new(to_mode, pixels.size)
        # Pillow's own `apply` also tags the result with the profile, and fails on one that it cannot write again.
        self._transform(mode, source, to_mode, intent).transform.apply(pixels.getim(), result.getim())
        return np.asarray(result)[0] / 255

    def _transform(self, mode: str, source: bytes | None, to_mode: str, intent: Intent) -> Any:
        from PIL import ImageCms

        if (key := (mode, source, to_mode, intent)) not in self._transforms:
            start: Any = io.BytesIO(source) if source else ImageCms.createProfile("LAB" if mode == "LAB" else "sRGB")
            end: Any = io.BytesIO(self.press.profile or b"") if to_mode == "CMYK" else ImageCms.createProfile("sRGB")
            number = ImageCms.Intent(INTENTS.index(intent.name))
            flags = ImageCms.Flags.NONE if intent.black_point == "OFF" else ImageCms.Flags.BLACKPOINTCOMPENSATION
            if mode == "LAB":  # the shortcut for 8-bit pixels is too coarse a table for Lab
                flags |= ImageCms.Flags.NOOPTIMIZE
            try:
                self._transforms[key] = ImageCms.buildTransform(start, end, mode, to_mode, number, flags)
            except (ImageCms.PyCMSError, OSError) as fault:
                if source is None:
                    raise ValueError(f"the output profile cannot be used: {fault}") from None
                # A RIP takes a broken profile for sRGB too.
                self._transforms[key] = self._transform(mode, None, to_mode, intent)
        return self._transforms[key]
