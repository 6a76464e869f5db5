"""Opening and saving a PDF without disturbing what is in it."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import pikepdf

from vectortrap.errors import InputError, TrapError, contained, unforeseen
from vectortrap.limits import Limits
from vectortrap.pdf import pjl

#: What qpdf raises when it finds damage.
DAMAGE = (pikepdf.PdfError, pikepdf.DataDecodingError)
UNENCRYPTED = "the input is encrypted and the output is not"


def is_pdf(data: bytes) -> bool:
    start = pjl.job_start(data)
    return b"%PDF-" in data[start : start + 1024] and not data.startswith(b"%!", start)


def open_pdf(data: bytes, name: str, password: str | None = None) -> pikepdf.Pdf:
    if not is_pdf(data):
        raise InputError(f"{name} is not a PDF file")
    body = io.BytesIO(pjl.unwrapped(data, name)[0])
    try:
        with warnings.catch_warnings(action="ignore"):  # it warns of a password that was not needed
            pdf = pikepdf.open(body, password=password or "", inherit_page_attributes=False)
        if not len(pdf.pages):
            raise InputError(f"{name} has no pages")
    except pikepdf.PasswordError:
        problem = "the password is wrong" if password else "it needs a password; give it with --password"
        raise InputError(f"{name} cannot be opened: {problem}") from None
    except (*DAMAGE, RuntimeError, ValueError, TypeError) as fault:  # none of our code runs above
        raise InputError(f"{name} is a damaged PDF file: {contained(fault).rpartition(': ')[2]}") from None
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
def named_faults(name: str) -> Iterator[None]:
    """Every fault leaves the block as a TrapError. The file is blamed only for damage that qpdf has found."""
    try:
        yield
    except (TrapError, MemoryError):
        raise
    except DAMAGE as fault:
        raise InputError(f"{name} is damaged: {contained(fault)}") from fault
    except Exception as fault:
        raise unforeseen(fault, name) from fault


def opening_warnings(pdf: pikepdf.Pdf) -> list[str]:
    found = []
    if faults := pdf.get_warnings():
        found.append(f"the file is damaged and was repaired ({faults[-1].rpartition(': ')[2]}); check every page")
    if pdf.is_encrypted:
        found.append(UNENCRYPTED)
    return found


def saved(pdf: pikepdf.Pdf, version: str) -> bytes:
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
    return buffer.getvalue()
