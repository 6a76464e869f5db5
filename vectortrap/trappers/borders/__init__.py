"""Draw the traps along decided edges.

In: a tile, and which of its edges are wanted. Out: traps that are cut to their regions and coloured.
"""
