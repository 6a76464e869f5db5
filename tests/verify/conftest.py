import io

import numpy as np
import pytest
import shapely
from support.pages import C, Y, add_page, document, pair
from support.spoiling import spoil_with

import vectortrap
from vectortrap.cli import run
from vectortrap.geometry.outline import Outline
from vectortrap.limits import Limits
from vectortrap.model.traps import Overprint, Trap
from vectortrap.run import worker
from vectortrap.verify import check
from vectortrap.verify.damage import SPECK
from vectortrap.verify.sheets import Sheets, plates_to_compare

DPI = 1200


@pytest.fixture
def spoil(monkeypatch):
    return lambda kind, lowers=False: spoil_with(monkeypatch, kind, lowers)


@pytest.fixture
def plant(monkeypatch):
    """Make the engine add traps: each a box, an ink, its tint, and whether it is declared to take ink away."""

    def add(planted):
        def spoilt(*arguments, real=worker.trap_page):
            page = real(*arguments)
            for box, ink, tint, lowers in planted:
                paint = Overprint((ink,), (tint,), (0, 0, 0, 0))
                page.result.traps.append(Trap(Outline.of_boxes([box]), paint, lowers=lowers))
            return page

        monkeypatch.setattr(worker, "trap_page", spoilt)

    return add


@pytest.fixture
def judged(plant, monkeypatch):
    """Trap a page of 30 pt with `planted`, which gives a name to each list of traps in one box.

    Gives the report, and the names of those that the check calls damage. Nothing else may be damage.
    """
    monkeypatch.setattr(check, "FINE_DPI", DPI)  # no second look, which takes three more runs of the RIP

    def judge(content, params, planted):
        add_page(pdf := document(), content, size=(30, 30))
        pdf.save(job := io.BytesIO())
        plant([trap for traps in planted.values() for trap in traps])
        report = vectortrap.trap(job.getvalue(), trapped := io.BytesIO(), params)
        both = [Sheets(each.getvalue(), "job", None, Limits()) for each in (job, trapped)]
        plates = plates_to_compare(*both, 1, DPI)
        rows, columns = np.divmod(check.page_damage(*both, 1, plates).pixels, plates.before.shape[1])
        pixel = 72 / DPI
        x, y = columns * pixel, 30 - rows * pixel
        boxes = {name: shapely.box(*traps[0][0]) for name, traps in planted.items()}
        harmed = {name: shapely.intersects_xy(box.buffer(2 * pixel), x, y) for name, box in boxes.items()}
        assert np.count_nonzero(~np.any(list(harmed.values()), axis=0)) * pixel**2 < SPECK
        return report, {name for name, own in harmed.items() if own.sum() * pixel**2 >= SPECK}

    return judge


@pytest.fixture
def job(tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    return tmp_path / "job.pdf"


@pytest.fixture
def through_hot_folder(job, tmp_path):
    """Move the job into the folder `in`, watch that once with an option, and give the exit code."""

    def watch(option):
        (tmp_path / "in").mkdir()
        job.rename(tmp_path / "in" / "job.pdf")
        return run(
            ["watch", f"{tmp_path}/in", f"{tmp_path}/out", option, "--once", "--settle", "0", "--interval", ".05"]
        )

    return watch
