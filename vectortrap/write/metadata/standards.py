"""What the standards that a file claims allow us to add to it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import pikepdf

from vectortrap.pdf.objects import entry, listed
from vectortrap.plain_data import plain_value
from vectortrap.write.metadata.claims import Standard, claims_of

#: The most colorants in a DeviceN space up to PDF 1.4, and since.
_OLD_COLORANTS, _COLORANTS = 8, 32
#: The standards that tie device colours to an output intent, each with the subtype of its own.
_INTENT_SUBTYPES = {Standard.A: "/GTS_PDFA1", Standard.X: "/GTS_PDFX"}


@plain_value
class Standards:
    """`pdfx` is as in PDF/X-4, and `pdfa` is the part: 2 for PDF/A-2."""

    pdfx: str | None = None
    pdfa: int | None = None
    pdfua: bool = False
    allows_layers: bool = True
    #: False for PDF/A or PDF/X with any page that is not made for a CMYK press.
    allows_device_cmyk: bool = True
    most_colorants: int = _COLORANTS

    @property
    def allows_automatic_states(self) -> bool:
        """Whether a layer may be switched by its use, with an AS entry. PDF/A-2 (6.9), X-4 and UA forbid that."""
        return self.pdfx is None and self.pdfa is None and not self.pdfua

    @property
    def allows_transparency(self) -> bool:
        """The standards that came before layers also came before transparency."""
        return self.allows_layers

    @property
    def is_pdfx_6(self) -> bool:
        return (self.pdfx or "").startswith("PDF/X-6")

    @property
    def against_trapnet(self) -> str | None:
        """The standard that allows no TrapNet, if there is one.

        PDF/A allows no annotation with a choice of appearances, and PDF 2.0, on which X-6 is built, has given it up.
        """
        if self.pdfa:
            return Standard.A.value
        if self.pdfua:
            return Standard.UA.value
        return self.pdfx if self.is_pdfx_6 else None


def standards_of(pdf: pikepdf.Pdf) -> Standards:
    claims = claims_of(pdf)
    pdfx, part, pdfua = claims.get(Standard.X), claims.get(Standard.A, ""), Standard.UA in claims
    pdfa = int(part) if part.isdecimal() else None
    if pdfx is None and pdfa is None:
        return Standards(pdfua=pdfua)
    # A file that claims a standard keeps its version, and layers came with PDF 1.5.
    is_old = pdf.pdf_version < "1.5" or pdfa == 1 or bool(re.match("PDF/X-[123]", pdfx or ""))
    allows_device_cmyk = not against_device_cmyk(pdf, [page.obj for page in pdf.pages])
    return Standards(pdfx, pdfa, pdfua, not is_old, allows_device_cmyk, _OLD_COLORANTS if is_old else _COLORANTS)


def against_device_cmyk(pdf: pikepdf.Pdf, pages: Sequence[Any]) -> list[Standard]:
    """Give the standards that the file claims, and that plain CMYK on these pages would break."""
    return [
        standard
        for standard, version in claims_of(pdf).items()
        if standard in _INTENT_SUBTYPES
        and not version.startswith("PDF/X-1")  # it has nothing but device colours
        and not all(_is_for_cmyk(pdf, page, standard) for page in pages)
    ]


def _is_for_cmyk(pdf: pikepdf.Pdf, page: Any, standard: Standard) -> bool:
    """From PDF 2.0 a page may have an output intent of its own, which comes before the document's."""
    holders = (page, pdf.Root) if pdf.pdf_version >= "2.0" else (pdf.Root,)
    intents = (intent for holder in holders for intent in listed(holder.get("/OutputIntents")))
    intent = next((each for each in intents if entry(each, "/S") == _INTENT_SUBTYPES[standard]), None)
    if (components := entry(intent, "/DestOutputProfile", "/N")) is not None:
        return bool(components == 4)
    if (space := entry(intent, "/DestOutputProfileRef", "/ProfileCS")) is not None:
        return str(space).strip("/ ") == "CMYK"
    # PDF/X may give only the name of a registered printing condition, and those are CMYK.
    return standard is Standard.X
