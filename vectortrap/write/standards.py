"""The PDF/X and PDF/A standards that a file claims, and what those allow us to add to it."""

from __future__ import annotations

import re
from dataclasses import dataclass

import pikepdf

from vectortrap.pdf.objects import entry, listed
from vectortrap.write.xmp import raw_metadata, read_xmp

_PDFA = "http://www.aiim.org/pdfa/ns/id/"
_PDFX = ("http://www.npes.org/pdfx/ns/id/", "http://ns.adobe.com/pdfx/1.3/")
#: The most colorants in a DeviceN space up to PDF 1.4, and since.
_OLD_COLORANTS, _COLORANTS = 8, 32


@dataclass(frozen=True)
class Standards:
    """`pdfx` is as in PDF/X-4, and `pdfa` is the part: 2 for PDF/A-2."""

    pdfx: str | None = None
    pdfa: int | None = None
    allows_layers: bool = True
    #: False for PDF/A that is not made for a CMYK press.
    allows_device_cmyk: bool = True
    most_colorants: int = _COLORANTS

    @property
    def allows_automatic_states(self) -> bool:
        """Whether a layer may be switched by its use, with an AS entry. PDF/A-2 (6.9) and PDF/X-4 forbid that."""
        return self.pdfx is None and self.pdfa is None


def standards_of(pdf: pikepdf.Pdf) -> Standards:
    pdfx, pdfa = _claims(pdf)
    if pdfx is None and pdfa is None:
        return Standards()
    # A file that claims a standard keeps its version, and layers came with PDF 1.5.
    is_old = pdf.pdf_version < "1.5" or pdfa == 1 or bool(re.match("PDF/X-[123]", pdfx or ""))
    presses = (entry(intent, "/DestOutputProfile", "/N") for intent in listed(pdf.Root.get("/OutputIntents")))
    return Standards(pdfx, pdfa, not is_old, pdfa is None or 4 in presses, _OLD_COLORANTS if is_old else _COLORANTS)


def _claims(pdf: pikepdf.Pdf) -> tuple[str | None, int | None]:
    in_info = entry(pdf.trailer, "/Info", "/GTS_PDFXVersion")
    if xmp := read_xmp(pdf):
        pdfx, part = (
            next(filter(None, (xmp.get(each, "GTS_PDFXVersion") for each in _PDFX)), None),
            xmp.get(_PDFA, "part"),
        )
    else:
        text = raw_metadata(pdf).decode("latin-1")
        found = (re.search(pattern, text) for pattern in (r"GTS_PDFXVersion\W+(PDF/X-\w+)", r"pdfaid:part\W+(\d)"))
        pdfx, part = (match and match[1] for match in found)
    return pdfx if in_info is None else str(in_info), int(part) if part and part.isdecimal() else None


def withdraw_pdfa_claim(pdf: pikepdf.Pdf) -> None:
    if xmp := read_xmp(pdf):
        for name in ("part", "conformance", "amd", "corr", "rev"):
            xmp.remove(_PDFA, name)
        xmp.save()
