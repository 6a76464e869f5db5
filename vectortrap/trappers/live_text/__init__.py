"""Trap text in a font that is not embedded, which is called live text. Only the RIP knows its outline.

In: runs of such glyphs, with the marks round them. Out: copies of the text that are stroked, moved or clipped.
"""
