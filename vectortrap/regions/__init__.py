"""Find what shows on the page, and which colours touch.

In: the marks of one tile. Out: `areas.VisibleAreas`, which are polygons of one colour each, and
`sides.ColouredEdges`, which are their boundaries with the colour on both sides. Nothing is decided here.
"""
