"""Draw what the rules have decided, with one trapper for each kind of artwork.

In: a `protocol.Tile`, with its areas and decisions. Out: a `TrapResult`, with the traps and what was left alone.

    flat         edges between two flat colours
    varying      edges beside an image, a gradient or a soft effect
    pixels/      edges that have no outline, inside an image or a steep gradient
    patterns/    repeating patterns
    overprinted  the ground under an object that is made to overprint
    live_text/   text in a font that is not embedded

`borders/` draws along edges for `flat`, `varying` and `patterns/`.
"""
