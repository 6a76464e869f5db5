"""Change the colours of the artwork: RGB to CMYK, a spot to process colour, or small dots to none.

In: a PDF, and a `Recolouring`, which says what each colour becomes. Out: the same PDF, changed.
`document` walks through all that the pages paint. `rgb`, `spots` and `dots` are the three recolourings.
"""
