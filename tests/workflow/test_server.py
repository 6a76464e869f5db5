"""The server. Every request goes to one that the test has started, on loopback."""

import io
import json
import os
import socket
import ssl
import subprocess
from urllib.parse import urlsplit

import httpx
import psutil
import pytest
from openapi_spec_validator import validate
from support.editing import Editor
from support.pages import C, Y, document, pair
from support.plates import Plates
from support.processes import busy_page, wait_for
from support.serving import DESCRIPTION, TOKEN, Client, serving, through_a_kill
from support.viewer import HOSTILE

import psparams
import vectortrap
from psparams.layers import Layers
from vectortrap.rips.ghostscript.program import program
from vectortrap.service.jobs import Jobs
from vectortrap.service.routes import Service
from vectortrap.workflow.tickets import Routine

pytestmark = pytest.mark.xdist_group("server")


def as_bytes(*pages):
    document(*pages).save(file := io.BytesIO())
    return file.getvalue()


def trapped(data, params=None):
    vectortrap.trap(data, file := io.BytesIO(), params)
    return file.getvalue()


JOB = as_bytes(pair(Y, C))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("shop") / "served"


@pytest.fixture(scope="module")
def address(folder):
    with serving(folder, "--preset", "flexo", "--max-upload-mb", 1) as server:
        yield server.address


@pytest.fixture
def client(address):
    with Client(address) as client:
        yield client


def test_the_description_is_valid_and_has_every_route(client, tmp_path):
    validate(client.get("/openapi.json").json())
    routes = Service(Jobs(tmp_path), Routine(Layers(), [], {}), 1, 1).api()
    described = {(path, method.upper()) for path, own in DESCRIPTION["paths"].items() for method in own}
    assert {(route.path, min(route.methods)) for route in routes} == {
        each for each in described if each[1] != "PARAMETERS"
    }
    assert tuple(client.get("/presets").json()["presets"]) == psparams.PRESETS


def test_a_job_with_a_preset_and_a_ticket_gives_all_its_results_and_can_be_removed(client, folder):
    name = "../Étiquette; <b>.pdf"
    id = client.submit(JOB, name, ticket=("my.toml", b"TrapWidth = 2"), preset="sheetfed").json()["id"]
    job = client.finished(id)
    assert (job["name"], job["state"]) == (name[3:], "done") and "Y100 spreads under C100" in job["summary"]
    output = client.get(f"/jobs/{id}/output")
    assert output.content == trapped(JOB, psparams.preset("sheetfed").with_values({"TrapWidth": 2}))
    assert (
        output.headers["content-disposition"] == "attachment; filename*=utf-8''%C3%89tiquette%3B%20%3Cb%3E-trapped.pdf"
    )
    results = [client.get(f"/jobs/{id}/{each}") for each in ("report", "preflight", "proof")]
    assert [each.json()["source"] for each in results[:2]] == [name[3:]] * 2
    assert "Job record" in results[2].text and "sandbox" in results[2].headers["content-security-policy"]
    assert not any(str(folder) in each.text or id in each.text for each in results)
    assert id in [each["id"] for each in client.get("/jobs").json()["jobs"]]
    assert not [path for path in folder.parent.rglob("*") if "tiquette" in path.name]

    assert [client.delete(f"/jobs/{id}").status_code for _ in range(2)] == [204, 404]
    assert client.get(f"/jobs/{id}/output").status_code == 404 and not list(folder.rglob(f"*{id}*"))


def test_a_job_that_fails_says_why(client):
    job = client.finished(client.submit(b"%PDF-1.4 and no more", "cut.pdf").json()["id"])
    assert (job["state"], job["error"].startswith("cut.pdf is a damaged PDF")) == ("failed", True)
    assert [client.get(f"/jobs/{job['id']}/{each}").status_code for each in ("output", "preflight")] == [409, 422]


