"""Twenty symbologies on one sheet, through trapping and reduction to the plates."""

import numpy as np
import pikepdf
import pytest
from support.barcodes import CODES, drawing_of, modules_of, read, upright, widths_of_runs
from support.pages import add_page, separation
from support.plates import Plates

import psparams
import vectortrap

SCALE, REDUCTION, HEIGHT = 10, 0.2, 10
#: In modules, which are a point wide: the blank that is looked at round each code, and the samples in a module.
MARGIN, SAMPLES = 4, 20
#: The codes of each line, where they are short enough to share one.
LINES = [
    *([kind] for kind in ("EAN13", "UPCA", "Code128", "Code39", "Code93", "ITF", "DataBarOmni", "DataBarExp")),
    ["EAN8", "UPCE"],
    ["Codabar", "DataBarStk"],
    ["DataBarLtd", "RMQRCode"],
    ["PDF417", "MicroQRCode"],
    ["MicroPDF417", "QRCode", "DataMatrix", "Aztec"],
]
GAP = 16


def laid_out(angle):
    """Each code's kind, modules and centre. The lines stand above each other, and each is turned by itself."""
    turn, y = np.exp(1j * np.radians(angle)), 12 + 90 * np.sin(np.radians(angle))
    for line in LINES:
        codes = [modules_of(kind, height=HEIGHT) for kind in line]
        lengths = np.array([dark.shape[1] + GAP for dark in codes])
        pitch = (max(map(len, codes)) + 2 * MARGIN) / turn.real
        for kind, dark, along in zip(line, codes, lengths.cumsum() - lengths / 2 - lengths.sum() / 2, strict=True):
            centre = complex(105, round(y + pitch / 2)) + along * turn
            yield kind, dark, (centre.real, centre.imag)
        y += pitch


@pytest.mark.parametrize("ground", ["", "0 1 1 0 k 0 0 500 500 re f"], ids=["on paper", "blue on red"])
@pytest.mark.parametrize("angle", [0, 33])
def test_every_bar_is_narrower_and_every_plate_reads_back(tmp_path, angle, ground):
    pdf, codes = pikepdf.new(), list(laid_out(angle))
    ways = ("rectangles", "one path", "strokes") if angle else ("strokes", "rectangles", "one path")
    art = [drawing_of(pdf, dark, ways[at % 3], 1, angle, centre)[0] for at, (_, dark, centre) in enumerate(codes)]
    size = (210, round(codes[-1][2][1]) + 30 + angle)
    blue = {"Bars": separation("Bars", [0.9, 0.1, 0, 0])}
    add_page(pdf, f"{ground} /Bars cs 1 scn /Bars CS 1 SCN {' '.join(art)}", size, ColorSpace=blue)
    pdf.save(tmp_path / "job.pdf")
    setup = psparams.preset("flexo").with_values({"BarWidthReduction": REDUCTION})
    report = vectortrap.trap(tmp_path / "job.pdf", tmp_path / "out.pdf", setup)

    assert sorted((code.symbology, code.content, code.kind) for code in report.barcodes) == sorted(CODES.values())
    assert {(code.reduction, code.module_pt) for code in report.barcodes} == {(REDUCTION, 1)}
    assert (report.untrapped, report.warnings) == ([], [])
    before, after = Plates(tmp_path / "job.pdf", SCALE)["Bars"], Plates(tmp_path / "out.pdf", SCALE)
    for kind, dark, centre in codes:
        place = (SCALE, dark.shape, 1, angle, centre, MARGIN, SAMPLES)
        old, new, magenta = (upright(plate, *place) for plate in (before, after["Bars"], after["M"]))
        loss = widths_of_runs(old, dark, MARGIN, SAMPLES) - widths_of_runs(new, dark, MARGIN, SAMPLES)
        # A turned edge is rounded to the plate's pixels.
        assert loss == pytest.approx(REDUCTION, abs=1 / SCALE if angle else 0.01), kind
        assert loss.mean() == pytest.approx(REDUCTION, abs=0.02), kind
        [text] = read(np.pad(1 - new[::4, ::4], 60, constant_values=1))
        assert text == read(np.pad(1 - np.kron(dark[::-1], np.ones((4, 4))), 60, constant_values=1))[0], kind
        assert not ground or magenta[new < 0.5].min() == 1, kind
