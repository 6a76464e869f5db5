"""Both sides of the promise, on the plates of two RIPs: no page is harmed, and none keeps its gaps in silence."""

import json
from pathlib import Path

import pytest
from support.judges import JUDGES, ghostscript
from support.promises import broken, harm_in, is_silently_open, preset, trial
from support.random_pages import as_pdf, flat, random_page, simpler

#: Small pages on which a trap is easily wrong, each for a cause of its own.
NAMED = json.loads(Path(__file__).with_name("named_pages.json").read_text())
WITH_A_PRESET = {name: page for name, page in NAMED.items() if name.endswith("with a preset")}
SUITES = {
    "named, first half": (dict(list(NAMED.items())[::2]), {}),
    "named, second half": (dict(list(NAMED.items())[1::2]), {}),
    "random": ({seed: random_page(seed) for seed in range(2000, 2008)}, {}),
    "with a preset": (WITH_A_PRESET | {seed: random_page(seed) for seed in range(2012, 2022)}, preset("flexo")),
}


@pytest.mark.parametrize(("pages", "params"), SUITES.values(), ids=SUITES)
def test_no_page_is_harmed_and_the_gaps_are_closed(tmp_path, pages, params):
    report, verdicts = trial(list(pages.values()), tmp_path, params)
    assert harm_in(verdicts, pages) == {}
    assert [name for at, name in enumerate(pages) if is_silently_open(report, at + 1, verdicts[at])] == []
    in_full = [verdict for at, verdict in enumerate(verdicts, 1) if all(left.page != at for left in report.untrapped)]
    assert len(in_full) > len(pages) / 2
    for judge in JUDGES:
        before, after = sum(verdict.gaps[judge] for verdict in in_full)
        assert after < before / 6


def test_doing_nothing_does_not_pass(tmp_path):
    page = {"items": [flat([2, 2, 44, 44], [0, 0, 1, 0]), flat([10, 10, 28, 28], [1, 0, 0, 0])]}
    report, [verdict] = trial([page], tmp_path, {"Enabled": False})
    assert not verdict.harm and is_silently_open(report, 1, verdict)


@pytest.mark.parametrize(
    ("promise", "patch"),
    [("strays", {"box": [10, 10, 4, 4]}), ("rises", {"box": [3, 3, 1.5, 30]}), ("falls", {"box": [4.1, 9, 1, 30]})],
)
def test_the_promises_can_be_broken(tmp_path, promise, patch):
    square = {"shape": {"box": [4, 4, 40, 40]}, "space": "CMYK", "tints": [1, 0, 0, 0]}
    spoilt = {"shape": patch, "space": "CMYK", "tints": [int(promise != "falls"), int(promise != "falls"), 0, 0]}
    as_pdf([{"items": [square]}, {"items": [square, spoilt]}]).save(tmp_path / "both.pdf")
    pages = ghostscript(tmp_path / "both.pdf")
    assert broken(pages[1], pages[2])[promise].sum() > 500


def test_every_simpler_page_can_be_drawn():
    pages = list(simpler(random_page(0)))
    assert len(as_pdf(pages).pages) == len(pages) > 20
