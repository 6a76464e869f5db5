"""The rules of LeastVisible.

In: the two colours at an edge. Out: the faintest trap on each side, and which of the two shows less.
"""
