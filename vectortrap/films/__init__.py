"""Plates and films, as files.

In: a job, trapped or not. Out: a picture of each ink that prints, as Ghostscript separates it.
`job` takes each plate through `screening` and `marks`, and has `files` write it.
"""
