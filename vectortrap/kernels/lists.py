"""Lists of numbers that grow, for kernels that cannot know the size of their result."""

from typing import Any

import cython
import numpy as np
from cython.cimports.cpython.mem import PyMem_Free, PyMem_Realloc
from cython.cimports.libc.string import memcpy
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.types import Int, IntsOut, PointsOut


@cython.cfunc
def _reallocated(memory: cython.p_void, size: Int) -> cython.p_void:
    grown = PyMem_Realloc(memory, size)
    if not grown:
        raise MemoryError
    return grown


class IntList:
    def __init__(self) -> None:
        self.items: Any = cython.NULL
        self.size = self.capacity = 0

    def __dealloc__(self) -> None:
        PyMem_Free(self.items)

    def resize(self, size: Int) -> Int:
        """Set the length. New items have no particular value."""
        if size > self.capacity:
            self.items = cython.cast(
                cython.pointer[Int], _reallocated(self.items, (2 * size + 16) * cython.sizeof(Int))
            )
            self.capacity = 2 * size + 16
        self.size = size
        return size

    def fill(self, size: Int, value: Int) -> Int:
        self.resize(size)
        for at in range(size):
            self.items[at] = value
        return size

    def append(self, value: Int) -> Int:
        """Add an item, and return its index."""
        at = self.size
        if at == self.capacity:
            self.resize(at + 1)
        self.size = at + 1
        self.items[at] = value
        return at

    def sort(self) -> Int:
        spend(self.size)
        return sort_range(self.items, self.size)

    def array(self) -> object:
        copy = np.empty(self.size, np.int64)
        if self.size:
            view: IntsOut = copy
            memcpy(cython.address(view[0]), self.items, self.size * cython.sizeof(Int))
        return copy


class PointList:
    def __init__(self) -> None:
        self.items: Any = cython.NULL
        self.size = self.capacity = 0

    def __dealloc__(self) -> None:
        PyMem_Free(self.items)

    def append(self, point: complex) -> Int:
        if self.size == self.capacity:
            grown = _reallocated(self.items, (2 * self.size + 16) * cython.sizeof(point))
            self.items, self.capacity = cython.cast(cython.pointer[cython.doublecomplex], grown), 2 * self.size + 16
        self.items[self.size] = point
        self.size += 1
        return self.size - 1

    def array(self) -> object:
        copy = np.empty(self.size, np.complex128)
        view: PointsOut = copy
        for at in range(self.size):
            view[at] = self.items[at]
        return copy


def sort_range(items: cython.pointer[Int], size: Int) -> Int:
    """Sort some numbers in place, by quicksort. Short runs are finished by insertion."""
    seed: cython.ulonglong = size
    while size > 16:
        seed = seed * 1103515245 + 12345
        pivot, high = items[(seed >> 16) % size], size - 1
        low: Int = 0
        while low <= high:
            while items[low] < pivot:
                low += 1
            while items[high] > pivot:
                high -= 1
            if low <= high:
                items[low], items[high] = items[high], items[low]
                low, high = low + 1, high - 1
        if high + 1 < size - low:
            sort_range(items, high + 1)
            items, size = items + low, size - low
        else:
            sort_range(items + low, size - low)
            size = high + 1
    for at in range(1, size):
        item, place = items[at], at
        while place > 0 and items[place - 1] > item:
            items[place] = items[place - 1]
            place -= 1
        items[place] = item
    return 0


def group_by(labels: IntList, count: Int, starts: IntList, members: IntList) -> Int:
    """List the indices that have each of `count` labels, in order. Those with a label below 0 are left out.

    The indices with label n are then `members` from `starts[n]` up to `starts[n + 1]`.
    """
    starts.fill(count + 2, 0)
    for at in range(labels.size):
        starts.items[labels.items[at] + 2] += labels.items[at] >= 0
    for label in range(count):
        starts.items[label + 2] += starts.items[label + 1]
    members.resize(starts.items[count + 1])
    for at in range(labels.size):
        if labels.items[at] >= 0:
            members.items[starts.items[labels.items[at] + 1]] = at
            starts.items[labels.items[at] + 1] += 1
    return 0


def root_of(parent: cython.pointer[Int], item: Int) -> Int:
    """Follow an item's parents to the one that stands for its whole group, and shorten the way there."""
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item
