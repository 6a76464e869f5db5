"""The ICC profiles that come with Ghostscript."""

from functools import cache
from pathlib import Path

import pytest
from pikepdf import Array, Dictionary, Name

PRESS, OTHER_PRESS, WIDE_RGB, SRGB = "default_cmyk", "ps_cmyk", "a98", "srgb"


@cache
def profile_path(name):
    folders = map(Path, ("/usr/share/color", "/usr/share/ghostscript", "/opt/homebrew/share", "/usr/local/share"))
    found = next((path.absolute() for folder in folders for path in folder.glob(f"**/{name}.icc")), None)
    return found or pytest.skip("this Ghostscript keeps its profiles inside the program")


def profile_stream(pdf, name):
    data = profile_path(name).read_bytes()
    return pdf.make_stream(data, N={b"CMYK": 4, b"RGB ": 3, b"GRAY": 1}[data[16:20]])


def tagged(pdf, name):
    return Array([Name.ICCBased, profile_stream(pdf, name)])


def intents(pdf, name=PRESS, subtype=Name.GTS_PDFX):
    return [Dictionary(Type=Name.OutputIntent, S=subtype, DestOutputProfile=profile_stream(pdf, name))]
