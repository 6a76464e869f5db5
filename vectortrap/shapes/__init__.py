"""Give each trap its outline.

In: strips, which are edges with a width and inks. Out: closed rings on the integer grid.

An outline is the tips of rays that are sent from the edge into the colour that receives the trap. `joins` gives the
rays at a corner, `clearance` says how far each may go, and `outlines` strings them together.
"""
