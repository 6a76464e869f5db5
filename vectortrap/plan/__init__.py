"""Cut a page into work, and take each piece through its stages.

In: a page's marks, as `read/` gives them. Out: all of its traps, and what was left alone.

`page.trap_page` is the way in. It cuts the page by zone, by repeated form (`sheet`), by barcode (`barcode_zones`) and
by version. `work` cuts each part into tiles, and sets repeated `glyphs` apart. `tile.trap_tile` then calls the stages.
"""
