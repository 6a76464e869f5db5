"""The arithmetic of sampling colours at many points: moving the points, ramps, compositing and densities."""

import cython
import numpy as np
from cython.cimports.libc.math import log10
from cython.cimports.vectortrap.kernels.types import AnyFloatRows, AnyFloatRowsOut, FloatRows, FloatRowsOut, Floats, Int

_NO_ALPHA = cython.declare(cython.double, 1e-9)
_NO_LIGHT = cython.declare(cython.double, 1e-9)


def moved(points: AnyFloatRows, a: float, b: float, c: float, d: float, e: float, f: float) -> np.ndarray:
    """Apply a matrix to rows of x and y."""
    result = np.empty((len(points), 2))
    rows: FloatRowsOut = result
    for at in range(len(points)):
        x, y = points[at, 0], points[at, 1]
        rows[at, 0], rows[at, 1] = a * x + c * y + e, b * x + d * y + f
    return result


def along_ramp(wanted: Floats, positions: Floats, table: FloatRows) -> np.ndarray:
    """Interpolate a table, whose rows lie at rising `positions`. Beyond them, the first or the last row holds."""
    result = np.empty((len(wanted), table.shape[1]))
    rows: FloatRowsOut = result
    last: Int = len(positions) - 1
    low: Int = 0
    for at in range(len(wanted)):
        position = min(max(wanted[at], positions[0]), positions[last])
        if low == last or not positions[low] <= position < positions[low + 1]:
            low, size = 0, last + 1
            while size > 1:
                low += size // 2 * (positions[low + size // 2] <= position)
                size -= size // 2
        high = min(low + 1, last)
        share = (position - positions[low]) / (positions[high] - positions[low]) if high > low else 0.0
        for column in range(table.shape[1]):
            rows[at, column] = table[low, column] + share * (table[high, column] - table[low, column])
    return result


def composited(
    under: AnyFloatRows, under_alpha: AnyFloatRows, over: AnyFloatRows, over_alpha: AnyFloatRows, mixed: AnyFloatRows
) -> np.ndarray:
    """Lay one colour over another (ISO 32000-1, 11.3.3). `mixed` is what the blend mode makes of the two.

    Each array has a row for each point, or one row for them all. The alphas have one column.
    """
    count: Int = max(len(under), len(under_alpha), len(over), len(over_alpha), len(mixed))
    count *= min(len(under), len(under_alpha), len(over), len(over_alpha), len(mixed)) > 0
    result = np.empty((count, under.shape[1]))
    rows: FloatRowsOut = result
    for at in range(count):
        beneath, above = under_alpha[min(at, len(under_alpha) - 1), 0], over_alpha[min(at, len(over_alpha) - 1), 0]
        share = above / max(beneath + above - beneath * above, _NO_ALPHA)
        in_under, in_over, in_mixed = min(at, len(under) - 1), min(at, len(over) - 1), min(at, len(mixed) - 1)
        for plate in range(under.shape[1]):
            below, own = under[in_under, plate], over[in_over, plate]
            rows[at, plate] = below + share * (own + beneath * (mixed[in_mixed, plate] - own) - below)
    return result


def densities(tints: AnyFloatRows, absorbed: Floats, scale: float, result: AnyFloatRowsOut) -> None:
    """Work out -scale x log10(1 - tint x absorbed), by row and plate. Most tints are 0, or the same as the last."""
    for plate in range(len(absorbed)):
        last = density = 0.0
        for at in range(len(tints)):
            if tints[at, plate] != last:
                last = tints[at, plate]
                light = 1 - last * absorbed[plate]
                density = -scale * log10(_NO_LIGHT if light < _NO_LIGHT else light) if last else 0.0
            result[at, plate] = density
