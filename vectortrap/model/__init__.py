"""The types that the stages hand on to each other.

`marks` and `page` are what reading gives, and `traps` is what writing takes.
"""
