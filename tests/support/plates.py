"""Plates as Ghostscript separates them."""

import io
import re
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pikepdf
from PIL import Image

SHORT = {"Cyan": "C", "Magenta": "M", "Yellow": "Y", "Black": "K"}
_NEEDS_MANAGING = re.compile(rb"RGB|ICCBased|Lab|CalGray|OutputIntent|Luminosity|\s(rg|RG)\s|JPX|DCT|/OPM 1")
_READABLE = {"compress_streams": False, "object_stream_mode": pikepdf.ObjectStreamMode.disable}


def quickest_flags(path):
    return ["-dUseFastColor"] * _is_plain(path)


def _is_plain(path):
    """Whether a PDF has the same plates without colour management, which is half of Ghostscript's time."""
    try:
        with pikepdf.open(path) as pdf:
            for ours in (obj for obj in pdf.objects if isinstance(obj, pikepdf.Stream) and "/VTRP_Record" in obj):
                ours.Resources = {}  # traps name their inks, so their OPM has no say
            pdf.save(text := io.BytesIO(), stream_decode_level=pikepdf.StreamDecodeLevel.generalized, **_READABLE)
    except pikepdf.PikepdfError:
        return False
    return not _NEEDS_MANAGING.search(text.getvalue())


class Plates(dict):
    """Each ink's tints from 0 to 1, indexed [y, x] with y up. Process inks go by C, M, Y and K."""

    def __init__(self, path, scale=10, page=1, flags=()):
        self.scale, flags = scale, [*flags, *quickest_flags(path)]
        with tempfile.TemporaryDirectory() as folder:
            run = subprocess.run(
                ["gs", "-q", "-dSAFER", "-sDEVICE=tiffsep", f"-r{72 * scale:g}", "-dEPSCrop", "-sCompression=none",
                 "-dMaxBitmap=0",  # without bands, a chosen page with transparency loses its spots
                 f"-dFirstPage={page}", f"-dLastPage={page}", *flags, "-o", f"{folder}/p.tif", "-f", str(path)],
                capture_output=True, check=True,
            )  # fmt: skip
            self.complaints = run.stdout + run.stderr
            for file in Path(folder).glob("p(*).tif"):
                name = unquote(file.name[2:-5], errors="backslashreplace")
                with Image.open(file) as image:
                    self[SHORT.get(name, name)] = 1 - np.asarray(image)[::-1].astype(np.float32) / 255

    def at(self, x, y=50):
        """The inks at a point, to the nearest 5%."""
        tints = {
            ink: round(float(plate[int(y * self.scale), int(x * self.scale)]) * 20) / 20 for ink, plate in self.items()
        }
        return {ink: tint for ink, tint in tints.items() if tint}

    def inks(self, x, y=50):
        """The inks at a point as one word, such as CY."""
        return "".join(sorted(self.at(x, y), key=lambda ink: ("CMYK".find(ink) % 5, ink)))

    def row(self, *xs, y=50):
        return [self.inks(x, y) for x in xs]

    def gaps(self, slip):
        """Pixels where a plate out by `slip` pixels bares paper that is nowhere near in register."""
        moves = [(0, slip), (0, -slip), (slip, 0), (-slip, 0)]
        inked = {ink: plate > 0.1 for ink, plate in self.items()}
        paper = ~np.any(list(inked.values()), axis=0)
        for axis in (0, 1):
            paper = np.any([np.roll(paper, step, axis) for step in range(-slip - 2, slip + 3)], axis=0)
        bared = np.zeros_like(paper)
        for ink, plate in inked.items():
            others = np.any([other for name, other in inked.items() if name != ink], axis=0)
            for move in moves:
                bared |= ~(others | np.roll(plate, move, (0, 1)))
        return int((bared & ~paper)[slip:-slip, slip:-slip].sum())


def viewed(path, scale=4, viewer="poppler"):
    """The page in RGB, with y up, as a viewer that ignores overprint shows it."""
    if viewer == "pdfium":
        import pypdfium2

        with pypdfium2.PdfDocument(path) as pdf:
            return np.asarray(pdf[0].render(scale).to_pil().convert("RGB"))[::-1].astype(int)
    with tempfile.TemporaryDirectory() as folder:
        command = {
            "poppler": ["pdftoppm", "-r", str(72 * scale), "-singlefile", path, f"{folder}/p"],
            "mupdf": ["mutool", "draw", "-O", "0", "-r", str(72 * scale), "-o", f"{folder}/p.ppm", path],
        }
        subprocess.run(command[viewer], check=True, capture_output=True)
        with Image.open(f"{folder}/p.ppm") as image:
            return np.asarray(image)[::-1].astype(int)
