"""Put traps into a PDF, and take them out again.

In: each page's traps. Out: an overprinting form on that page, and the record that `untrap` needs.
`pen` draws the form with no PDF open, and `assembly` adds it to the file.
"""
