"""A simple drawing, and the same drawing as SVG, PDF or PNG. Points are x + iy, in points, with y up."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise

from vectortrap.run.kinds import FIGURE_CREATOR

Rgb = tuple[int, int, int]
INK: Rgb = (28, 32, 38)
_DASH = 4.0
_PNG_SCALE, _SUPERSAMPLING = 3, 2


@dataclass(frozen=True)
class Label:
    """Centred on `at`."""

    at: complex
    text: str
    size: float = 11
    bold: bool = False


@dataclass
class Figure:
    """Areas are painted first, then lines, then labels."""

    width: float
    height: float
    areas: list[tuple[Sequence[complex], Rgb]] = field(default_factory=list)
    lines: list[tuple[Sequence[complex], float]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def dashed(self, start: complex, end: complex) -> None:
        count = 2 * math.ceil(abs(end - start) / _DASH / 2) + 1
        ticks = [start + (end - start) * step / count for step in range(count + 1)]
        self.lines += [(dash, 0.6) for dash in list(pairwise(ticks))[::2]]

    def dot(self, at: complex) -> None:
        self.lines.append(([at, at + 0.01], 3.6))

    def arrow(self, start: complex, end: complex) -> None:
        """Draw an arrow with a head at each end."""
        self.lines.append(([start, end], 0.7))
        for tip, tail in ((start, end), (end, start)):
            back = (tail - tip) / abs(tail - tip) * 6
            self.areas.append(([tip, tip + back * (1 + 0.3j), tip + back * (1 - 0.3j)], INK))


def as_svg(figure: Figure) -> bytes:
    def listed(points: Sequence[complex]) -> str:
        return " ".join(f"{point.real:.2f},{figure.height - point.imag:.2f}" for point in points)

    size = f'width="{figure.width:g}pt" height="{figure.height:g}pt" viewBox="0 0 {figure.width:g} {figure.height:g}"'
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', '<rect width="100%" height="100%" fill="white"/>']
    parts += [f'<polygon points="{listed(points)}" fill="rgb{colour}"/>' for points, colour in figure.areas]
    parts.append(f'<g fill="none" stroke="rgb{INK}" stroke-linecap="round" stroke-linejoin="round">')
    parts += [f'<polyline points="{listed(points)}" stroke-width="{width}"/>' for points, width in figure.lines]
    parts.append(f'</g><g fill="rgb{INK}" font-family="Helvetica, Arial, sans-serif" text-anchor="middle">')
    for label in figure.labels:
        place = f'x="{label.at.real:.2f}" y="{figure.height - label.at.imag + 0.35 * label.size:.2f}"'
        weight = ' font-weight="bold"' * label.bold
        parts.append(f'<text {place} font-size="{label.size}"{weight}>{escape(label.text)}</text>')
    return "\n".join([*parts, "</g></svg>\n"]).encode()


def as_pdf(figure: Figure) -> bytes:
    import pikepdf
    from playa.fontmetrics import FONT_METRICS

    def path(points: Sequence[complex]) -> str:
        return " ".join(f"{p.real:.2f} {p.imag:.2f} {'l' if index else 'm'}" for index, p in enumerate(points))

    def colour(rgb: Rgb) -> str:
        return " ".join(f"{value / 255:.3f}" for value in rgb)

    parts = [f"{colour(rgb)} rg {path(points)} f" for points, rgb in figure.areas]
    parts += [
        f"{colour(INK)} RG {colour(INK)} rg 1 J 1 j",
        *(f"{width} w {path(points)} S" for points, width in figure.lines),
    ]
    for label in figure.labels:
        font = "Helvetica-Bold" if label.bold else "Helvetica"
        width = sum(FONT_METRICS[font][1].get(character, 556) for character in label.text) * label.size / 1000
        at, text = label.at - complex(width / 2, 0.35 * label.size), label.text.encode("cp1252", "replace").hex()
        parts.append(f"BT /{font} {label.size} Tf {at.real:.2f} {at.imag:.2f} Td <{text}> Tj ET")
    name, pdf = pikepdf.Name, pikepdf.new()
    page = pdf.add_blank_page(page_size=(figure.width, figure.height))
    fonts = {
        font: pikepdf.Dictionary(Type=name.Font, Subtype=name.Type1, BaseFont=name(font), Encoding=name.WinAnsiEncoding)
        for font in ("/Helvetica", "/Helvetica-Bold")
    }
    page.Resources, page.Contents = pikepdf.Dictionary(Font=fonts), pdf.make_stream("\n".join(parts).encode())
    pdf.docinfo.Creator = FIGURE_CREATOR
    pdf.save(file := io.BytesIO(), deterministic_id=True)
    return file.getvalue()


def as_png(figure: Figure) -> bytes:
    from PIL import Image, ImageDraw, ImageFont

    scale = _PNG_SCALE * _SUPERSAMPLING
    picture = Image.new("RGB", (round(figure.width * scale), round(figure.height * scale)), "white")
    pen = ImageDraw.Draw(picture)

    def pixel(point: complex) -> tuple[float, float]:
        return point.real * scale, (figure.height - point.imag) * scale

    for points, colour in figure.areas:
        pen.polygon(list(map(pixel, points)), colour)
    for points, width in figure.lines:
        pen.line(list(map(pixel, points)), INK, round(width * scale), "curve")
        for end in (points[0], points[-1]):
            pen.circle(pixel(end), width * scale / 2, INK)
    for label in figure.labels:
        font = ImageFont.load_default(label.size * scale)
        pen.text(pixel(label.at), label.text, INK, font, "mm", stroke_width=label.bold * scale // 4)
    picture.reduce(_SUPERSAMPLING).save(file := io.BytesIO(), "PNG", dpi=(72 * _PNG_SCALE,) * 2)
    return file.getvalue()


WRITERS = {".svg": as_svg, ".pdf": as_pdf, ".png": as_png}
