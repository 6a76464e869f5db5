"""Matrices in PDF's order, and boxes."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from vectortrap.kernels.sampling import moved

Matrix = tuple[float, float, float, float, float, float]
Box = tuple[float, float, float, float]
IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)
UNIT_BOX: Box = (0.0, 0.0, 1.0, 1.0)


def concat(first: Sequence[float], then: Sequence[float]) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return (a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m)


def determinant(matrix: Matrix) -> float:
    return matrix[0] * matrix[3] - matrix[1] * matrix[2]


def is_singular(matrix: Matrix) -> bool:
    return not abs(determinant(matrix)) > 1e-24


def invert(matrix: Matrix) -> Matrix:
    a, b, c, d, e, f = matrix
    det = determinant(matrix)
    return (d / det, -b / det, -c / det, a / det, (c * f - d * e) / det, (b * e - a * f) / det)


def linear(matrix: Matrix) -> Matrix:
    return (*matrix[:4], 0.0, 0.0)


def magnification(matrix: Matrix) -> float:
    """The most that the matrix lengthens any line."""
    a, b, c, d = matrix[:4]
    return (math.hypot(a + d, b - c) + math.hypot(a - d, b + c)) / 2


def apply(matrix: Matrix, points: np.ndarray) -> np.ndarray:
    points = np.asarray(points, float)
    return moved(points.reshape(-1, 2), *matrix).reshape(points.shape)


def transformed_box(matrix: Matrix, box: Sequence[float]) -> Box:
    a, b, c, d, e, f = matrix
    x0, y0, x1, y1 = box
    xs = (a * x0 + c * y0, a * x1 + c * y0, a * x0 + c * y1, a * x1 + c * y1)
    ys = (b * x0 + d * y0, b * x1 + d * y0, b * x0 + d * y1, b * x1 + d * y1)
    return (min(xs) + e, min(ys) + f, max(xs) + e, max(ys) + f)


def overlap(a: Box, b: Box) -> Box:
    return (max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3]))


def box_round(points: np.ndarray) -> Box:
    """`points` has a row for each: x and y."""
    return (*points.min(axis=0).tolist(), *points.max(axis=0).tolist())


def enclosing(boxes: Sequence[Box]) -> Box:
    x0, y0, x1, y1 = zip(*boxes, strict=True)
    return (min(x0), min(y0), max(x1), max(y1))


def is_empty(box: Box) -> bool:
    return not (box[0] < box[2] and box[1] < box[3])


def padded(box: Box, margin: float) -> Box:
    return (box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin)


def padded_rows(boxes: np.ndarray, margin: float) -> np.ndarray:
    return np.asarray(boxes + np.repeat([-margin, margin], 2))


def round_origin(reach: float) -> Box:
    return (-reach, -reach, reach, reach)


def holds(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and outer[2] >= inner[2] and outer[3] >= inner[3]


def shifted(box: Box, dx: float, dy: float) -> Box:
    return (box[0] + dx, box[1] + dy, box[2] + dx, box[3] + dy)


def halves(box: Box) -> tuple[Box, Box]:
    x0, y0, x1, y1 = box
    # A little off centre: artwork often has an edge exactly down the middle.
    x, y = round(x0 + (x1 - x0) * 0.4871, 2), round(y0 + (y1 - y0) * 0.4871, 2)
    return ((x0, y0, x, y1), (x, y0, x1, y1)) if x1 - x0 > y1 - y0 else ((x0, y0, x1, y), (x0, y, x1, y1))
