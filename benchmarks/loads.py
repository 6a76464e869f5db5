"""Generated pages. Each is the same on every run."""

from __future__ import annotations

import io
import math
import random
import string
from pathlib import Path

import numpy as np
import pikepdf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from pikepdf import Dictionary, Name
from PIL import Image

LABEL = Path(__file__).parents[1] / "fixtures" / "label.pdf"
A4 = (595.28, 841.89)
COLOURS = ("1 0 0 0", "0 1 0 0", "0 0 1 0", "0 0 0 1", "0 1 1 0", "1 0 1 0", "1 1 0 0", "0 .5 1 0")
_LAYERS_DEEP = 2
Size = tuple[float, float]


def _saved(pdf: pikepdf.Pdf, path: Path, contents: list[str], resources: Dictionary, size: Size = A4) -> Path:
    shared = pdf.make_indirect(resources)
    for content in contents:
        page = pdf.add_blank_page(page_size=size)
        page.Contents, page.Resources = pdf.make_stream(content.encode()), shared
    pdf.save(path, deterministic_id=True)
    return path


def _disc(x: float, y: float, r: float) -> str:
    k = 0.5523 * r
    arcs = [(r, k, k, r, 0, r), (-k, r, -r, k, -r, 0), (-r, -k, -k, -r, 0, -r), (k, -r, r, -k, r, 0)]
    curves = (" ".join(f"{(x, y)[n % 2] + v:.3f}" for n, v in enumerate(arc)) + " c" for arc in arcs)
    return f"{x + r:.3f} {y:.3f} m {' '.join(curves)}"


def extrusion(folder: Path, steps: int, kind: str = "flat") -> Path:
    """A long shadow: a ragged outline, drawn again and again along 30 pt. `kind` is flat, blend, colours or alpha."""
    turns = np.linspace(0, math.tau, 3 * 120 + 1)
    outline = (62 + 8 * np.sin(17 * turns) + 4 * np.sin(53 * turns)) * np.exp(1j * turns)
    lines = ["0 0 1 0 k 0 0 200 200 re f", "/Faint gs" if kind == "alpha" else ""]
    for step, share in enumerate(np.linspace(0, 1, steps)):
        start, *points = (f"{at.real:.3f} {at.imag:.3f}" for at in outline + 89 + 111j + (21 - 21j) * share)
        curves = (f"{' '.join(points[at : at + 3])} c" for at in range(0, len(points), 3))
        blended = f"{1 - 0.8 * share:.4f} {0.2 + 0.8 * share:.4f} 0 0"
        colour = {"blend": blended, "colours": COLOURS[step % len(COLOURS)]}.get(kind, "1 .5 0 0")
        lines.append(f"{colour} k {start} m {' '.join(curves)} f")
    resources = Dictionary(ExtGState=Dictionary(Faint=Dictionary(ca=0.02)) if kind == "alpha" else Dictionary())
    path = folder / f"extrusion-{steps}-{kind}.pdf"
    return _saved(pikepdf.new(), path, ["\n".join(lines)], resources, (200, 200))


