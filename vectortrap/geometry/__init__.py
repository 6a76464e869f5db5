"""Plane geometry in points. It knows nothing of PDF or of inks.

In: paths, pens, bitmaps and triangles. Out: polygons. `tolerances` has every small distance that the engine allows for.
"""
