"""The hot folder, as a shop sets it up."""

import json
import os
import random
import shutil
import time
from pathlib import Path

import pytest
from support.pages import ACROSS, LABEL, SPREAD, C, Y, document, pair
from support.plates import Plates
from support.processes import VECTORTRAP, busy_page, running, trapped_bytes, wait_for

from psparams.layers import Layers
from vectortrap import OptionError
from vectortrap.workflow import lock
from vectortrap.workflow.hot_folder import HotFolder
from vectortrap.workflow.tickets import Routine


@pytest.fixture
def folders(tmp_path):
    (tmp_path / "in").mkdir()
    return tmp_path / "in", tmp_path / "out"


ONCE = ("--once", "--settle", "0.1", "--interval", "0.05")


def watcher(folders, *options):
    return running(*VECTORTRAP, "watch", *folders, "--interval", "0.05", "--settle", "0.3", *options)


def test_a_hot_folder_uses_tickets_and_sets_failures_aside(cli, folders):
    inbox, outbox = folders
    for name in ("plain", "ticketed", "wrong"):
        document(pair(Y, C)).save(inbox / f"{name}.pdf")
    (inbox / "ticketed.ps").write_text("<< /TrapWidth 4 >> settrapparams")
    (inbox / "wrong.json").write_text('{"StepLimit": 25}')
    (inbox.parent / "folder.json").write_text('{"TrapWidth": 2}')
    done = cli("watch", inbox, outbox, *ONCE, "--params", "folder.json")
    assert (done.returncode, sorted(os.listdir(outbox))) == (1, ["plain.pdf", "ticketed.pdf"])
    assert [Plates(outbox / f"{name}.pdf").row(51, 53) for name in ("plain", "ticketed")] == [["CY", "C"], ["CY", "CY"]]
    assert sorted(os.listdir(inbox / "failed" / "wrong")) == ["reason.txt", "wrong.json", "wrong.pdf"]
    assert "StepLimit" in (inbox / "failed" / "wrong" / "reason.txt").read_text()


def test_a_hot_folder_waits_for_a_file_that_stalls(folders):
    inbox, outbox = folders
    data = LABEL.read_bytes()
    with watcher(folders), open(inbox / "slow.pdf", "wb", buffering=0) as file:
        wait_for(outbox.exists)
        file.write(data[:-300])
        time.sleep(1)
        assert (inbox / "slow.pdf").exists()
        file.write(data[-300:])
        time.sleep(0.5)  # Windows lets nobody move a file that is still open
        file.close()
        wait_for((inbox / "done" / "slow" / "report.json").exists)
    assert json.loads((inbox / "done" / "slow" / "report.json").read_text())["warnings"] == []


def test_a_hot_folder_killed_again_and_again_loses_nothing(cli, folders, tmp_path):
    inbox, outbox = folders
    document(busy_page(60)).save(tmp_path / "job.pdf")
    wanted, chance = trapped_bytes(tmp_path / "job.pdf", params={"TrapWidth": 1}), random.Random(1)
    names = [f"job{number:02}" for number in range(16)]
    for name in names:
        shutil.copy(tmp_path / "job.pdf", inbox / f"{name}.pdf")
        (inbox / f"{name}.json").write_text('{"TrapWidth": 1}')
    for _ in range(6):
        left = len(list(inbox.glob("*.pdf")))
        with watcher(folders) as process:
            wait_for(lambda left=left: not left or len(list(inbox.glob("*.pdf"))) < left)
            time.sleep(chance.uniform(0, 0.15))
            process.kill()
            process.wait()
        assert all(path.read_bytes() == wanted for path in outbox.iterdir())
    assert cli("watch", inbox, outbox, "--once", "--settle", "0", "--interval", "0.05").returncode == 0
    assert {path.name: path.read_bytes() for path in outbox.iterdir()} == {f"{name}.pdf": wanted for name in names}
    assert sorted(os.listdir(inbox / "done")) == names


def report_of(inbox, name):
    return json.loads((inbox / "done" / name / "report.json").read_text())


