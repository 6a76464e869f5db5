"""Real barcodes, drawn in each of the ways that programs draw them, and a simulated scanner."""

import io
from functools import cache

import numpy as np
import zxingcpp
from pikepdf import Dictionary, Name
from PIL import Image

from vectortrap.geometry.bitmap import runs_of

GTIN = "(01)04006381333931"
#: By the encoder's name for it: the symbology and the content that are to be reported, and the report's kind.
CODES = {
    "EAN13": ("EAN-13", "4006381333931", "linear"),
    "EAN8": ("EAN-8", "96385074", "linear"),
    "UPCA": ("UPC-A", "036000291452", "linear"),
    "UPCE": ("UPC-E", "01234565", "linear"),
    "Code128": ("Code 128", "TRAP-2026", "linear"),
    "Code39": ("Code 39", "LOT47", "linear"),
    "Code93": ("Code 93", "LOT 4711", "linear"),
    "Codabar": ("Codabar", "A40156B", "linear"),
    "ITF": ("ITF-14", "04006381333931", "linear"),
    "DataBarOmni": ("DataBar Omni", GTIN, "linear"),
    "DataBarLtd": ("DataBar Limited", GTIN, "linear"),
    "DataBarExp": ("DataBar Expanded", GTIN, "linear"),
    "DataBarStk": ("DataBar Stacked", GTIN, "stacked"),
    "PDF417": ("PDF417", "lot 4712", "stacked"),
    "MicroPDF417": ("MicroPDF417", "lot 4713", "stacked"),
    "QRCode": ("QR Code", "lot 4711", "QR"),
    "MicroQRCode": ("Micro QR Code", "4714", "QR"),
    "RMQRCode": ("rMQR Code", "lot 4715", "QR"),
    "DataMatrix": ("Data Matrix", "lot 4711", "Data Matrix"),
    "Aztec": ("Aztec", "lot 4716", "matrix"),
}
TEXTS = {kind: content for kind, (_, content, _) in CODES.items()}
#: In points, and for a linear code the height of its bars in modules.
MODULES, HEIGHT = {"EAN13": 0.94, "Code128": 0.9, "QRCode": 2, "DataMatrix": 2}, 30
#: How much of a scanner's red light each solid ink takes.
ABSORBS = {"C": 0.9, "K": 0.95, "M": 0.08, "Y": 0.02, "Bars": 0.85}
#: A picture has this many pixels to a module, and a margin of so many modules.
_PIXELS, _MARGIN = 5, 12


@cache
def modules_of(kind, text=None, height=HEIGHT):
    """The first row is at the top. The bars of a linear code are all as tall."""
    code = zxingcpp.create_barcode(text or TEXTS[kind], getattr(zxingcpp.BarcodeFormat, kind))
    dark = np.array(code.to_image(scale=1, add_quiet_zones=False)) < 128
    is_linear = kind not in CODES or CODES[kind][2] == "linear"
    return np.repeat(dark[:1], height, axis=0) if is_linear else dark


def boxes_of(dark):
    """Each run of modules as x, y, width and height. Those that are alike in neighbouring rows are one."""
    boxes = {}
    for y, x, end in zip(*runs_of(dark[::-1]), strict=True):
        bottom = boxes.pop((x, end, y), y)
        boxes[x, end, y + 1] = bottom
    return [(x, bottom, end - x, top - bottom) for (x, end, top), bottom in boxes.items()]


def placing(shape, module, angle, centre):
    """The corner on the page, and one module along the code, of so many rows and columns."""
    step = module * np.exp(1j * np.radians(angle))
    return complex(*centre) - step * complex(*shape[::-1]) / 2, step


def drawn(pdf, kind, way, angle, centre=(80, 80)):
    """Content in the current colour, and the resources that it needs."""
    return drawing_of(pdf, modules_of(kind), way, MODULES[kind], angle, centre)


def drawing_of(pdf, dark, way="rectangles", module=1, angle=0, centre=(80, 80)):
    corner, step = placing(dark.shape, module, angle, centre)
    matrix = (step.real, step.imag, -step.imag, step.real, corner.real, corner.imag)
    resources = {"XObject": {}, "Font": {}}
    if way in PICTURES:
        resources["XObject"]["Code"] = PICTURES[way](pdf, np.pad(dark, _MARGIN))
        rows, columns = np.add(dark.shape, 2 * _MARGIN)
        content = f"{columns} 0 0 {rows} {-_MARGIN} {-_MARGIN} cm /Code Do"
    elif way == "font":
        resources["Font"]["Bars"] = _font(pdf)
        content = " ".join(f"BT /Bars 1 Tf 1 0 0 {h} {x} {y} Tm ({w}) Tj ET" for x, y, w, h in boxes_of(dark))
    else:
        content = SHAPES[way](dark)
    return f"q {' '.join(f'{value:.5f}' for value in matrix)} cm {content} Q", resources


def _path(dark):
    return " ".join(f"{x} {y} {width} {height} re" for x, y, width, height in boxes_of(dark))


def _modules(dark):
    """A linear code has a bar for each of its modules."""
    height = len(dark) if (dark == dark[0]).all() else 1
    return " ".join(f"{x} {y} 1 {height} re f" for y, x in np.argwhere(dark[::-height]))


