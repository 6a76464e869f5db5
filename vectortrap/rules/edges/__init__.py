"""Apply the rules to all the edges of a tile.

In: `ColouredEdges`. Out: `deciding.DecidedEdges`, and the `strips.Strips` that say where each trap is to be drawn.
"""
