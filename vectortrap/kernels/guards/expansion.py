"""Count the bytes that compressed data stands for, without making them (ISO 32000-1, 7.4.4 and 7.4.5).

Counting ends at damage, as decoding does, and once it has passed `most`.
"""

import cython
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.types import Flags, Int

_CLEAR = cython.declare(Int, 256)
_END = cython.declare(Int, 257)
_MOST_CODES = cython.declare(Int, 4096)
_NARROWEST = cython.declare(Int, 9)
_WIDEST = cython.declare(Int, 12)
_END_OF_RUNS = cython.declare(Int, 128)


def lzw_size(data: Flags, early_change: Int, most: Int) -> Int:
    """The table needs only the length of each code's string, which is one more than that of the code before it."""
    lengths = cython.declare(Int[4096])
    for code in range(_CLEAR):
        lengths[code] = 1
    size: Int = 0
    bits: Int = 0
    held: Int = 0
    last_length: Int = 0
    width, free = _NARROWEST, _END + 1
    for at in range(len(data)):
        bits = (bits << 8 | data[at]) & 0xFFFFFF
        held += 8
        if held < width:
            continue
        held -= width
        code = bits >> held & ((1 << width) - 1)
        if code == _CLEAR:
            spend(free)
            width, free, last_length = _NARROWEST, _END + 1, 0
            continue
        if last_length and free < _MOST_CODES:
            lengths[free] = last_length + 1
            free += 1
            if free + early_change == 1 << width and width < _WIDEST:
                width += 1
        if code == _END or code >= free or size > most:
            break
        last_length = lengths[code]
        size += last_length
    return size


def run_length_size(data: Flags, most: Int) -> Int:
    """Runs after the end mark count too, since qpdf reads on."""
    size: Int = 0
    at: Int = 0
    while at + 1 < len(data) and size <= most:
        spend(1)
        if data[at] < _END_OF_RUNS:
            size += min(data[at] + 1, len(data) - at - 1)
            at += data[at] + 2
        elif data[at] > _END_OF_RUNS:
            size += 257 - data[at]
            at += 2
        else:
            at += 1
    return size
