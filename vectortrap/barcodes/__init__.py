"""Find barcodes, and have zxing-cpp read them.

In: a page's marks. Out: each code's symbology and content, its place, its bars and their paint.

`sides` and `pictures` pick what may belong to a code, and `candidates` gathers that into places. `search` draws each
place for the `decoder`, and takes `lookalikes` where nothing is read. `extent` then finds the whole symbol.
`artwork` supplies each place with its marks, and `finding` is the way in.
"""
