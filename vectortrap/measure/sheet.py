"""From a job and a scan of its printed sheet to each plate's offset, and to parameters that would hide it."""

from __future__ import annotations

import io
import math
from itertools import combinations
from typing import Any

import cv2
import numpy as np
from PIL import Image

from vectortrap.errors import InputError, OptionError, contained
from vectortrap.ink.inks import PROCESS
from vectortrap.ink.rgb import Separator
from vectortrap.limits import Limits
from vectortrap.measure.align import aligned
from vectortrap.measure.blocks import SIZE, Blocks, choose_blocks
from vectortrap.measure.chart import ColourTable, nominal_table, read_chart
from vectortrap.measure.estimate import Estimate, Estimator
from vectortrap.measure.filters import expected_scan
from vectortrap.pdf.document import is_pdf
from vectortrap.postscript.source import is_postscript
from vectortrap.proof.gaps import printing_inks
from vectortrap.rips.ghostscript.separations import PROCESS_LOOKS, Separations
from vectortrap.run.sheets import open_sheets

FORMAT_VERSION = 1
#: In points: the error that confidence is reckoned against, and the standard error past which no offset is given.
TOLERANCE, MOST_UNCERTAINTY = 0.06, 0.08
_DPI, _MOST_PIXELS = 300, 40e6
_FEWEST_BLOCKS, _LEAST_MATCHED = 2, 0.6
_SAFETY = 0.1
#: The further error, in points, when the plates had to be guessed from an RGB picture.
_GUESSED_ERROR = 0.35
#: The uncertainty takes so many times the standard error, the worst bias and the last step. Simulated scans set them.
_WEIGHTS = (2, 0.45, 6)
#: The chance of an error beyond the uncertainty. It falls about exponentially with the distance.
_BEYOND = 0.1
_GUESSED = "the original is RGB, so its plates are a guess; the PDF or a CMYK image gives a better measurement"


def _picture(data: bytes, name: str, limits: Limits) -> Image.Image:
    Image.MAX_IMAGE_PIXELS = None  # our own limit names its option
    try:
        picture = Image.open(io.BytesIO(data), formats=("PNG", "TIFF", "JPEG"))
        limits.check("max_image_megapixels", picture.width * picture.height / 1e6, f"the size of {name}")
        picture.load()
    except Exception as fault:
        why = "" if isinstance(fault, Image.UnidentifiedImageError) else f": {contained(fault)}"
        raise InputError(f"{name} is not a readable PNG, TIFF or JPEG image{why}") from None
    if min(picture.size) < 3 * SIZE:
        raise InputError(f"{name} is too small to measure: {picture.width} x {picture.height} pixels")
    return picture


def _on_paper(picture: Image.Image) -> np.ndarray:
    paper = Image.new("RGBA", picture.size, "white")
    return np.asarray(Image.alpha_composite(paper, picture.convert("RGBA")))[..., :3] / np.float32(255)


def read_scan(data: bytes, name: str, limits: Limits) -> np.ndarray:
    picture = _picture(data, name, limits)
    if Image.getmodebase(picture.mode) == "L" and picture.mode != "P":
        raise InputError(f"{name} is not in colour, so its inks cannot be told apart; scan in RGB")
    return _on_paper(picture)


def read_original(
    data: bytes, name: str, page: int, dpi: float | None, password: str | None, limits: Limits
) -> Separations:
    if is_pdf(data) or is_postscript(data, name):
        sheets = open_sheets(data, name, password, limits)
        if page > len(sheets.pages):
            raise OptionError(f"{name} has no page {page}")
        whole = sheets.plates(page, sheets.pages[page - 1].dpi_within(_DPI, _MOST_PIXELS), fineness=4)
        return Separations({ink: whole.plates[ink] for ink in printing_inks(whole)}, whole.looks, whole.dpi)
    picture = _picture(data, name, limits)
    dpi = dpi or round(float(picture.info.get("dpi", (0,))[0]), 1)
    if not dpi > 1:
        raise OptionError(f"{name} does not say its resolution; give it with --dpi")
    if picture.mode == "CMYK":
        tints = np.asarray(picture)
    else:
        separator = Separator()
        tints = np.array([np.rint(separator.separate(row) * 255) for row in _on_paper(picture)], np.uint8)
    if dpi > _DPI:
        tints, dpi = cv2.resize(tints, None, fx=_DPI / dpi, fy=_DPI / dpi, interpolation=cv2.INTER_AREA), _DPI
    plates = {ink: np.ascontiguousarray(tints[..., index]) for index, ink in enumerate(PROCESS)}
    return Separations(plates, PROCESS_LOOKS, dpi, picture.mode != "CMYK")


