"""Steps 3 and 4: which patterns are an edge. The paper leaves these rules out, so they are ours."""

import cython
import numpy as np
from cython.cimports.raster_bridge.kernels.types import INNER, INNER_BITS, OUTER, Bool, ByteArrayOut, ByteCubeOut, Int

MOST_OUTER_O = 6
_MOST_OUTER_O = cython.declare(Int, MOST_OUTER_O)


def ones(bits: Int) -> Int:
    bits -= (bits >> 1) & 0x55555555
    bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333)
    return ((((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101) >> 24) & 0xFF


def turned_back(bits: Int, steps: Int) -> Int:
    """Turn a pattern of the outer ring anticlockwise."""
    return ((bits >> steps) | (bits << (OUTER - steps))) & ((1 << OUTER) - 1)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _arcs(bits: Int, size: Int) -> Int:
    """Count the unbroken arcs that the set bits make round a ring. A full ring has none."""
    turned: Int = (bits >> 1) | ((bits & 1) << (size - 1))
    return ones(bits & ~turned)


def is_edge(b_bits: Int, o_bits: Int) -> Bool:
    inner_b, outer_b, outer_o = b_bits & INNER_BITS, b_bits >> INNER, o_bits >> INNER
    # A speck of either colour is noise; an edge runs on to the window's rim.
    if outer_b == 0 or ones(b_bits) < 2 or inner_b == INNER_BITS:
        return False
    # A third colour close by, or much of one, or one in patches, means a picture.
    if o_bits & INNER_BITS or ones(outer_o) > _MOST_OUTER_O or _arcs(outer_o, OUTER) > 1:
        return False
    # One edge cuts a ring into two arcs and a thin line into four. More is texture.
    return _arcs(inner_b, INNER) <= 2 and _arcs(outer_b, OUTER) <= 2


def edges_beside(o_bits: Int, after: Int) -> np.ndarray:
    """Say for every pattern of B that leaves room for this arc of O whether it is an edge. The arc ends at `after`."""
    table: ByteArrayOut = np.empty(1 << (INNER + OUTER - ones(o_bits)), np.uint8)
    for index in range(len(table)):
        outer_b = turned_back(index >> INNER, (OUTER - after) % OUTER)
        table[index] = is_edge(outer_b << INNER | index & INNER_BITS, o_bits << INNER)
    return np.asarray(table)


def feature_table() -> np.ndarray:
    """Say by the counts of inner A, outer A and outer O whether any such pattern is an edge."""
    table: ByteCubeOut = np.zeros((INNER + 1, OUTER + 1, _MOST_OUTER_O + 1), np.uint8)
    b_bits: Int
    for others in range(_MOST_OUTER_O + 1):
        o_bits: Int = ((1 << others) - 1) << (OUTER - others)  # the rules do not care where an arc lies
        for b_bits in range(1 << (INNER + OUTER - others)):
            inner_a, outer_a = INNER - ones(b_bits & INNER_BITS), OUTER - others - ones(b_bits >> INNER)
            if not table[inner_a, outer_a, others]:
                table[inner_a, outer_a, others] = is_edge(b_bits, o_bits << INNER)
    return np.asarray(table)
