"""The look-up tables of the trappers: the densities of tints, and the edge tables that the reference rules give."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from raster_bridge.kernels.edge_rules import MOST_OUTER_O, edges_beside, feature_table, is_edge
from raster_bridge.kernels.window import INNER_RING, OUTER_RING

INNER, OUTER = len(INNER_RING), len(OUTER_RING)
_OUTER_BITS = (1 << OUTER) - 1


class FiveByFive(NamedTuple):
    """Algorithm 2. Every arrangement of O is a flip or turn of one of thirteen, and only those have a table."""

    #: By the pattern of O in the outer ring: its symmetry, its table's start (-1 for none), and where its O end.
    arrangement: np.ndarray
    #: By symmetry and pattern: that pattern flipped and turned.
    inner_moves: np.ndarray
    outer_moves: np.ndarray
    edges: np.ndarray


def _moves(ring: tuple[tuple[int, int], ...]) -> np.ndarray:
    points = np.array([complex(dx, dy) for dy, dx in ring])
    images = [way * 1j**turn for way in (points, points.conj()) for turn in range(4)]
    targets = np.array([np.abs(image[:, None] - points).argmin(axis=1) for image in images])
    bits = np.arange(1 << len(ring))[:, None] >> np.arange(len(ring)) & 1
    return ((1 << targets) @ bits.T).astype(np.uint16)


@cache
def five_by_five() -> FiveByFive:
    outer_moves = _moves(OUTER_RING)
    arcs = {
        ((1 << length) - 1 << start | (1 << length) - 1 >> OUTER - start) & _OUTER_BITS: (start + length) % OUTER
        for length in range(MOST_OUTER_O + 1)
        for start in range(OUTER)
    }
    standard = sorted({int(outer_moves[:, arc].min()) for arc in arcs})
    tables = [edges_beside(arc, arcs[arc]) for arc in standard]
    starts = dict(zip(standard, np.cumsum([0, *map(len, tables)]), strict=False))
    arrangement = np.full((1 << OUTER, 3), -1, np.int64)
    for arc in arcs:
        image = int(outer_moves[:, arc].min())
        arrangement[arc] = outer_moves[:, arc].argmin(), starts[image], arcs[image]
    return FiveByFive(arrangement, _moves(INNER_RING), outer_moves, np.concatenate(tables))


@cache
def three_by_three() -> np.ndarray:
    """Algorithm 1: whether each inner ring of A and B is an edge, supposing that it goes on outward."""
    nearest = [INNER_RING.index((int(np.sign(dy)), int(np.sign(dx)))) for dy, dx in OUTER_RING]
    outer = [sum((bits >> source & 1) << index for index, source in enumerate(nearest)) for bits in range(256)]
    return np.array([is_edge(outer[bits] << INNER | bits, 0) for bits in range(256)], np.uint8)


@cache
def three_features() -> np.ndarray:
    """Algorithm 3: by the counts of inner A, outer A and outer O, whether any such pattern is an edge."""
    return feature_table()


def density_table(densities: Sequence[float]) -> np.ndarray:
    """Give by plane and byte that tint's neutral density, in thousandths."""
    absorbed = np.arange(256) / 255 * (1 - 10 ** (-0.6 * np.array(densities)[:, None]))
    return np.rint(-1.7 * np.log10(np.maximum(1 - absorbed, 1e-9)) * 1000).astype(np.int64)
