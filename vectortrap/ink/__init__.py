"""Inks, colour spaces, and the one model of printed colour.

In: a colour as the file states it. Out: its tint on each plate, and how those tints look in print.
"""
