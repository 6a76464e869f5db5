"""Every cure that the editor offers, held against Ghostscript's plates."""

import shutil
import time
from pathlib import Path

import numpy as np
import pytest
from support.editing import opened
from support.pages import C, K, M, Y, document

import psparams
import vectortrap
from vectortrap.editor.session import View
from vectortrap.editor.ticket import ticket_from
from vectortrap.limits import Limits
from vectortrap.proof.gaps import GapFinder, every_way, printing_inks
from vectortrap.rips.ghostscript.separations import separate

FIXTURES = Path(__file__).parents[2] / "fixtures"
SQUARE = f"{C} 0 0 100 100 re f {Y} 30 30 40 40 re f"
PAIR = {"First": {"Yellow": 1}, "Second": {"Cyan": 1}}
WIDE = {"TrapWidth": 2, "SlidingTrapLimit": 1}
DPI = 400


def gap_rows(session):
    """Once every cure has been tried."""
    while True:
        rows = [row for row in session.check(View(1))["rows"] if row["kind"] == "gap" and row["colours"]]
        if not any(row["advice"].startswith("Looking") for row in rows):
            session.stop_checking()
            return rows
        time.sleep(0.05)


class Press:
    """Slips each plate of a job by nearly a trap's width."""

    def __init__(self, job, width):
        self.job = job
        original = separate(job.read_bytes(), "job", DPI, 1, Limits())
        self.finder = GapFinder(original, every_way(printing_inks(original), int(0.96 * width * DPI / 72)))

    def gaps(self, setup):
        """Where they open, as x + iy from the top left."""
        vectortrap.trap(self.job, trapped := self.job.with_name("out.pdf"), setup)
        places, _ = self.finder.opened(separate(trapped.read_bytes(), "job", DPI, 1, Limits()))
        y, x = np.divmod(places, self.finder.shape[1])
        return (x + 1j * y) * 72 / DPI


def in_row(gaps, row):
    places = np.array([complex(place["x"], place["y"]) for place in row["places"]])
    return int((np.abs(gaps[:, None] - places).min(axis=1, initial=np.inf) < 9).sum())


def tried_on_plates(job, setup):
    """Gives the labels of all the cures, and the gaps that are left after the last."""
    press = Press(job, setup.params.trap_width)
    before = after = press.gaps(setup)
    labels = []
    for row in gap_rows(opened(job, setup)):
        assert row["cures"] or row["advice"].startswith("No cure. ")
        for cure in row["cures"]:
            after = press.gaps(ticket_from(cure["ticket"]).setup)
            assert cure["row"][1] < cure["row"][0] and cure["page"][1] <= cure["page"][0]
            assert in_row(after, row) < in_row(before, row), (row["title"], cure["label"])
            assert len(after) <= len(before), (row["title"], cure["label"])
            labels.append(cure["label"])
    return labels, len(after)


@pytest.mark.parametrize("name", ["label.pdf", "film-label.pdf"])
def test_every_cure_for_a_fixture_shrinks_its_row_and_opens_no_more(tmp_path, name):
    job = Path(shutil.copy(FIXTURES / name, tmp_path))
    labels, _ = tried_on_plates(job, psparams.preset("flexo"))
    assert labels


@pytest.mark.parametrize(
    ("ticket", "label"),
    [
        ({"ColorPairs": [PAIR | {"Page": 1, "Edge": "30 30 m 30 70 l", "Enabled": False}]}, "Switch it on again"),
        ({"ColorPairs": [PAIR | {"TrapWidth": 0.5, "Spread": "Second"}]}, "Give it the full width"),
        ({"ColorPairs": [PAIR | {"TrapColorScaling": 0.05}]}, "Give it the full tint"),
        ({"Zones": [{}, {"TrapZone": "20 20 60 60 re", "TrapColorScaling": 0.05}]}, "Give the traps their full tint"),
    ],
)
def test_a_cure_closes_its_gap(tmp_path, ticket, label):
    document(SQUARE).save(job := tmp_path / "job.pdf")
    labels, left = tried_on_plates(job, ticket_from(WIDE | ticket).setup)
    assert (labels, left < 50) == ([label], True)


def test_a_cure_leaves_the_other_places_of_its_key_alone(tmp_path):
    document(f"{C} 0 0 100 100 re f {M} 10 10 80 3 re f {M} 0 50 100 50 re f {K} 10 80 80 3 re f").save(
        job := tmp_path / "job.pdf"
    )
    [row] = gap_rows(opened(job, ticket_from(WIDE | {"ThinObjectShare": 0.4}).setup))[:1]
    ticket = ticket_from(row["cures"][0]["ticket"])
    [everywhere, cured] = ticket.setup.zones
    assert (everywhere.params.thin_object_share, cured.params.thin_object_share) == (0.4, 1)
    assert max(step[2] for step in cured.path if step[0] != "h") < 25


def test_a_cure_that_would_not_help_is_not_offered_and_the_row_says_why(tmp_path):
    document(SQUARE).save(job := tmp_path / "job.pdf")
    faint = WIDE | {"ColorPairs": [PAIR | {"TrapColorScaling": 0.05}], "TrapColorScaling": 0.05}
    [row] = gap_rows(opened(job, ticket_from(faint).setup))
    assert row["advice"] == "No cure. “Give it the full tint” was tried, and would close next to nothing."
    document(f"{C} 0 0 50 100 re f {Y} 50 0 50 100 re f {K} 49.8 0 .4 100 re f").save(job)
    assert all("would fatten it" in row["advice"] for row in gap_rows(opened(job, ticket_from(WIDE).setup)) or [{}])
