"""Opening and saving a PDF without disturbing what is in it."""

from __future__ import annotations

import io
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import pikepdf

from vectortrap.errors import InputError, TrapError, contained, unforeseen
from vectortrap.limits import Limits
from vectortrap.pdf import pjl

#: What qpdf raises when it finds damage.
DAMAGE = (pikepdf.PdfError, pikepdf.DataDecodingError)
#: By revision of the standard security handler: the first PDF version that has it.
_FIRST_VERSION_WITH = {2: "1.1", 3: "1.4"}


def is_pdf(data: bytes) -> bool:
    start = pjl.job_start(data)
    return b"%PDF-" in data[start : start + 1024] and not data.startswith(b"%!", start)


def open_pdf(data: bytes, name: str, password: str | None = None) -> pikepdf.Pdf:
    if not is_pdf(data):
        raise InputError(f"{name} is not a PDF file")
    body = pjl.unwrapped(data, name)[0]
    try:
        pdf = _unlocked(body, password or "")
        if not len(pdf.pages):
            raise InputError(f"{name} has no pages")
    except pikepdf.PasswordError:
        problem = "the password is wrong" if password else "it needs a password; give it with --password"
        raise InputError(f"{name} cannot be opened: {problem}") from None
    except (*DAMAGE, RuntimeError, ValueError, TypeError) as fault:  # none of our code runs above
        raise InputError(f"{name} is a damaged PDF file: {contained(fault).rpartition(': ')[2]}") from None
    return pdf


def _unlocked(body: bytes, password: str) -> pikepdf.Pdf:
    """AES-256 takes its password in UTF-8, and all older encryption in PDFDocEncoding."""
    with warnings.catch_warnings(action="ignore"):  # it warns of a password that was not needed
        for encoding in ("utf-8", "pdfdoc"):
            with suppress(pikepdf.PasswordError, UnicodeError):
                return pikepdf.open(io.BytesIO(body), password=password.encode(encoding), inherit_page_attributes=False)
    raise pikepdf.PasswordError


@contextmanager
def stream_limits(limits: Limits) -> Iterator[None]:
    """qpdf's own guard, for the streams that it decodes by itself and for unusual chains of filters."""
    if not hasattr(pikepdf.settings, "set_qpdf_limits"):  # the last pikepdf for older Macs lacks it
        yield
        return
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
    if faults := pdf.get_warnings():
        return [f"the file is damaged and was repaired ({faults[-1].rpartition(': ')[2]}); check every page"]
    return []


def saved(pdf: pikepdf.Pdf, version: str, **how: Any) -> bytes:
    """An encrypted document keeps its passwords and its permissions. `how` goes to pikepdf."""
    if not pdf.is_encrypted:
        return decrypted(pdf, version, **how)
    pdf.trailer.Encrypt.Length = pdf.encryption.bits  # a file may leave it out, but qpdf needs it to write one
    _deflate_bare_streams(pdf)
    # Forced into too old a version, qpdf would drop the encryption without a word.
    oldest = _FIRST_VERSION_WITH.get(pdf.encryption.R, pdf.pdf_version)
    return _written(pdf, max(version, oldest), encryption=True, **how)


def _deflate_bare_streams(pdf: pikepdf.Pdf) -> None:
    """Ghostscript 10.00 does not decrypt a function that has no filter, and then paints in the wrong inks."""
    for stream in pdf.objects:
        if isinstance(stream, pikepdf.Stream) and not stream.get("/Filter") and stream.get("/Type") != "/Metadata":
            stream.write(zlib.compress(stream.read_raw_bytes()), filter=pikepdf.Name.FlateDecode)


def decrypted(pdf: pikepdf.Pdf, version: str, **how: Any) -> bytes:
    """Save without encryption. The same document then always gives the same bytes."""
    return _written(pdf, version, deterministic_id=True, stream_decode_level=pikepdf.StreamDecodeLevel.none, **how)


def _written(pdf: pikepdf.Pdf, version: str, **how: Any) -> bytes:
    """Every stream is copied as it is."""
    buffer = io.BytesIO()  # qpdf cannot pass a failed write on; it aborts the process
    how["min_version" if version >= pdf.pdf_version else "force_version"] = version
    with warnings.catch_warnings(action="ignore"):  # it has advice for programmers on the job's own form fields
        pdf.save(buffer, compress_streams=False, fix_metadata_version=False, **how)
    return buffer.getvalue()
