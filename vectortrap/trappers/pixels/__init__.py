"""Trap the edges that have no outline.

In: a tile with an image or a steep gradient. Out: small overprinting images, one ink each.
"""
