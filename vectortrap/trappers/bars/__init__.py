"""Bar width reduction.

In: a barcode, the marks round it, and a width. Out: traps that paint it narrower, and marks that show it so.
"""