@pytest.mark.parametrize(
    ("sent", "status", "words"),
    [
        ({"data": b"a letter"}, 422, "not a PDF or PostScript job"),
        ({"data": JOB, "preset": "litho"}, 422, "no preset litho"),
        ({"data": JOB, "colour": "red"}, 422, "no part colour"),
        ({"data": JOB, "ticket": ("t.json", b'{"TrapWidth": -1}')}, 422, "out of range"),
        ({"data": JOB + bytes(1_200_000)}, 413, "at most 1 MB"),
    ],
)
def test_what_cannot_be_used_is_refused_at_once(client, folder, sent, status, words):
    answer = client.submit(**sent)
    assert (answer.status_code, words in answer.json()["error"]) == (status, True)
    assert not list((folder / ".uploads").iterdir())


def test_an_upload_that_is_too_large_is_refused_before_it_is_sent(address):
    with socket.create_connection((urlsplit(address).hostname, urlsplit(address).port), 10) as link:
        head = f"POST /jobs HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: 9000000000\r\n\r\n"
        link.sendall(head.encode())
        assert link.recv(100).startswith(b"HTTP/1.1 413")


def test_nothing_is_served_without_the_token(address, client):
    id = client.submit(JOB).json()["id"]
    paths = [path.format(id=id) for path in (*DESCRIPTION["paths"], "/", "/jobs/{id}/editor/state", "/service/jobs.js")]
    with httpx.Client(base_url=address, trust_env=False) as stranger:
        for headers in ({}, {"Authorization": "Bearer no"}, {"Cookie": f"vectortrap-access={TOKEN}"}):
            answers = (
                stranger.request(way, path, headers=headers) for path in paths for way in ("GET", "POST", "DELETE")
            )
            assert {each.status_code for each in answers} == {401}
        assert stranger.post("/", data={"token": TOKEN}).status_code == 303
        assert stranger.get("/jobs").status_code == 200
        assert stranger.delete(f"/jobs/{id}", headers={"Origin": "http://127.0.0.1:1"}).status_code == 401
    listening = [each.laddr for each in psutil.net_connections("tcp") if each.status == "LISTEN"]
    assert [each.ip for each in listening if each.port == urlsplit(address).port] == ["127.0.0.1"]


def test_neither_a_ticket_nor_a_postscript_job_can_read_the_servers_files(client, folder):
    (secret := folder / "in" / "done" / "other.txt").write_text("<< /TrapSetName (Confidential) >> settrapparams")
    entity = f'<!DOCTYPE JDF [<!ENTITY x SYSTEM "file://{secret}">]><JDF><TrappingParams TrapWidth="&x;"/></JDF>'
    for ticket in (("t.ps", f"({secret}) run"), ("t.jdf", entity)):
        answer = client.submit(JOB, ticket=(ticket[0], ticket[1].encode()))
        assert answer.status_code == 422 and "Confidential" not in answer.text
    program()  # skips the rest where there is no Ghostscript
    draws = "0 0 9 9 rectfill showpage"
    reads = client.finished(client.submit(f"%!PS\n({secret}) (r) file read {draws}".encode(), "a.ps").json()["id"])
    assert reads["state"] == "failed" and "invalidfileaccess" in reads["error"]
    peeks = f"%!PS\n({folder}/*) {{ listed }} 999 string filenameforall {draws}"
    assert client.finished(client.submit(peeks.encode(), "b.ps").json()["id"])["state"] == "done"


