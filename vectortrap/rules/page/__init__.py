"""The decisions that are made for a whole page, before any edge is looked at.

In: the parameters, and the page's marks and inks.
Out: its zones, its added plates, the marks that overprint, and warnings.
"""
