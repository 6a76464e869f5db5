"""Two outside RIPs. Each gives the plates of every page by number, as bytes with 255 for solid ink."""

import struct
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
import pikepdf
import tifffile

from support.plates import quickest_flags
from vectortrap.pdf.objects import has_transparency

DPI = 600
PROCESS = ("Cyan", "Magenta", "Yellow", "Black")
_PSD_HEADER, _CHANNEL_NAMES = 26, 1006


def ghostscript(path, dpi=DPI, program="gs"):
    pages = defaultdict(dict)
    with tempfile.TemporaryDirectory() as folder:
        options = ["-q", "-dSAFER", "-sDEVICE=tiffsep", f"-r{dpi}", "-sCompression=none", *quickest_flags(path)]
        subprocess.run([program, *options, "-o", f"{folder}/%d.tif", str(path)], capture_output=True, check=True)
        for file in Path(folder).glob("*(*).tif"):
            number, _, ink = file.stem[:-1].partition("(")
            pages[int(number)][ink] = ~tifffile.imread(file)
    return pages


def mupdf(path, dpi=DPI, program="mutool"):
    """With no colour management and no antialiasing. Only its Photoshop files keep spot inks."""
    with tempfile.TemporaryDirectory() as folder:
        options = ["-q", "-N", "-A", "0", "-c", "cmyk", "-O", "2", "-r", str(dpi)]
        _steadied_for_mupdf(path, job := f"{folder}/job.pdf")
        subprocess.run([program, "draw", *options, "-o", f"{folder}/%d.psd", job], capture_output=True, check=True)
        return {int(file.stem): _photoshop_channels(file.read_bytes()) for file in Path(folder).glob("*.psd")}


def _steadied_for_mupdf(source, target):
    """Keep MuPDF from drawing the artwork of a trapped page in another way than that of the untrapped one.

    It composites a page differently as soon as that names a blend mode, as traps on a page with transparency do.
    Release 1.21 also prints a job's first other layer configuration in place of its default one.
    """
    with pikepdf.open(source) as pdf:
        if "/Configs" in pdf.Root.get("/OCProperties", ()):
            del pdf.Root.OCProperties.Configs
        for page in (page for page in pdf.pages if has_transparency(page.obj)):
            page.add_resource(pikepdf.Dictionary(BM=pikepdf.Name.Darken), pikepdf.Name.ExtGState, prefix="Unused")
        pdf.save(target)


def _photoshop_channels(data):
    count, height, width = struct.unpack_from(">HII", data, 12)
    planes = ~np.frombuffer(data, np.uint8, offset=len(data) - count * height * width).reshape(count, height, width)
    return dict(zip([*PROCESS, *_spot_names(data)], planes, strict=True))


def _spot_names(data):
    """Walk the image resources, which follow the header and the empty colour mode data."""
    at = _PSD_HEADER + 8
    end = at + struct.unpack_from(">I", data, at - 4)[0]
    while at < end:
        kind, label = struct.unpack_from(">HB", data, at + 4)
        at += 6 + label + 2 - label % 2
        size, at = struct.unpack_from(">I", data, at)[0], at + 4
        names = data[at : at + size] if kind == _CHANNEL_NAMES else b""
        while names.strip(b"\0"):
            yield names[1 : names[0] + 1].decode()
            names = names[names[0] + 1 :]
        at += size + size % 2


JUDGES = {"Ghostscript": ghostscript, "MuPDF": mupdf}
