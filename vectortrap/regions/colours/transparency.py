"""The blend modes and the compositing formulas of ISO 32000, on tints. The first four plates are CMYK."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

Mode = Callable[[np.ndarray, np.ndarray], np.ndarray]
_TINY = 1e-9
_ONE_STEP = 1 / 255
_LUMA = np.array([0.3, 0.59, 0.11])


def luminosity(tints: np.ndarray) -> np.ndarray:
    return ((1 - tints[:, :3]) @ _LUMA) * (1 - tints[:, 3])


def additive_luminosity(tints: np.ndarray) -> np.ndarray:
    """Give the lightness of CMYK by the formula for device colours (ISO 32000-1, 11.5.3)."""
    return 1 - np.minimum(1, tints[:, :3] @ _LUMA + tints[:, 3])


def _as_on_plate(values: np.ndarray) -> np.ndarray:
    """Round traces of ink to nothing, as a RIP does. Some modes would make a full colour of them."""
    return np.where(values < _ONE_STEP, 0, values)


def _hard_light(under: np.ndarray, over: np.ndarray) -> np.ndarray:
    return np.where(over <= 0.5, 2 * under * over, 1 - 2 * (1 - under) * (1 - over))


def _soft_light(under: np.ndarray, over: np.ndarray) -> np.ndarray:
    lifted = np.where(under <= 0.25, ((16 * under - 12) * under + 4) * under, np.sqrt(np.abs(under)))
    return under + (2 * over - 1) * np.where(over <= 0.5, under * (1 - under), lifted - under)


def _with_luminosity(colour: np.ndarray, model: np.ndarray) -> np.ndarray:
    level = (model @ _LUMA)[:, None]
    chroma = colour - (colour @ _LUMA)[:, None]
    headroom = np.where(chroma < 0, level, 1 - level) / np.maximum(np.abs(chroma), _TINY)
    return level + chroma * np.minimum(1, np.where(np.abs(chroma) < _TINY, 1, headroom).min(axis=1, keepdims=True))


def _with_saturation(colour: np.ndarray, model: np.ndarray) -> np.ndarray:
    own = _as_on_plate(np.ptp(colour, axis=1, keepdims=True))
    spread = np.ptp(model, axis=1, keepdims=True) / np.where(own > 0, own, np.inf)
    return (colour - colour.min(axis=1, keepdims=True)) * spread


# These work on light, not on ink: 1 is paper.
_SEPARABLE: dict[str, Mode] = {
    "Screen": lambda under, over: under + over - under * over,
    "Overlay": lambda under, over: _hard_light(over, under),
    "Darken": np.minimum,
    "Lighten": np.maximum,
    "ColorDodge": lambda under, over: np.minimum(1, _as_on_plate(under) / np.maximum(1 - over, _TINY)),
    "ColorBurn": lambda under, over: 1 - np.minimum(1, _as_on_plate(1 - under) / np.maximum(over, _TINY)),
    "HardLight": _hard_light,
    "SoftLight": _soft_light,
    "Difference": lambda under, over: np.abs(under - over),
    "Exclusion": lambda under, over: under + over - 2 * under * over,
}
_NON_SEPARABLE: dict[str, Mode] = {
    "Hue": lambda under, over: _with_luminosity(_with_saturation(over, under), under),
    "Saturation": lambda under, over: _with_luminosity(_with_saturation(under, over), under),
    "Color": lambda under, over: _with_luminosity(over, under),
    "Luminosity": _with_luminosity,
}


def blended(mode: str, under: np.ndarray, over: np.ndarray) -> np.ndarray:
    """Apply a blend mode (ISO 32000-1, 11.3.5).

    Spot plates take a mode only if it is separable and keeps paper white (11.7.4.2).
    """
    if mode == "Multiply":  # by far the commonest
        return union(under, over)
    if mode not in _SEPARABLE and mode not in _NON_SEPARABLE:
        return over
    under, over = np.broadcast_arrays(under, over)
    result = over.copy()
    if mode in _SEPARABLE:
        plates = np.s_[:, :4] if mode in ("Difference", "Exclusion") else np.s_[:, :]
        result[plates] = 1 - _SEPARABLE[mode](1 - under[plates], 1 - over[plates])
    else:
        result[:, :3] = 1 - _NON_SEPARABLE[mode](1 - under[:, :3], 1 - over[:, :3])
        result[:, 3] = (over if mode == "Luminosity" else under)[:, 3]
    return result


def as_in_older_pdf(mode: str, over: np.ndarray, mixed: np.ndarray) -> np.ndarray:
    """Apply the older rules for ColorDodge and ColorBurn.

    Before PDF 2.0, dodging with no ink always gave none, and burning with solid ink gave solid ink.
    """
    if mode == "ColorDodge":
        return np.where(over < _ONE_STEP, 0, mixed)
    return np.where(over > 1 - _ONE_STEP, 1, mixed) if mode == "ColorBurn" else mixed


def union(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first + second - first * second
