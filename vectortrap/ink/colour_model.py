"""The colour that tints print on paper. The rules, RGB conversion, the proof and the editor all ask here.

Process inks follow a Neugebauer model: a tint is a mixture of the solid overprints, weighted by the area that each
covers. A CMYK profile gives the same model more colours to mix between. Spot inks lie on top as filters.

A colour is held as *light*: the share of the paper's light that it returns to each of the eye's three responses.
"""

from __future__ import annotations

from functools import cache, lru_cache
from typing import Any

import numpy as np

from vectortrap.errors import contained
from vectortrap.ink import cie
from vectortrap.plain_data import plain_data

#: The press that is assumed for a job with no CMYK profile.
ASSUMED_PRESS = "web offset on coated paper (SWOP 2013, CRPC5)"
#: That press's aim values in Lab, by C, M, Y and K from none to solid. The first is the paper.
_AIM_VALUES = (
    (92, 0, 0), (19, 0, 1), (87, -4, 88), (18, -3, 15), (48, 71, -4), (11, 15, 1), (48, 65, 45), (12, 11, 9),
    (57, -37, -44), (14, -8, -8), (51, -62, 26), (14, -13, 6), (27, 17, -44), (8, 6, -7), (25, 0, 0), (9, 0, 2),
)  # fmt: skip
#: Light scatters in the paper, so it mixes as this root of itself (Yule and Nielsen).
_SCATTER = 1.5
#: How much a 50% dot grows on that press, apart from the scatter.
_DOT_GAIN = 0.07
#: The light that the surface of ink reflects, which no further ink can darken. A screen shows it as black.
_SURFACE = 0.018
#: A profile is read at this many tints of each ink.
_PROFILE_STEPS = 9


@plain_data
class ColourModel:
    #: The root of the light at evenly spaced dot areas, by C, M, Y and K.
    nodes: np.ndarray
    dot_gain: float = 0.0
    surface: float = _SURFACE

    def process_light(self, cmyk: np.ndarray) -> np.ndarray:
        """Find the light of each row of CMYK tints."""
        size = len(self.nodes)
        position = _dot_area(np.clip(cmyk, 0, 1), self.dot_gain) * (size - 1)
        cell = np.minimum(position.astype(np.intp), size - 2)
        weights = np.ones((1, len(cmyk)))
        for share in (position - cell).T[::-1]:
            weights = np.concatenate((weights * (1 - share), weights * share))
        nodes, strides = self.nodes.reshape(-1, 3), size ** np.arange(3, -1, -1)
        if size == 2:
            return np.asarray(weights.T @ nodes) ** _SCATTER
        corners = (np.indices((2,) * 4).reshape(4, -1).T @ strides)[:, None] + cell @ strides
        return np.einsum("cr,crl->rl", weights, nodes[corners]) ** _SCATTER

    def light(self, tints: np.ndarray, looks: np.ndarray) -> np.ndarray:
        """Find the light of each row of `tints`: CMYK, and then spots whose solids have these CMYK `looks`."""
        light = self.process_light(tints[:, :4])
        spots = np.flatnonzero(tints[:, 4:].any(axis=0))
        if not len(spots):
            return light
        beneath_surface = self._beneath_surface(light)
        for tint, solid in zip(tints[:, 4 + spots].T, self.process_light(looks[spots]), strict=True):
            area = _dot_area(tint, _DOT_GAIN)[:, None]
            beneath_surface *= self._beneath_surface((1 - area + area * solid ** (1 / _SCATTER)) ** _SCATTER)
        return self.surface + (1 - self.surface) * beneath_surface

    def screen_lab(self, light: np.ndarray) -> np.ndarray:
        """Convert light to Lab as a screen shows it: the paper is white and the darkest ink is black."""
        return cie.light_to_lab(self._beneath_surface(light))

    def srgb(self, light: np.ndarray) -> np.ndarray:
        return cie.lab_to_srgb(self.screen_lab(light))

    def _beneath_surface(self, light: np.ndarray) -> np.ndarray:
        return (light - self.surface) / (1 - self.surface)


def _dot_area(tints: np.ndarray, gain: float) -> np.ndarray:
    return tints + 4 * gain * tints * (1 - tints)


@cache
def assumed_model() -> ColourModel:
    light = cie.xyz_to_light(cie.lab_to_xyz(np.array(_AIM_VALUES, float)))
    return ColourModel((light / light[0]).reshape(2, 2, 2, 2, 3) ** (1 / _SCATTER), _DOT_GAIN)


@lru_cache(maxsize=8)
def model_for(profile: bytes | None) -> ColourModel:
    """Read a CMYK profile's colours. With no profile, or one that gives none, the assumed press stands in."""
    if profile is None:
        return assumed_model()
    import imagecodecs

    steps = np.linspace(0, 65535, _PROFILE_STEPS).round().astype(np.uint16)
    grid = steps[np.indices((_PROFILE_STEPS,) * 4).reshape(4, -1).T]
    relative = imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC
    options: dict[str, Any] = {"colorspace": "cmyk", "outcolorspace": "xyz", "outdtype": "f8", "intent": relative}
    try:
        xyz = imagecodecs.cms_transform(grid[None], profile, imagecodecs.cms_profile("xyz"), **options)[0]
    except imagecodecs.CmsError as fault:
        contained(fault)  # separating RGB with it meets the same fault, and reports it
        return assumed_model()
    light = np.maximum(cie.xyz_to_light(xyz), 0)
    light /= light[0]
    # Four solids are darker than any press prints, so the surface is taken a little above them.
    surface = float(min(1.4 * light[-1].mean(), light[_PROFILE_STEPS - 1].min()))
    return ColourModel(light.reshape(*(_PROFILE_STEPS,) * 4, 3) ** (1 / _SCATTER), surface=surface)
