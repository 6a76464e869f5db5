"""Read a page into marks. A mark is a clipped shape with a paint, and the way that it combines with what is beneath.

In: a page of a PDF. Out: a `PageContent`. `page.read_page` is the way in.
The reader records what the file says, and never what a particular RIP might make of it.
"""
