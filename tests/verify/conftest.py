import pytest
from support.pages import C, Y, document, pair
from support.spoiling import spoil_with

from vectortrap.cli import run


@pytest.fixture
def spoil(monkeypatch):
    return lambda kind, lowers=False: spoil_with(monkeypatch, kind, lowers)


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
