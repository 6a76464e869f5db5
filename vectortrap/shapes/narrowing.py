"""A trap that is narrowed for fine detail, evened out so that its plate has no notch, bead or ear.

Each ray is first cut to its share of the way to the far side. On a rough outline that changes at every jag, and at a
corner the rays that fan out miss the far side altogether. So each takes the median depth of the edge round it, which
keeps tapers and long narrow parts just as they are.
"""

from __future__ import annotations

import numpy as np

from vectortrap.geometry.arrays import run_starts
from vectortrap.model.causes import Cause
from vectortrap.shapes.clearance import Stops
from vectortrap.shapes.rays import Rays

#: In widths of the trap: the places along the edge, from a ray's own, that have a say in its depth.
#: With an odd number on each side, the ray at the very point of a tip does not tip the balance.
_PLACES = np.linspace(-1, 1, 11)
#: In points: it gives the rays of one corner places of their own.
_APART = 1e-6


def evenly_narrowed(stops: Stops, rays: Rays, joined: np.ndarray, width: np.ndarray) -> Stops:
    """Even out where the far sides stop the rays. `joined` and `width` are by strip, and `stops` has one column."""
    is_narrowed = stops.cause[:, 0] != Cause.NONE
    if not is_narrowed.any():
        return stops
    full = width[rays.strip]
    run = np.cumsum(~joined)[rays.strip] - 1
    place = np.cumsum(np.abs(np.diff(rays.origin, prepend=rays.origin[0])) + _APART)
    first = run_starts(run)
    last = np.append(first[1:], len(run)) - 1

    narrowed_at = place[is_narrowed]
    is_near = narrowed_at.searchsorted(place + full) > narrowed_at.searchsorted(place - full)
    rows = np.flatnonzero(is_near)
    asked = place[rows, None] + full[rows, None] * _PLACES
    # Beyond the end of a run, its last part counts once more.
    start = place[first][run[rows], None]
    end = place[last][run[rows], None]
    from_start = np.abs(asked - start)
    from_end = np.abs(end - start - from_start)
    asked = np.clip(end - from_end, start, end)
    # A ray of no length only takes the outline by way of a corner.
    is_real = rays.reach != 0
    share = np.where(is_narrowed, np.minimum(stops.depth[:, 0] / full, 1), 1)
    median = np.sort(np.interp(asked, place[is_real], share[is_real]), axis=1)[:, len(_PLACES) // 2]

    depth = np.abs(rays.reach)
    cause = np.full(len(run), Cause.NONE)
    depth[rows] *= median
    cause[rows[median < 1]] = Cause.THIN_SHARE
    return Stops(depth[:, None], stops.edge, cause[:, None])