def test_without_ghostscript_a_postscript_job_is_refused_and_not_left_to_wait(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("PROGRAMFILES", raising=False)
    with serving(tmp_path) as server, Client(server.address) as client:
        answer = client.submit(b"%!PS\n0 0 9 9 rectfill showpage", "a.ps")
        assert (answer.status_code, "Ghostscript" in answer.json()["error"]) == (503, True)
        assert client.get("/jobs").json() == {"jobs": []}


def test_a_full_queue_refuses_a_removed_job_stops_and_old_jobs_expire(tmp_path):
    with serving(tmp_path, "--max-queue", 1, token="") as server:
        printed_token = server.stdout.readline().split()[-1]
        with Client(server.address, printed_token) as client:
            slow = client.submit(as_bytes(*[busy_page(2000)] * 40)).json()["id"]
            refusal = client.submit(JOB)
            assert (refusal.status_code, "retry-after" in refusal.headers) == (429, True)
            wait_for(lambda: client.get(f"/jobs/{slow}").json()["progress"] > 0)
            assert client.get(f"/jobs/{slow}/report").status_code == 409
            client.delete(f"/jobs/{slow}")
            old, new = (client.finished(client.submit(JOB).json()["id"])["id"] for _ in range(2))
    os.utime(tmp_path / "in" / "done" / old, (0, 0))
    with serving(tmp_path) as server, Client(server.address) as client:
        wait_for(lambda: [job["id"] for job in client.get("/jobs").json()["jobs"]] == [new])
        wait_for(lambda: [path.stem for path in (tmp_path / "out").iterdir()] == [new])


def test_no_job_is_lost_in_a_kill(tmp_path):
    jobs = [as_bytes(busy_page(4, seed)) for seed in range(16)]
    outputs, unfinished = through_a_kill(tmp_path, jobs, clients=8)
    assert unfinished and outputs == list(map(trapped, jobs))


def test_beyond_loopback_needs_a_certificate_and_a_folder_has_one_server(cli, tmp_path, address, folder):
    refused = cli("serve", "other", "--host", "0.0.0.0")
    assert (refused.returncode, "--certificate" in refused.text) == (2, True)
    assert "already serving" in cli("serve", folder, "--port", 0).text
    own = tmp_path / "own.pem"
    subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1"]
    making = ["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-keyout", own, "-out", own, *subject]
    subprocess.run(making, check=True, capture_output=True)
    with serving(tmp_path / "safe", "--certificate", own) as server:
        trust = ssl.create_default_context(cafile=own)
        with Client(server.address, verify=trust) as client:
            assert server.address.startswith("https://") and client.get("/jobs").json() == {"jobs": []}


def test_the_page_takes_a_job_shows_its_summary_and_opens_the_editor(browser, tmp_path):
    with (
        serving(tmp_path / "served") as server,
        browser.new_context(viewport={"width": 1100, "height": 600}) as context,
    ):
        tab, faults = context.new_page(), []
        context.on("weberror", lambda fault: faults.append(fault.error))
        tab.goto(server.address)
        tab.get_by_label("Token").fill(TOKEN)
        tab.keyboard.press("Enter")
        tab.get_by_label("Preset").select_option("screen")
        name = HOSTILE.replace("/", "") + ".pdf"
        files = {name: JOB, f"{name}.json": json.dumps({"TrapWidth": 2}).encode(), "note.txt": b"hello"}
        chosen = [
            {"name": name, "mimeType": "application/octet-stream", "buffer": data} for name, data in files.items()
        ]
        tab.get_by_label("Jobs").set_input_files(chosen)
        assert "note.txt was not taken" in tab.inner_text("#notices .fault")
        tab.click(".done summary")
        assert "Trap width 2 pt" in tab.inner_text(".done pre") and tab.inner_text(".done .name") == name

        with context.expect_page() as opening:
            tab.get_by_role("link", name="Open in the editor").click()
        editor = Editor(opening.value)
        editor.settle()
        assert editor.tab.inner_text("#name") == name
        editor.click(50, 50)
        editor.press("Flip")
        editor.press("Export PDF")
        assert "in the queue again" in editor.tab.inner_text("#notices")
        tab.wait_for_selector(".done + .done")
        for place, row in enumerate([["CY", "C"], ["Y", "CY"]]):
            with tab.expect_download() as download:
                tab.get_by_role("link", name="Download").nth(place).click()
            assert Plates(download.value.path()).row(49, 51) == row
        tab.get_by_role("button", name="Remove").first.click()
        tab.wait_for_selector(".done + .done", state="detached")
        assert (faults, tab.locator("img").count()) == ([], 1)
