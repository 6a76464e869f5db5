"""All that is known of how particular RIPs depart from ISO 32000.

`quirks` has the table, by RIP and version, and `artwork` finds each row's artwork in a stack of marks.
`degrees` has the cases in which RIPs differ only by degree. `layers` and `operands` say how they read those.
"""
