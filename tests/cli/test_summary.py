"""What `trap` tells the operator."""

import json
import re

import pytest
from support.pages import C, M, Y, document, group, pair

HALF_OPEN = f"{pair(M, C)} {Y} 10 10 40 20 re f"
PAIR_OFF = {"InkPairs": [{"Inks": ["Cyan", "Magenta"], "Enabled": False}]}


@pytest.fixture
def trap(cli, tmp_path):
    def run(job, *options, **params):
        (document(job) if isinstance(job, str) else job).save(tmp_path / "job.pdf")
        (tmp_path / "params.json").write_text(json.dumps(params))
        return cli("trap", "job.pdf", "-o", "out.pdf", "--params", "params.json", *options)

    return run


def test_it_gives_the_width_the_share_and_the_worst_place_with_its_cure(trap):
    text = trap(pair("1 0 0 0.6 k", "1 1 0 0 k"), TrapWidth=0.5, CommonDensityLimit=0.5).text
    assert "Trap width 0.5 pt; 0% of the edges" in text
    assert re.search(r"page 1, \(50, 10\) to \(50, 72\) pt.* 80 pt of .*Cure: --set CommonDensityLimit=1.5", text)


def test_it_gives_the_tint_that_is_spread_and_the_ink_that_is_held_back(trap):
    assert "Y100 spreads under C100, with Y50" in trap(pair(Y, C), TrapColorScaling=0.5).text
    assert "is kept away from paper, by holding back Cyan" in trap("0.6 0 0 1 k 10 10 80 80 re f").text


def test_it_lists_only_inks_that_print(trap):
    assert re.findall(r"^  (\w+) +\d\.\d\d$", trap(pair(Y, C)).text, re.MULTILINE) == ["Cyan", "Yellow"]


def test_it_names_no_place_outside_the_crop_box(trap):
    job = document(f"{pair(M, C)} 1 0 0 rg 0 0 4 4 re f 0 1 0 rg 4 0 4 4 re f")
    job.pages[0].CropBox = [20, 30, 80, 60]
    text = trap(job, **PAIR_OFF).text
    assert re.findall(r"\((\d+), (\d+)\)", text) == [("50", "30"), ("50", "60")]
    assert "page 1, outside the crop box: only the RIP knows" in text


def test_it_names_no_place_on_a_page_that_was_not_chosen(trap):
    job = document("1 0 0 rg 10 10 60 60 re f /Multiply gs 0 1 1 rg 30 30 60 60 re f", pair(Y, C))
    job.pages[0].Group = group("RGB")
    assert "page 1: transparency now blends" in trap(job, "--convert-rgb").text
    text = trap(job, "--convert-rgb", "--pages", "2").text
    assert "page 1" not in text and "1 of the pages that were not chosen" in text


def test_too_much_ink_in_traps_is_a_warning(trap):
    assert "Warning: total ink reaches 360%" in trap(pair("0 1 1 0 k", "1 0 0 0.6 k")).text
    assert "Warning" not in trap(pair("0 1 1 0 k", "1 0 0 0.6 k"), TrapInkLimit=330).text


def test_rgb_counts_in_the_total_ink_of_the_artwork(trap):
    assert "against 100% in the artwork" in trap(pair(Y, C)).text
    assert "Total ink" not in trap(f"{pair(Y, C)} 0.1 0 0.15 rg 0 95 5 5 re f").text


@pytest.mark.parametrize(("percent", "code"), [(45, 0), (55, 1)])
def test_a_shop_can_require_a_share(trap, tmp_path, percent, code):
    done = trap(HALF_OPEN, "--require-protected", percent, **PAIR_OFF)
    assert (done.returncode, f"{percent}% are required" in done.text) == (code, bool(code))
    assert (tmp_path / "out.pdf").exists()
    assert trap(HALF_OPEN, "--strict", **PAIR_OFF).returncode == 0


def test_a_hot_folder_fails_a_job_under_the_required_share(cli, tmp_path):
    (tmp_path / "in").mkdir()
    document(HALF_OPEN).save(tmp_path / "in" / "job.pdf")
    (tmp_path / "off.json").write_text(json.dumps(PAIR_OFF))
    done = cli("watch", "in", "out", "--once", "--settle", 0, "--params", "off.json", "--require-protected", 90)
    assert done.returncode == 1 and "90% are required" in (tmp_path / "in/failed/job/reason.txt").read_text()
