"""The five trappers. Each traps one band of a page's rows."""

import cython
import numpy as np
from cython.cimports.libc.string import memcpy
from cython.cimports.raster_bridge.kernels.amounts import Memory, trap_from_memory, trap_pixel
from cython.cimports.raster_bridge.kernels.edge_rules import is_edge, ones, turned_back
from cython.cimports.raster_bridge.kernels.scan import Scanner
from cython.cimports.raster_bridge.kernels.types import (
    FIVE_BITS,
    INNER,
    INNER_BITS,
    NEIGHBOURS,
    OUTER,
    Bool,
    ByteArray,
    ByteCube,
    ByteCubeOut,
    Int,
    IntRows,
    IntRowsOut,
    Page,
    PageRef,
    PatternRows,
    Window,
)
from cython.cimports.raster_bridge.kernels.window import categorise, is_white, neighbour

#: B fills the far side of the outer ring: the first pixel of a level, or an upright, E2112 pattern.
_B_BELOW = cython.declare(Int, 0b000000011100 << INNER)
_B_TO_THE_RIGHT = cython.declare(Int, 0b100000000011 << INNER)
#: The neighbours that are straight above, below or beside the centre.
_IN_LINE = cython.declare(Int, 0b001001001001_01010101)


@cython.final
@cython.cclass
class Band:
    """The rows of `pixels` from `top` to `bottom`, to be trapped into `out`. `density` is by plane and byte."""

    arrays: tuple
    page: Page
    top: Int
    bottom: Int
    scanner: Scanner
    memory: Memory

    def __init__(self, pixels: ByteCube, out: ByteCubeOut, density: IntRows, top: Int, bottom: Int) -> None:
        self.arrays, self.top, self.bottom = (pixels, out, density), top, bottom
        self.page.bytes, self.page.out = cython.address(pixels[0, 0, 0]), cython.address(out[0, 0, 0])
        self.page.density = cython.address(density[0, 0])
        self.page.height, self.page.width, self.page.planes = pixels.shape[0], pixels.shape[1], pixels.shape[2]
        self.scanner = Scanner(self.page.width, self.page.planes)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _copy_row(self, y: Int) -> cython.void:
        size = self.page.width * self.page.planes
        memcpy(self.page.out + y * size, self.page.bytes + y * size, size)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _start_row(self, y: Int, neighbours: Int) -> Int:
        self._copy_row(y)
        return self.scanner.scan_row(cython.address(self.page), y, neighbours)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _trap(self, y: Int, window: Window) -> cython.void:
        own = (y * self.page.width + window.x) * self.page.planes
        trap_from_memory(cython.address(self.page), own, window.first_b, cython.address(self.memory))

    def reference(self) -> None:
        page = cython.address(self.page)
        with cython.nogil:
            for y in range(self.top, self.bottom):
                self._copy_row(y)
                for x in range(page.width):
                    window, centre = categorise(page, y, x, NEIGHBOURS, False), (y * page.width + x) * page.planes
                    if is_edge(window.b_bits, window.o_bits) and not is_white(page, centre):
                        trap_pixel(page, centre, window.first_b)

    def lut3(self, edges: ByteArray) -> None:
        with cython.nogil:
            for y in range(self.top, self.bottom):
                for n in range(self._start_row(y, INNER)):
                    if edges[self.scanner.found[n].b_bits]:
                        self._trap(y, self.scanner.found[n])

    def lut5(self, arrangement: IntRows, inner_moves: PatternRows, outer_moves: PatternRows, edges: ByteArray) -> None:
        with cython.nogil:
            for y in range(self.top, self.bottom):
                for n in range(self._start_row(y, NEIGHBOURS)):
                    window = self.scanner.found[n]
                    others: Int = window.o_bits >> INNER
                    symmetry, start = arrangement[others, 0], arrangement[others, 1]
                    if start < 0:
                        continue
                    outer = turned_back(outer_moves[symmetry, window.b_bits >> INNER], arrangement[others, 2])
                    if edges[start + (outer << INNER | inner_moves[symmetry, window.b_bits & INNER_BITS])]:
                        self._trap(y, window)

    def hybrid(self, features: ByteCube) -> None:
        with cython.nogil:
            for y in range(self.top, self.bottom):
                for n in range(self._start_row(y, NEIGHBOURS)):
                    if _passes(self.scanner.found[n], features):
                        self._trap(y, self.scanner.found[n])

    def joint(self, features: ByteCube) -> None:
        """A pattern found in the three rows above `top` reaches into this band, so the scan starts there."""
        page = cython.address(self.page)
        filled_in_row: IntRowsOut = np.full((4, page.width), -1, np.int64)
        place: Int
        with cython.nogil:
            for y in range(self.top, self.bottom):
                self._copy_row(y)
            for y in range(max(self.top - 3, 0), self.bottom):
                for n in range(self.scanner.scan_row(page, y, NEIGHBOURS)):
                    window = self.scanner.found[n]
                    if filled_in_row[y & 3, window.x] == y or not _passes(window, features):
                        continue
                    centre = (y * page.width + window.x) * page.planes
                    down: Int = window.b_bits == _B_BELOW and y + 3 < page.height
                    across: Int = window.b_bits == _B_TO_THE_RIGHT and window.x + 3 < page.width
                    step = (down * page.width + across) * page.planes
                    if not (step and _starts_pattern(page, y, window, step)):
                        if y >= self.top:
                            trap_pixel(page, centre, window.first_b)
                        continue
                    for place in range(4):
                        row, column = y + place * down, window.x + place * across
                        if filled_in_row[row & 3, column] != row and self.top <= row < self.bottom:
                            trap_pixel(page, centre + place * step, centre + (2 if place < 2 else 1) * step)
                        filled_in_row[row & 3, column] = row


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _passes(window: Window, features: ByteCube) -> Bool:
    """Apply the last of Algorithm 3's prescreening rules, and then its table."""
    others = ones(window.o_bits) if window.o_bits else 0
    inner_a, outer_a = INNER - ones(window.b_bits & INNER_BITS), OUTER - others - ones(window.b_bits >> INNER)
    return others < features.shape[2] and features[inner_a, outer_a, others] != 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _same(page: PageRef, first: Int, second: Int) -> Bool:
    difference: Int = 0
    for plane in range(page.planes):
        difference |= page.bytes[first + plane] ^ page.bytes[second + plane]
    return difference & FIVE_BITS == 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _starts_pattern(page: PageRef, y: Int, window: Window, step: Int) -> Bool:
    """Look for two pixels of one even colour, then two of another. No such pixel can lie inside another's pattern."""
    centre = (y * page.width + window.x) * page.planes
    if window.o_bits or not (_same(page, centre, centre + step) and _same(page, centre + 2 * step, centre + 3 * step)):
        return False
    index: Int
    for index in range(NEIGHBOURS):
        if (_IN_LINE & ~window.b_bits) >> index & 1 and not _same(page, centre, neighbour(page, y, window.x, index)):
            return False
    return True
