"""Write rings of integers as the operators of a PDF path."""

import cython
from cython.cimports.vectortrap.kernels.types import Flags, Int, IntRows, Ints

#: The most characters that a point takes: two numbers of 64 bits, and up to two operators.
_LONGEST_POINT = cython.declare(Int, 48)


@cython.cfunc
def _write_number(text: cython.p_char, at: Int, number: Int) -> Int:
    """Write a number and a space, and return the place after them."""
    if number < 0:
        text[at], at, number = b"-", at + 1, -number
    end, rest = at + 1, number // 10
    while rest:
        end, rest = end + 1, rest // 10
    for place in range(end - 1, at - 1, -1):
        text[place], number = 48 + number % 10, number // 10
    text[end] = b" "
    return end + 1


def path_text(points: IntRows, sizes: Ints, fills_after: Flags) -> str:
    """Give a line for each ring. The operator f follows those that `fills_after` marks."""
    buffer = bytearray(_LONGEST_POINT * len(points) + 1)
    text: cython.p_char = buffer
    at: Int = 0
    point: Int = 0
    for ring in range(len(sizes)):
        for rank in range(sizes[ring]):
            at = _write_number(text, _write_number(text, at, points[point, 0]), points[point, 1])
            text[at], text[at + 1] = b"l" if rank else b"m", b"\n" if rank == sizes[ring] - 1 else b" "
            at, point = at + 2, point + 1
        if fills_after[ring]:
            text[at], text[at + 1], at = b"f", b"\n", at + 2
    return text[:at].decode("ascii")
