"""Trap repeating patterns.

In: a tile that has some. Out: traps that are painted through patterns of the same lattice.
"""
