"""Opening and saving a PDF without disturbing what is in it."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

import pikepdf

from vectortrap.errors import InputError, cause
from vectortrap.ink.rgb import Press, is_cmyk_profile
from vectortrap.limits import Limits
from vectortrap.objects import entry, listed, stream_bytes

#: What pikepdf raises when a file makes no sense.
PDF_FAULTS = (
    pikepdf.PdfError,
    pikepdf.DataDecodingError,
    RuntimeError,
    ValueError,
    TypeError,
    KeyError,
    AttributeError,
)


def is_pdf(data: bytes) -> bool:
    return b"%PDF-" in data[:1024] and not data.startswith(b"%!")


def open_pdf(data: bytes, name: str, password: str | None = None) -> pikepdf.Pdf:
    if not is_pdf(data):
        raise InputError(f"{name} is not a PDF file")
    try:
        with warnings.catch_warnings(action="ignore"):  # it warns of a password that was not needed
            pdf = pikepdf.open(io.BytesIO(data), password=password or "", inherit_page_attributes=False)
        if not len(pdf.pages):
            raise InputError(f"{name} has no pages")
    except pikepdf.PasswordError:
        problem = "the password is wrong" if password else "it needs a password; give it with --password"
        raise InputError(f"{name} cannot be opened: {problem}") from None
    except PDF_FAULTS as fault:
        raise InputError(f"{name} is a damaged PDF file: {cause(fault).rpartition(': ')[2]}") from None
    return pdf


@contextmanager
def stream_limits(limits: Limits) -> Iterator[None]:
    """qpdf's own guard, for the streams that it decodes by itself and for unusual chains of filters."""
    size = min(limits.max_stream_mb * 1_000_000 + 1, 2**32 - 1)
    before = pikepdf.settings.set_qpdf_limits(
        **{f"{codec}_max_memory": size for codec in ("flate", "png", "run_length", "tiff")}
    )
    try:
        yield
    finally:
        pikepdf.settings.set_qpdf_limits(**before)


@contextmanager
def readable(name: str) -> Iterator[None]:
    try:
        yield
    except PDF_FAULTS as fault:
        raise InputError(f"{name} is damaged: {cause(fault)}") from fault


def opening_warnings(pdf: pikepdf.Pdf) -> list[str]:
    found = []
    if faults := pdf.get_warnings():
        found.append(f"the file is damaged and was repaired ({faults[-1].rpartition(': ')[2]}); check every page")
    if pdf.is_encrypted:
        found.append("the input is encrypted and the output is not")
    return found


def press_for(pdf: pikepdf.Pdf, page: Any, given: Press, limits: Limits) -> Press:
    """What the caller gave, or else the CMYK profile of the press that the page, or the whole file, was made for."""
    return given if given.is_known else Press(intended_profile(pdf, page, limits))


def intended_profile(pdf: pikepdf.Pdf, page: Any, limits: Limits) -> bytes | None:
    """The CMYK profile of the output intent, if there is one."""
    for intent in listed(page.get("/OutputIntents")) or listed(pdf.Root.get("/OutputIntents")):
        stream = entry(intent, "/DestOutputProfile")
        with suppress(pikepdf.PdfError, pikepdf.DataDecodingError):
            if isinstance(stream, pikepdf.Stream) and is_cmyk_profile(profile := stream_bytes(stream, limits)):
                return profile
    return None


def save_pdf(pdf: pikepdf.Pdf, file: BinaryIO, version: str) -> None:
    """Every stream is copied as it is, and the same document always gives the same bytes."""
    buffer = io.BytesIO()  # qpdf cannot pass a failed write on; it aborts the process
    pdf.save(
        buffer,
        compress_streams=False,
        stream_decode_level=pikepdf.StreamDecodeLevel.none,
        fix_metadata_version=False,
        deterministic_id=True,
        **{"min_version" if version >= pdf.pdf_version else "force_version": version},
    )
    file.write(buffer.getbuffer())
