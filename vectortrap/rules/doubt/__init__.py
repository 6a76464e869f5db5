"""The rules for colours whose tints are not certain.

In: a decision that was made as if they were. Out: the part of it that is safe, and whether a gap may stay open.
"""
