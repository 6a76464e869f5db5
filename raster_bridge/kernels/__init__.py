"""The loops of the pixel trappers. Their source is Python, which Cython compiles when it is installed.

In: a page of bytes, and tables. Out: the trapped rows. They release the GIL, so threads can share a page.

Where one kernel calls another, the `.pxd` file beside the callee lists what it offers.
"""
