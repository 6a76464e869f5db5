"""The standards that a file says it conforms to. A claim that our change would make untrue is withdrawn."""

from __future__ import annotations

import re
from enum import Enum

import pikepdf

from vectortrap.pdf.objects import entry
from vectortrap.write.metadata.xmp import raw_metadata, read_xmp


class Standard(Enum):
    X = "PDF/X"
    A = "PDF/A"
    UA = "PDF/UA"


#: The properties that make up each claim, by their XMP namespaces. The very first gives the part or the version.
_PART = ("part", "conformance", "amd", "corr", "rev")
_PDFX = ("GTS_PDFXVersion", "GTS_PDFXConformance")
_PROPERTIES: dict[Standard, dict[str, tuple[str, ...]]] = {
    Standard.X: {
        "http://www.npes.org/pdfx/ns/id/": _PDFX,
        "http://ns.adobe.com/pdfx/1.3/": _PDFX,
        # PDF/VT is a kind of PDF/X.
        "http://www.npes.org/pdfvt/ns/id/": ("GTS_PDFVTVersion", "GTS_PDFVTModDate"),
    },
    Standard.A: {"http://www.aiim.org/pdfa/ns/id/": _PART},
    Standard.UA: {"http://www.aiim.org/pdfua/ns/id/": _PART},
}
_PDFX_IN_INFO = ("/GTS_PDFXVersion", "/GTS_PDFXConformance", "/GTS_PDFVTVersion")
#: A claim as it stands in XMP that is too damaged to be parsed.
_IN_DAMAGED_XMP = {
    Standard.X: re.compile(rb"GTS_PDFXVersion\W+(PDF/X-\w+)"),
    Standard.A: re.compile(rb"pdfaid:part\W+(\d)"),
    Standard.UA: re.compile(rb"pdfuaid:part\W+(\d)"),
}


def claims_of(pdf: pikepdf.Pdf) -> dict[Standard, str]:
    """Give the version of PDF/X, as in PDF/X-4, and the part of the others, as in 2."""
    claims, xmp = {}, read_xmp(pdf)
    for standard, properties in _PROPERTIES.items():
        if xmp:
            stated = (xmp.get(namespace, names[0]) for namespace, names in properties.items())
            claims[standard] = next(filter(None, stated), "")
        elif match := _IN_DAMAGED_XMP[standard].search(raw_metadata(pdf)):
            claims[standard] = match[1].decode()
    if (in_info := entry(pdf.trailer, "/Info", "/GTS_PDFXVersion")) is not None:
        claims[Standard.X] = str(in_info)
    return {standard: claims[standard] for standard in Standard if claims.get(standard)}


def withdraw_claim(pdf: pikepdf.Pdf, standard: Standard, reason: str) -> list[str]:
    """Returns a warning if the file made that claim. `reason` goes on from "which"."""
    if standard not in claims_of(pdf):
        return []
    if xmp := read_xmp(pdf):
        for namespace, names in _PROPERTIES[standard].items():
            for name in names:
                xmp.remove(namespace, name)
        xmp.save()
    elif damaged := raw_metadata(pdf):
        pdf.Root.Metadata.write(_IN_DAMAGED_XMP[standard].sub(b"", damaged))
    for key in _PDFX_IN_INFO if standard is Standard.X else ():
        if entry(pdf.trailer, "/Info", key) is not None:
            del pdf.trailer.Info[key]
    return [f"the file no longer claims {standard.value}, which {reason}"]
