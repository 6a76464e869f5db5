import pytest
from support.pages import C, Y, document, pair
from support.spoiling import spoil_with


@pytest.fixture
def spoil(monkeypatch):
    return lambda kind, lowers=False: spoil_with(monkeypatch, kind, lowers)


@pytest.fixture
def job(tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    return tmp_path / "job.pdf"
