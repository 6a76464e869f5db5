"""Many files at once, and the processes and files that a run leaves behind."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import PurePosixPath, PureWindowsPath

import psutil
import pytest
from support.pages import ACROSS, LABEL, SPREAD, C, Y, add_page, document, pair, separation
from support.plates import Plates
from support.processes import BIN, VECTORTRAP, busy_page, running, trapped_bytes, wait_for

from vectortrap.rips.ghostscript.separations import ink_of_plate_file


def test_one_bad_file_does_not_stop_a_batch(cli, tmp_path):
    (inbox := tmp_path / "in").mkdir()
    document(pair(Y, C)).save(inbox / "b.pdf")
    for name in ("a.pdf", "b.ps", "notes.txt"):
        (inbox / name).write_text("junk")
    done = cli("trap", "in", LABEL, "-o", "out", "--set", "TrapWidth=2", "--report", "r.json")
    assert (done.returncode, sorted(os.listdir(tmp_path / "out"))) == (3, ["b.pdf", "label.pdf"])
    assert "2 of 4 files trapped, 2 failed; passed over: notes.txt" in done.text
    assert [each["exit_code"] for each in json.loads((tmp_path / "r.json").read_text())["files"]] == [3, 0, 2, 0]
    assert Plates(tmp_path / "out" / "b.pdf").row(*ACROSS) == SPREAD


ENDLESS = "%!PS\n{} loop showpage\n"


def ghostscripts(folder):
    """Those that are running in a scratch folder under this one."""
    every = psutil.process_iter(["name", "cwd", "status"])
    return [each for each in every if each.info["name"] == "gs" and str(folder) in (each.info["cwd"] or "")]


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize(
    ("command", "stop"),
    [
        ("vectortrap watch in out --settle 0 --interval 0.05", "SIGTERM"),
        ("vectortrap watch in out --settle 0 --interval 0.05", "SIGKILL"),
        ("vectortrap trap in -o out", "SIGTERM"),
        ("vectortrap trap in -o out --max-ghostscript-seconds 1", None),
        ("vectortrap trap in/a.ps -o a.pdf", "SIGHUP"),
        ("vectortrap-cups 1 user title 1 x in/a.ps", "SIGTERM"),
    ],
)
def test_ghostscript_and_its_folder_do_not_outlive_a_command(tmp_path, command, stop):
    for folder in ("in", "scratch"):
        (tmp_path / folder).mkdir()
    for name in "ab":
        (tmp_path / "in" / f"{name}.ps").write_text(ENDLESS)
    program, *arguments = command.split()
    with running(
        BIN / program,
        *arguments,
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path / "scratch")},
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # the suite may run under nohup
    ) as job:
        wait_for(lambda: ghostscripts(tmp_path))
        if stop:
            job.send_signal(getattr(signal, stop))
        assert job.wait(30)
        wait_for(lambda: not (ghostscripts(tmp_path) or os.listdir(tmp_path / "scratch")), 5 * (stop == "SIGKILL"))


def test_converting_onto_the_input_keeps_the_original(cli, tmp_path):
    document(pair("1 1 0 rg", "0 0 1 rg")).save(tmp_path / "job.pdf")
    original = (tmp_path / "job.pdf").read_bytes()
    assert "job.original.pdf" in cli("trap", "job.pdf", "-o", "./job.pdf", "--convert-rgb").text
    assert (tmp_path / "job.original.pdf").read_bytes() == original != (tmp_path / "job.pdf").read_bytes()
    for options in (["-o", "job.pdf"], ["-o", "other.pdf", "--convert-rgb"], ["-o", ".", "--convert-rgb"]):
        assert cli("trap", "job.pdf", *options).returncode == 0
    assert sorted(os.listdir(tmp_path)) == ["job.original.pdf", "job.pdf", "other.pdf"]
    (tmp_path / "job.pdf").write_bytes(original)
    assert cli("trap", "job.pdf", "-o", ".", "--convert-rgb").returncode == 0
    assert (tmp_path / "job-2.original.pdf").read_bytes() == original


@pytest.mark.skipif(os.name != "posix", reason="needs /dev/stdout")
def test_standard_output_by_its_device_name_gets_only_the_file(cli, tmp_path):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    wanted = trapped_bytes(tmp_path / "job.pdf")
    assert cli("trap", "job.pdf", "-o", "/dev/stdout").stdout == wanted
    with open(tmp_path / "redirected", "w+b") as file:
        subprocess.run([*VECTORTRAP, "trap", "job.pdf", "-o", "/dev/fd/1"], cwd=tmp_path, stdout=file, check=True)
        assert (file.seek(0), file.read()) == (0, wanted)


@pytest.mark.parametrize(("output", "code"), [("out.pdf", 0), ("out/", 0), ("-", 5)])
def test_a_closed_pipe_does_not_lose_the_report(tmp_path, output, code):
    document(pair(Y, C)).save(tmp_path / "job.pdf")
    reader, writer = os.pipe()
    os.close(reader)
    command = [*VECTORTRAP, "trap", "job.pdf", "-o", output, "--report", "r.json"]
    done = subprocess.run(command, cwd=tmp_path, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    report = json.loads((tmp_path / "r.json").read_text())
    assert (done.returncode, report.get("files", [report])[0]["traps"], b"Exception" in done.stderr) == (code, 1, False)


def test_a_line_break_in_an_inks_name_forges_no_line(cli, tmp_path):
    pdf = document()
    add_page(pdf, pair("/Own cs 1 scn", C), ColorSpace={"Own": separation("A\nWarning: fake", [0, 0, 1, 0])})
    pdf.save(tmp_path / "job.pdf")
    for arguments in (("trap", "job.pdf", "-o", "out.pdf"), ("inks", "job.pdf")):
        text = cli(*arguments).text
        assert "A?Warning: fake" in text and "\nWarning: fake" not in text


SPAWNING = """
import multiprocessing, os
from vectortrap.cli import main
multiprocessing.set_start_method("spawn")
for name in ("fork", "sched_getaffinity"):
    vars(os).pop(name, None)
main()
"""


@pytest.mark.parametrize(
    "arguments", ["trap in/job.pdf -o out/job.pdf", "trap in -o out", "watch in out --once --settle 0 --interval 0.05"]
)
def test_workers_that_are_spawned_as_on_windows_and_macos(tmp_path, arguments):
    for folder in ("in", "out"):
        (tmp_path / folder).mkdir()
    document(pair(Y, C), busy_page(10)).save(tmp_path / "job.pdf")
    shutil.copy(tmp_path / "job.pdf", tmp_path / "in")
    subprocess.run([sys.executable, "-c", SPAWNING, *arguments.split(), "--jobs", "2"], cwd=tmp_path, check=True)
    assert (tmp_path / "out" / "job.pdf").read_bytes() == trapped_bytes(tmp_path / "job.pdf")


@pytest.mark.parametrize(
    ("file", "ink"),
    [
        (PureWindowsPath(r"C:\Users\p(x)\Temp\p(Cyan).tif"), "Cyan"),
        (PurePosixPath("/tmp/p(a%2Fp(b) 2.5).tif"), "a/p(b) 2.5"),
    ],
)
def test_the_ink_of_a_plate_file_on_any_system(file, ink):
    assert ink_of_plate_file(file) == ink
