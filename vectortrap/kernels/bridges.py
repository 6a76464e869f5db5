"""Join corners to the outlines that they nearly touch. That closes a hairline gap into a face of its own."""

import cython
import numpy as np
from cython.cimports.libc.math import fabs
from cython.cimports.vectortrap.kernels.box_tree import BoxTree
from cython.cimports.vectortrap.kernels.coordinates import squared, step_to_segment
from cython.cimports.vectortrap.kernels.lists import IntList, PointList
from cython.cimports.vectortrap.kernels.types import Int, Ints, IntsOut, Points

_CROWD = cython.declare(Int, 32)


def bridges(
    starts: Points, ends: Points, ring: Ints, corners: Ints, touching: float, overshoot: float
) -> tuple[np.ndarray, np.ndarray]:
    """Give the two ends of each bridge. `corners` are the segments that start at a corner.

    A bridge goes to the nearest point of another ring that is within `touching`, and on by `overshoot`. Of those that
    leave one corner the same way, only the longest is kept, since it crosses the gaps of all the others.
    """
    tree, tails, heads, rings, steps = BoxTree(), PointList(), PointList(), IntList(), PointList()
    for segment in range(len(starts)):
        tree.add(starts[segment], ends[segment])
    tree.build()
    # Only the place of a corner bears on its bridges, so one in a crowd is not worked out again.
    crowded: set = set()
    # By ring: its place in `rings`, if that has it.
    lowest_ring: Int = np.min(ring, initial=0)
    places: IntsOut = np.zeros(np.max(ring, initial=0) - lowest_ring + 1, np.int64)
    longest = cython.declare(cython.doublecomplex[4])
    way: Int
    for at in range(len(corners)):
        corner = starts[corners[at]]
        if crowded and corner in crowded:
            continue
        if tree.search(corner, corner, touching) > _CROWD:
            crowded.add(corner)
        rings.size = steps.size = 0
        for found in range(tree.found.size):
            other = tree.found.items[found]
            if ring[other] == ring[corners[at]]:
                continue
            step = step_to_segment(corner, starts[other], ends[other])
            if squared(step) > touching * touching:
                continue
            place: Int = places[ring[other] - lowest_ring]
            if place >= rings.size or rings.items[place] != ring[other]:
                places[ring[other] - lowest_ring] = rings.append(ring[other])
                steps.append(step)
            elif squared(step) < squared(steps.items[place]):
                steps.items[place] = step
        for way in range(4):
            longest[way] = 0
        for place in range(steps.size):
            step = steps.items[place]
            way = 2 + (step.imag > 0) if fabs(step.imag) > fabs(step.real) else step.real > 0
            if squared(step) > squared(longest[way]):
                longest[way] = step
        for way in range(4):
            if squared(longest[way]) > 1e-14:
                tails.append(corner)
                heads.append(corner + longest[way] * (1 + overshoot / abs(longest[way])))
    return tails.array(), heads.array()