def test_a_ticket_combines_with_the_options_as_params_does(cli, folders, tmp_path):
    inbox, outbox = folders
    ticket = '{"BlackWidth": 3, "Zones": [{"TrapZone": "0 0 100 50 re", "TrapJoinStyle": "Bevel"}]}'
    for folder in (inbox, tmp_path):
        document(pair(Y, C)).save(folder / "job.pdf", deterministic_id=True)
        (folder / "JOB.Json").write_text(ticket)
    options = ("--preset", "screen", "--set", "BlackWidth=2", "--add-white", "1")
    log = cli("watch", inbox, outbox, *ONCE, *options).text
    cli("trap", "job.pdf", "-o", "same.pdf", "--params", "JOB.Json", *options)
    assert (outbox / "job.pdf").read_bytes() == (tmp_path / "same.pdf").read_bytes()
    assert Plates(outbox / "job.pdf").row(50.8, 51.2, y=30) == ["CYWhite", "CWhite"]
    assert "ticket JOB.Json; TrapWidth=1," in log and "--set overrides BlackWidth of JOB.Json" in log
    report = report_of(inbox, "job")
    assert (report["tickets"], report["params"]["TrapWidth"]) == (["JOB.Json"], 1)


def test_one_ticket_serves_two_jobs_and_an_empty_one_leaves_the_folders_parameters(cli, folders):
    inbox, outbox = folders
    for name in ("job", "mis"):
        document(pair(Y, C)).save(inbox / f"{name}.pdf")
    art = "0 0 1 0 setcmykcolor 0 0 50 100 rectfill 1 0 0 0 setcmykcolor 50 0 50 100 rectfill"
    (inbox / "job.eps").write_text(f"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 100 100\n{art}\n%%EOF\n")
    (inbox / "job.toml").write_text('TrapWidth = "0,01 pt"\n[[InkPairs]]\nInks = ["Yellow", "Cyan"]\nTrapWidth = 2')
    (inbox / "mis.jdf").write_text('<JDF><ResourcePool><Media ID="M"/></ResourcePool></JDF>')
    done = cli("watch", inbox, outbox, *ONCE, "--preset", "screen")
    assert (done.returncode, sorted(os.listdir(inbox))) == (0, [".working", "done"])
    assert [Plates(outbox / name).row(*ACROSS) for name in ("job.pdf", "job-2.pdf")] == [SPREAD, SPREAD]
    assert "too narrow" in report_of(inbox, "job")["warnings"][0]
    assert report_of(inbox, "mis")["params"]["TrapSetName"] == "screen" and "says nothing about trapping" in done.text


def test_no_file_stalls_the_others_and_each_is_logged_once(folders, monkeypatch):
    inbox, outbox = folders
    longest = "\u00e9" * 125 + "n"
    for name in ("a-locked.pdf", "b-fixed.pdf", "c-held.pdf", f"{longest}n.ai", f"{longest}.pdf", "z.pdf"):
        document(pair(Y, C) if name.endswith("pdf") else pair(C, Y)).save(inbox / name)
    for name in ("b-fixed.json", "c-held.ps"):
        (inbox / name).write_text("{}")
    (inbox / "more jobs").mkdir()

    def refusing(method, *names):  # root may read and move anything, so the system's refusal is put in by hand
        real = getattr(Path, method)

        def call(path, *arguments, **options):
            if path.name in names:
                raise PermissionError(13, "Permission denied", str(path))
            return real(path, *arguments, **options)

        monkeypatch.setattr(Path, method, call)

    refusing("open", "a-locked.pdf", "c-held.ps")
    refusing("rename", "b-fixed.pdf")
    log = []
    folder = HotFolder(inbox, outbox, Routine(Layers(), (), {}), log.append)
    assert [folder.watch(0.02, 0.1, once=True) for _ in range(2)] == [4, 4]
    assert sorted(os.listdir(outbox)) == ["z.pdf", f"{longest[:124]}-2.pdf", f"{longest}.pdf"]
    assert sorted(line.split(",")[0] for line in log if " -> " not in line) == [
        "a-locked.pdf cannot be read",
        "b-fixed.pdf cannot be moved",
        "c-held.pdf waits for c-held.ps",
        "c-held.ps cannot be read",
        "more jobs is a folder; the jobs in it are not trapped",
    ]
    monkeypatch.undo()
    (inbox / "c-held.ps").write_text("<< /TrapWidth 1 >>")
    assert folder.watch(0.02, 0, once=True) == 0
    assert report_of(inbox, "b-fixed")["tickets"] == ["b-fixed.json"]


def test_a_second_watcher_is_refused(folders, monkeypatch):
    monkeypatch.setattr(lock, "_SECONDS", 0.2)
    first, second = (HotFolder(*folders, Routine(Layers(), (), {}), print) for _ in range(2))
    with first._prepared(), pytest.raises(OptionError, match="already watching"):
        second.watch(0.02, 0, once=True)
