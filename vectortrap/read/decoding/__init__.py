"""Decode images and shadings.

In: their streams and dictionaries. Out: their colour at any point, and the outlines of their masks.
"""
