"""Draw one corner of the label as each stage of the engine sees it, for architecture.md."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pikepdf
import shapely
from PIL import Image, ImageDraw
from shapely import Geometry

from psparams import Setup, TrapParams
from vectortrap.geometry.polygons import polygon_parts
from vectortrap.ink.inks import plates_for
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.ink.rgb import Press
from vectortrap.limits import Limits
from vectortrap.plan.page import page_rules
from vectortrap.plan.tile import trap_tile
from vectortrap.read.library import Library
from vectortrap.read.page import read_page
from vectortrap.rips.quirks import STANDARD
from vectortrap.trappers.protocol import Tile
from vectortrap.trappers.scene import Scene

#: The part of the label that is shown, in points: a leaf lies on the sky and on a ray of the sun.
VIEW = (84.0, 160.0, 104.0, 176.0)
TRAP_WIDTH = 0.6
#: Pixels to the point while drawing, and how many of them make one in the picture.
SCALE, FINENESS = 66, 3


class Panel:
    def __init__(self) -> None:
        self.image = Image.new("RGB", (round((VIEW[2] - VIEW[0]) * SCALE), round((VIEW[3] - VIEW[1]) * SCALE)), "white")
        self.pen = ImageDraw.Draw(self.image)

    def _pixels(self, points: Iterable[Iterable[float]]) -> list[tuple[float, float]]:
        return [((x - VIEW[0]) * SCALE, (VIEW[3] - y) * SCALE) for x, y in points]

    def fill(self, area: Geometry, colour: tuple[int, ...]) -> None:
        for part in polygon_parts(area)[0]:
            self.pen.polygon(self._pixels(part.exterior.coords), colour)

    def outline(self, area: Geometry) -> None:
        for ring in shapely.get_rings(polygon_parts(area)[0]):
            self.pen.line(self._pixels(ring.coords), "black", 4)

    def arrow(self, start: complex, step: complex) -> None:
        tip = start + step
        barbs = [tip - step / abs(step) * 0.3 * turn for turn in (1 + 0.5j, 1 - 0.5j)]
        self.pen.line(self._pixels((point.real, point.imag) for point in (start, tip)), "black", 5)
        self.pen.polygon(self._pixels((point.real, point.imag) for point in (tip, *barbs)), "black")


def stage_panels(label: Path) -> list[tuple[str, Image.Image]]:
    with pikepdf.open(label) as pdf:
        content = read_page(Library(pdf, Press(), Limits()), pdf.pages[0].obj)
        plates = plates_for(content.inks.spots, NOTHING_KNOWN, Setup())
        rules = page_rules(content, plates, TrapParams(trap_width=TRAP_WIDTH), STANDARD)
        scene = Scene(content.marks, VIEW, content.box, rules)
        tile, traps = Tile.of_detail(scene, scene.box), trap_tile(scene).traps

    def printed(tints: np.ndarray, paleness: float = 0.0) -> tuple[int, ...]:
        colour = plates.model.srgb(plates.light(tints[None]))[0]
        return tuple(np.rint(255 * (colour + paleness * (1 - colour))).astype(int).tolist())

    marks, areas, decisions, drawn = Panel(), Panel(), Panel(), Panel()
    for mark in scene.marks_near(VIEW):
        marks.outline(mark.shape.area)
    for polygon, number in zip(tile.areas.regions.polygons, tile.areas.regions.colour, strict=True):
        for panel, paleness in ((areas, 0.0), (decisions, 0.6), (drawn, 0.6)):
            panel.fill(polygon, printed(tile.colours[number].tints, paleness))
    for polygon in tile.areas.regions.polygons:
        areas.outline(polygon)
    decided = tile.decided
    width = decided.decision.spread.width[decided.case]
    for edge in np.flatnonzero(width > 0).tolist():
        heading, length = decided.edges.heading[edge], decided.edges.length[edge]
        for along in np.arange(min(0.8, length / 2), length, 1.6):
            decisions.arrow(decided.edges.start[edge] + heading * along, 1j * heading * 1.5 * width[edge])
    for trap in traps:
        drawn.fill(trap.outline.area(), printed(np.pad(trap.paint.look, (0, len(plates) - 4))))
    captions = "1. Marks: every outline", "2. Areas: what shows", "3. Decisions: which way, how far", "4. Traps"
    panels = marks, areas, decisions, drawn
    return [(caption, panel.image.reduce(FINENESS)) for caption, panel in zip(captions, panels, strict=True)]
