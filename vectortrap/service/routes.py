"""The server's routes. `openapi.json` describes those that programs may use."""

from __future__ import annotations

import io
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from anyio import CapacityLimiter, to_thread
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.types import Message

import psparams
from vectortrap import viewer
from vectortrap.editor.server import PAGE_FOLDER, file_routes
from vectortrap.errors import DependencyError, OutputError, TrapError, cause
from vectortrap.service.editors import Editors
from vectortrap.service.intake import Intake, Upload
from vectortrap.service.jobs import Job, Jobs
from vectortrap.service.work import write_preflight, write_proof
from vectortrap.workflow.hot_folder import DONE, FAILED
from vectortrap.workflow.isolation import isolated
from vectortrap.workflow.tickets import Routine

_HERE = Path(__file__).parent
#: In bytes: room for a ticket and for what a form puts round its parts.
_FORM_OVERHEAD = 1_000_000
#: A proof has its scripts inside it. They run, but not as one of our pages.
_PROOF_POLICY = "sandbox allow-scripts allow-modals; frame-ancestors 'none'"
Writer = Callable[[Routine, Job, Path, Path], None]


class Service:
    def __init__(self, jobs: Jobs, routine: Routine, most_megabytes: int, longest_queue: int) -> None:
        self._jobs = jobs
        self._routine = routine
        self._most_megabytes = most_megabytes
        self._intake = Intake(jobs, longest_queue, routine.layers.setup().params.trap_set_name)
        self._one_at_a_time = CapacityLimiter(1)
        self.editors = Editors(jobs, self._intake, routine)

    def api(self) -> list[Route]:
        return [
            Route("/openapi.json", lambda _: FileResponse(_HERE / "openapi.json")),
            Route("/presets", lambda _: JSONResponse({"presets": psparams.PRESETS})),
            Route("/jobs", self._submit, methods=["POST"]),
            Route("/jobs", self._list),
            Route("/jobs/{id}", self._describe),
            Route("/jobs/{id}", self._remove, methods=["DELETE"]),
            Route("/jobs/{id}/output", self._output),
            Route("/jobs/{id}/report", lambda request: JSONResponse(self._job(request, DONE).report())),
            Route("/jobs/{id}/preflight", self._preflight),
            Route("/jobs/{id}/proof", self._proof),
        ]

    def app(self) -> Starlette:
        borrowed = [each for each in file_routes("/editor", PAGE_FOLDER) if each.path != "/"]
        page = [*file_routes("/service", _HERE / "static"), *file_routes("/viewer", viewer.FOLDER), *borrowed]
        routes = [*self.api(), Mount("/jobs/{id}/editor", self.editors), *page]
        faults = HTTPException, TrapError, OSError, ClientDisconnect
        return Starlette(routes=routes, exception_handlers=dict.fromkeys(faults, _as_json))

    async def _submit(self, request: Request) -> Response:
        most = self._most_megabytes * 1_000_000
        too_large = HTTPException(413, f"a job has at most {self._most_megabytes} MB on this server")
        if int(request.headers.get("content-length", 0)) > most + _FORM_OVERHEAD:
            raise too_large
        limited = Request(request.scope, _counted(request.receive, most + _FORM_OVERHEAD, too_large))
        with self._intake.place_in_queue():
            async with limited.form(max_files=2, max_fields=2) as form:
                job, ticket, preset = map(form.get, ("job", "ticket", "preset"))
                if not isinstance(job, UploadFile) or isinstance(preset, UploadFile):
                    raise HTTPException(422, "send a multipart form with the file as job, and any preset as text")
                if unknown := sorted(form.keys() - {"job", "ticket", "preset"}):
                    raise HTTPException(422, f"a job has no part {unknown[0][:40]}; it takes job, ticket and preset")
                if (job.size or 0) > most:
                    raise too_large
                parts = _upload(job), _upload(ticket) if ticket else None, preset or None
                id = await run_in_threadpool(self._intake.submit, *parts)
        return JSONResponse(self._jobs.described(id), 201, {"Location": f"/jobs/{id}"})

    def _list(self, _: Request) -> Response:
        return JSONResponse({"jobs": list(filter(None, map(self._jobs.described, self._jobs.ids())))})

    def _describe(self, request: Request) -> Response:
        if described := self._jobs.described(request.path_params["id"]):
            return JSONResponse(described)
        raise _no_such_job()

    def _remove(self, request: Request) -> Response:
        if self._jobs.remove(request.path_params["id"]):
            return Response(status_code=204)
        raise _no_such_job()

    def _job(self, request: Request, *states: str) -> Job:
        job = self._jobs.find(request.path_params["id"])
        if job is None:
            raise _no_such_job()
        if job.state not in states:
            raise HTTPException(409, "the job has failed" if job.state == FAILED else "the job is not finished yet")
        return job

    def _output(self, request: Request) -> Response:
        job = self._job(request, DONE)
        return FileResponse(self._jobs.output(job), media_type="application/pdf", filename=f"{job.stem}-trapped.pdf")

    async def _preflight(self, request: Request) -> Response:
        return FileResponse(await self._made(self._job(request, DONE, FAILED), "preflight.json", write_preflight))

    async def _proof(self, request: Request) -> Response:
        proof = await self._made(self._job(request, DONE), "proof.html", write_proof)
        return FileResponse(proof, headers={"Content-Security-Policy": _PROOF_POLICY})

    async def _made(self, job: Job, name: str, write: Writer) -> Path:
        """Make a result when it is first asked for, and keep it with the job."""
        target = job.folder / name

        def make() -> None:
            if not target.exists():
                [(_, fault)] = isolated([partial(write, self._routine, job, self._jobs.output(job), target)], 1)
                if fault:
                    raise type(fault)(job.in_clients_terms(str(fault)))

        if not target.exists():
            await to_thread.run_sync(make, limiter=self._one_at_a_time)
        return target


def _no_such_job() -> HTTPException:
    return HTTPException(404, "there is no such job; it may have expired")


def _upload(part: UploadFile | str) -> Upload:
    return Upload("", io.BytesIO(part.encode())) if isinstance(part, str) else Upload(part.filename or "", part.file)


def _counted(receive: Callable[[], Awaitable[Message]], most: int, refusal: Exception) -> Any:
    """Refuse a body that grows too large, whatever length it has declared."""
    received = 0

    async def counting() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > most:
            raise refusal
        return message

    return counting


def _as_json(_: Request, fault: Exception) -> Response:
    if isinstance(fault, HTTPException):
        return JSONResponse({"error": fault.detail}, fault.status_code, fault.headers)
    if isinstance(fault, OSError | OutputError):  # its own words would name the server's folders
        words = cause(fault) if isinstance(fault, OSError) else str(fault).rpartition(": ")[2]
        return JSONResponse({"error": f"the server cannot use its folder: {words}"}, 503)
    return JSONResponse({"error": str(fault)}, 503 if isinstance(fault, DependencyError) else 422)
