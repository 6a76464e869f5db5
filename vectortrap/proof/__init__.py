"""Show what a press that is out of register would print.

In: a job before and after trapping. Out: its gaps and any damage, as figures, an HTML page or a picture.
"""
