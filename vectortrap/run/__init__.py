"""Take a whole file through its steps, and share its pages and tiles among processes.

In: a source and the options. Out: the trapped file and its report. `pipeline.trap_file` is the way in.
"""
