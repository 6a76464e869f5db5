"""Draw the join and end styles.

In: a style, an angle and a width. Out: a figure as SVG, PDF or PNG, whose traps the engine has made.
"""
