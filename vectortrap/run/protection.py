"""What becomes of a PDF's encryption and signatures when it is written anew."""

from __future__ import annotations

from pathlib import Path

import pikepdf

from vectortrap.errors import InputError
from vectortrap.pdf.document import decrypted, named_faults, open_pdf, saved
from vectortrap.run.files import read_input
from vectortrap.write.signatures import remove_signatures

_UNENCRYPTED = "the input's encryption and permissions are removed, so the output is not protected"


def rewritten(pdf: pikepdf.Pdf, version: str, remove_encryption: bool) -> tuple[bytes, list[str]]:
    """Give the file, and a warning for each protection that it has lost."""
    losses = remove_signatures(pdf)
    if remove_encryption and pdf.is_encrypted:
        return decrypted(pdf, version), [*losses, _UNENCRYPTED]
    return saved(pdf, version), losses


def are_encrypted_alike(first: Path, second: Path, password: str | None) -> bool:
    """Tell whether they are one document under one encryption, which never gives the same bytes twice."""
    try:
        own = _under_encryption(first, password)
        return own is not None and own == _under_encryption(second, password)
    except InputError:
        return False


def _under_encryption(path: Path, password: str | None) -> tuple[bytes, bytes] | None:
    with named_faults(path.name), open_pdf(read_input(path), path.name, password) as pdf:
        if not pdf.is_encrypted:
            return None
        return pdf.trailer.Encrypt.unparse(resolved=True), decrypted(pdf, pdf.pdf_version)
