"""An added white, and the spaces and quiet zones of a code."""

import pikepdf
import pytest
from support.barcodes import drawing_of, modules_of
from support.pages import WHITE, K, Y, add_page
from support.plates import Plates

import vectortrap

ADD_WHITE = {"AddedPlates": [{"Ink": "White", "Choke": 0.5}]}


def label(folder, panel):
    """Its EAN-8 runs from x = 16.5 to 83.5, and needs 7 pt more at each end."""
    pdf = pikepdf.new()
    add_page(pdf, f"{panel} {K} {drawing_of(pdf, modules_of('EAN8'), centre=(50, 50))[0]}")
    pdf.save(folder / "job.pdf")
    return folder / "job.pdf"


@pytest.mark.parametrize(
    ("panel", "is_bare"),
    [
        ("", True),
        (f"{Y} 0 0 100 100 re f {WHITE} 5 30 90 40 re f", True),
        (f"{Y} 15 30 70 40 re f", True),
        (f"{Y} 5 30 90 40 re f", False),
        ("/White cs 1 scn 5 30 90 40 re f", False),
    ],
    ids=["no ground", "knocked out", "bare quiet zones", "on a colour", "on the white itself"],
)
def test_spaces_or_quiet_zones_without_white_are_told(tmp_path, panel, is_bare):
    job = label(tmp_path, panel)
    report = vectortrap.trap(job, tmp_path / "out.pdf", ADD_WHITE)
    assert any("WhiteUnderBarcodes" in warning for warning in report.warnings) == is_bare
    assert ("barcode-white" in [each.check for each in vectortrap.preflight(job, ADD_WHITE).findings]) == is_bare


def test_the_key_puts_white_under_the_whole_code_and_no_varnish(tmp_path):
    plates = [*ADD_WHITE["AddedPlates"], {"Ink": "Varnish"}]
    params = {"AddedPlates": plates, "WhiteUnderBarcodes": True, "BarWidthReduction": 0.2}
    report = vectortrap.trap(label(tmp_path, ""), tmp_path / "out.pdf", params, verify=True)
    after = Plates(tmp_path / "out.pdf")
    assert after["White"][352:648, 96:904].min() == 1
    assert after.row(9, 10, 18, 91) == ["", "White", "White", ""]
    assert (report.warnings, report.verified) == ([], True)
