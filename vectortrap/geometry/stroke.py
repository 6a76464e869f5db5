"""The area that a pen covers. Clipper's offsetting has no bevel and squares off a mitre past its limit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box, Matrix
from vectortrap.geometry.path import Path
from vectortrap.geometry.tolerances import FLATNESS, THINNEST_LINE
from vectortrap.kernels.stroking import Stroker

BUTT, ROUND, SQUARE = 0, 1, 2
MITRE, BEVEL = 0, 2


@dataclass(frozen=True, slots=True)
class Pen:
    width: float = 1.0
    cap: int = BUTT
    join: int = MITRE
    mitre_limit: float = 10.0
    dashes: tuple[float, ...] = ()
    phase: float = 0.0


def stroke_bounds(path: Path, pen: Pen, matrix: Matrix) -> Box:
    has_mitres = pen.join == MITRE and len(path.verbs) > 2 and not path.is_box()
    reach = max(pen.width * affine.stretch(matrix), THINNEST_LINE) / 2 * max(1.5, pen.mitre_limit if has_mitres else 0)
    return affine.padded(affine.transformed_box(matrix, path.bounds()), reach)


def dash_count(path: Path, pen: Pen) -> float:
    """At least as many dashes as the stroke has."""
    lines = path.flattened(math.inf if "c" not in path.verbs else max(sum(pen.dashes), FLATNESS))
    length = sum(abs(b - a) for line, closed in lines for a, b in pairwise(line + line[:closed]))
    return length / sum(pen.dashes) * len(pen.dashes) / 2


def stroke_rings(path: Path, pen: Pen, matrix: Matrix) -> np.ndarray:
    """Outline a stroke in rings for the non-zero rule. `matrix` maps `path` and `pen` to the page."""
    scale = affine.stretch(matrix)
    stroker = Stroker(max(pen.width, THINNEST_LINE / scale) / 2, FLATNESS / scale, pen.cap, pen.join, pen.mitre_limit)
    return stroker.outline(path.verbs, path.numbers, pen.dashes, pen.phase, tuple(matrix))
