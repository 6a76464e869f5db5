"""The Trapped key, by which a RIP knows whether to trap. It stands in the Info dictionary and in the XMP."""

from __future__ import annotations

import pikepdf
from pikepdf import Name

from vectortrap.pdf.objects import entry, is_dictionary
from vectortrap.write.metadata.standards import Standards
from vectortrap.write.metadata.xmp import PDF, add_empty_metadata, read_xmp
from vectortrap.write.record import KEY, role_of, with_record

_LAST_PDFA_WITH_SCHEMAS = 3
_PARTLY_PDFX = (
    "PDF/X lets Trapped be only True or False, so it stays False although the file now has traps; "
    "switch off the RIP's own trapping for this job, or trap all of it"
)


def says_trapped(pdf: pikepdf.Pdf) -> bool:
    xmp = read_xmp(pdf)
    values = (entry(pdf.trailer, "/Info", "/Trapped"), xmp and xmp.get(PDF, "Trapped"))
    return any(str(value).strip("/ \n").lower() == "true" for value in values)


def mark_trapped(pdf: pikepdf.Pdf, standards: Standards) -> list[str]:
    """Returns warnings."""
    return _mark(pdf, "Trapped", "True", standards)


def mark_partly_trapped(pdf: pikepdf.Pdf, standards: Standards) -> list[str]:
    """False would invite a RIP to trap over our traps. Returns warnings."""
    if says_trapped(pdf):
        return []
    return [_PARTLY_PDFX] if standards.pdfx else _mark(pdf, "PartlyTrapped", "Unknown", standards)


def _mark(pdf: pikepdf.Pdf, role: str, value: str, standards: Standards) -> list[str]:
    lacks_xmp, lacks_info = "/Metadata" not in pdf.Root, not is_dictionary(pdf.trailer.get("/Info"))
    if lacks_xmp:
        add_empty_metadata(pdf)
    xmp, in_info = read_xmp(pdf), entry(pdf.trailer, "/Info", "/Trapped")
    with_record(
        pdf.Root, role, Info=in_info, XMP=xmp and xmp.get(PDF, "Trapped"), CreatedXMP=lacks_xmp, CreatedInfo=lacks_info
    )
    # The standards built on PDF 2.0 keep metadata in the XMP alone.
    xmp_only = (standards.pdfa or 0) > _LAST_PDFA_WITH_SCHEMAS or standards.is_pdfx_6
    if in_info is not None or not xmp_only:
        pdf.docinfo.Trapped = Name(f"/{value}")
    if xmp is None:
        return ["the XMP metadata is damaged, so Trapped is set in the Info dictionary only"]
    xmp.set_trapped(value)
    if standards.pdfa and standards.pdfa <= _LAST_PDFA_WITH_SCHEMAS:
        xmp.declare_trapped()
    xmp.save()
    return []


def unmark_trapped(pdf: pikepdf.Pdf) -> bool:
    """Put back what the file said before. Returns whether we had marked it as trapped in full."""
    if (role := role_of(pdf.Root)) is None:
        return False
    record, info = pdf.Root[KEY], pdf.trailer.get("/Info")
    if "/Info" in record:
        pdf.docinfo.Trapped = record.Info
    elif entry(info, "/Trapped") is not None:
        del info["/Trapped"]
        if record.get("/CreatedInfo") and not len(info):
            del pdf.trailer["/Info"]
    if xmp := read_xmp(pdf):
        if "/XMP" in record:
            xmp.set_trapped(str(record.XMP))
        else:
            xmp.remove(PDF, "Trapped")
        xmp.undeclare_trapped()
        xmp.save()
        if record.get("/CreatedXMP") and xmp.is_empty:
            del pdf.Root["/Metadata"]
    del pdf.Root[KEY]
    return role == "Trapped"
