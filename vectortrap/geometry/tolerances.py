"""The small distances by which the engine allows for rounding, and for what a plate can hold.

Each is given in device pixels of a stated resolution, and its value is in points. A RIP paints every pixel that a
shape touches (ISO 32000-1, 10.6.4), and 600 dpi is the coarsest plate that traps are made safe for.
"""


def _pixels(count: float, dpi: int) -> float:
    return round(count * 72 / dpi, 3)


#: How far a flattened curve may stray from the true one. It must stay well below `TOUCHING`.
FLATNESS = _pixels(1 / 2, dpi=2400)
#: A pixel of a fine plate. Nothing smaller is worth sampling or drawing.
FINEST_DETAIL = _pixels(1, dpi=2400)
#: How far inside its edge a colour is looked up, so that rounding cannot put the point on the other side.
JUST_INSIDE = _pixels(1, dpi=2400)
#: Objects that are drawn to abut are often a rounding error apart. Up to this distance, they count as touching.
TOUCHING = _pixels(1 / 3, dpi=600)
#: In a pile of outlines, one that stays this close to another is taken for it. It must be more than `FLATNESS`.
SAME_OUTLINE = TOUCHING / 2
#: Neighbouring tiles overlap by this much, so that a viewer's antialiasing leaves no seam between their traps.
TILE_OVERLAP = _pixels(5 / 6, dpi=1200)
#: The thinnest stroke that a platesetter holds. A thinner one is taken to be this wide, and so is never a sliver.
THINNEST_LINE = _pixels(1, dpi=1200)
#: A trap that runs on to the far edge of an object stops this far short, so that it touches no pixel beyond.
SHORT_OF_FAR_EDGE = _pixels(1, dpi=1200)
#: No plate holds a filled shape that is thinner than this. It is a little under a pixel, to allow for rounding.
THINNEST_PRINTED = _pixels(11 / 12, dpi=600)
#: A pixel of the coarsest plate. A RIP may paint this far beyond an outline or a clip.
COARSE_PIXEL = _pixels(1, dpi=600)
#: How far a trap reaches back across its edge at most, so that no hairline opens however a RIP rounds.
MOST_UNDERLAP = COARSE_PIXEL
#: A strip between the edges of two objects can lose a whole pixel to them, and so needs a little more to print.
THINNEST_STRIP = _pixels(7 / 6, dpi=600)
#: Edges that lie no farther apart than this print as one edge, since only a sliver lies between them.
SAME_PLACE = _pixels(5 / 4, dpi=600)
#: A colour must be this wide to be sure of a pixel of its own, because each neighbour may take one.
PAST_SLIVERS = _pixels(2, dpi=600)
#: It stands in for 0 under a fraction's line.
NEXT_TO_NOTHING = 1e-30
