"""Run Ghostscript. It is under the AGPL, so it only ever runs as a separate process.

In: a PDF or PostScript file. Out: its plates, or the file in the other format. Trapping a PDF does not use it.
"""
