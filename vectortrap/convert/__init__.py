"""Change the artwork itself, when an option asks for that.

In: an open PDF. Out: the same PDF with its RGB as CMYK, its inks merged, or its annotations made part of the page.
"""

#: How a warning starts that only tells of a change which was asked for.
ARTWORK_CHANGED = "the artwork is changed"
