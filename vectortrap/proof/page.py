"""A proof as one HTML page that needs nothing else."""

from __future__ import annotations

import base64
import re
import zlib
from functools import reduce
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from vectortrap import viewer
from vectortrap.proof.changes import ArtworkChange
from vectortrap.proof.close_ups import png_text
from vectortrap.proof.job_sheet import JobSheet
from vectortrap.proof.judging import PageProof, Proof, State
from vectortrap.proof.subject import Subject

_SMALLEST_LEVEL = 400
#: Once the panes take this many bytes, further pages lose their finest levels.
_MOST_BYTES, _LEVELS_DROPPED = 60_000_000, 2


def reduced(plane: np.ndarray, factor: int, keep_marks: bool) -> np.ndarray:
    """Make a smaller copy of a plate.

    With `keep_marks` a thin mark stays as strong as it was; otherwise tints are averaged.
    """
    padded = np.pad(plane, [(0, -size % factor) for size in plane.shape], "edge")
    parts = [padded[row::factor, column::factor] for row in range(factor) for column in range(factor)]
    if keep_marks:
        return reduce(np.maximum, parts)
    total = np.zeros(parts[0].shape, np.min_scalar_type(255 * factor**2))
    for part in parts:
        total += part
    return np.asarray(total // factor**2, np.uint8)


def _plane(pixels: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    plane = np.zeros(shape, np.uint8)
    plane.ravel()[pixels] = 255
    return plane


def gap_plane(state: State) -> np.ndarray:
    return _plane(state.places, state.page.shape)


def damage_plane(proof: PageProof) -> np.ndarray:
    """Draw the damage as a plane, which is blank if there are only specks."""
    pixels = proof.harm.pixels if proof.harm and proof.harm.places else np.zeros(0, int)
    return _plane(pixels, proof.before.page.shape)


class HtmlProof:
    """Takes each page as it is judged, so that only one page's plates are held at a time."""

    def __init__(self, subject: Subject) -> None:
        self.job_sheet = JobSheet(subject)
        #: Compressed panes, each with its number.
        self.packed: dict[bytes, int] = {}
        self.sheets: list[dict[str, Any]] = []
        #: The colours of each press that a page is for, with its number.
        self.presses: dict[str, int] = {}

    def add(self, proof: PageProof, change: ArtworkChange | None) -> None:
        self.job_sheet.add(proof, change)
        before, last = proof.before.page, proof.last.page
        inks = [ink for ink in before.plates | last.plates if before.plate(ink).any() or last.plate(ink).any()]
        inks = self.job_sheet.subject.in_printing_order({ink: last.type_of(ink) for ink in inks})
        skipped = _LEVELS_DROPPED * (
            sum(map(len, self.packed)) > _MOST_BYTES and max(before.shape) > 4 * _SMALLEST_LEVEL
        )

        def side(state: State) -> dict[str, Any]:
            plates = [self._pyramid(state.page.plate(ink), skipped) for ink in inks]
            return {"plates": plates, "gaps": self._pyramid(gap_plane(state), skipped, True)}

        height, width = (pixels * 72 / before.dpi for pixels in before.shape)
        sheet = {"width": width, "height": height, "dpi": before.dpi / 2**skipped, "before": side(proof.before)}
        sheet["inks"] = [viewer.shown_ink(before if ink in before.looks else last, ink) for ink in inks]
        sheet["press"] = self.presses.setdefault(viewer.process_colours(last), len(self.presses))
        if proof.after:
            sheet["after"] = side(proof.after) | {"damage": self._pyramid(damage_plane(proof), skipped, True)}
        self.sheets.append(sheet)

    def _pyramid(self, plane: np.ndarray, skipped: int, keep_marks: bool = False) -> list[list[list[int]]]:
        """Cut a plate into panes, by level, row and column.

        An even pane is given as its tint, and any other as -1 less its number in `packed`.
        """
        planes = [plane]
        while max(planes[-1].shape) > _SMALLEST_LEVEL:
            planes.append(reduced(planes[-1], 2, keep_marks))
        return list(map(self._level, planes[skipped:]))

    def _level(self, plane: np.ndarray) -> list[list[int]]:
        plane = np.pad(plane, [(0, -size % viewer.PANE) for size in plane.shape], "edge")
        bands = np.vsplit(plane, len(plane) // viewer.PANE)
        return [list(map(self._code, np.hsplit(band, band.shape[1] // viewer.PANE))) for band in bands]

    def _code(self, pane: np.ndarray) -> int:
        if pane.min() == pane.max():
            return int(pane[0, 0])
        return -1 - self.packed.setdefault(zlib.compress(pane.tobytes()), len(self.packed))

    def finished(self, proof: Proof) -> bytes:
        packed = [base64.b64encode(pane).decode() for pane in self.packed]
        figures = _for_the_customer(proof.figures)
        data = {"figures": figures, "page": proof.shown.number, "sheets": self.sheets, "packed": packed}
        data["presses"] = list(self.presses)
        own = Path(__file__).parent
        scripts = [*(viewer.FOLDER / name for name in viewer.SCRIPTS), own / "proof.js"]
        templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(own), autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
        )
        templates.filters |= {"png": png_text, "grouped": "{:,}".format}
        templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
        text = templates.get_template("proof.html").render(
            self.job_sheet.finished(figures),
            css=_joined([viewer.FOLDER / "viewer.css", own / "proof.css"]),
            js=re.sub(r"(?m)^import .*\n|^export ", "", _joined(scripts)),
            data=data,
        )
        return text.encode(errors="replace")


def _for_the_customer(figures: dict[str, Any]) -> dict[str, Any]:
    """Leave out the shop's folders, and the steps of preparation, which name the hidden layers."""
    names = {side: Path(figures[side]).name for side in ("original", "trapped") if figures[side]}
    return {key: value for key, value in figures.items() if key != "preparation"} | names


def _joined(files: list[Path]) -> str:
    return "\n".join(file.read_text("utf-8") for file in files)
