"""Who may use the server. Every request here goes to the test's own editor, on loopback."""

import json
import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from support.editing import served
from support.pages import C, Y, document, pair

from vectortrap.editor.server import routes_of

pytestmark = pytest.mark.xdist_group("requests")


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    document(pair(Y, C)).save(job := tmp_path_factory.mktemp("served") / "job.pdf")
    return job


@pytest.fixture(scope="module")
def address(job):
    with served(job) as printed:
        yield urlsplit(printed)


def asked(address, request, body=None, **headers):
    method, path = request.format(token=address.path.strip("/")).split()
    with closing(HTTPConnection(address.hostname, address.port)) as connection:
        connection.request(method, path, body, {key: text.format(port=address.port) for key, text in headers.items()})
        answer = connection.getresponse()
        return answer.status, answer.read()


def test_it_listens_on_loopback_only(address):
    listening = [each for each in psutil.net_connections("tcp") if each.status == "LISTEN"]
    assert [each.laddr.ip for each in listening if each.laddr.port == address.port] == ["127.0.0.1"]
    assert asked(address, "GET /{token}/state")[0] == 200
    assert asked(address, "GET /{token}/", Host="localhost:{port}", Origin="http://localhost:{port}")[0] == 200


@pytest.mark.parametrize(
    ("prefix", "headers"),
    [
        ("", {}),
        ("/" + "x" * 32, {}),
        ("/{token}x", {}),
        ("/{token}", {"Host": "shop.invalid:{port}"}),
        ("/{token}", {"Host": "127.0.0.1"}),
        ("/{token}", {"Origin": "http://shop.invalid"}),
        ("/{token}", {"Origin": "http://127.0.0.1:1"}),
        ("/{token}", {"Origin": "null"}),
    ],
)
def test_no_token_or_a_foreign_host_or_origin_is_refused(address, job, prefix, headers):
    lines = [f"{min(route.methods)} {prefix}{route.path.format(page=1)}" for route in routes_of(None)]
    assert len(lines) > 40
    assert {asked(address, line, **headers)[0] for line in lines} == {403}
    assert sorted(file.name for file in job.parent.iterdir()) == ["home", "job.pdf"]


@pytest.mark.parametrize("path", ["editor/../server.py", "editor/%2e%2e/server.py", "viewer/__init__.py", "job.pdf"])
def test_no_route_takes_a_files_path(address, path):
    assert asked(address, f"GET /{{token}}/{path}")[0] == 404


@pytest.mark.parametrize(
    ("request_line", "body", "words"),
    [
        ("GET /{token}/pages/2", None, "no page 2"),
        ("GET /{token}/pages/1/edge?x=nan&y=1&within=1", None, "a number for x"),
        ("GET /{token}/pages/1/panes?level=0&x=0&y=0&columns=99&rows=99", None, "no such panes"),
        ("POST /{token}/ticket", "[", "not a JSON object"),
        ("POST /{token}/ticket", '{"revision": 0, "ticket": {"TrapWidth": -1}}', "TrapWidth"),
        ("POST /{token}/ticket", '{"revision": 7, "ticket": {}}', "another window"),
        ("POST /{token}/edit", '{"revision": 0, "which": {"First": "Image"}, "values": {}}', "First and Second"),
        ("GET /{token}/pages/1?version=1", None, "no version 1"),
        ("GET /{token}/pages/1/objects?x=1&y=1&toX=inf&toY=1", None, "a number for toX"),
        ("GET /{token}/pages/1/stretch?x=20&y=50&toX=20&toY=60&within=1", None, "Start on an edge"),
        ("GET /{token}/pages/1/stretch?x=10&y=50&toX=10&toY=60&within=1", None, "No trap can be drawn"),
        ("POST /{token}/treat", '{"revision": 0, "objects": {}}', "a list for objects"),
        ("POST /{token}/treat", '{"revision": 0, "objects": [7], "treatment": "Spread"}', "ObjectEdits"),
        (
            "POST /{token}/treat",
            '{"revision": 0, "objects": [{"Page": 1, "Box": "1 1 2 2"}], "treatment": []}',
            "Treatment",
        ),
        ("POST /{token}/patch", '{"revision": 0, "patch": {"Preparation": {"Aliases": {"Cyan": "Red"}}}}', "not Cyan"),
    ],
)
def test_a_bad_request_is_told_why_and_changes_nothing(address, request_line, body, words):
    status, answer = asked(address, request_line, body)
    assert (status, words in json.loads(answer)["error"]) == (422, True)
    assert json.loads(asked(address, "GET /{token}/state")[1])["revision"] == 0


def test_a_job_or_a_port_that_cannot_be_used(cli, job, tmp_path):
    (tmp_path / "bad.pdf").write_bytes(b"%PDF-1.4 and no more")
    assert cli("edit", "bad.pdf", "--no-browser").returncode == 3
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("edit", job, "--no-browser", "--port", taken.getsockname()[1])
    assert (done.returncode, "cannot be used" in done.text) == (2, True)
