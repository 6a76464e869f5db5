"""Change the artwork itself, when an option asks for that.

In: an open PDF. Out: the same PDF with its RGB as CMYK, its inks merged, or its annotations made part of the page.
"""
