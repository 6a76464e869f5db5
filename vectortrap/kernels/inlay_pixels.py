"""Find the pixels of some inlays that lie near an edge, and the nearest of the edge's samples to each."""

import cython
import numpy as np
from cython.cimports.libc.math import floor
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Int, Ints, Points

#: Distances are compared as whole numbers of these parts of a pixel's area.
_PARTS = cython.declare(cython.double, 4096)


@cython.final
@cython.cclass
class InlayPixels:
    """`add` the inlays, and then `take` their pixels. Pixels are numbered through all inlays, each from its top row."""

    samples: Points
    count: Int
    numbers: IntList
    nearest: IntList
    centres: PointList
    best: IntList
    distances: IntList

    def __init__(self, samples: Points) -> None:
        self.samples, self.count, self.numbers, self.nearest = samples, 0, IntList(), IntList()
        self.centres, self.best, self.distances = PointList(), IntList(), IntList()

    def add(self, chosen: Ints, corner: complex, pixel: float, height: Int, width: Int, rim: Int) -> Int:
        """Add an inlay by its lower left. Returns how many of its pixels are within `rim` of a `chosen` sample."""
        self.best.fill(height * width, -1)
        self.distances.fill(height * width, cython.cast(Int, 1) << 62)
        best, distances, before = self.best.items, self.distances.items, self.numbers.size
        for at in range(len(chosen)):
            x = (self.samples[chosen[at]].real - corner.real) / pixel
            y = (self.samples[chosen[at]].imag - corner.imag) / pixel
            if not (-rim <= x < width + rim and -rim <= y < height + rim):
                continue
            spend(min(2 * rim + 1, height) * min(2 * rim + 1, width))
            own_column, own_row = cython.cast(Int, floor(x)), cython.cast(Int, floor(y))
            for row in range(max(own_row - rim, 0), min(own_row + rim + 1, height)):
                for column in range(max(own_column - rim, 0), min(own_column + rim + 1, width)):
                    across, up, place = column + 0.5 - x, row + 0.5 - y, (height - 1 - row) * width + column
                    distance = cython.cast(Int, (across * across + up * up) * _PARTS)
                    if distance < distances[place]:
                        best[place], distances[place] = chosen[at], distance
        for place in range(height * width):
            if best[place] >= 0:
                self.numbers.append(self.count + place)
                self.nearest.append(best[place])
                across, up = place % width + 0.5, height - place // width - 0.5
                self.centres.append(corner + (across * pixel + 1j * (up * pixel)))
        self.count += height * width
        return self.numbers.size - before

    def take(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give the number, the nearest sample and the centre of each pixel that was found, and start afresh."""
        found = self.numbers.array(), self.nearest.array(), self.centres.array()
        self.count = self.numbers.size = self.nearest.size = self.centres.size = 0
        return found
