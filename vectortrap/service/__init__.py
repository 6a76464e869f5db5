"""The server that a shop's desks and workflow tools send jobs to. It is a front for a hot folder.

In: jobs over HTTP. Out: their states and results. All that it knows of a job is where the job's folder lies.
"""
