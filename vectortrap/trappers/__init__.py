"""One trapper for each kind of artwork, all behind the protocol in `protocol`.

`page` cuts a page by zone, repeated form (`sheet`), barcode and version. `artwork` hands each part to its trappers:

    glyphs       a glyph that stands on one colour many times: trapped once, and placed as a form
    tile         a box of the page, with its regions and edges, for these five:
      flat         edges between two flat colours
      varying      edges beside an image, a gradient or a soft effect
      pixels       edges that have no outline, inside an image or a steep gradient
      patterns     repeating patterns
      black        the ground under black that is made to overprint
    live_text    text in a font that is not embedded; `live_cover` traps the objects that lie over it,
                 and `live_crossings` the edges that show through it
"""
