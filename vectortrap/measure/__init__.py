"""Measure the register of a printed sheet.

In: a job, and a scan of its sheet. Out: each plate's offset, and parameters that would hide it.
"""
