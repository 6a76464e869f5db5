"""One figure on one ground, made in each of the ways that reach a different trapper. Its middle is at (50, 50)."""

from dataclasses import dataclass

import numpy as np
from pikepdf import Dictionary, Name

from support.pages import add_page, picture, ramp

CYAN, YELLOW, BLACK, PAPER = (1, 0, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1), (0, 0, 0, 0)
_BOX = "40 40 20 20 re"


@dataclass(frozen=True)
class Art:
    """Colours are CMYK. The last three choices apply only to the artworks that can be made that way."""

    figure: tuple = YELLOW
    ground: tuple = CYAN
    ground_as: str = "fill"
    figure_as: str = "fill"
    #: Whether a magenta band crosses the ground beneath the figure, so that three colours meet.
    banded: bool = False


def _colour(cmyk, operator="k"):
    return f"{' '.join(map(str, cmyk))} {operator}"


def _photo(pdf, cmyk):
    return picture(pdf, [round(255 * tint) for tint in cmyk])


def _on_ground(pdf, art, figure, **resources):
    ground = {"fill": f"{_colour(art.ground)} 0 0 100 100 re f", "image": "q 100 0 0 100 0 0 cm /Ground Do Q"}
    band = "0 1 0 0 k 0 0 100 45 re f" if art.banded else ""
    objects = {"Ground": _photo(pdf, art.ground)} | resources.pop("XObject", {})
    return add_page(pdf, f"{ground[art.ground_as]} {band} {_colour(art.figure)} {figure}", XObject=objects, **resources)


def flat(pdf, art):
    stencil = pdf.make_stream(b"\0", Subtype=Name.Image, Width=1, Height=1, ImageMask=True)
    drawn = {"fill": f"{_BOX} f", "stroke": f"{_colour(art.figure, 'K')} 20 w 40 50 m 60 50 l S"}
    figure = stencil if art.figure_as == "stencil" else _photo(pdf, art.figure)
    return _on_ground(pdf, art, drawn.get(art.figure_as, "20 0 0 20 40 40 cm /Figure Do"), XObject={"Figure": figure})


def glyphs(pdf, art):
    font = Dictionary(
        Type=Name.Font, Subtype=Name.Type3, FontBBox=[0, 0, 1, 1], FontMatrix=[1, 0, 0, 1, 0, 0],
        FirstChar=97, LastChar=97, Widths=[1], Encoding=Dictionary(Differences=[97, Name.a]),
        CharProcs=Dictionary(a=pdf.make_stream(b"1 0 0 0 1 1 d1 0 0 1 1 re f")),
    )  # fmt: skip
    text = "BT /Square 20 Tf 40 40 Td (a) Tj -28 -28 Td (a) Tj 0 56 Td (a) Tj ET"
    return _on_ground(pdf, art, text, Font={"Square": font})


def live_text(pdf, art):
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name("/Helvetica-Bold"))
    return _on_ground(pdf, art, "BT /Bold 70 Tf 40.3 24.6 Td (I) Tj ET", Font={"Bold": font})


def varying(pdf, art):
    """The figure takes on a trace of magenta, too little to count as a step."""
    function = ramp(list(art.figure), np.add(art.figure, (0, 0.04, 0, 0)).tolist())
    blush = Dictionary(ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[40, 0, 60, 0], Function=function)
    return _on_ground(pdf, art, f"{_BOX} W n /Blush sh", Shading={"Blush": blush})


def patterns(pdf, art):
    band = "0 1 0 0 k 0 0 40 15 re f" if art.banded else ""
    cell = f"{_colour(art.ground)} 0 0 40 40 re f {band} {_colour(art.figure)} 10 10 20 20 re f"
    tiling = {"PatternType": 1, "PaintType": 1, "TilingType": 1, "BBox": [0, 0, 40, 40], "XStep": 40, "YStep": 40}
    pattern = pdf.make_stream(cell.encode(), Matrix=[1, 0, 0, 1, -170, -170], Resources=Dictionary(), **tiling)
    return add_page(pdf, "/Pattern cs /Cells scn 24 24 52 52 re f", Pattern={"Cells": pattern})


def steep_gradient(pdf, art):
    disc = Dictionary(ShadingType=3, ColorSpace=Name.DeviceCMYK, Coords=[50, 50, 9.9, 50, 50, 10.1], Extend=[True] * 2)
    disc.Function = ramp(list(art.figure), list(art.ground))
    return add_page(pdf, "/Disc sh", Shading={"Disc": disc})


def inside_image(pdf, art):
    pixels = np.full((60, 60, 4), art.ground, float)
    pixels[20:40, 20:40] = art.figure
    photo = picture(pdf, np.rint(pixels * 255).astype(np.uint8), width=60)
    photo.Height = 60
    return add_page(pdf, "60 0 0 60 20 20 cm /Photo Do", XObject={"Photo": photo})


ARTWORKS = {each.__name__: each for each in (flat, glyphs, live_text, varying, patterns, steep_gradient, inside_image)}