def _pack(chance: random.Random, side: float, shapes: int, gradients: int, paint: str = "b") -> tuple[str, Dictionary]:
    lines, shadings = [f"0 .1 .9 0 k 0 0 {side} {side} re f .15 w 1 j"], Dictionary()
    for number in range(shapes):
        x, y = chance.uniform(0, side), chance.uniform(0, side)
        outline = _disc(x, y, chance.uniform(0.3, 0.9) * side / math.sqrt(shapes))
        lines.append(f"{chance.choice(COLOURS)} k 0 0 0 1 K {outline} {paint}")
        if number % (shapes // gradients) == 0 and len(shadings) < gradients:
            start, end = ([float(tint) for tint in each.split()] for each in chance.sample(COLOURS, 2))
            ramp, r = Dictionary(FunctionType=2, Domain=[0, 1], N=1, C0=start, C1=end), chance.uniform(2, 5)
            shadings[f"/S{number}"] = Dictionary(
                ShadingType=2, ColorSpace=Name.DeviceCMYK, Coords=[x - r, y, x + r, y], Function=ramp
            )
            lines.append(f"q {_disc(x, y, r)} W n /S{number} sh Q")
    return "\n".join(lines), Dictionary(Shading=shadings)


def pack(folder: Path, keylines: bool = True) -> Path:
    """20,000 small outlined shapes and 600 clipped gradients, in six square inches."""
    side = round(72 * math.sqrt(6), 2)
    content, resources = _pack(random.Random(4), side, 20_000, 600, "b" if keylines else "f")
    return _saved(pikepdf.new(), folder / "pack.pdf", [content], resources, (side, side))


def sheet(folder: Path, copies: int) -> Path:
    """One form, stepped and repeated in rows that abut. Every other row is turned round."""
    pdf, side, across = pikepdf.new(), 150, math.isqrt(copies)
    content, resources = _pack(random.Random(5), side, 600, 20)
    form = pdf.make_stream(content.encode(), Subtype=Name.Form, BBox=[0, 0, side, side], Resources=resources)
    places = ((10 + side * (n % across), 10 + (side + 6) * (n // across), n // across % 2) for n in range(copies))
    matrices = (f"-1 0 0 -1 {x + side} {y + side}" if turned else f"1 0 0 1 {x} {y}" for x, y, turned in places)
    page, size = " ".join(f"q {matrix} cm /Pack Do Q" for matrix in matrices), 20 + (side + 6) * across
    return _saved(pdf, folder / f"sheet-{copies}.pdf", [page], Dictionary(XObject=Dictionary(Pack=form)), (size, size))


def stepped(folder: Path, job: Path, copies: int) -> Path:
    """The first page of a real job, stepped and repeated with gutters."""
    with pikepdf.open(job) as pdf:
        form, across = pdf.make_indirect(pdf.pages[0].as_form_xobject()), math.isqrt(copies)
        left, bottom, right, top = map(float, form.BBox)
        wide, high = right - left + 9, top - bottom + 9
        places = ((wide * (n % across) - left, high * (n // across) - bottom) for n in range(copies))
        page = " ".join(f"q 1 0 0 1 {x:.3f} {y:.3f} cm /Job Do Q" for x, y in places)
        del pdf.pages[:]
        resources, size = Dictionary(XObject=Dictionary(Job=form)), (wide * across, high * across)
        return _saved(pdf, folder / f"stepped-{copies}.pdf", [page], resources, size)


def one_ink(folder: Path) -> Path:
    """A page that needs no trap."""
    return _saved(pikepdf.new(), folder / "one-ink.pdf", ["0 0 0 1 k 50 50 200 100 re f"], Dictionary())


def discs(folder: Path, count: int) -> Path:
    chance, lines = random.Random(1), []
    r = math.sqrt(_LAYERS_DEEP * A4[0] * A4[1] / count / math.pi)
    for _ in range(count):
        outline = _disc(chance.uniform(0, A4[0]), chance.uniform(0, A4[1]), r)
        lines.append(f"{chance.choice(COLOURS)} k {outline} f")
    return _saved(pikepdf.new(), folder / f"discs-{count}.pdf", ["\n".join(lines)], Dictionary())


def _font() -> bytes:
    """26 letter-like glyphs: a curved bowl with a counter, and a stem."""
    outlines = {".notdef": TTGlyphPen(None).glyph()}
    for index, letter in enumerate(string.ascii_lowercase):
        pen = TTGlyphPen(None)
        for radius, way in ((200, -1), (120, 1)):
            turns = [way * math.tau * step / 8 for step in range(8)]
            pen.qCurveTo(
                *((round(280 + radius * math.cos(t)), round(250 + 1.25 * radius * math.sin(t))) for t in turns), None
            )
            pen.closePath()
        left, top = 60 + 14 * index, 520 + 8 * index
        pen.moveTo((left, 0))
        for point in ((left, top), (left + 80, top), (left + 80, 0)):
            pen.lineTo(point)
        pen.closePath()
        outlines[letter] = pen.glyph()
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder(list(outlines))
    builder.setupCharacterMap({ord(letter): letter for letter in string.ascii_lowercase})
    builder.setupGlyf(outlines)
    builder.setupHorizontalMetrics({name: (560, getattr(glyph, "xMin", 0)) for name, glyph in outlines.items()})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Load", "styleName": "Regular"})
    builder.setupPost()
    builder.save(file := io.BytesIO())
    return file.getvalue()


def glyphs(folder: Path, pages: int = 1) -> Path:
    """Pages of 10,000 cyan glyphs knocked out of yellow, each with other text."""
    pdf, chance = pikepdf.new(), random.Random(2)
    descriptor = Dictionary(Type=Name.FontDescriptor, FontName=Name.Load, Flags=32, FontFile2=pdf.make_stream(_font()))
    font = Dictionary(Type=Name.Font, Subtype=Name.TrueType, BaseFont=Name.Load, Encoding=Name.WinAnsiEncoding)
    font.FirstChar, font.LastChar, font.Widths, font.FontDescriptor = 97, 122, [560] * 26, descriptor

    def page() -> str:
        lines = (f"({''.join(chance.choices(string.ascii_lowercase, k=125))}) '" for _ in range(80))
        return f"0 0 1 0 k 0 0 {A4[0]} {A4[1]} re f 1 0 0 0 k BT /F 8 Tf 10 TL 18 825 Td {' '.join(lines)} ET"

    resources = Dictionary(Font=Dictionary(F=pdf.make_indirect(font)))
    return _saved(pdf, folder / f"glyphs-{pages}.pdf", [page() for _ in range(pages)], resources)


def picture(folder: Path) -> Path:
    """A simulated photograph at 300 dpi: noise at every scale, with some hard edges and grain."""
    pdf, chance, size = pikepdf.new(), np.random.default_rng(3), (2480, 3508)

    def noise(cells: int) -> np.ndarray:
        coarse = chance.standard_normal((cells * 3 // 2, cells)).astype(np.float32)
        return np.asarray(Image.fromarray(coarse).resize(size, Image.Resampling.BICUBIC))

    shapes, detail = np.sign(noise(20)), sum(noise(cells) * 60 / cells**0.4 for cells in (50, 200, 800, 2400))
    planes = [
        level + 35 * noise(6) + weight * shapes + detail
        for level, weight in ((110, 30), (110, -25), (120, 10), (30, 20))
    ]
    samples = np.clip(np.dstack(planes), 0, 255).astype(np.uint8).tobytes()
    image = pdf.make_stream(
        samples, Subtype=Name.Image, Width=size[0], Height=size[1], BitsPerComponent=8, ColorSpace=Name.DeviceCMYK
    )
    return _saved(
        pdf,
        folder / "picture.pdf",
        [f"{A4[0]} 0 0 {A4[1]} 0 0 cm /Photo Do"],
        Dictionary(XObject=Dictionary(Photo=image)),
    )


def watermark(folder: Path, has_text: bool = True) -> Path:
    """A plan of 20,000 short lines, under one line of see-through text whose font is not embedded."""
    chance, lines = random.Random(6), ["1 J .5 w"]
    for _ in range(20_000):
        start = complex(chance.uniform(40, 555), chance.uniform(40, 800))
        end = start + chance.uniform(1, 8) * np.exp(1j * chance.uniform(0, math.tau))
        colour = chance.choice(("0 0 0 1", ".8 0 .7 0", "0 .4 .9 .1"))
        lines.append(f"{colour} K {start.real:.1f} {start.imag:.1f} m {end.real:.1f} {end.imag:.1f} l S")
    if has_text:
        lines.append("/Faint gs 0 0 0 1 k BT /F 130 Tf .7 .7 -.7 .7 130 120 Tm (DRAFT) Tj ET")
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica)
    resources = Dictionary(Font=Dictionary(F=font), ExtGState=Dictionary(Faint=Dictionary(ca=0.3)))
    return _saved(pikepdf.new(), folder / f"watermark-{has_text}.pdf", ["\n".join(lines)], resources)


def meshes(folder: Path) -> Path:
    """An illustration of 12 overlapping meshes, each of 900 cells, with see-through discs over them."""
    pdf, chance, shadings = pikepdf.new(), np.random.default_rng(7), Dictionary()
    lines = ["0 .1 .9 0 k 0 0 300 300 re f"]
    for number in range(12):
        places = np.stack(np.mgrid[0:31, 0:31], axis=-1) * 3 + chance.uniform(-2, 2, (31, 31, 2))
        places += chance.uniform(5, 200, 2)
        tints = chance.uniform(0, 1, 4) * chance.uniform(0.3, 1, (31, 31, 4))
        vertices = np.concatenate((places / 300, tints), axis=2)
        stream = pdf.make_stream((vertices * 65535).astype(">u2").tobytes(), ShadingType=5, VerticesPerRow=31)
        stream.ColorSpace, stream.BitsPerCoordinate, stream.BitsPerComponent = Name.DeviceCMYK, 16, 16
        stream.Decode = [0, 300, 0, 300, *[0, 1] * 4]
        shadings[f"/M{number}"] = stream
        lines.append(f"/M{number} sh")
    lines += (f"/Faint gs {COLOURS[n % 8]} k {_disc(*chance.uniform(20, 280, 2), 12)} f" for n in range(60))
    resources = Dictionary(Shading=shadings, ExtGState=Dictionary(Faint=Dictionary(ca=0.3)))
    return _saved(pdf, folder / "meshes.pdf", ["\n".join(lines)], resources, (300, 300))


def roughened_type(folder: Path) -> Path:
    """400 ragged outlines, each stroked with a round pen that is far wider than its steps are long."""
    chance, lines = np.random.default_rng(8), ["1 0 0 0 k 0 0 200 200 re f 0 1 0 0 K 0 0 1 0 k 1 j 1.3 w"]
    for x, y in np.mgrid[5:200:10, 5:200:10].reshape(2, -1).T:
        outline = x + 1j * y + chance.normal(3, 0.1, 120) * np.exp(1j * np.linspace(0, math.tau, 120))
        lines.append(
            " ".join(f"{at.real:.3f} {at.imag:.3f} {'l' if n else 'm'}" for n, at in enumerate(outline)) + " b"
        )
    return _saved(pikepdf.new(), folder / "roughened.pdf", ["\n".join(lines)], Dictionary(), (200, 200))