def colour_table(chart: np.ndarray | None, name: str) -> ColourTable:
    table = nominal_table() if chart is None else read_chart(chart)
    if table is None:
        raise InputError(f"{name} does not show the whole chart")
    return table


def measure(page: Separations, scan: np.ndarray, table: ColourTable, method: str) -> dict[str, Any]:
    """Measure a scanned sheet. Returns the figures as the JSON has them."""
    if min(page.shape) < 3 * SIZE or not any(np.ptp(plate) for plate in page.plates.values()):
        raise InputError("the page is blank or too small, so there is nothing to measure")
    sheet = aligned(expected_scan(page), scan)
    if sheet is None:
        raise InputError("the scan does not show this page")
    corners, has_edges = choose_blocks(page, sheet)
    if not len(corners):
        raise InputError("the scanned part of the page has no edges, so there is nothing to measure")
    estimate = Estimator(Blocks(page, sheet, corners, table), method).run()
    shares = [estimate.matched[own].mean() for own in has_edges.T if own.sum() >= 10]
    if min([estimate.matched.mean(), *shares]) < _LEAST_MATCHED:
        raise InputError("the scan does not show this page: too little of its detail matches")
    figures = _figures(page, estimate, has_edges[estimate.matched].sum(axis=0))
    return figures | {"method": method, "warnings": [_GUESSED] * page.guessed}


def _figures(page: Separations, estimate: Estimate, blocks: np.ndarray) -> dict[str, Any]:
    inks, pixel = list(page.plates), 72 / page.dpi

    def spread(ink: int, reference: int, matrix: np.ndarray = estimate.covariance) -> float:
        difference = np.kron(np.eye(len(inks))[ink] - np.eye(len(inks))[reference], np.eye(2))
        return pixel * math.sqrt(max(0, np.linalg.eigvalsh(difference @ matrix @ difference.T).max()))

    seen = [ink for ink in range(len(inks)) if blocks[ink] >= _FEWEST_BLOCKS]
    partners = {ink: [other for other in seen if spread(other, ink) <= MOST_UNCERTAINTY] for ink in seen}
    black = inks.index("Black")
    usable = black in seen and (len(partners[black]) > 1 or all(len(each) == 1 for each in partners.values()))
    reference = black if usable else max(seen, key=lambda ink: len(partners[ink]), default=black)
    offsets: dict[str, Any] = dict.fromkeys(inks)
    confidence, errors = dict.fromkeys(inks, 0.0), dict(offsets)
    for ink in partners.get(reference, []):
        dx, dy = (estimate.offsets[ink] - estimate.offsets[reference]) * pixel
        matrices = estimate.covariance, estimate.worst_bias, estimate.last_step
        parts = np.multiply(_WEIGHTS, [spread(ink, reference, matrix) for matrix in matrices])
        error = math.hypot(*parts, _GUESSED_ERROR * (page.guessed and ink != reference))
        offsets[inks[ink]], errors[inks[ink]] = [round(dx, 3) + 0.0, round(-dy, 3) + 0.0], round(error, 3)
        confidence[inks[ink]] = round(1 - _BEYOND ** (TOLERANCE / max(error, 1e-9)), 2)
    return {
        "version": FORMAT_VERSION,
        "reference": inks[reference],
        "offsets_pt": offsets,
        "uncertainty_pt": errors,
        "confidence": confidence,
        "not_measurable": {ink: "it has too few visible edges" for ink, offset in offsets.items() if offset is None},
        "suggested_params": _suggestion([offset for offset in offsets.values() if offset]),
    }


def _suggestion(offsets: list[list[float]]) -> dict[str, Any] | None:
    """Suggest a width that spans the two plates that lie farthest apart, and the fullest ends and joins."""
    if len(offsets) < 2:
        return None
    width = math.ceil((max(math.dist(*pair) for pair in combinations(offsets, 2)) + _SAFETY) * 20) / 20
    return {"TrapWidth": width, "BlackWidth": 1.5, "TrapJoinStyle": "Bevel", "TrapEndStyle": "Overlap"}
