"""Work out the colour that a stack of marks prints.

In: the marks that cover one place. Out: a `palette.Colour`, with its tints or with the doubt about them.
"""