def _strokes(dark):
    return " ".join(f"{w} w {x + w / 2} {y} m {x + w / 2} {y + h} l S" for x, y, w, h in boxes_of(dark))


SHAPES = {
    "rectangles": lambda dark: _path(dark).replace("re", "re f"),
    "modules": _modules,
    "one path": lambda dark: f"{_path(dark)} f",
    "strokes": _strokes,
    "clip": lambda dark: f"{_path(dark)} W n -50 -50 300 300 re f",
}


def _image(pdf, data, shape, **entries):
    return pdf.make_stream(data, Subtype=Name.Image, Width=shape[1], Height=shape[0], **entries)


def _bits(pdf, dark, **entries):
    return _image(pdf, np.packbits(~dark, axis=1).tobytes(), dark.shape, BitsPerComponent=1, **entries)


def _jpeg(pdf, dark, mode, space):
    """Its edges are soft, and do not lie between pixels."""
    sharp = Image.fromarray(~dark).convert(mode).resize(np.multiply(dark.shape[::-1], 8), Image.Resampling.NEAREST)
    soft = sharp.resize(np.multiply(dark.shape[::-1], _PIXELS) + 3, Image.Resampling.BICUBIC)
    soft.save(data := io.BytesIO(), "JPEG", quality=85)
    return _image(pdf, data.getvalue(), soft.size[::-1], BitsPerComponent=8, ColorSpace=space, Filter=Name.DCTDecode)


def _cut_out(pdf, dark):
    """Black all over, with the code in its soft mask."""
    mask = _bits(pdf, ~dark, ColorSpace=Name.DeviceGray)
    return _image(pdf, b"\0", (1, 1), BitsPerComponent=8, ColorSpace=Name.DeviceGray, SMask=mask)


PICTURES = {
    "stencil": lambda pdf, dark: _bits(pdf, dark, ImageMask=True),
    "one-bit picture": lambda pdf, dark: _bits(pdf, dark, ColorSpace=Name.DeviceGray),
    "grey picture": lambda pdf, dark: _jpeg(pdf, dark, "L", Name.DeviceGray),
    "RGB picture": lambda pdf, dark: _jpeg(pdf, dark, "RGB", Name.DeviceRGB),
    "cut-out picture": _cut_out,
}


def _font(pdf):
    """Each digit is a bar that many modules wide."""
    glyphs = {f"w{width}": pdf.make_stream(b"%d 0 0 0 4 1 d1 0 0 %d 1 re f" % (width, width)) for width in range(1, 5)}
    return Dictionary(
        Type=Name.Font, Subtype=Name.Type3, FontBBox=[0, 0, 4, 1], FontMatrix=[1, 0, 0, 1, 0, 0], FirstChar=49,
        LastChar=52, Widths=[1, 2, 3, 4], CharProcs=Dictionary(**glyphs),
        Encoding=Dictionary(Differences=[49, *(Name(f"/{name}") for name in glyphs)]),
    )  # fmt: skip


def with_guards(dark):
    """An EAN-13 whose guard bars reach 5 modules lower."""
    below = np.zeros((5, dark.shape[1]), bool)
    guards = [0, 2, 46, 48, 92, 94]
    below[:, guards] = True
    return np.vstack((dark, below))


def beside(*parts):
    """Modules side by side, level at the bottom. A number is so many blank columns."""
    rows = max(len(part) for part in parts if not isinstance(part, int))
    blocks = (np.zeros((rows, part), bool) if isinstance(part, int) else part for part in parts)
    return np.hstack([np.pad(block, ((rows - len(block), 0), (0, 0))) for block in blocks])


def upright(plate, scale, shape, module, angle, centre, margin, samples):
    """A plate as it lies under a code and so many modules round it, with so many samples to a module. y is up."""
    corner, step = placing(shape, module, angle, centre)
    y, x = ((np.arange((count + 2 * margin) * samples) + 0.5) / samples - margin for count in shape)
    points = (corner + step * (x + 1j * y[:, None])) * scale
    return plate[points.imag.astype(int), points.real.astype(int)]


def widths_of_runs(ink, dark, margin, samples):
    """Measure each run of modules in an `upright` plate, in modules, along the middle of its row."""
    widths = []
    for x, y, width, height in boxes_of(dark):
        middle, aside = (y + margin + height / 2 + (height + 1) % 2 / 2) * samples, samples // 5
        start, end = (x + margin - 0.5) * samples, (x + width + margin + 0.5) * samples
        widths.append(ink[int(middle) - aside : int(middle) + aside, int(start) : int(end)].mean(axis=0).sum())
    return np.array(widths) / samples


def read(light):
    """The contents of the codes in a picture of reflectances, with y up."""
    return [code.text for code in zxingcpp.read_barcodes((light[::-1] * 255).astype(np.uint8))]


def scanned(plates, angle, slipped=None, slip=(0, 0)):
    """What a simulated red-light scanner reads when it is held along the code. `slip` is in pixels."""
    light = 1.0
    for ink, plate in plates.items():
        light = light * (1 - ABSORBS[ink] * (np.roll(plate, slip, (0, 1)) if ink == slipped else plate))
    seen = Image.fromarray((light[::-1] * 255).astype(np.uint8)).rotate(
        -angle, Image.Resampling.BILINEAR, fillcolor=230
    )
    return [code.text for code in zxingcpp.read_barcodes(np.asarray(seen.reduce(2)))]
