"""Find barcodes by their geometry.

In: a page's marks. Out: each code's kind, its place, its quiet zone and the paint of its bars.
"""
