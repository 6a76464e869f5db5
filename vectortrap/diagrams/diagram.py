"""Diagrams of the join and end styles. Every trap in them is made by the engine, from a small page of flat colours."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import shapely
from shapely import Geometry

from psparams import KEYS, Setup, TrapParams
from vectortrap.diagrams.figure import Figure, Label
from vectortrap.geometry.arrays import as_complex
from vectortrap.geometry.polygons import filled, polygon_parts
from vectortrap.geometry.shape import Clip, known_shape
from vectortrap.ink.inks import plates_for
from vectortrap.ink.known import NOTHING_KNOWN
from vectortrap.model.marks import Flat, Mark
from vectortrap.plan.tile import trap_tile
from vectortrap.rules.rulebook import Rulebook
from vectortrap.shapes.joins import construction
from vectortrap.trappers.scene import Scene

JOINS, ENDS = KEYS["TrapJoinStyle"].choices, KEYS["TrapEndStyle"].choices
#: The trap is always drawn this wide, and labelled with its true width.
_WIDTH = 56.0
_VIEW = (-130.0, -130.0, 130.0, 104.0)
_CELL = complex(284, 300)
_FAR = 2000.0
_COLOURS = {
    "Y": (255, 240, 140), "C": (165, 216, 243), "M": (244, 178, 212),
    "CY": (158, 212, 140), "MY": (246, 168, 120), "CM": (170, 160, 214), "CMY": (168, 152, 128),
}  # fmt: skip
_INKS = {"C": "Cyan", "M": "Magenta", "Y": "Yellow"}


def diagram(joins: Sequence[str], ends: Sequence[str], angle: float, params: TrapParams) -> Figure:
    """Draw a row of joins over a row of ends, or one of each side by side. `angle` is in degrees."""
    panels = [(_join_panel, style) for style in joins] + [(_end_panel, style) for style in ends]
    columns = min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    figure = Figure(columns * _CELL.real, rows * _CELL.imag)
    for index, (draw, style) in enumerate(panels):
        row, column = divmod(index, columns)
        indent = (columns - min(columns, len(panels) - row * columns)) / 2
        centre = complex((column + indent + 0.5) * _CELL.real, (rows - row - 1) * _CELL.imag + 164)
        draw(_Panel(figure, centre, f"{params.trap_width:g} pt"), style, math.radians(angle))
    return figure


def _wedge(first: float, last: float) -> Geometry:
    return filled([[0, *(cmath.rect(_FAR, direction) for direction in np.linspace(first, last, 5))]])


def inked_areas(objects: dict[str, Geometry], width: float, **styles: str) -> dict[str, Geometry]:
    """Find where each ink prints once these objects, painted in order, are trapped."""
    box = (-4 * width - 130, -4 * width - 130, 4 * width + 130, 4 * width + 130)
    params = replace(TrapParams(), trap_width=width, sliding_trap_limit=1, **styles)  # type: ignore[arg-type]
    marks = [
        Mark(known_shape(area), Clip(box), area.bounds, Flat((_INKS[ink],), (1.0,))) for ink, area in objects.items()
    ]
    traps = trap_tile(Scene(marks, box, box, Rulebook(plates_for({}, NOTHING_KNOWN, Setup()), params))).traps
    areas, above = {}, shapely.Polygon()
    for ink, area in reversed(objects.items()):
        own = [trap.outline.area() for trap in traps if _INKS[ink] in trap.paint.inks]
        areas[ink], above = shapely.union_all([area.difference(above), *own]), above.union(area)
    return areas


class _Panel:
    def __init__(self, figure: Figure, centre: complex, true_width: str) -> None:
        self.figure, self.centre, self.true_width = figure, centre, true_width
        self.view = shapely.box(*_VIEW)

    def label(self, at: complex, text: str, size: float = 11, bold: bool = False) -> None:
        self.figure.labels.append(Label(self.centre + at, text, size, bold))

    def point(self, name: str, at: complex, away: complex) -> None:
        self.figure.dot(self.centre + at)
        self.label(at + 10 * away / abs(away), name, bold=True)

    def dashed(self, start: complex, end: complex) -> None:
        self.figure.dashed(self.centre + start, self.centre + end)

    def outline(self, area: Geometry, width: float) -> None:
        for line in shapely.get_parts(
            shapely.line_merge(area.boundary.intersection(self.view).union(shapely.LineString()))
        ):
            self.figure.lines.append(((as_complex(shapely.get_coordinates(line)) + self.centre).tolist(), width))

    def paint(self, title: str, caption: str, objects: dict[str, Geometry], **styles: str) -> dict[str, Geometry]:
        inked = inked_areas(objects, _WIDTH, **styles)
        for inks in (inks for count in (1, 2, 3) for inks in combinations(sorted(inked), count)):
            area = shapely.intersection_all([self.view, *(inked[ink] for ink in inks)])
            for part in polygon_parts(area)[0]:
                points = as_complex(shapely.get_coordinates(part.exterior)) + self.centre
                self.figure.areas.append((points.tolist(), _COLOURS["".join(inks)]))
        for area in list(objects.values())[1:]:
            self.outline(area, 1.4)
        self.outline(inked["Y"], 0.8)
        self.label(1j * (_VIEW[3] + 15), title, 14, bold=True)
        self.label(1j * (_VIEW[1] - 13), caption, 9.5)
        return inked

    def dimension(self, foot: complex, outward: complex, away: complex) -> None:
        self.figure.arrow(self.centre + foot, self.centre + foot + outward * _WIDTH)
        self.label(foot + outward * _WIDTH / 2 + away * (11 + 9 * abs(away.real)), self.true_width, 9.5)


def _join_panel(panel: _Panel, style: str, angle: float) -> None:
    down, half_turn = -math.pi / 2, (math.pi - angle) / 2
    objects = {"C": shapely.box(-_FAR, -_FAR, _FAR, _FAR), "Y": _wedge(down - angle / 2, down + angle / 2)}
    panel.paint(f"{style} join", "Yellow under cyan. XR, XY and XS are one trap width.", objects, trap_join_style=style)
    # The construction runs anticlockwise from R, and the note has R on the left: hence the mirror.
    left = cmath.rect(_WIDTH, math.pi / 2 + half_turn)
    points = {name: left * complex(value[0]).conjugate() for name, value in construction(np.array([half_turn])).items()}
    panel.dashed(-108j, 86j)
    panel.label(95j, "A", bold=True)
    panel.label(-118j, "B", bold=True)
    crowded = abs(points["P"] - points["Y"]) < 16
    for name, side in (("R", -1), ("S", 1)):
        panel.dashed(0, points[name])
        panel.point(name, points[name], complex(side, -2.5) if crowded else points[name])
    if style != "Miter":
        for first, second in ("RP", "PQ", "QS"):
            panel.dashed(points[first], points[second])
        for name, side in (("P", -1), ("Q", 1)):
            panel.point(name, points[name], complex(side * 0.6, 1) if crowded else points[name])
    panel.point("Y", points["Y"], 0.7 - 1j if crowded else 0.7 + 1j)
    panel.point("X", 0, 1 + 0.4j * (1 if angle > math.pi / 3 else 2) if not crowded else 1 - 1j)
    arc = [cmath.rect(30, down + turn) for turn in np.linspace(-angle / 2, angle / 2, 24)]
    panel.figure.lines.append(([panel.centre + point for point in arc], 0.6))
    panel.label(
        cmath.rect(60, down + angle / 2) + 24 if angle < 1.3 else 25 - 64j, f"Z = {math.degrees(angle):g}°", 9.5
    )
    along = cmath.rect(1, down - angle / 2)
    panel.dimension(along * 70, left / _WIDTH, along)


def _end_panel(panel: _Panel, style: str, angle: float) -> None:
    objects = {
        "C": shapely.box(-_FAR, -_FAR, _FAR, _FAR),
        "Y": _wedge(-math.pi, -angle),
        "M": shapely.box(-_FAR, 0, _FAR, _FAR),
    }
    captions = {
        "Miter": "Each trap is cut back along the bisector at X.",
        "Overlap": "The lightest colour's trap wraps round X.",
    }
    panel.paint(f"{style} end", captions[style], objects, trap_end_style=style)
    if style == "Miter":
        panel.dashed(0, cmath.rect(120, -angle / 2))
    panel.point("X", 0, -1 + 1j)
    panel.dimension(-104, 1j, 1)
