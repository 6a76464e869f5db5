"""Read fonts.

In: a font dictionary, and a string. Out: each glyph's width and outline, or its likely box if the font is not embedded.
"""
