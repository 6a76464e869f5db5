"""A film as a file: its name, and its bytes as TIFF or PDF."""

from __future__ import annotations

import re
import zlib
from collections.abc import Set
from itertools import count
from pathlib import Path

import numpy as np
import pikepdf
import tifffile
from pikepdf import Dictionary, Name

from vectortrap.run.files import fitting
from vectortrap.run.kinds import FIGURE_CREATOR

_NOT_IN_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\ud800-\udfff]|^[. -]|[. ]$')
_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\..*)?", re.IGNORECASE)
#: In points: the longest side that a page may have without a UserUnit.
_LONGEST_PAGE = 14_400


def file_name(ink: str, page: int | None, suffix: str, taken: Set[str]) -> str:
    """Name a file by its ink, in a way that every system allows. `taken` has the earlier names, in lower case."""
    stem = _NOT_IN_NAMES.sub("_", ink) or "_"
    if _WINDOWS_DEVICES.fullmatch(stem):
        stem = f"_{stem}"
    ending = suffix if page is None else f"-p{page}{suffix}"
    names = (fitting(stem, ending if number == 1 else f" ({number}){ending}") for number in count(1))
    return next(name for name in names if name.casefold() not in taken)


def write_tiff(path: Path, film: np.ndarray, ink: str, dpi: int, is_screened: bool) -> None:
    """`film` has 255 for black, and is spoilt."""
    light = np.invert(film, out=film)
    if is_screened:
        light = np.minimum(light, 1, out=light).view(bool)
    page_name = (285, "s", 0, ink.encode(errors="replace"), True)
    tifffile.imwrite(
        path,
        light,
        photometric="minisblack",
        compression="packbits" if is_screened else "lzw",
        resolution=(dpi, dpi),
        resolutionunit="inch",
        software="vectortrap",
        metadata=None,
        extratags=[page_name],
    )


def write_pdf(path: Path, film: np.ndarray, ink: str, dpi: int, is_screened: bool) -> None:
    """`film` has 255 for black, and is spoilt. The page is the film's true size."""
    light = np.invert(film, out=film)
    samples = np.packbits(light, axis=1) if is_screened else np.ascontiguousarray(light)
    unit = max(1, -(-max(film.shape) * 72 // (dpi * _LONGEST_PAGE)))
    height, width = (round(size * 72 / dpi / unit, 4) for size in film.shape)
    with pikepdf.new() as pdf:
        picture = pdf.make_stream(
            zlib.compress(samples.data, 3),
            Filter=Name.FlateDecode,
            Subtype=Name.Image,
            Width=film.shape[1],
            Height=film.shape[0],
            ColorSpace=Name.DeviceGray,
            BitsPerComponent=1 if is_screened else 8,
        )
        page = Dictionary(Type=Name.Page, MediaBox=[0, 0, width, height], UserUnit=unit)
        page.Resources = Dictionary(XObject=Dictionary(Film=picture))
        page.Contents = pdf.make_stream(f"{width:.4f} 0 0 {height:.4f} 0 0 cm /Film Do".encode())
        pdf.pages.append(pikepdf.Page(pdf.make_indirect(page)))
        pdf.docinfo.Creator, pdf.docinfo.Title = FIGURE_CREATOR, ink.encode(errors="replace").decode()
        pdf.save(path, min_version="1.6", deterministic_id=True, object_stream_mode=pikepdf.ObjectStreamMode.disable)
