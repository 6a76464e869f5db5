"""Read and write PostScript jobs, with Ghostscript.

In: a PostScript or EPS file. Out: a PDF to trap, and afterwards the same job with its traps added.
"""
