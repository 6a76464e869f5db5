"""Preflight's findings as comments in a PDF. They show on the screen, and do not print."""

from __future__ import annotations

import pikepdf
from pikepdf import Dictionary, Name

from vectortrap.geometry import affine
from vectortrap.geometry.affine import Box
from vectortrap.preflighting.findings import FindingGroup
from vectortrap.write.metadata.claims import Standard, withdraw_claim
from vectortrap.write.pages import add_annotation

#: The colour of a frame in RGB, by the severity of its finding.
_COLOURS = {"error": (0.9, 0.0, 0.1), "warning": (1.0, 0.55, 0.0)}
#: In points: the width of a frame's line, and how far it stands off from what it frames.
_LINE, _MARGIN = 1.0, 2.0
_BROKEN = {
    Standard.X: "allows no comments on the printed area",
    Standard.A: "allows no comments that do not print",
    Standard.UA: "allows no comments without tags",
}


def add_comments(pdf: pikepdf.Pdf, groups: list[FindingGroup]) -> list[str]:
    """A finding gets one comment, which frames all its places. Returns warnings."""
    for group in groups:
        for each in group.findings:
            page = pdf.pages[each.page - 1].obj
            unit = float(page.get("/UserUnit", 1)) or 1.0
            boxes = [
                affine.transformed_box((1 / unit, 0, 0, 1 / unit, 0, 0), box) for box in (each.box, *each.other_places)
            ]
            comment = _frames(pdf, [affine.padded(box, _MARGIN) for box in boxes], _COLOURS[group.severity])
            comment.T, comment.Subj = "vectortrap preflight", group.title
            comment.Contents = f"{group.title}: {each.description}. {each.cure}."
            add_annotation(page, pdf.make_indirect(comment))
    if not groups:
        return []
    return [warning for standard, reason in _BROKEN.items() for warning in withdraw_claim(pdf, standard, reason)]


def _frames(pdf: pikepdf.Pdf, boxes: list[Box], colour: tuple[float, ...]) -> Dictionary:
    """Make an annotation that a viewer shows as these frames, even if it draws it anew (ISO 32000-1, 12.5.6.13)."""
    strokes = [[left, bottom, right, bottom, right, top, left, top, left, bottom] for left, bottom, right, top in boxes]
    frames = ("{:.2f} {:.2f} {:.2f} {:.2f} re S".format(*box[:2], box[2] - box[0], box[3] - box[1]) for box in boxes)
    whole = affine.padded(affine.enclosing(boxes), _LINE)
    content = " ".join(["{} {} {} RG {} w".format(*colour, _LINE), *frames])
    look = pdf.make_stream(content.encode(), Subtype=Name.Form, BBox=whole)
    return Dictionary(
        Type=Name.Annot, Subtype=Name.Ink, InkList=strokes, Rect=whole, C=colour, AP=Dictionary(N=look), F=0
    )
