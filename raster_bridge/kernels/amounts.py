"""Steps 5 to 7: the trapped value of a pixel. The paper leaves out the weights and amounts, so they are ours."""

import cython
from cython.cimports.raster_bridge.kernels.amounts import MEMORY_BITS, MemoryRef
from cython.cimports.raster_bridge.kernels.types import BLACK, YELLOW, Bool, Bytes, Int, PageRef, Word
from cython.cimports.raster_bridge.kernels.window import is_white

_LEAST_STEP = cython.declare(Int, 13)
_SOLID_BLACK = cython.declare(Int, 230)
_SATURATED = cython.declare(Int, 192)
_LIGHT_DENSITY = cython.declare(Int, 500)
_SCRAMBLE = cython.declare(Word, 0x9E3779B97F4A7C15)


def trap_pixel(page: PageRef, own: Int, other: Int) -> cython.void:
    """Trap the pixel at `own` against the colour at `other`. Only the darker of the two changes."""
    mine, theirs = page.bytes + own, page.bytes + other
    own_density: Int = 0
    other_density: Int = 0
    first_step: Int = 0
    steps_up: Bool = False
    for plane in range(page.planes):
        own_density += page.density[256 * plane + mine[plane]]
        other_density += page.density[256 * plane + theirs[plane]]
        first_step = first_step or mine[plane] - theirs[plane]
        steps_up |= theirs[plane] - mine[plane] >= _LEAST_STEP
    if own_density < other_density or (own_density == other_density and first_step <= 0):
        return
    holds_support: Bool = mine[BLACK] >= _SOLID_BLACK and other_density <= _LIGHT_DENSITY
    holds_yellow: Bool = max(mine[0], mine[1]) >= _SATURATED and is_white(page, other)
    for plane in range(page.planes):
        is_held: Bool = (holds_support and plane != BLACK) or (holds_yellow and plane == YELLOW)
        if (steps_up and theirs[plane] > mine[plane]) or (is_held and theirs[plane] < mine[plane]):
            page.out[own + plane] = theirs[plane]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _word(pixel: Bytes) -> Word:
    last: Word = pixel[3]
    return pixel[0] | pixel[1] << 8 | pixel[2] << 16 | last << 24


def trap_from_memory(page: PageRef, own: Int, other: Int, memory: MemoryRef) -> cython.void:
    """Do as `trap_pixel` does. Line art has few pairs of colours, and with four planes a pair fits in one number."""
    if page.planes != 4:
        trap_pixel(page, own, other)
        return
    pair: Word = _word(page.bytes + own) | _word(page.bytes + other) << 32
    slot: Word = (pair * _SCRAMBLE) >> (64 - MEMORY_BITS)
    if memory.pairs[slot] != pair:
        trap_pixel(page, own, other)
        memory.pairs[slot], memory.results[slot] = pair, _word(page.out + own)
    result = memory.results[slot]
    for plane in range(4):
        page.out[own + plane] = result >> (8 * plane)
