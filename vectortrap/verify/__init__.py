"""Check on Ghostscript's plates that the traps have done no harm.

In: a job before and after trapping. Out: the places that are damaged.
"""
