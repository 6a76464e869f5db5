"""Open and save PDF files, and read their values safely.

In: bytes, or pikepdf's objects. Out: an open document, or plain Python values.
"""
