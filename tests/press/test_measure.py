import json

import numpy as np
import pikepdf
import pytest
from PIL import Image
from support.pages import C, K, M, Y, add_page, separation, spot
from support.plates import viewed
from support.scans import random_offsets, simulated_scan

RELEASED_KEYS = {
    "version", "reference", "offsets_pt", "uncertainty_pt", "confidence", "not_measurable", "suggested_params",
    "method", "warnings",
}  # fmt: skip
TARGET = 0.06
SIZE, SMALL = (200, 150), (120, 96)


def confetti(seed, colours=(C, M, Y, K, "0.6 0 0.8 0 k", "0 0.5 1 0 k", "0.3 0.3 0 0 k")):
    chance = np.random.default_rng(seed)
    corners = (chance.uniform((25, 25), (175, 125)) + chance.uniform(-20, 20, (3, 2)) for _ in range(70))
    return " ".join(
        "{} {} {} m {} {} l {} {} l f".format(colours[number % len(colours)], *triangle.round(2).ravel())
        for number, triangle in enumerate(corners)
    )


GREEN = spot("Green")
UNDER_DARK_INKS = confetti(3, (".2 .1 .3 0 k", ".1 .4 .2 0 k", K, ".9 .7 .8 .5 k"))
#: Four plates with the same shapes, which are easily taken for each other.
REGISTRATION_TEXT = " ".join(
    f"1 1 1 1 k BT /Helvetica 15 Tf 12 {y} Td ({words}) Tj ET"
    for y, words in zip(
        (20, 50, 80, 110), ("Quick zephyrs blow,", "vexing daft Jim;", "0123456789", "WAX & jugs"), strict=True
    )
)


def saved(path, content, size=SIZE):
    pdf = pikepdf.new()
    spots = {"Green": separation("Green", [0.85, 0.15, 1, 0.15])} if GREEN in content else {}
    add_page(pdf, content, size=size, ColorSpace=spots)
    pdf.save(path)
    return path


def scanned(path, job, offsets, seed=1, **how):
    Image.fromarray(simulated_scan(job, offsets, seed, **how)).save(path, quality=92)
    return path


def assert_close(done, offsets):
    assert done.returncode == 0, done.text
    found = json.loads(done.stdout)
    assert found.keys() >= RELEASED_KEYS
    assert (found["reference"], found["offsets_pt"]["Black"]) == ("Black", [0, 0])
    for ink, offset in offsets.items():
        assert np.hypot(*np.subtract(found["offsets_pt"][ink], offset)) < TARGET, ink
        assert np.hypot(*np.subtract(found["offsets_pt"][ink], offset)) < found["uncertainty_pt"][ink] < 0.15
        assert found["confidence"][ink] > 0.5
    return found


@pytest.mark.parametrize(
    ("content", "seed", "scan", "method", "turns"),
    [(UNDER_DARK_INKS, 103, "scan.tif", "mse", 2), (REGISTRATION_TEXT, 4, "scan.png", "correlation", 3)],
    ids=["under dark inks", "text"],
)
def test_offsets_are_found(cli, tmp_path, content, seed, scan, method, turns):
    job, offsets = saved(tmp_path / "job.pdf", content), random_offsets(seed)
    scanned(tmp_path / scan, job, offsets, seed, turns=turns)
    assert_close(cli("measure", job, scan, "--json", "--method", method), offsets)


def test_measure_then_trap_then_proof(cli, tmp_path):
    job = saved(tmp_path / "job.pdf", f"{Y} 0 0 200 150 re f {confetti(1, (C, M, K, GREEN))}", SMALL)
    offsets = random_offsets(7, ("Cyan", "Magenta", "Yellow", "Green"), longest=0.5)
    scanned(tmp_path / "scan.jpg", job, offsets, turns=1, dpi=400)
    done = cli("measure", job, "scan.jpg", "--json", "-o", "press.ps")
    assert_close(done, offsets)
    (tmp_path / "press.json").write_bytes(done.stdout)
    assert cli("trap", job, "-o", "out.pdf", "--params", "press.ps").returncode == 0
    proof = json.loads(cli("proof", job, "out.pdf", "--offsets", "press.json", "--json").stdout)
    assert proof["after"]["gap_area_pt2"] < 0.01 * proof["before"]["gap_area_pt2"]


def test_with_the_chart_an_ink_without_edges_is_not_measurable(cli, tmp_path):
    assert cli("chart", "-o", "chart.pdf").returncode == 0
    scanned(tmp_path / "chart.png", tmp_path / "chart.pdf", {}, dpi=150, lines_per_inch=75, fineness=600)
    job, offsets = saved(tmp_path / "job.pdf", confetti(3, (C, K, M)), SMALL), random_offsets(3, ("Cyan", "Magenta"))
    done = cli("measure", job, scanned(tmp_path / "scan.png", job, offsets), "--json", "--chart", "chart.png")
    found = assert_close(done, offsets)
    assert (found["offsets_pt"]["Yellow"], list(found["not_measurable"])) == (None, ["Yellow"])
    assert "does not show the whole chart" in cli("measure", job, "scan.png", "--chart", "scan.png").text


def test_an_rgb_picture_as_the_original_earns_less_confidence(cli, tmp_path):
    job, offsets = saved(tmp_path / "job.pdf", confetti(1), SMALL), random_offsets(9)
    Image.fromarray(viewed(job, 300 / 72)[::-1].astype(np.uint8)).save(tmp_path / "job.png")
    done = cli("measure", "job.png", scanned(tmp_path / "scan.png", job, offsets), "--dpi", 300, "--json")
    found = json.loads(done.stdout)
    assert "RGB" in found["warnings"][0] and found["confidence"]["Cyan"] < 0.5
    assert found["offsets_pt"]["Cyan"] == pytest.approx(offsets["Cyan"], abs=0.3)


def test_another_page_and_a_grey_scan_are_refused(cli, tmp_path):
    job = saved(tmp_path / "job.pdf", confetti(1), SMALL)
    scanned(tmp_path / "other.png", saved(tmp_path / "other.pdf", confetti(2), SMALL), {})
    Image.open(tmp_path / "other.png").convert("L").save(tmp_path / "grey.png")
    for scan, reason in (
        ("other.png", "does not show this page"),
        ("grey.png", "not in colour"),
        (job, "not a readable"),
    ):
        done = cli("measure", job, scan, "-o", "press.ps")
        assert (done.returncode, reason in done.text, (tmp_path / "press.ps").exists()) == (3, True, False)
