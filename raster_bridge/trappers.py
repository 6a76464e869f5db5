"""The built-in trappers, which plug in as any other does."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from raster_bridge import tables
from raster_bridge.kernels.band import Band

_PIXELS_PER_TASK = 500_000
#: Each task looks at the rows round its own, which is wasteful if it has fewer than this.
_FEWEST_ROWS = 16
#: A signal or a time limit stops the work between two tasks, so none but a single row is larger than this.
_MOST_PIXELS_PER_TASK = 4_000_000


@dataclass(frozen=True)
class KernelTrapper:
    kernel: Callable[..., None]
    #: Gives the tables that the kernel takes.
    tables: Callable[[], Sequence[np.ndarray]]
    reach: int

    def trap(self, pixels: np.ndarray, densities: Sequence[float]) -> np.ndarray:
        height, width, planes = pixels.shape
        if planes < 4 or len(densities) != planes:  # the kernels do not check
            raise ValueError("A page needs at least four planes, and a density for each.")
        page, out = np.ascontiguousarray(pixels), np.empty(pixels.shape, np.uint8)
        density, edge_tables = tables.density_table(densities), self.tables()
        pixels_per_task = min(max(_PIXELS_PER_TASK, _FEWEST_ROWS * width), _MOST_PIXELS_PER_TASK)
        rows = max(1, pixels_per_task // max(width, 1))

        def trap_band(top: int) -> None:
            self.kernel(Band(page, out, density, top, min(top + rows, height)), *edge_tables)

        if height > rows and width:
            with ThreadPoolExecutor(os.cpu_count()) as pool:  # the kernels release the GIL
                list(pool.map(trap_band, range(0, height, rows)))
        elif out.size:
            trap_band(0)
        return out


reference = KernelTrapper(Band.reference, tuple, reach=2)
lut3 = KernelTrapper(Band.lut3, lambda: [tables.three_by_three()], reach=1)
lut5 = KernelTrapper(Band.lut5, tables.five_by_five, reach=2)
hybrid = KernelTrapper(Band.hybrid, lambda: [tables.three_features()], reach=2)
joint = KernelTrapper(Band.joint, lambda: [tables.three_features()], reach=5)
