"""Trap many jobs without an operator.

In: a batch of files, a hot folder or a CUPS queue. Out: trapped files, each with its report.
"""
