"""Small helpers for ragged arrays and arrays of plane vectors."""

from __future__ import annotations

import numpy as np

from vectortrap.limits import check_room

#: What `expand` takes for an item, with the first few arrays that any caller makes from it.
_BYTES_PER_ITEM = 64


def expand(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For `counts[i]` items of each owner i: every item's owner, and its rank among that owner's items."""
    check_room(counts.sum(dtype=float) * _BYTES_PER_ITEM)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


def run_starts(labels: np.ndarray) -> np.ndarray:
    """Where each run of equal labels begins."""
    return np.flatnonzero(np.concatenate(([True], labels[1:] != labels[:-1]))) if len(labels) else np.zeros(0, int)


def ring_successors(ring: np.ndarray) -> np.ndarray:
    """For items sorted by ring: the index of the next one round the ring."""
    following = np.arange(1, len(ring) + 1)
    starts = run_starts(ring)
    if len(starts):
        following[np.append(starts[1:], len(ring)) - 1] = starts
    return following


def inverse(permutation: np.ndarray) -> np.ndarray:
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation))
    return result


def groups(labels: np.ndarray) -> list[np.ndarray]:
    """The indices that share each label, in order of label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, run_starts(labels[order])[1:]) if len(labels) else []


def is_among(numbers: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Do what `np.isin` does, several times as quickly for whole numbers that lie far apart."""
    if not len(others):
        return np.zeros(numbers.shape, bool)
    others = np.sort(others)
    return np.asarray(others.take(others.searchsorted(numbers), mode="clip") == numbers)


def numbered(values: np.ndarray) -> np.ndarray:
    """Give equal values the same number, counting from 0."""
    return np.unique(values, return_inverse=True)[1]


def cases_of(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Take equal values for one case. Returns the index of each case's first value, and the case of each value."""
    return np.unique(values, return_index=True, return_inverse=True)[1:]


def firsts_of(values: np.ndarray) -> np.ndarray:
    """Give the index at which each distinct value first turns up, in order of value."""
    return np.unique(values, return_index=True)[1]


def distinct_pairs(first: np.ndarray, second: np.ndarray) -> tuple[list[tuple[int, int]], np.ndarray]:
    """List the pairs that two arrays of numbers from 0 up make, and give each row its place in that list."""
    size = int(second.max(initial=0)) + 1
    codes, place = np.unique(first * size + second, return_inverse=True)
    return [divmod(code, size) for code in codes.tolist()], place


def run_numbers(*labels: np.ndarray) -> np.ndarray:
    """Number the runs of rows, from 0. A new one starts wherever any of the `labels` changes."""
    starts_run = np.zeros(len(labels[0]), bool)
    for each in labels:
        starts_run[1:] |= each[1:] != each[:-1]
    return np.cumsum(starts_run)


def grouped(chosen: np.ndarray, labels: np.ndarray) -> list[np.ndarray]:
    """Part some indices by their labels. `labels` is by index, and so has more rows than are `chosen`."""
    return [chosen[rows] for rows in groups(labels[chosen])]


def row_numbers(rows: np.ndarray) -> np.ndarray:
    """Give equal rows the same number."""
    whole_rows = np.ascontiguousarray(rows).view(np.dtype((np.void, rows.shape[1] * rows.itemsize)))
    return numbered(whole_rows.ravel())


def components(count: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give each of `count` items the lowest item that it is linked to, by any chain of these pairs."""
    lowest = np.arange(count)
    while (lowest[first] != lowest[second]).any():
        ends = lowest[first], lowest[second]
        np.minimum.at(lowest, np.maximum(*ends), np.minimum(*ends))
        while (lowest != lowest[lowest]).any():
            lowest = lowest[lowest]
    return lowest


def as_complex(points: np.ndarray) -> np.ndarray:
    """Points as x + iy: multiplying by i turns left, and by a conjugate changes the frame."""
    return np.ascontiguousarray(points, dtype=float).view(complex)[..., 0]


def length_along(vectors: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """Measure how far vectors go in a direction of unit length. For two directions that is their cosine."""
    return np.asarray((vectors * direction.conj()).real)


def as_points(numbers: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(numbers, dtype=complex).view(float).reshape(-1, 2)


def flags(values: np.ndarray) -> np.ndarray:
    """Give an array of booleans as the bytes that kernels take."""
    return np.ascontiguousarray(values, bool).view(np.uint8)
