"""A server of the test's own, on loopback, and clients for it."""

import json
import os
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
from jsonschema import Draft202012Validator

import vectortrap
from support.processes import VECTORTRAP, running, wait_for

TOKEN = "the-shops-token"
DESCRIPTION = json.loads((Path(vectortrap.__file__).parent / "service" / "openapi.json").read_text())


def check_against_description(response):
    """Every answer must have a status, a type and a shape that the OpenAPI description gives for it."""
    parts = response.request.url.path.split("/")
    path = "/".join([*parts[:2], "{id}", *parts[3:]] if len(parts) > 2 else parts)
    described = DESCRIPTION["paths"][path][response.request.method.lower()]["responses"][str(response.status_code)]
    if "$ref" in described:
        described = DESCRIPTION["components"]["responses"][described["$ref"].rpartition("/")[2]]
    if response.read():
        schema = described["content"][response.headers["content-type"].partition(";")[0]].get("schema")
        if schema:
            Draft202012Validator(schema | {"components": DESCRIPTION["components"]}).validate(response.json())


class Client(httpx.Client):
    def __init__(self, address, token=TOKEN, **options):
        headers, hooks = {"Authorization": f"Bearer {token}"}, {"response": [check_against_description]}
        super().__init__(base_url=address, headers=headers, event_hooks=hooks, timeout=120, trust_env=False, **options)

    def submit(self, data, name="job.pdf", ticket=None, **fields):
        return self.post("/jobs", files={"job": (name, data)} | ({"ticket": ticket} if ticket else {}), data=fields)

    def finished(self, id):
        return wait_for(lambda: (job := self.get(f"/jobs/{id}").json())["state"] in ("done", "failed") and job, 600)


@contextmanager
def serving(folder, *options, token=TOKEN):
    """Gives the process, with its `address`."""
    command = [*VECTORTRAP, "serve", folder, "--port", "0", *options]
    environment = os.environ | {"VECTORTRAP_TOKEN": token}
    with running(*command, env=environment, stdout=subprocess.PIPE, text=True) as server, server.stdout:
        server.address = server.stdout.readline().strip()
        yield server


def through_a_kill(folder, jobs, clients):
    """Send jobs from several clients at once, and kill the server when half have been taken.

    Returns the output for each job, and how many were unfinished at the kill.
    """
    ids, address = {}, []

    def send(number):
        while number not in ids:
            with suppress(httpx.TransportError), Client(address[-1]) as client:
                ids[number] = client.submit(jobs[number]).json()["id"]
            time.sleep(0.02)

    with ThreadPoolExecutor(clients) as senders, serving(folder) as first:
        address.append(first.address)
        sent = [senders.submit(send, number) for number in range(len(jobs))]
        wait_for(lambda: len(ids) >= len(jobs) / 2 and any((folder / "in" / "done").iterdir()), 600)
        first.kill()
        first.wait()
        unfinished = sum(each.is_dir() for each in (folder / "in" / ".working").iterdir())
        with serving(folder) as second, Client(second.address) as client:
            address.append(second.address)
            for each in sent:
                each.result()
            states = {client.finished(id)["state"] for id in ids.values()}
            assert states == {"done"}
            return [client.get(f"/jobs/{ids[number]}/output").content for number in range(len(jobs))], unfinished
