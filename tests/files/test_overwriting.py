"""A job is replaced only by a job of its own kind, and is kept if it cannot be had back."""

import io
import os
import zipfile

import numpy as np
import pytest
import tifffile
from support.pages import C, Y, document, pair

import vectortrap

POSTSCRIPT = b"%!PS\n0 0 1 0 setcmykcolor 10 10 40 80 rectfill showpage\n"
RGB = pair("1 1 0 rg", "0 0 1 rg")


@pytest.fixture
def jobs(tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    document(RGB).save(tmp_path / "other.pdf")
    (tmp_path / "job.ps").write_bytes(POSTSCRIPT)
    (tmp_path / "spooled.prn").write_bytes(b"\x1b%-12345X@PJL ENTER LANGUAGE=POSTSCRIPT\n" + POSTSCRIPT)
    (tmp_path / "misnamed.html").write_bytes((tmp_path / "job.pdf").read_bytes())
    tifffile.imwrite(tmp_path / "job.tif", np.zeros((8, 8, 4), np.uint8), photometric="separated")
    with zipfile.ZipFile(tmp_path / "job.idml", "w") as package:
        package.writestr("mimetype", "application/vnd.adobe.indesign-idml-package")
    return contents(tmp_path)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize(
    "command",
    [
        "params -o job.pdf",
        "params -o job.ps",
        "params -o job.idml",
        "chart -o job.pdf",
        "diagram --join Round -o job.pdf",
        "proof job.pdf -o misnamed.html",
        "raster job.tif -o job.pdf",
        "trap job.pdf -o job.tif",
        "trap job.pdf -o spooled.prn",
        "trap job.pdf -o new.pdf --report other.pdf",
        "trap . -o out/ --report job.pdf",
        "untrap job.pdf -o job.ps",
        "untrap job.ps -o job.pdf",
        "preflight job.pdf -o job.ps",
    ],
)
def test_no_job_is_replaced_by_another_kind_of_file(cli, jobs, tmp_path, command):
    done = cli(*command.split())
    assert (done.returncode, "is not replaced by another kind of file" in done.text) == (2, True), done.text
    assert contents(tmp_path) == jobs


def test_a_report_does_not_replace_what_its_own_batch_has_written(cli, jobs, tmp_path):
    (tmp_path / "out").mkdir()
    assert cli("trap", "job.pdf", "-o", "out/", "--report", "out/job.pdf").returncode == 2
    assert (tmp_path / "out" / "job.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("command", ["params -o press.ps", "chart -o chart.pdf", "diagram --join Round -o round.pdf"])
def test_a_command_still_replaces_its_own_output(cli, command):
    assert [cli(*command.split()).returncode for _ in range(2)] == [0, 0]


def test_a_piped_job_is_kept_as_one_that_is_named(cli, jobs, tmp_path):
    (tmp_path / "other.pdf").chmod(0o600)
    done = cli("trap", "-", "-o", "other.pdf", "--convert-rgb", input=jobs["other.pdf"])
    kept = tmp_path / "other.original.pdf"
    assert kept.name in done.text and kept.read_bytes() == jobs["other.pdf"]
    assert kept.stat().st_mode == (tmp_path / "other.pdf").stat().st_mode
    vectortrap.trap(io.BytesIO(jobs["other.pdf"]), tmp_path / "job.pdf", convert_rgb=True)
    assert set(os.listdir(tmp_path)) == {*jobs, kept.name}


def test_comments_never_replace_the_job(jobs, tmp_path):
    job = tmp_path / "other.pdf"
    for source in (job, jobs["other.pdf"]):
        with pytest.raises(vectortrap.OptionError, match="go into a copy"):
            vectortrap.preflight(source, comments=job)
    assert contents(tmp_path) == jobs


def test_pixels_that_are_trapped_in_place_are_kept(cli, jobs, tmp_path):
    assert "job.original.tif" in cli("raster", "job.tif", "-o", "job.tif").text
    assert (tmp_path / "job.original.tif").read_bytes() == jobs["job.tif"]
