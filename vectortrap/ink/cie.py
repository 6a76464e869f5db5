"""Device-independent colour: CalGray, CalRGB, Lab and sRGB. Every function maps rows to rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

#: The white that Lab values, and ICC profiles, are relative to.
_D50 = np.array([0.9642, 1.0, 0.8249])
_XYZ_TO_SRGB = np.array([[3.1339, -1.6169, -0.4906], [-0.9788, 1.9161, 0.0335], [0.0719, -0.2290, 1.4052]])
_SRGB_LUMINANCE = np.array([0.2225, 0.7169, 0.0606])
#: From XYZ to the eye's three responses. Scaling those moves a colour from one white to another.
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
_LIGHT_TO_XYZ_SHARES = (_BRADFORD @ _D50)[:, None] * np.linalg.inv(_BRADFORD).T / _D50
#: Below this cube root, Lab's curve is a straight line.
_KNEE = 6 / 29


def lab_to_xyz(lab: np.ndarray) -> np.ndarray:
    y = (lab[:, 0] + 16) / 116
    root = np.column_stack((y + lab[:, 1] / 500, y, y - lab[:, 2] / 200))
    return np.where(root > _KNEE, root**3, 3 * _KNEE**2 * (root - 4 / 29)) * _D50


def lab_to_srgb(lab: np.ndarray) -> np.ndarray:
    light = np.clip(lab_to_xyz(lab) @ _XYZ_TO_SRGB.T, 0, 1)
    srgb = np.where(light > 0.0031308, 1.055 * light ** (1 / 2.4) - 0.055, 12.92 * light)
    neutral = np.abs(lab[:, 1:]).max(axis=1, keepdims=True) < 0.1
    return np.where(neutral, srgb[:, 1:2], srgb).round(6)


def srgb_to_lab(srgb: np.ndarray) -> np.ndarray:
    to_xyz = np.linalg.inv(_XYZ_TO_SRGB)
    return light_to_lab(xyz_to_light(_linear(srgb) @ to_xyz.T, to_xyz.sum(axis=1)))


def xyz_to_light(xyz: np.ndarray, white: Sequence[float] | np.ndarray = _D50) -> np.ndarray:
    """Convert XYZ to the eye's three responses, each as a share of its response to `white`."""
    return np.asarray(xyz @ _BRADFORD.T / (_BRADFORD @ np.asarray(white)))


def light_to_lab(light: np.ndarray) -> np.ndarray:
    share = light @ _LIGHT_TO_XYZ_SHARES
    x, y, z = np.where(share > _KNEE**3, np.cbrt(share), share / (3 * _KNEE**2) + 4 / 29).T
    return np.column_stack((116 * y - 16, 500 * (x - y), 200 * (y - z)))


def calibrated_to_lab(
    values: np.ndarray, gamma: Sequence[float], matrix: Sequence[float], white: Sequence[float]
) -> np.ndarray:
    """CalRGB, or CalGray with its white point for `matrix`. The matrix has the XYZ of each component in turn."""
    xyz = np.clip(values, 0, 1) ** np.asarray(gamma) @ np.reshape(matrix, (-1, 3))
    return light_to_lab(xyz_to_light(xyz, white))


def luminance(srgb: np.ndarray) -> np.ndarray:
    return _linear(srgb) @ _SRGB_LUMINANCE


def _linear(srgb: np.ndarray) -> np.ndarray:
    return np.where(srgb > 0.04045, ((srgb + 0.055) / 1.055) ** 2.4, srgb / 12.92)
